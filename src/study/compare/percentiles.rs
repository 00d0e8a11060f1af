//! Where the record falls among realisations of its own length.
//!
//! Pooled errors measure bias. This asks whether the record could be one of the realisations, also
//! in the droughts and storage that no model was fitted to.

use std::ops::Range;

use super::{Entry, Trial, tables};
use crate::error::{Error, Result};
use crate::models::Model;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::report::{Block, Format, Report, Table};
use crate::series::{Calendar, Frame, Frequency};
use crate::stats::moments::mean;
use crate::stats::supply::{DroughtRuns, RescaledRange, SequentPeak};
use crate::study::ensemble::{Batch, GenerateOptions};
use crate::study::sums::{Origins, Tally};

const FIGURES: [&str; 10] = [
    "mean",
    "sd",
    "skew",
    "lag1",
    "annual_sd",
    "annual_lag1",
    "hurst",
    "longest_drought",
    "deepest_drought",
    "storage",
];
const FEWEST_YEARS: usize = 10;
/// Enough for a percentile's whole digits.
const MOST_REALIZATIONS: usize = 5_000;

/// The longest run of whole years without a gap, and its figures.
pub(super) struct Yardstick {
    calendar: Calendar,
    steps: usize,
    years: usize,
    origins: Origins,
    /// By site: the drought threshold and the demand.
    levels: Vec<(f64, f64)>,
    /// By site.
    figures: Vec<[f64; FIGURES.len()]>,
}

/// One site's running figures, besides its moments.
#[derive(Default)]
struct Supply {
    droughts: DroughtRuns,
    storage: SequentPeak,
    year: Lanes,
    ranges: [RescaledRange; LANES],
}

vectorised! {
    fn draw_on(sites: &mut [Supply], levels: &[(f64, f64)], rows: &[Lanes]) {
        for step in rows.chunks_exact(sites.len()) {
            for ((site, (threshold, demand)), row) in sites.iter_mut().zip(levels).zip(step) {
                site.droughts.push(row, *threshold);
                site.storage.push(row, *demand);
                add_scaled(&mut site.year, 1.0, row);
            }
        }
    }
}

/// Measures a batch of realisations, or the record in every lane.
struct Gauge<'a> {
    yardstick: &'a Yardstick,
    tally: Tally<'a>,
    sites: Vec<Supply>,
    step: usize,
    years: usize,
}

impl<'a> Gauge<'a> {
    fn new(yardstick: &'a Yardstick) -> Self {
        let sites = yardstick.levels.iter().map(|_| Supply::default()).collect();
        Self {
            yardstick,
            tally: Tally::new(yardstick.calendar, &yardstick.origins),
            sites,
            step: 0,
            years: 0,
        }
    }

    fn push(&mut self, mut rows: &[Lanes]) {
        self.tally.push(rows);
        while !rows.is_empty() {
            let year_end = self.yardstick.calendar.steps_in_years(self.years + 1);
            let (now, later) =
                rows.split_at(rows.len().min((year_end - self.step) * self.sites.len()));
            draw_on(&mut self.sites, &self.yardstick.levels, now);
            (self.step, rows) = (self.step + now.len() / self.sites.len(), later);
            if self.step == year_end {
                self.years += 1;
                for site in &mut self.sites {
                    site.ranges
                        .iter_mut()
                        .zip(std::mem::take(&mut site.year))
                        .for_each(|(range, sum)| range.push(sum));
                }
            }
        }
    }

    /// In the order of `FIGURES`. The first four are averaged over the seasons.
    fn figures(&self, site: usize, lane: usize) -> [f64; FIGURES.len()] {
        let seasons = self
            .tally
            .seasonal
            .iter()
            .zip(&self.yardstick.origins.seasonal)
            .skip(site)
            .step_by(self.sites.len());
        let seasons: Vec<[f64; 4]> =
            seasons.map(|(sums, &origin)| sums.lane(lane).statistics(origin)).collect();
        let [centre, sd, skew, lag1] = std::array::from_fn(|statistic| {
            mean(&seasons.iter().map(|season| season[statistic]).collect::<Vec<_>>())
        });
        let ([_, annual_sd, _, annual_lag1], supply) =
            (self.tally.annual[site].lane(lane).statistics(0.0), &self.sites[site]);
        let droughts = supply.droughts.summary(lane);
        [
            centre,
            sd,
            skew,
            lag1,
            annual_sd,
            annual_lag1,
            supply.ranges[lane].hurst(),
            droughts.longest,
            droughts.deepest,
            supply.storage.storage(lane),
        ]
    }
}

