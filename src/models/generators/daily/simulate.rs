//! Cuts each generated month into days that go on from the day before.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::fragments::Fragments;
use super::pool::{Pool, TRAITS, day_before, traits};
use super::reshape::{Month, reshape};
use super::shape::Shape;
use crate::control;
use crate::error::{Result, thousands};
use crate::models::simulate::{Paths, Plan, Simulator, Spanned, Spans};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::numeric::random::{Branch, Streams};
use crate::series::{Calendar, Frame, Frequency};

/// A record, made ready to lend its fragments.
pub struct Patterns {
    /// As `Fragments::by_month`.
    pools: Vec<Pool>,
    /// By site and day: the logarithm of the flow, which is infinite on a dry day.
    logs: Vec<Vec<f64>>,
}

impl Patterns {
    /// `months` are the record's own fragments.
    pub fn new(record: &Frame, months: &[Fragments], shapes: &[Shape]) -> Self {
        Self {
            pools: months.iter().map(|month| Pool::new(month, record, shapes)).collect(),
            logs: (record.columns().iter())
                .map(|site| site.values().iter().map(|&flow| libm::log(flow)).collect())
                .collect(),
        }
    }
}

/// The plan for the months that hold the days of `plan`, and one more to look ahead to.
pub fn months_of(plan: &Plan) -> Plan {
    let calendar = Calendar::starting(Frequency::Monthly, plan.calendar.date(0));
    let month =
        |day| (Frequency::Monthly.ordinal_of(plan.calendar.date(day)) - calendar.first) as usize;
    Plan { calendar, steps: month(plan.steps) + 2, warmup: month(plan.warmup), ..*plan }
}

/// The simulator of `daily`.
pub struct ByDays {
    monthly: Arc<dyn Simulator>,
    patterns: Arc<Patterns>,
    shapes: Vec<Shape>,
    /// The days to generate.
    calendar: Calendar,
    /// By site: the flow of the day before them; NaN where it is not known.
    pub last_flows: Vec<f64>,
    /// Since the last report: the months for which a site needed a fragment of its own, and those
    /// for which there was none.
    apart: AtomicU64,
    flat: AtomicU64,
}

impl ByDays {
    /// `monthly` is for `months_of` a plan with this `calendar`.
    pub fn new(
        monthly: Arc<dyn Simulator>,
        patterns: Arc<Patterns>,
        shapes: &[Shape],
        calendar: Calendar,
    ) -> Self {
        Self {
            monthly,
            patterns,
            shapes: shapes.to_vec(),
            calendar,
            last_flows: vec![f64::NAN; shapes.len()],
            apart: AtomicU64::new(0),
            flat: AtomicU64::new(0),
        }
    }

    /// For a site with flow where the fragment that was drawn has none.
    #[cold]
    fn fall_back(&self, pool: &Pool, site: usize, wanted: &[f32]) -> Option<usize> {
        let found = pool.nearest_wet(site, wanted);
        if found.is_some() { &self.apart } else { &self.flat }.fetch_add(1, Relaxed);
        found
    }
}

impl Simulator for ByDays {
    /// The months keep the realisation's own stream, so they are what their model would generate alone.
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let (sites, first) = (self.shapes.len(), self.calendar.date(0));
        let own = streams.fork(Branch::Days);
        let mut monthly = self.monthly.clone().start(streams)?;
        let mut ahead = vec![[0.0; LANES]; sites];
        monthly.advance(&mut ahead)?;
        let months = Months {
            monthly,
            streams: own,
            calendar: Calendar::starting(Frequency::Monthly, first),
            means: ahead.clone(),
            ahead,
            last_day: self.last_flows.iter().map(|&flow| [flow; LANES]).collect(),
            wanted: vec![0.0; LANES * sites * TRAITS],
            model: self,
        };
        Ok(Box::new(Spanned::new(months, (first.day as usize - 1) * sites)?))
    }

    fn is_never_negative(&self) -> bool {
        self.monthly.is_never_negative()
    }

    fn is_slow_to_start(&self) -> bool {
        self.monthly.is_slow_to_start()
    }

    fn report_fallbacks(&self) {
        self.monthly.report_fallbacks();
        let [apart, flat] = [&self.apart, &self.flat].map(|count| count.swap(0, Relaxed));
        if apart > 0 {
            control::note(format!(
                "daily: in {} months a site had flow where the others' fragment had none, and took a fragment of its own",
                thousands(apart)
            ));
        }
        if flat > 0 {
            control::warn(format!(
                "daily: {} months had flow at a time of year when the record has none, and were spread evenly",
                thousands(flat)
            ));
        }
    }
}

