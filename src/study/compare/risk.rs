//! Whether a generator's droughts hold on years that it never saw: Klemeš's (1986) split-sample test.
//!
//! The record's percentile among a model's own realisations cannot tell that. A narrow model that
//! has learnt the record by heart puts it near 50.

use super::options::CompareOptions;
use super::percentiles::FEWEST_YEARS;
use super::span::Span;
use crate::error::Result;
use crate::models::Model;
use crate::numeric::lanes::{LANES, Lanes, at_most, combination, vectorised};
use crate::series::Frame;
use crate::stats::long_term::long_term_mean;
use crate::stats::moments::{quantile_of_sorted, sd, sorted};
use crate::study::describe::years::AnnualSums;
use crate::study::ensemble::{Batch, Ensemble};
use crate::study::supply::meters::SequentPeak;

/// The percentile that a planner builds to.
const DESIGN: f64 = 0.95;
/// They place a 95th percentile to within a point or two.
const REALIZATIONS: usize = 256;
/// The runs of years whose least mean flow is a drought figure.
const DRIEST_YEARS: [usize; 3] = [1, 3, FEWEST_YEARS];
/// Storage, and then the droughts.
const FIGURES: usize = 1 + DRIEST_YEARS.len();

/// A part of the record to fit to, and other years to try the fit on.
pub(super) struct Trial {
    pub fitted_on: Frame,
    unseen: Span,
    /// By site: the mean that a planner would have known, and a flow that measures the figures.
    scales: Vec<Scale>,
    /// By site: the figures of the unseen years.
    outcomes: Vec<[f64; FIGURES]>,
}

#[derive(Clone, Copy)]
struct Scale {
    demand: f64,
    /// A typical annual sum.
    year: f64,
}

/// How a generator's figures stood to those of the unseen years, over all trials and sites.
#[derive(Debug, Clone, Copy)]
pub(super) struct Risk {
    /// The mean quantile loss of its 95th percentiles. Less is better.
    pub loss: f64,
    /// The share of the figures that came out drier than its 95th percentile.
    pub drier: f64,
    /// The share that came out wetter than its 5th.
    pub wetter: f64,
}

impl Trial {
    /// At each site, each half of `span` with the rest of the record on its other side to fit to.
    ///
    /// The figures are each site's own, and half a record makes a joint fit slow or impossible, so
    /// each site is fitted alone.
    pub fn of_halves(record: &Frame, span: &Span, options: &CompareOptions) -> Result<Vec<Self>> {
        let Some([early, late]) = span.halves().filter(|[half, _]| half.years >= FEWEST_YEARS)
        else {
            return Ok(Vec::new());
        };
        let mut trials = Vec::new();
        for site in record.columns() {
            for (fitted, unseen) in
                [(0..late.steps.start, &late), (early.steps.end..site.len(), &early)]
            {
                let (fitted, whole) = (site.slice(fitted)?.into(), site.clone().into());
                trials.push(Self::new(fitted, &whole, unseen.clone(), options));
            }
        }
        Ok(trials)
    }

    /// For models of `fitted_on`, to be tried on the years `unseen` of `record`.
    pub fn new(fitted_on: Frame, record: &Frame, unseen: Span, options: &CompareOptions) -> Self {
        let scale = |site| {
            let known = long_term_mean(site);
            // Flows about zero, such as standardised ones, have no mean to be measured by.
            let typical = if known > 0.0 { known } else { sd(site.values()) };
            Scale {
                demand: options.demand * known,
                year: typical * record.calendar().period() as f64,
            }
        };
        let scales: Vec<Scale> = fitted_on.columns().iter().map(scale).collect();
        let mut dryness = Dryness::new(&unseen, &scales);
        record.replay(unseen.steps.clone(), |step| push(&mut dryness, step));
        let outcomes = (0..scales.len()).map(|site| dryness.figures(site, 0)).collect();
        Self { fitted_on, unseen, scales, outcomes }
    }

    /// The flows of `model` that the unseen years are held against.
    pub fn flows(&self, model: &Model, options: &CompareOptions) -> Result<Ensemble> {
        model.generate(&options.for_risk(model, self.unseen.years, REALIZATIONS))
    }

    /// The risk by site and figure; empty if the realisations are shorter than the unseen years.
    pub fn run(&self, ensemble: &Ensemble) -> Result<Vec<Risk>> {
        let Some(span) = self.unseen.alike(ensemble.calendar(), ensemble.steps()) else {
            return Ok(Vec::new());
        };
        let sites = self.scales.len();
        let add = |samples: &mut Vec<Vec<f64>>, batch: &mut Batch| {
            let (mut dryness, mut step) = (Dryness::new(&span, &self.scales), 0);
            while step < span.steps.end
                && let Some(stretch) = batch.next_stretch()?
            {
                push(&mut dryness, span.within(stretch, sites, &mut step));
            }
            for (site, samples) in samples.chunks_mut(FIGURES).enumerate() {
                for figures in (0..batch.lanes()).map(|lane| dryness.figures(site, lane)) {
                    samples
                        .iter_mut()
                        .zip(figures)
                        .for_each(|(sample, figure)| sample.push(figure));
                }
            }
            Ok(())
        };
        let new = || vec![Vec::new(); sites * FIGURES];
        let mut samples = new();
        let first = ensemble.part(0, ensemble.realizations().min(REALIZATIONS));
        first.fold_counting("trying unseen years", new, add, |part| {
            samples.iter_mut().zip(part).for_each(|(sample, more)| sample.extend(more));
            Ok(())
        })?;
        let outcomes = self.outcomes.as_flattened();
        Ok(samples
            .iter()
            .zip(outcomes)
            .map(|(sample, &outcome)| Risk::of(sample, outcome))
            .collect())
    }
}

