//! A comparison's fields, and what it prints.

use std::sync::Arc;

use super::comparison::Comparison;
use super::tables::{self, BY_SEASON};
use super::{correlograms, day_tables, verdict};
use crate::error::{Error, Result, count};
use crate::report::{Block, Plot, Report, Table, Value};
use crate::series::{Frequency, Series};
use crate::stats::statistic::Statistic;
use crate::study::draw::{Form, Verification};

fn reason(error: &Error) -> String {
    error.help().map_or(error.message().to_string(), |help| format!("{} ({help})", error.message()))
}

fn span(series: &Series) -> String {
    format!("{} to {}", series.start(), series.end())
}

impl Comparison {
    /// Its fields, and what it prints.
    pub fn report(&self) -> Result<Report> {
        let mut report =
            Report { stands_for: Some(Arc::new(self.verification())), ..self.summary() };
        let left_out = self.left_out().map(Block::Warning);
        let mut summary = report.clone();
        summary
            .blocks
            .extend(left_out.clone().chain(self.observed.thin_years().map(Block::Warning)));
        report.field("summary", summary);
        report.field("unfitted", tables::unfitted(self, true));
        report.block(Block::Table(tables::unfitted(self, false)));
        report.field("risk", tables::risk(self));
        if self.entries.iter().any(|entry| entry.risk.is_some()) {
            report.block(Block::Table(tables::risk(self)));
        }
        if let Some(days) = &self.observed.days {
            let (sites, site) = (self.observed.sites(), self.observed.site);
            report
                .field("daily_statistics", day_tables::statistics(self, days, 0..sites))
                .block(Block::Table(day_tables::statistics(self, days, site..site + 1)));
        }
        self.add_statistics(&mut report);
        self.add_percentiles(&mut report);
        self.add_correlograms(&mut report)?;
        let warnings = self.warnings();
        let failed = |(label, error): &(String, Error)| {
            Value::map([("model", label.clone()), ("reason", reason(error))])
        };
        let generate = &self.options.generate;
        report
            .field("failures", self.failures.iter().map(failed).collect::<Vec<_>>())
            .field("warnings", warnings.clone())
            .field("years", generate.years)
            .field("realizations", generate.realizations)
            .field("seed", generate.seed.map_or(Value::Null, |seed| Value::Int(seed as i64)))
            .text(
                "See also .summary, .seasonal, .by_season.sd (or mean, skew), .correlogram() and .verification_plot().",
            );
        report.blocks.extend(left_out.chain(warnings.into_iter().map(Block::Warning)));
        Ok(report)
    }

    /// A sentence for each contender that failed.
    pub(super) fn left_out(&self) -> impl Iterator<Item = String> + Clone {
        self.failures.iter().map(|(label, error)| format!("{label} is left out: {}", reason(error)))
    }

    /// Those about the record, and then each entry's.
    pub(super) fn warnings(&self) -> Vec<String> {
        let of_models = self.entries.iter().flat_map(|entry| {
            entry.assessment.warnings.iter().map(|warning| format!("{}: {warning}", entry.label))
        });
        self.observed.thin_years().into_iter().chain(of_models).collect()
    }

    /// What `verification_plot` draws of it, if it is asked to.
    fn verification(&self) -> Verification {
        let labels = self.entries.iter().map(|entry| entry.label.clone());
        let mut generate = self.options.generate.clone().with_uncertainty(self.options.uncertainty);
        let usual = Verification::of(labels.zip(self.subjects.iter().cloned()).collect());
        generate.realizations = generate.realizations.min(usual.generate.realizations);
        Verification {
            record: Some(self.observed.record.clone()),
            site: Some(self.observed.record.names().swap_remove(self.observed.site)),
            year_start: self.options.year_start,
            generate,
            ..usual
        }
    }

    /// The scores and the verdict.
    fn summary(&self) -> Report {
        let series = &self.observed.record.columns()[self.observed.site];
        let sites = match self.observed.sites() {
            1 => series.name().to_string(),
            several => count(several, "site"),
        };
        let (best, for_risk) = (verdict::for_statistics(self), verdict::for_risk(self));
        let on_risk = for_risk.as_ref().map_or(
            "Risk is not judged: that needs ten whole years in a row, and realisations as long with the record's seasons.",
            |verdict| &verdict.text,
        );
        let mut report =
            Report::new("comparison", format!("Comparison on {sites}, {}", span(series)));
        report
            .text(self.method())
            .field("scores", tables::scores(&self.entries))
            .block(Block::Table(tables::short_scores(self)));
        let on_days = self.add_days(&mut report);
        let sentences: Vec<&str> =
            [&best.text, on_risk].into_iter().chain(on_days.as_deref()).collect();
        for sentence in &sentences {
            report.text(*sentence);
        }
        report
            .field("best", best.label.as_str())
            .field("risk_is_unseen", for_risk.is_some() && self.evidence.is_unseen())
            .field("verdict", sentences.join(" "))
            .field("best_for_risk", for_risk.map_or(Value::Null, |verdict| verdict.label.into()));
        report
    }

