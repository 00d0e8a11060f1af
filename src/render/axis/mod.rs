//! Axes with round ticks.

mod dates;

use crate::report::{Panel, PanelKind, with_digits};

/// A range of values, and the ones that are labelled.
#[derive(Debug, Clone)]
pub struct Axis {
    low: f64,
    high: f64,
    log: bool,
    /// Whether its labels name months or days.
    pub names_dates: bool,
    /// Values and their labels, ascending.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// The range as it is, with about `wanted` round ticks inside it.
    pub fn within((low, high): (f64, f64), wanted: usize, least_step: f64) -> Self {
        let (low, high) = widened(low, high);
        let step = round_step((high - low) / wanted as f64).max(least_step);
        let ticks = ticks((low / step - 1e-9).ceil(), (high / step + 1e-9).floor(), step);
        Self { low, high, log: false, names_dates: false, ticks }
    }

    /// The range grown to round ticks at both ends.
    pub fn around((low, high): (f64, f64), wanted: usize) -> Self {
        let (low, high) = widened(low, high);
        let step = round_step((high - low) / wanted as f64);
        let (first, last) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
        Self {
            low: first * step,
            high: last * step,
            log: false,
            names_dates: false,
            ticks: ticks(first, last, step),
        }
    }

    /// A logarithmic axis over a positive range.
    pub fn logarithmic((low, high): (f64, f64), wanted: usize) -> Self {
        let (low, high) = if low < high { (low, high) } else { (low / 2.0, high * 2.0) };
        let (low, high) =
            (if low > 0.0 { low } else { f64::MIN_POSITIVE.min(high / 2.0) }, high.min(f64::MAX));
        let decades = high.log10() - low.log10();
        let leads: &[f64] = match decades {
            ..0.7 => return Self { log: true, ..Self::within((low, high), wanted, 0.0) },
            ..2.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let powers = (low.log10().floor() as i32..=high.log10().ceil() as i32)
            .step_by((decades / (wanted + 1) as f64).ceil() as usize);
        let values =
            powers.flat_map(|power| leads.iter().map(move |lead| lead * 10f64.powi(power)));
        let ticks = values.filter(|x| (low..=high).contains(x)).map(|x| (x, with_digits(x, 4)));
        Self { low, high, log: true, names_dates: false, ticks: ticks.collect() }
    }

    /// A panel's x axis, which reaches `overhang` beyond the data, and then `slack` of its length.
    pub fn across(panel: &Panel, overhang: f64, slack: f64, wanted: usize) -> Option<Self> {
        let places = || panel.layers.iter().flat_map(|layer| layer.x.iter().copied());
        let (low, high) = extent(places().filter(|&x| !panel.log_x || x > 0.0))?;
        let (range, wanted) = ((low - overhang, high + overhang), wanted.max(2));
        let is_whole = places().all(|x| x.fract() == 0.0);
        let axis = match panel.kind {
            _ if panel.log_x => Self::logarithmic((low, high), wanted),
            PanelKind::Timeline => {
                let steps = panel.layers.iter().flat_map(|layer| layer.x.windows(2));
                let step = extent(steps.map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0));
                let lone = if is_whole { 1.0 } else { 1.0 / 12.0 };
                Self::timeline(range, step.map_or(lone, |(least, _)| least), wanted)
            }
            _ => Self::within(range, wanted, f64::from(is_whole)),
        };
        Some(axis.slackened(slack).marked(&panel.x_ticks))
    }

    /// An axis of years with their fraction, for values that are `step` years apart.
    fn timeline((low, high): (f64, f64), step: f64, wanted: usize) -> Self {
        let (low, high) = if low < high { (low, high) } else { (low - step, high + step) };
        match dates::ticks((low, high), step, wanted) {
            Some(ticks) => Self { low, high, log: false, names_dates: true, ticks },
            None => Self::within((low, high), wanted, 1.0),
        }
    }

