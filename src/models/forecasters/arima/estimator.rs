//! Maximises one likelihood over ARMA orders, each starting from the optima of its neighbours.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use super::cancelling;
use super::likelihood::Likelihood;
use super::order::Terms;
use super::surface::{INSIDE, Surface, draw_inside, fold, moving_average_places, to_angles};
use crate::control::Task;
use crate::error::Result;
use crate::numeric::optimize::Minimum;
use crate::numeric::quasi_newton::{Descent, Objective};

/// Gains in the log-likelihood at which to stop: while starts compete, and for the best of them.
const ROUGH: f64 = 1e-3;
const FINE: f64 = 1e-9;
/// Likewise in a fast search: on the approximate likelihood, and then on the exact one.
const SCOUTING: f64 = 3e-3;
const RANKING: f64 = 3e-2;
/// How many of the best cancelling cycles are tried.
const CYCLES_TRIED: usize = 4;
/// On a longer record the peaks are too narrow for their frequencies, and the search too slow.
const LONGEST_FOR_CYCLES: f64 = 2_000.0;
/// The most nested models that are all fitted on the way to one: those of (5,d,5)(2,D,2).
const MOST_NESTED: usize = 324;

/// A likelihood, and its optimum under each set of terms fitted so far.
#[derive(Debug)]
pub struct Estimator {
    surface: Surface,
    /// Points are angles.
    found: BTreeMap<Terms, Minimum>,
    /// The errors that the likelihood sums.
    count: f64,
}

impl Estimator {
    /// An estimator that has fitted nothing yet.
    pub fn new(likelihood: Likelihood) -> Self {
        let count = likelihood.error_count() as f64;
        Self { surface: Surface::new(likelihood), found: BTreeMap::new(), count }
    }

    /// The likelihood.
    pub fn likelihood(&mut self) -> &mut Likelihood {
        &mut self.surface.likelihood
    }

    /// Fits `terms` after every model nested in it, so that it cannot come out below any of them.
    /// `simpler` has fitted the same terms with fewer regression terms.
    pub fn fit_thoroughly(&mut self, terms: Terms, simpler: Option<&Self>) -> Result<()> {
        let few = terms.nested().nth(MOST_NESTED).is_none();
        // Of too many, only those along one path are fitted, which adds a factor at a time.
        let on_path = |nested: &Terms| {
            let growing = (0..4).find(|&factor| nested.0[factor] < terms.0[factor]).unwrap_or(3);
            nested.0[growing + 1..].iter().all(|&length| length == 0)
        };
        let all: Vec<Terms> = terms.nested().filter(|nested| few || on_path(nested)).collect();
        let task = Task::start("fitting", all.len() as u64);
        for nested in all {
            let mut floors = self.nested_optima(nested);
            floors.extend(simpler.and_then(|other| other.found.get(&nested)).cloned());
            let mut starts: Vec<_> = floors.iter().map(|floor| floor.point.clone()).collect();
            starts.extend(self.plain_starts(nested));
            let smaller = |smaller| Some(self.found.get(&smaller)?.point.clone());
            starts.extend(cancelling::real_roots(nested, &smaller));
            if self.count <= LONGEST_FOR_CYCLES {
                let cycles = cancelling::cycles(nested, &smaller);
                starts.extend(lowest(cycles, CYCLES_TRIED, &mut self.surface.exact(nested)));
            }
            self.descend(nested, starts, &floors, FINE)?;
            task.advance(1)?;
        }
        Ok(())
    }

    /// Fits `terms` well enough to rank it, from the best model nested in it and from no model.
    /// Gives the objective there.
    pub fn fit_quickly(&mut self, terms: Terms) -> Result<f64> {
        if terms.count() > 0 && !self.found.contains_key(&Terms::default()) {
            self.fit_quickly(Terms::default())?;
        }
        let floors: Vec<_> = self.best_within(terms).into_iter().collect();
        let mut starts: Vec<_> = floors.iter().map(|floor| floor.point.clone()).collect();
        starts.extend(self.plain_starts(terms));
        if self.surface.likelihood.is_worth_approximating(terms) {
            let best = self.scout(terms, starts)?;
            self.keep(terms, best, &floors, RANKING)?;
        } else {
            self.descend(terms, starts, &floors, ROUGH)?;
        }
        Ok(self.found[&terms].value)
    }

    /// Finishes a quick fit of `terms`.
    pub fn polish(&mut self, terms: Terms) -> Result<()> {
        let floor = self.found[&terms].clone();
        self.descend(terms, vec![floor.point.clone()], &[floor], FINE)
    }

    /// The optimum of `terms`, which have been fitted, with parameters in place of angles.
    pub fn optimum(&mut self, terms: Terms) -> Minimum {
        let found = &self.found[&terms];
        Minimum { point: self.surface.parameters_at(terms, &found.point), ..*found }
    }

    /// Keeps the best descent from `starts`, which is no worse than any of `floors`.
    fn descend(
        &mut self,
        terms: Terms,
        mut starts: Vec<Vec<f64>>,
        floors: &[Minimum],
        tolerance: f64,
    ) -> Result<()> {
        starts.iter_mut().for_each(|start| draw_inside(terms, start));
        let mut objective = self.surface.exact(terms);
        let mut best = Descent::new(&mut objective, &starts[0]);
        best.run(&mut objective, ROUGH / self.count)?;
        for place in (1..starts.len()).filter(|&place| !starts[..place].contains(&starts[place])) {
            let mut rival = Descent::new(&mut objective, &starts[place]);
            rival.run(&mut objective, ROUGH / self.count)?;
            best = lower(best, rival);
        }
        if tolerance < ROUGH {
            best.run(&mut objective, tolerance / self.count)?;
        }
        drop(objective);
        self.keep(terms, best, floors, tolerance)
    }

