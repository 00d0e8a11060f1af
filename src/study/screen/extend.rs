//! A record lengthened, and its gaps filled, from its neighbours.

use super::donor::{Donor, Method};
use crate::control;
use crate::error::{Error, Result, count};
use crate::numeric::digits::with_digits;
use crate::report::{Format, Layer, Mark, Report, Table};
use crate::series::steps::Convert;
use crate::series::{Calendar, Series};
use crate::stats::plots::time_axes;

/// A donor that correlates less is refused.
const USELESS: f64 = 0.3;
/// One that correlates less, seasons aside, gets a warning, and is never a second choice.
const WEAK: f64 = 0.7;
/// An overlap of fewer years gets a warning.
const SHORT_OVERLAP: f64 = 5.0;

/// What one donor gave.
#[derive(Debug, Clone)]
struct Gift {
    donor: Donor,
    /// The steps that it filled.
    steps: Vec<usize>,
}

/// An extended record, and where its values came from.
#[derive(Debug, Clone)]
pub struct Extension {
    /// The observed values as they were, and estimates around them.
    pub series: Series,
    /// The observed values alone, on the calendar of all the gauges.
    observed: Series,
    gifts: Vec<Gift>,
}

/// Fills each date that `site` lacks from the best-correlated donor that has it.
pub fn extend(site: &Series, donors: &[Series], method: Method) -> Result<Extension> {
    let (calendar, len) = common_span(site, donors)?;
    let on_span =
        |series: &Series| Series::new(series.name(), calendar, series.values_on(calendar, len)?);
    let (observed, flows) =
        (on_span(site)?.with_units(site.units().cloned()), on_span(&as_flows(site)?)?);
    let (mut ranked, mut refusals) = (Vec::new(), Vec::new());
    for donor in donors {
        control::check()?;
        let has_more = |donor: &Series| {
            flows
                .values()
                .iter()
                .zip(donor.values())
                .any(|(own, its)| own.is_nan() && !its.is_nan())
        };
        if has_more(&on_span(donor)?) {
            let line = as_flows(&in_units_of(site, donor))
                .and_then(|donor| Donor::new(&flows, &on_span(&donor)?, method));
            match line.and_then(|donor| correlated(donor, site)) {
                Ok(donor) => ranked.push(donor),
                Err(error) if error.is_interrupt() => return Err(error),
                Err(error) => refusals.push(error),
            }
        }
    }
    if ranked.is_empty() && !refusals.is_empty() {
        let others = if refusals.len() > 1 { "no donor will do" } else { "extend" };
        return Err(refusals.swap_remove(0).within(others));
    }
    refusals
        .iter()
        .for_each(|error| control::note(format!("passed over a donor: {}", error.message())));
    ranked.sort_by(|a, b| is_weak(a).cmp(&is_weak(b)).then(b.merit().total_cmp(&a.merit())));
    let (mut values, mut gifts) = (observed.values().to_vec(), Vec::new());
    for donor in ranked {
        let steps: Vec<usize> = (0..len)
            .filter(|&step| values[step].is_nan() && !donor.estimates[step].is_nan())
            .collect();
        if steps.is_empty() {
            continue;
        }
        if is_weak(&donor) && !gifts.is_empty() {
            control::note(format!("passed over a donor: {}", correlates(&donor, site)));
            continue;
        }
        steps.iter().for_each(|&step| values[step] = donor.estimates[step]);
        gifts.push(Gift { donor, steps });
    }
    let whole = observed.with_values(values)?.with_units(site.units().cloned());
    let series = whole.without_end_gaps()?;
    let extension = Extension { series, observed, gifts };
    extension.warn();
    Ok(extension)
}

/// The calendar and length that hold every gauge.
fn common_span(site: &Series, donors: &[Series]) -> Result<(Calendar, usize)> {
    if donors.is_empty() || site.missing() == site.len() {
        return Err(Error::data(format!(
            "extend needs values of \"{}\", and at least one donor",
            site.name()
        ))
        .with_help("as in extend(short, [long, longer])"));
    }
    donors.iter().try_for_each(|donor| {
        donor.calendar().require_frequency_of(site.calendar(), donor.name())
    })?;
    let all = || donors.iter().chain([site]);
    let first = all().map(|series| series.calendar().first).min().unwrap_or(0);
    let end = all().map(|series| series.calendar().first + series.len() as i64).max().unwrap_or(0);
    Ok((Calendar { first, ..site.calendar() }, (end - first) as usize))
}

/// A line in logarithms absorbs any factor, but not the months' lengths between a rate and a volume.
fn in_units_of(site: &Series, donor: &Series) -> Series {
    let converted = site.units().and_then(|units| donor.then(&Convert(units.clone())).ok());
    converted.unwrap_or_else(|| donor.clone())
}

/// The series with its few negative values as zeros, for the line alone.
fn as_flows(series: &Series) -> Result<Series> {
    let (name, negatives) =
        (series.name(), series.values().iter().filter(|&&value| value < 0.0).count());
    let found = count(negatives, "negative value");
    if 10 * negatives > series.len() - series.missing() {
        return Err(Error::data(format!(
            "the line is fitted to logarithms, but \"{name}\" has {found}"
        ))
        .with_help("give the flows themselves, or add a constant first and take it off after"));
    }
    if negatives > 0 {
        control::warn(format!("\"{name}\" has {found}, which the line takes as no flow"));
    }
    series.with_values(
        series.values().iter().map(|&value| if value < 0.0 { 0.0 } else { value }).collect(),
    )
}

fn is_weak(donor: &Donor) -> bool {
    donor.correlation < WEAK || donor.anomaly_correlation < WEAK
}

