//! A model as files hold it, and the checks on one that is read.

use std::collections::HashSet;
use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Basis, Factors, Fitted, Model, Spec, ensure};
use crate::error::{Error, Result};

/// Goes up when an older release would misread a new file. Every earlier version must still load.
pub const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    /// Files of version 1 may lack it.
    version: Option<u64>,
    spec: Spec,
    basis: Arc<Basis>,
    adjustments: Vec<Factors>,
    warnings: Vec<String>,
    parameters: Arc<dyn Fitted>,
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { spec, basis, adjustments, warnings, parameters, .. } = self.clone();
        Stored { version: Some(FORMAT_VERSION), spec, basis, adjustments, warnings, parameters }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { version, spec, basis, adjustments, warnings, parameters } =
            Stored::deserialize(deserializer)?;
        if let Some(newer) = version.filter(|&version| version > FORMAT_VERSION) {
            return Err(D::Error::custom(format!(
                "the model is in format version {newer}, which is newer than this freshet's {FORMAT_VERSION}"
            )));
        }
        let model = Self { spec, basis, adjustments, warnings, parameters, report: Arc::default() };
        model.validate().map_err(|error| D::Error::custom(error.message()))?;
        Ok(model)
    }
}

impl Model {
    /// Checks a model that came from a file.
    fn validate(&self) -> Result<()> {
        let Basis { calendar, sites, record, .. } = &*self.basis;
        ensure(
            !sites.is_empty() && sites.iter().collect::<HashSet<_>>().len() == sites.len(),
            "its sites are missing or repeated",
        )?;
        if let Some(record) = record {
            ensure(
                record.names() == *sites && record.calendar() == *calendar,
                "its record has other sites or dates than the model",
            )?;
        }
        for factors in &self.adjustments {
            factors.by_season(calendar.period()).map_err(|error| Error::data(error.message()))?;
        }
        self.parameters.validate(&self.basis)
    }
}
