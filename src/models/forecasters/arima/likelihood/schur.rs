//! Prediction errors of a stationary process without gaps, by Schur's algorithm.
//!
//! The covariance matrix is Toeplitz, so each column of its Cholesky factor follows from the one
//! before by a rotation. A step then costs as many operations as the model has lags, where the
//! Kalman filter needs their square. The two innermost loops count by hand, which spares a debug
//! build several calls a step.

use super::arma::Arma;
use super::pack::{Pack, Real, zeroed};
use super::settled::{DEEPEST, Rest, WIDEST};
use super::sums::Sums;

/// Its working memory.
#[derive(Debug, Clone, Default)]
pub struct Schur {
    /// The covariance of this step's error with each of the next values, less their autoregression.
    gain: Vec<Pack>,
    /// What is left to rotate into `gain`. It dies away as the start is forgotten.
    lead: Vec<Pack>,
    /// For each column, what the errors so far predict of the next values.
    states: Vec<Pack>,
    stride: usize,
    errors: Vec<Pack>,
}

impl Schur {
    /// Adds the exact errors of `rows`, which hold `width` columns.
    #[inline(always)]
    pub fn exact(&mut self, arma: &mut Arma<Pack>, rows: &[Pack], width: usize, sums: &mut Sums) {
        let mut variance = arma.covariances(&mut self.gain);
        self.lead.clone_from(&self.gain);
        for (lead, &weight) in self.lead.iter_mut().zip(&arma.ar) {
            *lead = *lead + weight * variance;
        }
        self.begin(arma.memory(), width);
        let (p, q) = (arma.ar.len(), arma.ma.len());
        let (mut settled, mut precision) = (false, Pack::ONE / variance);
        for step in 0..rows.len() / width {
            if settled && step >= p && width <= WIDEST && q <= DEEPEST {
                let rest = Rest { arma, rows, first: step, gain: &self.gain[..q], variance };
                return rest.add_to(sums, &self.states, self.stride);
            }
            let active = q.max(p.saturating_sub(step + 1));
            self.predict(arma, rows, step);
            self.carry(active, precision);
            sums.add(&self.errors, variance, precision);
            if !settled {
                variance = variance - self.rotate(active, precision);
                precision = Pack::ONE / variance;
                // What remains would enter squared. Stopping also keeps clear of subnormals.
                settled = step % 8 == 7 && !self.lead.iter().any(|lead| lead.exceeds(1e-9));
            }
        }
    }

    /// Adds the errors given the first values, with earlier shocks of zero. An error that a gap
    /// hides is taken as zero too.
    #[inline(always)]
    pub fn conditional(
        &mut self,
        arma: &mut Arma<Pack>,
        rows: &[Pack],
        width: usize,
        sums: &mut Sums,
    ) {
        // Forecasts need a stationary process, so the same points are forbidden as in `exact`.
        let precision = Pack::ONE.provided(arma.covariances(&mut self.gain), 0.0);
        self.gain.clone_from(&arma.ma);
        self.begin(arma.ma.len(), width);
        for step in arma.ar.len()..rows.len() / width {
            self.predict(arma, rows, step);
            if self.errors[width - 1].first().is_nan() {
                self.errors.fill(Pack::ZERO);
            } else {
                sums.add(&self.errors, Pack::ONE, precision);
            }
            self.carry(arma.ma.len(), Pack::ONE);
        }
    }

    #[inline(always)]
    fn begin(&mut self, memory: usize, width: usize) {
        self.stride = memory + 1;
        zeroed(&mut self.states, self.stride * width);
        zeroed(&mut self.errors, width);
    }

    #[inline(always)]
    fn predict(&mut self, arma: &Arma<Pack>, rows: &[Pack], step: usize) {
        let width = self.errors.len();
        for (column, error) in self.errors.iter_mut().enumerate() {
            let mut rest = rows[step * width + column];
            for &lag in arma.ar_lags.iter().take_while(|&&lag| lag <= step) {
                rest = rest - arma.ar[lag - 1] * rows[(step - lag) * width + column];
            }
            *error = rest - self.states[column * self.stride];
        }
    }

    /// Moves the states on by a step, with the errors spread over the `active` lags.
    #[inline(always)]
    fn carry(&mut self, active: usize, precision: Pack) {
        let gain = &self.gain[..active];
        for (column, &error) in self.errors.iter().enumerate() {
            let (weighted, state) =
                (error * precision, &mut self.states[column * self.stride..][..=active]);
            let mut lag = 0;
            while lag < active {
                Pack::one_at_a_time();
                state[lag] = state[lag + 1] + gain[lag] * weighted;
                lag += 1;
            }
            state[active] = Pack::ZERO;
        }
    }

    /// Moves on to the next column of the factor, and gives the fall in the variance.
    #[inline(always)]
    fn rotate(&mut self, active: usize, precision: Pack) -> Pack {
        let (gain, lead) = (&mut self.gain[..active], &mut self.lead[..=active]);
        let partial = lead[0] * precision;
        let fall = partial * lead[0];
        let mut lag = 0;
        while lag < active {
            Pack::one_at_a_time();
            let (own, next) = (gain[lag], lead[lag + 1]);
            gain[lag] = own - partial * next;
            lead[lag] = next - partial * own;
            lag += 1;
        }
        lead[active] = Pack::ZERO;
        fall
    }
}