impl Risk {
    fn of(sample: &[f64], outcome: f64) -> Self {
        let sample = sorted(sample);
        let excess = outcome - quantile_of_sorted(&sample, DESIGN);
        Self {
            // Koenker and Bassett's (1978) loss, whose expectation is least at the true percentile.
            loss: excess * if excess > 0.0 { DESIGN } else { DESIGN - 1.0 },
            drier: f64::from(excess > 0.0),
            wetter: f64::from(outcome < quantile_of_sorted(&sample, 1.0 - DESIGN)),
        }
    }

    /// The one to plan with: the least often exceeded, of those whose loss is near the least.
    ///
    /// The loss alone would often crown a narrow model that was lucky, since it is made of rare
    /// shortfalls and a record has only two halves. The exceedances alone would crown any width.
    pub fn best<T>(tried: impl Iterator<Item = (T, Self)> + Clone) -> Option<(T, Self)> {
        const NEAR: f64 = 2.0;
        let least = tried.clone().map(|(_, risk)| risk.loss).fold(f64::INFINITY, f64::min);
        let near = tried.filter(|(_, risk)| risk.loss <= NEAR * least);
        near.min_by(|(_, a), (_, b)| a.drier.total_cmp(&b.drier).then(a.loss.total_cmp(&b.loss)))
    }

    /// The mean of several, without those that are not defined; `None` if none is.
    pub fn mean(mut risks: Vec<Self>) -> Option<Self> {
        risks.retain(|risk| risk.loss.is_finite());
        let of = |part: fn(&Self) -> f64| risks.iter().map(part).sum::<f64>() / risks.len() as f64;
        let (loss, drier, wetter) =
            (of(|risk| risk.loss), of(|risk| risk.drier), of(|risk| risk.wetter));
        (!risks.is_empty()).then_some(Self { loss, drier, wetter })
    }
}

/// How dry a batch of realisations has been so far.
struct Dryness<'a> {
    scales: &'a [Scale],
    sums: AnnualSums,
    years: usize,
    sites: Vec<SiteDryness>,
}

#[derive(Clone)]
struct SiteDryness {
    storage: SequentPeak,
    /// The latest annual sums, the newest first.
    recent: [Lanes; FEWEST_YEARS],
    /// The least sum of each run of `DRIEST_YEARS`.
    driest: [Lanes; DRIEST_YEARS.len()],
}

impl<'a> Dryness<'a> {
    fn new(span: &Span, scales: &'a [Scale]) -> Self {
        let site = SiteDryness {
            storage: SequentPeak::default(),
            recent: Default::default(),
            driest: [[f64::INFINITY; LANES]; DRIEST_YEARS.len()],
        };
        let sums = AnnualSums::new(span.calendar, span.year_start, scales.len());
        Self { scales, sums, years: 0, sites: vec![site; scales.len()] }
    }

    /// In years of mean flow, and larger for drier.
    fn figures(&self, site: usize, lane: usize) -> [f64; FIGURES] {
        // Storage spans orders of magnitude, so its logarithm is taken, with room for none at all.
        const SMALL_STORAGE: f64 = 0.05;
        let (SiteDryness { storage, driest, .. }, year) =
            (&self.sites[site], self.scales[site].year);
        std::array::from_fn(|figure| match figure.checked_sub(1) {
            None => libm::log(storage.storage_once(lane) / year + SMALL_STORAGE),
            Some(run) => -driest[run][lane] / (year * DRIEST_YEARS[run] as f64),
        })
    }
}

vectorised! {
    fn push(dryness: &mut Dryness<'_>, rows: &[Lanes]) {
        for step in rows.chunks_exact(dryness.sites.len()) {
            for ((site, scale), row) in dryness.sites.iter_mut().zip(dryness.scales).zip(step) {
                site.storage.push(row, scale.demand);
            }
            let Some(sums) = dryness.sums.push(step) else { continue };
            dryness.years += 1;
            for (site, sum) in dryness.sites.iter_mut().zip(sums) {
                site.recent.copy_within(..FEWEST_YEARS - 1, 1);
                site.recent[0] = *sum;
                for (least, years) in site.driest.iter_mut().zip(DRIEST_YEARS).filter(|run| run.1 <= dryness.years) {
                    let total = combination(&[1.0; FEWEST_YEARS][..years], &site.recent);
                    *least = std::array::from_fn(|lane| at_most(total[lane], least[lane]));
                }
            }
        }
    }
}
