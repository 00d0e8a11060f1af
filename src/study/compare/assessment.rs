//! What is measured of one contender's flows.

use super::correlograms::Correlations;
use super::observed::Observed;
use super::options::CompareOptions;
use super::percentiles::{Figures, Follower, MOST_REALIZATIONS, Placement, Ranks};
use super::sample::{Sample, Sampler};
use super::span::Span;
use super::unfitted::Unfitted;
use crate::error::{Error, Result, count};
use crate::models::Model;
use crate::series::{Calendar, Frequency};
use crate::stats::fidelity::{Bias, Profile};
use crate::stats::moments::mean;
use crate::study::describe::profile::{Pooling, Totals};
use crate::study::ensemble::{Batch, Ensemble, GenerateOptions, Negatives};

/// Correlograms and unfitted statistics need two digits, which this much of an ensemble gives.
const SAMPLED_REALIZATIONS: usize = 256;
const SAMPLED_YEARS: usize = 200;

/// One contender against the record.
pub(super) struct Assessment {
    /// Without seasonal statistics, for annual flows of a seasonal record.
    pub profile: Profile,
    pub biases: Vec<Bias>,
    pub unfitted: Vec<(Unfitted, f64)>,
    /// As `Days::figures`, for daily flows.
    pub days: Option<Vec<Vec<f64>>>,
    pub negatives: Negatives,
    pub correlations: Correlations,
    /// By site; `None` where they cannot be had.
    pub percentiles: Option<Vec<Figures>>,
    pub warnings: Vec<String>,
}

impl Assessment {
    /// Whether it has the record's seasons, and not only its years.
    pub fn has_seasons(&self) -> bool {
        !self.profile.seasonal.is_empty()
    }
}

/// Measures flows against one record.
pub(super) struct Assessor<'a> {
    pub observed: &'a Observed,
    pub options: &'a CompareOptions,
}

