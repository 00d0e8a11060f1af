//! What a fitted trend prints, and its warnings.

use std::f64::consts::TAU;

use super::Estimator;
use super::classical::orthogonal_terms;
use super::curve::{CEILING, Curve, RATE, Sample};
use super::fitted::FittedTrend;
use crate::control;
use crate::models::summary::{criteria, linear_sum};
use crate::report::{Block, Format, Report, Table, Value, significant};
use crate::series::{Series, Transform};
use crate::stats::hypothesis::anderson_test;
use crate::stats::moments;

impl FittedTrend {
    pub(super) fn describe_fit(&self, record: &Series, report: &mut Report) {
        let names = self.curve.coefficient_names(self.parameters.len());
        let (estimates, se) = (self.coefficients(), self.standard_errors());
        let named = |values: &[f64]| Value::map(names.iter().cloned().zip(values.iter().copied()));
        let given = self.fixed.contains(&true).then_some("A coefficient without se was given.");
        let table = Table::new("")
            .column("coefficient", names.clone())
            .formatted("estimate", Format::Unlike, estimates.clone())
            .formatted("se", Format::Unlike, se.clone())
            .note(given.unwrap_or_default());
        report
            .field("coef", named(&estimates))
            .field("se", named(&se))
            .field("curve", self.curve.name())
            .field("method", self.method.name())
            .block(Block::Equation(self.equation(record.name())))
            .text(format!("t counts steps from 0 at {}.", record.start()))
            .table("coefficients", table);
        if self.method == Estimator::Orthogonal {
            report.table("terms", self.orthogonal_table(record));
        }
        self.describe_errors(record, report);
    }

    fn coefficients(&self) -> Vec<f64> {
        self.curve.coefficients(&self.parameters, self.axes)
    }

    /// Of the coefficients, by the delta method; NaN for one that was given.
    fn standard_errors(&self) -> Vec<f64> {
        const NUDGE: f64 = 1e-5;
        let moved = |place: usize, nudge: f64| {
            let mut parameters = self.parameters.clone();
            parameters[place] += nudge;
            self.curve.coefficients(&parameters, self.axes)
        };
        let places = || 0..self.parameters.len();
        let se = |i: usize| {
            let slopes =
                places().map(|j| (moved(j, NUDGE)[i] - moved(j, -NUDGE)[i]) / (2.0 * NUDGE));
            if self.fixed[i] { f64::NAN } else { self.variance_along(slopes.collect()).sqrt() }
        };
        places().map(se).collect()
    }

    fn equation(&self, name: &str) -> String {
        let c = self.coefficients();
        let first = significant(c[0]);
        // A ratio near 1 says little in four digits.
        let power = |b: f64| match b - 1.0 {
            growth if growth.abs() < 0.1 => {
                format!("({})^t", linear_sum("1", [(growth, String::new())]))
            }
            _ => format!("{}^t", significant(b)),
        };
        let decay = || format!("{} exp({} t)", significant(c[1]), significant(-c[2]));
        let curve = match self.curve {
            Curve::Linear | Curve::Polynomial => {
                let time = |power| if power == 1 { "t".to_string() } else { format!("t^{power}") };
                linear_sum(&first, (1..c.len()).map(|power| (c[power], time(power))))
            }
            Curve::Exponential => format!("{first} * {}", power(c[1])),
            Curve::ModifiedExponential => {
                linear_sum(&first, [(-c[1], format!("* {}", power(c[2])))])
            }
            Curve::Logistic => format!("{first} / (1 + {})", decay()),
            Curve::Gompertz => format!("{first} exp(-{})", decay()),
        };
        let error = if self.method.has_relative_errors() { "* exp(e)" } else { "+ e" };
        format!("{} = {curve} {error}", self.transform.formula(name))
    }