    /// The same ticks on an axis that is longer by `share` at either end.
    pub fn slackened(self, share: f64) -> Self {
        let (low, high) = (self.low, self.high);
        if self.log {
            let factor = (share * (high.ln() - low.ln())).exp();
            return Self { low: low / factor, high: high * factor, ..self };
        }
        let slack = share * high - share * low;
        Self { low: (low - slack).max(f64::MIN), high: (high + slack).min(f64::MAX), ..self }
    }

    /// The same range with these ticks in place of its own, unless there are none.
    pub fn marked(self, ticks: &[(f64, String)]) -> Self {
        if ticks.is_empty() {
            return self;
        }
        let is_inside =
            |tick: &&(f64, String)| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(tick.0));
        Self { ticks: ticks.iter().filter(is_inside).cloned().collect(), ..self }
    }

    /// Where a value lies: 0 at the low end and 1 at the high. NaN if it has no place.
    pub fn fraction(&self, value: f64) -> f64 {
        match self.log {
            true if value <= 0.0 => f64::NAN,
            true => (value.ln() - self.low.ln()) / (self.high.ln() - self.low.ln()),
            false => (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0),
        }
    }
}

/// The least and greatest of the finite values, if there are any.
pub fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let ranges = values.filter(|x| x.is_finite()).map(|x| (x, x));
    ranges.reduce(|(low, high), (x, _)| (low.min(x), high.max(x)))
}

/// The least of 1, 2 or 5 times a power of ten that is not below `step`.
pub fn round_step(step: f64) -> f64 {
    let step = step.clamp(1e-300, 1e307);
    let power = 10f64.powf(step.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|lead| lead * power >= step * (1.0 - 1e-9)).unwrap_or(10.0)
        * power
}

/// A range that is not empty, so that a constant lies in the middle.
fn widened(low: f64, high: f64) -> (f64, f64) {
    // The edge of a bar or a cell can overflow where its middle does not.
    let (low, high) = (low.max(f64::MIN), high.min(f64::MAX));
    let margin = if low == 0.0 { 1.0 } else { low.abs() / 10.0 };
    if high - low > 1e-12 * low.abs() {
        (low, high)
    } else {
        ((low - margin).max(f64::MIN), (high + margin).min(f64::MAX))
    }
}

/// The multiples of `step` from `first` to `last`, all with the same decimals.
fn ticks(first: f64, last: f64, step: f64) -> Vec<(f64, String)> {
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let plain = decimals <= 5 && first.abs().max(last.abs()) * step < 1e8;
    let label = |x: f64| match plain {
        true => format!("{x:.decimals$}"),
        false if x == 0.0 => "0".to_string(),
        false => format!("{:e}", format!("{x:.12e}").parse().unwrap_or(x)),
    };
    (first as i64..=last as i64).map(|k| k as f64 * step).map(|x| (x, label(x))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        axis.ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        assert_eq!(labels(Axis::around((0.012, 0.04), 4)), "0.01 0.02 0.03 0.04");
        assert_eq!(labels(Axis::around((-1e-9, 2e-9), 3)), "-1e-9 0 1e-9 2e-9");
        assert_eq!(labels(Axis::logarithmic((0.5, 2000.0), 4)), "1 10 100 1000");
    }

    #[test]
    fn a_short_time_axis_names_months_or_days_but_nothing_finer_than_its_values() {
        let of = |range, steps: f64| labels(Axis::timeline(range, 1.0 / steps, 4));
        assert_eq!(of((1990.5, 1991.3), 12.0), "Jul 1990 Sep Nov Jan 1991 Mar");
        assert_eq!(of((1990.0, 1990.1), 12.0), "Jan 1990 Feb");
        assert_eq!(of((1990.0, 1990.5), 4.0), "Jan 1990 Apr Jul");
        assert_eq!(of((1990.0, 1990.1), 365.0), "1 Jan 1990 8 Jan 15 Jan 22 Jan 29 Jan 5 Feb");
        assert_eq!(of((1990.0, 1992.0), 1.0), "1990 1991 1992");
        let march = Axis::timeline((1990.0, 1990.3), 1.0 / 365.0, 4).ticks.remove(2);
        assert_eq!(march, (1990.0 + 59.0 / 365.0, "Mar".to_string()));
    }
}