    /// For a daily record: adds the fields `daily` and `best_for_days`, and gives a verdict if there
    /// is a choice.
    fn add_days(&self, report: &mut Report) -> Option<String> {
        let days = self.observed.days.as_ref()?;
        let best = day_tables::best(&self.entries, days).map(|entry| entry.label.as_str());
        report
            .table("daily", day_tables::scores(&self.entries, days))
            .field("best_for_days", best.map_or(Value::Null, Value::from));
        let contenders = self.entries.iter().filter(|entry| entry.assessment.days.is_some());
        best.filter(|_| contenders.count() > 1).map(|label| {
            format!(
                "Prefer {label} for low flows and floods: its days are closest to the record's."
            )
        })
    }

    /// What was generated, and how years are counted.
    fn method(&self) -> String {
        let (generate, mut sentences) = (&self.options.generate, Vec::new());
        if self.entries.iter().any(|entry| entry.is_generated) {
            let fitted =
                self.options.split.as_ref().map(|_| {
                    format!(", fitted to {}", span(&self.observed.fitted_on.columns()[0]))
                });
            sentences.push(format!(
                "{} of {} from each model{}; seed {}.",
                count(generate.realizations, "realisation"),
                count(generate.years, "year"),
                fitted.unwrap_or_default(),
                generate.seed.unwrap_or_default()
            ));
        }
        if self.entries.iter().any(|entry| !entry.is_generated) {
            sentences.push("Each ensemble is taken as it is.".to_string());
        }
        if self.options.year_start != 1 {
            let month = Frequency::Monthly.season_name(self.options.year_start as usize - 1);
            sentences.push(format!("Years start in {month}."));
        }
        sentences.join(" ")
    }

    /// Adds the fields `seasonal`, `by_season` and `annual`, and prints the chosen site's annual sums.
    fn add_statistics(&self, report: &mut Report) {
        let by_season = BY_SEASON.map(|which| (which.name(), tables::seasonal(self, &[which])));
        let site = self.observed.site;
        report
            .field(
                "seasonal",
                tables::seasonal(self, &[Statistic::Mean, Statistic::Sd, Statistic::Skew]),
            )
            .field("by_season", Value::map(by_season))
            .field("annual", tables::annual(self, 0..self.observed.sites()))
            .block(Block::Table(tables::annual(self, site..site + 1)));
    }

    /// Adds the field `percentiles`, and prints the chosen site's.
    fn add_percentiles(&self, report: &mut Report) {
        let Some(placement) = &self.observed.placement else {
            report.field("percentiles", Table::new("")).text(
                "The record has no ten whole years without a gap, so it is not placed among the realisations.",
            );
            return;
        };
        let (sites, site) = (self.observed.sites(), self.observed.site);
        report.field("percentiles", tables::percentiles(self, placement, 0..sites, true));
        if self.entries.iter().any(|entry| entry.assessment.percentiles.is_some()) {
            report.block(Block::Table(tables::percentiles(self, placement, site..site + 1, false)));
        }
    }

    /// Adds the field `correlogram`, with every panel, and one field for each.
    fn add_correlograms(&self, report: &mut Report) -> Result<()> {
        let observed = &self.observed;
        let [record, years] =
            [&observed.record, observed.unfitted.years()].map(|all| &all.columns()[observed.site]);
        let models: Vec<_> = self
            .entries
            .iter()
            .map(|entry| (entry.label.as_str(), &entry.assessment.correlations))
            .collect();
        let panel =
            |(name, form)| Ok((name, form, correlograms::panel(form, record, years, &models)?));
        let panels = Form::NAMED.into_iter().map(panel).collect::<Result<Vec<_>>>()?;
        // Without seasons the three are the same.
        let distinct =
            panels.iter().filter(|(_, form, _)| observed.period() > 1 || *form == Form::Annual);
        report.field("correlogram", Plot::new(distinct.map(|(.., panel)| panel.clone()).collect()));
        for (name, _, panel) in panels {
            report.field(&format!("correlogram_{name}"), Plot::from(panel));
        }
        Ok(())
    }
}
