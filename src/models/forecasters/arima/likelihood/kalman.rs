//! The exact diffuse Kalman filter of an ARIMA process, in Harvey's form: the state's first part
//! is the value, and each further part is what the past adds to a later value.

use super::arma::Arma;
use super::pack::{Real, zeroed};

/// A filter of several columns at once. Variances are in units of the shocks'.
#[derive(Debug, Clone)]
pub struct Kalman<T> {
    /// Parts in the state. Each vector below has one more, which stays zero.
    size: usize,
    lags: usize,
    /// The parts that the shocks reach, and those that may be uncertain now. Each value in a row
    /// makes one more part exactly known, down to the former, and the update passes over them.
    reached: usize,
    uncertain: usize,
    /// The weights of the earlier values, with the differencing multiplied in.
    ar: Vec<T>,
    /// The weights of the shocks, from 1 at lag 0.
    ma: Vec<T>,
    /// The lower triangle of the state's covariance.
    covariance: Vec<T>,
    /// One predicted state for each column.
    states: Vec<T>,
    /// The directions of the state of which nothing is known yet: those that differencing removes.
    diffuse: Vec<T>,
    gain: Vec<T>,
    scratch: Vec<T>,
    /// Whether the covariance has reached its limit, where it stays until a gap.
    settled: bool,
    /// The last step's prediction errors, by column.
    pub errors: Vec<T>,
}

impl<T: Real> Kalman<T> {
    /// A filter that has yet to `start`.
    pub fn new() -> Self {
        Self {
            size: 0,
            lags: 0,
            reached: 0,
            uncertain: 0,
            ar: Vec::new(),
            ma: Vec::new(),
            covariance: Vec::new(),
            states: Vec::new(),
            diffuse: Vec::new(),
            gain: Vec::new(),
            scratch: Vec::new(),
            settled: false,
            errors: Vec::new(),
        }
    }

    /// Starts before the first of `width` columns' values. `differencing` holds that operator's terms.
    #[inline(always)]
    pub fn start(&mut self, arma: &mut Arma<T>, differencing: &[(usize, f64)], width: usize) {
        let span = differencing.last().map_or(0, |&(lag, _)| lag);
        self.lags = arma.ar.len() + span;
        self.size = self.lags.max(arma.ma.len() + 1);
        (self.reached, self.uncertain) = (arma.ma.len() + 1, self.size);
        let stride = self.size + 1;
        zeroed(&mut self.ma, stride);
        self.ma[0] = T::ONE;
        self.ma[1..=arma.ma.len()].copy_from_slice(&arma.ma);
        self.start_covariance(arma);
        zeroed(&mut self.ar, stride);
        for &(lag, weight) in differencing {
            if lag > 0 {
                self.ar[lag - 1] = self.ar[lag - 1] - T::of(weight);
            }
            for (sum, &own) in self.ar[lag..].iter_mut().zip(&arma.ar) {
                *sum = *sum + T::of(weight) * own;
            }
        }
        zeroed(&mut self.diffuse, span * stride);
        for (lag, direction) in self.diffuse.chunks_exact_mut(stride).enumerate() {
            direction[lag] = T::ONE;
            for (part, &weight) in direction[lag + 1..].iter_mut().zip(&arma.ar) {
                *part = T::ZERO - weight;
            }
        }
        zeroed(&mut self.states, width * stride);
        zeroed(&mut self.errors, width);
        self.settled = false;
    }

    /// The stationary covariance, from its first column and its being the same a step later.
    #[inline(always)]
    fn start_covariance(&mut self, arma: &mut Arma<T>) {
        let stride = self.size + 1;
        let variance = arma.covariances(&mut self.scratch);
        self.scratch.resize(stride, T::ZERO);
        zeroed(&mut self.gain, stride);
        self.gain[..arma.ar.len()].copy_from_slice(&arma.ar);
        zeroed(&mut self.covariance, stride * stride);
        let (ar, ma, carried) = (&self.gain, &self.ma, &self.scratch);
        for i in (0..self.size).rev() {
            for j in 0..=i {
                self.covariance[i * stride + j] = self.covariance[(i + 1) * stride + j + 1]
                    + ar[i] * (ar[j] * variance + carried[j])
                    + ar[j] * carried[i]
                    + ma[i] * ma[j];
            }
        }
    }