fn correlates(donor: &Donor, site: &Series) -> String {
    let seasons_aside = match donor.anomaly_correlation {
        r if site.period() > 1 && r.is_finite() => format!(", and by {r:.2} without the seasons"),
        _ => String::new(),
    };
    format!(
        "\"{}\" correlates with \"{}\" by {:.2}{seasons_aside}",
        donor.name,
        site.name(),
        donor.correlation
    )
}

fn correlated(donor: Donor, site: &Series) -> Result<Donor> {
    if donor.correlation < USELESS {
        return Err(Error::data(format!(
            "{}, which is too little to carry flows over",
            correlates(&donor, site)
        ))
        .with_help("choose a gauge in the same climate; 0.8 or more is usual"));
    }
    Ok(donor)
}

impl Extension {
    fn years(&self, steps: f64) -> f64 {
        steps / self.series.calendar().frequency.steps_a_year()
    }

    fn gauged_years(&self) -> f64 {
        self.years((self.observed.len() - self.observed.missing()) as f64)
    }

    /// The gauged years that a gift is worth, for the mean.
    fn worth(&self, gift: &Gift) -> f64 {
        self.years(gift.donor.worth(gift.steps.len()))
    }

    /// Each donor counts as if it were alone.
    fn equivalent_years(&self) -> f64 {
        (self.gauged_years() + self.gifts.iter().map(|gift| self.worth(gift)).sum::<f64>()).max(0.0)
    }

    fn warn(&self) {
        let name = self.series.name();
        if self.gifts.is_empty() {
            control::warn(format!(
                "no donor has a date that \"{name}\" lacks, so nothing was added"
            ));
        }
        for gift @ Gift { donor, .. } in &self.gifts {
            if is_weak(donor) {
                let found = correlates(donor, &self.series);
                control::warn(format!(
                    "{found}, so the added flows are more the donor's than this river's; 0.8 or more is usual"
                ));
            } else if self.worth(gift) <= 0.0 {
                control::warn(format!(
                    "\"{}\" adds nothing to what is known of the mean of \"{name}\", and may blur it",
                    donor.name
                ));
            }
            let overlap = self.years(donor.overlap as f64);
            if overlap.round() < SHORT_OVERLAP {
                let years = with_digits(overlap, 2);
                control::warn(format!(
                    "\"{}\" and \"{name}\" overlap by only {years} years, so the line is rough",
                    donor.name
                ));
            }
        }
    }

    /// What was done, a sentence for each donor and one for the whole.
    pub fn in_words(&self) -> Vec<String> {
        let step = self.series.calendar().frequency.step_name();
        let of_gift = |Gift { donor, steps }: &Gift| {
            let outside = match steps.iter().filter(|&&step| donor.is_extrapolated[step]).count() {
                0 => String::new(),
                outside => format!(", {outside} of them beyond the range of the overlap"),
            };
            format!(
                "{}, over {} years; it gave {}{outside}{}",
                correlates(donor, &self.series),
                with_digits(self.years(donor.overlap as f64), 3),
                count(steps.len(), step),
                if donor.is_shifted {
                    "; for the zeros, 1% of each mean was added before the logarithms"
                } else {
                    ""
                }
            )
        };
        let left = match self.series.missing() {
            0 => String::new(),
            gaps => format!(", with {} left", count(gaps, "gap")),
        };
        let whole = format!(
            "\"{}\" runs from {} to {}{left}; for its mean that is worth {} gauged years, where it had {}",
            self.series.name(),
            self.series.start(),
            self.series.end(),
            with_digits(self.equivalent_years(), 3),
            with_digits(self.gauged_years(), 3)
        );
        self.gifts.iter().map(of_gift).chain([whole]).collect()
    }

    /// The series, with the donors' figures as fields and a table, and a plot.
    pub fn report(&self) -> Result<Report> {
        let (gifts, name) = (|| self.gifts.iter(), self.series.name());
        let table = Table::new("")
            .column("donor", gifts().map(|gift| gift.donor.name.as_str()))
            .column("overlap", gifts().map(|gift| gift.donor.overlap))
            .formatted("correlation", Format::Decimals(3), gifts().map(|gift| gift.donor.correlation))
            .formatted("deseasonalized", Format::Decimals(3), gifts().map(|gift| gift.donor.anomaly_correlation))
            .column("slope", gifts().map(|gift| gift.donor.slope))
            .column("added", gifts().map(|gift| gift.steps.len()))
            .formatted("worth", Format::Decimals(1), gifts().map(|gift| self.worth(gift)))
            .note("overlap and added are in steps, and worth in gauged years, for the mean. The correlations and the slope are of logarithms.");
        let mut estimates = vec![f64::NAN; self.observed.len()];
        for Gift { donor, steps } in gifts() {
            steps.iter().for_each(|&step| estimates[step] = donor.estimates[step]);
        }
        let estimated = self
            .observed
            .renamed("estimated")
            .with_values(estimates)?
            .with_units(self.series.units().cloned());
        let title =
            format!("Extension of {name}, {} to {}", self.series.start(), self.series.end());
        let panel = time_axes(&title, &self.series, name)
            .layer(Layer::series(&self.observed.renamed("observed"), Mark::Line))
            .layer(Layer::series(&estimated, Mark::Line));
        let mut report = Report::new("extension", title);
        report
            .field("series", self.series.clone())
            .field("estimated", estimated)
            .facts([
                ("gauged_years", self.gauged_years().into()),
                ("equivalent_years", self.equivalent_years().into()),
            ])
            .table("donors", table)
            .plot("plot", panel.into());
        Ok(report)
    }
}
