//! What `generate` is asked.

use crate::error::{Error, Result};
use crate::limits;
use crate::models::Model;
use crate::series::Calendar;

/// What to generate.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// Years in each realisation.
    pub years: usize,
    /// How many realisations.
    pub realizations: usize,
    /// Drawn at random when left out.
    pub seed: Option<u64>,
    /// The number of the first realisation.
    pub first: u64,
    /// Years that are generated and thrown away before each realisation.
    pub warmup: usize,
    /// The first date. By default, the start of the record's first calendar year.
    pub start: Option<String>,
    /// Whether to go on from the record's end.
    pub conditional: bool,
    /// Whether each realisation has parameters of its own. `longterm` has them without being asked.
    pub uncertainty: bool,
    /// Whether all realisations of `longterm` have the same parameters, unless `uncertainty` is set.
    pub fixed_parameters: bool,
    /// Whether negative values stay even where the record has none. Otherwise they become 0.
    pub keep_negatives: bool,
}

impl Default for GenerateOptions {
    fn default() -> Self {
        Self {
            years: 100,
            realizations: 1,
            seed: None,
            first: 0,
            warmup: 0,
            start: None,
            conditional: false,
            uncertainty: false,
            fixed_parameters: false,
            keep_negatives: false,
        }
    }
}

impl GenerateOptions {
    /// With parameter uncertainty on or off for every family, or with `None` as each has it.
    pub(crate) fn with_uncertainty(self, wanted: Option<bool>) -> Self {
        Self { uncertainty: wanted == Some(true), fixed_parameters: wanted == Some(false), ..self }
    }

    pub(crate) fn is_uncertain_for(&self, model: &Model) -> bool {
        self.uncertainty || (model.draws_parameters() && !self.fixed_parameters)
    }

    pub(in crate::study) fn check(&self) -> Result<()> {
        for (name, value) in [("years", self.years), ("realizations", self.realizations)] {
            if value == 0 {
                return Err(Error::argument(format!(
                    "{name} is 0, so there is nothing to generate"
                ))
                .with_help("ask for at least 1"));
            }
        }
        limits::check("years", self.years, limits::YEARS)?;
        limits::check("warmup", self.warmup, limits::YEARS)?;
        limits::check("realizations", self.realizations, limits::REALIZATIONS)?;
        limits::check("first", self.first as usize, 1 << 52)?;
        if self.conditional && (self.start.is_some() || self.warmup > 0) {
            return Err(Error::argument(
                "conditional flows go on from the record's end, so they take no start or warmup",
            )
            .with_help("leave out one or the other"));
        }
        Ok(())
    }

    pub(super) fn calendar(&self, model: &Model) -> Result<Calendar> {
        let basis = model.basis();
        let own = basis.calendar;
        Ok(match &self.start {
            _ if self.conditional => own.advanced(model.record("conditional: true")?.len() as i64),
            Some(start) => own.advanced(own.span(start)?.start),
            None => Calendar::starting_year(own.frequency, own.year(0)),
        })
    }
}
