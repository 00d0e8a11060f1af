//! The lines along which a grid has one value, by marching squares.

use crate::report::{Layer, Mark, with_digits};
use crate::stats::plots::round_step;

/// A handful of round values strictly within a range.
pub(super) fn round_levels((low, high): (f64, f64)) -> Vec<f64> {
    let step = round_step((high - low) / 6.0);
    let multiples = (0..20).map(|count| ((low / step).floor() + f64::from(count)) * step);
    let rounded = multiples.filter_map(|level| with_digits(level, 12).parse().ok());
    let mut levels: Vec<f64> = rounded.filter(|&level| low < level && level < high).collect();
    levels.dedup();
    levels
}

/// The contour at `level` of values by row and column, which are taken to change evenly from one
/// cell's middle to the next. It stops short of a missing cell.
pub(super) fn contour(xs: &[f64], ys: &[f64], values: &[Vec<f64>], level: f64) -> Layer {
    let mut layer = Layer::new("", Mark::Contour(level), Vec::new(), Vec::new());
    for (row, column) in
        (1..ys.len()).flat_map(|row| (1..xs.len()).map(move |column| (row, column)))
    {
        let around = [(row - 1, column - 1), (row - 1, column), (row, column), (row, column - 1)];
        let corners = around.map(|(row, column)| (xs[column], ys[row], values[row][column]));
        let mean = corners.iter().map(|corner| corner.2 / 4.0).sum::<f64>();
        let crossing = |side: usize| {
            let (from, to) = (corners[side], corners[(side + 1) % 4]);
            let share = (level - from.2) / (to.2 - from.2);
            ((from.2 >= level) != (to.2 >= level))
                .then_some((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)))
        };
        let mut crossings: Vec<_> =
            (0..4).filter(|_| !mean.is_nan()).filter_map(crossing).collect();
        // At a saddle, the corners that are on the same side as the middle stay joined.
        if crossings.len() == 4 && (mean >= level) != (corners[0].2 >= level) {
            crossings.rotate_left(1);
        }
        for pair in crossings.chunks_exact(2) {
            layer.x.extend([pair[0].0, pair[1].0, f64::NAN]);
            layer.y.extend([pair[0].1, pair[1].1, f64::NAN]);
        }
    }
    layer
}
