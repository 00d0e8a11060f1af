//! Pettitt's (1979) rank test for one shift in the level.

use super::outcome::Test;
use super::sample::sample;
use crate::error::Result;
use crate::report::{Layer, Mark, significant};
use crate::series::Series;
use crate::stats::change::{Change, Form};
use crate::stats::moments::{self, mean};
use crate::stats::plots::timeline;

/// Finds the date at which the values before and after differ most in rank.
pub fn pettitt(series: &Series) -> Result<Test> {
    let sorted = moments::sorted(&sample(series.values(), 6, "pettitt")?);
    let (values, n) = (series.values(), sorted.len());
    let (mut sum, mut statistic, mut last) = (0, -1, 0);
    for (step, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        let under = sorted.partition_point(|&other| other < value);
        let over = n - sorted.partition_point(|&other| other <= value);
        sum += under as i64 - over as i64;
        if sum.abs() > statistic {
            (statistic, last) = (sum.abs(), step);
        }
    }
    let (k, size) = (statistic as f64, n as f64);
    let p_value = (2.0 * libm::exp(-6.0 * k * k / (size * size * (size + 1.0)))).min(1.0);
    let (before, after) = (mean(&values[..=last]), mean(&values[last + 1..]));
    let date = series.calendar().label(last);
    let shift = format!(
        "the level shifts after {date}, from a mean of {} to {}",
        significant(before),
        significant(after)
    );
    let change = Change::of(series)?;
    let mut test =
        Test::new("Pettitt's test", k, p_value, [&shift, "there is no evidence of a shift"])
            .detail("last_before", date)
            .detail("mean_before", before)
            .detail("mean_after", after)
            .detail("n", n)
            .detail(
                "p_persistent",
                change.as_ref().map_or(f64::NAN, |change| change.p_persistent(Form::Shift)),
            )
            .caveat(series.period() > 1, "the seasons were not allowed for: aggregate() to years");
    match change {
        _ if !test.rejects() => {}
        Some(change) if change.is_strong(Form::Shift) => {
            test.verdict += &format!(" The test takes the years as independent, but {}.", change.chance_in_words(Form::Shift));
        }
        Some(change) => test.caveats.push(format!(
            "the p-value takes the years as independent, and {}",
            change.chance_in_words(Form::Shift)
        )),
        None => test.caveats.push(
            "the p-value takes the values as independent, and there are too few years to rule out persistence".to_string(),
        ),
    }
    let means = (0..values.len()).map(|step| if step <= last { before } else { after }).collect();
    let means = Layer::series(&series.renamed("means").with_values(means)?, Mark::Guide);
    test.panel = Some(timeline("The likeliest shift", std::slice::from_ref(series)).layer(means));
    Ok(test)
}
