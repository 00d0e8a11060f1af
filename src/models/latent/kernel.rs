//! The simulation kernel: normals, then the recursion, then the marginal map, each across lanes.

use std::sync::Arc;

use super::arma::State;
use super::{Dynamics, FlowTable, Latent, Margin, cyclic};
use crate::error::Result;
use crate::models::simulate::{Paths, SeasonClock, Simulator};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, at_least, combination, exp, ln, vectorised};
use crate::numeric::matrix::{Matrix, lower_root};
use crate::numeric::random::Streams;
use crate::series::{Calendar, Transform};

/// What one season's step reads, laid out in the order it reads it.
struct Season {
    /// The rows of the noise's root, each up to the diagonal, one after another.
    mixing: Vec<f64>,
    /// `(ar, ma)` for each slot of the state, where sites have their own memory.
    weights: Vec<(f64, f64)>,
    /// The rows of the next season's `A`, where sites are coupled.
    coupling: Vec<f64>,
}

pub(super) struct Kernel {
    calendar: Calendar,
    sites: usize,
    order: usize,
    seasons: Vec<Season>,
    /// For each season of the calendar, the index of its coefficients.
    season_index: Vec<usize>,
    /// By season, then site.
    margins: Vec<Margin>,
    start_mean: Vec<f64>,
    start_root: Vec<f64>,
    never_negative: bool,
}

fn packed_rows(lower: &Matrix) -> Vec<f64> {
    (0..lower.nrows()).flat_map(|i| (0..=i).map(move |j| lower[(i, j)])).collect()
}

impl Kernel {
    /// Generates on `calendar`, from a state drawn from `start`.
    pub(super) fn new(latent: &Latent, calendar: Calendar, start: State) -> Self {
        let (dynamics, order, period) =
            (&latent.dynamics, latent.dynamics.order(), calendar.period());
        let season = |season: usize| Season {
            mixing: packed_rows(&dynamics.noise_root(season)),
            weights: dynamics
                .processes()
                .iter()
                .flat_map(|site| (0..order).map(move |slot| site.weights(season, slot)))
                .collect(),
            coupling: match dynamics {
                Dynamics::Coupled(process) => cyclic(&process.a, season + 1).concat(),
                Dynamics::Own { .. } => Vec::new(),
            },
        };
        let margins: Vec<Margin> = (0..period)
            .flat_map(|season| latent.margins.iter().map(move |site| site[season].clone()))
            .collect();
        Self {
            calendar,
            sites: latent.margins.len(),
            order,
            seasons: (0..dynamics.cycle()).map(season).collect(),
            season_index: (0..period).map(|season| season % dynamics.cycle()).collect(),
            never_negative: margins.iter().all(Margin::is_never_negative),
            margins,
            start_root: packed_rows(&lower_root(&start.covariance)),
            start_mean: start.mean,
        }
    }
}

impl Simulator for Kernel {
    fn start(self: Arc<Self>, mut streams: Streams) -> Result<Box<dyn Paths>> {
        let mut state = vec![[0.0; LANES]; self.start_mean.len()];
        streams.normals(&mut state);
        mix(&self.start_root, &mut state);
        for (row, mean) in state.iter_mut().zip(&self.start_mean) {
            add_scaled(row, *mean, &[1.0; LANES]);
        }
        Ok(Box::new(KernelPaths {
            clock: SeasonClock::new(self.calendar),
            kernel: self,
            streams,
            state,
        }))
    }

    fn is_never_negative(&self) -> bool {
        self.never_negative
    }
}

struct KernelPaths {
    kernel: Arc<Kernel>,
    streams: Streams,
    clock: SeasonClock,
    state: Vec<Lanes>,
}

impl Paths for KernelPaths {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.streams.normals(rows);
        recurse(&self.kernel, &mut self.clock.clone(), &mut self.state, rows);
        map_to_flows(&self.kernel, &mut self.clock, rows);
        Ok(())
    }
}

/// Multiplies `rows` by a packed lower-triangular matrix, in place and so from the last row up.
#[inline(always)]
fn mix(mut packed: &[f64], rows: &mut [Lanes]) {
    for i in (0..rows.len()).rev() {
        let (earlier, own) = packed.split_at(packed.len() - (i + 1));
        rows[i] = combination(own, rows);
        packed = earlier;
    }
}

