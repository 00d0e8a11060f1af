//! What a fitted vector autoregression prints, and its warnings.

use super::equations::{Term, Variables, term_name};
use super::fitted::FittedVarx;
use super::system::STATIONARY_BELOW;
use crate::control;
use crate::models::summary::{criteria, linear_sum};
use crate::numeric::matrix::{Matrix, from_rows, lower_root};
use crate::report::{Block, Format, Report, Table, Value, significant};
use crate::stats::distributions::chi_square_tail;
use crate::stats::hypothesis::{Test, portmanteau_lags};
use crate::stats::moments;

/// Beyond this many coefficients, they are fields only.
const PRINTED_COEFFICIENTS: usize = 80;

impl FittedVarx {
    pub(super) fn describe_fit(&self, sites: &[String], report: &mut Report) {
        let (fit, names) = (&self.outputs, self.roles.names(sites));
        let (inputs, outputs) = names.split_at(fit.layout.drivers);
        report
            .field("coef", self.by_lag(&fit.intercepts, &fit.weights))
            .field("se", self.by_lag(&fit.intercept_se, &fit.weight_se))
            .field("order", fit.layout.order)
            .field("input_lags", fit.layout.driver_lags)
            .field("inputs", inputs)
            .field("outputs", outputs)
            .field("covariance", fit.covariance.clone())
            .field("coefficients", self.coefficients(&names));
        if fit.layout.responses * fit.weights[0].len() <= PRINTED_COEFFICIENTS {
            report.blocks.extend(self.equations(sites).into_iter().map(Block::Equation));
            report.block(Block::Table(self.coefficients(&names)));
        } else {
            report.text("There are too many coefficients to print: see .coef or .coefficients.");
        }
        if fit.intercepts[0].len() > 1 {
            report.text("The intercept c varies with the season: see .coef.intercept.");
        }
        let variances: Vec<f64> = (0..outputs.len()).map(|i| fit.covariance[i][i]).collect();
        let facts = [("sigma2", Value::seasonal(&variances)), ("n", fit.n.into())];
        let root = ("largest_root", self.driven_system().largest_root().into());
        report.facts(
            facts.into_iter().chain(criteria(fit.loglik(), fit.parameters(), fit.n)).chain([root]),
        );
        if let Some(own) = &self.inputs {
            report.text(format!(
                "Where future inputs are not given, they follow an autoregression of order {}.",
                own.layout.order
            ));
        }
        self.describe_search(report);
    }

    fn describe_search(&self, report: &mut Report) {
        let Some(highest) = self.candidates.last() else { return };
        let name = self.criterion.name();
        let tried = Table::new("Orders tried, on the steps that all can use")
            .column("order", self.candidates.iter().map(|candidate| candidate.order))
            .formatted(
                name,
                Format::Decimals(2),
                self.candidates.iter().map(|c| c.score.unwrap_or(f64::NAN)),
            );
        report.field("candidates", tried).text(format!(
            "The order has the lowest {} of those up to {}: see .candidates.",
            name.to_uppercase(),
            highest.order
        ));
    }

    /// `intercept` by output, then `ar1..` and `input0..` as matrices with a row an output.
    fn by_lag(&self, intercepts: &[Vec<f64>], weights: &[Vec<f64>]) -> Value {
        let layout = self.outputs.layout;
        let block = |first: usize, width: usize| -> Value {
            weights.iter().map(|row| row[first..first + width].to_vec()).collect::<Vec<_>>().into()
        };
        let intercept = Value::List(intercepts.iter().map(|row| Value::seasonal(row)).collect());
        let (k, m) = (layout.responses, layout.drivers);
        let own = (0..layout.order).map(|i| (format!("ar{}", i + 1), block(i * k, k)));
        let driven = (0..=layout.driver_lags).filter(|_| m > 0);
        let driven =
            driven.map(|lag| (format!("input{lag}"), block(layout.order * k + lag * m, m)));
        Value::map([("intercept".to_string(), intercept)].into_iter().chain(own).chain(driven))
    }

    fn coefficients(&self, names: &[String]) -> Table {
        let (fit, mut rows) = (&self.outputs, Vec::new());
        for (i, output) in names[fit.layout.drivers..].iter().enumerate() {
            if let [intercept] = fit.intercepts[i][..] {
                rows.push((output, "intercept".to_string(), intercept, fit.intercept_se[i][0]));
            }
            for (j, term) in fit.layout.terms().into_iter().enumerate() {
                rows.push((
                    output,
                    term_name(term, &names[term.variable]),
                    fit.weights[i][j],
                    fit.weight_se[i][j],
                ));
            }
        }
        Table::new("")
            .column("output", rows.iter().map(|row| row.0.as_str()))
            .column("term", rows.iter().map(|row| row.1.as_str()))
            .formatted("estimate", Format::Unlike, rows.iter().map(|row| row.2))
            .formatted("se", Format::Unlike, rows.iter().map(|row| row.3))
            .formatted("t", Format::Decimals(2), rows.iter().map(|row| row.2 / row.3))
            .keys(2)
    }

