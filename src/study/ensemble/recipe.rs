//! What an ensemble is: a source, a range of its realisations, and the record that they stand for.

use std::fmt;
use std::sync::Arc;

use super::reference::Reference;
use super::source::{Cursor, Source};
use crate::error::{Error, Result, count};
use crate::report::{Report, Value};
use crate::series::{Calendar, Frame, Layout};

/// The most sources and steps behind one ensemble. Each is a level of calls while it is read.
const LONGEST_CHAIN: usize = 1000;

/// Realisations that are made afresh whenever they are read, and so take no memory.
#[derive(Clone)]
pub struct Ensemble {
    pub(super) label: String,
    pub(super) layout: Layout,
    pub(super) source: Arc<dyn Source>,
    pub(super) cost: Cost,
    /// The number of the source's first realisation.
    pub(super) first: u64,
    /// The source's realisations that come before these.
    pub(super) skipped: usize,
    pub(super) realizations: usize,
    /// `None` if the values came from an array or a file.
    pub(super) generation: Option<Generation>,
    pub(super) reference: Reference,
    /// The names of the steps that it has been through.
    pub(super) history: Vec<String>,
}

/// How a model was run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Generation {
    pub seed: u64,
    /// Whether parameters that were estimated from a record were taken as exact.
    pub ignores_uncertainty: bool,
}

/// What it takes to read one realisation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cost {
    /// The sources and steps that it passes.
    pub links: usize,
    /// The most values that any of them gives.
    pub values: usize,
}

impl Ensemble {
    /// All the realisations of a source, with nothing known of where they came from.
    pub(super) fn new(
        label: &str,
        layout: Layout,
        realizations: usize,
        source: Arc<dyn Source>,
    ) -> Self {
        Self {
            label: label.to_string(),
            cost: Cost { links: 1, values: layout.steps * layout.sites.len() },
            layout,
            source,
            first: 0,
            skipped: 0,
            realizations,
            generation: None,
            reference: Reference::default(),
            history: Vec::new(),
        }
    }

    /// The same realisations from a `source` that reads this ensemble.
    pub(super) fn derived(&self, source: Arc<dyn Source>, layout: Layout) -> Result<Self> {
        if self.cost.links >= LONGEST_CHAIN {
            return Err(Error::limit(format!("the ensemble would be a chain of over {LONGEST_CHAIN} steps"))
                .with_help("each step is redone whenever it is read: gather constants first, and add sites with total()"));
        }
        let values = self.cost.values.max(layout.steps * layout.sites.len());
        let cost = Cost { links: self.cost.links + 1, values };
        Ok(Self { layout, source, cost, first: self.first(), skipped: 0, ..self.clone() })
    }

    /// The number of realisations.
    pub fn realizations(&self) -> usize {
        self.realizations
    }

    /// The seed, whether given or drawn.
    pub fn seed(&self) -> u64 {
        self.drawn_from().unwrap_or(0)
    }

    /// The seed, unless the values came from an array or a file.
    pub(crate) fn drawn_from(&self) -> Option<u64> {
        self.generation.map(|run| run.seed)
    }

    /// The sites, units and dates of every realisation.
    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    /// The names of the steps that it has been through.
    pub(crate) fn history(&self) -> &[String] {
        &self.history
    }

    /// The names of the sites.
    pub fn sites(&self) -> &[String] {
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

    /// How long each realisation is: `100 years`, or `18 steps` where that is not whole years.
    pub(crate) fn length(&self) -> String {
        match self.calendar().steps_in_years(self.years()) == self.steps() {
            true => count(self.years(), "year"),
            false => count(self.steps(), "step"),
        }
    }

    /// The number of the first realisation.
    pub(crate) fn first(&self) -> u64 {
        self.first + self.skipped as u64
    }

    /// Whether parameters that were estimated from a record were taken as exact.
    pub(crate) fn ignores_uncertainty(&self) -> bool {
        self.generation.is_some_and(|run| run.ignores_uncertainty)
    }

    /// The same recipe for only `realizations` realisations, from the one at `index`.
    pub(crate) fn part(&self, index: usize, realizations: usize) -> Self {
        Self { skipped: self.skipped + index, realizations, ..self.clone() }
    }

    /// Begins the `lanes` realisations from the one at `index`.
    pub(super) fn open(&self, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        self.source.clone().open(self.skipped + index, lanes)
    }

    /// Its report, from which the ensemble itself can be had again.
    pub(crate) fn standing_report(self) -> Report {
        let report = self.report();
        Report { stands_for: Some(Arc::new(self)), ..report }
    }

    /// The ensemble's fields and what it prints.
    pub(crate) fn report(&self) -> Report {
        let (calendar, units) = (self.calendar(), self.layout.shared_units());
        let size = count(self.realizations, "realisation");
        let mut report = Report::new(
            "ensemble",
            format!("Ensemble of {}: {size} of {}", self.label, self.length()),
        );
        let in_units = units.map_or(String::new(), |units| format!(", in {units}"));
        report
            .field("model", self.label.as_str())
            .field("realizations", self.realizations)
            .field("len", self.realizations)
            .field("years", self.years())
            .field("period", calendar.period())
            .field("sites", self.sites())
            .text(format!(
                "{} values of {}{in_units}",
                calendar.frequency.name(),
                self.sites().join(", ")
            ));
        if !self.history.is_empty() {
            report.text(format!("steps: {}", self.history.join("; ")));
        }
        let dates =
            [("start", calendar.label(0).into()), ("end", calendar.label(self.steps() - 1).into())];
        let seed = self.drawn_from().map(|seed| ("seed", Value::Int(seed as i64)));
        report
            .facts(
                dates.into_iter().chain(seed).chain([("first", Value::Int(self.first() as i64))]),
            )
            .field("names", self.sites())
            .field("frequency", calendar.frequency.name())
            .field("units", units);
        report
    }
}

/// An ensemble as a field of a result. Scripts get the ensemble itself back, and JSON its fields.
impl From<Ensemble> for Value {
    fn from(ensemble: Ensemble) -> Self {
        ensemble.standing_report().into()
    }
}

impl fmt::Debug for Ensemble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report().title)
    }
}
