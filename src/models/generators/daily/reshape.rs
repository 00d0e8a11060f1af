//! Fits a drawn fragment to its month, and to the day before it.

use super::shape::Shape;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, at_least, at_most, exp};

/// A fragment's least flow is mostly groundwater, and follows only this power of its scaling.
const BASE_ELASTICITY: f64 = 0.4;
/// What is left of a step at the seam fades by this factor a day, as a recession does.
const FADING: f64 = 0.75;
/// The largest step, as a ratio, that is faded. A larger one is a flood or a fault of the months.
const LARGEST_STEP: f64 = 3.0;

/// One site's month, in each lane.
pub struct Month<'a> {
    pub means: &'a Lanes,
    /// The logarithm of each mean over its fragment's.
    pub scalings: &'a Lanes,
    /// The flow of the day before; NaN where it is not known.
    pub last: &'a Lanes,
}

/// Takes fragments, each with the day before it, from logarithms to the month's pattern of flows.
/// Gives the factors that then scale them to its means.
#[inline(always)]
pub fn reshape(days: &mut [Lanes], shape: &Shape, month: Month) -> Lanes {
    let mut powers = [0.0; LANES];
    for (power, &mean) in powers.iter_mut().zip(month.means) {
        *power = shape.power(shape.log(mean));
    }
    for day in days.iter_mut() {
        for lane in 0..LANES {
            let flow = exp(powers[lane] * day[lane]);
            day[lane] = if day[lane] < f64::MIN { 0.0 } else { flow };
        }
    }
    let own_means = mean(&days[1..]);
    hold_base_flow(days, &own_means, month.scalings);
    let (before, days) = (days[0], &mut days[1..]);
    let mut steps = [0.0; LANES];
    for lane in 0..LANES {
        let ratio = month.last[lane] * own_means[lane] / (month.means[lane] * before[lane]);
        let step = at_most(at_least(ratio, 1.0 / LARGEST_STEP), LARGEST_STEP) - 1.0;
        steps[lane] = if ratio.is_nan() || month.means[lane] <= 0.0 { 0.0 } else { step };
    }
    // Only the flow that was there before the month is changed, and no storm on top of it.
    for day in days.iter_mut() {
        for lane in 0..LANES {
            day[lane] += steps[lane] * at_most(day[lane], before[lane]);
            steps[lane] *= FADING;
        }
    }
    let mut factors = mean(days);
    for (factor, wanted) in factors.iter_mut().zip(month.means) {
        *factor = wanted / *factor;
    }
    factors
}

/// Moves the least flow against the coming scaling, and keeps the `means`. Dry days stay dry.
#[inline(always)]
fn hold_base_flow(days: &mut [Lanes], means: &Lanes, scalings: &Lanes) {
    let mut least = days[1];
    for day in &days[2..] {
        for lane in 0..LANES {
            least[lane] = at_most(day[lane], least[lane]);
        }
    }
    let (mut bases, mut stretches) = ([0.0; LANES], [0.0; LANES]);
    for lane in 0..LANES {
        let (low, range) = (least[lane], at_least(means[lane] - least[lane], 0.0));
        let rise = low * (exp((BASE_ELASTICITY - 1.0) * scalings[lane]) - 1.0);
        // The flow above the base is at most halved or doubled.
        let rise = at_least(at_most(rise, 0.5 * range), -range);
        bases[lane] = low + rise;
        stretches[lane] = 1.0 - rise / at_least(range, f64::MIN_POSITIVE);
    }
    for day in days {
        for lane in 0..LANES {
            day[lane] = at_least(bases[lane] + stretches[lane] * (day[lane] - least[lane]), 0.0);
        }
    }
}

#[inline(always)]
fn mean(days: &[Lanes]) -> Lanes {
    let mut mean = [0.0; LANES];
    for day in days {
        add_scaled(&mut mean, 1.0 / days.len() as f64, day);
    }
    mean
}
