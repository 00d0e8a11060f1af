//! What every flow generator asks of a record, and the standardised scores that most are fitted to.

use super::latent::{Margin, before};
use crate::control;
use crate::error::{Error, Result};
use crate::numeric::digits::visible;
use crate::numeric::matrix::reciprocal;
use crate::series::{Frame, Frequency, Series, Transform, TransformSpec};
use crate::stats::correlation::{acf, periodic_acf};
use crate::stats::moments;
use crate::stats::seasonal::{Scaling, require_years};

/// With fewer years, a season's skew and correlations are all but arbitrary.
pub const FEWEST_YEARS: usize = 5;
/// The years of steps that sites must share for a correlation between them.
pub const FEWEST_SHARED_YEARS: usize = 3;
/// A correlation of ±1 would leave a process no noise at all.
pub const STRONGEST: f64 = 0.9999;

/// Refuses a record that is too short, or whose values are too large.
pub fn check_size(series: &Series, who: &str) -> Result<()> {
    require_years(series, FEWEST_YEARS, who)?;
    if series.present().iter().any(|value| value.abs() > 1e100) {
        return Err(Error::data(format!(
            "\"{}\" has values beyond 1e100, whose moments would overflow",
            series.name()
        ))
        .with_help("divide it by a constant first"));
    }
    Ok(())
}

/// As `check_size`, and warns of what else the user should know.
pub fn check(series: &Series, who: &str) -> Result<()> {
    check_size(series, who)?;
    let (name, frequency) = (series.name(), series.calendar().frequency);
    let seasons = series.by_season();
    let constant: Vec<usize> = (0..seasons.len())
        .filter(|&season| seasons[season].iter().all(|&value| value == seasons[season][0]))
        .collect();
    if constant.len() == seasons.len() {
        control::warn(format!(
            "\"{name}\" is the same every year, so those constants are generated"
        ));
    } else if !constant.is_empty() {
        control::warn(format!(
            "\"{name}\" is the same every year in {}, so that constant is generated",
            season_list(frequency, &constant)
        ));
    }
    if frequency == Frequency::Daily {
        control::warn(format!(
            "\"{name}\" is daily, so each of 365 days gets its own parameters; daily(spec) fits the spec to the months, and keeps low flows and floods better"
        ));
    }
    Ok(())
}

/// The seasons' names for a message; a long list is cut short.
pub fn season_list(frequency: Frequency, seasons: &[usize]) -> String {
    let names = name_list(seasons.iter().map(|&season| frequency.season_name(season)));
    match frequency {
        Frequency::Annual => "the year".to_string(),
        Frequency::Undated(_) => format!("season {names}"),
        _ => names,
    }
}

/// Names for a message; a long list is cut short.
pub fn name_list(names: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 6;
    let names: Vec<String> = names.collect();
    if names.len() > SHOWN + 1 {
        format!("{} and {} more", names[..SHOWN].join(", "), names.len() - SHOWN)
    } else {
        names.join(", ")
    }
}

/// A series transformed and standardised by season.
#[derive(Debug, Clone)]
pub struct Standardised {
    /// The transform, with any power estimated.
    pub transform: Transform,
    /// By season: from scores back to flows.
    pub margins: Vec<Margin>,
    /// With gaps where the record has them, and in seasons that never vary.
    pub scores: Series,
}

impl Standardised {
    /// Checks, transforms and standardises `series`, by Fourier-smoothed moments if `harmonics` is given.
    pub fn of(
        series: &Series,
        transform: TransformSpec,
        harmonics: Option<usize>,
        who: &str,
    ) -> Result<Self> {
        let transform = transform.resolve(series, who)?;
        check(series, who)?;
        let transformed = transform.apply(series)?;
        let scaling = Scaling::of(&transformed, harmonics, who)?;
        let margin = |(season, values): (usize, &Vec<f64>)| match scaling.sd[season] {
            0.0 => Margin::Constant { value: values[0] },
            sd => Margin::Normal { transform, mean: scaling.mean[season], sd },
        };
        let margins: Vec<Margin> = series.by_season().iter().enumerate().map(margin).collect();
        let generated = margins.iter().map(|margin| margin.moments().mean).sum();
        warn_of_distortion(series, transform, generated);
        Ok(Self {
            transform,
            margins,
            scores: series.with_values(scaling.scores(&transformed, f64::NAN))?,
        })
    }
}

