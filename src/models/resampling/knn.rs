//! Lall and Sharma's nearest-neighbour bootstrap: the next flows are those that followed one of
//! the recorded steps most like the last.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Resampler, Scheme, complete_steps, is_complete, warn_of_unused};
use crate::error::{Error, Result};
use crate::models::latent::before;
use crate::models::latent::record::{Standardised, check, season_list};
use crate::models::simulate::{Paths, Plan, Simulator};
use crate::models::{Fitted, Method};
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

#[typetag::serde(name = "knn")]
impl Method for Knn {
    fn label(&self) -> String {
        self.transform.label(&self.k.map_or(NAME.to_string(), |k| format!("{NAME}({k})")))
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame, warnings: &mut Vec<String>) -> Result<Box<dyn Fitted>> {
        Resampler::fitted(self.settle(record, warnings)?, record)
    }
}

impl Knn {
    /// No flow is made by inverting the transform, so warnings of how it suits them are dropped.
    fn standardise(&self, source: &Frame) -> Result<Vec<Standardised>> {
        source
            .columns()
            .iter()
            .map(|series| Standardised::of(series, self.transform, None, NAME, &mut Vec::new()))
            .collect()
    }
}

#[typetag::serde(name = "knn")]
impl Scheme for Knn {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settle(&self, source: &Frame, warnings: &mut Vec<String>) -> Result<Arc<dyn Scheme>> {
        source.columns().iter().try_for_each(|series| check(series, NAME, warnings))?;
        let steps = complete_steps(source, NAME)?;
        warn_of_unused(source, steps.iter().map(Vec::len).sum(), NAME, warnings);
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

    fn describe(&self, _: &Frame, report: &mut Report) -> Value {
        let k = self.k.unwrap_or(1);
        report.text(format!(
            "Each step repeats the recorded flows that followed one of the {k} steps most like the last, the j-th nearest with weight 1/j. \
             It never goes beyond the record's extremes."
        ));
        Value::map([("k", k)])
    }

    fn simulator(&self, source: &Frame, record: &Frame, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        let (calendar, period) = (source.calendar(), source.calendar().period());
        limits::check("the number of years for knn", source.len() / period, 20_000)?;
        let (sites, steps) = (self.standardise(source)?, complete_steps(source, NAME)?);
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
            Choice::among(
                followed[season].iter().map(distance).collect(),
                self.k.unwrap_or(1).max(1),
            )
        };
        let mut after = vec![Choice::default(); source.len()];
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
        let first = successors(sites.iter().zip(record.columns()).map(last).collect(), season);
        Ok(Arc::new(Chain { source: source.clone(), after, first }))
    }
}

/// Steps of the record, each with the running sum of their weights.
#[derive(Debug, Clone, Default)]
struct Choice(Vec<(f64, usize)>);

impl Choice {
    /// The `k` nearest, with weights `1/j`. Those at equal distances share their weights alike,
    /// so that among dry months the record's earliest are not favoured.
    fn among(mut by_distance: Vec<(f64, usize)>, k: usize) -> Self {
        by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut steps, mut total) = (Vec::new(), 0.0);
        for tied in by_distance.chunk_by(|a, b| a.0 == b.0) {
            if steps.len() >= k {
                break;
            }
            let each = (steps.len() + 1..=k.min(steps.len() + tied.len()))
                .map(|rank| 1.0 / rank as f64)
                .sum::<f64>()
                / tied.len() as f64;
            for &(_, step) in tied {
                total += each;
                steps.push((total, step));
            }
        }
        Self(steps)
    }

    fn pick(&self, uniform: f64) -> usize {
        let last = self.0.len() - 1;
        self.0[self.0.partition_point(|step| step.0 < uniform * self.0[last].0).min(last)].1
    }
}

/// Since every flow is a recorded one, the generator is a Markov chain on the record's steps.
struct Chain {
    source: Frame,
    after: Vec<Choice>,
    first: Choice,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tied_neighbours_share_their_ranks_weights() {
        let choice = Choice::among(vec![(2.0, 9), (1.0, 7), (0.0, 5), (1.0, 8)], 2);
        assert_eq!(choice.0, [(1.0, 5), (1.25, 7), (1.5, 8)]);
    }
}
