//! Where the record falls among realisations of its own length.
//!
//! Pooled errors measure bias. This asks whether the record could be one of the realisations, also
//! in the droughts and storage that no model was fitted to.

use super::options::CompareOptions;
use super::span::Span;
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::series::Frame;
use crate::stats::long_term::LongTerm;
use crate::stats::moments::mean;
use crate::stats::statistic::Statistic;
use crate::study::describe::sums::{Origins, Tally};
use crate::study::describe::years::AnnualSums;
use crate::study::ensemble::{Batch, Ensemble};
use crate::study::supply::meters::{DroughtRuns, RescaledRange, SequentPeak};

pub(super) const FEWEST_YEARS: usize = 10;
/// Enough for a percentile's whole digits.
pub(super) const MOST_REALIZATIONS: usize = 5_000;

/// What the record is placed by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Figure {
    /// One of a single site. A seasonal one is averaged over the seasons.
    Fitted(Statistic),
    Hurst,
    LongestDrought,
    DeepestDrought,
    Storage,
}

impl Figure {
    /// In the order that they are shown.
    pub const ALL: [Self; 10] = [
        Self::Fitted(Statistic::Mean),
        Self::Fitted(Statistic::Sd),
        Self::Fitted(Statistic::Skew),
        Self::Fitted(Statistic::Lag1),
        Self::Fitted(Statistic::AnnualSd),
        Self::Fitted(Statistic::AnnualLag1),
        Self::Hurst,
        Self::LongestDrought,
        Self::DeepestDrought,
        Self::Storage,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fitted(statistic) => statistic.name(),
            Self::Hurst => "hurst",
            Self::LongestDrought => "longest_drought",
            Self::DeepestDrought => "deepest_drought",
            Self::Storage => "storage",
        }
    }

    /// Whether it says anything new of a record with `period` seasons.
    pub fn applies(self, period: usize) -> bool {
        !matches!(self, Self::Fitted(statistic) if !statistic.applies(1, period))
    }
}

/// A number for each of `Figure::ALL`.
pub(super) type Figures = [f64; Figure::ALL.len()];

/// The record's longest run of whole years without a gap, and its figures.
pub(super) struct Placement {
    pub span: Span,
    /// By site.
    pub figures: Vec<Figures>,
    origins: Origins,
    /// By site: the drought threshold and the demand.
    levels: Vec<(f64, f64)>,
}

/// By site and figure: the realisations under the record, with half of the ties, and all of them.
pub(super) struct Ranks(Vec<[(f64, f64); Figure::ALL.len()]>);

impl Ranks {
    pub fn new(sites: usize) -> Self {
        Self(vec![Default::default(); sites])
    }

    pub fn merge(&mut self, other: &Self) {
        for (total, more) in self.0.iter_mut().flatten().zip(other.0.iter().flatten()) {
            *total = (total.0 + more.0, total.1 + more.1);
        }
    }

    /// By site.
    pub fn percentiles(&self) -> Vec<Figures> {
        self.0.iter().map(|site| site.map(|(under, all)| 100.0 * under / all)).collect()
    }
}

/// One site's running figures, besides its moments.
#[derive(Default)]
struct Supply {
    droughts: DroughtRuns,
    storage: SequentPeak,
    ranges: [RescaledRange; LANES],
}

vectorised! {
    fn draw_on(sites: &mut [Supply], years: &mut AnnualSums, levels: &[(f64, f64)], rows: &[Lanes]) {
        for step in rows.chunks_exact(sites.len()) {
            for ((site, (threshold, demand)), row) in sites.iter_mut().zip(levels).zip(step) {
                site.droughts.push(row, *threshold);
                site.storage.push(row, *demand);
            }
            for (site, year) in sites.iter_mut().zip(years.push(step).unwrap_or_default()) {
                site.ranges.iter_mut().zip(year).for_each(|(range, &sum)| range.push(sum));
            }
        }
    }
}

/// Follows a batch of realisations through as many years as the record has.
pub(super) struct Follower<'a> {
    placement: &'a Placement,
    span: &'a Span,
    step: usize,
    tally: Tally<'a>,
    years: AnnualSums,
    sites: Vec<Supply>,
}

