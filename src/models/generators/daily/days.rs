//! The daily record as `daily` uses it: without its short gaps, and by months.

use crate::error::Result;
use crate::series::{Aggregation, Calendar, Fill, Frame, Frequency, Reducer, Series};

/// One missing day would otherwise cost the record a month and all the fragments around it.
pub const LONGEST_BRIDGE: usize = 3;

/// The record with a straight line across each gap of up to `LONGEST_BRIDGE` days.
pub fn bridged(record: &Frame) -> Result<Frame> {
    record.map(|site| {
        let (mut flows, mut start) = (site.fill(Fill::Linear)?.values().to_vec(), 0);
        for run in site.values().chunk_by(|a, b| a.is_nan() == b.is_nan()) {
            if run.len() > LONGEST_BRIDGE {
                flows[start..][..run.len()].copy_from_slice(run);
            }
            start += run.len();
        }
        Ok(site.with_values(flows)?.with_units(site.units().cloned()))
    })
}

fn to_months() -> Aggregation {
    Aggregation::new(Frequency::Monthly, Reducer::Mean)
}

/// The means of the whole months, from the first of them to the last.
pub fn monthly_means(days: &Frame) -> Result<Frame> {
    days.map(|site| site.aggregate(to_months()))
}

/// The means from the first month of `months` to the last that `days` sees out.
pub fn months_until_end(days: &Frame, months: Calendar) -> Result<Frame> {
    let ended = Frequency::Monthly.ordinal_of(days.calendar().date(days.len())) - months.first;
    days.map(|site| {
        let means = site.aggregate_in_place(to_months())?;
        Series::new(site.name(), months, means.values_on(months, ended.max(1) as usize)?)
    })
}
