//! Monthly ensembles taken to daily flows by nearest-neighbour fragments of a daily record.
//!
//! A fragment is a month-long window of the record that starts within a week of the month's own
//! first day. Of the fragments nearest in volume, those that carry on most smoothly from the day
//! before are the likeliest. All sites take the same window, each scaled to its own month.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::generated::Generated;
use super::recipe::Ensemble;
use crate::control;
use crate::error::{Error, Result, thousands};
use crate::models::simulate::{Paths, Simulator, Spanned, Spans};
use crate::numeric::lanes::{LANES, Lanes};
use crate::numeric::random::Streams;
use crate::series::{Calendar, Date, Frame, Frequency, Layout, Reducer};
use crate::stats::moments::{mean, min};

/// Days by which a fragment may start before or after the month.
const SLACK: i64 = 7;
/// Added to the distance of a fragment that has no flow to scale, so that it is the last resort.
const DRY_PENALTY: f64 = 1e6;

impl Ensemble {
    /// The same realisations by days. Each month keeps its value as the mean or the sum of its
    /// days; `monthly` says which, and is otherwise told from the size of the two records.
    pub(crate) fn to_daily(
        &self,
        record: &Frame,
        monthly: Option<Reducer>,
        k: Option<usize>,
    ) -> Result<Self> {
        let (own, given) = (self.calendar().frequency, record.calendar().frequency);
        if (own, given) != (Frequency::Monthly, Frequency::Daily) {
            return Err(Error::argument(format!("to_daily takes a monthly ensemble and a daily record, but these are {} and {}", own.name(), given.name()))
                .with_help("fit the model to record.aggregate(\"monthly\", \"mean\"), and pass the daily record itself here"));
        }
        let daily = self.matching_sites(record)?;
        let kind = monthly.unwrap_or_else(|| self.monthly_kind(&daily));
        let generated = self.generated()?;
        let calendar = Calendar::starting(Frequency::Daily, self.calendar().date(0));
        let months =
            (1..=12).map(|month| Fragments::of(&daily, month, Date::days_in_month(1, month), k));
        let disaggregator = Disaggregator {
            monthly: generated.clone(),
            fragments: months.chain([Fragments::of(&daily, 2, 29, k)]).collect::<Result<_>>()?,
            per_unit: daily
                .columns()
                .iter()
                .map(|site| 1.0 / mean(site.values()).max(f64::MIN_POSITIVE))
                .collect(),
            daily: daily.clone(),
            sums: kind == Reducer::Sum,
            flat_months: AtomicU64::new(0),
        };
        let source = Generated {
            label: format!("{} daily", self.label),
            layout: Layout {
                calendar,
                steps: calendar.steps_in_years(self.years()),
                ..self.layout.clone()
            },
            simulator: Arc::new(disaggregator),
            warmup_steps: 0,
            ..generated
        };
        Ok(Self {
            label: source.label.clone(),
            layout: source.layout.clone(),
            reference: self.reference.by_days(daily, kind)?,
            source: Arc::new(source),
            ..self.clone()
        })
    }

    fn generated(&self) -> Result<Generated> {
        (&*self.source as &dyn Any).downcast_ref().cloned().ok_or_else(|| {
            Error::unsupported("to_daily takes an ensemble as generate() gives it")
                .with_help("call to_daily first, and change the daily ensemble afterwards")
        })
    }

    fn matching_sites(&self, record: &Frame) -> Result<Frame> {
        let daily = match (self.sites(), record.columns()) {
            ([site], [only]) => only.renamed(site).into(),
            (sites, _) => record.select(sites).map_err(|error| {
                error.within("the daily record").with_help(format!(
                    "fit the model to the sites that it has, with select({:?})",
                    record.names()
                ))
            })?,
        };
        match daily.columns().iter().find(|site| min(site.values()) < 0.0) {
            Some(site) => Err(Error::data(format!(
                "the daily record of \"{}\" has negative values, so it cannot be scaled",
                site.name()
            ))
            .with_help("use a record of flows")),
            None => Ok(daily),
        }
    }

