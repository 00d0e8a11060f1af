//! Series with the amplitudes of the record's scores, and random phases.

use crate::control;
use crate::error::Result;
use crate::numeric::fourier::{Complex, Fourier, Row, root_of_unity};
use crate::numeric::lanes::{LANES, Lanes, at_least, vectorised};
use crate::numeric::matrix::reciprocal;
use crate::numeric::random::Streams;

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
        let (half, lanes) = (self.half.len(), streams.needed());
        let mut turns = vec![[[0.0; LANES]; 2]; half + 1];
        streams.normals(turns.as_flattened_mut());
        // The highest frequency has no sine, and so only a sign.
        turns[half][1] = [0.0; LANES];
        to_unit_circle(&mut turns);
        let mut rows = vec![Row::ZERO; half];
        scores.clear();
        scores.reserve_exact(self.weights.len() * self.len() * lanes);
        for weights in &self.weights {
            control::check()?;
            turn(&self.half, weights, &turns, &mut rows);
            self.half.transform_rows(&mut rows);
            for row in &rows {
                scores.extend(row.re[..lanes].iter().map(|&score| score as f32));
                scores.extend(row.im[..lanes].iter().map(|&score| score as f32));
            }
        }
        Ok(())
    }
}

vectorised! {
    /// A pair of normals points in any direction with the same chance.
    fn to_unit_circle(pairs: &mut [[Lanes; 2]]) {
        for [x, y] in pairs {
            for lane in 0..LANES {
                let shrink = 1.0 / at_least(x[lane] * x[lane] + y[lane] * y[lane], f64::MIN_POSITIVE).sqrt();
                (x[lane], y[lane]) = (shrink * x[lane], shrink * y[lane]);
            }
        }
    }
}

vectorised! {
    fn turn(half: &Fourier, weights: &[[Complex<f64>; 2]], turns: &[[Lanes; 2]], rows: &mut [Row]) {
        for (k, &[own, mirrored]) in weights.iter().enumerate() {
            let ([x, y], [mirror_x, mirror_y]) = (&turns[k], &turns[weights.len() - k]);
            let row = &mut rows[half.place(k)];
            for lane in 0..LANES {
                let term = own * Complex::new(x[lane], y[lane]) + mirrored * Complex::new(mirror_x[lane], -mirror_y[lane]);
                (row.re[lane], row.im[lane]) = (term.re, term.im);
            }
        }
    }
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
