//! The distribution of each site's values.

use crate::control;
use crate::error::{Error, Result};
use crate::series::Frame;
use crate::stats::sketch::Sketch;
use crate::study::ensemble::{Ensemble, Flows};

/// Values that a pass over an ensemble may hold, so that their quantiles are exact.
pub const EXACT_VALUES: usize = 6_000_000;

/// Each site's quantiles, with an ensemble's realisations pooled.
pub fn quantiles(flows: &Flows, probabilities: &[f64]) -> Result<Vec<Vec<f64>>> {
    check_probabilities(probabilities)?;
    let sketches = sketches(flows)?;
    note_binning(&sketches);
    Ok(sketches.into_iter().map(|sketch| sketch.quantiles(probabilities)).collect())
}

pub(super) fn check_probabilities(probabilities: &[f64]) -> Result<()> {
    match probabilities.iter().find(|p| !(0.0..=1.0).contains(*p)) {
        Some(p) => Err(Error::argument(format!("quantile takes a probability, but p is {p}"))
            .with_help("give one from 0 to 1: 0.95 for the 95th percentile")),
        None => Ok(()),
    }
}

pub(super) fn note_binning(sketches: &[Sketch]) {
    if sketches.iter().any(|sketch| !sketch.is_exact()) {
        control::note("the quantiles of so many values come from fine bins, and are within 0.2%");
    }
}

/// Each site's values, with all realisations pooled.
pub fn sketches(flows: &Flows) -> Result<Vec<Sketch>> {
    match flows {
        Flows::Record(record) => record_sketches(record),
        Flows::Ensemble(ensemble) => ensemble_sketches(ensemble),
    }
}

fn record_sketches(record: &Frame) -> Result<Vec<Sketch>> {
    record.require_values()?;
    let sketches = record.columns().iter().map(|column| {
        let mut sketch = Sketch::new(usize::MAX);
        sketch.extend(column.values());
        sketch
    });
    Ok(sketches.collect())
}

fn ensemble_sketches(ensemble: &Ensemble) -> Result<Vec<Sketch>> {
    // Where the whole cannot be exact, no thread need hold much.
    const HELD_BY_A_THREAD: usize = 1 << 16;
    let sites = ensemble.sites().len();
    let fits = ensemble.realizations().saturating_mul(ensemble.steps()) <= EXACT_VALUES / sites;
    let room = if fits { EXACT_VALUES } else { HELD_BY_A_THREAD.max(512 * sites) } / sites;
    let mut sketches = vec![Sketch::new(room); sites];
    ensemble.fold(
        "quantiles",
        || vec![Sketch::new(room); sites],
        |sketches, batch| {
            let lanes = batch.lanes();
            while let Some(stretch) = batch.next_stretch()? {
                for (row, site) in stretch.iter().zip((0..sites).cycle()) {
                    sketches[site].extend(&row[..lanes]);
                }
            }
            Ok(())
        },
        |share| {
            sketches.iter_mut().zip(share).for_each(|(sketch, own)| sketch.merge(own));
            Ok(())
        },
    )?;
    Ok(sketches)
}