    /// The exact descent from the best place that approximate ones reach. They are cheap enough to
    /// start from cancelling roots as well as from `starts`.
    fn scout(&mut self, terms: Terms, mut starts: Vec<Vec<f64>>) -> Result<Descent> {
        let smaller = |smaller| Some(self.best_within(smaller)?.point);
        let (real, cycles) =
            (cancelling::real_roots(terms, &smaller), cancelling::cycles(terms, &smaller));
        starts.extend(lowest(real, 1, &mut self.surface.approximate(terms)));
        starts.extend(lowest(cycles, 2, &mut self.surface.approximate(terms)));
        let mut best = self.approach(terms, starts.remove(0))?;
        for start in starts {
            best = lower(best, self.approach(terms, start)?);
        }
        let mut end = best.minimum().point;
        fold(&mut end);
        draw_inside(terms, &mut end);
        let mut exact = self.surface.exact(terms);
        best.move_to(&mut exact, &end);
        best.run(&mut exact, RANKING / self.count)?;
        Ok(best)
    }

    /// Follows the approximate likelihood from `start`.
    fn approach(&mut self, terms: Terms, mut start: Vec<f64>) -> Result<Descent> {
        draw_inside(terms, &mut start);
        let mut objective = self.surface.approximate(terms);
        let mut descent = Descent::new(&mut objective, &start);
        descent.run(&mut objective, SCOUTING / self.count)?;
        Ok(descent)
    }

    /// Keeps `best`, or the descent from a floor that lies below it.
    fn keep(
        &mut self,
        terms: Terms,
        mut best: Descent,
        floors: &[Minimum],
        tolerance: f64,
    ) -> Result<()> {
        let floor = floors.iter().min_by(|a, b| a.value.total_cmp(&b.value));
        if let Some(floor) = floor.filter(|floor| floor.value < best.value()) {
            let mut objective = self.surface.exact(terms);
            let mut rival = Descent::new(&mut objective, &floor.point);
            rival.run(&mut objective, tolerance / self.count)?;
            best = lower(best, rival);
        }
        let minimum = self.onto_boundary(terms, best.minimum());
        self.found.insert(terms, minimum);
        Ok(())
    }

    /// The descent only creeps towards a moving-average root on the unit circle; this arrives.
    fn onto_boundary(&mut self, terms: Terms, mut best: Minimum) -> Minimum {
        fold(&mut best.point);
        for place in moving_average_places(terms) {
            if best.point[place].abs() > INSIDE {
                let mut point = best.point.clone();
                point[place] = FRAC_PI_2.copysign(point[place]);
                let value = self.surface.value_at(terms, &point);
                if value <= best.value + FINE / self.count {
                    best = Minimum { point, value, ..best };
                }
            }
        }
        best
    }

    /// The best optimum so far of any model nested in `terms`, as a point of `terms`.
    fn best_within(&self, terms: Terms) -> Option<Minimum> {
        let nested = self.found.iter().filter(|&(&other, _)| terms.contains(other));
        let (&from, best) = nested.min_by(|a, b| a.1.value.total_cmp(&b.1.value))?;
        Some(padded(best, from, terms))
    }

    /// The optima of the models with one coefficient fewer, as points of this one.
    fn nested_optima(&self, terms: Terms) -> Vec<Minimum> {
        let without = |factor: usize| {
            let smaller =
                terms.moved(std::array::from_fn(|other| -isize::from(other == factor)))?;
            Some(padded(self.found.get(&smaller)?, smaller, terms))
        };
        (0..4).filter_map(without).collect()
    }

    /// White noise, with inputs that fade slowly, quickly or in between.
    fn plain_starts(&self, terms: Terms) -> Vec<Vec<f64>> {
        let rates: &[f64] = if terms.count() == 0 { &[0.5, 0.9, -0.2] } else { &[0.5] };
        let start = |&rate: &f64| {
            let mut weights = self.surface.likelihood.plain_denominators(rate);
            self.surface.denominators.iter().for_each(|own| to_angles(&mut weights[own.clone()]));
            [vec![0.0; terms.count()], weights].concat()
        };
        rates.iter().map(start).collect()
    }
}

/// An optimum of the terms `from`, as the same model among the larger terms `to`.
fn padded(optimum: &Minimum, from: Terms, to: Terms) -> Minimum {
    let mut point = Vec::new();
    for (angles, length) in from.split(&optimum.point).into_iter().zip(to.0) {
        point.extend(angles.iter().copied().chain(std::iter::repeat(0.0)).take(length));
    }
    point.extend(&optimum.point[from.count()..]);
    Minimum { point, ..*optimum }
}

/// The `most` of `points` at which the objective is lowest.
fn lowest(points: Vec<Vec<f64>>, most: usize, objective: Objective) -> Vec<Vec<f64>> {
    let valued = |point: Vec<f64>| (objective(&point, &mut [], f64::INFINITY), point);
    let mut points: Vec<_> = points.into_iter().map(valued).collect();
    points.retain(|(value, _)| !value.is_nan());
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.into_iter().take(most).map(|(_, point)| point).collect()
}

/// The first, unless the second has come lower.
fn lower(first: Descent, second: Descent) -> Descent {
    if second.value() < first.value() { second } else { first }
}
