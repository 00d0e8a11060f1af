//! A neighbouring gauge: the line that carries its flows over, and what that is worth.

use crate::error::{Error, Result, count};
use crate::series::{Calendar, Frequency, Series};
use crate::stats::correlation::pearson;
use crate::stats::moments::{max, mean, min, sd, variance};

/// The pairs of values that a line needs.
const FEWEST_PAIRS: usize = 8;
/// The years of overlap from which the worth of a line is judged on annual means.
const FEWEST_YEARS: usize = 5;
/// Where a river runs dry, this share of its mean is added before the logarithm.
const SHIFT: f64 = 0.01;

/// Hirsch's (1982) two ways to extend a record and maintain its variance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// The line of organic correlation, from the overlap's means and sds.
    Move1,
    /// The same from Matalas and Jacobs' (1964) moments for the whole span.
    Move2,
}

impl Method {
    /// Each under the name that scripts use.
    pub const NAMED: [(&str, Self); 2] = [("move1", Self::Move1), ("move2", Self::Move2)];
}

/// One donor, on the calendar of the extended record.
#[derive(Debug, Clone)]
pub(super) struct Donor {
    pub name: String,
    /// What it says of the site at each date; NaN where it has a gap.
    pub estimates: Vec<f64>,
    /// The dates at which its own value lies outside those of the overlap.
    pub is_extrapolated: Vec<bool>,
    /// The steps that both have.
    pub overlap: usize,
    /// That of the logarithms.
    pub correlation: f64,
    /// The same without the seasons' means, which any two rivers of one climate share.
    pub anomaly_correlation: f64,
    /// That of the line, in logarithms.
    pub slope: f64,
    /// Whether zeros made a shift necessary.
    pub is_shifted: bool,
    /// The variance of the estimates' annual errors over that of the site's years, less 1.
    excess_error: f64,
}

impl Donor {
    /// The two series are on one calendar, and have no negative values.
    pub fn new(site: &Series, donor: &Series, method: Method) -> Result<Self> {
        let (name, y, x) = (donor.name(), site.values(), donor.values());
        let has_donor = || (0..x.len()).filter(|&step| !x[step].is_nan());
        let (shared, further): (Vec<usize>, Vec<usize>) =
            has_donor().partition(|&step| !y[step].is_nan());
        let pick = |values: &[f64], steps: &[usize]| {
            steps.iter().map(|&step| values[step]).collect::<Vec<_>>()
        };
        if shared.len() < FEWEST_PAIRS {
            return Err(Error::data(format!(
                "\"{name}\" shares {} with \"{}\", and a line needs {FEWEST_PAIRS}",
                count(shared.len(), "date"),
                site.name()
            ))
            .with_help("choose a donor that was gauged at the same time"));
        }
        let is_shifted = x.contains(&0.0) || pick(y, &shared).contains(&0.0);
        let shift =
            |values: &[f64]| if is_shifted { SHIFT * mean(&pick(values, &shared)) } else { 0.0 };
        let logs = |values: &[f64]| {
            let shift = shift(values);
            values.iter().map(|value| libm::log(value + shift)).collect::<Vec<_>>()
        };
        let (log_x, site_shift) = (logs(x), shift(y));
        let (x1, x2, y1) = (pick(&log_x, &shared), pick(&log_x, &further), pick(&logs(y), &shared));
        let correlation = correlation(&x1, &y1);
        if correlation.is_nan() {
            return Err(Error::data(format!(
                "\"{name}\" or \"{}\" is constant where they overlap",
                site.name()
            ))
            .with_help("choose another donor"));
        }
        let ((x0, y0), slope) = match method {
            Method::Move2 if !x2.is_empty() => {
                let (centre, spread) = matalas_jacobs(&x1, &x2, &y1, correlation);
                ((mean(&log_x), centre), spread / sd(&log_x))
            }
            _ => ((mean(&x1), mean(&y1)), sd(&y1) / sd(&x1)),
        };
        let estimate = |log: &f64| {
            let flow = libm::exp(y0 + slope * (log - x0)) - site_shift;
            // Rounding must not leave a trickle where the line gives none.
            if flow < 1e-9 * site_shift { 0.0 } else { flow }
        };
        let (least, greatest) = (min(&x1), max(&x1));
        let [x_anomalies, y_anomalies] =
            [&x1, &y1].map(|logs| anomalies(logs, &shared, site.calendar()));
        // MOVE.2 takes its mean from the regression line.
        let mean_slope =
            if method == Method::Move2 { correlation * sd(&y1) / sd(&x1) } else { slope };
        Ok(Self {
            name: name.to_string(),
            estimates: log_x.iter().map(estimate).collect(),
            is_extrapolated: log_x.iter().map(|&log| log < least || log > greatest).collect(),
            overlap: shared.len(),
            correlation,
            anomaly_correlation: self::correlation(&x_anomalies, &y_anomalies),
            slope,
            is_shifted,
            excess_error: excess_error(&x_anomalies, &y_anomalies, mean_slope, site.period()),
        })
    }

