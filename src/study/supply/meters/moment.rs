//! What an accumulator needs to know of a step, besides its flows.

use crate::numeric::lanes::Lanes;

/// One step of the calendar.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    /// Its season.
    pub season: usize,
    /// The volume that a flow of 1 brings in it.
    pub volume: f64,
}

impl Moment {
    /// The volumes that these flows bring.
    #[inline(always)]
    pub fn volumes(self, flows: &Lanes) -> Lanes {
        std::array::from_fn(|lane| flows[lane] * self.volume)
    }
}
