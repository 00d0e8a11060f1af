//! Several sequences side by side, which pass through the model's factors in place.
//!
//! One recursion alone would wait for its own last value at every step, so three run together.
//! The hot loops count by hand, so that they do not depend on what the compiler inlines.

use std::ops::Range;

use super::pack::{Pack, Real};
use crate::numeric::lanes::vectorised;

const ABREAST: usize = 3;
/// Steps that the autoregression takes together.
const BLOCK: usize = 8;
/// Added to every input, so that nothing decays into subnormal numbers, which are slow.
const TRICKLE: f64 = 1e-100;

type Row = [Pack; ABREAST];

/// A factor's coefficients, and the steps from one of its lags to the next.
pub type Factor<'a> = (&'a [Pack], usize);

/// How the rows of a record are laid out.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// Columns in a row.
    pub width: usize,
    /// Whether the first is the same in every row, as a mean or a differenced drift is.
    pub has_level: bool,
}

/// Strand 0 starts empty, and strand `c + 1` holds column `c`.
#[derive(Debug, Clone, Default)]
pub struct Strands {
    groups: Vec<Vec<Row>>,
    /// The place of step 0, and the longest lag: as many zeros lie before it.
    origin: usize,
    len: usize,
    column: Vec<Pack>,
}

impl Strands {
    /// Takes in the rows of `parts`, and applies the autoregression. The first rows only serve as
    /// its lags, and step 0 is the one after them.
    pub fn load(&mut self, parts: [&[Pack]; 2], layout: Layout, ar: [Factor; 2], memory: usize) {
        let lags = ar[0].0.len() + ar[1].0.len() * ar[1].1;
        (self.origin, self.len) = (memory, (parts[0].len() + parts[1].len()) / layout.width - lags);
        self.groups.resize((layout.width + 1).div_ceil(ABREAST), Vec::new());
        grow(&mut self.column, BLOCK + lags + self.len, Pack::ZERO);
        for rows in &mut self.groups {
            grow(rows, self.len + 2 * memory, [Pack::ZERO; ABREAST]);
            rows[..memory].fill([Pack::ZERO; ABREAST]);
        }
        load(self, &parts, layout, &ar, lags);
    }

    /// A strand's value at a step.
    #[inline(always)]
    pub fn at(&mut self, strand: usize, step: usize) -> &mut Pack {
        &mut self.groups[strand / ABREAST][self.origin + step][strand % ABREAST]
    }

    /// Divides by a factor of the moving average.
    pub fn divide(&mut self, (weights, stride): Factor) {
        for rows in self.groups.iter_mut().filter(|_| !weights.is_empty()) {
            divide(rows, weights, stride as isize, self.origin, self.len);
        }
    }

    /// Divides the first `len` steps by it with time reversed. That leaves at each step the sum of
    /// the later values, weighted by the response to a pulse there.
    pub fn divide_backwards(&mut self, (weights, stride): Factor, len: usize) {
        for rows in self.groups.iter_mut().filter(|_| !weights.is_empty()) {
            rows[self.origin + len..][..self.origin].fill([Pack::ZERO; ABREAST]);
            divide(rows, weights, -(stride as isize), self.origin + len - 1, len);
        }
    }

    /// Adds `sign` times the columns' cross-products over `steps` to the lower triangle of a square.
    pub fn add_products(&self, steps: Range<usize>, sign: f64, square: &mut [Pack], width: usize) {
        let steps = self.origin + steps.start..self.origin + steps.end;
        for i in 0..width {
            let own = &self.groups[(i + 1) / ABREAST][steps.clone()];
            for (group, rows) in self.groups.iter().enumerate().take((i + 1) / ABREAST + 1) {
                let sums = products(own, (i + 1) % ABREAST, &rows[steps.clone()]);
                for (j, sum) in (group * ABREAST..=i + 1).zip(sums).filter(|&(j, _)| j > 0) {
                    square[i * width + j - 1] = square[i * width + j - 1] + Pack::of(sign) * sum;
                }
            }
        }
    }

    /// The sum of strand 0 times `weights`, from the smallest terms up.
    #[inline(always)]
    pub fn weigh_first(&self, weights: &[f64]) -> Pack {
        let rows = &self.groups[0][self.origin..][..weights.len()];
        let (mut sum, mut other) = (Pack::ZERO, Pack::ZERO);
        for step in (0..rows.len()).rev() {
            Pack::one_at_a_time();
            (sum, other) = (other, sum + rows[step][0] * Pack::of(weights[step]));
        }
        sum + other
    }
}

fn grow<T: Clone>(buffer: &mut Vec<T>, len: usize, filler: T) {
    if buffer.len() < len {
        buffer.resize(len, filler);
    }
}

