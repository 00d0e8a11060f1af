//! Checks on a record's annual means: a trend, and a shift.

use super::finding::Finding;
use crate::error::Result;
use crate::numeric::digits::with_digits;
use crate::report::Value;
use crate::series::Series;
use crate::stats::change::{Change, FEWEST_YEARS, Form};
use crate::stats::hypothesis::{Test, mann_kendall, pettitt};

/// The finding on a trend, and that on a shift.
pub(super) fn changes(series: &Series) -> Result<Vec<Finding>> {
    let Some(change) = Change::of(series)? else {
        let text = format!("Not tested: that needs {FEWEST_YEARS} annual means that vary.");
        return Ok(["trend", "shift"].map(|check| Finding::new(check, Value::Null, &text)).into());
    };
    Ok(vec![
        finding(&change, Form::Trend, &mann_kendall(&change.years, false)?),
        finding(&change, Form::Shift, &pettitt(&change.years)?),
    ])
}

/// `classical` is the test of that form which takes the years as independent.
fn finding(change: &Change, form: Form, classical: &Test) -> Finding {
    let (check, other) = if form == Form::Trend { ("trend", "shift") } else { ("shift", "trend") };
    let (first, last) = change.ends(form);
    let numbers = [
        ("p_value", classical.p_value),
        ("p_persistent", change.p_persistent(form)),
        ("from", first),
        ("to", last),
    ];
    let fields = [("strong", change.is_strong(form).into())]
        .into_iter()
        .chain(numbers.map(|(name, number)| (name, Value::Number(number))))
        .chain((form == Form::Shift).then(|| ("last_before", change.year_of_shift(0).into())));
    let tested = format!("{} gives p = {}", classical.name, with_digits(classical.p_value, 2));
    if !classical.rejects() && !change.is_strong(form) {
        return Finding::new(check, Value::map(fields), format!("None: {tested}."));
    }
    let mut text = format!(
        "The mean {}. {tested} for independent years; {}.",
        change.in_words(form),
        change.chance_in_words(form)
    );
    let advice = match change.strongest() {
        Some(strongest) if strongest != form => {
            text += &format!(" The {other} explains it better.");
            None
        }
        Some(Form::Shift) => Some(format!(
            "Look for a dam, a diversion or a new rating. If the change lasts, fit the window() from {}.",
            change.year_of_shift(1)
        )),
        Some(Form::Trend) => Some("Look for growing abstraction or a change in land use or climate. Fit a recent window(), or adjust() the model's mean.".to_string()),
        None => {
            text += " Unless a cause is known, keep the whole record and use longterm().";
            None
        }
    };
    Finding { advice, ..Finding::new(check, Value::map(fields), text) }
}
