//! One step of a reservoir's water balance, under the standard operating policy with hedging.

use super::moment::Moment;
use crate::numeric::lanes::{at_least, at_most};

/// A reservoir at one site, with every volume in one unit.
#[derive(Debug, Clone)]
pub struct Lake {
    /// With the dead storage.
    pub capacity: f64,
    /// The content at the start.
    pub initial: f64,
    /// The content under which nothing can be let out.
    pub dead: f64,
    /// By season, as a flow.
    pub min_release: Vec<f64>,
    /// By season: the volume that a unit of area loses.
    pub evaporation: Vec<f64>,
    /// The area when it is empty.
    pub least_area: f64,
    /// For each straight part of the curve of area: the content where it starts, its width and its slope.
    pub area_parts: Vec<[f64; 3]>,
    /// Under each content, at most that share of the demand is supplied.
    pub restrictions: Vec<(f64, f64)>,
}

/// What became of one step's water, as volumes by lane.
pub struct Balance<const W: usize> {
    /// The share of the demand that the restrictions allowed.
    pub allowed: [f64; W],
    pub supplied: [f64; W],
    /// The release and the spill.
    pub outflow: [f64; W],
}

impl Lake {
    /// Takes one step's inflows into `content`, and supplies what it can of `demand`. Both are flows.
    #[inline(always)]
    pub fn pass<const W: usize>(
        &self,
        content: &mut [f64; W],
        inflows: &[f64; W],
        now: Moment,
        demand: f64,
    ) -> Balance<W> {
        let (mut allowed, mut area) = ([1.0; W], [self.least_area; W]);
        for &(level, share) in &self.restrictions {
            for lane in 0..W {
                allowed[lane] =
                    at_most(if content[lane] < level { share } else { 1.0 }, allowed[lane]);
            }
        }
        for &[start, width, slope] in &self.area_parts {
            for lane in 0..W {
                area[lane] += slope * at_most(at_least(content[lane] - start, 0.0), width);
            }
        }
        let (depth, due) =
            (self.evaporation[now.season], self.min_release[now.season] * now.volume);
        let (mut supplied, mut outflow) = ([0.0; W], [0.0; W]);
        for lane in 0..W {
            let held =
                at_least(content[lane] + inflows[lane] * now.volume - depth * area[lane], 0.0);
            let live = at_least(held - self.dead, 0.0);
            let released = at_most(due, live);
            supplied[lane] = at_most(demand * now.volume * allowed[lane], live - released);
            let left = held - released - supplied[lane];
            content[lane] = at_most(at_least(left, 0.0), self.capacity);
            outflow[lane] = released + at_least(left - self.capacity, 0.0);
        }
        Balance { allowed, supplied, outflow }
    }
}
