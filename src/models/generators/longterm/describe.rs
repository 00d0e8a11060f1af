//! What a fitted `longterm` shows of itself: above all, how much its record leaves open.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::curve::Curve;
use super::estimate::prior;
use super::fractional::{FractionalNoise, HURST_RANGE, HURST_STEP};
use super::parameters::{Parameters, Site};
use crate::error::{count, thousands};
use crate::models::Basis;
use crate::models::summary::{coefficient_map, show_coefficients};
use crate::numeric::digits::chance;
use crate::numeric::{normal, search};
use crate::report::{Format, Report, Table, Value, significant};
use crate::stats::moments::{max, mean, min};

/// The probabilities at the ends of every range.
const ENDS: [f64; 2] = [0.05, 0.95];
/// The sites whose rows are printed. The fields have them all.
const PRINTED_SITES: usize = 30;

/// A distribution over the Hurst coefficients, in brief.
struct Belief {
    mean: f64,
    variance: f64,
    range: [f64; 2],
}

impl Belief {
    fn of(noises: &[FractionalNoise], probabilities: &[f64]) -> Self {
        let pairs = || noises.iter().map(|noise| noise.hurst).zip(probabilities);
        let mean: f64 = pairs().map(|(hurst, p)| p * hurst).sum();
        // Each coefficient stands for those within half a step of it.
        let under = |level: f64| {
            pairs()
                .map(|(hurst, p)| p * ((level - hurst) / HURST_STEP + 0.5).clamp(0.0, 1.0))
                .sum::<f64>()
        };
        let end = |p: f64| {
            search::root(|level| under(level) - p, 0.0, 1.0, 1e-9)
                .filter(|_| noises.len() > 1)
                .unwrap_or(mean)
        };
        Self {
            mean,
            variance: pairs().map(|(hurst, p)| p * (hurst - mean) * (hurst - mean)).sum(),
            range: ENDS.map(|p| end(p).clamp(*HURST_RANGE.start(), *HURST_RANGE.end())),
        }
    }
}

/// What is known of one site.
struct Summary {
    hurst: Belief,
    /// The share of the precision of `hurst` that the prior supplies.
    prior_share: f64,
    mean: f64,
    /// Of the long-run mean; and what it would be if the years were independent.
    range: [f64; 2],
    independent_range: [f64; 2],
}

