//! The discrete Fourier transform, `X[k] = Σ x[t] exp(-2πi kt/n)`, with the same bits everywhere.
//!
//! rustfft chooses its algorithm and its fused kernels by processor, and takes its roots of unity
//! from the platform's sine, so a seed's flows would differ between machines and releases. This one
//! is Cooley and Tukey's (1965) in a fixed order. A series of any length is padded with zeros to the
//! next one that has only small factors.

use std::f64::consts::TAU;

pub use nalgebra::Complex;

use super::lanes::{LANES, vectorised};

/// One complex number for each of `W` series that are transformed side by side.
#[derive(Debug, Clone, Copy)]
pub struct Row<const W: usize = LANES> {
    /// The real parts.
    pub re: [f64; W],
    /// The imaginary parts.
    pub im: [f64; W],
}

impl<const W: usize> Row<W> {
    /// 0 in every lane.
    pub const ZERO: Self = Self { re: [0.0; W], im: [0.0; W] };
}

/// The factors that a fast length may have, in the order in which they are split off.
const RADICES: [usize; 4] = [5, 3, 4, 2];

fn radix_of(len: usize) -> Option<usize> {
    RADICES.into_iter().find(|&radix| len.is_multiple_of(radix))
}

/// The least length from `least` on that has no prime factor above 5.
fn fast_length(least: usize) -> usize {
    let is_fast = |mut len: usize| {
        while let Some(radix) = radix_of(len) {
            len /= radix;
        }
        len == 1
    };
    let mut len = least.max(1);
    while !is_fast(len) {
        len += 1;
    }
    len
}

/// `exp(-2πi part/whole)`.
pub fn root_of_unity(part: usize, whole: usize) -> Complex<f64> {
    let (sine, cosine) = libm::sincos(TAU * part as f64 / whole as f64);
    Complex::new(cosine, -sine)
}

/// The tables for transforms of one fast length.
#[derive(Debug, Clone)]
pub struct Fourier {
    roots: Vec<Complex<f64>>,
    places: Vec<usize>,
}

impl Fourier {
    /// For the `fast_length` of `least`.
    pub fn of_at_least(least: usize) -> Self {
        let len = fast_length(least);
        let mut roots: Vec<_> = (0..=len / 2).map(|part| root_of_unity(part, len)).collect();
        for part in len / 2 + 1..len {
            roots.push(roots[len - part].conj());
        }
        let (mut places, mut rest) = (vec![0], len);
        while let Some(radix) = radix_of(rest) {
            rest /= radix;
            let known = places.len();
            for term in known..known * radix {
                places.push(places[term - known] + rest);
            }
        }
        Self { roots, places }
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.roots.len()
    }

    /// Where `transform_rows` expects a term. Writing it there at once saves a shuffle.
    #[inline(always)]
    pub fn place(&self, term: usize) -> usize {
        self.places[term]
    }

    /// Transforms each lane of `len` rows that stand at their `place`s. The result is in order.
    pub fn transform_rows(&self, rows: &mut [Row]) {
        assert_eq!(rows.len(), self.len());
        descend(rows, &self.roots, join_lanes);
    }

    /// The transform of real `values`, with zeros after them up to `len`.
    pub fn transform(&self, values: &[f64]) -> Vec<Complex<f64>> {
        let mut rows = vec![Row::ZERO; self.len()];
        for (term, value) in values.iter().enumerate() {
            rows[self.place(term)].re = [*value];
        }
        descend(&mut rows, &self.roots, join);
        rows.iter().map(|row| Complex::new(row.re[0], row.im[0])).collect()
    }
}

type Join<const W: usize> = fn(&mut [Row<W>], usize, &[Complex<f64>]);

/// Depth first, so that each part is finished while it is in the cache.
fn descend<const W: usize>(rows: &mut [Row<W>], roots: &[Complex<f64>], join: Join<W>) {
    let Some(radix) = radix_of(rows.len()) else { return };
    if rows.len() > radix {
        for part in rows.chunks_exact_mut(rows.len() / radix) {
            descend(part, roots, join);
        }
    }
    join(rows, radix, roots);
}

vectorised! {
    fn join_lanes(rows: &mut [Row], radix: usize, roots: &[Complex<f64>]) {
        join(rows, radix, roots);
    }
}

/// Makes one transform of the `radix` transforms that stand one after another in `rows`.
#[inline(always)]
fn join<const W: usize>(rows: &mut [Row<W>], radix: usize, roots: &[Complex<f64>]) {
    match radix {
        2 => butterflies(rows, roots, |[a, b]| [a + b, a - b]),
        3 => butterflies(rows, roots, of_three),
        4 => butterflies(rows, roots, of_four),
        _ => butterflies(rows, roots, of_five),
    }
}

