//! Kirsch's generator: standardised flows are drawn from random years, the same at all sites, and
//! then given the record's correlations between seasons.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::resampler::Resampler;
use super::scheme::Scheme;
use super::steps::{complete_steps, or_zero, standardise, warn_of_unused};
use crate::control;
use crate::error::Result;
use crate::limits;
use crate::models::generators::latent::stages::{Margins, Stage, Stretch};
use crate::models::generators::latent::{Margin, before};
use crate::models::generators::record::Standardised;
use crate::models::simulate::{Paths, Plan, SeasonClock, Simulator};
use crate::models::{Fitted, Method, tagged};
use crate::numeric::lanes::{LANES, Lanes, combination, vectorised};
use crate::numeric::matrix::{Matrix, lower_root, repair_covariance};
use crate::numeric::random::Streams;
use crate::report::{Report, Value};
use crate::series::{Calendar, Frame, Series, TransformSpec};
use crate::stats::correlation::pearson;

const NAME: &str = "kirsch";

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Kirsch {
    /// Applied before standardising.
    pub transform: TransformSpec,
}

tagged!("kirsch": Kirsch as Method, Scheme);

impl Method for Kirsch {
    fn label(&self) -> String {
        self.transform.label(NAME)
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        Resampler::fit(self, record)
    }
}

impl Kirsch {
    fn sites(&self, source: &Frame) -> Result<Vec<Site>> {
        limits::check("the number of seasons for kirsch", source.calendar().period(), 400)?;
        Ok(standardise(source, self.transform, NAME)?.into_iter().map(Site::new).collect())
    }
}

impl Scheme for Kirsch {
    fn name(&self) -> &'static str {
        NAME
    }

    fn settle(&self, source: &Frame) -> Result<Arc<dyn Scheme>> {
        self.sites(source)?;
        let used = complete_steps(source, NAME)?.iter().map(Vec::len).sum();
        warn_of_unused(source, used, NAME);
        Ok(Arc::new(*self))
    }

    fn describe(&self, source: &Frame, report: &mut Report) -> Result<Value> {
        let years = source.len() / source.calendar().period();
        report.text(format!(
            "Each season's standardised flow is drawn from one of the {years} recorded years, the same at all sites. Cholesky factors of the \
             correlations between seasons, for the calendar year and for one shifted by half, then link the draws."
        ));
        Ok(Value::map([("years", years)]))
    }

    fn simulator(&self, source: &Frame, _: &Frame, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        let sites = control::quietly(|| self.sites(source))?;
        Ok(Arc::new(Bootstrap {
            margins: Margins::new(&Vec::from_iter(sites.iter().map(|site| site.margins.clone()))),
            sites,
            pool: complete_steps(source, NAME)?,
            calendar: plan.calendar,
        }))
    }
}

struct Site {
    margins: Vec<Margin>,
    /// The record's, with 0 in a constant season.
    scores: Vec<f64>,
    /// For each season: the weight of each season's latest draw.
    weights: Vec<Vec<f64>>,
}

/// The seasons' correlations within years that start in season `first`.
fn correlations(scores: &Series, first: usize) -> Matrix {
    let (period, values) = (scores.period(), scores.values());
    let start = before(first, scores.calendar().season(0), period) as isize - period as isize;
    let at = |index: isize| {
        usize::try_from(index).ok().and_then(|index| values.get(index)).copied().unwrap_or(f64::NAN)
    };
    Matrix::from_fn(period, period, |i, j| {
        let r = pearson(
            (start..values.len() as isize)
                .step_by(period)
                .map(|year| (at(year + i.min(j) as isize), at(year + i.max(j) as isize))),
        );
        if i == j || r.is_nan() { f64::from(i == j) } else { r }
    })
}

impl Site {
    fn new(standardised: Standardised) -> Self {
        let Standardised { margins, scores, .. } = standardised;
        let (period, mut moved) = (scores.period(), 0.0f64);
        let half = period / 2;
        let [calendar_year, shifted] = [0, half].map(|first| {
            let measured = correlations(&scores, first);
            let valid = repair_covariance(&measured);
            moved = moved.max((&valid - measured).amax());
            lower_root(&valid)
        });
        if moved > 0.01 {
            control::warn(format!(
                "the correlations between the seasons of \"{}\" were repaired by eigenvalues; the largest change is {moved:.3}",
                scores.name()
            ));
        }
        // Each season comes from the year in whose second half it lies, where it has the longer past.
        let weights = |season: usize| {
            let (root, first) = if season < half { (&shifted, half) } else { (&calendar_year, 0) };
            (0..period)
                .map(|other| root[(before(season, first, period), before(other, first, period))])
                .collect()
        };
        let scores = scores.values().iter().copied().map(or_zero).collect();
        Self { margins, scores, weights: (0..period).map(weights).collect() }
    }
}

struct Bootstrap {
    sites: Vec<Site>,
    margins: Margins,
    /// By season: the steps of the record that may be drawn.
    pool: Vec<Vec<usize>>,
    calendar: Calendar,
}

impl Simulator for Bootstrap {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let (period, calendar) = (self.pool.len(), self.calendar);
        let mut paths = BootstrapPaths {
            draws: vec![vec![[0.0; LANES]; period]; self.sites.len()],
            model: self,
            streams,
            clock: SeasonClock::new(calendar),
            seasons: Vec::new(),
        };
        (0..period).for_each(|season| paths.draw(season));
        Ok(Box::new(paths))
    }
}

struct BootstrapPaths {
    model: Arc<Bootstrap>,
    streams: Streams,
    clock: SeasonClock,
    /// Of the steps under way.
    seasons: Vec<usize>,
    /// By site and season: the latest draw.
    draws: Vec<Vec<Lanes>>,
}

impl BootstrapPaths {
    #[inline(always)]
    fn draw(&mut self, season: usize) {
        let pool = &self.model.pool[season];
        let indexes = self.streams.indexes(pool.len());
        for (site, draws) in self.model.sites.iter().zip(&mut self.draws) {
            for (draw, &index) in draws[season].iter_mut().zip(&indexes) {
                *draw = site.scores[pool[index]];
            }
        }
    }
}

vectorised! {
    fn draw_scores(paths: &mut BootstrapPaths, rows: &mut [Lanes]) {
        for step in rows.chunks_exact_mut(paths.draws.len()) {
            let season = paths.clock.tick();
            paths.seasons.push(season);
            paths.draw(season);
            for ((row, site), draws) in step.iter_mut().zip(&paths.model.sites).zip(&paths.draws) {
                *row = combination(&site.weights[season], draws);
            }
        }
    }
}

impl Paths for BootstrapPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.seasons.clear();
        draw_scores(self, rows);
        self.model.margins.apply(Stretch { first_step: 0, seasons: &self.seasons }, &mut [], rows);
        Ok(())
    }
}
