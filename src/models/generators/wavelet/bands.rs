//! Finds the bands that stand out of the wavelet spectrum, the strongest first, and fits each.

use std::f64::consts::TAU;

use super::components::{Band, Components};
use super::periodogram::Periodogram;
use crate::control;
use crate::error::Result;
use crate::models::generators::record::{STRONGEST, bounded_lag1};
use crate::numeric::normal;
use crate::numeric::optimize::{Stop, least_squares};

/// The radians that Morlet's wavelet turns through in one sd of its envelope.
const MORLET: f64 = 6.0;
const SCALES_AN_OCTAVE: f64 = 8.0;
/// The record must hold this many cycles of a band.
const FEWEST_CYCLES: f64 = 3.0;
const MOST_BANDS: usize = 4;
/// The logarithm of the factor by which a band's period may move from the peak where it was found.
const LEEWAY: f64 = 0.35;
/// A band's memory lies between so many radians of its swing and so many lengths of the record.
const MEMORIES: (f64, f64) = (2.0, 2.0);
/// The shortest period; at 2 years an AR(2) no longer swings, but only flips.
const SHORTEST: f64 = 2.02;
/// The background is fitted to the same record, and so absorbs some of any peak: this share of the
/// highest score, over the logarithm of the years. Simulated AR(1) records of 30 to 400 years gave it.
const ABSORBED: f64 = 0.65;
const STOP: Stop = Stop { iterations: 50, tolerance: 1e-5 };

/// A band that was found, and is yet to be fitted.
#[derive(Clone, Copy)]
struct Peak {
    period: f64,
    p_value: f64,
}

/// The components of standardised `scores`. Red noise alone shows a band with a chance of `1 - level`.
pub fn fit(scores: &[f64], level: f64, site: &str) -> Result<Components> {
    let lag1 = bounded_lag1(scores);
    let mut components = Components { bands: Vec::new(), lag1 };
    let record = Periodogram::of(scores);
    let (mut peaks, mut point) = (Vec::new(), vec![libm::atanh(lag1 / 2.0)]);
    loop {
        let peak = strongest(&record, &components)?;
        if peak.p_value >= 1.0 - level {
            return Ok(components);
        }
        peaks.push(peak);
        let wider = match peaks.len() <= MOST_BANDS {
            true => Some(likeliest(&record, &peaks, &point)?),
            false => None,
        };
        let Some(wider) = wider.filter(|own| at(&record, &peaks, own).process().is_some()) else {
            control::warn(format!(
                "\"{site}\" has a further band near {:.1} years, which the model has no room for",
                peak.period
            ));
            return Ok(components);
        };
        (components, point) = (at(&record, &peaks, &wider), wider);
    }
}

/// Where the global wavelet spectrum stands out most from that of the `background`, after Torrence and
/// Compo (1998). By Parseval's theorem it is the periodogram, weighted by the wavelet's own spectrum.
fn strongest(record: &Periodogram, background: &Components) -> Result<Peak> {
    let expected = record.expected(background.autocovariances(record.years()));
    let range = record.years() as f64 / FEWEST_CYCLES / 2.0;
    let (mut highest, mut period) = (f64::MIN, 2.0);
    for scale in 0..=(SCALES_AN_OCTAVE * libm::log2(range)) as usize {
        control::check()?;
        let centre = 2.0 * libm::exp2(scale as f64 / SCALES_AN_OCTAVE);
        let (mut found, mut usual, mut squares, mut summit) = (0.0, 0.0, 0.0, (f64::MIN, centre));
        for ((frequency, power), mean) in
            record.frequencies.iter().zip(&record.powers).zip(&expected)
        {
            let distance = MORLET * (frequency * centre - 1.0);
            if distance > 4.0 {
                break;
            }
            let weight = libm::exp(-distance * distance);
            (found, usual) = (found + weight * power, usual + weight * mean);
            squares += (weight * mean) * (weight * mean);
            if weight * (power - mean) > summit.0 {
                summit = (weight * (power - mean), 1.0 / frequency);
            }
        }
        // Satterthwaite's degrees of freedom, of which one ordinate has 2; then Wilson and Hilferty's score.
        let freedom = 2.0 * libm::hypot(1.0, record.worth * usual * usual / squares);
        let variance = 2.0 / (9.0 * freedom);
        let score = (libm::cbrt(found / usual) - 1.0 + variance) / variance.sqrt();
        if score > highest {
            (highest, period) = (score, summit.1);
        }
    }
    let highest = highest / (1.0 - ABSORBED / libm::log(record.years() as f64));
    // Every scale was tried, so Rice's count of the crossings among them is added to the chance at one.
    let crossings = MORLET / TAU * libm::log(range) * libm::exp(-highest.max(0.0).powi(2) / 2.0);
    Ok(Peak { period, p_value: (normal::cdf(-highest) + crossings).min(1.0) })
}

/// The components at a point of the search, which holds the residual's lag-1 correlation and then each
/// band's share, period and memory, all on unbounded scales.
fn at(record: &Periodogram, peaks: &[Peak], point: &[f64]) -> Components {
    let (years, coordinates) = (record.years() as f64, point[1..].as_chunks().0);
    let size = |own: &[f64; 3]| libm::exp(own[0].clamp(-15.0, 15.0));
    let total = 1.0 + coordinates.iter().map(size).sum::<f64>();
    let band = |(peak, own): (&Peak, &[f64; 3])| {
        // A unit moves the frequency by about the record's resolution.
        let shift = LEEWAY * libm::tanh(own[1] * peak.period / years / LEEWAY);
        let period = (peak.period.max(SHORTEST) * libm::exp(shift)).max(SHORTEST);
        let (least, most) = (MEMORIES.0 * period / TAU, MEMORIES.1 * years);
        let memory = least * libm::pow(most / least, libm::tanh(own[2]).midpoint(1.0));
        Band { period, memory, share: size(own) / total, p_value: peak.p_value }
    };
    Components {
        bands: peaks.iter().zip(coordinates).map(band).collect(),
        lag1: STRONGEST * libm::tanh(point[0]),
    }
}

/// The point with the greatest Whittle likelihood, from the `earlier` one that lacks the last peak.
fn likeliest(record: &Periodogram, peaks: &[Peak], earlier: &[f64]) -> Result<Vec<f64>> {
    // The squares of these deviances sum to twice the negative log-likelihood, and a constant.
    let deviances = |point: &[f64], out: &mut [f64]| {
        let expected = record.expected(at(record, peaks, point).autocovariances(record.years()));
        for ((deviance, power), mean) in out.iter_mut().zip(&record.powers).zip(expected) {
            let excess = power / mean - 1.0;
            *deviance = (2.0 * (excess - libm::log(power / mean))).max(0.0).sqrt().copysign(excess);
        }
    };
    let search = |memory: f64| {
        let start = [earlier, &[-1.0, 0.0, memory]].concat();
        least_squares(deviances, record.powers.len(), &start, STOP)
    };
    let (broad, narrow) = (search(-0.7)?, search(0.7)?);
    Ok(if narrow.value < broad.value { narrow.point } else { broad.point })
}