impl Assessor<'_> {
    pub fn of_model(&self, model: &Model) -> Result<Assessment> {
        let basis = model.basis();
        // Published moments have no names of their own.
        let placement =
            self.placement("model", &basis.sites, basis.record.is_some(), basis.calendar)?;
        let ensemble = model.generate(&self.options.for_bias())?;
        let Some(placement) = placement else { return self.measure(&ensemble, None) };
        let for_risk = self.options.for_risk(model, placement.span.years, MOST_REALIZATIONS);
        // Daily realisations must have their leap days where the record has them.
        let start = (basis.calendar.frequency == Frequency::Daily)
            .then(|| placement.span.calendar.label(0));
        if !for_risk.uncertainty && start.is_none() && for_risk.years <= ensemble.years() {
            // Shorter realisations would only be the start of these.
            return self.measure(&ensemble, Some(placement));
        }
        let ranks = placement.among(&model.generate(&GenerateOptions { start, ..for_risk })?)?;
        let percentiles = ranks.as_ref().map(Ranks::percentiles);
        Ok(Assessment { percentiles, ..self.measure(&ensemble, None)? })
    }

    pub fn of_ensemble(&self, ensemble: &Ensemble) -> Result<Assessment> {
        let placement = self.placement("ensemble", ensemble.sites(), true, ensemble.calendar())?;
        let mut assessment = self.measure(ensemble, placement)?;
        if let (Some(placement), None) = (placement, &assessment.percentiles) {
            assessment.warnings.push(format!(
                "its realisations are shorter than the record's {}, so the record is not placed among them",
                count(placement.span.years, "whole year")
            ));
        }
        Ok(assessment)
    }

    /// The record's placement, if it can be placed among flows of these sites and this calendar.
    /// It is an error if they have neither its seasons nor only its years.
    fn placement(
        &self,
        kind: &str,
        sites: &[String],
        are_named: bool,
        calendar: Calendar,
    ) -> Result<Option<&Placement>> {
        let (names, seasons) = (self.observed.record.names(), self.observed.period());
        // One site needs no name to be matched.
        if sites.len() != names.len() || (names.len() > 1 && are_named && sites != names) {
            let (sites, names) = (sites.join(", "), names.join(", "));
            return Err(Error::argument(format!(
                "the {kind} is of {sites}, but the record has {names}"
            ))
            .with_help(format!("select() the {kind}'s sites, in its order")));
        }
        match calendar.period() {
            period if period == seasons && !calendar.is_dated() && self.options.year_start != 1 => {
                Err(Error::argument(format!("the {kind} has no dates, and so no water years"))
                    .with_help("leave out year_start"))
            }
            period if period == seasons => Ok(self.observed.placement.as_ref()),
            1 => Ok(None),
            period => Err(Error::argument(format!(
                "the {kind} has {period} seasons, but the record has {seasons}"
            ))
            .with_help(match self.observed.days {
                Some(_) => format!(
                    "aggregate() the record to the {kind}'s frequency, or compare daily(spec)"
                ),
                None => format!("aggregate() the record to the {kind}'s frequency"),
            })),
        }
    }

    fn measure(&self, ensemble: &Ensemble, placement: Option<&Placement>) -> Result<Assessment> {
        let annual_only = ensemble.calendar().period() != self.observed.period();
        let year_start = if annual_only { 1 } else { self.options.year_start };
        let (mut profile, negatives, percentiles) = pool(ensemble, year_start, placement)?;
        let (sample, run, correlations) = self.sample(ensemble, &profile, year_start)?;
        let mut warnings = Vec::new();
        let annual_scale = annual_only.then(|| self.sums_in_a_value(ensemble, &profile));
        if let Some(scale) = annual_scale {
            (profile.seasonal, profile.cross) = (Vec::new(), Vec::new());
            for site in &mut profile.annual {
                site.mean.iter_mut().chain(&mut site.sd).for_each(|value| *value *= scale);
            }
            warnings.extend((scale != 1.0).then(|| {
                format!("it models annual means, which were multiplied by {scale} to stand beside the sums")
            }));
        }
        if negatives.clipped > 0 {
            let clipped = count(negatives.clipped as usize, "negative value");
            warnings.push(format!("{clipped} clipped to zero"));
        }
        let is_daily = ensemble.calendar().frequency == Frequency::Daily;
        let recorded_days = self.observed.days.as_ref().filter(|_| is_daily);
        Ok(Assessment {
            days: recorded_days.map(|days| days.figures_of(ensemble)).transpose()?,
            biases: profile.biases(&self.observed.profile),
            unfitted: self.observed.unfitted.errors(
                |which| sample.values(which),
                run,
                annual_scale,
            ),
            profile,
            negatives,
            correlations,
            percentiles,
            warnings,
        })
    }

    /// What takes annual flows to the record's annual sums: 1, or the period if they are means.
    fn sums_in_a_value(&self, ensemble: &Ensemble, profile: &Profile) -> f64 {
        let period = self.observed.period() as f64;
        let own = ensemble
            .record()
            .map_or(profile.annual[0].mean[0], |record| mean(record.columns()[0].values()));
        let are_means = (period * own / self.observed.profile.annual[0].mean[0] - 1.0).abs() < 0.25;
        if are_means { period } else { 1.0 }
    }

    /// A second pass, over the first realisations, for what is taken about the pooled means. It
    /// also gives the years that each realisation's decades were taken from.
    fn sample(
        &self,
        ensemble: &Ensemble,
        profile: &Profile,
        year_start: u32,
    ) -> Result<(Sample, usize, Correlations)> {
        let (calendar, sites, site) =
            (ensemble.calendar(), ensemble.sites().len(), self.observed.site);
        let (period, steps) =
            (calendar.period(), calendar.steps_in_years(SAMPLED_YEARS).min(ensemble.steps()));
        let run = calendar
            .water_years(steps, year_start)
            .count()
            .min(self.observed.unfitted.years().len());
        let seasons = Some(period).filter(|&period| period == self.observed.period());
        let new = || (Sample::new(sites, period, run), Correlations::new(seasons));
        let add = |(sample, correlations): &mut (Sample, Correlations), batch: &mut Batch| {
            let (mut flows, lanes) = (Vec::with_capacity(steps), batch.lanes());
            let mut sampler = Sampler::new(sample, profile, calendar, year_start, lanes);
            while flows.len() < steps
                && let Some(stretch) = batch.next_stretch()?
            {
                let rows = &stretch[..stretch.len().min((steps - flows.len()) * sites)];
                sampler.push(rows);
                flows.extend(rows.iter().skip(site).step_by(sites));
            }
            let years = sampler.finish();
            correlations.add(&flows, &years[site], calendar, &profile.seasonal[site], lanes);
            Ok(())
        };
        let (mut sample, mut correlations) = new();
        let first = ensemble.part(0, ensemble.realizations().min(SAMPLED_REALIZATIONS));
        first.fold_counting("correlograms", new, add, |part| {
            sample.merge(part.0);
            correlations.merge(&part.1);
            Ok(())
        })?;
        Ok((sample, run, correlations))
    }
}

/// The pooled statistics and, in the same pass, the record's percentiles among the first
/// realisations, if those are long enough.
fn pool(
    ensemble: &Ensemble,
    year_start: u32,
    placement: Option<&Placement>,
) -> Result<(Profile, Negatives, Option<Vec<Figures>>)> {
    let pooling = Pooling::with_pairs(ensemble, year_start)?;
    let span: Option<Span> =
        placement.and_then(|record| record.span.alike(ensemble.calendar(), ensemble.steps()));
    let new = || (pooling.totals(), Ranks::new(ensemble.sites().len()));
    let add = |(totals, ranks): &mut (Totals, Ranks), batch: &mut Batch| {
        let ranked = batch.lanes().min(MOST_REALIZATIONS.saturating_sub(batch.index()));
        let mut follower = (placement.zip(span.as_ref()))
            .filter(|_| ranked > 0)
            .map(|(placement, span)| Follower::new(placement, span));
        pooling.add(totals, batch, |rows, pooled| {
            follower.iter_mut().for_each(|it| it.push_beside(rows, pooled))
        })?;
        follower.inspect(|follower| follower.rank(ranks, ranked));
        Ok(())
    };
    let (mut totals, mut ranks) = new();
    let negatives = ensemble.fold_counting("generating", new, add, |part| {
        totals.merge(&part.0);
        ranks.merge(&part.1);
        Ok(())
    })?;
    Ok((pooling.profile(&totals), negatives, span.map(|_| ranks.percentiles())))
}
