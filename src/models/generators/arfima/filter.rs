//! Each score's mean and variance given those before it, from a stationary start.

use super::fractional::TERMS;
use super::system::System;
use crate::models::generators::latent::{Predictions, State};
use crate::numeric::lanes::vectorised;
use crate::numeric::matrix::Matrix;

/// `sum += factor * values`.
#[inline(always)]
fn add(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The predictions of `scores`, in which NaN is a gap.
pub fn predict(system: &System, scores: &[f64]) -> Predictions {
    match scores.iter().any(|score| score.is_nan()) {
        true => kalman(system, scores).0,
        false => chandrasekhar(system, scores),
    }
}

/// Without gaps, each step lowers the state's covariance by a matrix of rank one, so a vector can
/// be carried in its place (Morf, Sidhu and Kailath, 1974).
fn chandrasekhar(system: &System, scores: &[f64]) -> Predictions {
    let (mut variance, mut with_state) = system.unconditional();
    let (mut mean, mut fall, mut weight) =
        (vec![0.0; with_state.len()], with_state.clone(), 1.0 / variance);
    let step = |score: &f64| {
        let prediction = (system.advance(&mut mean), variance);
        let seen = system.advance(&mut fall);
        let (surprise, turn) = ((score - prediction.0) / variance, seen / variance);
        let lost = weight * seen;
        for ((mean, with_state), fall) in mean.iter_mut().zip(&mut with_state).zip(&mut fall) {
            *mean += surprise * *with_state;
            (*with_state, *fall) = (*with_state - lost * *fall, *fall - turn * *with_state);
        }
        variance -= lost * seen;
        weight *= prediction.1 / variance;
        prediction
    };
    scores.iter().map(step).collect()
}

vectorised! {
    /// The predictions, and the state after the last step. It carries the part of the stationary
    /// covariance that the scores have explained.
    pub fn kalman(system: &System, scores: &[f64]) -> (Predictions, State) {
        let (whole_variance, wholly_with_state) = system.unconditional();
        let size = wholly_with_state.len();
        let [mut mean, mut with_state, mut with_value, mut with_noise] = [(); 4].map(|()| vec![0.0; size]);
        let (mut explained, mut predictions) = (vec![0.0; size * size], Vec::with_capacity(scores.len()));
        for score in scores {
            for (row, with_value) in explained.chunks_exact_mut(size).zip(&mut with_state) {
                *with_value = system.advance(row);
            }
            let (expected, variance) = (system.advance(&mut mean), whole_variance - system.advance(&mut with_state));
            predictions.push((expected, variance));
            with_state.iter_mut().zip(&wholly_with_state).for_each(|(own, whole)| *own = whole - *own);
            let (precision, surprise) = if score.is_nan() { (0.0, 0.0) } else { (1.0 / variance, score - expected) };
            add(&mut mean, precision * surprise, &with_state);

            // `advance` again, now on whole rows; and each takes in what this score explains.
            let (terms, slots) = explained.split_at_mut(TERMS * size);
            with_noise.fill(0.0);
            for ((row, rate), own) in terms.chunks_exact_mut(size).zip(system.rates).zip(&with_state) {
                let share = precision * own;
                for ((entry, with_noise), other) in row.iter_mut().zip(&mut with_noise).zip(&with_state) {
                    *with_noise += *entry;
                    *entry = rate * *entry + share * other;
                }
            }
            with_value.copy_from_slice(&with_noise);
            add(&mut with_value, 1.0, slots);
            slots.copy_within(size.., 0);
            slots[(system.slots.len() - 1) * size..].fill(0.0);
            for ((row, (ar, ma)), own) in slots.chunks_exact_mut(size).zip(&system.slots).zip(&with_state[TERMS..]) {
                add(row, *ar, &with_value);
                add(row, *ma, &with_noise);
                add(row, precision * own, &with_state);
            }
        }
        (predictions, State { mean, covariance: &system.covariance - Matrix::from_vec(size, size, explained) })
    }
}
