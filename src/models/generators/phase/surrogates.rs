//! Series with the amplitudes of the record's scores, and random phases.

use crate::control;
use crate::error::Result;
use crate::numeric::fourier::{Complex, Fourier, Row, root_of_unity};
use crate::numeric::lanes::{LANES, Lanes, at_least, vectorised};
use crate::numeric::matrix::reciprocal;
use crate::numeric::random::Streams;

/// Few enough to stay in the nearest cache.
const TURNS_AT_ONCE: usize = 32;

/// The sites' spectra, made ready to be turned.
///
/// A real series comes from a complex transform of half its length, with the even steps in the real
/// parts and the odd ones in the imaginary parts.
pub struct Surrogates {
    half: Fourier,
    /// By site, then term `k` of that transform: the weights of frequency `k`'s turn, and of the
    /// conjugate turn of the frequency that lies as far under the highest.
    weights: Vec<Vec<[Complex<f64>; 2]>>,
}

impl Surrogates {
    /// For the sites' `scores`, which have one length and a mean of 0. They are padded with zeros to
    /// a length that is fast, and scaled to a variance of 1.
    pub fn new(scores: &[&[f64]]) -> Self {
        let half = Fourier::of_at_least(scores[0].len().div_ceil(2));
        let whole = Fourier::of_at_least(2 * half.len());
        let shifts: Vec<Complex<f64>> = (0..half.len())
            .map(|k| root_of_unity(k, whole.len()) * Complex::new(0.0, 1.0))
            .collect();
        let of_site = |scores: &&[f64]| {
            let squares: f64 = scores.iter().map(|score| score * score).sum();
            let scale = reciprocal((whole.len() as f64 * squares).sqrt());
            let mut terms = whole.transform(scores);
            terms[0] = Complex::ZERO;
            // A forward transform of the conjugates is the inverse, and keeps the sites' leads and lags.
            let weights = |(k, shift): (usize, &Complex<f64>)| {
                [
                    terms[k].conj() * (1.0 + shift) * scale,
                    terms[half.len() - k] * (1.0 - shift) * scale,
                ]
            };
            shifts.iter().enumerate().map(weights).collect()
        };
        Self { weights: scores.iter().map(of_site).collect(), half }
    }

    /// The steps in each series.
    pub fn len(&self) -> usize {
        2 * self.half.len()
    }

    /// Draws a series for each site into `scores`: by site, step and needed lane. Single precision is
    /// ample for a score, and halves the memory.
    pub fn draw(&self, streams: &mut Streams, scores: &mut Vec<f32>) -> Result<()> {
        let (start, lanes) = (streams.clone(), streams.needed());
        let mut rows = vec![Row::ZERO; self.half.len()];
        scores.clear();
        scores.reserve_exact(self.weights.len() * self.len() * lanes);
        for weights in &self.weights {
            control::check()?;
            // Every site gets the same turns. Drawing them again costs less than the memory to keep them.
            streams.clone_from(&start);
            let highest = self.draw_turns(streams, &mut rows);
            weigh(&self.half, weights, &highest, &mut rows);
            self.half.transform_rows(&mut rows);
            for row in &rows {
                scores.extend(row.re[..lanes].iter().map(|&score| score as f32));
                scores.extend(row.im[..lanes].iter().map(|&score| score as f32));
            }
        }
        Ok(())
    }

    /// Puts a turn for each frequency at its place in `rows`, and gives that of the highest.
    fn draw_turns(&self, streams: &mut Streams, rows: &mut [Row]) -> Row {
        let mut pairs = [[[0.0; LANES]; 2]; TURNS_AT_ONCE];
        for first in (0..rows.len()).step_by(TURNS_AT_ONCE) {
            let pairs = &mut pairs[..TURNS_AT_ONCE.min(rows.len() - first)];
            streams.normals(pairs.as_flattened_mut());
            for (k, pair) in (first..).zip(&*pairs) {
                to_unit_circle(pair, &mut rows[self.half.place(k)]);
            }
        }
        // The highest frequency has no sine, and so only a sign.
        streams.normals(&mut pairs[0]);
        let mut highest = Row::ZERO;
        to_unit_circle(&[pairs[0][0], [0.0; LANES]], &mut highest);
        highest
    }
}

vectorised! {
    /// A pair of normals points in any direction with the same chance.
    fn to_unit_circle(pair: &[Lanes; 2], turn: &mut Row) {
        let [x, y] = pair;
        for lane in 0..LANES {
            let shrink = 1.0 / at_least(x[lane] * x[lane] + y[lane] * y[lane], f64::MIN_POSITIVE).sqrt();
            (turn.re[lane], turn.im[lane]) = (shrink * x[lane], shrink * y[lane]);
        }
    }
}

vectorised! {
    /// Makes the turns in `rows` into the transform's terms, a frequency and its mirror at a time.
    fn weigh(half: &Fourier, weights: &[[Complex<f64>; 2]], highest: &Row, rows: &mut [Row]) {
        rows[half.place(0)] = term(weights[0], &rows[half.place(0)], highest);
        for k in 1..=weights.len() / 2 {
            let mirror = weights.len() - k;
            let (low, high) = (rows[half.place(k)], rows[half.place(mirror)]);
            rows[half.place(k)] = term(weights[k], &low, &high);
            rows[half.place(mirror)] = term(weights[mirror], &high, &low);
        }
    }
}

#[inline(always)]
fn term([own, mirrored]: [Complex<f64>; 2], turn: &Row, mirror: &Row) -> Row {
    let mut row = Row::ZERO;
    for lane in 0..LANES {
        let sum = own * Complex::new(turn.re[lane], turn.im[lane])
            + mirrored * Complex::new(mirror.re[lane], -mirror.im[lane]);
        (row.re[lane], row.im[lane]) = (sum.re, sum.im);
    }
    row
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_draw_has_the_circular_covariances_of_the_sites() {
        let centred = |site: usize| {
            let raw = (0..30).map(move |t| libm::sin((t * t + 2 * site * t) as f64));
            raw.clone().map(|x| x - raw.clone().sum::<f64>() / 30.0).collect::<Vec<f64>>()
        };
        let record = [centred(0), centred(1)];
        let mut drawn = Vec::new();
        let surrogates = Surrogates::new(&[&record[0], &record[1]]);
        surrogates.draw(&mut Streams::new(1, 0).needing(1), &mut drawn).unwrap();
        let drawn: Vec<f64> = drawn.into_iter().map(f64::from).collect();
        let drawn = [&drawn[..30], &drawn[30..]];
        let product = |a: &[f64], b: &[f64], lag: usize| {
            (0..30).map(|t| a[t] * b[(t + lag) % 30]).sum::<f64>() / 30.0
        };
        let spreads = [0, 1].map(|site| product(&record[site], &record[site], 0).sqrt());
        for (a, b, lag) in (0..30).flat_map(|lag| [(0, 0, lag), (0, 1, lag), (1, 1, lag)]) {
            let wanted = product(&record[a], &record[b], lag) / (spreads[a] * spreads[b]);
            assert!((product(drawn[a], drawn[b], lag) - wanted).abs() < 1e-6, "{a} {b} {lag}");
        }
        assert!(product(drawn[0], &record[0], 0).abs() < 0.7 * spreads[0]);
    }
}