/// A transform that fits the tail badly can multiply the mean flow, which must never pass unsaid.
/// `generated` is the sum of the seasons' mean flows.
pub fn warn_of_distortion(series: &Series, transform: Transform, generated: f64) {
    let (name, scale) = (series.name(), transform.formula("x"));
    let recorded: f64 = series.by_season().iter().map(|values| moments::mean(values)).sum();
    if !generated.is_finite() {
        control::warn(format!(
            "under {scale} the flows of \"{name}\" have no finite mean, and generating may fail; use \"log\", or multiscale()"
        ));
    } else if transform != Transform::None
        && recorded > 0.0
        && (generated / recorded - 1.0).abs() > 0.1
    {
        let ratio = visible(generated / recorded, 2);
        control::warn(format!(
            "{scale} suits \"{name}\" badly: the generated mean will be {ratio} times the record's; multiscale() keeps it"
        ));
    }
}

/// The values less their mean and over their sd, with their gaps; 0 if they never vary.
pub fn standardised(values: &[f64]) -> Vec<f64> {
    let (centre, scale) = (moments::mean(values), reciprocal(moments::sd(values)));
    values.iter().map(|value| (value - centre) * scale).collect()
}

/// The lag-1 correlation, as an AR(1) can have it; 0 where there is none.
pub fn bounded_lag1(values: &[f64]) -> f64 {
    let lag1 = acf(values, 1)[0];
    if lag1.is_nan() { 0.0 } else { lag1.clamp(-STRONGEST, STRONGEST) }
}

/// The correlation of each season with the value `lag` steps before; NaN beside a season that
/// never varies. It is an error if gaps leave a season too few pairs.
pub fn seasonal_correlations(series: &Series, lag: usize) -> Result<Vec<f64>> {
    const FEWEST_PAIRS: usize = 3;
    let (calendar, values, period) = (series.calendar(), series.values(), series.period());
    let mut pairs = vec![0; period];
    for step in
        (lag..values.len()).filter(|&step| !values[step].is_nan() && !values[step - lag].is_nan())
    {
        pairs[calendar.season(step)] += 1;
    }
    let present: Vec<bool> = series.by_season().iter().map(|values| !values.is_empty()).collect();
    match (0..period).find(|&season| {
        pairs[season] < FEWEST_PAIRS && present[season] && present[before(season, lag, period)]
    }) {
        Some(season) => {
            let (name, found, season) = (
                series.name(),
                crate::error::count(pairs[season], "pair"),
                season_list(calendar.frequency, &[season]),
            );
            Err(Error::data(format!("\"{name}\" has {found} of values at lag {lag} in {season}, and a correlation needs {FEWEST_PAIRS}"))
                .with_help("use a longer record or a lower order, or fill() its gaps"))
        }
        None => Ok(periodic_acf(series, lag)),
    }
}

/// Refuses sites that were gauged together for too short a time to be correlated.
pub fn check_overlap(record: &Frame) -> Result<()> {
    let (columns, needed) = (record.columns(), FEWEST_SHARED_YEARS * record.calendar().period());
    let gappy: Vec<&Series> = columns.iter().filter(|column| column.missing() > 0).collect();
    for (i, first) in gappy.iter().enumerate() {
        for second in &gappy[..i] {
            let shared = first
                .values()
                .iter()
                .zip(second.values())
                .filter(|(a, b)| !a.is_nan() && !b.is_nan())
                .count();
            if shared < needed {
                let (a, b, shared) =
                    (second.name(), first.name(), crate::error::count(shared, "date"));
                return Err(Error::data(format!("\"{a}\" and \"{b}\" have values on {shared} in common, and their correlation needs {needed}"))
                    .with_help("leave one out with select(), or fill() the gaps"));
            }
        }
    }
    Ok(())
}

/// Refuses a daily record to a generator `who` that needs years of equal length.
pub fn refuse_daily(who: &str, record: &Frame) -> Result<()> {
    if record.calendar().frequency != Frequency::Daily {
        return Ok(());
    }
    Err(Error::unsupported(format!("{who} models months or quarters, but the record is daily"))
        .with_help("for daily flows put it inside daily(), as in daily(longterm()); for monthly ones, aggregate(\"monthly\", \"mean\") first"))
}
