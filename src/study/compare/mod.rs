//! Generators side by side: how well each keeps the record's statistics.

mod correlograms;
mod percentiles;
mod tables;
mod verdict;

use super::ensemble::{GenerateOptions, Negatives};
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::{Model, Spec};
use crate::report::{Block, Report, Value};
use crate::series::{Frame, Series};
use crate::stats::fidelity::{Miss, Profile};
use crate::stats::moments::mean;
use crate::stats::seasonal::require_years;
use correlograms::Correlations;
use percentiles::Yardstick;

/// Something to compare.
#[derive(Debug, Clone)]
pub enum Candidate {
    /// To be fitted to the record.
    Spec(Spec),
    /// Taken as it is. An annual model of a seasonal record is scored on the annual sums.
    Model(Model),
}

impl Candidate {
    fn label(&self) -> String {
        match self {
            Self::Spec(spec) => spec.label(),
            Self::Model(model) => model.label(),
        }
    }
}

/// How to compare.
#[derive(Debug, Clone)]
pub struct CompareOptions {
    /// What each model generates.
    pub generate: GenerateOptions,
    /// The first date that is scored; specs are fitted to what lies before it.
    pub split: Option<String>,
    /// The site whose tables are printed and whose correlograms are drawn; by default the first.
    pub site: Option<String>,
    /// The flow under which a drought runs, as a fraction of the record's mean.
    pub threshold: f64,
    /// The draft for storage, as a fraction of the record's mean.
    pub demand: f64,
}

/// What was measured of one model.
struct Entry {
    label: String,
    /// Without seasonal statistics, for an annual model of a seasonal record.
    profile: Profile,
    misses: [Miss; 7],
    negatives: Negatives,
    correlations: Correlations,
    /// By site, then figure; empty where they cannot be had.
    percentiles: Vec<Vec<f64>>,
    warnings: Vec<String>,
}

impl Entry {
    /// Whether its one season is the year, so that its annual sums are its values.
    fn is_of_annual_record(&self) -> bool {
        self.profile.cross.len() == 1
    }
}

/// The record that models are scored on, and what is known of it.
struct Trial<'a> {
    fitted_on: Frame,
    record: Frame,
    profile: Profile,
    yardstick: Option<Yardstick>,
    site: usize,
    options: &'a CompareOptions,
}

/// Fits, generates and scores each candidate. One that fails is reported, and the rest go on.
pub fn compare(data: &Frame, candidates: &[Candidate], options: &CompareOptions) -> Result<Report> {
    if candidates.is_empty() {
        return Err(Error::argument("there is nothing to compare").with_help(
            "give an array of specs or models, such as [thomas_fiering(), multiscale()]",
        ));
    }
    options.generate.check()?;
    let trial = Trial::new(data, options)?;
    let (mut entries, mut failures) = (Vec::<Entry>::new(), Vec::new());
    for candidate in candidates {
        match trial.run(candidate) {
            Ok(entry) => {
                let numbered = (1..).map(|n| {
                    if n == 1 { entry.label.clone() } else { format!("{} ({n})", entry.label) }
                });
                let label = numbered
                    .into_iter()
                    .find(|label| entries.iter().all(|known| known.label != *label))
                    .unwrap_or_default();
                entries.push(Entry { label, ..entry });
            }
            Err(error) if error.is_interrupt() => return Err(error),
            Err(error) => failures.push((candidate.label(), error)),
        }
    }
    if entries.is_empty() {
        let (label, error) = failures.swap_remove(0);
        return Err(error.within(format!("no model could be compared; {label}")));
    }
    trial.report(&entries, &failures)
}

impl<'a> Trial<'a> {
    fn new(data: &Frame, options: &'a CompareOptions) -> Result<Self> {
        let (fitted_on, record) = match &options.split {
            Some(date) => split(data, date)?,
            None => (data.clone(), data.clone()),
        };
        record.columns().iter().try_for_each(|series| require_years(series, 3, "compare"))?;
        let site = match &options.site {
            Some(name) => record
                .column(name)
                .map(|_| record.names().iter().position(|known| known == name).unwrap_or(0))?,
            None => 0,
        };
        let yardstick = Yardstick::of(&record, options.threshold, options.demand)?;
        Ok(Self { fitted_on, profile: Profile::of(&record)?, record, yardstick, site, options })
    }

    fn run(&self, candidate: &Candidate) -> Result<Entry> {
        let model = match candidate {
            Candidate::Spec(spec) => spec.fit(&self.fitted_on)?,
            Candidate::Model(model) => model.clone(),
        };
        let annual_only = self.is_annual_only(&model)?;
        let mut warnings = model.warnings().to_vec();
        if self.options.split.is_some() && matches!(candidate, Candidate::Model(_)) {
            warnings.push("it was already fitted, so the split did not refit it".to_string());
        }
        let ensemble = model.generate(&self.options.generate)?;
        let (mut profile, negatives) = ensemble.profile()?;
        let correlations = Correlations::of_ensemble(&ensemble, &profile, self.site, annual_only)?;
        let mut percentiles = Vec::new();
        if annual_only {
            (profile.seasonal, profile.cross) = (Vec::new(), Vec::new());
            self.scale_means_to_sums(&model, &mut profile, &mut warnings);
        } else if let Some(yardstick) = &self.yardstick {
            percentiles = yardstick.percentiles(&model, &self.options.generate)?;
        }
        if negatives.clipped > 0 {
            warnings.push(format!(
                "{} clipped to zero",
                count(negatives.clipped as usize, "negative value")
            ));
        }
        control::check()?;
        Ok(Entry {
            label: model.label(),
            misses: profile.misses(&self.profile),
            profile,
            negatives,
            correlations,
            percentiles,
            warnings,
        })
    }

