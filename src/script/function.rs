//! The one declaration of each function.

use super::call::Call;
use super::object::Output;
use super::signature::{Opt, Signature};
use super::sorts::{self, Gives, Sort};
use crate::error::Result;

/// Functions that belong together in help and in the manual.
pub struct Topic {
    /// What `help` is asked for.
    pub name: &'static str,
    /// Its heading.
    pub title: &'static str,
    /// In the order of the manual.
    pub functions: &'static [Function],
}

/// A function that scripts can call.
pub struct Function {
    signature: Signature,
    pub(super) run: fn(&Call) -> Result<Output>,
    pub(super) summary: &'static str,
    pub(super) details: &'static str,
    pub(super) example: &'static str,
    pub(super) use_when: &'static str,
    known_as: &'static str,
    on: Option<&'static [Sort]>,
    gives: Gives,
}

impl Function {
    /// Declares a function by its signature, as in `acf(x, lags?)` or `diff(x, lag = 1)`.
    pub const fn new(signature: &'static str, run: fn(&Call) -> Result<Output>) -> Self {
        let (summary, details, example, use_when) = ("", "", "", "");
        let signature = Signature { text: signature, option_groups: &[] };
        let (known_as, on, gives) = ("", None, Gives::Unknown);
        Self { signature, run, summary, details, example, use_when, known_as, on, gives }
    }

    /// One sentence on what it gives.
    pub const fn summary(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    /// Anything more. A blank line starts a paragraph.
    pub const fn details(self, details: &'static str) -> Self {
        Self { details, ..self }
    }

    /// The keys of its last argument, a map, in groups that functions may share.
    pub const fn options(self, option_groups: &'static [&'static [Opt]]) -> Self {
        Self { signature: Signature { option_groups, ..self.signature }, ..self }
    }

    /// A script that runs in an empty folder.
    pub const fn example(self, example: &'static str) -> Self {
        Self { example, ..self }
    }

    /// Marks a spec, with its line in `models()`.
    pub const fn use_when(self, use_when: &'static str) -> Self {
        Self { use_when, ..self }
    }

    /// What else users may call it when they search, parted by commas. The most telling come first.
    pub const fn known_as(self, known_as: &'static str) -> Self {
        Self { known_as, ..self }
    }

    /// What it works on, where the name of its first parameter does not say.
    pub const fn on(self, sorts: &'static [Sort]) -> Self {
        Self { on: Some(sorts), ..self }
    }

    /// What it gives, so that Tab can go on after a call of it.
    pub const fn gives(self, gives: Gives) -> Self {
        Self { gives, ..self }
    }

    /// The names of `known_as`.
    pub fn other_names(&self) -> Vec<&'static str> {
        self.known_as.split_terminator(',').map(str::trim).collect()
    }

    /// What it is worth offering after.
    pub fn subjects(&self) -> &'static [Sort] {
        let first = self.parameters().next().filter(|_| !self.is_spec());
        self.on.unwrap_or(first.map_or(&[], |first| sorts::implied_by(first.name)))
    }

    /// What it gives.
    pub fn result(&self) -> Gives {
        if self.is_spec() { Gives::Fields(&[Sort::Spec], "label") } else { self.gives }
    }

    /// Whether it makes a spec.
    pub fn is_spec(&self) -> bool {
        !self.use_when.is_empty()
    }

    /// What it does, in paragraphs.
    pub fn prose(&self) -> Vec<String> {
        let use_when = self.is_spec().then(|| format!("When to use it: {}", self.use_when));
        let details = self.details.split_terminator("\n\n").map(String::from);
        [self.summary.to_string()].into_iter().chain(use_when).chain(details).collect()
    }

    /// The words that its text puts in quotes, which are those its parameters choose from.
    pub fn quoted_words(&self) -> Vec<&'static str> {
        let quoted = [self.summary, self.details]
            .into_iter()
            .flat_map(|text| text.split('"').skip(1).step_by(2));
        quoted.filter(|word| word.chars().all(|c| c.is_ascii_lowercase() || c == '_')).collect()
    }
}

impl std::ops::Deref for Function {
    type Target = Signature;

    fn deref(&self) -> &Signature {
        &self.signature
    }
}
