//! Roots and minima of functions of one variable.

/// Where `function` is least in `[low, high]`, by golden sections. It finds one local minimum.
pub fn minimum(
    mut function: impl FnMut(f64) -> f64,
    mut low: f64,
    mut high: f64,
    tolerance: f64,
) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    let (mut left, mut right) = (high - GOLDEN * (high - low), low + GOLDEN * (high - low));
    let (mut at_left, mut at_right) = (function(left), function(right));
    while high - low > tolerance && left < right {
        if at_left <= at_right || at_right.is_nan() {
            (high, right, at_right) = (right, left, at_left);
            left = high - GOLDEN * (high - low);
            at_left = function(left);
        } else {
            (low, left, at_left) = (left, right, at_right);
            right = low + GOLDEN * (high - low);
            at_right = function(right);
        }
    }
    (low + high) / 2.0
}

/// A zero of `function` in `[low, high]`, or `None` if it has one sign at both ends.
/// Illinois' false position, which bisects wherever the function is infinite.
pub fn root(
    mut function: impl FnMut(f64) -> f64,
    low: f64,
    high: f64,
    tolerance: f64,
) -> Option<f64> {
    let (mut old, mut new) = (low, high);
    let (mut at_old, mut at_new) = (function(old), function(new));
    if at_old == 0.0 {
        return Some(old);
    }
    if at_old.is_nan() || at_new.is_nan() || (at_new != 0.0 && at_old.signum() == at_new.signum()) {
        return None;
    }
    for round in 1..=400 {
        if at_new == 0.0 || (new - old).abs() <= tolerance {
            break;
        }
        let mut next = new - at_new * (new - old) / (at_new - at_old);
        // A bisection now and then bounds the work on a badly curved function.
        if round % 6 == 0 || !(next > old.min(new) && next < old.max(new)) {
            next = (old + new) / 2.0;
        }
        let at_next = function(next);
        if at_next.signum() == at_new.signum() {
            at_old /= 2.0;
        } else {
            (old, at_old) = (new, at_new);
        }
        (new, at_new) = (next, at_next);
    }
    Some(new)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_known_points() {
        assert!((minimum(|x| (x - 0.3).abs(), -2.0, 2.0, 1e-10) - 0.3).abs() < 1e-9);
        assert!((root(|x| x.powi(9) - 512.0, 0.0, 100.0, 1e-13).unwrap() - 2.0).abs() < 1e-12);
        assert_eq!(root(|x| x * x + 1.0, -1.0, 1.0, 1e-9), None);
    }
}