    fn equations(&self, sites: &[String]) -> Vec<String> {
        let (fit, names) = (&self.outputs, self.roles.names(sites));
        let scales = self.roles.sites(sites);
        let written = |term: Term| {
            let name = term_name(term, &names[term.variable]);
            let scale = scales.iter().find(|(variable, _)| *variable == term.variable);
            scale.map_or(name.clone(), |(_, transform)| transform.formula(&name))
        };
        let equation = |i: usize| {
            let intercept = if let [only] = fit.intercepts[i][..] {
                significant(only)
            } else {
                "c".to_string()
            };
            let terms =
                fit.weights[i].iter().copied().zip(fit.layout.terms().into_iter().map(written));
            let output = written(Term { variable: fit.layout.drivers + i, lag: 0 });
            format!("{output} = {} + e[t]", linear_sum(&intercept, terms))
        };
        (0..fit.layout.responses).map(equation).collect()
    }

    /// Warns of a root near 1, and of errors whose spread differs by season.
    pub(super) fn warn_of_misfit(&self, data: &Variables) {
        const UNEVEN: f64 = 4.0;
        /// Of a year, at most.
        const PARTS: usize = 12;
        let root = self.driven_system().largest_root();
        if root >= 0.99 {
            let effect = if root >= STATIONARY_BELOW {
                "is not stable: shocks never die away"
            } else {
                "is barely stable"
            };
            control::warn(format!(
                "the largest root is {root:.4}, so the model {effect}; consider fitting differences, with diff()"
            ));
        }
        let (period, first) = (data.calendar.period(), self.outputs.layout.drivers);
        // A few values a season give sds that differ by chance.
        for variable in (first..data.names.len())
            .filter(|_| period > 1 && self.outputs.n >= 10 * period.min(PARTS))
        {
            let mut seasons = vec![Vec::new(); period.min(PARTS)];
            for (step, error) in self.predict(variable, data).1.into_iter().enumerate() {
                seasons[data.calendar.season(step) * period.min(PARTS) / period].push(error);
            }
            let sds: Vec<f64> = seasons.iter().map(|errors| moments::sd(errors)).collect();
            if moments::max(&sds) > UNEVEN * moments::min(&sds) {
                control::warn(format!(
                    "the errors of \"{}\" have an sd from {} to {} by season, but the model has one for all; take logarithms or standardize() first",
                    data.names[variable],
                    significant(moments::min(&sds)),
                    significant(moments::max(&sds))
                ));
                break;
            }
        }
    }

    /// Hosking's portmanteau test of all the outputs' errors together, if there are several.
    pub(super) fn joint_portmanteau(&self, data: &Variables) -> Option<Test> {
        let (layout, n) = (self.outputs.layout, self.outputs.n);
        let (k, lags) =
            (layout.responses, portmanteau_lags(n, data.calendar.period(), layout.order));
        if k == 1 || lags <= layout.order {
            return None;
        }
        let errors: Vec<Vec<f64>> =
            (0..k).map(|i| self.predict(layout.drivers + i, data).1).collect();
        // A step with a gap adds nothing to any product.
        let complete = |step: usize| errors.iter().all(|error| !error[step].is_nan());
        let errors =
            Matrix::from_fn(
                k,
                data.len(),
                |i, step| if complete(step) { errors[i][step] } else { 0.0 },
            );
        let divisor = (n - self.outputs.size) as f64;
        let white = lower_root(&(from_rows(&self.outputs.covariance) * divisor))
            .solve_lower_triangular(&errors)?;
        let term = |lag: usize| {
            let pairs = data.len().saturating_sub(lag);
            let correlations =
                white.columns(data.len() - pairs, pairs) * white.columns(0, pairs).transpose();
            correlations.norm_squared() * (n * n) as f64 / (n - lag) as f64
        };
        let (q, df) = ((1..=lags).map(term).sum(), k * k * (lags - layout.order));
        let findings = [
            "the errors are correlated with past errors",
            "the errors together could be white noise",
        ];
        let test = Test::new(
            "Hosking's portmanteau test of all outputs",
            q,
            chi_square_tail(q, df),
            findings,
        );
        Some(test.detail("lags", lags).df(df))
    }
}
