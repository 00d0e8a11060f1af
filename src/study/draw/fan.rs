//! An ensemble against time: the range of its realisations, or the first few of them.

use super::panels::leading;
use super::subject::sample;
use super::words;
use crate::error::{Error, Result};
use crate::report::{Layer, Mark, Panel, Plot, percent};
use crate::series::steps::{Columns, Slice};
use crate::series::{Frequency, Series};
use crate::stats::moments::sorted_by;
use crate::stats::plots::time_axes;
use crate::study::describe::quantiles_by_date;
use crate::study::ensemble::Ensemble;
use crate::{control, limits};

/// From so many realisations on, 5% of them is at least one.
const FAN_FROM: usize = 20;
/// Further realisations would not move a band by a pixel.
const MOST_REALIZATIONS: usize = 10_000;
const MOST_STEPS: usize = 100_000;
const MOST_BANDS: usize = 3;
const TRACES: usize = 3;

/// How an ensemble is drawn.
#[derive(Debug, Clone, Default)]
pub struct Fan {
    /// Whether it is shaded. By default it is if there are enough realisations, or `bands` are given.
    pub is_shaded: Option<bool>,
    /// The share of the realisations that lies within each band.
    pub bands: Option<Vec<f64>>,
    /// The first years that are drawn. By default, as many as can be made out.
    pub years: Option<usize>,
}

impl Fan {
    /// Each band's lower and upper probability, the widest first.
    fn edges(&self) -> Result<Vec<[f64; 2]>> {
        let mut shares = sorted_by(self.bands.as_deref().unwrap_or(&[0.9, 0.5]), |share| -share);
        shares.dedup_by_key(|share| percent(*share / 2.0));
        if !(1..=MOST_BANDS).contains(&shares.len())
            || !shares.iter().all(|share| (0.01..=1.0).contains(share))
        {
            return Err(Error::argument(format!(
                "bands must be 1 to {MOST_BANDS} shares from 0.01 to 1"
            ))
            .with_help("[0.5, 0.9] shades the middle half, and nine realisations in ten"));
        }
        Ok(shares
            .iter()
            .map(|share| [-0.5, 0.5].map(|side| percent(0.5 + side * share) / 100.0))
            .collect())
    }

    fn steps(&self, ensemble: &Ensemble) -> Result<usize> {
        let (calendar, all) = (ensemble.calendar(), ensemble.steps());
        let Some(years) = self.years else {
            // Beyond these the seasons are a blot, but a little more is better than a cut.
            let usual = match calendar.frequency {
                Frequency::Daily => calendar.steps_in_years(3),
                _ => (10 * calendar.period()).clamp(100, 1100),
            };
            return Ok(if all <= 2 * usual { all } else { usual });
        };
        if years == 0 {
            return Err(Error::argument("years is 0, so there is nothing to draw")
                .with_help("ask for at least 1"));
        }
        let steps = calendar.steps_in_years(years.min(ensemble.years() + 1)).min(all);
        limits::check("the number of steps to draw", steps, MOST_STEPS)?;
        Ok(steps)
    }
}

/// A panel for each of the first sites.
pub fn of_ensemble(ensemble: &Ensemble, how: &Fan) -> Result<Plot> {
    let (edges, steps) = (how.edges()?, how.steps(ensemble)?);
    let is_shaded =
        how.is_shaded.unwrap_or(how.bands.is_some() || ensemble.realizations() >= FAN_FROM);
    if steps < ensemble.steps() && how.years.is_none() {
        control::note(format!(
            "only the start of the {} is drawn; the option years draws more, and aggregate() shows the long run",
            ensemble.length()
        ));
    }
    let axes = |series: &Series, name: &str, drawn: usize| {
        let (dates, of) =
            (words::dates(ensemble.calendar(), steps), words::realizations(ensemble, drawn));
        time_axes(format!("{name}, {dates}: {of}"), series, name)
    };
    if !is_shaded {
        let panel = |traces: &Vec<Series>| {
            let named = traces
                .iter()
                .zip(ensemble.first()..)
                .map(|(trace, i)| trace.renamed(&format!("realisation {i}")));
            let layers = named.map(|trace| Layer::series(&trace, Mark::Line)).collect();
            Panel { layers, ..axes(&traces[0], traces[0].name(), traces.len()) }
        };
        return Ok(Plot::new(sample(ensemble, TRACES, steps)?.iter().map(panel).collect()));
    }
    let drawn = ensemble.realizations().min(MOST_REALIZATIONS);
    let part = ensemble.part(0, drawn).then(Slice(0..steps))?;
    let probabilities = [&[0.5], edges.as_flattened()].concat();
    let panel = |name: &String| {
        let site = part.then(Columns::named(part.layout(), std::slice::from_ref(name))?)?;
        let quantiles = quantiles_by_date(&site, Some(&probabilities))?;
        let (median, bands) = (&quantiles.columns()[0], quantiles.columns()[1..].chunks_exact(2));
        let band = |([low, high], columns): (&[f64; 2], &[Series])| {
            let lower = columns[0].renamed(&format!("{}% to {}%", percent(*low), percent(*high)));
            Layer::series(&lower, Mark::Band(columns[1].values().to_vec()))
        };
        let mut layers: Vec<Layer> = edges.iter().zip(bands).map(band).collect();
        // Scripts find the widest band first in a plot's JSON, and then the median.
        layers.insert(1, Layer::series(&median.renamed("median"), Mark::Line));
        Ok(Panel { layers, ..axes(median, name, drawn) })
    };
    Ok(Plot::new(leading(ensemble.sites()).iter().map(panel).collect::<Result<_>>()?))
}
