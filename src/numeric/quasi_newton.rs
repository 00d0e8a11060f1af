//! Descent for an objective that gives its gradient with its value, at no further cost.

use super::optimize::Minimum;
use crate::control;
use crate::error::Result;

/// The furthest that one step moves any variable.
const LONGEST_STEP: f64 = 0.6;
const ITERATIONS: usize = 400;

/// A point with the objective and its gradient there.
#[derive(Clone)]
struct Probe {
    point: Vec<f64>,
    value: f64,
    slope: Vec<f64>,
}

/// Writes the gradient at its first argument into its second, and gives the value.
/// A forbidden point has the value NaN. Above the third argument, the gradient will not be used.
pub type Objective<'a> = &'a mut dyn FnMut(&[f64], &mut [f64], f64) -> f64;

/// A BFGS descent that can be taken further, so that only the best of several need be finished.
/// The objective's curvature should be of order one.
pub struct Descent {
    current: Probe,
    trial: Probe,
    spare: Probe,
    direction: Vec<f64>,
    inverse_hessian: Vec<f64>,
    converged: bool,
}

impl Descent {
    /// Evaluates the objective at `start`.
    pub fn new(objective: Objective, start: &[f64]) -> Self {
        let n = start.len();
        let mut current = Probe { point: start.to_vec(), value: 0.0, slope: vec![0.0; n] };
        current.value = objective(start, &mut current.slope, f64::INFINITY);
        let mut descent = Self {
            trial: current.clone(),
            spare: current.clone(),
            current,
            direction: vec![0.0; n],
            inverse_hessian: vec![0.0; n * n],
            converged: false,
        };
        descent.forget_curvature();
        descent
    }

    /// Goes on from `point` on a similar objective, with the curvature that it has learnt.
    pub fn move_to(&mut self, objective: Objective, point: &[f64]) {
        self.current.point.copy_from_slice(point);
        self.current.value = objective(point, &mut self.current.slope, f64::INFINITY);
    }

    /// The lowest value so far; infinite if the start was forbidden.
    pub fn value(&self) -> f64 {
        if self.current.value.is_nan() { f64::INFINITY } else { self.current.value }
    }

    /// Where it has got to.
    pub fn minimum(&self) -> Minimum {
        let point = self.current.point.clone();
        Minimum { point, value: self.value(), converged: self.converged }
    }

    /// Descends until a step gains less than `tolerance`, and the next promises no more.
    pub fn run(&mut self, objective: Objective, tolerance: f64) -> Result<()> {
        let (mut gain, mut fresh) = (f64::INFINITY, false);
        self.converged = true;
        for _ in 0..ITERATIONS {
            control::check()?;
            let promise = self.aim();
            if promise.is_nan() || promise == 0.0 || promise.max(gain) < tolerance {
                return Ok(());
            }
            if promise > 0.0 && self.search_line(objective, promise, tolerance) {
                gain = self.current.value - self.trial.value;
                self.learn_curvature();
                std::mem::swap(&mut self.current, &mut self.trial);
                fresh = false;
            } else if fresh || promise.abs() < tolerance {
                return Ok(());
            } else {
                self.forget_curvature();
                fresh = true;
            }
        }
        self.converged = false;
        Ok(())
    }

    fn forget_curvature(&mut self) {
        self.inverse_hessian.fill(0.0);
        let diagonal = self.inverse_hessian.iter_mut().step_by(self.direction.len() + 1);
        diagonal.for_each(|entry| *entry = 1.0);
    }

    /// Sets Newton's direction, and gives the rate of descent along it.
    fn aim(&mut self) -> f64 {
        let rows = self.inverse_hessian.chunks(self.direction.len().max(1));
        for (part, row) in self.direction.iter_mut().zip(rows) {
            *part = -dot(row, &self.current.slope);
        }
        -dot(&self.direction, &self.current.slope)
    }

    /// Leaves a lower point in `trial`, if there is one along the direction.
    fn search_line(&mut self, objective: Objective, promise: f64, tolerance: f64) -> bool {
        let reach = self.direction.iter().fold(0.0, |most, part| part.abs().max(most));
        let longest = LONGEST_STEP / reach;
        let mut length = longest.min(1.0);
        let mut probe = |probe: &mut Probe, length: f64| {
            for (place, part) in self.direction.iter().enumerate() {
                probe.point[place] = self.current.point[place] + length * part;
            }
            probe.value = objective(&probe.point, &mut probe.slope, self.current.value);
        };
        probe(&mut self.trial, length);
        let mut shortened = false;
        loop {
            let rise = self.trial.value - self.current.value;
            if rise <= -1e-4 * length * promise {
                break;
            }
            // The lowest point of the parabola through what is known, or a tenth after a NaN.
            let share = length * promise / (2.0 * (rise + length * promise));
            length *= if share > 0.1 { share.min(0.5) } else { 0.1 };
            if length * promise < 0.01 * tolerance {
                return false;
            }
            probe(&mut self.trial, length);
            shortened = true;
        }
        // Along a ridge the slope hardly eases, and nothing is learnt until the step is longer.
        while !shortened
            && length < longest
            && dot(&self.trial.slope, &self.direction) < -0.8 * promise
        {
            length = longest.min(4.0 * length);
            probe(&mut self.spare, length);
            if self.spare.value < self.trial.value {
                std::mem::swap(&mut self.trial, &mut self.spare);
            } else {
                break;
            }
        }
        true
    }

    fn learn_curvature(&mut self) {
        let n = self.direction.len();
        let Probe { point: step, slope: change, .. } = &mut self.spare;
        for place in 0..n {
            step[place] = self.trial.point[place] - self.current.point[place];
            change[place] = self.trial.slope[place] - self.current.slope[place];
        }
        let curvature = dot(step, change);
        if curvature <= 1e-10 * (dot(step, step) * dot(change, change)).sqrt() {
            return;
        }
        let image = &mut self.direction;
        for (part, row) in image.iter_mut().zip(self.inverse_hessian.chunks(n)) {
            *part = dot(row, change);
        }
        let stretch = 1.0 + dot(change, image) / curvature;
        for (i, row) in self.inverse_hessian.chunks_mut(n).enumerate() {
            let (along, across) = ((stretch * step[i] - image[i]) / curvature, step[i] / curvature);
            for (j, entry) in row.iter_mut().enumerate() {
                *entry += along * step[j] - across * image[j];
            }
        }
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descent_taken_up_again_reaches_the_bottom_of_rosenbrocks_valley() {
        let mut valley = |x: &[f64], slope: &mut [f64], _: f64| {
            let (across, along) = (x[1] - x[0] * x[0], 1.0 - x[0]);
            slope.copy_from_slice(&[-400.0 * x[0] * across - 2.0 * along, 200.0 * across]);
            100.0 * across * across + along * along
        };
        let mut descent = Descent::new(&mut valley, &[-1.2, 1.0]);
        descent.run(&mut valley, 1e-2).unwrap();
        descent.run(&mut valley, 1e-14).unwrap();
        let found = descent.minimum();
        assert!(found.converged && found.point.iter().all(|x| (x - 1.0).abs() < 1e-6), "{found:?}");
    }
}