    /// Whether the monthly values are means or sums of days like those of `daily`.
    fn monthly_kind(&self, daily: &Frame) -> Reducer {
        let ratio = self
            .record()
            .map(|record| mean(record.columns()[0].values()) / mean(daily.columns()[0].values()));
        let kind = if ratio.is_some_and(|ratio| (15.0..60.0).contains(&ratio)) {
            Reducer::Sum
        } else {
            Reducer::Mean
        };
        let text = format!(
            "each month's value is kept as the {} of its days; the option monthly says otherwise",
            if kind == Reducer::Sum { "sum" } else { "mean" }
        );
        match ratio.filter(|ratio| kind == Reducer::Mean && !(0.5..2.0).contains(ratio)) {
            Some(ratio) => control::warn(format!(
                "the monthly record is {ratio:.3} times the daily one, so their units may differ, and the fragments will suit badly; {text}"
            )),
            None => control::note(text),
        }
        kind
    }
}

/// The windows that may stand for one calendar month of one length.
struct Fragments {
    days: usize,
    /// The step of the record at which each starts.
    starts: Vec<usize>,
    /// By window, then site: its mean flow.
    means: Vec<f64>,
    /// The running sums of `1/j` for the nearest windows.
    weights: Vec<f64>,
}

impl Fragments {
    fn of(daily: &Frame, month: u32, days: u32, k: Option<usize>) -> Result<Self> {
        let (calendar, days) = (daily.calendar(), days as usize);
        let first_days = (calendar.year(0)..=calendar.year(daily.len() - 1))
            .map(|year| Date { year, month, day: 1 }.day_number() - calendar.first);
        let mut fragments =
            Self { days, starts: Vec::new(), means: Vec::new(), weights: Vec::new() };
        for start in first_days
            .flat_map(|first| first - SLACK..=first + SLACK)
            .filter_map(|start| usize::try_from(start).ok())
        {
            let of_site = |site: &crate::series::Series| {
                site.values()
                    .get(start..start + days)
                    .map(|flows| flows.iter().sum::<f64>() / days as f64)
                    .filter(|mean| !mean.is_nan())
            };
            if let Some(means) = daily.columns().iter().map(of_site).collect::<Option<Vec<f64>>>() {
                fragments.starts.push(start);
                fragments.means.extend(means);
            }
        }
        let (found, name) =
            (fragments.starts.len(), Frequency::Monthly.season_name(month as usize - 1));
        if found == 0 {
            return Err(Error::data(format!(
                "the daily record has no {days} days without a gap around {name}"
            ))
            .with_help("use a longer record, or fill() its gaps"));
        }
        let k = k.unwrap_or((found as f64).sqrt().round() as usize);
        if !(1..=found).contains(&k) {
            return Err(Error::argument(format!(
                "k is {k}, but the daily record has {found} fragments for {name}"
            ))
            .with_help(format!("give k from 1 to {found}")));
        }
        let running = |total: &mut f64, rank: usize| {
            *total += 1.0 / rank as f64;
            Some(*total)
        };
        fragments.weights = (1..=k).scan(0.0, running).collect();
        Ok(fragments)
    }
}

struct Disaggregator {
    monthly: Generated,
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
        let weights = &fragments.weights[..usable.max(1)];
        near[weights
            .partition_point(|&sum| sum < uniform * weights[weights.len() - 1])
            .min(weights.len() - 1)]
        .1
    }
}

impl Simulator for Disaggregator {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let (own, mut monthly) =
            (streams.fork(1 << 33), self.monthly.simulator.clone().start(streams)?);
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
        let Date { year, month, .. } = model.monthly.layout.calendar.date(self.step);
        let fragments = &model.fragments
            [if Date::days_in_month(year, month) == 29 { 12 } else { month as usize - 1 }];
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
