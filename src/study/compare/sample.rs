//! The sums over some realisations from which the unfitted statistics follow.

use super::unfitted::{Unfitted, decade_variance, pairs};
use crate::models::simulate::SeasonClock;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, at_most, centred, dot, vectorised};
use crate::series::{Calendar, Frequency};
use crate::stats::fidelity::Profile;
use crate::stats::sketch::Sketch;
use crate::study::describe::EXACT_VALUES;
use crate::study::describe::years::AnnualSums;

/// Sums of products about the pooled means, and how many each has.
#[derive(Clone)]
struct Products {
    /// By season, then site or pair of sites.
    sums: Vec<f64>,
    /// By season.
    counts: Vec<f64>,
}

impl Products {
    fn new(period: usize, each: usize) -> Self {
        Self { sums: vec![0.0; period * each], counts: vec![0.0; period] }
    }

    /// Counts `lanes` more in a season, and gives its sums to add to.
    #[inline(always)]
    fn more(&mut self, season: usize, lanes: usize) -> &mut [f64] {
        let each = self.sums.len() / self.counts.len();
        self.counts[season] += lanes as f64;
        &mut self.sums[season * each..][..each]
    }

    fn mean(&self, season: usize, place: usize) -> f64 {
        self.sums[season * (self.sums.len() / self.counts.len()) + place] / self.counts[season]
    }

    fn merge(&mut self, other: &Self) {
        let own = self.sums.iter_mut().chain(&mut self.counts);
        own.zip(other.sums.iter().chain(&other.counts)).for_each(|(sum, more)| *sum += more);
    }
}

/// What is summed over some realisations.
pub(super) struct Sample {
    /// The years of each realisation that its decades are taken from.
    run: usize,
    squares: Products,
    lag2: Products,
    /// Of every site with every site a step before.
    lag1: Products,
    /// Of every site's annual sums with every site's.
    annual: Products,
    decade_variances: Products,
    /// By site.
    driest: Vec<Sketch>,
}

impl Sample {
    /// For realisations whose decades are taken from their first `run` whole years.
    pub fn new(sites: usize, period: usize, run: usize) -> Self {
        Self {
            run,
            squares: Products::new(period, sites),
            lag2: Products::new(period, sites),
            lag1: Products::new(period, sites * sites),
            annual: Products::new(1, sites * sites),
            decade_variances: Products::new(1, sites),
            driest: vec![Sketch::new(EXACT_VALUES / sites); sites],
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.squares.merge(&other.squares);
        self.lag2.merge(&other.lag2);
        self.lag1.merge(&other.lag1);
        self.annual.merge(&other.annual);
        self.decade_variances.merge(&other.decade_variances);
        self.driest.iter_mut().zip(other.driest).for_each(|(own, more)| own.merge(more));
    }

    /// A statistic at each site or pair of sites, in the order of the record's.
    pub fn values(&self, statistic: Unfitted) -> Vec<f64> {
        let (sites, period) = (self.driest.len(), self.squares.counts.len());
        let sd = |site, season: usize, back: usize| {
            self.squares.mean((season + 2 * period - back) % period, site).sqrt()
        };
        let lag2 = |site| {
            (0..period)
                .map(move |now| self.lag2.mean(now, site) / (sd(site, now, 0) * sd(site, now, 2)))
        };
        let lag1 = |now| {
            pairs(sites).map(move |(i, j)| {
                self.lag1.mean(now, i * sites + j) / (sd(i, now, 0) * sd(j, now, 1))
            })
        };
        let annual = |i, j| self.annual.mean(0, i * sites + j);
        match statistic {
            Unfitted::Lag2 => (0..sites).flat_map(lag2).collect(),
            Unfitted::DriestMonth => self.driest.iter().map(|site| site.clone().median()).collect(),
            Unfitted::DecadeSd => {
                (0..sites).map(|site| self.decade_variances.mean(0, site).sqrt()).collect()
            }
            Unfitted::CrossLag1 => (0..period).flat_map(lag1).collect(),
            Unfitted::AnnualCross => pairs(sites)
                .map(|(i, j)| annual(i, j) / (annual(i, i) * annual(j, j)).sqrt())
                .collect(),
        }
    }
}

/// One batch of realisations on its way into a `Sample`.
pub(super) struct Sampler<'a> {
    sample: &'a mut Sample,
    /// The pooled statistics, whose means the values are taken about.
    profile: &'a Profile,
    calendar: Calendar,
    clock: SeasonClock,
    sums: AnnualSums,
    lanes: usize,
    step: usize,
    /// By site: this step and the two before, about their means.
    recent: [Vec<Lanes>; 3],
    /// By site: the sum of the month under way, and the year's least monthly mean so far.
    months: Vec<(Lanes, Lanes)>,
    steps_in_month: f64,
    /// By site: each whole year's sum, about the mean.
    years: Vec<Vec<Lanes>>,
}

