//! What only daily flows have: 7-day lows, floods, the duration curve, and the change from day to day.

use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes, at_least, centred, dot, vectorised};
use crate::series::{Calendar, Frame, Frequency};
use crate::stats::daily_extremes::DailyExtremes;
use crate::stats::moments::{mean, quantile_of_sorted, sorted};
use crate::stats::sketch::Sketch;
use crate::stats::statistic::Deviation;
use crate::study::describe::EXACT_VALUES;
use crate::study::ensemble::{Batch, Ensemble};

/// This much of an ensemble gives the figures to about 1%.
const SAMPLED_REALIZATIONS: usize = 256;
const SAMPLED_YEARS: usize = 100;

/// One figure of a site's days.
#[derive(Debug, Clone, Copy)]
pub(super) enum DayFigure {
    /// A percentile of the years' least 7-day means.
    Low(u8),
    /// A percentile of the years' largest days.
    High(u8),
    /// The flow that is exceeded on this percentage of the days.
    Exceeded(u8),
    /// The share of days without flow.
    Dry,
    /// A day's correlation with the one before.
    Lag1,
    /// The mean change from one day to the next, as a share of the two days' mean.
    Change,
    /// That change on the first of a month, over the other days'.
    Seam,
}

/// The scores, each with the figures whose mean absolute error it is.
pub(super) const SCORES: [(&str, &[DayFigure]); 6] = {
    use DayFigure::*;
    [
        ("min7", &[Low(10), Low(50)]),
        ("max", &[High(50), High(90)]),
        ("duration", &[Exceeded(5), Exceeded(25), Exceeded(50), Exceeded(75), Exceeded(95), Dry]),
        ("lag1", &[Lag1]),
        ("change", &[Change]),
        ("seam", &[Seam]),
    ]
};

impl DayFigure {
    pub fn name(self) -> String {
        match self {
            Self::Low(percent) => format!("min7_p{percent}"),
            Self::High(percent) => format!("max_p{percent}"),
            Self::Exceeded(percent) => format!("q{percent}"),
            Self::Dry => "dry".to_string(),
            Self::Lag1 => "lag1".to_string(),
            Self::Change => "change".to_string(),
            Self::Seam => "seam".to_string(),
        }
    }

    /// How far `got` is from the `recorded` value; NaN if that says nothing.
    pub fn error(self, got: f64, recorded: f64) -> f64 {
        match self {
            Self::Dry if got == 0.0 && recorded == 0.0 => f64::NAN,
            Self::Dry | Self::Lag1 => Deviation::Difference.between(got, recorded),
            _ => Deviation::Relative.between(got, recorded),
        }
    }
}

/// What is summed over one site's days.
#[derive(Clone)]
struct Sums {
    lows: Vec<f64>,
    highs: Vec<f64>,
    flows: Sketch,
    /// Over each day and the one before, about a common origin: their number, the two sums, the two
    /// sums of squares, and the sum of products.
    pairs: [f64; 6],
    /// The days, and the dry ones.
    days: [f64; 2],
    /// On other days and on the first of a month: the number of changes, and their sum.
    changes: [[f64; 2]; 2],
}

impl Sums {
    fn new(sites: usize) -> Vec<Self> {
        let (lows, highs, pairs, days, changes) = Default::default();
        vec![
            Self { lows, highs, flows: Sketch::new(EXACT_VALUES / sites), pairs, days, changes };
            sites
        ]
    }

    fn merge(&mut self, other: Self) {
        self.lows.extend(other.lows);
        self.highs.extend(other.highs);
        self.flows.merge(other.flows);
        let own =
            self.pairs.iter_mut().chain(&mut self.days).chain(self.changes.as_flattened_mut());
        let more = other.pairs.iter().chain(&other.days).chain(other.changes.as_flattened());
        own.zip(more).for_each(|(sum, more)| *sum += more);
    }

    /// In the order of `SCORES`.
    fn figures(self) -> Vec<f64> {
        let (lows, highs, flows) = (sorted(&self.lows), sorted(&self.highs), self.flows.ranks());
        let share = |percent: u8| f64::from(percent) / 100.0;
        let [[days, change], [seams, at_seams]] = self.changes;
        let value = |figure| match figure {
            DayFigure::Low(percent) => quantile_of_sorted(&lows, share(percent)),
            DayFigure::High(percent) => quantile_of_sorted(&highs, share(percent)),
            DayFigure::Exceeded(percent) => flows.quantile(1.0 - share(percent)),
            DayFigure::Dry => self.days[1] / self.days[0],
            DayFigure::Lag1 => {
                let [n, x, y, xx, yy, xy] = self.pairs;
                (xy - x * y / n) / ((xx - x * x / n) * (yy - y * y / n)).sqrt()
            }
            DayFigure::Change => (change + at_seams) / (days + seams),
            DayFigure::Seam => (at_seams / seams) / (change / days),
        };
        figures().map(value).collect()
    }
}

/// One batch of realisations on its way into the `Sums`.
struct Meter<'a> {
    sums: &'a mut [Sums],
    /// By site: a flow near the mean, and the day before.
    origins: &'a [f64],
    last: Vec<Lanes>,
    /// Starts with the day that is due.
    calendar: Calendar,
    lanes: usize,
}