vectorised! {
    fn load(this: &mut Strands, parts: &[&[Pack]; 2], layout: Layout, ar: &[Factor; 2], lags: usize) {
        let (width, trickle) = (layout.width, Pack::of(TRICKLE));
        let mut blank = [trickle; ABREAST];
        if layout.has_level {
            blank[1] = parts[0][0];
            for (weights, _) in ar {
                blank[1] = blank[1] * weights.iter().fold(Pack::ONE, |rest, &weight| rest - weight);
            }
        }
        for rows in &mut this.groups {
            for row in &mut rows[this.origin..][..this.len] {
                Pack::one_at_a_time();
                *row = blank;
            }
            blank[1] = trickle;
        }
        let values = &mut this.column[..BLOCK + lags + this.len];
        for column in usize::from(layout.has_level)..width {
            let mut first = BLOCK;
            for part in parts {
                let mut place = column;
                for value in &mut values[first..][..part.len() / width] {
                    Pack::one_at_a_time();
                    *value = part[place];
                    place += width;
                }
                first += part.len() / width;
            }
            let mut first = BLOCK;
            for &(weights, stride) in ar.iter().filter(|factor| !factor.0.is_empty()) {
                first += weights.len() * stride;
                multiply(values, weights, stride, first);
            }
            let rows = &mut this.groups[(column + 1) / ABREAST][this.origin..][..this.len];
            let (values, strand) = (&values[first..][..rows.len()], (column + 1) % ABREAST);
            for step in 0..rows.len() {
                Pack::one_at_a_time();
                rows[step][strand] = values[step] + trickle;
            }
        }
    }
}

/// Applies a factor of the autoregression from `first` on. It spoils up to a block before that.
#[inline(always)]
fn multiply(values: &mut [Pack], weights: &[Pack], stride: usize, first: usize) {
    let mut end = values.len();
    while end > first {
        end -= BLOCK;
        let (mut block, mut start) = ([Pack::ZERO; BLOCK], end);
        block.copy_from_slice(&values[end..][..BLOCK]);
        for &weight in weights {
            start -= stride;
            let earlier = &values[start..][..BLOCK];
            for step in 0..BLOCK {
                Pack::one_at_a_time();
                block[step] = block[step] - weight * earlier[step];
            }
        }
        values[end..][..BLOCK].copy_from_slice(&block);
    }
}

vectorised! {
    fn divide(rows: &mut [Row], weights: &[Pack], stride: isize, first: usize, len: usize) {
        // The usual orders get loops of their own, which are unrolled.
        match (stride.abs() == 1, weights) {
            (true, &[a]) => recur(rows, Some(a), &[], stride, first, len),
            (true, &[a, b]) => recur(rows, Some(a), &[b], stride, first, len),
            (true, &[a, ref further @ ..]) => recur(rows, Some(a), further, stride, first, len),
            (_, &[a, b]) => recur(rows, None, &[a, b], stride, first, len),
            _ => recur(rows, None, weights, stride, first, len),
        }
    }
}

/// The `nearest` weight is that of the row just found, which stays in registers.
#[inline(always)]
fn recur(
    rows: &mut [Row],
    nearest: Option<Pack>,
    further: &[Pack],
    stride: isize,
    first: usize,
    len: usize,
) {
    let (mut step, mut last) = (first, [Pack::ZERO; ABREAST]);
    let skipped = if nearest.is_some() { stride } else { 0 };
    for _ in 0..len {
        Pack::one_at_a_time();
        let (mut row, mut other) = (rows[step], step.wrapping_add_signed(-skipped));
        for &weight in further {
            Pack::one_at_a_time();
            other = other.wrapping_add_signed(-stride);
            row = less(row, weight, &rows[other]);
        }
        if let Some(weight) = nearest {
            row = less(row, weight, &last);
        }
        (rows[step], last) = (row, row);
        step = step.wrapping_add_signed(stride.signum());
    }
}

vectorised! {
    fn products(own: &[Row], strand: usize, rows: &[Row]) -> Row {
        let (own, strand, mut sums) = (&own[..rows.len()], strand % ABREAST, [Pack::ZERO; ABREAST]);
        for step in 0..rows.len() {
            Pack::one_at_a_time();
            sums = less(sums, own[step][strand], &rows[step]);
        }
        [Pack::ZERO - sums[0], Pack::ZERO - sums[1], Pack::ZERO - sums[2]]
    }
}

#[inline(always)]
fn less([a, b, c]: Row, weight: Pack, other: &Row) -> Row {
    [a - weight * other[0], b - weight * other[1], c - weight * other[2]]
}
