//! The harmonics of the seasonal cycle.

use crate::error::{Error, Result};
use crate::limits;
use crate::report::{Format, Table};
use crate::series::Series;
use crate::stats::harmonics::{Harmonic, harmonic};
use crate::stats::seasonal::{SeasonalStats, require_years};

/// The harmonics of the seasonal means, or of the sds. Values without seasons are taken as one cycle.
pub fn harmonics(series: &Series, of_sd: bool) -> Result<Table> {
    let is_cycle = series.period() == 1 && !series.calendar().is_dated() && !of_sd;
    let (values, subject) = if is_cycle && series.missing() == 0 && series.len() > 1 {
        limits::check("the length of the cycle", series.len(), limits::PERIOD)?;
        (series.values().to_vec(), "the values".to_string())
    } else if series.period() == 1 {
        return Err(Error::data(format!(
            "\"{}\" has no seasons, and so no harmonics",
            series.name()
        ))
        .with_help("give a seasonal series, or an array with one value for each season"));
    } else {
        require_years(series, 1 + usize::from(of_sd), "harmonics")?;
        let SeasonalStats { mean, sd, .. } = SeasonalStats::of(series);
        let (values, name) = if of_sd { (sd, "sds") } else { (mean, "means") };
        (values, format!("the seasonal {name} of {}", series.name()))
    };
    let terms: Vec<Harmonic> = (1..=values.len() / 2).map(|k| harmonic(&values, k)).collect();
    let total: f64 = terms.iter().map(|term| term.variance).sum();
    let shares = || terms.iter().map(|term| if total > 0.0 { term.variance / total } else { 0.0 });
    let running = |sum: &mut f64, share: f64| {
        *sum += share;
        Some(*sum)
    };
    Ok(Table::new(format!("Harmonics of {subject}"))
        .column("harmonic", 1..=terms.len())
        .column("a", terms.iter().map(|term| term.a))
        .column("b", terms.iter().map(|term| term.b))
        .column("amplitude", terms.iter().map(|term| term.a.hypot(term.b)))
        .formatted("explained", Format::Percent, shares())
        .formatted("cumulative", Format::Percent, shares().scan(0.0, running))
        .note(format!(
            "Harmonic k adds a cos(2 pi k s / {0}) + b sin(2 pi k s / {0}) in season s = 1..{0}.",
            values.len()
        )))
}