impl<'a> Follower<'a> {
    pub fn new(placement: &'a Placement, span: &'a Span) -> Self {
        Self {
            placement,
            span,
            step: 0,
            tally: Tally::new(span.calendar, span.year_start, &placement.origins),
            years: AnnualSums::new(span.calendar, span.year_start, placement.levels.len()),
            sites: placement.levels.iter().map(|_| Supply::default()).collect(),
        }
    }

    /// Takes the next stretch of the realisations.
    pub fn push(&mut self, stretch: &[Lanes]) {
        let rows = self.span.within(stretch, self.sites.len(), &mut self.step);
        self.measure(rows);
    }

    fn measure(&mut self, rows: &[Lanes]) {
        self.tally.push(rows);
        draw_on(&mut self.sites, &mut self.years, &self.placement.levels, rows);
    }

    fn figures(&self, site: usize, lane: usize) -> Figures {
        let seasons = self.tally.seasonal.iter().zip(&self.placement.origins.seasonal);
        let seasons: Vec<_> = (seasons.skip(site).step_by(self.sites.len()))
            .map(|(sums, &origin)| sums.lane(lane).moments(origin))
            .collect();
        let (annual, supply) = (self.tally.annual[site].lane(lane).moments(0.0), &self.sites[site]);
        let droughts = supply.droughts.summary(lane);
        Figure::ALL.map(|figure| match figure {
            Figure::Fitted(statistic) if statistic.is_annual() => annual.get(statistic),
            Figure::Fitted(statistic) => {
                mean(&seasons.iter().map(|season| season.get(statistic)).collect::<Vec<_>>())
            }
            Figure::Hurst => supply.ranges[lane].hurst(),
            Figure::LongestDrought => droughts.longest,
            Figure::DeepestDrought => droughts.deepest,
            Figure::Storage => supply.storage.storage(lane),
        })
    }

    /// Counts the first `lanes` realisations against the record.
    pub fn rank(&self, ranks: &mut Ranks, lanes: usize) {
        for (site, (ranks, recorded)) in ranks.0.iter_mut().zip(&self.placement.figures).enumerate()
        {
            for lane in 0..lanes {
                let pairs = self.figures(site, lane).into_iter().zip(recorded);
                for ((under, all), (figure, recorded)) in ranks.iter_mut().zip(pairs) {
                    if let Some(order) = figure.partial_cmp(recorded) {
                        (*under, *all) = (*under + f64::from(1 - order as i8) / 2.0, *all + 1.0);
                    }
                }
            }
        }
    }
}

impl Placement {
    /// `None` if the record has too few whole years in a row.
    pub fn of(record: &Frame, options: &CompareOptions) -> Option<Self> {
        let span =
            Span::longest(record, options.year_start).filter(|span| span.years >= FEWEST_YEARS)?;
        let (calendar, sites) = (record.calendar(), record.columns());
        let mut origins = vec![0.0; calendar.period() * sites.len()];
        for step in span.steps.clone().take(span.calendar.steps_in_years(1)) {
            for (site, series) in sites.iter().enumerate() {
                origins[calendar.season(step) * sites.len() + site] = series.values()[step];
            }
        }
        let means = sites.iter().map(|site| LongTerm::of(site).mean);
        let levels = means.map(|mean| (options.threshold * mean, options.demand * mean)).collect();
        let origins = Origins::new(origins, sites.len());
        let mut placement = Self { span, figures: Vec::new(), origins, levels };
        let mut follower = Follower::new(&placement, &placement.span);
        record.replay(placement.span.steps.clone(), |step| follower.measure(step));
        placement.figures = (0..sites.len()).map(|site| follower.figures(site, 0)).collect();
        Some(placement)
    }

    /// Ranks the record in a pass of its own; `None` if the realisations are shorter than it.
    pub fn among(&self, ensemble: &Ensemble) -> Result<Option<Ranks>> {
        let Some(span) = self.span.alike(ensemble.calendar(), ensemble.steps()) else {
            return Ok(None);
        };
        let add = |ranks: &mut Ranks, batch: &mut Batch| {
            let mut follower = Follower::new(self, &span);
            while let Some(stretch) = batch.next_stretch()? {
                follower.push(stretch);
            }
            follower.rank(ranks, batch.lanes());
            Ok(())
        };
        let new = || Ranks::new(self.figures.len());
        let mut ranks = new();
        ensemble.fold_counting("placing the record", new, add, |part| {
            ranks.merge(&part);
            Ok(())
        })?;
        Ok(Some(ranks))
    }
}
