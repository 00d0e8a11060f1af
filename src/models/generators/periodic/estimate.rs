//! What a fitted ARMA generator shows of itself.

use serde::{Deserialize, Serialize};

use super::likelihood::Fit;
use super::{Arma, flows};
use crate::error::Result;
use crate::models::generators::latent::{Estimate, Generator, Latent, PeriodicArma};
use crate::models::summary::show_coefficients;
use crate::models::summary::{Criterion, criteria};
use crate::models::{Basis, Factors, ensure, tagged};
use crate::numeric::matrix::is_finite_with_shape;
use crate::report::{Block, Format, Report, Table, Value};
use crate::series::Transform;

/// One pair of orders that a search tried.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TriedOrders {
    pub p: usize,
    pub q: usize,
    pub fit: Fit,
}

impl TriedOrders {
    /// Best first.
    pub fn ranked(mut tried: Vec<Self>, criterion: Criterion) -> Vec<Self> {
        tried.sort_by(|a, b| a.fit.score(criterion).total_cmp(&b.fit.score(criterion)));
        tried
    }
}

/// Prints the orders that a search tried, if there was one, and sets the field `candidates`.
pub fn show_orders(candidates: &[TriedOrders], report: &mut Report) {
    if !candidates.is_empty() {
        let each = |of: fn(&Fit) -> f64| candidates.iter().map(move |candidate| of(&candidate.fit));
        let table = Table::new("Orders tried, best first")
            .column("p", candidates.iter().map(|candidate| candidate.p))
            .column("q", candidates.iter().map(|candidate| candidate.q))
            .formatted("loglik", Format::Decimals(2), each(|fit| fit.loglik))
            .formatted("aic", Format::Decimals(2), each(|fit| fit.score(Criterion::Aic)))
            .formatted("bic", Format::Decimals(2), each(|fit| fit.score(Criterion::Bic)));
        report.table("candidates", table.keys(2));
    }
}

/// Where the coefficients came from.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "method", rename_all = "snake_case")]
pub(super) enum Source {
    Moments,
    /// Moments that were published or adjusted.
    Given,
    #[serde(rename = "ml")]
    Likelihood {
        /// Of the AR and then the MA coefficients, by lag and then season.
        se: Option<Vec<Vec<f64>>>,
        /// Best first; empty if the orders were given.
        candidates: Vec<TriedOrders>,
    },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct ArmaEstimate {
    pub spec: Arma,
    pub transform: Transform,
    pub source: Source,
    pub fit: Option<Fit>,
}

/// The coefficients under their names: `ar1`, `ar2`, `ma1` and so on.
fn named(process: &PeriodicArma) -> Vec<(String, Vec<f64>)> {
    let name = |prefix: &str, by_lag: &[Vec<f64>]| {
        (1..)
            .zip(by_lag)
            .map(|(lag, values)| (format!("{prefix}{lag}"), values.clone()))
            .collect::<Vec<_>>()
    };
    [name("ar", &process.ar), name("ma", &process.ma)].concat()
}

/// The recursion, with numbers where the coefficients are constant.
fn equation(process: &PeriodicArma) -> String {
    let term = |name: &str, variable: &str, (lag, values): (usize, &Vec<f64>)| match values[..] {
        [only] => {
            format!("{} {:.4} {variable}[t-{lag}]", if only < 0.0 { '-' } else { '+' }, only.abs())
        }
        _ => format!("+ {name}{lag} {variable}[t-{lag}]"),
    };
    let ar = (1..).zip(&process.ar).map(|lag| term("ar", "z", lag));
    let ma = (1..).zip(&process.ma).map(|lag| term("ma", "e", lag));
    let terms = ar.chain(["+ e[t]".to_string()]).chain(ma).collect::<Vec<_>>().join(" ");
    format!("z[t] = {}", terms.strip_prefix("+ ").unwrap_or(&terms))
}

impl ArmaEstimate {
    fn describe_likelihood(
        se: Option<&Vec<Vec<f64>>>,
        candidates: &[TriedOrders],
        process: &PeriodicArma,
        report: &mut Report,
    ) {
        if let Some(se) = se {
            let errors: Vec<(String, Value)> = named(process)
                .into_iter()
                .zip(se)
                .map(|((name, _), se)| (name, Value::seasonal(se)))
                .collect();
            if process.cycle() == 1 && !errors.is_empty() {
                report.block(Block::Facts(
                    errors.iter().map(|(name, se)| (format!("se({name})"), se.clone())).collect(),
                ));
            }
            report.field("se", Value::Map(errors));
        }
        show_orders(candidates, report);
    }
}

tagged!("arma": ArmaEstimate as Estimate);

impl Estimate for ArmaEstimate {
    fn label(&self, latent: &Latent) -> Option<String> {
        let process = latent.dynamics.processes().first()?;
        Some(self.spec.label_with(Some(process.ar.len()), Some(process.ma.len())))
    }

    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report) {
        let process = &latent.dynamics.processes()[0];
        let (mean, sd) =
            latent.margins[0].iter().map(|margin| margin.on_scale(self.transform)).unzip();
        let mut coefficients = vec![("mean".to_string(), mean), ("sd".to_string(), sd)];
        coefficients.extend(named(process));
        coefficients.push(("sigma2".to_string(), process.sigma2.clone()));
        report
            .block(Block::Equation(format!("{} = mean + sd z[t]", self.transform.formula("x[t]"))));
        report.block(Block::Equation(format!("{},  var(e) = sigma2", equation(process))));
        show_coefficients(report, basis.calendar.frequency, &coefficients);
        report
            .field("sigma2", Value::seasonal(&process.sigma2))
            .field("order", vec![process.ar.len(), process.ma.len()]);
        if let Transform::BoxCox { lambda, .. } = self.transform {
            report.field("lambda", lambda);
        }
        let mut method = "moments";
        if let Source::Likelihood { se, candidates } = &self.source {
            Self::describe_likelihood(se.as_ref(), candidates, process, report);
            method = "ml";
        }
        let mut facts = vec![("method", Value::from(method))];
        if let Some(fit) = self.fit {
            facts.extend(
                criteria(fit.loglik, fit.parameters, fit.nobs).chain([("nobs", fit.nobs.into())]),
            );
        }
        report.facts(facts);
    }

    fn validate(&self, latent: &Latent) -> Result<()> {
        let [process] = latent.dynamics.processes() else {
            return ensure(false, "it does not have exactly one process");
        };
        let errors_fit = match &self.source {
            Source::Likelihood { se: Some(se), .. } => {
                is_finite_with_shape(se, process.ar.len() + process.ma.len(), process.cycle())
            }
            _ => true,
        };
        ensure(errors_fit, "its standard errors do not match its coefficients")?;
        ensure(
            latent.margins[0].iter().all(|margin| margin.is_under(self.transform)),
            "its seasons do not share its transform",
        )
    }

    fn adjust(&self, latent: &Latent, basis: &Basis, factors: &Factors) -> Result<Generator> {
        let rescale = |margins: &[_]| flows::scaled_margins(self.transform, margins, factors);
        let (margins, process) = flows::adjust(
            (&latent.margins[0], &latent.dynamics.processes()[0]),
            rescale,
            basis.calendar.frequency,
        )?;
        let estimate = Self { source: Source::Given, fit: None, ..self.clone() };
        Ok(Generator::new(estimate, Latent::single(margins, process)))
    }
}
