//! The worst drought, the storage and Hurst's coefficient of a batch of realisations.
//!
//! The meters of `supply` give the same figures. They also pool droughts, average them and take any
//! length in flat memory, which would cost a fifth of a comparison's time.

use super::span::Span;
use crate::numeric::lanes::{LANES, Lanes, at_least, at_most, vectorised};
use crate::study::describe::years::AnnualSums;
use crate::study::supply::meters::SequentPeak;

/// The worst that one site has seen.
#[derive(Clone, Default)]
pub(super) struct Worst {
    /// The most steps in a drought.
    pub longest: Lanes,
    /// The largest deficit of one.
    pub deepest: Lanes,
    pub storage: SequentPeak,
    /// Of the drought under way.
    length: Lanes,
    deficit: Lanes,
}

/// What is followed at every site.
pub(super) struct Persistence {
    /// By site.
    pub worst: Vec<Worst>,
    /// By site: the drought threshold and the demand.
    levels: Vec<(f64, f64)>,
    sums: AnnualSums,
    /// Each whole year's sum at each site, year after year.
    years: Vec<Lanes>,
}

impl Persistence {
    pub fn new(span: &Span, levels: &[(f64, f64)]) -> Self {
        Self {
            worst: vec![Worst::default(); levels.len()],
            levels: levels.to_vec(),
            sums: AnnualSums::new(span.calendar, span.year_start, levels.len()),
            years: Vec::with_capacity(span.years * levels.len()),
        }
    }

    /// Takes the next rows of the span.
    pub fn push(&mut self, rows: &[Lanes]) {
        follow(self, rows);
    }

    /// Hurst's K of a site's annual sums, as `RescaledRange::hurst` defines it.
    pub fn hursts(&self, site: usize) -> Lanes {
        let sites = self.levels.len();
        let half = (self.years.len() / sites) as f64 / 2.0;
        rescaled_ranges(&self.years[site..], sites).map(|range| libm::log(range) / libm::log(half))
    }
}

vectorised! {
    fn follow(all: &mut Persistence, rows: &[Lanes]) {
        let sites = all.levels.len();
        for (site, (worst, &(threshold, demand))) in all.worst.iter_mut().zip(&all.levels).enumerate() {
            // Copies, which can stay in registers.
            let Worst { mut longest, mut deepest, mut storage, mut length, mut deficit } = worst.clone();
            for step in rows.chunks_exact(sites) {
                for (lane, flow) in step[site].iter().enumerate() {
                    let shortfall = threshold - flow;
                    length[lane] = if shortfall > 0.0 { length[lane] + 1.0 } else { 0.0 };
                    deficit[lane] = if shortfall > 0.0 { deficit[lane] + shortfall } else { 0.0 };
                    longest[lane] = at_least(length[lane], longest[lane]);
                    deepest[lane] = at_least(deficit[lane], deepest[lane]);
                }
            }
            for step in rows.chunks_exact(sites) {
                storage.push(&step[site], demand);
            }
            *worst = Worst { longest, deepest, storage, length, deficit };
        }
        for step in rows.chunks_exact(sites) {
            if let Some(year) = all.sums.push(step) {
                all.years.extend_from_slice(year);
            }
        }
    }
}

vectorised! {
    /// Of every `stride`-th row: the range of the cumulative departures from the mean, over the sd.
    fn rescaled_ranges(rows: &[Lanes], stride: usize) -> Lanes {
        // Measured from the first, a constant has exactly no spread.
        let (first, n, mut sum) = (rows[0], rows.len().div_ceil(stride) as f64, [0.0; LANES]);
        for row in rows.iter().step_by(stride) {
            for lane in 0..LANES {
                sum[lane] += row[lane] - first[lane];
            }
        }
        let (mean, [mut running, mut least, mut most, mut squares]) = (sum.map(|sum| sum / n), [[0.0; LANES]; 4]);
        for row in rows.iter().step_by(stride) {
            for lane in 0..LANES {
                let departure = row[lane] - first[lane] - mean[lane];
                running[lane] += departure;
                squares[lane] += departure * departure;
                least[lane] = at_most(running[lane], least[lane]);
                most[lane] = at_least(running[lane], most[lane]);
            }
        }
        std::array::from_fn(|lane| (most[lane] - least[lane]) / (squares[lane] / n).sqrt())
    }
}