struct Months {
    model: Arc<ByDays>,
    monthly: Box<dyn Paths>,
    streams: Streams,
    /// Starts with the month that is due.
    calendar: Calendar,
    /// By site: that month's mean, the next one's, and the flow of the day before it.
    means: Vec<Lanes>,
    ahead: Vec<Lanes>,
    last_day: Vec<Lanes>,
    /// By lane, site and trait: what the month is matched by.
    wanted: Vec<f32>,
}

impl Spans for Months {
    fn append(&mut self, rows: &mut Vec<Lanes>) -> Result<()> {
        std::mem::swap(&mut self.means, &mut self.ahead);
        self.monthly.advance(&mut self.ahead)?;
        let (model, start) = (self.model.clone(), rows.len());
        let pool = &model.patterns.pools[Fragments::place(self.calendar.date(0))];
        rows.resize(start + pool.days * model.shapes.len(), [0.0; LANES]);
        split(self, &model, pool, &mut rows[start..]);
        self.calendar = self.calendar.advanced(1);
        Ok(())
    }
}

impl Months {
    /// Draws each lane's fragment, and sets `wanted`.
    #[inline(always)]
    fn draw(&mut self, shapes: &[Shape], pool: &Pool) -> [usize; LANES] {
        let (each, mut volumes) = (shapes.len() * TRAITS, [0.0; LANES]);
        for (site, shape) in shapes.iter().enumerate() {
            let (means, last) = (&self.means[site], &self.last_day[site]);
            let mut own = [[0.0; LANES]; TRAITS];
            for lane in 0..LANES {
                [own[0][lane], own[1][lane], own[2][lane]] = traits(
                    shape.log(means[lane]),
                    shape.log(last[lane]),
                    shape.log(self.ahead[site][lane]),
                );
            }
            add_scaled(&mut volumes, 1.0, &own[0]);
            for (lane, wanted) in self.wanted.chunks_exact_mut(each).enumerate() {
                let before = if last[lane].is_nan() { f64::NAN } else { own[1][lane] };
                // Any fragment will do for a dry month.
                wanted[site * TRAITS..][..TRAITS].copy_from_slice(&match means[lane] > 0.0 {
                    true => [own[0][lane], before, own[2][lane]].map(|own| own as f32),
                    false => [f32::NAN; TRAITS],
                });
            }
        }
        // All the searches come first, so that the processor can overlap them.
        let (uniforms, mut drawn) =
            (self.streams.uniforms(), volumes.map(|own| pool.first_near(own)));
        for (lane, wanted) in self.wanted.chunks_exact(each).enumerate().take(self.streams.needed())
        {
            drawn[lane] = pool.draw(drawn[lane], wanted, uniforms[lane]);
        }
        drawn
    }
}

vectorised! {
    fn split(months: &mut Months, model: &ByDays, pool: &Pool, rows: &mut [Lanes]) {
        let (sites, drawn) = (model.shapes.len(), months.draw(&model.shapes, pool));
        for (site, (shape, logs)) in model.shapes.iter().zip(&model.patterns.logs).enumerate() {
            // The day before the month, and its days. A lane without a fragment stays even.
            let (mut all, mut scalings) = ([[0.0; LANES]; 32], [0.0; LANES]);
            let (days, means) = (&mut all[..=pool.days], &months.means[site]);
            for lane in (0..months.streams.needed()).filter(|&lane| means[lane] > 0.0) {
                let wanted = &months.wanted[(lane * sites + site) * TRAITS..][..TRAITS];
                let wet = Some(drawn[lane]).filter(|&fragment| pool.is_wet(fragment, site));
                let Some(fragment) = wet.or_else(|| model.fall_back(pool, site, wanted)) else { continue };
                let start = pool.starts[fragment];
                scalings[lane] = pool.log_scaling(fragment, site, wanted);
                days[0][lane] = logs[day_before(logs, start)];
                for (day, &log) in days[1..].iter_mut().zip(&logs[start..]) {
                    day[lane] = log;
                }
            }
            let factors = reshape(days, shape, Month { means, scalings: &scalings, last: &months.last_day[site] });
            for (step, day) in rows.chunks_exact_mut(sites).zip(&days[1..]) {
                for lane in 0..LANES {
                    step[site][lane] = factors[lane] * day[lane];
                }
            }
            months.last_day[site] = rows[rows.len() - sites + site];
        }
    }
}
