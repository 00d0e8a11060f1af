//! One site of an ensemble: the extremes of all its years, gathered in bounded memory.

use super::question::{Question, Tail};
use super::years::Years;
use crate::control;
use crate::error::{Error, Result};
use crate::numeric::lanes::LANES;
use crate::series::steps::{Periods, Rolling};
use crate::series::{Layout, Reducer};
use crate::stats::distributions::student_half_width;
use crate::stats::sketch::{Ranks, Sketch};
use crate::study::ensemble::{Batch, Ensemble};

/// The realisations are dealt into this many groups, whose differences give the limits.
const GROUPS: usize = 40;
/// A lone realisation is cut into this many stretches instead.
const STRETCHES: usize = 10;
/// Up to this many extremes are kept as they are.
const EXACT_YEARS: usize = 1_000_000;
/// Of more, so many wait in each group to be binned.
const HELD_BEFORE_BINNING: usize = 256;
/// And so many in a thread's share of the work.
const HELD_IN_A_SHARE: usize = 4096;

/// How often the realisations reach the record's worst.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reached {
    /// The years that do.
    pub years: u64,
    /// The runs of those years whose spans overlap.
    pub spells: u64,
    /// The realisations with any.
    pub realizations: u64,
}

/// The yearly extremes of all the realisations at one site.
#[derive(Debug, Clone)]
pub(super) struct Pooled {
    /// The record's, if there is one.
    pub recorded: Option<Years>,
    pub reached: Reached,
    pub all: Ranks,
    groups: Vec<Ranks>,
    tail: Tail,
}

/// What a pass has found at one site.
#[derive(Clone)]
struct Tally {
    groups: Vec<Sketch>,
    reached: Reached,
}

impl Tally {
    fn merge(&mut self, other: Self) {
        self.groups.iter_mut().zip(other.groups).for_each(|(own, more)| own.merge(more));
        self.reached.years += other.reached.years;
        self.reached.spells += other.reached.spells;
        self.reached.realizations += other.reached.realizations;
    }
}

/// Every realisation's extreme in each year.
fn yearly(ensemble: &Ensemble, question: &Question) -> Result<Ensemble> {
    let means = match question.span {
        1 => ensemble.clone(),
        span => ensemble.then(Rolling { span, reducer: Reducer::Mean })?,
    };
    let years = means.then(Periods(question.by_year))?;
    if years.layout().inner().is_empty() {
        return Err(no_whole_year(ensemble.layout(), 0));
    }
    years.without_end_gaps()
}

fn no_whole_year(layout: &Layout, site: usize) -> Error {
    Error::data(format!("no realisation of \"{}\" has a whole year of means", layout.sites[site]))
        .with_help("generate more years, or check span, year_start and min_coverage")
}