/// A heading, and what stands under it.
type Column = (&'static str, fn(&Summary) -> f64);

impl Summary {
    fn of(model: &Parameters, site: &Site, prior: &Belief) -> Self {
        let (posterior, slope) = (&site.posterior, site.level_slope());
        let hurst = Belief::of(
            &model.noises,
            &posterior.hypotheses.iter().map(|one| one.probability).collect::<Vec<_>>(),
        );
        let centre =
            mean(&site.curves.iter().map(|curve| curve.moments().mean).collect::<Vec<_>>());
        let scale =
            site.curves.iter().filter_map(Curve::rising).map(|curve| curve.scale).sum::<f64>()
                / site.curves.len() as f64;
        let flow = |level: f64| centre + scale * libm::expm1(slope * level);
        let student = StudentsT::new(0.0, 1.0, posterior.freedom()).ok();
        let under = |level: f64| {
            posterior.expect(|_, given| {
                let t = (level - given.level)
                    / (given.level_error * (given.squares / posterior.freedom()).sqrt());
                student.as_ref().map_or(f64::NAN, |student| student.cdf(t))
            })
        };
        let plain_error = site.layer.recorded_spread / (posterior.years as f64).sqrt();
        Self {
            prior_share: if prior.variance > 0.0 {
                (hurst.variance / prior.variance).min(1.0)
            } else {
                1.0
            },
            hurst,
            mean: centre,
            range: ENDS.map(|p| {
                flow(search::root(|level| under(level) - p, -20.0, 20.0, 1e-9).unwrap_or(f64::NAN))
            }),
            independent_range: ENDS.map(|p| flow(normal::quantile(p) * plain_error)),
        }
    }
}

/// One site's parameters under their names, each by season.
fn coefficients(site: &Site) -> Vec<(String, Vec<f64>)> {
    let of_curves = |of: fn(&Curve) -> f64| site.curves.iter().map(of).collect::<Vec<f64>>();
    let weights = |place: usize| site.memory.weights.iter().map(|weights| weights[place]).collect();
    let mut named = vec![
        ("mean", of_curves(|curve| curve.moments().mean)),
        ("sd", of_curves(|curve| curve.moments().sd)),
        ("skew", of_curves(|curve| curve.moments().skew)),
        (
            "dry",
            of_curves(|curve| {
                curve.rising().map_or(f64::from(curve.flow(0.0) == 0.0), |curve| curve.dry)
            }),
        ),
    ];
    if site.curves.len() > 1 {
        named.extend([
            ("ar1", weights(0)),
            ("ar2", weights(1)),
            ("ar_year", weights(2)),
            ("sigma2", site.memory.sigma2.clone()),
        ]);
    }
    named.into_iter().map(|(name, values)| (name.to_string(), values)).collect()
}

fn span([low, high]: [f64; 2]) -> String {
    format!("{} to {}", significant(low), significant(high))
}

fn mean_in_words(summaries: &[Summary], years: usize) -> String {
    match summaries {
        [only] => format!(
            "The mean is uncertain. It is {} over these {}, but rivers wander, and in the long run it lies from {} (nine chances in ten). Independent years would suggest {}.",
            significant(only.mean),
            count(years, "year"),
            span(only.range),
            span(only.independent_range)
        ),
        _ => "The means are uncertain, since rivers wander: in the long run each lies within its range below (nine chances in ten).".to_string(),
    }
}

fn memory_in_words(summaries: &[Summary], prior: &Belief, paleo_years: usize) -> String {
    if prior.variance == 0.0 {
        return format!(
            "The memory is taken as known: Hurst's coefficient is {}, where 0.5 is none. The range of the mean rests on that.",
            prior.mean
        );
    }
    let shares: Vec<f64> = summaries.iter().map(|summary| summary.prior_share).collect();
    let (found, share) = match summaries {
        [only] => (
            format!(
                "is about {:.2}, from {:.2} to {:.2}",
                only.hurst.mean, only.hurst.range[0], only.hurst.range[1]
            ),
            chance(shares[0]),
        ),
        _ => (
            "is in the table".to_string(),
            format!("{} to {}", chance(min(&shares)), chance(max(&shares))),
        ),
    };
    let others = if paleo_years > 0 {
        format!("the record and {} years of paleo data", thousands(paleo_years as u64))
    } else {
        "the record".to_string()
    };
    format!(
        "So is the memory. Hurst's coefficient, for which 0.5 is none, {found}. The prior, {:.2} to {:.2} as on rivers at large, supplies {share} of what is known of it, and {others} the rest. The mean's range has no prior of its own, but widens with the memory.",
        prior.range[0], prior.range[1]
    )
}

/// As `Fitted::describe`.
pub fn describe(model: &Parameters, paleo_years: usize, basis: &Basis, report: &mut Report) {
    let prior = Belief::of(&model.noises, &prior(&model.noises));
    let summaries: Vec<Summary> =
        model.sites.iter().map(|site| Summary::of(model, site, &prior)).collect();
    let table = |title: &str, format: Format, columns: [Column; 3]| {
        let sites = Table::new(title).column("site", basis.sites.iter().cloned());
        columns.into_iter().fold(sites, |table, (name, of)| {
            table.formatted(name, format, summaries.iter().map(of))
        })
    };
    let means = table(
        "Long-run mean",
        Format::Significant,
        [
            ("mean", |site| site.mean),
            ("lower", |site| site.range[0]),
            ("upper", |site| site.range[1]),
        ],
    );
    let hursts = table(
        "Memory",
        Format::Decimals(2),
        [
            ("hurst", |site| site.hurst.mean),
            ("lower", |site| site.hurst.range[0]),
            ("upper", |site| site.hurst.range[1]),
        ],
    );
    let texts = [
        mean_in_words(&summaries, model.sites[0].posterior.years),
        memory_in_words(&summaries, &prior, paleo_years),
    ];
    for (text, (name, table)) in
        texts.into_iter().zip([("long_run_mean", means), ("hurst", hursts)])
    {
        match summaries.len() {
            1 => report.text(text).field(name, table),
            ..=PRINTED_SITES => report.text(text).table(name, table),
            _ => report.text(format!("{text} See .{name}.")).field(name, table),
        };
    }
    report.text("Each realisation draws its own mean, spread, memory and low flows, unless uncertainty is false. None knows of climate change, or of changes upstream.");
    if let [only] = &model.sites[..] {
        show_coefficients(report, basis.calendar.frequency, &coefficients(only));
        report.field("prior_share", summaries[0].prior_share);
        return;
    }
    let as_map = |site: &Site| coefficient_map(&coefficients(site));
    let names = || basis.sites.iter().cloned();
    report
        .field("coef", Value::map(names().zip(model.sites.iter().map(as_map))))
        .field(
            "prior_share",
            Value::map(names().zip(summaries.iter().map(|summary| summary.prior_share))),
        )
        .text(format!("Each site's seasons are in coef, as in coef[\"{}\"].", basis.sites[0]));
}
