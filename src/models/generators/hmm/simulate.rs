//! Each lane walks the chain, and draws its scores from the regime that it is in.

use std::sync::Arc;

use super::regimes::Regime;
use crate::error::Result;
use crate::models::generators::latent::Margin;
use crate::models::generators::latent::stages::{Margins, Stage, Stretch, Triangle};
use crate::models::simulate::{Paths, Simulator};
use crate::numeric::lanes::{LANES, Lanes, indicator, vectorised};
use crate::numeric::matrix::{from_rows, lower_root};
use crate::numeric::random::{Branch, Streams};

/// The sums of chances that part each regime from the next.
fn bounds(chances: &[f64]) -> Vec<f64> {
    (1..chances.len()).map(|state| chances[..state].iter().sum()).collect()
}

/// One regime, ready to be drawn from.
struct Source {
    mean: Vec<f64>,
    root: Triangle,
    /// The `bounds` of the next year's.
    next: Vec<f64>,
}

pub struct Walk {
    sources: Vec<Source>,
    /// The `bounds` of the first year's regime.
    first: Vec<f64>,
    margins: Margins,
}

impl Walk {
    /// `first` has the chance of each regime in the first year.
    pub fn new(regimes: &[Regime], first: &[f64], margins: &[Margin]) -> Self {
        let source = |regime: &Regime| Source {
            mean: regime.mean.clone(),
            root: Triangle::of(&lower_root(&from_rows(&regime.covariance))),
            next: bounds(&regime.next),
        };
        let by_site: Vec<_> = margins.iter().map(|margin| vec![margin.clone()]).collect();
        Self {
            sources: regimes.iter().map(source).collect(),
            first: bounds(first),
            margins: Margins::new(&by_site),
        }
    }
}

/// By lane: the number of the regime that its uniform picks.
#[inline(always)]
fn picked(bounds: &[f64], uniforms: &Lanes) -> Lanes {
    let mut states = [0.0; LANES];
    for &bound in bounds {
        states = std::array::from_fn(|lane| states[lane] + indicator(uniforms[lane] > bound));
    }
    states
}

impl Simulator for Walk {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let (mut moves, sites) = (streams.fork(Branch::Regimes), self.sources[0].mean.len());
        Ok(Box::new(Walking {
            states: picked(&self.first, &moves.uniforms()),
            walk: self,
            streams,
            moves,
            normals: vec![[0.0; LANES]; sites],
            mixed: vec![[0.0; LANES]; sites],
            seasons: Vec::new(),
        }))
    }

    fn is_never_negative(&self) -> bool {
        self.margins.is_never_negative()
    }
}

struct Walking {
    walk: Arc<Walk>,
    /// For the scores, and for the moves between regimes.
    streams: Streams,
    moves: Streams,
    /// By lane: the regime of the year that is due.
    states: Lanes,
    /// Room for one year's rows.
    normals: Vec<Lanes>,
    mixed: Vec<Lanes>,
    /// Every step is in the only season.
    seasons: Vec<usize>,
}

impl Paths for Walking {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.streams.normals(rows);
        draw_scores(self, rows);
        self.seasons.resize(rows.len() / self.normals.len(), 0);
        self.walk.margins.apply(Stretch { first_step: 0, seasons: &self.seasons }, &mut [], rows);
        Ok(())
    }
}

vectorised! {
    /// Every regime is worked out in all lanes, and each lane keeps its own.
    fn draw_scores(paths: &mut Walking, rows: &mut [Lanes]) {
        for year in rows.chunks_exact_mut(paths.normals.len()) {
            let (states, uniforms) = (paths.states, paths.moves.uniforms());
            paths.normals.copy_from_slice(year);
            for (state, source) in paths.walk.sources.iter().enumerate() {
                let keep = |own: &mut Lanes, values: &Lanes, shift: f64| {
                    *own = std::array::from_fn(|lane| if states[lane] == state as f64 { values[lane] + shift } else { own[lane] });
                };
                paths.mixed.copy_from_slice(&paths.normals);
                source.root.mix(&mut paths.mixed);
                for ((row, departure), &mean) in year.iter_mut().zip(&paths.mixed).zip(&source.mean) {
                    keep(row, departure, mean);
                }
                keep(&mut paths.states, &picked(&source.next, &uniforms), 0.0);
            }
        }
    }
}
