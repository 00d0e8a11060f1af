//! The statistics of each season, measured alike in a record and in stretches of realisations.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::series::{Calendar, Frequency, Series};
use crate::study::describe::sums::{Moments, Sums};

/// The boxes that still fit along an axis: a year's weeks.
const MOST_SEASONS: usize = 53;

/// Some steps of a series, sorted into seasons and years. Days are pooled by month.
pub(super) struct Stretch {
    pub steps: Range<usize>,
    /// By step.
    seasons: Vec<usize>,
    count: usize,
    /// The whole years, counted from its first step; `None` if a step is a year already.
    years: Option<Vec<Range<usize>>>,
}

fn pooled(frequency: Frequency) -> Frequency {
    if frequency == Frequency::Daily { Frequency::Monthly } else { frequency }
}

/// The seasons that are measured, in the order of a year that starts with `year_start`: each
/// one's place among a stretch's statistics, and its name.
pub(super) fn seasons(calendar: Calendar, year_start: u32) -> Result<Vec<(usize, String)>> {
    let frequency = pooled(calendar.frequency);
    let (first, count) =
        (Calendar { frequency, first: 0 }.first_season(year_start)?, frequency.period());
    if count > MOST_SEASONS {
        return Err(Error::argument(format!("{count} seasons are too many for a box each"))
            .with_help("stats() gives them as a table"));
    }
    let named = (first..first + count)
        .map(|season| (season % count, frequency.season_name(season % count)));
    Ok(named.chain((count > 1).then(|| (count, "Year".to_string()))).collect())
}

impl Stretch {
    pub fn new(calendar: Calendar, steps: Range<usize>, year_start: u32) -> Self {
        let (own, count) =
            (calendar.advanced(steps.start as i64), pooled(calendar.frequency).period());
        let season = |step: usize| match own.frequency {
            Frequency::Daily => own.date(step).month as usize - 1,
            _ => own.season(step),
        };
        let years = (count > 1).then(|| own.water_years(steps.len(), year_start).collect());
        Self { seasons: (0..steps.len()).map(season).collect(), count, years, steps }
    }

    /// The statistics of each season, and then of the years' means. The values get the gaps that
    /// `record` has, so that both rest on as many.
    pub fn measure(&self, series: &Series, record: &Series) -> Vec<Moments> {
        let values = series.values()[self.steps.clone()].iter().zip(record.values());
        let values: Vec<f64> = values
            .map(|(&value, recorded)| if recorded.is_nan() { f64::NAN } else { value })
            .collect();
        let mut all = moments_by(&values, &self.seasons, self.count);
        if let Some(years) = &self.years {
            let mean =
                |year: &Range<usize>| values[year.clone()].iter().sum::<f64>() / year.len() as f64;
            let means: Vec<f64> = years.iter().map(mean).collect();
            all.extend(moments_by(&means, &vec![0; means.len()], 1));
        }
        all
    }
}

/// The statistics of each of `count` seasons, where `seasons` has that of each value.
fn moments_by(values: &[f64], seasons: &[usize], count: usize) -> Vec<Moments> {
    let (mut sums, mut before) = (vec![(Sums::default(), None); count], f64::NAN);
    for (&value, &season) in values.iter().zip(seasons) {
        if !value.is_nan() {
            let (sums, origins) = &mut sums[season];
            let origin = *origins.get_or_insert(value);
            sums.push(value - origin, before - origin);
        }
        before = value;
    }
    sums.iter().map(|(sums, origin)| sums.moments(origin.unwrap_or(f64::NAN))).collect()
}
