//! Rows that hold one value for each of several realisations, and branch-free functions for them.
//!
//! Everything here is plain adds and multiplies in a fixed order, never fused, so the portable,
//! AVX2 and AVX-512 builds of a kernel give the same bits.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

/// Realisations that are simulated side by side.
pub const LANES: usize = 16;

/// One value for each of `LANES` realisations.
pub type Lanes = [f64; LANES];

/// Compiles a function once for each instruction set, and picks among them at run time.
/// What it calls must be `#[inline(always)]` to be compiled with it.
macro_rules! vectorised {
    ($function:item) => {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
        $function
    };
}
pub(crate) use vectorised;

/// `sum += factor * row`.
#[inline(always)]
pub fn add_scaled(sum: &mut Lanes, factor: f64, row: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += factor * row[lane];
    }
}

/// The sum of `rows`, each times its weight.
#[inline(always)]
pub fn combination(weights: &[f64], rows: &[Lanes]) -> Lanes {
    let mut sum = [0.0; LANES];
    for (weight, row) in weights.iter().zip(rows) {
        add_scaled(&mut sum, *weight, row);
    }
    sum
}

/// The sum of the lanes' products.
#[inline(always)]
pub fn dot(a: &Lanes, b: &Lanes) -> f64 {
    let quarter: [f64; 4] = std::array::from_fn(|k| {
        (a[k] * b[k] + a[k + 4] * b[k + 4]) + (a[k + 8] * b[k + 8] + a[k + 12] * b[k + 12])
    });
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

/// The first `lanes` lanes less `origin`, and 0 in the rest.
#[inline(always)]
pub fn centred(row: &Lanes, origin: f64, lanes: usize) -> Lanes {
    // `array::map` is not always inlined, and then loses the kernel's instructions.
    let mut centred = *row;
    for value in &mut centred {
        *value -= origin;
    }
    if lanes < LANES {
        centred[lanes..].fill(0.0);
    }
    centred
}

/// Adding this leaves the nearest whole number in the low bits of a float.
pub const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[inline(always)]
fn polynomial<const N: usize>(x: f64, ascending: [f64; N]) -> f64 {
    // Even and odd terms apart, which halves the chain of dependent operations.
    let square = x * x;
    let (mut leading, mut trailing) = (ascending[N - 1], ascending[N - 2]);
    let mut i = N - 2;
    while i >= 2 {
        leading = leading * square + ascending[i - 1];
        trailing = trailing * square + ascending[i - 2];
        i -= 2;
    }
    const { assert!(N.is_multiple_of(2)) };
    leading * x + trailing
}

/// The polynomial that meets `e^x` at the ten Chebyshev points within `ln(2) / 2` of zero.
const EXP_NEAR_ZERO: [f64; 10] = [
    1.000000000000014,
    1.0000000000000104,
    0.4999999999942022,
    0.16666666666506605,
    0.041666667049288564,
    0.008333333403076093,
    0.0013888800476772423,
    0.00019841147895541348,
    2.4885022797049953e-05,
    2.7649405975853787e-06,
];

/// What is left of `x` after a whole number of `ln 2`s, and that number as an exponent's bits.
#[inline(always)]
fn reduced(x: f64) -> (f64, u64) {
    let x = at_most(at_least(x, -700.0), 700.0);
    let rounded = x * LOG2_E + ROUNDER;
    (x - (rounded - ROUNDER) * LN_2, rounded.to_bits() << 52)
}

#[inline(always)]
fn exp_of_reduced((rest, exponent): (f64, u64)) -> f64 {
    f64::from_bits(polynomial(rest, EXP_NEAR_ZERO).to_bits().wrapping_add(exponent))
}

/// `e^x` within 1e-13, relatively. Arguments beyond ±700 count as ±700.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    exp_of_reduced(reduced(x))
}

/// `exp` of every value, in place. Two short loops overlap better than one long one.
#[inline(always)]
pub fn exp_of_rows(rows: &mut [Lanes]) {
    let mut exponents = [0; 8 * LANES];
    for block in rows.as_flattened_mut().chunks_mut(exponents.len()) {
        for (x, exponent) in block.iter_mut().zip(&mut exponents) {
            (*x, *exponent) = reduced(*x);
        }
        for (x, exponent) in block.iter_mut().zip(&exponents) {
            *x = exp_of_reduced((*x, *exponent));
        }
    }
}

/// `ln x` for a positive, normal `x`, within 1e-12 relatively.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const ONE: u64 = 1f64.to_bits();
    const TWO_52: f64 = 4_503_599_627_370_496.0;
    // Split x into 2^k m with m between sqrt(1/2) and sqrt(2).
    let exponent = x.to_bits().wrapping_add(ONE - (SQRT_2 / 2.0).to_bits()) >> 52;
    let m = f64::from_bits(x.to_bits().wrapping_add(ONE).wrapping_sub(exponent << 52));
    let k = f64::from_bits(TWO_52.to_bits() | exponent) - (TWO_52 + 1023.0);
    let s = (m - 1.0) / (m + 1.0);
    let series =
        [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0, 2.0 / 11.0, 2.0 / 13.0, 2.0 / 15.0];
    k * LN_2 + s * polynomial(s * s, series)
}

/// 1 for true and 0 for false, which vectorises where a branch would not.
#[inline(always)]
pub fn indicator(holds: bool) -> f64 {
    if holds { 1.0 } else { 0.0 }
}

/// The larger of the two. Unlike `f64::max` it is one instruction.
#[inline(always)]
pub fn at_least(x: f64, floor: f64) -> f64 {
    if x > floor { x } else { floor }
}

/// The smaller of the two, likewise.
#[inline(always)]
pub fn at_most(x: f64, ceiling: f64) -> f64 {
    if x < ceiling { x } else { ceiling }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_agree_with_libm() {
        for x in (-6000..6000).map(|i| f64::from(i) * 0.0501) {
            assert!((exp(x) / libm::exp(x) - 1.0).abs() < 1e-13, "exp {x}");
            assert!((ln(libm::exp(x)) - x).abs() <= 1e-12 * x.abs(), "ln {x}");
        }
    }
}