const NO_MONTH_YET: (Lanes, Lanes) = ([0.0; LANES], [f64::INFINITY; LANES]);

impl<'a> Sampler<'a> {
    pub fn new(
        sample: &'a mut Sample,
        profile: &'a Profile,
        calendar: Calendar,
        year_start: u32,
        lanes: usize,
    ) -> Self {
        let sites = sample.driest.len();
        Self {
            sample,
            profile,
            calendar,
            clock: SeasonClock::new(calendar),
            sums: AnnualSums::new(calendar, year_start, sites),
            lanes,
            step: 0,
            recent: std::array::from_fn(|_| vec![[0.0; LANES]; sites]),
            months: vec![NO_MONTH_YET; sites],
            steps_in_month: 0.0,
            years: vec![Vec::new(); sites],
        }
    }

    /// Takes the next rows.
    pub fn push(&mut self, rows: &[Lanes]) {
        push(self, rows);
    }

    #[inline(always)]
    fn correlate(&mut self, step: &[Lanes]) {
        let (season, lanes) = (self.clock.tick(), self.lanes);
        self.recent.rotate_right(1);
        let [now, last, before] = &mut self.recent;
        let squares = self.sample.squares.more(season, lanes);
        for (site, row) in step.iter().enumerate() {
            now[site] = centred(row, self.profile.seasonal[site].mean[season], lanes);
            squares[site] += dot(&now[site], &now[site]);
        }
        if self.step >= 1 && step.len() > 1 {
            for (sums, now) in
                self.sample.lag1.more(season, lanes).chunks_mut(step.len()).zip(&*now)
            {
                for (sum, last) in sums.iter_mut().zip(&*last) {
                    *sum += dot(now, last);
                }
            }
        }
        if self.step >= 2 {
            for (site, sum) in self.sample.lag2.more(season, lanes).iter_mut().enumerate() {
                *sum += dot(&now[site], &before[site]);
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, step: &[Lanes]) {
        if self.sums.is_at_year_start() {
            self.months.fill(NO_MONTH_YET);
        }
        let ends_month = self.calendar.frequency != Frequency::Daily
            || self.calendar.date(self.step + 1).day == 1;
        self.steps_in_month += 1.0;
        for ((sum, least), row) in self.months.iter_mut().zip(step) {
            add_scaled(sum, 1.0, row);
            if ends_month {
                let share = 1.0 / self.steps_in_month;
                *least = std::array::from_fn(|lane| at_most(sum[lane] * share, least[lane]));
                *sum = [0.0; LANES];
            }
        }
        if ends_month {
            self.steps_in_month = 0.0;
        }
        for (site, year) in self.sums.push(step).unwrap_or_default().iter().enumerate() {
            self.sample.driest[site].extend(&self.months[site].1[..self.lanes]);
            self.years[site].push(centred(year, self.profile.annual[site].mean[0], self.lanes));
        }
    }

    /// Adds what needs whole realisations, and gives each site's annual sums about their mean.
    pub fn finish(self) -> Vec<Vec<Lanes>> {
        let Self { sample, years, lanes, .. } = self;
        let products = sample.annual.more(0, lanes * years[0].len());
        for (sum, (a, b)) in
            products.iter_mut().zip(years.iter().flat_map(|a| years.iter().map(move |b| (a, b))))
        {
            *sum += a.iter().zip(b).map(|(a, b)| dot(a, b)).sum::<f64>();
        }
        for (sum, years) in sample.decade_variances.more(0, lanes).iter_mut().zip(&years) {
            let run =
                |lane: usize| years[..sample.run].iter().map(|year| year[lane]).collect::<Vec<_>>();
            *sum += (0..lanes).map(|lane| decade_variance(&run(lane))).sum::<f64>();
        }
        years
    }
}

vectorised! {
    fn push(sampler: &mut Sampler<'_>, rows: &[Lanes]) {
        for step in rows.chunks_exact(sampler.years.len()) {
            sampler.correlate(step);
            sampler.gather(step);
            sampler.step += 1;
        }
    }
}