    /// Whether `model` has the record's years but not its seasons; an error if it fits neither.
    fn is_annual_only(&self, model: &Model) -> Result<bool> {
        let (basis, names, calendar) = (model.basis(), self.record.names(), self.record.calendar());
        // One site needs no name to be matched, and published moments have none of their own.
        if basis.sites.len() != names.len()
            || (names.len() > 1 && basis.record.is_some() && basis.sites != names)
        {
            return Err(Error::argument(format!(
                "the model is of {}, but the record has {}",
                basis.sites.join(", "),
                names.join(", ")
            ))
            .with_help("select() the model's sites, in its order"));
        }
        match basis.calendar.period() {
            period if period == calendar.period() => Ok(false),
            1 => Ok(true),
            period => Err(Error::argument(format!(
                "the model has {period} seasons, but the record has {}",
                calendar.period()
            ))
            .with_help("aggregate() the record to the model's frequency")),
        }
    }

    /// An annual model may have been fitted to the years' means, where the record's are sums.
    fn scale_means_to_sums(
        &self,
        model: &Model,
        profile: &mut Profile,
        warnings: &mut Vec<String>,
    ) {
        let period = self.record.calendar().period() as f64;
        let own = model
            .basis()
            .record
            .as_ref()
            .map_or(profile.annual[0].mean[0], |record| mean(record.columns()[0].values()));
        if (period * own / self.profile.annual[0].mean[0] - 1.0).abs() < 0.25 {
            profile
                .annual
                .iter_mut()
                .flat_map(|site| site.mean.iter_mut().chain(&mut site.sd))
                .for_each(|value| *value *= period);
            warnings.push(format!(
                "it models annual means, which were multiplied by {period} to stand beside the sums"
            ));
        }
    }

    /// A caution if scattered gaps leave a site's annual statistics resting on few of its years.
    fn thin_years(&self) -> Option<String> {
        self.record.columns().iter().zip(&self.profile.annual).find_map(|(series, annual)| {
            let (whole, worth) = (annual.n[0], (series.len() - series.missing()) / series.period());
            (series.missing() > 0 && 3 * whole < 2 * worth).then(|| {
                format!(
                    "gaps leave \"{}\" {}, so the annual scores are against a poor estimate; fill() the gaps for a better one",
                    series.name(),
                    count(whole, "whole year")
                )
            })
        })
    }

    fn report(&self, entries: &[Entry], failures: &[(String, Error)]) -> Result<Report> {
        let (series, generate) = (&self.record.columns()[self.site], &self.options.generate);
        let span = |series: &Series| format!("{} to {}", series.start(), series.end());
        let sites = if self.record.columns().len() == 1 {
            series.name().to_string()
        } else {
            count(self.record.columns().len(), "site")
        };
        let mut report =
            Report::new("comparison", format!("Comparison on {sites}, {}", span(series)));
        let seed = generate.seed.unwrap_or_default();
        let fitted = self.options.split.as_ref().map_or(String::new(), |_| {
            format!(", fitted to {}", span(&self.fitted_on.columns()[0]))
        });
        report.text(format!(
            "{} of {} from each model{fitted}; seed {seed}.",
            count(generate.realizations, "realisation"),
            count(generate.years, "year")
        ));
        let (best, verdict) = verdict::prefer(entries);
        report
            .field("scores", tables::scores(entries))
            .block(Block::Table(tables::short_scores(entries)))
            .text(&verdict);
        report.field("best", best).field("verdict", verdict);
        let reason = |error: &Error| {
            error
                .help()
                .map_or(error.message().to_string(), |help| format!("{} ({help})", error.message()))
        };
        let left_out = || {
            failures.iter().map(|(label, error)| {
                Block::Warning(format!("{label} is left out: {}", reason(error)))
            })
        };
        let mut summary = report.clone();
        summary.blocks.extend(left_out().chain(self.thin_years().map(Block::Warning)));
        report.field("summary", summary);
        tables::add_statistics(&mut report, self, entries);
        if let Some(yardstick) = &self.yardstick {
            yardstick.add_table(&mut report, self, entries);
        } else {
            report.field("percentiles", crate::report::Table::new("")).text("The record has no ten whole years without a gap, so it is not placed among the realisations.");
        }
        correlograms::add_plots(&mut report, series, entries)?;
        let of_models = entries.iter().flat_map(|entry| {
            entry.warnings.iter().map(|warning| format!("{}: {warning}", entry.label))
        });
        let warnings: Vec<String> = self.thin_years().into_iter().chain(of_models).collect();
        let failed = |(label, error): &(String, Error)| {
            Value::map([("model", label.clone()), ("reason", reason(error))])
        };
        report
            .field("failures", failures.iter().map(failed).collect::<Vec<_>>())
            .field("warnings", warnings.clone());
        report
            .field("years", generate.years)
            .field("realizations", generate.realizations)
            .field("seed", Value::Int(seed as i64));
        report.text(
            "See also .summary, .seasonal, .by_season.sd (or mean, skew) and .correlogram().",
        );
        report.blocks.extend(left_out());
        report.blocks.extend(warnings.into_iter().map(Block::Warning));
        Ok(report)
    }
}

/// The record before `date`, and from it on.
fn split(data: &Frame, date: &str) -> Result<(Frame, Frame)> {
    let (at, head) = (data.calendar().span(date)?.start, &data.columns()[0]);
    if at <= 0 || at >= data.len() as i64 {
        return Err(Error::argument(format!("a split at {date} leaves nothing on one side"))
            .with_help(format!(
                "give the first date to score, between {} and {}",
                head.start(),
                head.end()
            )));
    }
    Ok((
        data.map(|series| series.slice(0..at as usize))?,
        data.map(|series| series.slice(at as usize..series.len()))?,
    ))
}
