//! Which contender to prefer for what, and why.

use super::comparison::{Comparison, Entry};
use super::observed::Observed;
use super::percentiles::FEWEST_YEARS;
use super::risk::Risk;
use crate::numeric::digits::rounds_to_zero;
use crate::stats::fidelity::Bias;
use crate::stats::statistic::{Deviation, Statistic};

/// A winner, and the sentence that says so.
pub(super) struct Verdict {
    pub label: String,
    pub text: String,
}

/// An error on a common footing: a record pins its skew down about ten times less than the rest.
fn weighted(bias: &Bias) -> f64 {
    match bias.statistic {
        _ if bias.mean.is_nan() => 0.0,
        Statistic::Skew => bias.mean * 0.1,
        _ => bias.mean,
    }
}

/// An error as it is printed, and whether that is only a bound because it would round to zero.
fn rounded(bias: &Bias) -> (String, bool) {
    const LEAST: f64 = 0.001;
    let is_bound = rounds_to_zero(bias.mean, 3);
    let error = if is_bound { LEAST } else { bias.mean };
    match bias.statistic.deviation() {
        Deviation::Relative => (format!("{:.1}%", 100.0 * error), is_bound),
        Deviation::Difference => (format!("{error:.3}"), is_bound),
    }
}

fn size(bias: &Bias) -> String {
    rounded(bias).0
}

/// How a statistic fared, as in "misses sd by 2.0%".
fn outcome(bias: &Bias) -> String {
    match rounded(bias) {
        (bound, true) => format!("keeps {} to within {bound}", bias.statistic),
        (error, false) => format!("misses {} by {error}", bias.statistic),
    }
}

/// An entry's biases in the statistics that apply to the record.
struct Standing<'a> {
    label: &'a str,
    biases: Vec<&'a Bias>,
}

impl Standing<'_> {
    fn total(&self) -> f64 {
        self.biases.iter().copied().map(weighted).sum()
    }
}

/// The entry with the least total error. Annual flows of a seasonal record stand only against
/// others like them.
pub(super) fn for_statistics(comparison: &Comparison) -> Verdict {
    let Comparison { entries, observed, .. } = comparison;
    let any_seasonal = entries.iter().any(|entry| entry.assessment.has_seasons());
    let applies = |bias: &&Bias| bias.statistic.applies(observed.sites(), observed.period());
    let mut ranked: Vec<Standing> = (entries.iter())
        .filter(|entry| entry.assessment.has_seasons() == any_seasonal)
        .map(|entry| Standing {
            label: &entry.label,
            biases: entry.assessment.biases.iter().filter(applies).collect(),
        })
        .collect();
    ranked.sort_by(|a, b| a.total().total_cmp(&b.total()));
    let Standing { label, biases } = &ranked[0];
    let weakest =
        biases.iter().max_by(|a, b| weighted(a).total_cmp(&weighted(b))).unwrap_or(&biases[0]);
    let caution = match weighted(weakest) > 0.05 {
        true => format!(" Even so, it misses {} by {}.", weakest.statistic, size(weakest)),
        false => String::new(),
    };
    let text = match ranked.get(1) {
        None if weakest.mean.is_nan() => format!("{label} has no statistic to be scored on."),
        None if rounded(weakest).1 => format!(
            "{label} stands alone; it keeps every statistic closely, even {} to within {}.",
            weakest.statistic,
            size(weakest)
        ),
        None => format!(
            "{label} stands alone; its largest error is {} in {}.",
            size(weakest),
            weakest.statistic
        ),
        Some(next) if next.total() - ranked[0].total() < 0.005 => format!(
            "Prefer {label} or {} to reproduce the record's statistics: their errors, the smallest overall, are as good as equal.{caution}",
            next.label
        ),
        Some(next) => {
            let lead = |(own, other): &(&&Bias, &&Bias)| weighted(other) - weighted(own);
            let pairs = biases.iter().zip(&next.biases);
            let (own, other) =
                pairs.max_by(|a, b| lead(a).total_cmp(&lead(b))).unwrap_or((weakest, weakest));
            let caution = if own.statistic == weakest.statistic { "" } else { &caution };
            let margin = match size(own) == size(other) {
                true => format!(", if only just ahead of {}", next.label),
                false => format!(
                    ", and it {} where the next best, {}, misses by {}",
                    outcome(own),
                    next.label,
                    size(other)
                ),
            };
            format!(
                "Prefer {label} to reproduce the record's statistics: its errors are the smallest overall{margin}.{caution}"
            )
        }
    };
    Verdict { label: label.to_string(), text }
}

/// The entry whose 95th percentiles would have served a planner best; `None` if none was tried.
pub(super) fn for_risk(comparison: &Comparison) -> Option<Verdict> {
    let tried = || comparison.entries.iter().filter_map(|entry| Some((entry, entry.risk?)));
    let (Entry { label, assessment, .. }, Risk { drier, .. }) = Risk::best(tried())?;
    let is_unseen = comparison.evidence.is_unseen();
    let years = if is_unseen {
        "on unseen years"
    } else {
        "on the record itself, which flatters a narrow model"
    };
    let mut text = match tried().count() {
        1 => format!("For storage and drought risk, only {label} was tried, {years}."),
        _ if is_unseen => format!(
            "Prefer {label} for storage and drought risk: its 95th percentiles held best {years}."
        ),
        _ => format!(
            "For storage and drought risk, choose none on this evidence: {label} held best, but {years}."
        ),
    };
    text.extend(too_few_years(&comparison.observed).filter(|_| !is_unseen));
    if drier >= 0.25 {
        text += &format!(
            " The river was still drier than its 95th percentile in {:.0}% of the figures.",
            100.0 * drier
        );
    }
    let parts_the_sites = |bias: &Bias| bias.statistic == Statistic::Cross && bias.mean > 0.25;
    if assessment.biases.iter().any(parts_the_sites) {
        text += " That is at each site alone: it does not keep the sites together, and so misses droughts that strike them all.";
    }
    Some(Verdict { label: label.clone(), text })
}

/// Why the record cannot be halved, if that is for want of years.
fn too_few_years(observed: &Observed) -> Option<String> {
    let (needed, found) = (2 * FEWEST_YEARS, observed.placement.as_ref()?.span.years);
    let is_broken = observed.record.len() > (needed + 1) * observed.period();
    let advice = if is_broken { "; fill() or extend() it across its gaps" } else { "" };
    (found < needed).then(|| {
        format!(" A trial on unseen years needs {needed} whole years in a row, and the record has {found}{advice}.")
    })
}