/// `recurse` for one site of order one, the usual case, whose state can stay in registers.
#[inline(always)]
fn recurse_alone(kernel: &Kernel, clock: &mut SeasonClock, state: &mut Lanes, rows: &mut [Lanes]) {
    let mut carried = *state;
    for row in rows {
        let season = &kernel.seasons[kernel.season_index[clock.tick()]];
        let (noise_sd, (ar, ma)) = (season.mixing[0], season.weights[0]);
        for lane in 0..LANES {
            let innovation = noise_sd * row[lane];
            row[lane] = innovation + carried[lane];
            carried[lane] = ma * innovation + ar * row[lane];
        }
    }
    *state = carried;
}

vectorised! {
    /// Turns independent normals into latent scores.
    fn recurse(kernel: &Kernel, clock: &mut SeasonClock, state: &mut [Lanes], rows: &mut [Lanes]) {
        if let ([state], Some(_)) = (&mut *state, kernel.seasons[0].weights.first()) {
            return recurse_alone(kernel, clock, state, rows);
        }
        for step in rows.chunks_exact_mut(kernel.sites) {
            let season = &kernel.seasons[kernel.season_index[clock.tick()]];
            mix(&season.mixing, step);
            if !season.coupling.is_empty() {
                step.iter_mut().zip(&*state).for_each(|(score, carried)| add_scaled(score, 1.0, carried));
                for (site, carried) in state.iter_mut().enumerate() {
                    *carried = combination(&season.coupling[site * kernel.sites..][..kernel.sites], step);
                }
                continue;
            }
            for (site, row) in step.iter_mut().enumerate() {
                let (innovation, first) = (*row, site * kernel.order);
                add_scaled(row, 1.0, &state[first]);
                for slot in first..first + kernel.order {
                    let (ar, ma) = season.weights[slot];
                    let mut next = if slot + 1 < first + kernel.order { state[slot + 1] } else { [0.0; LANES] };
                    add_scaled(&mut next, ma, &innovation);
                    add_scaled(&mut next, ar, row);
                    state[slot] = next;
                }
            }
        }
    }
}

vectorised! {
    fn map_to_flows(kernel: &Kernel, clock: &mut SeasonClock, rows: &mut [Lanes]) {
        for step in rows.chunks_exact_mut(kernel.sites) {
            for (row, margin) in step.iter_mut().zip(&kernel.margins[clock.tick() * kernel.sites..]) {
                margin.map_row(row);
            }
        }
    }
}

impl Margin {
    /// `flow` for a row of scores, in place.
    #[inline(always)]
    pub fn map_row(&self, row: &mut Lanes) {
        match *self {
            Self::Constant { value } => *row = [value; LANES],
            Self::Normal { transform, mean, sd } => invert_transform(transform, mean, sd, row),
            Self::Gamma(ref table) => look_up(table, row),
        }
    }
}

/// `Transform::inverse` of `mean + sd z`, for a row of scores.
#[inline(always)]
fn invert_transform(transform: Transform, mean: f64, sd: f64, row: &mut Lanes) {
    match transform {
        Transform::None => {
            for z in row {
                *z = mean + sd * *z;
            }
        }
        Transform::Log { shift } | Transform::BoxCox { lambda: 0.0, shift } => {
            for z in row {
                *z = exp(mean + sd * *z) - shift;
            }
        }
        Transform::Sqrt { shift } => {
            for z in row {
                let root = at_least(mean + sd * *z, 0.0);
                *z = root * root - shift;
            }
        }
        Transform::BoxCox { lambda, shift } => {
            let beyond = if lambda > 0.0 { 0.0 } else { f64::INFINITY };
            for z in row {
                let base = 1.0 + lambda * (mean + sd * *z);
                let power = exp(ln(at_least(base, f64::MIN_POSITIVE)) / lambda);
                *z = (if base > 0.0 { power } else { beyond }) - shift;
            }
        }
    }
}

#[inline(always)]
fn look_up(table: &FlowTable, row: &mut Lanes) {
    let (mut cells, mut low, mut high) = ([0; LANES], [0.0; LANES], [0.0; LANES]);
    for lane in 0..LANES {
        (cells[lane], row[lane]) = table.locate(row[lane]);
    }
    for lane in 0..LANES {
        (low[lane], high[lane]) = table.ends(cells[lane]);
    }
    for lane in 0..LANES {
        row[lane] = low[lane] + row[lane] * (high[lane] - low[lane]);
    }
}
