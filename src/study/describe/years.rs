//! The sums of whole years, as the steps of a batch of realisations go by.

use crate::numeric::lanes::{LANES, Lanes, add_scaled};
use crate::series::Calendar;

/// Each site's sum over the year under way.
#[derive(Debug, Clone)]
pub struct AnnualSums {
    calendar: Calendar,
    /// The month that starts a year.
    year_start: u32,
    /// The calendar year in which the year under way began.
    year: i64,
    /// Its first step, which is negative if it began before the flows, and the step after its last.
    span: (i64, i64),
    step: i64,
    sums: Vec<Lanes>,
}

impl AnnualSums {
    /// For flows on `calendar`, whose years start with the month `year_start`.
    pub fn new(calendar: Calendar, year_start: u32, sites: usize) -> Self {
        let start = |year| calendar.month_start(year, year_start);
        let year = calendar.year(0) - i64::from(start(calendar.year(0)) > 0);
        let (span, sums) = ((start(year), start(year + 1)), vec![[0.0; LANES]; sites]);
        Self { calendar, year_start, year, span, step: 0, sums }
    }

    /// Whether the next step is the first of a year.
    #[inline(always)]
    pub fn is_at_year_start(&self) -> bool {
        self.step == self.span.0 || self.step == self.span.1
    }

    /// Takes one step, with a row for each site. If that ends a whole year, it gives its sums.
    #[inline(always)]
    pub fn push(&mut self, step: &[Lanes]) -> Option<&[Lanes]> {
        if self.step == self.span.1 {
            self.year += 1;
            self.span = (self.step, self.calendar.month_start(self.year + 1, self.year_start));
            self.sums.fill([0.0; LANES]);
        }
        for (sum, row) in self.sums.iter_mut().zip(step) {
            add_scaled(sum, 1.0, row);
        }
        self.step += 1;
        (self.step == self.span.1 && self.span.0 >= 0).then_some(&self.sums)
    }
}
