//! What an ensemble is: a source, a range of its realisations, and the record that they stand for.

use std::fmt;
use std::sync::Arc;

use super::reference::Reference;
use super::source::{Cursor, Source};
use crate::error::{Result, count};
use crate::report::{Report, Value};
use crate::series::{Calendar, Frame, Layout};

/// Realisations of a model, generated afresh whenever they are read.
#[derive(Clone)]
pub struct Ensemble {
    pub(super) label: String,
    pub(super) layout: Layout,
    pub(super) source: Arc<dyn Source>,
    /// The source's realisations that come before these.
    pub(super) skipped: usize,
    pub(super) realizations: usize,
    pub(super) generation: Generation,
    pub(super) reference: Reference,
}

/// How a model was run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Generation {
    pub seed: u64,
    /// The number of the source's first realisation.
    pub first: u64,
    /// Whether parameters that were estimated from a record were taken as exact.
    pub ignores_uncertainty: bool,
}

impl Ensemble {
    /// The number of realisations.
    pub fn realizations(&self) -> usize {
        self.realizations
    }

    /// The seed, whether given or drawn.
    pub fn seed(&self) -> u64 {
        self.generation.seed
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    pub(crate) fn sites(&self) -> &[String] {
        &self.layout.sites
    }

    /// The record that results show beside the realisations, if there is one.
    pub(crate) fn record(&self) -> Option<&Frame> {
        self.reference.beside()
    }

    /// The calendar of every realisation.
    pub(crate) fn calendar(&self) -> Calendar {
        self.layout.calendar
    }

    /// Steps in each realisation.
    pub(crate) fn steps(&self) -> usize {
        self.layout.steps
    }

    /// Whole years in each realisation, counted from its first step.
    pub(crate) fn years(&self) -> usize {
        self.calendar().years_in(self.steps())
    }

    /// The number of the first realisation.
    pub(crate) fn first(&self) -> u64 {
        self.generation.first + self.skipped as u64
    }

    /// Whether parameters that were estimated from a record were taken as exact.
    pub(crate) fn ignores_uncertainty(&self) -> bool {
        self.generation.ignores_uncertainty
    }

    /// The same recipe for only `realizations` realisations, from the one at `index`.
    pub(crate) fn part(&self, index: usize, realizations: usize) -> Self {
        Self { skipped: self.skipped + index, realizations, ..self.clone() }
    }

    /// Begins the `lanes` realisations from the one at `index`.
    pub(super) fn open(&self, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        self.source.clone().open(self.skipped + index, lanes)
    }

    /// The ensemble's fields and what it prints.
    pub(crate) fn report(&self) -> Report {
        let (start, end) = (self.calendar().label(0), self.calendar().label(self.steps() - 1));
        let mut report = Report::new(
            "ensemble",
            format!(
                "Ensemble of {}: {} of {}",
                self.label,
                count(self.realizations, "realisation"),
                count(self.years(), "year")
            ),
        );
        report
            .field("model", self.label.as_str())
            .field("realizations", self.realizations)
            .field("len", self.realizations)
            .field("years", self.years())
            .field("period", self.calendar().period())
            .field("sites", self.sites())
            .text(format!(
                "{} values of {}",
                self.calendar().frequency.name(),
                self.sites().join(", ")
            ))
            .facts([
                ("start", start.into()),
                ("end", end.into()),
                ("seed", Value::Int(self.seed() as i64)),
                ("first", Value::Int(self.first() as i64)),
            ]);
        report
    }
}

impl fmt::Debug for Ensemble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report().title)
    }
}
