//! Generates inputs and outputs together.

use std::sync::Arc;

use super::system::{State, System};
use crate::error::Result;
use crate::models::simulate::{Paths, SeasonClock, Simulator};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::numeric::matrix::{Matrix, lower_root};
use crate::numeric::random::Streams;
use crate::series::{Calendar, Transform};

pub(super) struct VarxSimulator {
    system: System,
    shock_root: Matrix,
    start: Vec<f64>,
    start_root: Matrix,
    calendar: Calendar,
    /// By input: its values at the first steps, with NaN where they are to be generated.
    known: Vec<Vec<f64>>,
    /// By site: its variable, and the way back to the data's units.
    sites: Vec<(usize, Transform)>,
}

impl VarxSimulator {
    pub fn new(
        system: System,
        start: &State,
        calendar: Calendar,
        known: Vec<Vec<f64>>,
        sites: Vec<(usize, Transform)>,
    ) -> Self {
        Self {
            shock_root: lower_root(&system.shocks),
            start: start.mean.as_slice().to_vec(),
            start_root: lower_root(&start.covariance),
            system,
            calendar,
            known,
            sites,
        }
    }
}

impl Simulator for VarxSimulator {
    fn start(self: Arc<Self>, mut streams: Streams) -> Result<Box<dyn Paths>> {
        let mut past: Vec<Lanes> = self.start.iter().map(|&mean| [mean; LANES]).collect();
        let mut normals = past.clone();
        streams.normals(&mut normals);
        add_product(&mut past, self.start_root.as_slice(), &normals);
        normals.truncate(self.system.size());
        let clock = SeasonClock::new(self.calendar);
        Ok(Box::new(VarxPaths {
            model: self,
            streams,
            clock,
            step: 0,
            past,
            now: normals.clone(),
            normals,
        }))
    }
}

struct VarxPaths {
    model: Arc<VarxSimulator>,
    streams: Streams,
    clock: SeasonClock,
    step: usize,
    /// The latest values of every variable, the newest first.
    past: Vec<Lanes>,
    now: Vec<Lanes>,
    normals: Vec<Lanes>,
}

impl VarxPaths {
    fn next_step(&mut self) {
        let (system, size) = (&self.model.system, self.now.len());
        for (row, &intercept) in
            self.now.iter_mut().zip(&system.intercepts.column(self.clock.tick()))
        {
            *row = [intercept; LANES];
        }
        self.streams.normals(&mut self.normals);
        add_product(&mut self.now, system.weights.as_slice(), &self.past);
        add_product(&mut self.now, self.model.shock_root.as_slice(), &self.normals);
        for (input, values) in self.model.known.iter().enumerate() {
            if let Some(value) = values.get(self.step).filter(|value| !value.is_nan()) {
                let change = self.now[input].map(|generated| value - generated);
                add_product(&mut self.now, system.instant.column(input).as_slice(), &[change]);
            }
        }
        self.past.rotate_right(size);
        self.past[..size].copy_from_slice(&self.now);
        self.step += 1;
    }
}

impl Paths for VarxPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        for step in rows.chunks_exact_mut(self.model.sites.len()) {
            self.next_step();
            for (row, &(variable, transform)) in step.iter_mut().zip(&self.model.sites) {
                *row = self.now[variable].map(|value| transform.inverse(value));
            }
        }
        Ok(())
    }
}

vectorised! {
    /// `sums += matrix * rows`, for a matrix that is stored column by column.
    fn add_product(sums: &mut [Lanes], matrix: &[f64], rows: &[Lanes]) {
        for (column, row) in matrix.chunks_exact(sums.len()).zip(rows) {
            for (sum, &weight) in sums.iter_mut().zip(column) {
                add_scaled(sum, weight, row);
            }
        }
    }
}
