//! The likelihood and its slopes as functions of angles.
//!
//! Each factor is described by its partial autocorrelations, and each of those as the sine of an
//! angle. Every point is then stationary and invertible, a moving-average root can reach the unit
//! circle, and the information about each angle is near one, which suits a quasi-Newton start.

use std::ops::Range;

use super::likelihood::{Likelihood, POINTS, Pack, Real, from_partials, to_partials};
use super::order::Terms;
use crate::numeric::polynomial;

/// On the unit circle a moving average has no slope, so a start is drawn back to this angle.
pub const INSIDE: f64 = 1.35;

/// The step of the forward differences.
const STEP: f64 = 2e-7;

/// The largest partial autocorrelation of a factor that must be stable.
const STABLE: f64 = 1.0 - 1e-7;

/// The likelihood as a function of angles.
#[derive(Debug)]
pub struct Surface {
    pub likelihood: Likelihood,
    /// As `Likelihood::denominators`.
    pub denominators: Vec<Range<usize>>,
    /// The sine of each angle, and of that angle a step further.
    sines: Vec<[f64; 2]>,
    parameters: Vec<Pack>,
}

impl Surface {
    pub fn new(likelihood: Likelihood) -> Self {
        let denominators = likelihood.denominators();
        Self { likelihood, denominators, sines: Vec::new(), parameters: Vec::new() }
    }

    /// The exact likelihood, as a descent wants it.
    pub fn exact(&mut self, terms: Terms) -> impl FnMut(&[f64], &mut [f64], f64) -> f64 {
        move |angles, slope, ceiling| {
            self.slope_of(Likelihood::evaluate, terms, angles, slope, ceiling)
        }
    }

    /// Likewise, its approximation.
    pub fn approximate(&mut self, terms: Terms) -> impl FnMut(&[f64], &mut [f64], f64) -> f64 {
        move |angles, slope, ceiling| {
            self.slope_of(Likelihood::approximate, terms, angles, slope, ceiling)
        }
    }

    /// The exact value alone.
    pub fn value_at(&mut self, terms: Terms, angles: &[f64]) -> f64 {
        self.exact(terms)(angles, &mut [], f64::INFINITY)
    }

    /// The value at `angles`, and as much of the gradient as `slope` holds. The first pass has
    /// the point itself and the first steps from it, and further passes the other steps.
    fn slope_of(
        &mut self,
        evaluate: fn(&mut Likelihood, Terms, &[Pack]) -> Pack,
        terms: Terms,
        angles: &[f64],
        slope: &mut [f64],
        ceiling: f64,
    ) -> f64 {
        self.set_sines(angles);
        let mut centre = 0.0;
        for first in (0..=slope.len()).step_by(POINTS) {
            self.set_parameters(terms, first);
            let values = evaluate(&mut self.likelihood, terms, &self.parameters).0;

            for (point, value) in (first..=slope.len()).zip(values) {
                match point.checked_sub(1) {
                    None => centre = value,
                    Some(place) => slope[place] = (value - centre) / STEP,
                }
            }
            // A slope that is not finite would steer the descent, so only a fast fit may go without.
            if centre > ceiling && self.likelihood.is_long() {
                return centre;
            }
        }
        if slope.iter().all(|part| part.is_finite()) { centre } else { f64::NAN }
    }

    /// The likelihood's own parameters.
    pub fn parameters_at(&mut self, terms: Terms, angles: &[f64]) -> Vec<f64> {
        self.set_sines(angles);
        self.set_parameters(terms, 0);
        // Adding zero turns -0 into 0.
        self.parameters.iter().map(|parameter| parameter.first() + 0.0).collect()
    }

    fn set_sines(&mut self, angles: &[f64]) {
        self.sines.clear();
        self.sines.extend(angles.iter().map(|&angle| [libm::sin(angle), libm::sin(angle + STEP)]));
    }

    /// The parameters at the points from `first` on. Point `i + 1` has angle `i` a step further.
    fn set_parameters(&mut self, terms: Terms, first: usize) {
        self.parameters.clear();
        for (place, &[sine, further]) in self.sines.iter().enumerate() {
            let mut partial = Pack::of(sine);
            if (first..first + POINTS).contains(&(place + 1)) {
                partial.0[place + 1 - first] = further;
            }
            self.parameters.push(partial);
        }
        let denominators = self.denominators.iter().map(|own| (own.len(), -1.0));
        let mut rest = &mut self.parameters[..];
        for (length, sign) in terms.0.into_iter().zip(Terms::SIGNS).chain(denominators) {
            let (factor, later) = rest.split_at_mut(length);
            if sign < 0.0 {
                factor.iter_mut().for_each(|partial| *partial = *partial * Pack::of(STABLE));
            }
            from_partials(factor);
            factor.iter_mut().for_each(|weight| *weight = *weight * Pack::of(-sign));
            rest = later;
        }
    }
}

/// The angles within a quarter turn of zero that have the same sines.
pub fn fold(angles: &mut [f64]) {
    angles.iter_mut().for_each(|angle| *angle = libm::asin(libm::sin(*angle)));
}

/// From the weights of a stable autoregression.
pub fn to_angles(weights: &mut [f64]) {
    to_partials(weights);
    weights.iter_mut().for_each(|partial| *partial = libm::asin(*partial));
}

/// Multiplies the factor that `angles` describe by a stable polynomial.
pub fn multiply(angles: &mut Vec<f64>, by: &[f64]) {
    angles.iter_mut().for_each(|angle| *angle = STABLE * libm::sin(*angle));
    from_partials(angles);
    let product = polynomial::multiply(&polynomial::factor(-1.0, angles, 1), by);
    *angles = product[1..].iter().map(|weight| -weight).collect();
    to_angles(angles);
}

/// The places of the moving averages' angles in a point.
pub fn moving_average_places(terms: Terms) -> impl Iterator<Item = usize> {
    let [p, q, seasonal_p, _] = terms.0;
    (p..p + q).chain(p + q + seasonal_p..terms.count())
}

/// Draws those angles back to `INSIDE`.
pub fn draw_inside(terms: Terms, angles: &mut [f64]) {
    moving_average_places(terms).for_each(|i| angles[i] = angles[i].clamp(-INSIDE, INSIDE));
}
