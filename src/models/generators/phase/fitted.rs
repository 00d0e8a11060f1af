//! The verbs that `phase` answers to.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::quantiles::Quantiles;
use super::scores::Site;
use super::simulate::Pieces;
use crate::error::{Result, count};
use crate::limits;
use crate::models::simulate::{Plan, Simulator};
use crate::models::{Abilities, Basis, Fitted, Generate, ensure, tagged};
use crate::report::{Format, Report, Table, Value};
use crate::series::{Frame, Frequency};
use crate::stats::correlation::acf;
use crate::stats::moments::mean;

#[derive(Debug, Serialize, Deserialize)]
pub struct FittedPhase {
    /// As the spec's, or its default.
    pub window: usize,
    pub sites: Vec<Site>,
}

/// Refuses a record whose surrogates would take too much memory.
pub fn check_memory(steps: usize, sites: usize) -> Result<()> {
    let (length, values) = ("the record's length", "the record's length times its sites");
    limits::check(length, steps, limits::PHASE_STEPS)
        .and_then(|()| limits::check(values, steps * sites, limits::PHASE_VALUES))
        .map_err(|error| {
            error.within("phase holds paths as long as the record in memory").with_help(
                "use window() or select() on the record; or daily(longterm()), which streams",
            )
        })
}

tagged!("phase": FittedPhase as Fitted);

impl Fitted for FittedPhase {
    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        let (frequency, steps) = (basis.calendar.frequency, self.sites[0].scores.len());
        let step = frequency.step_name();
        let pooled = match self.window {
            0 => String::new(),
            window => format!(" within {} of it", count(window, step)),
        };
        let together = if self.sites.len() > 1 { ", the same at every site" } else { "" };
        report.text(format!(
            "The scores of {} keep their Fourier amplitudes, and get random phases{together}. \
             Each {step} then takes its flow from the record's quantiles{pooled}, with longer tails.",
            count(steps, step)
        ));
        let dry = |site: &Site| mean(&site.quantiles.iter().map(|own| own.dry).collect::<Vec<_>>());
        let each = |of: &dyn Fn(&Site) -> f64| self.sites.iter().map(of).collect::<Vec<f64>>();
        let named = [
            ("flow_weight", Format::Decimals(2), each(&|site| site.flow_weight)),
            ("lag1", Format::Decimals(3), each(&|site| acf(&site.scores, 1)[0])),
            ("dry", Format::Percent, each(&dry)),
        ];
        let coefficients =
            |site: usize| Value::map(named.iter().map(|(name, _, values)| (*name, values[site])));
        let mut table = Table::new("").column("site", basis.sites.iter().map(String::as_str));
        for (name, format, values) in &named {
            table = table.formatted(*name, *format, values.iter().copied());
        }
        report
            .field("coef", Value::by_name(&basis.sites, (0..self.sites.len()).map(coefficients)))
            .field("window", self.window)
            .table("table", table.note("A score is flow_weight of the standardised flow, and the rest of its normal score. lag1 is the scores'."))
            .text("No stretch as long as the record is much wetter or drier than the record was, so size storage with longterm().");
        if frequency == Frequency::Daily {
            report.text("Floods rise as slowly as they fall, and annual maxima are often too low; compare() shows by how much, and daily(longterm()) keeps them.");
        }
        Ok(())
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        ensure(self.sites.len() == basis.sites.len(), "its parts do not match its sites")?;
        let steps = self.sites[0].scores.len();
        check_memory(steps, self.sites.len())?;
        for Site { quantiles, scores, .. } in &self.sites {
            ensure(
                (1..=basis.calendar.period()).contains(&quantiles.len())
                    && quantiles.iter().all(Quantiles::is_valid),
                "its seasons' quantiles are missing or out of order",
            )?;
            // A spectrum is scaled by the scores' own size, which holds only about a mean of 0.
            let squares = scores.iter().map(|score| score * score).sum::<f64>() / steps as f64;
            ensure(
                scores.len() == steps && steps > 2 && mean(scores).abs() < 0.01 && squares < 1.01,
                "its scores are missing, or are not standardised",
            )?;
        }
        Ok(())
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { generate: Some(self), ..Abilities::default() }
    }
}

impl Generate for FittedPhase {
    fn simulator(&self, _: &Basis, _: Option<&Frame>, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        Ok(Arc::new(Pieces::new(&self.sites, plan.calendar)))
    }
}
