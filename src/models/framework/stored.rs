//! A model as files hold it, and the checks on one that is read.

use std::collections::HashSet;
use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::model::Transition;
use super::{Basis, Factors, Fitted, Model, Spec, ensure};
use crate::error::{Error, Result};
use crate::limits;
use crate::series::Frame;

/// Goes up when an older release would misread a new file. Every earlier version must still load.
pub const FORMAT_VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
struct Stored {
    /// Files of version 1 may lack it.
    version: Option<u64>,
    spec: Spec,
    basis: Arc<Basis>,
    adjustments: Vec<Factors>,
    warnings: Vec<String>,
    parameters: Arc<dyn Fitted>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    updated: Option<Frame>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    transition: Option<StoredTransition>,
}

#[derive(Serialize, Deserialize)]
struct StoredTransition {
    from: Model,
    years: usize,
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { spec, basis, adjustments, warnings, parameters, updated, transition, .. } =
            self.clone();
        let transition =
            transition.map(|own| StoredTransition { from: own.from.clone(), years: own.years });
        Stored {
            version: Some(self.format_version()),
            spec,
            basis,
            adjustments,
            warnings,
            parameters,
            updated,
            transition,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { version, spec, basis, adjustments, warnings, parameters, updated, transition } =
            Stored::deserialize(deserializer)?;
        let transition =
            transition.map(|StoredTransition { from, years }| Arc::new(Transition { from, years }));
        if let Some(newer) = version.filter(|&version| version > FORMAT_VERSION) {
            return Err(D::Error::custom(format!(
                "the model is in format version {newer}, which is newer than this freshet's {FORMAT_VERSION}"
            )));
        }
        let model = Self {
            spec,
            basis,
            adjustments,
            warnings,
            parameters,
            updated,
            transition,
            report: Arc::default(),
        };
        model.validate().map_err(|error| D::Error::custom(error.message()))?;
        Ok(model)
    }
}

impl Model {
    /// The oldest version that holds all of it, so that older releases can open what they can use.
    pub(crate) fn format_version(&self) -> u64 {
        if self.updated.is_some() || self.transition.is_some() { 2 } else { 1 }
    }

    /// Checks a model that came from a file.
    fn validate(&self) -> Result<()> {
        let Basis { calendar, sites, record, .. } = &*self.basis;
        ensure(
            !sites.is_empty() && sites.iter().collect::<HashSet<_>>().len() == sites.len(),
            "its sites are missing or repeated",
        )?;
        ensure(record.is_some() || self.updated.is_none(), "it has a newer record, but no record")?;
        if let Some(Transition { from, years }) = self.transition.as_deref() {
            let lengths = [from, self].map(|model| model.history().map(Frame::len));
            let fits = from.basis.sites == *sites
                && from.basis.calendar == *calendar
                && lengths[0] == lengths[1];
            ensure(
                fits && (1..=limits::YEARS).contains(years),
                "its change over the years does not fit it",
            )?;
        }
        for record in record.iter().chain(&self.updated) {
            ensure(
                record.names() == *sites && record.calendar() == *calendar,
                "its record has other sites or dates than the model",
            )?;
        }
        self.parameters.validate(&self.basis)?;
        for factors in &self.adjustments {
            factors
                .by_season(self.adjusted_seasons())
                .map_err(|error| Error::data(error.message()))?;
        }
        Ok(())
    }
}
