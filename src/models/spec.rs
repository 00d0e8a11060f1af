//! What to fit.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::each_site::EachSite;
use super::{Basis, Method, Model, Moments};
use crate::error::{Error, Result};
use crate::limits;
use crate::series::Frame;

/// A model family with its options, ready to be fitted.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Spec {
    name: Option<String>,
    method: Arc<dyn Method>,
}

impl Spec {
    pub(crate) fn new(method: impl Method + 'static) -> Self {
        Self { name: None, method: Arc::new(method) }
    }

    /// The same spec under the user's own label, if there is one.
    pub(crate) fn named(self, name: Option<String>) -> Self {
        Self { name, ..self }
    }

    pub(super) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether it fits all sites together.
    pub(super) fn is_joint(&self) -> bool {
        self.method.is_joint()
    }

    /// What tables call it.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.method.label())
    }

    /// Fits the record. A single-site spec fits each column on its own.
    pub fn fit(&self, record: &Frame) -> Result<Model> {
        if let Some(empty) = record.columns().iter().find(|column| column.missing() == column.len())
        {
            return Err(Error::data(format!("\"{}\" has no values, only gaps", empty.name()))
                .with_help("leave it out with select()"));
        }
        let mut warnings = Vec::new();
        let sites = record.columns();
        let fitted = if self.method.is_joint() || sites.len() == 1 {
            limits::check("the number of sites in one model", sites.len(), limits::SITES)?;
            self.method.fit(record, &mut warnings)?
        } else {
            Box::new(EachSite::fit(self, record, &mut warnings)?)
        };
        Ok(Model::new(self.clone(), Basis::of(record), fitted, warnings))
    }

    /// Builds a generator from published statistics.
    pub(crate) fn match_moments(&self, moments: &Moments) -> Result<Model> {
        let basis = moments.basis()?;
        if basis.sites.len() > 1 && !self.method.is_joint() {
            return Err(Error::argument(format!(
                "{} models one site, but the moments are for {}",
                self.label(),
                basis.sites.len()
            ))
            .with_help("use multisite_ar(), or give one site's moments"));
        }
        let mut warnings = Vec::new();
        let fitted = self.method.match_moments(moments, &mut warnings)?;
        Ok(Model::new(self.clone(), basis, fitted, warnings))
    }
}
