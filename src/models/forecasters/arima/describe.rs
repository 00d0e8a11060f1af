//! The fields and printed form of a fitted model.

use super::equation::{constant, equations};
use super::likelihood::Objective;
use super::sarimax::Sarimax;
use crate::models::Basis;
use crate::models::summary::Criterion;
use crate::report::{Block, Format, Report, Table, Value};
use crate::series::Transform;
use crate::stats::distributions::two_sided;

impl Sarimax {
    /// Adds the equations, the estimates and the criteria.
    pub fn describe(&self, basis: &Basis, report: &mut Report) {
        let lines = equations(self, &basis.sites[0]);
        report.blocks.extend(lines.iter().cloned().map(Block::Equation));
        self.describe_estimates(report);
        let (order, estimation) = (self.noise.order(), &self.estimation);
        let is_ml = estimation.objective == Objective::Ml;
        self.describe_fit(report);
        let method = if is_ml { "exact maximum likelihood" } else { "conditional sum of squares" };
        let legend = match constant(self) {
            _ if lines.iter().any(|line| line.contains(" B")) => " B is the lag: B x[t] = x[t-1].",
            Some(_) if order.terms.ar() > 0 => {
                " The equation's constant is the mean times (1 - sum of ar)."
            }
            _ => "",
        };
        report
            .text(format!("By {method}.{legend}"))
            .field("method", if is_ml { "ml" } else { "css" })
            .field("order", &order.regular()[..])
            .field("seasonal", &order.seasonal()[..])
            .field("period", order.differencing.period)
            .field("equation", lines.join("\n"));
        if let Some(constant) = constant(self) {
            report.field("constant", constant);
        }
    }

    /// Criteria are compared by their differences, so they print with decimals whatever their size.
    fn describe_fit(&self, report: &mut Report) {
        let estimation = &self.estimation;
        let mut scores = Vec::from_iter(estimation.loglik.map(|loglik| ("loglik", loglik)));
        // Each order conditions on other values, so sums of squares do not compare.
        if estimation.objective == Objective::Ml && estimation.loglik.is_some() {
            scores.extend(Criterion::NAMED.map(|(name, criterion)| (name, self.score(criterion))));
        }
        let mut facts =
            vec![("sigma2", self.noise.sigma2.into()), ("nobs", estimation.nobs.into())];
        if let Transform::BoxCox { lambda, .. } = self.transform {
            facts.push(("lambda", lambda.into()));
        }
        report.facts(facts);
        let mut printed = Vec::new();
        for (name, score) in scores {
            report.field(name, score);
            printed.extend(score.is_finite().then(|| format!("{name} {score:.2}")));
        }
        report.blocks.extend((!printed.is_empty()).then(|| Block::Text(printed.join(", "))));
    }

    fn describe_estimates(&self, report: &mut Report) {
        let (names, estimates): (Vec<String>, Vec<f64>) = self.coefficients().into_iter().unzip();
        let mut se = self.estimation.se.clone();
        se.resize(names.len(), f64::NAN);
        let z: Vec<f64> = estimates.iter().zip(&se).map(|(estimate, se)| estimate / se).collect();
        let by_name =
            |values: &[f64]| Value::map(names.iter().cloned().zip(values.iter().copied()));
        report.field("coef", by_name(&estimates)).field("se", by_name(&se));
        let format = estimate_format(&se);
        let table = Table::new("")
            .column("term", names.clone())
            .formatted("estimate", format, estimates)
            .formatted("se", format, se)
            .formatted("z", Format::Decimals(2), z.clone())
            .formatted("p_value", Format::Small(4), z.into_iter().map(two_sided));
        match names.is_empty() {
            true => report.field("estimates", table),
            false => report.table("estimates", table),
        };
    }
}

/// Decimals enough for two digits of every standard error, where that is not too many. Significant
/// digits of a large mean would leave the coefficients beside it almost none.
fn estimate_format(se: &[f64]) -> Format {
    let shows = |decimals: i32| {
        se.iter().all(|&x| x.is_nan() || x == 0.0 || (10f64.powi(1 - decimals)..1e9).contains(&x))
    };
    (4..=7).find(|&n| shows(n)).map_or(Format::Significant, |n| Format::Decimals(n as _))
}
