//! Realisations of an ARIMA process alone.

use super::likelihood::Kalman;
use super::process::Process;
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes, add_scaled};
use crate::numeric::matrix::{Matrix, lower_root};
use crate::numeric::random::Streams;

/// An ARIMA process with the distribution of its state at a step.
pub struct Source {
    process: Process,
    /// The weights of a value, and of a standard normal, in each part of the next state.
    weights: Vec<(f64, f64)>,
    state: Vec<f64>,
    /// The square root of the state's covariance.
    root: Matrix,
    step: i64,
}

impl Source {
    fn new(process: &Process, filter: &Kalman<f64>, step: i64) -> Self {
        let (size, sd) = (filter.state().len(), process.sigma2.sqrt());
        let (ar, ma) = (process.integrated_operator(), process.ma_operator());
        let weight = |operator: &[f64], lag: usize| operator.get(lag).copied().unwrap_or(0.0);
        Self {
            process: process.clone(),
            weights: (0..size)
                .map(|part| (-weight(&ar, part + 1), sd * weight(&ma, part)))
                .collect(),
            state: filter.state().to_vec(),
            root: lower_root(&Matrix::from_fn(size, size, |i, j| filter.covariance(i, j))) * sd,
            step,
        }
    }

    /// Goes on from `values`, as if they ended just before `step`, in the right season.
    pub fn after(process: &Process, values: &[f64], step: i64) -> Result<Self> {
        let (_, mut filter) = process.filter(values)?;
        if process.differencing.seasonal > 0 {
            let period = process.differencing.period as i64;
            (0..(step - values.len() as i64).rem_euclid(period)).for_each(|_| filter.skip());
        }
        Ok(Self::new(process, &filter, step))
    }

    /// Takes no more from `values` than a level to start from, if it needs one.
    pub fn fresh(process: &Process, values: &[f64], step: i64) -> Result<Self> {
        match process.differencing.count() {
            0 => Ok(Self::new(process, &process.start(), step)),
            _ => Self::after(process, values, step),
        }
    }
}

/// A source under way.
pub struct Flow {
    streams: Streams,
    /// With one more part than the source has, which stays zero.
    state: Vec<Lanes>,
    /// The step that is due.
    pub step: i64,
}

impl Flow {
    pub fn start(source: &Source, mut streams: Streams) -> Self {
        let mut normals = vec![[0.0; LANES]; source.state.len()];
        streams.normals(&mut normals);
        let mut state: Vec<Lanes> = source.state.iter().map(|&mean| [mean; LANES]).collect();
        for (part, row) in state.iter_mut().enumerate() {
            (0..=part)
                .for_each(|other| add_scaled(row, source.root[(part, other)], &normals[other]));
        }
        state.push([0.0; LANES]);
        Self { streams, state, step: source.step }
    }

    pub fn fill(&mut self, source: &Source, rows: &mut [Lanes]) {
        self.streams.normals(rows);
        for row in rows {
            let (value, shock, level) = (self.state[0], *row, source.process.level(self.step));
            for (part, &(of_value, of_shock)) in source.weights.iter().enumerate() {
                let mut next = self.state[part + 1];
                add_scaled(&mut next, of_value, &value);
                add_scaled(&mut next, of_shock, &shock);
                self.state[part] = next;
            }
            *row = value.map(|value| value + level);
            self.step += 1;
        }
    }
}
