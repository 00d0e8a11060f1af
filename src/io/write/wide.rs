//! An ensemble as separated text with a column for each realisation, as Pywr reads scenarios.

use super::by_date::for_each_date;
use super::text::{push_number, quote};
use crate::error::Result;
use crate::io::replace::Sink;
use crate::io::spelling::{NO_VALUES, REALIZATION, time_heading};
use crate::series::{Frequency, Layout};
use crate::study::ensemble::Ensemble;
use crate::{control, limits};

/// The whole years that pandas' times, and so Pywr's, can hold.
const PYWR_YEARS: std::ops::RangeInclusive<i64> = 1678..=2261;

pub(super) fn write(ensemble: &Ensemble, separator: u8, sink: &mut Sink) -> Result<()> {
    let (sites, calendar) = (ensemble.sites(), ensemble.calendar());
    let columns = sites.len() * ensemble.realizations();
    limits::check("the number of columns in a wide file", columns, limits::WIDE_COLUMNS).map_err(
        |error| error.with_help("leave out the layout, or write each site or shard apart"),
    )?;
    warn_for_pywr(ensemble.layout());

    let numbers = ensemble.first()..ensemble.first() + ensemble.realizations() as u64;
    let mut row = time_heading(calendar).into_bytes();
    if sites.len() > 1 {
        for site in sites.iter().flat_map(|site| std::iter::repeat_n(site, ensemble.realizations()))
        {
            row.push(separator);
            quote(site, &mut row);
        }
        row.extend(format!("\n{REALIZATION}").bytes());
    }
    for number in numbers.cycle().take(columns) {
        row.push(separator);
        row.extend(number.to_string().bytes());
    }
    row.push(b'\n');
    for_each_date(ensemble, sink.scratch(), &mut |step, values| {
        row.extend(calendar.label(step).bytes());
        for &value in values {
            row.push(separator);
            push_number(value, &mut row);
            // pandas would take a first row of empty cells for one more row of headings.
            if step == 0 && value.is_nan() {
                row.extend(NO_VALUES.bytes());
            }
        }
        row.push(b'\n');
        sink.put(&row).map(|()| row.clear())
    })
}

/// Says what Pywr would refuse, or would silently misread.
pub(super) fn warn_for_pywr(layout: &Layout) {
    let calendar = layout.calendar;
    if !calendar.is_dated() {
        return control::warn("Pywr needs dates, but these steps have none");
    }
    if ![0, layout.steps - 1].iter().all(|&step| PYWR_YEARS.contains(&calendar.year(step))) {
        control::warn(format!(
            "Pywr takes only the years {} to {}, but these flows run from {}; generate() has the options start and years",
            PYWR_YEARS.start(),
            PYWR_YEARS.end(),
            layout.dates()
        ));
    }
    if let Some(total) =
        layout.units.iter().flatten().find(|units| units.is_volume() && !units.is_stored())
        && calendar.frequency != Frequency::Daily
    {
        control::warn(format!(
            "Pywr repeats a {}'s value on each day, but these are totals in {total}; convert(x, \"ML/day\") gives rates",
            calendar.frequency.step_name()
        ));
    }
    if layout.gaps != Default::default() {
        control::warn("Pywr needs a value at every date, but these flows have gaps");
    }
}
