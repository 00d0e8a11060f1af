//! Hurst's coefficient, from the rescaled range of the cumulative departures from the mean.

/// The rescaled range of one sequence, in one pass.
///
/// The mean is not known until the end. But whatever it is, the greatest and least departures lie
/// on the convex hull of the cumulative sums, and that has only about `log n` corners to keep.
#[derive(Debug, Clone, Default)]
pub struct RescaledRange {
    /// The first value, from which all are measured to keep their digits.
    origin: f64,
    n: f64,
    sum: f64,
    squares: f64,
    /// The upper hull of the sums, and that of their negatives.
    hulls: [Vec<(f64, f64)>; 2],
}

impl RescaledRange {
    /// Takes the next value.
    pub fn push(&mut self, value: f64) {
        if self.n == 0.0 {
            self.origin = value;
        }
        let value = value - self.origin;
        self.n += 1.0;
        self.sum += value;
        self.squares += value * value;
        for (hull, sum) in self.hulls.iter_mut().zip([self.sum, -self.sum]) {
            while let [.., (t0, s0), (t1, s1)] = hull[..]
                && (s1 - s0) * (self.n - t0) <= (sum - s0) * (t1 - t0)
            {
                hull.pop();
            }
            hull.push((self.n, sum));
        }
    }

    /// How many values it has taken.
    pub fn count(&self) -> usize {
        self.n as usize
    }

    /// Hurst's K, `ln(R / s) / ln(n / 2)`, where s divides by n. NaN for a constant.
    pub fn hurst(&self) -> f64 {
        let mean = self.sum / self.n;
        let farthest = |hull: &[(f64, f64)], mean: f64| {
            hull.iter().map(|(time, sum)| sum - time * mean).fold(0.0, f64::max)
        };
        let range = farthest(&self.hulls[0], mean) + farthest(&self.hulls[1], -mean);
        let sd = (self.squares / self.n - mean * mean).sqrt();
        libm::log(range / sd) / libm::log(self.n / 2.0)
    }
}