    /// The correlation less its one-sided 95% error, as Fisher's z: a short overlap must not win by luck.
    pub fn merit(&self) -> f64 {
        libm::atanh(self.correlation.min(1.0 - 1e-12)) - 1.645 / ((self.overlap - 3) as f64).sqrt()
    }

    /// The gauged steps that would fix the mean as well as `added` estimates do. It is negative
    /// if they blur it.
    pub fn worth(&self, added: usize) -> f64 {
        let (overlap, added) = (self.overlap as f64, added as f64);
        overlap / (1.0 + self.excess_error * added / (overlap + added)) - overlap
    }
}

fn correlation(x: &[f64], y: &[f64]) -> f64 {
    pearson(x.iter().copied().zip(y.iter().copied()))
}

/// The site's mean and sd over the overlap `x1`, `y1` and the donor's further values `x2`.
fn matalas_jacobs(x1: &[f64], x2: &[f64], y1: &[f64], r: f64) -> (f64, f64) {
    let (n1, n2) = (x1.len() as f64, x2.len() as f64);
    let (slope, n) = (r * sd(y1) / sd(x1), n1 + n2);
    let step = slope * (mean(x2) - mean(x1));
    let noise = n2 * (n1 - 4.0) * (n1 - 1.0) / ((n1 - 3.0) * (n1 - 2.0)) * (1.0 - r * r);
    let further = if x2.len() > 1 { (n2 - 1.0) * slope * slope * variance(x2) } else { 0.0 };
    let squares = (n1 - 1.0 + noise) * variance(y1) + further + n1 * n2 / n * step * step;
    (mean(y1) + n2 / n * step, (squares / (n - 1.0)).sqrt())
}

/// The values at `steps`, less their season's mean; days go by months. Under two years stay as they are.
fn anomalies(values: &[f64], steps: &[usize], calendar: Calendar) -> Vec<f64> {
    if values.len() < 2 * calendar.period() {
        return values.to_vec();
    }
    let season = |step: usize| match calendar.frequency {
        Frequency::Daily => calendar.date(step).month as usize,
        _ => calendar.season(step),
    };
    let mut seasons = vec![Vec::new(); calendar.period()];
    values.iter().zip(steps).for_each(|(&value, &step)| seasons[season(step)].push(value));
    let means: Vec<f64> = seasons.iter().map(|season| mean(season)).collect();
    values.iter().zip(steps).map(|(value, &step)| value - means[season(step)]).collect()
}

/// See `Donor::excess_error`. With the regression's own slope it is Matalas and Jacobs'
/// `(1 - r²) / (n - 3) - r²`, for `n` years whose means correlate by `r`.
fn excess_error(x: &[f64], y: &[f64], slope: f64, period: usize) -> f64 {
    let years = x.len() / period;
    let each = if years >= FEWEST_YEARS { period } else { 1 };
    let [x, y] = [x, y].map(|values| values.chunks_exact(each).map(mean).collect::<Vec<_>>());
    let (r, gain) = (correlation(&x, &y), slope * sd(&x) / sd(&y));
    let excess = gain * (gain - 2.0 * r) + (1.0 - r * r) / (years.max(4) - 3) as f64;
    if excess.is_finite() { excess } else { 0.0 }
}
