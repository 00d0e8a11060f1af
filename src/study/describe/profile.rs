//! The sums of a whole ensemble by season, by year and by pair of sites. Pairs of steps never
//! span two realisations.

use super::sums::{self, Origins, Sums, Tally};
use crate::error::Result;
use crate::models::simulate::SeasonClock;
use crate::numeric::lanes::{LANES, Lanes, centred, dot, vectorised};
use crate::numeric::matrix::Matrix;
use crate::series::{Calendar, Date, Frequency};
use crate::stats::fidelity::Profile;
use crate::study::ensemble::{Batch, Ensemble};

/// The sums of any number of realisations.
#[derive(Debug, Clone)]
pub struct Totals {
    /// By season, then site.
    pub seasonal: Vec<Sums>,
    annual: Vec<Sums>,
    /// By season, then pair of sites: the sum of products. Empty unless wanted.
    products: Vec<f64>,
}

impl Totals {
    /// Pools the sums of more realisations.
    pub fn merge(&mut self, other: &Self) {
        self.seasonal
            .iter_mut()
            .chain(&mut self.annual)
            .zip(other.seasonal.iter().chain(&other.annual))
            .for_each(|(sums, more)| sums.add(more));
        self.products.iter_mut().zip(&other.products).for_each(|(sum, more)| *sum += more);
    }
}

/// How one ensemble is summed.
pub struct Pooling {
    /// What its values are measured from: the first year of the first realisation.
    pub origins: Origins,
    calendar: Calendar,
    year_start: u32,
    /// The products of two sites in a season that are wanted.
    products: usize,
}

impl Pooling {
    /// For each site's statistics alone.
    pub fn by_site(ensemble: &Ensemble) -> Result<Self> {
        Ok(Self {
            origins: origins(ensemble)?,
            calendar: ensemble.calendar(),
            year_start: 1,
            products: 0,
        })
    }

    /// For a whole profile, whose years start with the month `year_start`.
    pub fn with_pairs(ensemble: &Ensemble, year_start: u32) -> Result<Self> {
        let sites = ensemble.sites().len();
        let products = ensemble.calendar().period() * sites * (sites - 1) / 2;
        Ok(Self { year_start, products, ..Self::by_site(ensemble)? })
    }

    /// The sums of no realisations.
    pub fn totals(&self) -> Totals {
        Totals {
            seasonal: vec![Sums::default(); self.origins.seasonal.len()],
            annual: vec![Sums::default(); self.origins.annual.len()],
            products: vec![0.0; self.products],
        }
    }

    /// Adds a batch to `totals`. `watch` sees each stretch too, with the batch's sums before it.
    pub fn add<'a>(
        &'a self,
        totals: &mut Totals,
        batch: &mut Batch,
        mut watch: impl FnMut(&[Lanes], &Tally<'a>),
    ) -> Result<()> {
        let mut tally = Tally::new(self.calendar, self.year_start, &self.origins);
        let (mut clock, lanes) = (SeasonClock::new(self.calendar), batch.lanes());
        let mut step = vec![[0.0; LANES]; totals.annual.len()];
        while let Some(stretch) = batch.next_stretch()? {
            watch(stretch, &tally);
            tally.push(stretch);
            if self.products > 0 {
                add_products(
                    &mut totals.products,
                    &mut clock,
                    &self.origins.seasonal,
                    &mut step,
                    lanes,
                    stretch,
                );
            }
        }
        let pooled = totals.seasonal.iter_mut().chain(&mut totals.annual);
        for (sums, of_lanes) in pooled.zip(tally.seasonal.iter().chain(&tally.annual)) {
            (0..lanes).for_each(|lane| sums.add(&of_lanes.lane(lane)));
        }
        Ok(())
    }

    /// As `add`, lane by lane, for flows with gaps. It leaves out the years and the pairs of sites.
    pub fn add_with_gaps(&self, totals: &mut Totals, batch: &mut Batch) -> Result<()> {
        let (mut clock, lanes, sites) =
            (SeasonClock::new(self.calendar), batch.lanes(), totals.annual.len());
        let mut last = vec![[f64::NAN; LANES]; sites];
        while let Some(stretch) = batch.next_stretch()? {
            for step in stretch.chunks_exact(sites) {
                let first = clock.tick() * sites;
                for (place, (row, last)) in (first..).zip(step.iter().zip(&mut last)) {
                    let now = centred(row, self.origins.seasonal[place], lanes);
                    (0..lanes).for_each(|lane| totals.seasonal[place].push(now[lane], last[lane]));
                    *last = now;
                }
            }
        }
        Ok(())
    }

    /// Every statistic that `compare` scores.
    pub fn profile(&self, totals: &Totals) -> Profile {
        let sites = totals.annual.len();
        let cross = |season: usize| {
            let spread = |site: usize| totals.seasonal[season * sites + site].spread();
            Matrix::from_fn(sites, sites, |i, j| {
                let (high, low) = (i.max(j), i.min(j));
                let ((n, a, aa), (_, b, bb)) = (spread(high), spread(low));
                let centred = if i == j {
                    aa
                } else {
                    totals.products[season * sites * (sites - 1) / 2 + high * (high - 1) / 2 + low]
                        - a * b / n
                };
                centred / (aa.sqrt() * bb.sqrt())
            })
        };
        Profile {
            seasonal: sums::by_site(&totals.seasonal, &self.origins.seasonal, sites),
            annual: sums::by_site(&totals.annual, &self.origins.annual, sites),
            cross: (0..self.calendar.period()).map(cross).collect(),
        }
    }
}

fn origins(ensemble: &Ensemble) -> Result<Origins> {
    let (sites, calendar) = (ensemble.sites().len(), ensemble.calendar());
    let first_year = |values: &mut Vec<f64>, batch: &mut Batch| {
        while values.len() < calendar.steps_in_years(1) * sites
            && let Some(stretch) = batch.next_stretch()?
        {
            values.extend(stretch.iter().map(|row| row[0]));
        }
        Ok(())
    };
    let mut origins = vec![0.0; calendar.period() * sites];
    ensemble.part(0, 1).fold_counting("generating", Vec::new, first_year, |values| {
        for (step, values) in values.chunks_exact(sites).enumerate() {
            origins[calendar.season(step) * sites..][..sites].copy_from_slice(values);
        }
        Ok(())
    })?;
    origins.iter_mut().filter(|origin| origin.is_nan()).for_each(|origin| *origin = 0.0);
    if calendar.frequency == Frequency::Daily {
        // A leap day counts as a second 28 February, which thus follows the 27th or itself. Both must
        // then be measured from one origin.
        let day = Date::END_OF_FEBRUARY;
        origins.copy_within(day * sites..(day + 1) * sites, (day - 1) * sites);
    }
    Ok(Origins::new(origins, sites))
}

vectorised! {
    /// Adds the products of each pair of sites, over the first `lanes` lanes. `now` is room for a step.
    fn add_products(products: &mut [f64], clock: &mut SeasonClock, origins: &[f64], now: &mut [Lanes], lanes: usize, rows: &[Lanes]) {
        let sites = now.len();
        for step in rows.chunks_exact(sites) {
            let season = clock.tick();
            for ((now, row), origin) in now.iter_mut().zip(step).zip(&origins[season * sites..]) {
                *now = centred(row, *origin, lanes);
            }
            let mut sums = products[season * sites * (sites - 1) / 2..].iter_mut();
            for (i, a) in now.iter().enumerate() {
                for (b, sum) in now[..i].iter().zip(&mut sums) {
                    *sum += dot(a, b);
                }
            }
        }
    }
}
