//! What a function takes: its parameters and its options.

/// A function's name, parameters and options.
pub struct Signature {
    /// As in `acf(x, lags?)`.
    pub(super) text: &'static str,
    pub(super) option_groups: &'static [&'static [Opt]],
}

/// One of a function's positional parameters.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    /// What the binding asks for, and errors name.
    pub name: &'static str,
    /// Whether a call must give it.
    pub required: bool,
    /// The literal that stands in when it is left out.
    pub default: Option<&'static str>,
}

impl Signature {
    /// The name that scripts call.
    pub fn name(&self) -> &'static str {
        self.text.split_once('(').map_or(self.text, |(name, _)| name)
    }

    /// The positional parameters, in order.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        let list = self.text[self.name().len()..].trim_matches(['(', ')']);
        list.split(',').map(str::trim).filter(|text| !text.is_empty()).map(|text| {
            match text.split_once(" = ") {
                Some((name, default)) => {
                    Parameter { name, required: false, default: Some(default) }
                }
                None => {
                    let name = text.trim_end_matches('?');
                    Parameter { name, required: name == text, default: None }
                }
            }
        })
    }

    /// The options, in order.
    pub fn all_options(&self) -> impl Iterator<Item = &'static Opt> + use<> {
        self.option_groups.iter().copied().flatten()
    }

    /// Whether it takes a map of options.
    pub fn has_options(&self) -> bool {
        self.all_options().next().is_some()
    }

    /// How many arguments a call may have, the options map included.
    pub fn arity(&self) -> std::ops::RangeInclusive<usize> {
        let required = self.parameters().filter(|parameter| parameter.required).count();
        required..=self.parameters().count() + usize::from(self.has_options())
    }

    /// How it is called, as in `diff(x, lag = 1)` or `read(path, #{ sheet, period })`.
    pub fn usage(&self) -> String {
        let head = self.text.trim_end_matches(')');
        let keys: Vec<&str> = self.all_options().map(|option| option.name).collect();
        match (keys.is_empty(), head.ends_with('(')) {
            (true, _) => self.text.to_string(),
            (false, true) => format!("{head}#{{ {} }})", keys.join(", ")),
            (false, false) => format!("{head}, #{{ {} }})", keys.join(", ")),
        }
    }
}

/// What an option holds.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    /// Any number.
    Number,
    /// A whole number from 0.
    Count,
    /// True or false.
    Flag,
    /// Any text.
    Text,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// What these words describe; the binding checks it.
    Other(&'static str),
}

impl Kind {
    /// Whether a plain number can stand for it.
    pub fn takes_a_number(self) -> bool {
        match self {
            Self::Number | Self::Count => true,
            Self::Other(words) => words.trim_start_matches("a ").starts_with("number"),
            _ => false,
        }
    }

    /// The kind in words, for help.
    pub fn describe(self) -> String {
        match self {
            Self::Number => "number".to_string(),
            Self::Count => "whole number".to_string(),
            Self::Flag => "true or false".to_string(),
            Self::Text => "text".to_string(),
            Self::Choice(words) => {
                words.iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(", ")
            }
            Self::Other(words) => words.to_string(),
        }
    }
}

/// One key of a function's options map.
#[derive(Debug, Clone, Copy)]
pub struct Opt {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    pub(super) text: &'static str,
    pub(super) default: Option<&'static str>,
    otherwise: Option<&'static str>,
}

impl Opt {
    const fn new(name: &'static str, kind: Kind, text: &'static str) -> Self {
        Self { name, kind, text, default: None, otherwise: None }
    }

    /// An option that is any number.
    pub const fn number(name: &'static str, text: &'static str) -> Self {
        Self::new(name, Kind::Number, text)
    }

    /// An option that is a whole number from 0.
    pub const fn count(name: &'static str, text: &'static str) -> Self {
        Self::new(name, Kind::Count, text)
    }

    /// An option that is true or false.
    pub const fn flag(name: &'static str, text: &'static str) -> Self {
        Self::new(name, Kind::Flag, text)
    }

    /// An option that is any text.
    pub const fn text(name: &'static str, text: &'static str) -> Self {
        Self::new(name, Kind::Text, text)
    }

    /// An option that is one of `words`, which is checked before the binding runs.
    pub const fn choice(
        name: &'static str,
        words: &'static [&'static str],
        text: &'static str,
    ) -> Self {
        Self::new(name, Kind::Choice(words), text)
    }

    /// An option of any other kind, such as `"array of numbers"`.
    pub const fn other(name: &'static str, kind: &'static str, text: &'static str) -> Self {
        Self::new(name, Kind::Other(kind), text)
    }

    /// The value that the binding reads when the option is left out: `100`, `true`, `ml`.
    pub const fn default(self, literal: &'static str) -> Self {
        Self { default: Some(literal), ..self }
    }

    /// What happens when an option without a default is left out, in words for help.
    pub const fn otherwise(self, words: &'static str) -> Self {
        Self { otherwise: Some(words), ..self }
    }

    /// The default as help shows it.
    pub(super) fn shown_default(&self) -> Option<String> {
        match (self.default, self.kind) {
            (Some(word), Kind::Text | Kind::Choice(_)) => {
                Some(format!("\"{}\"", word.trim_matches('"')))
            }
            (literal, _) => literal.or(self.otherwise).map(str::to_string),
        }
    }
}
