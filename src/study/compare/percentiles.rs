//! Where the record falls among realisations of its own length.
//!
//! Pooled errors measure bias. This asks whether the record could be one of the realisations, also
//! in the droughts and storage that no model was fitted to.

use super::options::CompareOptions;
use super::persistence::Persistence;
use super::span::Span;
use crate::error::Result;
use crate::numeric::lanes::Lanes;
use crate::series::Frame;
use crate::stats::long_term::LongTerm;

use crate::stats::statistic::Statistic;
use crate::study::describe::sums::{Origins, Tally};

use crate::study::ensemble::{Batch, Ensemble};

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

/// Follows a batch of realisations through as many years as the record has.
pub(super) struct Follower<'a> {
    placement: &'a Placement,
    span: &'a Span,
    step: usize,
    tally: Tally<'a>,
    persistence: Persistence,
}

impl<'a> Follower<'a> {
    pub fn new(placement: &'a Placement, span: &'a Span) -> Self {
        Self {
            placement,
            span,
            step: 0,
            tally: Tally::new(span.calendar, span.year_start, &placement.origins),
            persistence: Persistence::new(span, &placement.levels),
        }
    }

    /// Takes the next stretch of the realisations.
    pub fn push(&mut self, stretch: &[Lanes]) {
        let rows = self.span.within(stretch, self.placement.levels.len(), &mut self.step);
        self.measure(rows);
    }

    /// As `push`, where `pooled` has summed the realisations up to this stretch. Years that begin
    /// with them need not be summed twice.
    pub fn push_beside(&mut self, stretch: &[Lanes], pooled: &Tally<'a>) {
        let (steps, after) =
            (&self.span.steps, self.step + stretch.len() / self.placement.levels.len());
        if steps.start == 0 && after < steps.end {
            self.step = after;
            return self.persistence.push(stretch);
        }
        if steps.start == 0 && self.step < steps.end {
            self.tally = pooled.clone();
        }
        self.push(stretch);
    }

    fn measure(&mut self, rows: &[Lanes]) {
        self.tally.push(rows);
        self.persistence.push(rows);
    }

    /// Those of a site's first `lanes` realisations.
    fn figures(&self, site: usize, lanes: usize) -> Vec<Figures> {
        let (sites, hursts) = (self.placement.levels.len(), self.persistence.hursts(site));
        let mut seasons = Vec::new();
        let of_lane = |lane: usize| {
            let own = self
                .tally
                .seasonal
                .iter()
                .zip(&self.tally.origins.seasonal)
                .skip(site)
                .step_by(sites);
            seasons.clear();
            seasons.extend(own.map(|(sums, &origin)| sums.lane(lane).moments(origin)));
            let over_seasons = |statistic| {
                let defined = seasons
                    .iter()
                    .map(|season| season.get(statistic))
                    .filter(|value| !value.is_nan());
                let (sum, count) =
                    defined.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
                sum / count
            };
            let (annual, worst) =
                (self.tally.annual[site].lane(lane).moments(0.0), &self.persistence.worst[site]);
            Figure::ALL.map(|figure| match figure {
                Figure::Fitted(statistic) if statistic.is_annual() => annual.get(statistic),
                Figure::Fitted(statistic) => over_seasons(statistic),
                Figure::Hurst => hursts[lane],
                Figure::LongestDrought => worst.longest[lane],
                Figure::DeepestDrought => worst.deepest[lane],
                Figure::Storage => worst.storage.storage(lane),
            })
        };
        (0..lanes).map(of_lane).collect()
    }

    /// Counts the first `lanes` realisations against the record.
    pub fn rank(&self, ranks: &mut Ranks, lanes: usize) {
        for (site, (ranks, recorded)) in ranks.0.iter_mut().zip(&self.placement.figures).enumerate()
        {
            for figures in self.figures(site, lanes) {
                let pairs = figures.into_iter().zip(recorded);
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
        placement.figures = (0..sites.len()).flat_map(|site| follower.figures(site, 1)).collect();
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
