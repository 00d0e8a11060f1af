//! A model and a seed as the source of an ensemble.

use std::sync::Arc;

use super::options::GenerateOptions;
use super::recipe::{Ensemble, Generation};
use super::reference::Reference;
use super::source::{Cursor, Negatives, Source, stretch_steps};

use crate::control;
use crate::error::{Error, Result};
use crate::models::Model;
use crate::models::simulate::{Paths, Plan, Simulator};
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::numeric::random::{Streams, draw_seed};
use crate::series::{Date, Layout};

/// The realisations of a simulator, generated afresh whenever they are read.
#[derive(Clone)]
pub(super) struct Generated {
    pub label: String,
    pub layout: Layout,
    pub simulator: Arc<dyn Simulator>,
    pub warmup_steps: usize,
    pub seed: u64,
    /// The number of the first realisation.
    pub first: u64,
    /// By site: whether a negative value becomes 0.
    pub clip: Vec<bool>,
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
            conditional: options.conditional,
            warmup: warmup_steps as usize,
            uncertain: options.is_uncertain_for(self),
            ..Plan::new(calendar.advanced(-warmup_steps), steps + warmup_steps as usize)
        };
        let simulator = self.simulator(&plan)?;
        let mut layout = Layout::new(basis.sites.clone(), calendar, steps);
        if let Some(record) = &basis.record {
            layout.units = record.columns().iter().map(|site| site.units().cloned()).collect();
        }
        let source = Generated {
            label: self.label(),
            layout,
            simulator,
            warmup_steps: warmup_steps as usize,
            seed: options.seed.unwrap_or_else(draw_seed),
            first: options.first,
            clip: (0..basis.sites.len())
                .map(|site| !options.keep_negatives && !basis.allows_negatives(site))
                .collect(),
        };
        let (layout, seed) = (source.layout.clone(), source.seed);
        Ok(Ensemble {
            first: options.first,
            generation: Some(Generation {
                seed,
                ignores_uncertainty: basis.record.is_some() && !plan.uncertain,
            }),
            reference: Reference::to(basis.record.clone()),
            ..Ensemble::new(&self.label(), layout, options.realizations, Arc::new(source))
        })
    }
}

impl Source for Generated {
    fn open(self: Arc<Self>, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        let (sites, streams) =
            (self.clip.len(), Streams::new(self.seed, self.first + index as u64));
        let mut paths = self.simulator.clone().start(streams.needing(lanes))?;
        let steps_each = stretch_steps(sites);
        let mut rows = vec![[0.0; LANES]; steps_each * sites];
        for done in (0..self.warmup_steps).step_by(steps_each) {
            control::check()?;
            paths.advance(&mut rows[..steps_each.min(self.warmup_steps - done) * sites])?;
        }
        let negatives = Negatives::default();
        Ok(Box::new(Generating { source: self, paths, lanes, step: 0, rows, negatives }))
    }

    fn is_slow_to_open(&self) -> bool {
        self.simulator.is_slow_to_start()
    }

    fn report_fallbacks(&self) {
        self.simulator.report_fallbacks();
    }
}

struct Generating {
    source: Arc<Generated>,
    paths: Box<dyn Paths>,
    lanes: usize,
    step: usize,
    rows: Vec<Lanes>,
    negatives: Negatives,
}

impl Cursor for Generating {
    fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        let Generated { label, layout, simulator, clip, .. } = &*self.source;
        let steps = (self.rows.len() / clip.len()).min(layout.steps - self.step);
        if steps == 0 {
            return Ok(None);
        }
        let rows = &mut self.rows[..steps * clip.len()];
        self.paths.advance(rows)?;
        if !simulator.is_never_negative() {
            self.negatives += screen(rows, clip, self.lanes).ok_or_else(|| {
                let date = layout.calendar.label(self.step);
                Error::fit(format!("{label} generated a value that is not finite, near {date}"))
                    .with_help("a negative Box-Cox power or an explosive model has no upper bound: use a log transform, or fewer years")
            })?;
        }
        self.negatives.among += (rows.len() * self.lanes) as u64;
        self.step += steps;
        Ok(Some(rows))
    }

    fn negatives(&self) -> Negatives {
        self.negatives
    }
}

vectorised! {
    /// Counts the negative values and clips where asked; `None` if a value is not finite.
    fn screen(rows: &mut [Lanes], clip: &[bool], lanes: usize) -> Option<Negatives> {
        let mut counts = [[0.0; LANES]; 2];
        // Zero times a value is zero unless the value is infinite or NaN.
        let mut poison = [0.0; LANES];
        for (row, &clip) in rows.iter_mut().zip(clip.iter().cycle()) {
            let (count, floor) = (&mut counts[usize::from(clip)], if clip { 0.0 } else { f64::MIN });
            for lane in 0..LANES {
                poison[lane] += 0.0 * row[lane];
                count[lane] += if row[lane] < 0.0 { 1.0 } else { 0.0 };
                row[lane] = if row[lane] < floor { floor } else { row[lane] };
            }
        }
        let total = |row: &Lanes| row[..lanes].iter().sum::<f64>();
        (total(&poison) == 0.0).then(|| Negatives { kept: total(&counts[0]) as u64, clipped: total(&counts[1]) as u64, among: 0 })
    }
}
