//! A record's extreme in each year.

use std::f64::consts::TAU;
use std::ops::Range;

use super::question::Question;
use crate::control;
use crate::error::{Result, count};
use crate::series::steps::Rolling;
use crate::series::{Calendar, Frequency, Reducer, Series};

/// One mean of the record.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extreme {
    /// The year in which its own year ends.
    pub year: i64,
    /// The index of its last step.
    pub step: usize,
    pub value: f64,
}

/// The extremes of a record.
#[derive(Debug, Clone)]
pub(super) struct Years {
    pub series: Series,
    /// Of the years that have enough values, in time order.
    pub extremes: Vec<Extreme>,
    /// Of the whole record, even if its year was left out.
    pub worst: Option<Extreme>,
    /// The years within the record that have too many gaps.
    left_out: Vec<i64>,
    /// How many of those kept have some.
    incomplete: usize,
}

impl Years {
    pub fn of(series: &Series, question: &Question) -> Result<Self> {
        let means = series.then(&Rolling { span: question.span, reducer: Reducer::Mean })?;
        let counted = means.aggregate_in_place(question.by_year)?;
        let (calendar, values) = (series.calendar(), means.values());
        let is_present = |value: &f64| !value.is_nan();
        let inner = values.iter().position(is_present).unwrap_or(0) as i64
            ..values.iter().rposition(is_present).map_or(0, |last| last as i64 + 1);
        let (extremes, left_out) = (Vec::new(), Vec::new());
        let mut years =
            Self { series: series.clone(), extremes, worst: None, left_out, incomplete: 0 };
        let worse =
            |a: Extreme, b: Extreme| if question.tail.reaches(a.value, b.value) { a } else { b };
        for (place, kept) in counted.values().iter().enumerate() {
            let year = counted.calendar().year(place);
            let whole = steps_of(calendar, year, question.by_year.year_start);
            let steps =
                whole.start.max(inner.start) as usize..whole.end.min(inner.end).max(0) as usize;
            let present = steps.filter(|&step| is_present(&values[step]));
            let has_gaps = present.clone().count() < (whole.end - whole.start) as usize;
            let found =
                present.map(|step| Extreme { year, step, value: values[step] }).reduce(worse);
            years.worst = years.worst.into_iter().chain(found).reduce(worse);
            if is_present(kept) {
                years.extremes.extend(found);
                years.incomplete += usize::from(has_gaps);
            } else if inner.start <= whole.start && whole.end <= inner.end {
                years.left_out.push(year);
            }
        }
        Ok(years)
    }

    /// The extremes' values, in time order.
    pub fn values(&self) -> Vec<f64> {
        self.extremes.iter().map(|extreme| extreme.value).collect()
    }

    /// The date on which an extreme's span ends.
    pub fn date(&self, extreme: &Extreme) -> String {
        self.series.calendar().label(extreme.step)
    }

    /// Tells of the years that have gaps, and of years that begin in the season of the extremes.
    pub fn give_notes(&self, question: &Question) {
        const LISTED: usize = 6;
        let name = self.series.name();
        if !self.left_out.is_empty() {
            let listed: Vec<String> =
                self.left_out.iter().take(LISTED).map(i64::to_string).collect();
            control::note(format!(
                "\"{name}\": left out {} with too many gaps ({}{}); min_coverage sets how much of a year is needed",
                count(self.left_out.len(), "year"),
                listed.join(", "),
                if self.left_out.len() > LISTED { ", ..." } else { "" }
            ));
        }
        if self.incomplete > 0 {
            control::note(format!(
                "\"{name}\": kept {} with a few values missing, which may hide the true extreme",
                count(self.incomplete, "year")
            ));
        }
        if let Some((twice, month)) = self.better_year_start(question) {
            control::note(format!(
                "\"{name}\": {} at the turn of a year gave the extremes of two years; #{{ year_start: {month} }} begins the years out of that season",
                count(twice, "spell")
            ));
        }
    }

    /// If one year in ten shares its spell with the next: how many do, and the month opposite the
    /// extremes' mean date.
    fn better_year_start(&self, question: &Question) -> Option<(usize, u32)> {
        let (calendar, period) = (self.series.calendar(), question.frequency.period());
        let is_fine = matches!(question.frequency, Frequency::Daily | Frequency::Monthly);
        if !is_fine || 4 * question.span > period {
            return None;
        }
        let near = question.span.max(period / 12);
        let twice =
            self.extremes.windows(2).filter(|two| two[1].step - two[0].step <= near).count();
        let (mut x, mut y) = (0.0, 0.0);
        for extreme in &self.extremes {
            let angle = TAU * (calendar.season(extreme.step) as f64 + 0.5) / period as f64;
            (x, y) = (x + angle.cos(), y + angle.sin());
        }
        let month = (12.0 * y.atan2(x) / TAU + 6.0).round() as u32 % 12 + 1;
        let is_elsewhere = (2..=10).contains(&month.abs_diff(question.by_year.year_start));
        (10 * twice >= self.extremes.len() && twice > 1 && is_elsewhere).then_some((twice, month))
    }
}

/// The indexes, perhaps outside the record, of the year that ends in `year`.
fn steps_of(calendar: Calendar, year: i64, year_start: u32) -> Range<i64> {
    let first = year - i64::from(year_start > 1);
    calendar.month_start(first, year_start)..calendar.month_start(first + 1, year_start)
}
