//! The search for ARMA orders: Hyndman and Khandakar's steps, or every order up to a size.

use serde::{Deserialize, Serialize};

use super::fitting::Fitting;
use super::order::Terms;
use super::roots::objection;
use super::sarimax::Sarimax;
use crate::control::Task;
use crate::error::Result;
use crate::models::summary::Criterion;
use crate::report::{Format, Table};

/// Where the steps begin.
const OPENINGS: [[usize; 4]; 4] = [[0, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1], [2, 2, 1, 1]];
/// The changes to a pair of orders, the simpler models first.
const STEPS: [[isize; 2]; 8] =
    [[-1, 0], [0, -1], [1, 0], [0, 1], [-1, -1], [-1, 1], [1, -1], [1, 1]];
/// The most coefficients that a full search gives a model, unless one order's bound is higher.
const MOST_TERMS: usize = 5;

/// Where and how to search.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Search {
    /// The lowest orders.
    pub least: Terms,
    /// The highest orders.
    pub most: Terms,
    /// What the best model has least of.
    pub criterion: Criterion,
    /// Whether to step from model to model, rather than try them all.
    pub stepwise: bool,
}

/// A model that was tried.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TriedModel {
    /// Its orders, as printed.
    pub model: String,
    /// Its criterion, if it has one.
    pub score: Option<f64>,
    /// Why it could not be chosen; empty if it could.
    pub objection: String,
}

/// The candidates as a table, the best first and those that were passed over last.
pub fn candidate_table(candidates: &[TriedModel], criterion: Criterion) -> Table {
    let mut ranked: Vec<&TriedModel> = candidates.iter().collect();
    let score = |candidate: &TriedModel| candidate.score.unwrap_or(f64::NAN);
    let passed_over = |candidate: &TriedModel| !candidate.objection.is_empty();
    ranked.sort_by(|a, b| passed_over(a).cmp(&passed_over(b)).then(score(a).total_cmp(&score(b))));
    Table::new("")
        .column("model", ranked.iter().map(|candidate| candidate.model.as_str()))
        .formatted(criterion.name(), Format::Decimals(2), ranked.iter().map(|c| score(c)))
        .column("objection", ranked.iter().map(|candidate| candidate.objection.as_str()))
}

/// A candidate by the place of its `Fitting`, and its terms.
type Key = (usize, Terms);

struct Progress<'a> {
    search: Search,
    fittings: &'a mut [Fitting],
    tried: Vec<Key>,
    candidates: Vec<TriedModel>,
    best: Key,
    best_score: f64,
}

impl Search {
    /// Lowers the highest orders to what `len` values with this `period` can support. A regular
    /// order stays below the period, where it would repeat a seasonal one.
    pub fn bound_for(&mut self, len: usize, period: usize) {
        let cycles = if period > 1 { len / (3 * period) } else { 0 };
        let steps = if period > 2 && cycles > 0 { (period - 1).min(len / 3) } else { len / 3 };
        for (place, bound) in [steps, steps, cycles, cycles].into_iter().enumerate() {
            self.most.0[place] = self.most.0[place].min(bound).max(self.least.0[place]);
        }
    }

    /// The best model under any of `fittings`, which differ in their constants and can all bear
    /// the least terms, and every model that was tried.
    pub fn run(self, fittings: &mut [Fitting]) -> Result<(Sarimax, Vec<TriedModel>)> {
        if let Some(exact) = fittings.iter_mut().find(|fitting| fitting.is_exact) {
            return Ok((exact.complete(self.least)?, Vec::new()));
        }
        // The least model is kept if it has no score to compare, or if all are objected to.
        if !fittings[0].sketch(self.least)?.score(self.criterion).is_finite() {
            return Ok((fittings[0].complete(self.least)?, Vec::new()));
        }
        let mut progress = Progress {
            search: self,
            fittings,
            tried: Vec::new(),
            candidates: Vec::new(),
            best: (0, self.least),
            best_score: f64::INFINITY,
        };
        if self.stepwise {
            progress.step()?
        } else {
            progress.try_all()?
        }
        let (place, terms) = progress.best;
        let model = progress.fittings[place].complete(terms)?;
        if let Some(chosen) = progress.tried.iter().position(|&key| key == progress.best) {
            progress.candidates[chosen].score = finite(model.score(self.criterion));
        }
        Ok((model, progress.candidates))
    }
}

impl Progress<'_> {
    fn step(&mut self) -> Result<()> {
        let Search { least, most, .. } = self.search;
        for opening in OPENINGS {
            let within = |i: usize| opening[i].min(most.0[i]).max(least.0[i]);
            self.attempt((0, Terms(std::array::from_fn(within))))?;
        }
        self.attempt((self.fittings.len() - 1, least))?;
        'improving: loop {
            let (place, terms) = self.best;
            let seasonal = STEPS.map(|[p, q]| [0, 0, p, q]);
            let regular = STEPS.map(|[p, q]| [p, q, 0, 0]);
            let moved = seasonal.into_iter().chain(regular).filter_map(|step| terms.moved(step));
            let other_constant = ((place + 1) % self.fittings.len(), terms);
            for key in moved.map(|terms| (place, terms)).chain([other_constant]) {
                self.attempt(key)?;
                if self.best == key && key != (place, terms) {
                    continue 'improving;
                }
            }
            return Ok(());
        }
    }

    fn try_all(&mut self) -> Result<()> {
        let most = self.search.most;
        let size = most.0.into_iter().fold(MOST_TERMS, usize::max);
        let all: Vec<Terms> = most.nested().filter(|terms| terms.count() <= size).collect();
        let task = Task::start("searching", all.len() as u64);
        for terms in all {
            (0..self.fittings.len()).try_for_each(|place| self.attempt((place, terms)))?;
            task.advance(1)?;
        }
        Ok(())
    }

    fn attempt(&mut self, key @ (place, terms): Key) -> Result<()> {
        let Search { least, most, criterion, .. } = self.search;
        if !most.contains(terms) || !terms.contains(least) || self.tried.contains(&key) {
            return Ok(());
        }
        let fitting = &mut self.fittings[place];
        let (score, objection) = match fitting.sketch(terms) {
            Ok(model) => (finite(model.score(criterion)), objection(&model.noise)),
            Err(error) if error.is_interrupt() => return Err(error),
            Err(_) => (None, None),
        };
        let objection = objection.or(score.is_none().then_some("too few values"));
        if let Some(score) = score.filter(|&score| objection.is_none() && score < self.best_score) {
            (self.best, self.best_score) = (key, score);
        }
        let order = fitting.order(terms);
        let constant = match order.differencing.count() {
            _ if !fitting.has_constant() => "",
            0 => " with mean",
            _ => " with drift",
        };
        self.tried.push(key);
        let (model, objection) = (format!("{order}{constant}"), objection.unwrap_or("").into());
        self.candidates.push(TriedModel { model, score, objection });
        Ok(())
    }
}

fn finite(score: f64) -> Option<f64> {
    score.is_finite().then_some(score)
}
