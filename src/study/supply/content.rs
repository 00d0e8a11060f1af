//! What a reservoir holds, as a step, so that it is a series for a record and an ensemble for one.

use std::array::from_fn;

use super::meters::Reservoir;
use crate::error::{Error, Result};
use crate::numeric::lanes::vectorised;
use crate::series::Layout;
use crate::series::steps::{Row, Step, Stretch};

/// The volume in store at the end of each step, in a reservoir at each site. The flows must have
/// no gaps between their ends.
#[derive(Debug, Clone)]
pub(super) struct Content {
    /// By site.
    pub capacities: Vec<f64>,
    /// The share that is full at the start.
    pub initial: f64,
    /// By site and season.
    pub demands: Vec<Vec<f64>>,
}

impl Step for Content {
    type State<const W: usize> = Vec<Reservoir<W>>;

    fn name(&self) -> String {
        "reservoir content".to_string()
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        if input.gaps.elsewhere {
            return Err(Error::data("what a reservoir holds after a gap cannot be known")
                .with_help("fill() the gaps, or take an unbroken window()"));
        }
        let sites =
            if input.sites.len() == 1 { vec!["content".to_string()] } else { input.sites.clone() };
        Ok(Layout { sites, ..input.without_units() })
    }

    fn start<const W: usize>(&self, _: &Layout) -> Vec<Reservoir<W>> {
        self.capacities.iter().map(|&capacity| Reservoir::new(capacity, self.initial)).collect()
    }

    fn push<const W: usize>(
        &self,
        reservoirs: &mut Vec<Reservoir<W>>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        operate(reservoirs, &self.demands, &stretch, out);
        Ok(())
    }
}

vectorised! {
    fn operate<const W: usize>(reservoirs: &mut [Reservoir<W>], demands: &[Vec<f64>], stretch: &Stretch<'_, W>, out: &mut Vec<Row<W>>) {
        for (step, rows) in stretch.steps() {
            if !stretch.layout.inner().contains(&step) {
                out.extend_from_slice(rows);
                continue;
            }
            let season = stretch.layout.calendar.season(step);
            for ((reservoir, demands), row) in reservoirs.iter_mut().zip(demands).zip(rows) {
                reservoir.push(row, demands[season]);
                out.push(from_fn(|lane| reservoir.content(lane)));
            }
        }
    }
}
