//! The fields of a file that is read a row at a time.

use std::borrow::Cow;

use super::spelling::unguarded;
use crate::error::Result;

/// One field of a row.
#[derive(Debug, Clone)]
pub enum Cell<'a> {
    Text(Cow<'a, str>),
    /// NaN for none.
    Number(f64),
}

impl Cell<'_> {
    /// With any apostrophe that guards it from a spreadsheet.
    pub fn as_written(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.as_ref().into(),
            Self::Number(_) => self.text(),
        }
    }

    /// As a heading, a date or the name of a realisation.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => unguarded(text).into(),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

/// What takes each row, the headings first.
pub type Take<'a> = &'a mut dyn FnMut(&[Cell]) -> Result<()>;
