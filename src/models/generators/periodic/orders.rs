//! Maximum likelihood from good starting points, and the choice among orders.

use std::collections::BTreeMap;

use super::Arma;
use super::estimate::{Source, TriedOrders};
use super::likelihood::{Likelihood, Optimum};
use crate::control::{self, Task};
use crate::error::{Error, Result};
use crate::models::generators::latent::PeriodicArma;
use crate::numeric::parallel;
use crate::stats::moments::max;

/// Up to this total order, every nested model is fitted on the way.
const NESTED_UP_TO: usize = 6;
/// The most that a season's generated scores may spread, where the record's have an sd of 1.
const WIDEST_SD: f64 = 1.3;

/// Fitted orders. Each starts from the optima nested in it, so it cannot end below them.
struct Lattice<'a> {
    likelihood: &'a Likelihood<'a>,
    optima: BTreeMap<(usize, usize), Optimum>,
}

impl Lattice<'_> {
    fn fit(&mut self, p: usize, q: usize) -> Result<Optimum> {
        if let Some(known) = self.optima.get(&(p, q)) {
            return Ok(known.clone());
        }
        let cycle = self.likelihood.cycle();
        let padded = |mut process: PeriodicArma| {
            process.ar.resize(p, vec![0.0; cycle]);
            process.ma.resize(q, vec![0.0; cycle]);
            process
        };
        let mut starts = Vec::new();
        if q == 0 {
            starts.push(padded(PeriodicArma::markov(vec![0.0; cycle])));
        } else if p + q > NESTED_UP_TO {
            starts.push(padded(self.fit(p, 0)?.process));
        } else {
            starts.push(padded(self.fit(p, q - 1)?.process));
            if p > 0 {
                starts.push(padded(self.fit(p - 1, q)?.process));
                // Rivers often have a second optimum, with a long memory and a cancelling MA term.
                starts.push(padded(PeriodicArma {
                    ar: vec![vec![0.8; cycle]],
                    ma: vec![vec![-0.4; cycle]],
                    sigma2: vec![0.7; cycle],
                }));
            }
        }
        let optima =
            parallel::try_each(starts.len(), |start| self.likelihood.maximise(&starts[start]))?;
        let best = optima.into_iter().flatten().min_by(|a, b| a.deviance.total_cmp(&b.deviance));
        let best = best.ok_or_else(|| {
            Error::fit(format!("the likelihood of orders ({p}, {q}) could not be evaluated"))
                .with_help("use lower orders")
        })?;
        self.optima.insert((p, q), best.clone());
        Ok(best)
    }

    fn finish(&self, optimum: Optimum, candidates: Vec<TriedOrders>) -> (PeriodicArma, Source) {
        if !optimum.converged {
            control::warn("the likelihood was still rising when the search stopped; lower orders, or harmonics, would be better determined".to_string());
        }
        if let Some((process, widest)) = narrowed(&optimum.process) {
            control::warn(format!(
                "the likeliest coefficients would give a season {widest:.1} times its sd, so they were rescaled to keep the record's, \
                 and have no standard errors; lower orders would be better determined"
            ));
            return (process, Source::Likelihood { se: None, candidates });
        }
        let se = self.likelihood.standard_errors(&optimum.process);
        if se.is_none() {
            control::warn(
                "the record does not determine every coefficient, so there are no standard errors"
                    .to_string(),
            );
        }
        (optimum.process, Source::Likelihood { se, candidates })
    }
}

/// The likelihood rewards one-step predictions, and with few years a periodic model can earn that
/// by coefficients that swell its own noise. Gives such a process with unit variances, and its widest sd.
fn narrowed(process: &PeriodicArma) -> Option<(PeriodicArma, f64)> {
    let sd: Vec<f64> =
        process.autocovariances(0)?[0].iter().map(|variance| variance.sqrt()).collect();
    let widest = max(&sd);
    (process.cycle() > 1 && widest > WIDEST_SD).then(|| (process.divided_by(&sd), widest))
}

/// Fits the given orders.
pub(super) fn fit(likelihood: &Likelihood, p: usize, q: usize) -> Result<(PeriodicArma, Source)> {
    likelihood.check_cost(p, q)?;
    let mut lattice = Lattice { likelihood, optima: BTreeMap::new() };
    let optimum = lattice.fit(p, q)?;
    Ok(lattice.finish(optimum, Vec::new()))
}

/// Fits every candidate for the orders that `spec` leaves out, and keeps the best by its criterion.
pub(super) fn search(spec: &Arma, likelihood: &Likelihood) -> Result<(PeriodicArma, Source)> {
    if likelihood.is_empty() {
        return Ok((PeriodicArma::markov(vec![0.0; likelihood.cycle()]), Source::Moments));
    }
    let highest = match (spec.kind.has_moving_average(), likelihood.cycle()) {
        (false, 1) => 8,
        (false, _) => 4,
        (true, 1) => 3,
        (true, _) => 2,
    };
    let range = |given: Option<usize>| given.map_or(0..=highest, |order| order..=order);
    let mut orders: Vec<(usize, usize)> =
        range(spec.p).flat_map(|p| range(spec.q).map(move |q| (p, q))).collect();
    let allowed = |(p, q): (usize, usize)| {
        likelihood
            .check_size(spec.kind.name(), p, q)
            .and_then(|()| likelihood.check_cost(p, q.max(usize::from(p == 0))))
    };
    allowed(orders[0])?;
    orders.retain(|&order| allowed(order).is_ok());

    let task = Task::start("trying orders", orders.len() as u64);
    let mut lattice = Lattice { likelihood, optima: BTreeMap::new() };
    let mut candidates = Vec::new();
    for &(p, q) in &orders {
        candidates.extend(likelihood.measure(&lattice.fit(p, q)?.process).map(|fit| TriedOrders {
            p,
            q,
            fit,
        }));
        task.advance(1)?;
    }
    let candidates = TriedOrders::ranked(candidates, spec.criterion);
    let (p, q) = candidates.first().map_or(orders[0], |best| (best.p, best.q));
    let optimum = lattice.fit(p, q)?;
    Ok(lattice.finish(optimum, candidates))
}