#[inline(always)]
fn butterflies<const W: usize, const R: usize>(
    rows: &mut [Row<W>],
    roots: &[Complex<f64>],
    butterfly: impl Fn([Complex<f64>; R]) -> [Complex<f64>; R],
) {
    let (span, stride) = (rows.len() / R, roots.len() / rows.len());
    for k in 0..span {
        let (mut turns, mut parts) = ([Complex::ONE; R], [rows[k]; R]);
        for part in 1..R {
            (turns[part], parts[part]) = (roots[part * k * stride], rows[part * span + k]);
        }
        // A copy cannot overlap itself, which lets the compiler vectorise the loop.
        for lane in 0..W {
            let mut terms = [Complex::new(parts[0].re[lane], parts[0].im[lane]); R];
            for part in 1..R {
                terms[part] =
                    Complex::new(parts[part].re[lane], parts[part].im[lane]) * turns[part];
            }
            let joined = butterfly(terms);
            for part in 0..R {
                (parts[part].re[lane], parts[part].im[lane]) = (joined[part].re, joined[part].im);
            }
        }
        for part in 0..R {
            rows[part * span + k] = parts[part];
        }
    }
}

/// Times `-i`.
#[inline(always)]
fn quarter_turn(z: Complex<f64>) -> Complex<f64> {
    Complex::new(z.im, -z.re)
}

#[inline(always)]
fn of_three([a, b, c]: [Complex<f64>; 3]) -> [Complex<f64>; 3] {
    const SIN_120: f64 = 0.866_025_403_784_438_6;
    let (even, odd) = (a - (b + c) * 0.5, quarter_turn(b - c) * SIN_120);
    [a + (b + c), even + odd, even - odd]
}

#[inline(always)]
fn of_four([a, b, c, d]: [Complex<f64>; 4]) -> [Complex<f64>; 4] {
    let odd = quarter_turn(b - d);
    [(a + c) + (b + d), (a - c) + odd, (a + c) - (b + d), (a - c) - odd]
}

#[inline(always)]
fn of_five([a, b, c, d, e]: [Complex<f64>; 5]) -> [Complex<f64>; 5] {
    const COS_72: f64 = 0.309_016_994_374_947_45;
    const COS_144: f64 = -0.809_016_994_374_947_5;
    const SIN_72: f64 = 0.951_056_516_295_153_5;
    const SIN_144: f64 = 0.587_785_252_292_473_1;
    let (outer, inner) = (b + e, c + d);
    let even = [a + outer * COS_72 + inner * COS_144, a + outer * COS_144 + inner * COS_72];
    let odd = [(b - e) * SIN_72 + (c - d) * SIN_144, (b - e) * SIN_144 - (c - d) * SIN_72];
    let odd = [quarter_turn(odd[0]), quarter_turn(odd[1])];
    [a + outer + inner, even[0] + odd[0], even[1] + odd[1], even[1] - odd[1], even[0] - odd[0]]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn irregular(len: usize, lane: usize) -> Vec<f64> {
        (0..len).map(|t| libm::sin((t * t + lane) as f64) + 0.3).collect()
    }

    #[test]
    fn every_length_agrees_with_the_direct_sum() {
        for given in (1..=50).chain([97, 240, 663]) {
            let values = irregular(given, 0);
            let found = Fourier::of_at_least(given).transform(&values);
            let len = found.len();
            assert!((given..=given + given / 6).contains(&len));
            for (k, term) in found.iter().enumerate() {
                let (mut re, mut im) = (0.0, 0.0);
                for (t, value) in values.iter().enumerate() {
                    let angle = TAU * (k * t % len) as f64 / len as f64;
                    (re, im) = (re + value * angle.cos(), im - value * angle.sin());
                }
                assert!((term.re - re).hypot(term.im - im) < 1e-12, "term {k} of {len}");
            }
        }
    }

    #[test]
    fn each_lane_has_the_bits_of_its_own_transform() {
        let fourier = Fourier::of_at_least(119);
        assert_eq!(fourier.len(), 120);
        let mut rows = vec![Row::ZERO; 120];
        for lane in 0..LANES {
            for (term, value) in irregular(120, lane).into_iter().enumerate() {
                rows[fourier.place(term)].re[lane] = value;
            }
        }
        fourier.transform_rows(&mut rows);
        for lane in 0..LANES {
            let found = rows.iter().map(|row| Complex::new(row.re[lane], row.im[lane]));
            assert_eq!(found.collect::<Vec<_>>(), fourier.transform(&irregular(120, lane)));
        }
    }
}
