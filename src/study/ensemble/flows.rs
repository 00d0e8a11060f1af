//! A record or an ensemble, for the verbs that take either.

use super::recipe::Ensemble;
use crate::error::{Result, count};
use crate::report::Value;
use crate::series::{Calendar, Frame, Layout};
use crate::stats::long_term::LongTerm;

/// Recorded or generated values.
#[derive(Debug, Clone)]
#[allow(clippy::large_enum_variant, reason = "a verb holds just one")]
pub enum Flows {
    /// A series or a frame.
    Record(Frame),
    /// An ensemble.
    Ensemble(Ensemble),
}

impl Flows {
    /// The names of the sites.
    pub fn sites(&self) -> Vec<String> {
        match self {
            Self::Record(record) => record.names(),
            Self::Ensemble(ensemble) => ensemble.sites().to_vec(),
        }
    }

    /// The sites, units and dates of the record, or of every realisation.
    pub fn layout(&self) -> Layout {
        match self {
            Self::Record(record) => Layout::of(record),
            Self::Ensemble(ensemble) => ensemble.layout().clone(),
        }
    }

    /// The calendar of the record, or of every realisation.
    pub fn calendar(&self) -> Calendar {
        match self {
            Self::Record(record) => record.calendar(),
            Self::Ensemble(ensemble) => ensemble.calendar(),
        }
    }

    /// The record itself, or the one that stands beside the ensemble.
    pub fn record(&self) -> Option<&Frame> {
        match self {
            Self::Record(record) => Some(record),
            Self::Ensemble(ensemble) => ensemble.record(),
        }
    }

    /// What they are, for a title: `flow, 1871 to 1970`.
    pub fn subject(&self) -> String {
        let sites = match &self.sites()[..] {
            [only] => only.clone(),
            several => count(several.len(), "site"),
        };
        match self {
            Self::Record(record) => {
                let head = &record.columns()[0];
                format!("{sites}, {} to {}", head.start(), head.end())
            }
            Self::Ensemble(ensemble) => format!(
                "{sites}, {} of {} from {}",
                count(ensemble.realizations(), "realisation"),
                ensemble.length(),
                ensemble.label()
            ),
        }
    }

    /// `, in m3/s` if all the sites are, for the end of a title.
    pub fn in_units(&self) -> String {
        self.layout().shared_units().map_or(String::new(), |units| format!(", in {units}"))
    }

    /// One value for a single site, and a map by site for several.
    pub fn by_site<V: Into<Value>>(&self, values: Vec<V>) -> Value {
        Value::by_name(&self.sites(), values)
    }

    /// By site: the means of the record, or of the one that the ensemble's model was fitted to.
    pub fn recorded_means(&self) -> Result<Option<Vec<LongTerm>>> {
        match self {
            Self::Record(record) => Ok(Some(record.columns().iter().map(LongTerm::of).collect())),
            Self::Ensemble(ensemble) => ensemble.reference.means(),
        }
    }
}
