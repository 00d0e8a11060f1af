//! The process as a linear system, for innovations of unit variance.
//!
//! The state is the terms of the fractional noise `f`, and then slots `u` that hold what the ARMA
//! part carries forward: `z = f + u[0]`, and then `u[k]` becomes `u[k+1] + ar z + ma f`.

use serde::{Deserialize, Serialize};

use super::fractional::{Fractional, RATES, TERMS, Terms};
use crate::models::generators::latent::stationary::{self, Step};
use crate::numeric::matrix::Matrix;
use crate::numeric::polynomial;

/// `(1 - Σ ar[k] B^(k+1)) (1 - B)^d z = (1 + Σ ma[k] B^(k+1)) e`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Process {
    pub d: f64,
    pub ar: Vec<f64>,
    pub ma: Vec<f64>,
}

impl Process {
    /// The weight of the innovation at each lag from 0 to `lags`.
    pub fn response(&self, lags: usize) -> Vec<f64> {
        let mut fractional = vec![1.0];
        for lag in 1..=lags {
            fractional.push(fractional[lag - 1] * (lag as f64 - 1.0 + self.d) / lag as f64);
        }
        let (ar, ma) =
            (polynomial::factor(-1.0, &self.ar, 1), polynomial::factor(1.0, &self.ma, 1));
        polynomial::filter(&ma, &ar, &fractional)
    }
}

/// A stationary process, ready to be filtered or run.
#[derive(Debug, Clone)]
pub struct System {
    pub rates: Terms,
    /// `(ar, ma)` for each slot; there is at least one.
    pub slots: Vec<(f64, f64)>,
    /// How much of an innovation enters each part of the state.
    pub gains: Vec<f64>,
    /// The state's, knowing nothing of the past.
    pub covariance: Matrix,
}

/// The sum of the terms, in an order that vectorises.
#[inline(always)]
fn total(terms: &[f64]) -> f64 {
    let mut parts = [0.0; 4];
    for four in terms[..TERMS].as_chunks::<4>().0 {
        parts = std::array::from_fn(|place| parts[place] + four[place]);
    }
    (parts[0] + parts[2]) + (parts[1] + parts[3])
}

impl System {
    /// `None` if the autoregression is not stationary.
    pub fn new(process: &Process) -> Option<Self> {
        let (noise, rates) = (Fractional::new(process.d), *RATES);
        let order = process.ar.len().max(process.ma.len()).max(1);
        let at = |weights: &[f64], slot: usize| weights.get(slot).copied().unwrap_or(0.0);
        let slots: Vec<_> = (0..order).map(|k| (at(&process.ar, k), at(&process.ma, k))).collect();
        let entering: Vec<f64> = slots.iter().map(|(ar, ma)| ar + ma).collect();

        let (of_terms, size) = (noise.covariances(), TERMS + order);
        let among_terms = |i: usize, j: usize| if i.max(j) < TERMS { of_terms(i, j) } else { 0.0 };
        let mut covariance = Matrix::from_fn(size, size, among_terms);
        let (mut noise_variance, mut with_noise) = (1.0, vec![0.0; order + 1]);
        for (term, rate) in rates.into_iter().enumerate() {
            // The slots' covariances c with this term solve c[k] = rate (c[k+1] + ar c[0]) + entering fed.
            let with_terms = total(covariance.column(term).as_slice());
            let fed = rate * with_terms + noise.weights[term];
            let (above, below) = slots.iter().rev().fold((0.0, 0.0), |(above, below), (ar, ma)| {
                (above * rate + ar + ma, (below + ar) * rate)
            });
            let (first, mut later) = (fed * above / (1.0 - below), 0.0);
            for slot in (0..order).rev() {
                later = rate * (later + slots[slot].0 * first) + entering[slot] * fed;
                (covariance[(TERMS + slot, term)], covariance[(term, TERMS + slot)]) =
                    (later, later);
                with_noise[slot] += later;
            }
            noise_variance += with_terms;
        }
        let carried = |slot: usize| with_noise[slot + 1] + slots[slot].0 * with_noise[0];
        let among_slots = stationary::covariance(std::iter::once(Step {
            transposed: Matrix::from_fn(order, order, |from, to| match from {
                0 => slots[to].0,
                _ => f64::from(from == to + 1),
            }),
            noise: Matrix::from_fn(order, order, |i, j| {
                entering[i] * (carried(j) + entering[j] * noise_variance) + carried(i) * entering[j]
            }),
        }))?;
        covariance.view_mut((TERMS, TERMS), (order, order)).copy_from(&among_slots);
        Some(Self { rates, gains: [&noise.weights[..], &entering].concat(), slots, covariance })
    }

    /// Moves `state` on by a step without an innovation, and gives that step's value.
    #[inline(always)]
    pub fn advance(&self, state: &mut [f64]) -> f64 {
        let (terms, slots) = state.split_at_mut(TERMS);
        let noise = total(terms);
        let value = noise + slots[0];
        terms.iter_mut().zip(&self.rates).for_each(|(term, rate)| *term *= rate);
        for (slot, (ar, ma)) in self.slots.iter().enumerate() {
            slots[slot] = slots.get(slot + 1).unwrap_or(&0.0) + ar * value + ma * noise;
        }
        value
    }

    /// The variance of a value, and its covariance with each part of the state after it.
    pub fn unconditional(&self) -> (f64, Vec<f64>) {
        let columns = self.covariance.as_slice().chunks_exact(self.gains.len());
        let mut with_state: Vec<f64> =
            columns.map(|column| total(column) + column[TERMS]).collect();
        let variance = 1.0 + self.advance(&mut with_state);
        with_state.iter_mut().zip(&self.gains).for_each(|(with_state, gain)| *with_state += gain);
        (variance, with_state)
    }
}
