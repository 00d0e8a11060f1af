//! What `compare` is asked.

use crate::error::{Error, Result};
use crate::models::{Model, Spec};
use crate::study::ensemble::{Ensemble, GenerateOptions};
use crate::study::supply::{USUAL_DEMAND, USUAL_THRESHOLD};

/// Something to compare. An annual one of a seasonal record is scored on the annual sums.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Contender {
    /// To be fitted to the record.
    Spec(Spec),
    /// Taken as it is.
    Model(Model),
    /// Flows from anywhere, at their own size.
    Ensemble(Ensemble),
}

impl From<Spec> for Contender {
    fn from(spec: Spec) -> Self {
        Self::Spec(spec)
    }
}

impl From<Model> for Contender {
    fn from(model: Model) -> Self {
        Self::Model(model)
    }
}

impl From<Ensemble> for Contender {
    fn from(ensemble: Ensemble) -> Self {
        Self::Ensemble(ensemble)
    }
}

impl Contender {
    pub(super) fn label(&self) -> String {
        match self {
            Self::Spec(spec) => spec.label(),
            Self::Model(model) => model.label(),
            Self::Ensemble(ensemble) => ensemble.label().to_string(),
        }
    }

    /// Whether `compare` generates its flows, and so needs a seed.
    pub(crate) fn is_generated(&self) -> bool {
        !matches!(self, Self::Ensemble(_))
    }
}

/// How to compare.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CompareOptions {
    /// What each model generates. Its `uncertainty` and `fixed_parameters` are not read.
    pub generate: GenerateOptions,
    /// Whether risk is judged with parameter uncertainty. By default, as each model generates.
    pub uncertainty: Option<bool>,
    /// The first date that is scored; specs are fitted to what lies before it.
    pub split: Option<String>,
    /// The site whose tables are printed and whose correlograms are drawn; by default the first.
    pub site: Option<String>,
    /// The flow under which a drought runs, as a fraction of the record's mean.
    pub threshold: f64,
    /// The draft for storage, as a fraction of the record's mean.
    pub demand: f64,
    /// The month, from 1, that starts a year.
    pub year_start: u32,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            generate: GenerateOptions { realizations: 1000, ..GenerateOptions::default() },
            uncertainty: None,
            split: None,
            site: None,
            threshold: USUAL_THRESHOLD,
            demand: USUAL_DEMAND,
            year_start: 1,
        }
    }
}

impl CompareOptions {
    pub(super) fn check(&self) -> Result<()> {
        self.generate.check()?;
        for (name, fraction) in [("threshold", self.threshold), ("demand", self.demand)] {
            if !(fraction > 0.0 && fraction <= 10.0) {
                return Err(Error::argument(format!("{name} is {fraction}"))
                    .with_help("give a fraction of the record's mean, such as 0.7"));
            }
        }
        Ok(())
    }

    /// The flows that bias is measured on. Uncertain parameters would blur it.
    pub(super) fn for_bias(&self) -> GenerateOptions {
        self.generate.clone().with_uncertainty(Some(false))
    }

    /// The flows that `years` whole years of the record are placed among.
    pub(super) fn for_risk(&self, model: &Model, years: usize, most: usize) -> GenerateOptions {
        GenerateOptions {
            // Realisations start in January, and so have one water year less than years.
            years: years + usize::from(self.year_start != 1),
            realizations: self.generate.realizations.min(most),
            ..self
                .generate
                .clone()
                .with_uncertainty(self.uncertainty.or(Some(model.draws_parameters())))
        }
    }
}
