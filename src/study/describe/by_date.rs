//! An ensemble across its realisations, date by date.

use super::quantiles::{EXACT_VALUES, check_probabilities, note_binning};
use crate::error::{Error, Result, count};
use crate::limits;
use crate::report::percentile_name;
use crate::series::steps::Slice;
use crate::series::{Frame, Layout, Series};
use crate::stats::sketch::Sketch;
use crate::study::ensemble::{Batch, Ensemble, Negatives};

/// Up to so many realisations, the quantiles of any number of dates are exact.
const EXACT_REALIZATIONS: usize = 1 << 15;
/// About the room that one date's bins take, in values.
const BINS: usize = 1 << 13;

fn require_one_site(ensemble: &Ensemble, who: &str) -> Result<()> {
    limits::check("the length of the series", ensemble.steps(), limits::SERIES_LENGTH)?;
    match ensemble.sites() {
        [_] => Ok(()),
        sites => Err(Error::argument(format!(
            "{who} takes one site, but the ensemble has {}",
            count(sites.len(), "site")
        ))
        .with_help(format!("pick one, as in e[\"{}\"], or add them up with total(e)", sites[0]))),
    }
}

/// A column for each probability: that quantile of the realisations which have a value at each date.
pub fn quantiles_by_date(ensemble: &Ensemble, probabilities: Option<&[f64]>) -> Result<Frame> {
    let probabilities = probabilities.unwrap_or(&[0.05, 0.5, 0.95]);
    require_one_site(ensemble, "quantiles")?;
    check_probabilities(probabilities)?;
    if probabilities.is_empty() {
        return Err(Error::argument("quantiles needs at least one probability")
            .with_help("give them as in [0.05, 0.5, 0.95]"));
    }
    let (realizations, steps) = (ensemble.realizations(), ensemble.steps());
    let values = steps.saturating_mul(probabilities.len());
    limits::check("the number of values in the frame", values, limits::FRAME_VALUES)?;
    let is_exact = realizations <= EXACT_REALIZATIONS.max(EXACT_VALUES / steps);
    let (room, size) = if is_exact { (realizations, realizations) } else { (256, BINS) };
    // The dates that do not fit in memory wait for a further pass. Each date has its sketch's own size too.
    let at_once = (EXACT_VALUES / (size + 16)).max(1);
    let (mut columns, mut negatives) =
        (vec![Vec::new(); probabilities.len()], Negatives::default());
    for first in (0..steps).step_by(at_once) {
        let part = ensemble.then(Slice(first..steps.min(first + at_once)))?;
        let mut sketches = vec![Sketch::new(room); part.steps()];
        let add = |batches: &mut Vec<(usize, Vec<f64>)>, batch: &mut Batch| {
            let (lanes, mut values) =
                (batch.lanes(), Vec::with_capacity(batch.lanes() * part.steps()));
            while let Some(stretch) = batch.next_stretch()? {
                stretch.iter().for_each(|row| values.extend_from_slice(&row[..lanes]));
            }
            batches.push((lanes, values));
            Ok(())
        };
        negatives = part.fold_counting("quantiles", Vec::new, add, |batches| {
            for (step, sketch) in sketches.iter_mut().enumerate() {
                batches
                    .iter()
                    .for_each(|(lanes, values)| sketch.extend(&values[step * lanes..][..*lanes]));
            }
            Ok(())
        })?;
        note_binning(&sketches);
        for sketch in sketches {
            columns
                .iter_mut()
                .zip(sketch.quantiles(probabilities))
                .for_each(|(column, x)| column.push(x));
        }
    }
    // The last pass has generated every value.
    ensemble.report_clipping(negatives);
    let names = probabilities.iter().copied().map(percentile_name).collect();
    let units = vec![ensemble.layout().units[0].clone(); probabilities.len()];
    Layout { units, ..Layout::new(names, ensemble.calendar(), steps) }.frame(columns)
}

/// At each date, the share of the realisations with a value there whose value is under `level`.
pub fn probability_below(ensemble: &Ensemble, level: f64) -> Result<Series> {
    require_one_site(ensemble, "probability_below")?;
    // By date: the realisations under the level, and all those with a value.
    let new = || vec![[0_u32; 2]; ensemble.steps()];
    let add = |counts: &mut Vec<[u32; 2]>, batch: &mut Batch| {
        let (lanes, mut counts) = (batch.lanes(), counts.iter_mut());
        while let Some(stretch) = batch.next_stretch()? {
            for (row, [under, all]) in stretch.iter().zip(&mut counts) {
                *under += row[..lanes].iter().filter(|&&value| value < level).count() as u32;
                *all += row[..lanes].iter().filter(|value| !value.is_nan()).count() as u32;
            }
        }
        Ok(())
    };
    let mut counts = new();
    ensemble.fold("counting", new, add, |part| {
        counts
            .as_flattened_mut()
            .iter_mut()
            .zip(part.as_flattened())
            .for_each(|(sum, more)| *sum += more);
        Ok(())
    })?;
    let shares = counts.iter().map(|&[under, all]| f64::from(under) / f64::from(all));
    Series::new("probability", ensemble.calendar(), shares.collect())
}
