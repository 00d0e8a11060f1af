//! Each year's least 7-day mean and largest day, of daily flows that come a row at a time.

use std::ops::Range;

use crate::numeric::lanes::{LANES, Lanes, add_scaled, at_least, at_most, vectorised};
use crate::series::{Calendar, Frame};

const WEEK: usize = 7;
/// A year with a smaller share of its days is left out.
const LEAST_COVERAGE: f64 = 0.9;

/// One kind of extreme, through whole years.
struct Yearly {
    /// The years that have not ended, the last first.
    years: Vec<Range<usize>>,
    /// By site: the extreme of the year under way, and the days that it has had.
    running: Vec<(Lanes, f64)>,
    /// By site: those of the years that have ended, lane after lane.
    found: Vec<Vec<f64>>,
    /// What any flow beats.
    unbeaten: f64,
}

impl Yearly {
    fn new(years: impl Iterator<Item = Range<usize>>, sites: usize, unbeaten: f64) -> Self {
        let mut years: Vec<_> = years.collect();
        years.reverse();
        let running = vec![([unbeaten; LANES], 0.0); sites];
        Self { years, running, found: vec![Vec::new(); sites], unbeaten }
    }

    /// Takes one site's `row`, which is a gap in all lanes or in none.
    #[inline(always)]
    fn add(&mut self, step: usize, site: usize, row: &Lanes, beat: impl Fn(f64, f64) -> f64) {
        if self.years.last().is_some_and(|year| year.start <= step) && !row[0].is_nan() {
            let (extreme, days) = &mut self.running[site];
            for lane in 0..LANES {
                extreme[lane] = beat(row[lane], extreme[lane]);
            }
            *days += 1.0;
        }
    }

    #[inline(always)]
    fn end_step(&mut self, step: usize, lanes: usize) {
        let Some(year) = self.years.pop_if(|year| year.end == step + 1) else { return };
        for (running, found) in self.running.iter_mut().zip(&mut self.found) {
            let (extreme, days) = std::mem::replace(running, ([self.unbeaten; LANES], 0.0));
            if days >= LEAST_COVERAGE * year.len() as f64 {
                found.extend(&extreme[..lanes]);
            }
        }
    }
}

/// Follows the first `lanes` lanes of some daily flows.
pub struct DailyExtremes {
    lanes: usize,
    step: usize,
    /// By site: the last week's flows, in any order.
    weeks: Vec<[Lanes; WEEK]>,
    lows: Yearly,
    highs: Yearly,
}

impl DailyExtremes {
    /// For `steps` days. The years of the lows, and those of the highs, begin in the months `year_starts`.
    pub fn new(
        calendar: Calendar,
        steps: usize,
        year_starts: [u32; 2],
        sites: usize,
        lanes: usize,
    ) -> Self {
        let [dry, wet] = year_starts.map(|month| calendar.water_years(steps, month));
        Self {
            lanes,
            step: 0,
            weeks: vec![[[f64::NAN; LANES]; WEEK]; sites],
            lows: Yearly::new(dry, sites, f64::INFINITY),
            highs: Yearly::new(wet, sites, f64::NEG_INFINITY),
        }
    }

    /// Those of a record.
    pub fn of(record: &Frame, year_starts: [u32; 2]) -> Self {
        let sites = record.columns().len();
        let mut extremes = Self::new(record.calendar(), record.len(), year_starts, sites, 1);
        record.replay(0..record.len(), |step| extremes.push(step));
        extremes
    }

    /// Takes the next rows: one for each site, day after day.
    pub fn push(&mut self, rows: &[Lanes]) {
        push(self, rows);
    }

    /// A site's least 7-day mean in each year that has ended, and its largest day.
    pub fn lows_and_highs(&self, site: usize) -> [&[f64]; 2] {
        [&self.lows.found[site], &self.highs.found[site]]
    }
}

vectorised! {
    fn push(extremes: &mut DailyExtremes, rows: &[Lanes]) {
        let DailyExtremes { lanes, step, weeks, lows, highs } = extremes;
        for day in rows.chunks_exact(weeks.len()) {
            for (site, (row, week)) in day.iter().zip(weeks.iter_mut()).enumerate() {
                week[*step % WEEK] = *row;
                let mut mean = [0.0; LANES];
                for row in week.iter() {
                    add_scaled(&mut mean, 1.0 / WEEK as f64, row);
                }
                lows.add(*step, site, &mean, at_most);
                highs.add(*step, site, row, at_least);
            }
            lows.end_step(*step, *lanes);
            highs.end_step(*step, *lanes);
            *step += 1;
        }
    }
}
