//! `LANES` realisations, read a stretch of time after another.

use super::Ensemble;
use crate::control::Task;
use crate::error::{Error, Result};
use crate::models::simulate::Paths;
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::numeric::random::Streams;

/// Rows in a stretch: few enough to stay in the first-level cache.
const STRETCH_ROWS: usize = 96;

/// Up to `LANES` consecutive realisations of an ensemble.
pub struct Batch<'a> {
    ensemble: &'a Ensemble,
    task: &'a Task,
    paths: Box<dyn Paths>,
    index: usize,
    lanes: usize,
    step: usize,
    rows: Vec<Lanes>,
    negatives: Negatives,
}

/// How many generated values were below zero.
#[derive(Debug, Clone, Copy, Default)]
pub struct Negatives {
    /// Those that were set to zero.
    pub clipped: u64,
    /// Those that stayed.
    pub kept: u64,
}

impl std::ops::AddAssign for Negatives {
    fn add_assign(&mut self, other: Self) {
        self.clipped += other.clipped;
        self.kept += other.kept;
    }
}

impl<'a> Batch<'a> {
    /// The `lanes` realisations from `index`, with their warm-up behind them.
    pub(super) fn start(
        ensemble: &'a Ensemble,
        task: &'a Task,
        index: usize,
        lanes: usize,
    ) -> Result<Self> {
        let sites = ensemble.sites.len();
        let streams = Streams::new(ensemble.seed, ensemble.first + index as u64).needing(lanes);
        let mut paths = ensemble.simulator.clone().start(streams)?;
        let steps_each = (STRETCH_ROWS / sites).max(1);
        let mut rows = vec![[0.0; LANES]; steps_each * sites];
        for done in (0..ensemble.warmup_steps).step_by(steps_each) {
            task.advance(0)?;
            paths.advance(&mut rows[..steps_each.min(ensemble.warmup_steps - done) * sites])?;
        }
        Ok(Self {
            ensemble,
            task,
            paths,
            index,
            lanes,
            step: 0,
            rows,
            negatives: Negatives::default(),
        })
    }

    /// The index in the ensemble of the first lane's realisation.
    pub fn index(&self) -> usize {
        self.index
    }

    /// How many lanes hold realisations of the ensemble.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    pub(super) fn negatives(&self) -> Negatives {
        self.negatives
    }

    /// Generates the next stretch, or gives `None` at the end. It has a row for each site, step
    /// after step, in which the lanes from `lanes()` on are to be ignored.
    pub fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        // Threads share the progress counter, so it is touched only now and then.
        const REPORT_EVERY: usize = 1 << 10;
        let (ensemble, first_step) = (self.ensemble, self.step);
        let sites = ensemble.sites.len();
        let steps = (self.rows.len() / sites).min(ensemble.steps - first_step);
        if steps == 0 {
            return Ok(None);
        }
        let rows = &mut self.rows[..steps * sites];
        self.paths.advance(rows)?;
        if !ensemble.simulator.is_never_negative() {
            self.negatives += screen(rows, &ensemble.clip, self.lanes).ok_or_else(|| {
                Error::fit(format!("{} generated a value that is not finite, near {}", ensemble.label, ensemble.calendar.label(first_step)))
                    .with_help("a negative Box-Cox power or an explosive model has no upper bound: use a log transform, or fewer years")
            })?;
        }
        self.step += steps;
        let reported =
            |step: usize| if step == ensemble.steps { step } else { step - step % REPORT_EVERY };
        match reported(self.step) - reported(first_step) {
            0 => crate::control::check()?,
            done => self.task.advance((done * self.lanes) as u64)?,
        }
        Ok(Some(rows))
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
        (total(&poison) == 0.0).then(|| Negatives { kept: total(&counts[0]) as u64, clipped: total(&counts[1]) as u64 })
    }
}
