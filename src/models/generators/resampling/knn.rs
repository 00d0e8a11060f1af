//! Lall and Sharma's nearest-neighbour bootstrap: the next flows are those that followed one of
//! the recorded steps most like the last.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::resampler::Resampler;
use super::scheme::Scheme;
use super::steps::{complete_steps, is_complete, standardise, warn_of_unused};
use crate::error::{Error, Result};
use crate::models::generators::latent::before;
use crate::models::generators::neighbours::Neighbours;
use crate::models::generators::record::{Standardised, check, season_list};
use crate::models::simulate::{Paths, Plan, Simulator};
use crate::models::{Fitted, Method, tagged};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::report::{Report, Value};
use crate::series::{Frame, Series, TransformSpec};
use crate::{control, limits};

const NAME: &str = "knn";

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Knn {
    /// How many neighbours; by default the square root of the number of years.
    pub k: Option<usize>,
    /// The scale on which likeness is measured, after standardising.
    pub transform: TransformSpec,
}

tagged!("knn": Knn as Method, Scheme);

impl Method for Knn {
    fn label(&self) -> String {
        self.transform.label(&self.k.map_or(NAME.to_string(), |k| format!("{NAME}({k})")))
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        Resampler::fit(self, record)
    }
}

impl Scheme for Knn {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settle(&self, source: &Frame) -> Result<Arc<dyn Scheme>> {
        source.columns().iter().try_for_each(|series| check(series, NAME))?;
        let steps = complete_steps(source, NAME)?;
        warn_of_unused(source, steps.iter().map(Vec::len).sum(), NAME);
        let years = steps.iter().map(Vec::len).min().unwrap_or(0);
        let k = self.k.unwrap_or((years as f64).sqrt().round() as usize);
        if !(1..=years).contains(&k) {
            return Err(Error::argument(format!(
                "k is {k}, but the record has {years} years to draw on"
            ))
            .with_help(format!("give k from 1 to {years}")));
        }
        Ok(Arc::new(Self { k: Some(k), ..*self }))
    }

    fn describe(&self, _: &Frame, report: &mut Report) -> Result<Value> {
        let k = self.k.unwrap_or(1);
        report.text(format!(
            "Each step repeats the recorded flows that followed one of the {k} steps most like the last, the j-th nearest with weight 1/j. \
             It never goes beyond the record's extremes."
        ));
        Ok(Value::map([("k", k)]))
    }

    fn can_go_on(&self) -> bool {
        true
    }

    fn simulator(
        &self,
        source: &Frame,
        history: &Frame,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let (calendar, period) = (source.calendar(), source.calendar().period());
        limits::check("the number of years for knn", source.len() / period, 20_000)?;
        // No flow is made by inverting the transform, so warnings of how it suits them are dropped.
        let sites = control::quietly(|| standardise(source, self.transform, NAME))?;
        let steps = complete_steps(source, NAME)?;
        let followed: Vec<Vec<usize>> = steps
            .iter()
            .map(|steps| {
                steps.iter().copied().filter(|step| is_complete(source, step + 1)).collect()
            })
            .collect();
        if let Some(season) = followed.iter().position(Vec::is_empty) {
            let season = season_list(calendar.frequency, &[season]);
            return Err(Error::data(format!(
                "gaps leave knn no complete step after any in {season}"
            ))
            .with_help("fill() the gaps"));
        }
        let successors = |scores: Vec<f64>, season: usize| {
            let distance = |&step: &usize| {
                let gaps = sites
                    .iter()
                    .zip(&scores)
                    .map(|(site, score)| site.scores.values()[step] - score);
                // A site without a score, in a gap or a constant season, says nothing of likeness.
                (gaps.filter(|gap| !gap.is_nan()).fold(0.0, |sum, gap| sum + gap * gap), step + 1)
            };
            Neighbours::among(
                followed[season].iter().map(distance).collect(),
                self.k.unwrap_or(1).max(1),
            )
        };
        let mut after = vec![Neighbours::default(); source.len()];
        for &step in steps.iter().flatten() {
            control::check()?;
            after[step] = successors(
                sites.iter().map(|site| site.scores.values()[step]).collect(),
                calendar.season(step),
            );
        }
        let season = before(plan.calendar.season(0), 1, period);
        let last = |(site, series): (&Standardised, &Series)| {
            if plan.conditional {
                site.margins[season].score(series.values()[series.len() - 1])
            } else {
                f64::NAN
            }
        };
        let first = successors(sites.iter().zip(history.columns()).map(last).collect(), season);
        Ok(Arc::new(Chain { source: source.clone(), after, first }))
    }
}

/// Since every flow is a recorded one, the generator is a Markov chain on the record's steps.
struct Chain {
    source: Frame,
    after: Vec<Neighbours>,
    first: Neighbours,
}

impl Simulator for Chain {
    fn start(self: Arc<Self>, mut streams: Streams) -> Result<Box<dyn Paths>> {
        Ok(Box::new(ChainPaths {
            due: streams.uniforms().map(|uniform| self.first.pick(uniform)),
            chain: self,
            streams,
        }))
    }
}

struct ChainPaths {
    chain: Arc<Chain>,
    streams: Streams,
    due: [usize; LANES],
}

impl Paths for ChainPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        let sites = self.chain.source.columns();
        for step in rows.chunks_exact_mut(sites.len()) {
            step.iter_mut()
                .zip(sites)
                .for_each(|(row, site)| *row = self.due.map(|due| site.values()[due]));
            for (due, uniform) in self.due.iter_mut().zip(self.streams.uniforms()) {
                *due = self.chain.after[*due].pick(uniform);
            }
        }
        Ok(())
    }
}
