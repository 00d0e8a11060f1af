//! The one error type: what went wrong, and the way out.

use std::fmt;

/// The result of anything in freshet that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or option has a value that makes no sense.
    Argument,
    /// The record or file cannot be used as it is.
    Data,
    /// The data admit no such model, or estimation failed.
    Fit,
    /// The model does not offer this verb.
    Unsupported,
    /// A size is beyond the stated limits.
    Limit,
    /// The operating system refused to read or write.
    Io,
    /// The user pressed Ctrl-C.
    Interrupted,
}

/// An error that names the thing, the number and the way out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
}

impl Error {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None }
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    pub(crate) fn data(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, message)
    }

    pub(crate) fn fit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Fit, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn io(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Io, message)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// An error for a name that is not among `known`, with the nearest as the way out.
    pub(crate) fn unknown<S: AsRef<str>>(what: &str, name: &str, known: &[S]) -> Self {
        const LISTED: usize = 16;
        let names: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
        let help = match nearest(name, names.iter().copied()) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None if names.is_empty() => "there are none".to_string(),
            None if names.len() > LISTED => {
                format!("choose from {}, ...", names[..LISTED].join(", "))
            }
            None => format!("choose from {}", names.join(", ")),
        };
        Self::argument(format!("there is no {what} \"{name}\"")).with_help(help)
    }

    /// An error for what only a cargo feature that this build lacks can do.
    #[cfg(not(all(feature = "pictures", feature = "parquet", feature = "workbooks")))]
    pub(crate) fn left_out(work: &str, feature: &str) -> Self {
        Self::unsupported(format!("this build of freshet cannot {work}"))
            .with_help(format!("turn on its cargo feature \"{feature}\""))
    }

    /// Adds the way out.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Says where the error arose, in front of its message.
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        if !self.is_interrupt() {
            self.message = format!("{place}: {}", self.message);
        }
        self
    }

    /// Code that goes on after a failure must still stop at this one.
    pub(crate) fn is_interrupt(&self) -> bool {
        self.kind == ErrorKind::Interrupted
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, in one sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The way out, where one is known.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        match &self.help {
            Some(help) => write!(f, "\n  help: {help}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// The known name that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let allowed = (name.chars().count() / 3).max(1);
    known
        .into_iter()
        .filter_map(|candidate| {
            let lower = candidate.to_lowercase();
            let distance = strsim::damerau_levenshtein(&name, &lower);
            let abbreviates = name.len() >= 3 && lower.starts_with(&name);
            (distance <= allowed || abbreviates).then_some((distance, candidate))
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// A count with its noun, as in "1 zero" and "1,078 zeros".
pub(crate) fn count(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(n as u64), if n == 1 { "" } else { "s" })
}

/// A whole number with commas between its thousands.
pub(crate) fn thousands(n: u64) -> String {
    let digits = n.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}
