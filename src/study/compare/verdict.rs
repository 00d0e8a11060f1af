//! Which model to prefer, and why, in a line.

use super::Entry;
use crate::stats::fidelity::{Miss, is_relative};

/// An error on a common footing: a record pins its skew down about ten times less than the rest.
fn weighted(miss: &Miss) -> f64 {
    if miss.mean.is_nan() {
        0.0
    } else {
        miss.mean * if miss.statistic == "skew" { 0.1 } else { 1.0 }
    }
}

/// The misses that count. Where the record is annual, those of the annual sums only repeat others.
fn distinct(entry: &Entry) -> &[Miss] {
    let repeated = if entry.is_of_annual_record() { 2 } else { 0 };
    &entry.misses[..entry.misses.len() - repeated]
}

fn total(entry: &Entry) -> f64 {
    distinct(entry).iter().map(weighted).sum()
}

fn size(miss: &Miss) -> String {
    if is_relative(miss.statistic) {
        format!("{:.1}%", 100.0 * miss.mean)
    } else {
        format!("{:.3}", miss.mean)
    }
}

/// The label of the model with the least total error, and the sentence that says so.
/// An annual model of a seasonal record stands only against others like it.
pub(super) fn prefer(entries: &[Entry]) -> (String, String) {
    let any_seasonal = entries.iter().any(|entry| !entry.profile.seasonal.is_empty());
    let mut ranked: Vec<&Entry> =
        entries.iter().filter(|entry| entry.profile.seasonal.is_empty() != any_seasonal).collect();
    ranked.sort_by(|a, b| total(a).total_cmp(&total(b)));
    let best = ranked[0];
    let largest = |of: &dyn Fn(usize) -> f64| {
        (0..distinct(best).len()).max_by(|&a, &b| of(a).total_cmp(&of(b))).unwrap_or(0)
    };
    let weakest = &best.misses[largest(&|column| weighted(&best.misses[column]))];
    let caution = if weighted(weakest) > 0.05 {
        format!(" Even so, it misses {} by {}.", weakest.statistic, size(weakest))
    } else {
        String::new()
    };
    let text = match ranked.get(1) {
        None if weakest.mean.is_nan() => {
            format!("{} has no statistic to be scored on.", best.label)
        }
        None => format!(
            "{} stands alone; its largest error is {} in {}.",
            best.label,
            size(weakest),
            weakest.statistic
        ),
        Some(next) if total(next) - total(best) < 0.005 => {
            format!(
                "Prefer {} or {}: their errors, the smallest overall, are as good as equal.{caution}",
                best.label, next.label
            )
        }
        Some(next) => {
            let column =
                largest(&|column| weighted(&next.misses[column]) - weighted(&best.misses[column]));
            let (own, other) = (&best.misses[column], &next.misses[column]);
            let caution = if own.statistic == weakest.statistic { "" } else { &caution };
            format!(
                "Prefer {}: its errors are the smallest overall, and it misses {} by {} where the next best, {}, misses by {}.{caution}",
                best.label,
                own.statistic,
                size(own),
                next.label,
                size(other)
            )
        }
    };
    (best.label.clone(), text)
}
