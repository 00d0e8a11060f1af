//! The calendar of a file's dates.

use crate::error::{Error, Result};
use crate::io::read::embedded;
use crate::series::Calendar;

/// The calendar that has just these dates, in this order. With a `period` they are plain steps.
pub fn calendar(dates: &[String], period: Option<usize>) -> Result<Calendar> {
    let follows = |calendar: &Calendar| {
        (0..)
            .zip(dates)
            .all(|(step, date)| calendar.span(date).is_ok_and(|span| span == (step..step + 1)))
    };
    let steps = Calendar::undated(period.unwrap_or(1))?;
    let steps = steps.span(&dates[0]).ok().map(|span| steps.advanced(span.start));
    // Years are written with four digits at least, and steps without leading zeros.
    let are_steps = period.is_some() || dates[0].len() < 4;
    if let Some(calendar) =
        steps.filter(|_| are_steps).or_else(|| Calendar::parse(&dates[0]).ok()).filter(follows)
    {
        return Ok(calendar);
    }
    // Any other spelling is left to the reader of records, with each date's place as its value.
    let rows = dates
        .iter()
        .enumerate()
        .map(|(place, date)| format!("\"{}\",{place}.5\n", date.replace('"', "")));
    let record =
        embedded(&format!("date,value\n{}", rows.collect::<String>())).map_err(|error| {
            Error::data(format!(
                "its dates, from \"{}\" on, are not a regular calendar: {}",
                dates[0],
                error.message()
            ))
            .with_help("give each date once, written as 1990, 1990-01 or 1990-01-31")
        })?;
    let places = record.columns()[0].values();
    match (0..dates.len()).find(|&place| places.get(place) != Some(&(place as f64 + 0.5))) {
        None => Ok(record.calendar()),
        Some(place) => {
            Err(Error::data(format!("its dates skip or go back at \"{}\"", dates[place]))
                .with_help("give every date in order, with empty cells where there is no value"))
        }
    }
}