vectorised! {
    fn push(meter: &mut Meter<'_>, rows: &[Lanes]) {
        let lanes = meter.lanes;
        let (counted, ones) = (lanes as f64, centred(&[1.0; LANES], 0.0, lanes));
        for day in rows.chunks_exact(meter.last.len()) {
            let is_seam = meter.calendar.date(0).day == 1;
            meter.calendar = meter.calendar.advanced(1);
            for (site, row) in day.iter().enumerate() {
                let (sums, last) = (&mut meter.sums[site], std::mem::replace(&mut meter.last[site], *row));
                if row[0].is_nan() {
                    continue;
                }
                sums.flows.extend(&row[..lanes]);
                sums.days[0] += counted;
                sums.days[1] += row[..lanes].iter().filter(|&&flow| flow == 0.0).count() as f64;
                if last[0].is_nan() {
                    continue;
                }
                let [x, y] = [&last, row].map(|row| centred(row, meter.origins[site], lanes));
                let terms = [counted, dot(&x, &ones), dot(&y, &ones), dot(&x, &x), dot(&y, &y), dot(&x, &y)];
                sums.pairs.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                let mut change = [0.0; LANES];
                for lane in 0..LANES {
                    let size = at_least(row[lane].abs() + last[lane].abs(), f64::MIN_POSITIVE);
                    change[lane] = 2.0 * (y[lane] - x[lane]).abs() / size;
                }
                let [count, sum] = &mut sums.changes[usize::from(is_seam)];
                (*count, *sum) = (*count + counted, *sum + dot(&change, &ones));
            }
        }
    }
}

/// The figures of some daily flows, by site and as in `SCORES`.
pub(super) struct Days {
    pub figures: Vec<Vec<f64>>,
    /// By site: the record's mean.
    origins: Vec<f64>,
    year_start: u32,
}

/// Every figure, in the order of `SCORES`.
pub(super) fn figures() -> impl Iterator<Item = DayFigure> + Clone {
    SCORES.into_iter().flat_map(|(_, figures)| figures).copied()
}

impl Days {
    /// Those of a record, if it is daily.
    pub fn of(record: &Frame, year_start: u32) -> Result<Option<Self>> {
        if record.calendar().frequency != Frequency::Daily {
            return Ok(None);
        }
        let origins = record.columns().iter().map(|site| mean(site.values())).collect();
        let unmeasured = Self { figures: Vec::new(), origins, year_start };
        let mut sums = Sums::new(record.columns().len());
        unmeasured.measure(&mut sums, record.calendar(), record.len(), 1, |push| {
            record.replay(0..record.len(), push);
            Ok(())
        })?;
        Ok(Some(Self { figures: sums.into_iter().map(Sums::figures).collect(), ..unmeasured }))
    }

    /// The figures of flows that stand for this record.
    pub fn figures_of(&self, ensemble: &Ensemble) -> Result<Vec<Vec<f64>>> {
        let (calendar, sites) = (ensemble.calendar(), self.origins.len());
        let steps = ensemble.steps().min(calendar.steps_in_years(SAMPLED_YEARS));
        let add = |sums: &mut Vec<Sums>, batch: &mut Batch| {
            self.measure(sums, calendar, steps, batch.lanes(), |push| {
                let mut left = steps * sites;
                while left > 0
                    && let Some(stretch) = batch.next_stretch()?
                {
                    push(&stretch[..stretch.len().min(left)]);
                    left = left.saturating_sub(stretch.len());
                }
                Ok(())
            })
        };
        let mut sums = Sums::new(sites);
        let first = ensemble.part(0, ensemble.realizations().min(SAMPLED_REALIZATIONS));
        first.fold_counting(
            "measuring the days",
            || Sums::new(sites),
            add,
            |part| {
                sums.iter_mut().zip(part).for_each(|(sums, more)| sums.merge(more));
                Ok(())
            },
        )?;
        Ok(sums.into_iter().map(Sums::figures).collect())
    }

    /// The mean absolute error of each of `SCORES`, over all sites.
    pub fn scores(&self, generated: &[Vec<f64>]) -> [f64; SCORES.len()] {
        let mut first = 0;
        SCORES.map(|(_, figures)| {
            let errors = generated.iter().zip(&self.figures).flat_map(|(got, recorded)| {
                let places = figures.iter().zip(first..);
                places.map(|(figure, at)| figure.error(got[at], recorded[at]).abs())
            });
            let score = mean(&errors.collect::<Vec<_>>());
            first += figures.len();
            score
        })
    }

    /// Adds to `sums` the `steps` days that `feed` hands to its argument.
    fn measure(
        &self,
        sums: &mut [Sums],
        calendar: Calendar,
        steps: usize,
        lanes: usize,
        feed: impl FnOnce(&mut dyn FnMut(&[Lanes])) -> Result<()>,
    ) -> Result<()> {
        let sites = sums.len();
        let mut extremes = DailyExtremes::new(calendar, steps, [self.year_start; 2], sites, lanes);
        let last = vec![[f64::NAN; LANES]; sites];
        let mut meter = Meter { sums, origins: &self.origins, last, calendar, lanes };
        feed(&mut |rows| {
            extremes.push(rows);
            push(&mut meter, rows);
        })?;
        for (site, sums) in sums.iter_mut().enumerate() {
            let [lows, highs] = extremes.lows_and_highs(site);
            sums.lows.extend(lows);
            sums.highs.extend(highs);
        }
        Ok(())
    }
}
