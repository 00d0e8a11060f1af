//! One value for each month, quarter or year.

use std::array::from_fn;

use super::step::{Row, Step, Stretch};
use crate::error::Result;
use crate::numeric::lanes::{at_least, at_most, vectorised};
use crate::series::aggregation::{Aggregation, Reducer};
use crate::series::calendar::Calendar;
use crate::series::frequency::Frequency;
use crate::series::layout::{Gaps, Layout};

/// Reduces each period that the flows touch. One with too few values is a gap, and keeps its place.
#[derive(Debug, Clone, Copy)]
pub struct Periods(pub Aggregation);

/// The period under way.
pub struct Period<const W: usize> {
    /// Its ordinal in the coarser calendar.
    ordinal: i64,
    /// The index in the input of the step after its last.
    end: i64,
    sites: Vec<Gathered<W>>,
}

/// One site's values in a period so far.
#[derive(Clone, Copy)]
struct Gathered<const W: usize> {
    count: Row<W>,
    /// The sum of their weights.
    weight: Row<W>,
    /// Their weighted sum, or their extreme.
    value: Row<W>,
}

impl Periods {
    fn months_each(&self) -> i64 {
        12 / self.0.to.period() as i64
    }

    /// The ordinal of the period that holds a step.
    fn holding(&self, calendar: Calendar, step: usize) -> i64 {
        (Frequency::Monthly.ordinal_of(calendar.date(step)) + self.0.lead())
            .div_euclid(self.months_each())
    }

    /// The index, perhaps outside the flows, of a period's first step.
    fn start_of(&self, calendar: Calendar, period: i64) -> i64 {
        let month = period * self.months_each() - self.0.lead();
        calendar.month_start(month.div_euclid(12), month.rem_euclid(12) as u32 + 1)
    }

    fn nothing<const W: usize>(&self) -> Gathered<W> {
        let value = match self.0.reducer {
            Reducer::Mean | Reducer::Sum => -0.0,
            Reducer::Min => f64::INFINITY,
            Reducer::Max => f64::NEG_INFINITY,
        };
        Gathered { count: [0.0; W], weight: [0.0; W], value: [value; W] }
    }

    #[inline(always)]
    fn gather<const W: usize>(&self, site: &mut Gathered<W>, row: &Row<W>, weight: f64) {
        let add = |sum: &Row<W>, term: &Row<W>| -> Row<W> {
            from_fn(|lane| if row[lane].is_nan() { sum[lane] } else { sum[lane] + term[lane] })
        };
        site.count = add(&site.count, &[1.0; W]);
        site.weight = add(&site.weight, &[weight; W]);
        site.value = match self.0.reducer {
            Reducer::Mean | Reducer::Sum => add(&site.value, &from_fn(|lane| row[lane] * weight)),
            Reducer::Min => from_fn(|lane| at_most(row[lane], site.value[lane])),
            Reducer::Max => from_fn(|lane| at_least(row[lane], site.value[lane])),
        };
    }

    #[inline(always)]
    fn reduce<const W: usize>(&self, site: &Gathered<W>, expected: f64) -> Row<W> {
        from_fn(|lane| match self.0.reducer {
            _ if !self.0.covers(site.count[lane], expected) => f64::NAN,
            Reducer::Mean => site.value[lane] / site.weight[lane],
            Reducer::Sum => site.value[lane] * (expected / site.count[lane]),
            Reducer::Min | Reducer::Max => site.value[lane],
        })
    }
}

impl Step for Periods {
    type State<const W: usize> = Period<W>;

    fn name(&self) -> String {
        format!("{} {}", self.0.to.name(), self.0.reducer.name())
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        self.0.check(input)?;
        let (finer, inner) = (input.calendar, input.inner());
        let periods = self.holding(finer, 0)..self.holding(finer, input.steps - 1) + 1;
        let is_gap = |period: &i64| {
            let (start, end) = (self.start_of(finer, *period), self.start_of(finer, period + 1));
            let present = end.min(inner.end as i64) - start.max(inner.start as i64);
            !self.0.covers(present as f64, (end - start) as f64)
        };
        let gaps = Gaps {
            leading: periods.clone().take_while(is_gap).count(),
            trailing: periods.clone().rev().take_while(is_gap).count(),
            ..input.gaps
        };
        let calendar = match finer.is_dated() {
            true => Calendar { frequency: self.0.to, first: periods.start },
            false => Calendar::undated(1)?.advanced(periods.start - 1),
        };
        let steps = (periods.end - periods.start) as usize;
        Ok(Layout { calendar, steps, gaps, ..self.0.with_units_after(input) })
    }

    fn start<const W: usize>(&self, input: &Layout) -> Period<W> {
        let ordinal = self.holding(input.calendar, 0);
        Period {
            ordinal,
            end: self.start_of(input.calendar, ordinal + 1),
            sites: vec![self.nothing(); input.sites.len()],
        }
    }

    fn push<const W: usize>(
        &self,
        period: &mut Period<W>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        aggregate(self, period, &stretch, out);
        Ok(())
    }
}

vectorised! {
    fn aggregate<const W: usize>(periods: &Periods, period: &mut Period<W>, stretch: &Stretch<'_, W>, out: &mut Vec<Row<W>>) {
        let Layout { calendar, steps, .. } = *stretch.layout;

        for (step, rows) in stretch.steps() {
            let weight = if periods.0.by_days { calendar.days_in(step) } else { 1.0 };
            for (site, row) in period.sites.iter_mut().zip(rows) {
                periods.gather(site, row, weight);
            }
            if step as i64 + 1 == period.end || step + 1 == steps {
                let expected = (period.end - periods.start_of(calendar, period.ordinal)) as f64;
                for site in &mut period.sites {
                    out.push(periods.reduce(site, expected));
                    *site = periods.nothing();
                }
                period.ordinal += 1;
                period.end = periods.start_of(calendar, period.ordinal + 1);
            }
        }
    }
}
