//! Splits each generated month into days.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Donor;
use super::fragments::Fragments;
use crate::control;
use crate::error::{Result, thousands};
use crate::models::generators::neighbours::pick;
use crate::models::simulate::{Paths, Simulator, Spanned, Spans};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::{Branch, Streams};
use crate::series::{Calendar, Frame};
use crate::stats::moments::mean;

/// The monthly flows that are to be split.
pub struct Monthly {
    /// What generates them.
    pub simulator: Arc<dyn Simulator>,
    /// Starts at the first month that is kept.
    pub calendar: Calendar,
    /// The months before that one, which are thrown away.
    pub warmup_steps: usize,
}

impl Monthly {
    /// The same realisations by days, drawn among the `k` nearest fragments.
    pub fn by_days(self, donor: &Donor, k: Option<usize>) -> Result<Arc<dyn Simulator>> {
        let daily = &donor.days;
        Ok(Arc::new(Disaggregator {
            monthly: self,
            fragments: Fragments::by_month(daily, k)?,
            per_unit: daily
                .columns()
                .iter()
                .map(|site| 1.0 / mean(site.values()).max(f64::MIN_POSITIVE))
                .collect(),
            daily: daily.clone(),
            sums: donor.months_are_sums,
            flat_months: AtomicU64::new(0),
        }))
    }
}

/// Added to the distance of a fragment that has no flow to scale, so that it is the last resort.
const DRY_PENALTY: f64 = 1e6;

struct Disaggregator {
    monthly: Monthly,
    daily: Frame,
    /// By month, and then for a February of 29 days.
    fragments: Vec<Fragments>,
    /// By site: the reciprocal of its mean flow, so that small streams count as much as large ones.
    per_unit: Vec<f64>,
    sums: bool,
    /// Months that found only dry fragments, since the last report.
    flat_months: AtomicU64,
}

impl Disaggregator {
    /// The flow of one site on one day of a fragment that is scaled to the mean `wanted`.
    fn flow(
        &self,
        fragments: &Fragments,
        window: usize,
        site: usize,
        day: usize,
        wanted: f64,
    ) -> f64 {
        let recorded = fragments.means[window * self.per_unit.len() + site];
        if recorded > 0.0 {
            self.daily.columns()[site].values()[fragments.starts[window] + day] / recorded * wanted
        } else {
            wanted
        }
    }

    /// Picks the window for one realisation's month, of mean flows `wanted`, after the day `last`.
    fn choose(
        &self,
        fragments: &Fragments,
        wanted: &[f64],
        last: Option<&[f64]>,
        uniform: f64,
        near: &mut Vec<(f64, usize)>,
    ) -> usize {
        // Square roots weigh low flows well and, unlike logarithms, allow zeros.
        let apart = |site: usize, a: f64, b: f64| {
            let (a, b) = (a.abs() * self.per_unit[site], b.abs() * self.per_unit[site]);
            a + b - 2.0 * (a * b).sqrt()
        };
        let by_volume = |(window, means): (usize, &[f64])| {
            let of_site = |site: usize| {
                if means[site] == 0.0 && wanted[site] != 0.0 {
                    DRY_PENALTY
                } else {
                    apart(site, means[site], wanted[site])
                }
            };
            ((0..wanted.len()).map(of_site).sum(), window)
        };
        near.clear();
        near.extend(fragments.means.chunks_exact(wanted.len()).enumerate().map(by_volume));
        let (k, order) = (fragments.weights.len(), |a: &(f64, usize), b: &(f64, usize)| {
            a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
        });
        near.select_nth_unstable_by(k - 1, order);
        near.truncate(k);
        let usable = near.iter().filter(|window| window.0 < DRY_PENALTY).count();
        if let Some(last) = last {
            for (distance, window) in near.iter_mut().filter(|window| window.0 < DRY_PENALTY) {
                *distance = (0..wanted.len())
                    .map(|site| {
                        apart(
                            site,
                            last[site],
                            self.flow(fragments, *window, site, 0, wanted[site]),
                        )
                    })
                    .sum();
            }
        }
        near.sort_unstable_by(order);
        if usable == 0 {
            self.flat_months.fetch_add(1, Relaxed);
        }
        near[pick(&fragments.weights[..usable.max(1)], uniform)].1
    }
}

impl Simulator for Disaggregator {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let (own, mut monthly) =
            (streams.fork(Branch::Days), self.monthly.simulator.clone().start(streams)?);
        let mut values = vec![[0.0; LANES]; self.per_unit.len()];
        for _ in 0..self.monthly.warmup_steps {
            control::check()?;
            monthly.advance(&mut values)?;
        }
        Ok(Box::new(Spanned::new(
            Months { model: self, monthly, streams: own, values, step: 0, last_day: Vec::new() },
            0,
        )?))
    }

    fn report_fallbacks(&self) {
        self.monthly.simulator.report_fallbacks();
        let flat = self.flat_months.swap(0, Relaxed);
        if flat > 0 {
            control::warn(format!(
                "to_daily: {} months with flow found only dry fragments at some site, and were spread evenly there",
                thousands(flat)
            ));
        }
    }
}

struct Months {
    model: Arc<Disaggregator>,
    monthly: Box<dyn Paths>,
    streams: Streams,
    /// By site: the month being split.
    values: Vec<Lanes>,
    step: usize,
    last_day: Vec<Lanes>,
}

impl Spans for Months {
    fn append(&mut self, rows: &mut Vec<Lanes>) -> Result<()> {
        let (model, sites, start) = (&*self.model, self.values.len(), rows.len());
        let fragments = &model.fragments[Fragments::place(model.monthly.calendar.date(self.step))];
        self.monthly.advance(&mut self.values)?;
        rows.resize(start + fragments.days * sites, [0.0; LANES]);
        let (uniforms, days_in_value, mut near) = (
            self.streams.uniforms(),
            if model.sums { fragments.days as f64 } else { 1.0 },
            Vec::new(),
        );
        for lane in 0..self.streams.needed() {
            let wanted: Vec<f64> =
                self.values.iter().map(|row| row[lane] / days_in_value).collect();
            let last: Vec<f64> = self.last_day.iter().map(|row| row[lane]).collect();
            let window = model.choose(
                fragments,
                &wanted,
                (self.step > 0).then_some(&last),
                uniforms[lane],
                &mut near,
            );
            for (day, step) in rows[start..].chunks_exact_mut(sites).enumerate() {
                step.iter_mut().enumerate().for_each(|(site, row)| {
                    row[lane] = model.flow(fragments, window, site, day, wanted[site])
                });
            }
        }
        self.last_day = rows[rows.len() - sites..].to_vec();
        self.step += 1;
        Ok(())
    }
}