    /// Takes in one value of each column, and gives the variance of their `errors`. There is none
    /// while the values only settle the starting level.
    #[inline(always)]
    pub fn observe(&mut self, values: &[T]) -> Option<T> {
        let (stride, variance) = (self.size + 1, self.variance());
        let was_diffuse = self.take_diffuse_gain();
        if !was_diffuse && !self.settled {
            let precision = T::ONE / variance;
            for (part, gain) in self.gain[..self.size].iter_mut().enumerate() {
                T::one_at_a_time();
                *gain = self.covariance[(part + 1) * stride] * precision;
            }
        }
        let columns = self.states.chunks_exact_mut(stride).zip(&mut self.errors).zip(values);
        for ((state, error), &value) in columns {
            *error = value - state[0];
            for part in 0..self.size {
                T::one_at_a_time();
                state[part] = state[part + 1] + self.ar[part] * value + self.gain[part] * *error;
            }
        }
        if was_diffuse {
            self.uncertain = self.size;
        }
        if !self.settled {
            self.advance();
            self.uncertain = self.reached.max(self.uncertain - usize::from(!was_diffuse));
            self.settled = self.diffuse.is_empty() && !was_diffuse && self.is_at_limit();
        }
        (!was_diffuse).then_some(variance)
    }

    /// Passes over a step without values.
    #[inline(always)]
    pub fn skip(&mut self) {
        for (gain, &weight) in self.gain.iter_mut().zip(&self.ar) {
            *gain = T::ZERO - weight;
        }
        shift(&mut self.states, &self.gain);
        self.uncertain = self.size;
        self.advance();
        self.settled = false;
    }

    /// If this step's value depends on a diffuse direction, makes that the gain and drops it.
    #[inline(always)]
    fn take_diffuse_gain(&mut self) -> bool {
        let stride = self.size + 1;
        // These weights are ratios of small whole numbers, and the same at every point.
        let weight = |place: &usize| self.diffuse[*place].first().abs();
        let places = (0..self.diffuse.len()).step_by(stride).filter(|place| weight(place) > 1e-6);
        let Some(place) = places.max_by(|a, b| weight(a).total_cmp(&weight(b))) else {
            return false;
        };
        let scale = T::ONE / self.diffuse[place];
        for (gain, &part) in self.gain.iter_mut().zip(&self.diffuse[place + 1..place + stride]) {
            *gain = part * scale;
        }
        self.diffuse.drain(place..place + stride);
        true
    }

    /// Moves the covariance and the diffuse directions on by a step. Joseph's form of the update
    /// holds for any gain, so it serves values, gaps and the diffuse start alike.
    #[inline(always)]
    fn advance(&mut self) {
        shift(&mut self.diffuse, &self.gain);
        let (stride, half) = (self.size + 1, self.variance() * T::of(0.5));
        for i in 0..self.uncertain {
            self.scratch[i] = self.covariance[(i + 1) * stride] - half * self.gain[i];
        }
        for i in 0..self.uncertain {
            let (row, below) = self.covariance[i * stride..].split_at_mut(stride);
            let (row, below) = (&mut row[..=i], &below[1..=i + 1]);
            let (ma, gain, rest) = (&self.ma[..=i], &self.gain[..=i], &self.scratch[..=i]);
            let (own_ma, own_gain, own_rest) = (ma[i], gain[i], rest[i]);
            // A seasonal moving average has no weight at most lags.
            if own_ma.exceeds(0.0) {
                for j in 0..row.len() {
                    T::one_at_a_time();
                    row[j] = below[j] + own_ma * ma[j] - (own_gain * rest[j] + own_rest * gain[j]);
                }
            } else {
                for j in 0..row.len() {
                    T::one_at_a_time();
                    row[j] = below[j] - (own_gain * rest[j] + own_rest * gain[j]);
                }
            }
        }
    }

