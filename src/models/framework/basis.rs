//! What a model was fitted to.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::series::{Calendar, Frame};

/// What a model was built on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Basis {
    /// The record's calendar; without a record, one that starts in year 1.
    pub calendar: Calendar,
    /// The names of the sites.
    pub sites: Vec<String>,
    /// `None` for a model from published moments.
    pub record: Option<Frame>,
    /// For a model from moments: whether a mean is not above 0, so that the values are no flows
    /// and negative ones are natural.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub signed: bool,
}

impl Basis {
    /// The basis of a model fitted to `record`.
    pub fn of(record: &Frame) -> Self {
        Self {
            calendar: record.calendar(),
            sites: record.names(),
            record: Some(record.clone()),
            signed: false,
        }
    }

    /// Whether negative values are natural at a site, and so are never clipped.
    pub fn allows_negatives(&self, site: usize) -> bool {
        match &self.record {
            Some(record) => record.columns()[site].values().iter().any(|&value| value < 0.0),
            None => self.signed,
        }
    }

    /// The record, which `verb` cannot do without.
    pub fn record(&self, verb: &str) -> Result<&Frame> {
        require_record(self.record.as_ref(), verb)
    }
}

/// The record, or the error for a `verb` that cannot do without one.
pub fn require_record<'a>(record: Option<&'a Frame>, verb: &str) -> Result<&'a Frame> {
    record.ok_or_else(|| {
        Error::unsupported(format!("{verb} needs a record, but this model was built from moments"))
            .with_help("fit() the spec to data instead")
    })
}

/// One check of `Fitted::validate`; `fault` says what is wrong when it does not hold.
pub fn ensure(holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::data(fault)) }
}
