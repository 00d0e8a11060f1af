//! The draw of a fragment for one month, by how like its surroundings are to the month's.

use super::fragments::Fragments;
use super::shape::Shape;
use crate::numeric::lanes::LANES;
use crate::series::Frame;
use crate::stats::moments::mean;

/// The fragments that are weighed, in rows of `LANES`: those nearest in volume.
const ROWS: usize = 6;
const NEAREST: usize = ROWS * LANES;
/// The days after a fragment that stand for the next month.
const DAYS_AHEAD: usize = 30;
/// The differences of logarithms that count alike: in volume, in the day before, and in the month
/// after. Narrower ones would repeat a few fragments, and wider ones make the lows too low.
const WIDTHS: [f64; TRAITS] = [0.15, 0.2, 0.3];
/// The volume of a fragment with no flow to scale, and of one that only fills a short pool.
const FAR: f32 = 1e6;

pub const TRAITS: usize = 3;

/// What a month is matched by at one site, each over its width: its volume, and the day before it
/// and the month after it as multiples of that. The arguments are as `Shape::log` gives them.
#[inline(always)]
pub fn traits(month: f64, day_before: f64, month_after: f64) -> [f64; TRAITS] {
    [month / WIDTHS[0], (day_before - month) / WIDTHS[1], (month_after - month) / WIDTHS[2]]
}

/// The fragments of one calendar month, in ascending order of volume.
pub struct Pool {
    pub days: usize,
    /// The step of the record at which each starts.
    pub starts: Vec<usize>,
    /// The sum over the sites of each one's first trait.
    volumes: Vec<f64>,
    /// By site and trait, then fragment. There are at least `NEAREST`. Single precision is ample,
    /// and is weighed twice as fast.
    traits: Vec<Vec<f32>>,
}

impl Pool {
    pub fn new(fragments: &Fragments, record: &Frame, shapes: &[Shape]) -> Self {
        let (days, sites) = (fragments.days, shapes.len());
        let describe = |(&start, means): (&usize, &[f64])| {
            let (mut volume, mut all) = (0.0, Vec::with_capacity(TRAITS * sites));
            for ((site, shape), &own) in record.columns().iter().zip(shapes).zip(means) {
                let flows = site.values();
                let ahead = mean(&flows[start + days..flows.len().min(start + days + DAYS_AHEAD)]);
                let after = if ahead.is_nan() { flows[start + days - 1] } else { ahead };
                let before = flows[day_before(flows, start)];
                let [size, before, after] =
                    traits(shape.log(own), shape.log(before), shape.log(after));
                volume += size;
                all.extend([
                    if own > 0.0 { size as f32 } else { FAR },
                    before as f32,
                    after as f32,
                ]);
            }
            (volume, start, all)
        };
        let mut described: Vec<_> = (fragments.starts.iter().zip(fragments.means.chunks(sites)))
            .filter(|(_, means)| means.iter().any(|&own| own > 0.0))
            .map(describe)
            .collect();
        described.sort_by(|a, b| a.0.total_cmp(&b.0));
        let column = |place: usize| {
            let mut column: Vec<f32> = described.iter().map(|(.., all)| all[place]).collect();
            column.resize(column.len().max(NEAREST), FAR);
            column
        };
        Self {
            days,
            starts: described.iter().map(|fragment| fragment.1).collect(),
            volumes: described.iter().map(|fragment| fragment.0).collect(),
            traits: (0..TRAITS * sites).map(column).collect(),
        }
    }

    /// The first of the fragments that are nearest to a month whose sites' first traits sum to `volume`.
    #[inline(always)]
    pub fn first_near(&self, volume: f64) -> usize {
        let middle = self.volumes.partition_point(|&own| own < volume);
        middle.saturating_sub(NEAREST / 2).min(self.traits[0].len() - NEAREST)
    }

    /// The one of those from `first` that a `uniform` number picks for a month with the `wanted`
    /// traits, site after site. A trait that is NaN does not count.
    #[inline(always)]
    pub fn draw(&self, first: usize, wanted: &[f32], uniform: f64) -> usize {
        let mut weights = [[0.0; LANES]; ROWS];
        for (column, &wanted) in self.traits.iter().zip(wanted).filter(|pair| !pair.1.is_nan()) {
            for (sum, own) in weights.as_flattened_mut().iter_mut().zip(&column[first..][..NEAREST])
            {
                *sum += (own - wanted) * (own - wanted);
            }
        }
        // Like a normal kernel nearby, but its long tail still ranks fragments that are all far off.
        let spread = TRAITS as f32 / (16.0 * wanted.len() as f32);
        for weight in weights.as_flattened_mut() {
            let distance = spread * *weight;
            // The limit keeps the weights from underflowing.
            let root = 1.0 / (1.0 + if distance < 3e4 { distance } else { 3e4 });
            let fourth = (root * root) * (root * root);
            *weight = fourth * fourth;
        }
        first + pick(&weights, uniform as f32)
    }

    /// Whether a fragment has flow to scale at a site.
    #[inline(always)]
    pub fn is_wet(&self, fragment: usize, site: usize) -> bool {
        self.traits[TRAITS * site][fragment] < FAR
    }

    /// The logarithm of the factor that takes a wet fragment to one site's `wanted` volume.
    #[inline(always)]
    pub fn log_scaling(&self, fragment: usize, site: usize, wanted: &[f32]) -> f64 {
        f64::from(wanted[0] - self.traits[TRAITS * site][fragment]) * WIDTHS[0]
    }

    /// The fragment with flow that is nearest to one site's `wanted` traits, if there is any.
    pub fn nearest_wet(&self, site: usize, wanted: &[f32]) -> Option<usize> {
        let distance = |fragment: usize| -> f32 {
            let misses = (self.traits[TRAITS * site..].iter().zip(wanted))
                .map(|(column, wanted)| column[fragment] - wanted);
            misses.filter(|miss| !miss.is_nan()).map(|miss| miss * miss).sum()
        };
        let wet = (0..self.starts.len()).filter(|&fragment| self.is_wet(fragment, site));
        wet.map(|own| (distance(own), own)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}

/// The step before `start`; at the record's start or after a gap, `start` itself.
#[inline(always)]
pub fn day_before(values: &[f64], start: usize) -> usize {
    start.checked_sub(1).filter(|&day| !values[day].is_nan()).unwrap_or(start)
}

/// The place that a `uniform` number picks among the weights: first its lane, and then its row.
#[inline(always)]
fn pick(weights: &[[f32; LANES]; ROWS], uniform: f32) -> usize {
    let mut running = [0.0; LANES];
    for row in weights {
        for lane in 0..LANES {
            running[lane] += row[lane];
        }
    }
    for lane in 1..LANES {
        running[lane] += running[lane - 1];
    }
    let point = uniform * running[LANES - 1];
    let lane: usize = running[..LANES - 1].iter().map(|&sum| usize::from(sum < point)).sum();
    let (mut sum, mut row) = (if lane == 0 { 0.0 } else { running[lane - 1] }, 0);
    for weights in &weights[..ROWS - 1] {
        sum += weights[lane];
        row += usize::from(sum < point);
    }
    row * LANES + lane
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_is_picked_as_often_as_its_weight_says() {
        let mut weights = [[0.0; LANES]; ROWS];
        (weights[0][3], weights[2][3], weights[ROWS - 1][LANES - 1]) = (1.0, 2.0, 5.0);
        let picks: Vec<usize> =
            (0..8u8).map(|k| pick(&weights, (f32::from(k) + 0.5) / 8.0)).collect();
        assert_eq!(picks, [3, 35, 35, 95, 95, 95, 95, 95]);
    }
}
