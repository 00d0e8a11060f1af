//! The months or days along a short time axis.

use crate::series::{Calendar, Date, Frequency};

/// About `wanted` ticks between two years with their fraction, for values `step` years apart.
/// `None` where whole years serve better.
pub fn ticks((low, high): (f64, f64), step: f64, wanted: usize) -> Option<Vec<(f64, String)>> {
    // A month's name is shorter than a year's number, so more of them fit.
    let between = (high - low) / (1.35 * wanted as f64);
    let is_daily = step < 0.05;
    let least = if is_daily { between } else { between.max(step) - 1e-6 };
    let days = [1, 2, 4, 7, 14].into_iter().find(|&days| is_daily && days as f64 >= 365.0 * least);
    let months = [1, 2, 3, 6].into_iter().find(|&months| f64::from(months) >= 12.0 * least)?;
    // Ticks lie where the values' own calendar puts their dates.
    let frequency = if is_daily { Frequency::Daily } else { Frequency::Monthly };
    let calendar = Calendar::starting_year(frequency, low.floor() as i64);
    let is_tick = |index: &usize| match (days, calendar.date(*index)) {
        (Some(14), date) => date.day == 1 || date.day == 15,
        (Some(days), _) => index.is_multiple_of(days),
        (None, date) => date.day == 1 && (date.month - 1).is_multiple_of(months),
    };
    let ticks = (0..).filter(is_tick).map(|index| (calendar.position(index), calendar.date(index)));
    let ticks: Vec<(f64, Date)> = ticks
        .skip_while(|tick| tick.0 < low - 1e-9)
        .take_while(|tick| tick.0 <= high + 1e-9)
        .collect();
    let label = |(place, &(x, date)): (usize, &(f64, Date))| {
        let day = if days.is_some() { format!("{} ", date.day) } else { String::new() };
        // The year is named where it changes, and at the start unless it changes straight away.
        let names_year = match place {
            0 => ticks.get(1).is_none_or(|next| next.1.year == date.year),
            _ => ticks[place - 1].1.year != date.year,
        };
        let year = if names_year { format!(" {}", date.year) } else { String::new() };
        (x, format!("{day}{}{year}", Frequency::Monthly.season_name(date.month as usize - 1)))
    };
    Some(ticks.iter().enumerate().map(label).collect())
}