impl Yardstick {
    /// `None` if the record has too few whole years in a row.
    pub(super) fn of(record: &Frame, threshold: f64, demand: f64) -> Result<Option<Self>> {
        for (name, fraction) in [("threshold", threshold), ("demand", demand)] {
            if !(fraction > 0.0 && fraction <= 10.0) {
                return Err(Error::argument(format!("{name} is {fraction}"))
                    .with_help("give a fraction of the record's mean, such as 0.7"));
            }
        }
        let is_whole = |year: &Range<usize>| {
            record
                .columns()
                .iter()
                .all(|site| site.values()[year.clone()].iter().all(|flow| !flow.is_nan()))
        };
        let years: Vec<Range<usize>> = record.calendar().whole_years(record.len()).collect();
        let Some(run) = years
            .split(|year| !is_whole(year))
            .max_by_key(|run| run.len())
            .filter(|run| run.len() >= FEWEST_YEARS)
        else {
            return Ok(None);
        };
        let (span, sites) = (run[0].start..run[run.len() - 1].end, record.columns());
        let calendar = record.calendar().advanced(span.start as i64);
        let mut origins = vec![0.0; calendar.period() * sites.len()];
        for step in run[0].clone() {
            sites.iter().enumerate().for_each(|(site, series)| {
                origins[record.calendar().season(step) * sites.len() + site] = series.values()[step]
            });
        }
        let levels = sites
            .iter()
            .map(|site| mean(site.values()))
            .map(|mean| (threshold * mean, demand * mean))
            .collect();
        let mut yardstick = Self {
            calendar,
            steps: span.len(),
            years: run.len(),
            origins: Origins::new(origins, sites.len()),
            levels,
            figures: Vec::new(),
        };
        let mut gauge = Gauge::new(&yardstick);
        span.for_each(|step| {
            gauge.push(&sites.iter().map(|site| [site.values()[step]; LANES]).collect::<Vec<_>>())
        });
        yardstick.figures = (0..sites.len()).map(|site| gauge.figures(site, 0)).collect();
        Ok(Some(yardstick))
    }

    /// By site and figure: the percentage of realisations under the record, with half of the ties.
    pub(super) fn percentiles(
        &self,
        model: &Model,
        options: &GenerateOptions,
    ) -> Result<Vec<Vec<f64>>> {
        let realizations = options.realizations.min(MOST_REALIZATIONS);
        // Daily realisations must have their leap days where the record has them.
        let start =
            (model.basis().calendar.frequency == Frequency::Daily).then(|| self.calendar.label(0));
        let ensemble = model.generate(&GenerateOptions {
            years: self.years,
            realizations,
            start,
            ..options.clone()
        })?;
        let new = || vec![(0.0, 0.0); self.figures.len() * FIGURES.len()];
        let add = |counts: &mut Vec<(f64, f64)>, batch: &mut Batch| {
            let mut gauge = Gauge::new(self);
            while let Some(stretch) = batch.next_stretch()? {
                gauge.push(stretch);
            }
            for (site, (counts, recorded)) in
                counts.chunks_exact_mut(FIGURES.len()).zip(&self.figures).enumerate()
            {
                for lane in 0..batch.lanes() {
                    for ((under, all), (figure, recorded)) in
                        counts.iter_mut().zip(gauge.figures(site, lane).iter().zip(recorded))
                    {
                        if let Some(order) = figure.partial_cmp(recorded) {
                            (*under, *all) =
                                (*under + f64::from(1 - order as i8) / 2.0, *all + 1.0);
                        }
                    }
                }
            }
            Ok(())
        };
        let mut totals = new();
        ensemble.fold_counting("placing the record", new, add, |part| {
            totals
                .iter_mut()
                .zip(part)
                .for_each(|(total, more)| *total = (total.0 + more.0, total.1 + more.1));
            Ok(())
        })?;
        Ok(totals
            .chunks_exact(FIGURES.len())
            .map(|site| site.iter().map(|(under, all)| 100.0 * under / all).collect())
            .collect())
    }

    /// With a row for each of the `sites` and each of the `figures`, which index `FIGURES`.
    fn table(
        &self,
        trial: &Trial,
        entries: &[Entry],
        sites: Range<usize>,
        figures: &[usize],
    ) -> Table {
        let rows =
            || sites.clone().flat_map(|site| figures.iter().map(move |&figure| (site, figure)));
        let place = if sites.len() == 1 {
            trial.record.names()[sites.start].clone()
        } else {
            "the record".to_string()
        };
        let title = format!("Percentile of {place} among realisations of {} years", self.years);
        let mut table = tables::by_site(title, trial, &sites, figures.len())
            .column("statistic", rows().map(|(_, figure)| FIGURES[figure]))
            .column("historical", rows().map(|(site, figure)| self.figures[site][figure]));
        for entry in entries.iter().filter(|entry| !entry.percentiles.is_empty()) {
            table = table.formatted(
                &entry.label,
                Format::Decimals(0),
                rows().map(|(site, figure)| entry.percentiles[site][figure]),
            );
        }
        let (first, last, options) =
            (self.calendar.year(0), self.calendar.year(self.steps - 1), trial.options);
        table.note(format!(
            "{first} to {last}. Under 5 or over 95, the model seldom gives such a record. Droughts run under {} times the mean; storage is for a demand of {} times it.",
            options.threshold, options.demand
        ))
    }

    /// Adds the field `percentiles`, and prints the chosen site's.
    pub(super) fn add_table(&self, report: &mut Report, trial: &Trial, entries: &[Entry]) {
        let mut figures: Vec<usize> = (0..FIGURES.len()).collect();
        report.field("percentiles", self.table(trial, entries, 0..self.figures.len(), &figures));
        // The annual sums of an annual record would only repeat its values.
        figures.retain(|&figure| {
            self.calendar.period() > 1 || !FIGURES[figure].starts_with("annual_")
        });
        if entries.iter().any(|entry| !entry.percentiles.is_empty()) {
            report.block(Block::Table(self.table(
                trial,
                entries,
                trial.site..trial.site + 1,
                &figures,
            )));
        }
    }
}
