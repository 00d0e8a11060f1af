//! An ensemble is a recipe: a model, a seed and a range of realisations. Verbs stream over it.

mod batch;
mod daily;
mod stream;
mod uncertainty;

use std::fmt;
use std::sync::Arc;

pub use batch::{Batch, Negatives};
pub use stream::Piece;

use crate::error::{Error, Result, count};
use crate::models::Model;
use crate::models::simulate::{Plan, Simulator};
use crate::numeric::random::draw_seed;
use crate::report::{Report, Value};
use crate::series::{Calendar, Date, Frame};
use crate::{control, limits};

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
    /// Whether each realisation draws its own parameters.
    pub uncertainty: bool,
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
            keep_negatives: false,
        }
    }
}

impl GenerateOptions {
    pub(super) fn check(&self) -> Result<()> {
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

    fn calendar(&self, model: &Model) -> Result<Calendar> {
        let basis = model.basis();
        let own = basis.calendar;
        Ok(match &self.start {
            _ if self.conditional => own.advanced(basis.record("conditional: true")?.len() as i64),
            Some(start) => own.advanced(own.span(start)?.start),
            None => Calendar::starting_year(own.frequency, own.year(0)),
        })
    }
}

/// Realisations of a model, generated afresh whenever they are read.
#[derive(Clone)]
pub struct Ensemble {
    label: String,
    sites: Vec<String>,
    record: Option<Frame>,
    simulator: Arc<dyn Simulator>,
    calendar: Calendar,
    years: usize,
    steps: usize,
    warmup_steps: usize,
    seed: u64,
    first: u64,
    realizations: usize,
    /// By site: whether a negative value becomes 0.
    clip: Vec<bool>,
}

impl Model {
    /// The recipe for an ensemble. Nothing is generated until it is read.
    pub fn generate(&self, options: &GenerateOptions) -> Result<Ensemble> {
        options.check()?;
        let (basis, calendar) = (self.basis(), options.calendar(self)?);
        let steps = calendar.steps_in_years(options.years);
        let start = calendar.date(0);
        let warmup_steps = match calendar.is_dated() {
            true => {
                calendar.first
                    - calendar
                        .frequency
                        .ordinal_of(Date { year: start.year - options.warmup as i64, ..start })
            }
            false => (options.warmup * calendar.period()) as i64,
        };
        let plan = Plan {
            calendar: calendar.advanced(-warmup_steps),
            steps: steps + warmup_steps as usize,
            conditional: options.conditional,
            replica: false,
        };
        let simulator = if options.uncertainty {
            uncertainty::simulator(self, plan)?
        } else {
            self.simulator(&plan)?
        };
        let seed = options.seed.unwrap_or_else(|| {
            let seed = draw_seed();
            control::note(format!("no seed was given, so {seed} was drawn; pass #{{ seed: {seed} }} to repeat these flows"));
            seed
        });
        Ok(Ensemble {
            label: self.label(),
            sites: basis.sites.clone(),
            record: basis.record.clone(),
            simulator,
            calendar,
            years: options.years,
            steps,
            warmup_steps: warmup_steps as usize,
            seed,
            first: options.first,
            realizations: options.realizations,
            clip: (0..basis.sites.len())
                .map(|site| !options.keep_negatives && !basis.allows_negatives(site))
                .collect(),
        })
    }
}

impl Ensemble {
    /// The number of realisations.
    pub fn realizations(&self) -> usize {
        self.realizations
    }

    /// The seed, whether given or drawn.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    pub(crate) fn sites(&self) -> &[String] {
        &self.sites
    }

    /// The record of the model, if it had one: the yardstick for demands and thresholds.
    pub(crate) fn record(&self) -> Option<&Frame> {
        self.record.as_ref()
    }

    /// The calendar of every realisation.
    pub(crate) fn calendar(&self) -> Calendar {
        self.calendar
    }

    /// Steps in each realisation.
    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// The number of the first realisation.
    pub(crate) fn first(&self) -> u64 {
        self.first
    }

    /// The same recipe for only `realizations` realisations, from the one at `index`.
    pub(crate) fn part(&self, index: usize, realizations: usize) -> Self {
        Self { first: self.first + index as u64, realizations, ..self.clone() }
    }

    /// The ensemble's fields and what it prints.
    pub(crate) fn report(&self) -> Report {
        let (start, end) = (self.calendar.label(0), self.calendar.label(self.steps - 1));
        let mut report = Report::new(
            "ensemble",
            format!(
                "Ensemble of {}: {} of {}",
                self.label,
                count(self.realizations, "realisation"),
                count(self.years, "year")
            ),
        );
        report
            .field("model", self.label.as_str())
            .field("realizations", self.realizations)
            .field("len", self.realizations)
            .field("years", self.years)
            .field("period", self.calendar.period())
            .field("sites", self.sites.clone())
            .text(format!("{} values of {}", self.calendar.frequency.name(), self.sites.join(", ")))
            .facts([
                ("start", start.into()),
                ("end", end.into()),
                ("seed", Value::Int(self.seed as i64)),
                ("first", Value::Int(self.first as i64)),
            ]);
        report
    }
}

impl fmt::Debug for Ensemble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report().title)
    }
}
