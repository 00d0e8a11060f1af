//! What one check finds.

use crate::report::Value;

/// The outcome of one check on one site.
#[derive(Debug, Clone)]
pub(super) struct Finding {
    /// The check's name, which is also its field.
    pub check: &'static str,
    /// What that field holds.
    pub value: Value,
    /// What was found, in sentences.
    pub text: String,
    /// What to do about it; `None` if all is well.
    pub advice: Option<String>,
}

impl Finding {
    pub fn new(check: &'static str, value: impl Into<Value>, text: impl Into<String>) -> Self {
        Self { check, value: value.into(), text: text.into(), advice: None }
    }

    /// A count of faults: `None.`, or else what `describe` finds, with the advice.
    pub fn of_count(
        check: &'static str,
        found: usize,
        describe: impl FnOnce() -> String,
        advice: &str,
    ) -> Self {
        match found {
            0 => Self::new(check, found, "None."),
            _ => Self::new(check, found, describe()).advising(advice),
        }
    }

    pub fn advising(self, advice: impl Into<String>) -> Self {
        Self { advice: Some(advice.into()), ..self }
    }
}