    fn orthogonal_table(&self, record: &Series) -> Table {
        let values = on_scale(record, self.transform);
        let sample = Sample::new(&values, self.curve);
        let terms = orthogonal_terms(&sample, self.parameters.len() - 1);
        let total = total_squares(&values);
        let share =
            |degree: usize| if degree == 0 { f64::NAN } else { terms[degree].squares / total };
        Table::new("Orthogonal terms")
            .column("degree", 0..terms.len())
            .formatted("coefficient", Format::Unlike, terms.iter().map(|term| term.coefficient))
            .formatted("explained", Format::Percent, (0..terms.len()).map(share))
            .note("Each multiplies a monic polynomial in t, and stays the same if more are added.")
    }

    fn describe_errors(&self, record: &Series, report: &mut Report) {
        let (n, sse) = (record.len() - record.missing(), sum_of_squares(&self.residuals(record)));
        let total = total_squares(&on_scale(record, self.error_scale()));
        let misses: Vec<f64> =
            record.values().iter().zip(self.along(record)).map(|(y, curve)| y - curve).collect();
        let loglik = -(n as f64) / 2.0 * (libm::log(TAU * sse / n as f64) + 1.0);
        let facts = [
            ("sigma2", self.sigma2.into()),
            ("sse", sum_of_squares(&misses).into()),
            ("r_squared", if total > 0.0 { 1.0 - sse / total } else { 1.0 }.into()),
            ("n", n.into()),
        ];
        report.facts(facts.into_iter().chain(criteria(loglik, self.estimated() + 1, n)));
        if self.error_scale() != Transform::None {
            let scale = self.error_scale().formula(record.name());
            report.text(format!("sse is in the data's units; the other figures are for {scale}."));
        }
    }

    /// Warns of errors that persist, and of a ceiling that the record does not bear out.
    pub(super) fn warn_of_misfit(&self, record: &Series) {
        let values = on_scale(record, self.error_scale());
        let is_exact =
            self.sigma2.sqrt() <= 1e-12 * moments::max(&values).max(-moments::min(&values));
        let persistence = anderson_test(&self.residuals(record)).ok().filter(|_| !is_exact);
        if let Some(test) = persistence.filter(|test| test.rejects() && test.statistic > 0.0) {
            let remedy = match record.period() {
                1 => "arima with a drift allows for that",
                _ => "aggregate() to years first, or use arima with a drift",
            };
            control::warn(format!(
                "the errors persist (lag-1 correlation {:.2}), so standard errors and intervals are too narrow; {remedy}",
                test.statistic
            ));
        }
        if self.curve.has_ceiling() {
            self.ceiling_warning(&values).into_iter().for_each(control::warn);
        }
    }

    fn ceiling_warning(&self, values: &[f64]) -> Option<String> {
        let (ceiling, se) = (self.coefficients()[CEILING], self.standard_errors()[CEILING]);
        let (shown, highest) = (significant(ceiling), moments::max(values));
        let rises = self.parameters[RATE] > 0.0;
        if self.curve == Curve::ModifiedExponential && rises {
            Some(format!("b is above 1, so the curve runs away from {shown}, which is no ceiling"))
        } else if se > ceiling.abs() / 2.0 {
            Some(format!(
                "the record hardly determines the ceiling: {shown}, with a standard error of {}",
                significant(se)
            ))
        } else if self.fixed[CEILING] && self.curve.is_s_shaped() && highest > ceiling {
            Some(format!("the values reach {}, above the ceiling of {shown}", significant(highest)))
        } else {
            None
        }
    }
}

fn on_scale(record: &Series, scale: Transform) -> Vec<f64> {
    record.values().iter().map(|&value| scale.forward(value)).collect()
}

/// The sum of the squares of the values that are not gaps.
fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().filter(|value| !value.is_nan()).map(|value| value * value).sum()
}

/// The sum of squares about the mean.
fn total_squares(values: &[f64]) -> f64 {
    moments::variance(values) * (moments::present_count(values) as f64 - 1.0)
}