impl Pooled {
    /// Each site's, from one pass over the ensemble.
    pub fn of(ensemble: &Ensemble, question: &Question) -> Result<Vec<Self>> {
        let years = yearly(ensemble, question)?;
        let (sites, steps, lone) = (years.sites().len(), years.steps(), years.realizations() == 1);
        let record = ensemble.record().filter(|record| record.len() >= question.span);
        let recorded = (0..sites)
            .map(|site| {
                record.map(|record| Years::of(&record.columns()[site], question)).transpose()
            })
            .collect::<Result<Vec<_>>>()?;
        let worst_of = |years: &Option<Years>| years.as_ref()?.worst.map(|worst| worst.value);
        let worst: Vec<f64> =
            recorded.iter().map(|site| worst_of(site).unwrap_or(f64::NAN)).collect();
        let possible = steps.saturating_mul(years.realizations());
        let is_exact = possible.saturating_mul(sites) <= EXACT_YEARS;
        let room = |otherwise: usize| if is_exact { EXACT_YEARS } else { otherwise };
        let tallies = |room: usize| {
            let groups = vec![Sketch::new(room); if lone { STRETCHES } else { GROUPS }];
            vec![Tally { groups, reached: Reached::default() }; sites]
        };
        let add = |tallies: &mut Vec<Tally>, batch: &mut Batch| {
            let (first, lanes) = (batch.index(), batch.lanes());
            let (mut last_reached, mut row_number) = (vec![[None; LANES]; sites], 0);
            while let Some(stretch) = batch.next_stretch()? {
                for row in stretch {
                    let (year, site) = (row_number / sites, row_number % sites);
                    let Tally { groups, reached } = &mut tallies[site];
                    for (lane, &value) in row[..lanes].iter().enumerate() {
                        let group =
                            if lone { year * STRETCHES / steps } else { (first + lane) % GROUPS };
                        groups[group].extend(&[value]);
                        if question.tail.reaches(value, worst[site]) {
                            let last = last_reached[site][lane].replace(year);
                            let is_apart = |last: usize| year - last >= question.span_years();
                            reached.years += 1;
                            reached.spells += u64::from(last.is_none_or(is_apart));
                            reached.realizations += u64::from(last.is_none());
                        }
                    }
                    row_number += 1;
                }
            }
            Ok(())
        };
        let mut gathered = tallies(room(HELD_BEFORE_BINNING));
        let merge = |share: Vec<Tally>| {
            gathered.iter_mut().zip(share).for_each(|(own, more)| own.merge(more));
            Ok(())
        };
        years.fold("ranking years", || tallies(room(HELD_IN_A_SHARE)), add, merge)?;
        let finish = |(site, (Tally { groups, reached }, recorded)): (usize, (Tally, _))| {
            let mut all = Sketch::new(room(HELD_BEFORE_BINNING));
            groups.iter().for_each(|group| all.merge(group.clone()));
            let all = all.ranks();
            if all.len() == 0 {
                return Err(no_whole_year(years.layout(), site));
            }
            if all.len() < possible {
                control::note(format!(
                    "\"{}\": left out {} of the realisations' {possible} years, which have too many gaps",
                    years.sites()[site],
                    possible - all.len()
                ));
            }
            let groups = groups.into_iter().map(Sketch::ranks).filter(|group| group.len() > 0);
            Ok(Self { recorded, reached, all, groups: groups.collect(), tail: question.tail })
        };
        gathered.into_iter().zip(recorded).enumerate().map(finish).collect()
    }

    /// The level that one year in `period` reaches; NaN if there are not so many years.
    pub fn level(&self, period: f64) -> f64 {
        match period <= self.all.len() as f64 {
            true => self.all.quantile(self.tail.below(1.0 / period)),
            false => f64::NAN,
        }
    }

    fn reaching(&self, years: &Ranks, value: f64) -> f64 {
        if self.tail == Tail::High { years.count_from(value) } else { years.count_up_to(value) }
    }

    /// The share of the years that reach `value`.
    pub fn chance(&self, value: f64) -> f64 {
        self.reaching(&self.all, value) / self.all.len() as f64
    }

    /// The limits that the ensemble's size leaves on a level; NaN for one beyond all its years.
    ///
    /// They are Woodruff's (1952): an interval for the share of years, read back as levels. That
    /// interval is Wilson's, on as many independent years as would make the groups differ so much.
    pub fn limits(&self, periods: &[f64], confidence: f64) -> Vec<[f64; 2]> {
        let errors = student_half_width(confidence, self.groups.len() - 1);
        periods.iter().map(|&period| self.within(errors, period)).collect()
    }

    /// The levels so many standard `errors` either side of a period's.
    fn within(&self, errors: f64, period: f64) -> [f64; 2] {
        let (level, n, groups) = (self.level(period), self.all.len() as f64, self.groups.len());
        if level.is_nan() || groups < 2 {
            return [f64::NAN; 2];
        }
        let share = self.chance(level);
        let surplus = |group: &Ranks| self.reaching(group, level) - share * group.len() as f64;
        let squares: f64 = self.groups.iter().map(|group| surplus(group).powi(2)).sum();
        let design_effect =
            squares * groups as f64 / (groups - 1) as f64 / (n * share * (1.0 - share));
        let weight = errors * errors * design_effect.max(1.0) / n;
        let chance = 1.0 / period;
        let half_width = (weight * (chance * (1.0 - chance) + weight / 4.0)).sqrt();
        let [rarer, commoner] = [-half_width, half_width]
            .map(|shift| self.level((1.0 + weight) / (chance + weight / 2.0 + shift)));
        if self.tail == Tail::High { [commoner, rarer] } else { [rarer, commoner] }
    }
}
