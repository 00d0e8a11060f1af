//! Long-term persistence, by Hurst's coefficient.

use super::meters::Moment;
use super::meters::RescaledRange;
use super::summary;
use super::survey::{Case, Figure, Meter};
use super::volume::StepVolume;
use crate::control;
use crate::error::{Error, Result, count};
use crate::numeric::lanes::{LANES, Lanes, add_scaled};
use crate::report::{Report, Value};
use crate::series::{Calendar, Frame, Series};
use crate::study::ensemble::Flows;

/// The fewest values that the coefficient is taken from.
const FEWEST: usize = 10;

/// The rescaled range of the steps themselves, or of the means of whole calendar years.
#[derive(Clone)]
struct Persistence {
    /// The season that ends a year, if steps are gathered into years.
    last_season: Option<usize>,
    /// The steps of the year so far; NaN until the first year has begun.
    steps: f64,
    sums: Lanes,
    ranges: [RescaledRange; LANES],
}

impl Persistence {
    /// How many values the range of `steps` steps is taken over, if they have no gaps.
    fn values_in(&self, calendar: Calendar, steps: usize) -> usize {
        if self.last_season.is_some() { calendar.whole_years(steps).count() } else { steps }
    }
}

impl Meter for Persistence {
    type Reading = f64;

    const FIGURES: &[Figure<f64>] =
        &[Figure::<f64>::amount("hurst", |&k| k).without_events(f64::NAN)];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, Moment { season, .. }: Moment, _: f64) {
        if season == 0 || self.last_season.is_none() {
            (self.steps, self.sums) = (0.0, [0.0; LANES]);
        }
        self.steps += 1.0;
        add_scaled(&mut self.sums, 1.0, flows);
        if self.last_season.is_none_or(|last| season == last) {
            let means = self.sums.iter().map(|sum| sum / self.steps);
            for (range, mean) in
                self.ranges.iter_mut().zip(means).filter(|(_, mean)| !mean.is_nan())
            {
                range.push(mean);
            }
        }
    }

    fn read(&self, lane: usize) -> f64 {
        let range = &self.ranges[lane];
        if range.count() < FEWEST { f64::NAN } else { range.hurst() }
    }
}

/// Hurst's K, of the `annual` means or else of the steps. For a record it is a number, or a map by
/// site; for an ensemble, a report with its spread over the realisations.
pub fn hurst(flows: &Flows, annual: bool) -> Result<Value> {
    let period = flows.calendar().period();
    let meter = Persistence {
        last_season: (annual && period > 1).then(|| period - 1),
        steps: f64::NAN,
        sums: [0.0; LANES],
        ranges: Default::default(),
    };
    let case = |site| Case {
        site,
        meter: meter.clone(),
        levels: vec![0.0; period],
        volume: StepVolume::ONE,
    };
    let cases: Vec<_> = (0..flows.sites().len()).map(case).collect();
    let measure = |record: &Frame| -> Result<Vec<f64>> {
        cases.iter().zip(record.columns()).map(|(case, series)| of_series(case, series)).collect()
    };
    let ensemble = match flows {
        Flows::Record(record) => return Ok(flows.by_site(measure(record)?)),
        Flows::Ensemble(ensemble) => &ensemble.without_end_gaps()?,
    };
    if meter.values_in(ensemble.calendar(), ensemble.steps()) < FEWEST {
        return Err(Error::argument(format!(
            "hurst needs realisations of at least {FEWEST} whole years"
        ))
        .with_help("generate more years"));
    }
    let recorded = ensemble.record().and_then(|record| measure(record).ok());
    let mut report = Report::new("hurst", format!("Hurst's K of {}", flows.subject()));
    report.text("K falls slowly with the length, so compare only with a record about as long.");
    summary::add_ensemble(&mut report, ensemble, &cases, recorded)?;
    Ok(report.into())
}

fn of_series(case: &Case<Persistence>, series: &Series) -> Result<f64> {
    let (name, range) = (series.name(), &case.follow(series, |_| ()).ranges[0]);
    let by_years = case.meter.last_season.is_some();
    if range.count() < FEWEST {
        let found = count(range.count(), if by_years { "whole year" } else { "value" });
        let help = if by_years { ", fill() its gaps, or pass #{ annual: false }" } else { "" };
        return Err(Error::data(format!(
            "hurst needs at least {FEWEST} values, but \"{name}\" has {found}"
        ))
        .with_help(format!("use a longer record{help}")));
    }
    if range.hurst().is_nan() {
        return Err(Error::data(format!(
            "\"{name}\" does not vary, so it has no Hurst coefficient"
        ))
        .with_help("check the column and the window"));
    }
    let gaps = case.meter.values_in(series.calendar(), series.len()) - range.count();
    if gaps > 0 {
        let gaps = count(gaps, if by_years { "incomplete year" } else { "gap" });
        control::warn(format!("hurst leaves out {gaps} of \"{name}\", and joins the rest"));
    }
    Ok(range.hurst())
}
