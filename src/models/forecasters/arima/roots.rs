//! What the roots of a fitted model's polynomials say of it.

use super::process::Process;
use super::sarimax::Sarimax;
use crate::control;
use crate::numeric::polynomial::{self, factor};

/// Why an automatic search should pass over this process, if it should. A seasonal moving average on
/// the unit circle is no objection: it stands for a fixed seasonal pattern, as most rivers have,
/// and the exact filter forecasts that well.
pub fn objection(process: &Process) -> Option<&'static str> {
    let [ar, ma, sar, _] = process.persistences();
    if ar.max(sar) > 0.99 {
        Some("near a unit root")
    } else if ma > 0.99 {
        Some("barely invertible")
    } else {
        None
    }
}

/// Adds a warning for each root that is on or near the unit circle.
pub fn warn_of_roots(model: &Sarimax) {
    let (noise, n) = (&model.noise, model.estimation.nobs as f64);
    let differences = [noise.differencing.regular, noise.differencing.seasonal];
    let persistences = noise.persistences();
    // A long record can tell a root close to the circle from one on it.
    let near = 1.0 - (2.0 / n).min(0.01);
    for (kind, (prefix, letter)) in [("", "d"), ("seasonal ", "D")].into_iter().enumerate() {
        if persistences[2 * kind] > near {
            control::warn(format!(
                "the {prefix}autoregression is at or near a unit root, so the series may not be stationary; try differencing, with a higher {letter}"
            ));
        }
        let at_one = 1.0 + noise.factors()[2 * kind + 1].iter().sum::<f64>();
        if differences[kind] > 0 && at_one.abs() < 1e-3 {
            let fixed = ["level or trend", "seasonal pattern"][kind];
            control::warn(format!(
                "the {prefix}moving average has a unit root that undoes the {prefix}difference, a sign of over-differencing: the {fixed} looks fixed. Forecasts hold, but that coefficient's standard error does not"
            ));
        } else if persistences[2 * kind + 1] > 0.999 {
            control::warn(format!(
                "the {prefix}moving average has a root on the unit circle, where standard errors do not hold; try fewer terms"
            ));
        }
    }
    for effect in &model.effects {
        if polynomial::persistence(&factor(-1.0, &effect.delta, 1)) > near {
            control::warn(format!(
                "the effect of \"{}\" hardly dies away, so its gain means little; try a lower r",
                effect.name()
            ));
        }
    }
}