    /// Whether only the next shock is unknown, and the gain has come to say the same.
    #[inline(always)]
    fn is_at_limit(&self) -> bool {
        (0..self.size).all(|i| {
            let excess = self.covariance[i * (self.size + 2)] - self.ma[i] * self.ma[i];
            !excess.exceeds(1e-13) && !(self.gain[i] - self.ma[i + 1]).exceeds(1e-13)
        })
    }

    /// The longest lag of the autoregression, with the differencing.
    pub fn lags(&self) -> usize {
        self.lags
    }

    /// After `lags` values in a row, the last of `seen`: the mean and covariance of what the earlier
    /// shocks add to the next `size` values. The filter is of no use until it is told to `resume`.
    #[inline(always)]
    pub fn pause(&mut self, seen: &[T], size: usize, means: &mut Vec<T>, covariance: &mut Vec<T>) {
        self.add_values(seen, T::of(-1.0));
        means.clear();
        self.states.chunks_exact(self.size + 1).for_each(|state| means.extend(&state[..size]));
        covariance.clear();
        for i in 0..size {
            covariance.extend((0..size).map(|j| self.covariance(i, j) - self.ma[i] * self.ma[j]));
        }
    }

    /// Goes on after `seen`, from what `pause` would have given there.
    #[inline(always)]
    pub fn resume(&mut self, seen: &[T], size: usize, means: &[T], covariance: &[T]) {
        let stride = self.size + 1;
        self.states.fill(T::ZERO);
        for (column, state) in self.states.chunks_exact_mut(stride).enumerate() {
            state[..size].copy_from_slice(&means[column * size..][..size]);
        }
        self.add_values(seen, T::ONE);
        for i in 0..self.size {
            for j in 0..=i {
                let unknown = if i < size { covariance[i * size + j] } else { T::ZERO };
                self.covariance[i * stride + j] = unknown + self.ma[i] * self.ma[j];
            }
        }
        (self.settled, self.uncertain) = (false, self.reached);
    }

    /// Adds `sign` times the autoregression on the last rows of `seen` to the states.
    #[inline(always)]
    fn add_values(&mut self, seen: &[T], sign: T) {
        for (back, row) in seen.rchunks_exact(self.errors.len()).take(self.lags).enumerate() {
            for (state, &value) in self.states.chunks_exact_mut(self.size + 1).zip(row) {
                for (part, &weight) in state.iter_mut().zip(&self.ar[back..self.lags]) {
                    T::one_at_a_time();
                    *part = *part + weight * (sign * value);
                }
            }
        }
    }

    /// The variance of the next value.
    #[inline(always)]
    pub fn variance(&self) -> T {
        self.covariance[0]
    }

    /// Whether the values so far leave part of the level unknown.
    pub fn is_diffuse(&self) -> bool {
        !self.diffuse.is_empty()
    }

    /// The first column's predicted state, whose first part is its next value.
    pub fn state(&self) -> &[T] {
        &self.states[..self.size]
    }

    /// The covariance of two parts of that state.
    pub fn covariance(&self, i: usize, j: usize) -> T {
        self.covariance[i.max(j) * (self.size + 1) + i.min(j)]
    }
}

/// Moves each of `states` on by a step, as if the value seen were zero.
#[inline(always)]
fn shift<T: Real>(states: &mut [T], gain: &[T]) {
    for state in states.chunks_exact_mut(gain.len()) {
        let predicted = state[0];
        for part in 0..gain.len() - 1 {
            T::one_at_a_time();
            state[part] = state[part + 1] - gain[part] * predicted;
        }
    }
}
