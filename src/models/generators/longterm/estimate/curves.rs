//! Fits a season's curve to the logarithms of its quantiles, holding the mean and the sd.

use crate::error::Result;
use crate::models::generators::longterm::curve::{Curve, Lift, Rising};
use crate::numeric::normal;
use crate::numeric::optimize::{Stop, least_squares};
use crate::stats::moments::{mean, quantile_of_sorted, sd, sorted};

/// The weights of the relative errors of the mean and the sd, beside fifty quantiles' errors in
/// units of their own spread.
const MEAN_WEIGHT: f64 = 60.0;
const SD_WEIGHT: f64 = 20.0;
/// The pull of the outer slopes toward the middle one, in logarithms.
const BEND_WEIGHT: f64 = 0.7;
/// Flows under this share of the usual one count as all alike, or one trickle would set a slope.
const TRICKLE: f64 = 0.01;
/// The logarithms of the slopes stay within this.
const SLOPES: (f64, f64) = (-40.0, 2.5);
const STOP: Stop = Stop { iterations: 100, tolerance: 1e-9 };

/// `curve` with another level and other slopes, which are given in logarithms.
fn reshaped(curve: Rising, level: f64, log_slopes: [f64; 3]) -> Rising {
    let slopes = log_slopes.map(|log| libm::exp(log.clamp(SLOPES.0, SLOPES.1)));
    Rising { level, slopes, ..curve }.with_dry_share()
}

/// With its scale at its mean, and the same flows.
fn centred(curve: Rising) -> Curve {
    let scale = Curve::Rising(curve).moments().mean + curve.shift;
    let rise = libm::log(curve.scale / scale);
    let lift = Lift { under: curve.lift.under + rise, ..curve.lift };
    Curve::Rising(Rising { scale, level: curve.level + rise, lift, ..curve })
}

/// The curve of one season's `flows`, which have no gaps.
pub fn fit(flows: &[f64]) -> Result<Curve> {
    let (flows, centre, spread) = (sorted(flows), mean(flows), sd(flows));
    let (least, n) = (flows[0], flows.len() as f64);
    if spread == 0.0 {
        return Ok(Curve::Constant { value: least });
    }
    let signed = least < 0.0;
    let zeros = if signed { 0 } else { flows.partition_point(|&flow| flow == 0.0) };
    // Negative flows are measured from as far under the least as the median is above it.
    let origin = if signed {
        least - (quantile_of_sorted(&flows, 0.5) - least).max(spread / 2.0)
    } else {
        0.0
    };
    let trickle = TRICKLE * (quantile_of_sorted(&flows[zeros..], 0.5) - origin);
    let log = |flow: f64| libm::log(flow - origin + trickle);
    // The scores and the flows of the years that are not dry.
    let points: Vec<(f64, f64)> = (zeros..flows.len())
        .map(|rank| {
            (normal::quantile(normal::plotting_position(rank, flows.len())), log(flows[rank]))
        })
        .collect();
    let log_spread = sd(&flows.iter().map(|&flow| log(flow)).collect::<Vec<_>>());
    let (cv, weight) = (spread / (centre - origin), (n / 50.0).sqrt());
    let slope = libm::log1p(cv * cv).sqrt();
    let outline = Rising {
        scale: centre - origin,
        level: 0.0,
        slopes: [slope; 3],
        shift: 0.0 - origin,
        dry: zeros as f64 / n,
        signed,
        lift: Lift::default(),
    };
    // The level is searched in units of the slope, so that a season that hardly varies is fitted as well.
    let at =
        |x: &[f64]| reshaped(outline, slope * x[0], [1, 2, 3].map(|i| libm::log(slope) + x[i]));
    let misses = |x: &[f64], out: &mut [f64]| {
        let (curve, (own, of_points)) = (at(x), out.split_at_mut(4));
        let got = Curve::Rising(curve).moments();
        own.copy_from_slice(&[
            MEAN_WEIGHT * weight * libm::log((got.mean - origin) / (centre - origin))
                / log_spread.min(1.0),
            SD_WEIGHT * weight * libm::log(got.sd / spread),
            BEND_WEIGHT * (x[1] - x[2]),
            BEND_WEIGHT * (x[3] - x[2]),
        ]);
        for (miss, &(score, wanted)) in of_points.iter_mut().zip(&points) {
            *miss = (log(curve.flow(score)) - wanted) / log_spread;
        }
    };
    Ok(centred(at(
        &least_squares(misses, 4 + points.len(), &[-slope / 2.0, 0.0, 0.0, 0.0], STOP)?.point
    )))
}

/// The curve with its mean and sd times these factors, and its dry share and the ratios of its
/// slopes as they were. `None` if there is none.
pub fn rescaled(curve: &Curve, by_mean: f64, by_sd: f64) -> Result<Option<Curve>> {
    let was = curve.moments();
    let (centre, spread) = (was.mean * by_mean, was.sd * by_sd);
    let old = match *curve {
        Curve::Constant { .. } => return Ok(Some(Curve::Constant { value: centre })),
        Curve::Rising(old) if old.signed => {
            return Ok(Some(Curve::Rising(Rising {
                scale: old.scale * by_sd,
                shift: (old.shift + was.mean) * by_sd - centre,
                ..old
            })));
        }
        Curve::Rising(old) => Rising { scale: old.scale * by_mean, ..old },
    };
    with_moments(old, centre, spread)
}

/// `old` with the level, and the one factor on its slopes, that give it this mean and sd.
pub fn with_moments(old: Rising, centre: f64, spread: f64) -> Result<Option<Curve>> {
    // A season that hardly varies needs its level as much more exactly.
    let unit = (100.0 * spread / centre).min(1.0);
    let at = |x: &[f64]| {
        reshaped(old, old.level + unit * x[0], old.slopes.map(|slope| libm::log(slope) + x[1]))
    };
    let misses = |x: &[f64], out: &mut [f64]| {
        let got = Curve::Rising(at(x)).moments();
        out.copy_from_slice(&[libm::log(got.mean / centre) / unit, libm::log(got.sd / spread)]);
    };
    let found = least_squares(misses, 2, &[0.0, 0.0], STOP)?;
    Ok((found.value < 1e-10).then(|| centred(at(&found.point))))
}
