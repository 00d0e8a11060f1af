//! Statistics of a whole ensemble, pooled over its realisations. Pairs never span two of them.

use super::ensemble::{Batch, Ensemble, Negatives};
use super::sums::{self, Origins, Sums, Tally};
use crate::error::Result;
use crate::models::simulate::SeasonClock;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, at_least, at_most, vectorised};
use crate::numeric::matrix::Matrix;
use crate::stats::fidelity::Profile;
use crate::stats::seasonal::SeasonalStats;

/// The statistics of all values together, whatever their site or season.
#[derive(Debug, Clone, Copy)]
pub struct Pooled {
    /// With divisor n - 1.
    pub sd: f64,
    /// G1.
    pub skew: f64,
}

/// The sums of any number of realisations.
#[derive(Debug, Clone)]
struct Totals {
    /// By season, then site.
    seasonal: Vec<Sums>,
    annual: Vec<Sums>,
    /// By season, then pair of sites: the sum of products. Empty unless wanted.
    products: Vec<f64>,
}

impl Totals {
    fn merge(&mut self, other: &Self) {
        self.seasonal
            .iter_mut()
            .chain(&mut self.annual)
            .zip(other.seasonal.iter().chain(&other.annual))
            .for_each(|(sums, more)| sums.add(more));
        self.products.iter_mut().zip(&other.products).for_each(|(sum, more)| *sum += more);
    }
}

vectorised! {
    fn add_rows(sum: &mut Lanes, rows: &[Lanes]) {
        let mut stretch = [0.0; LANES];
        rows.iter().for_each(|row| add_scaled(&mut stretch, 1.0, row));
        add_scaled(sum, 1.0, &stretch);
    }
}

vectorised! {
    fn widen(least: &mut Lanes, most: &mut Lanes, rows: &[Lanes]) {
        for row in rows {
            for lane in 0..LANES {
                (least[lane], most[lane]) = (at_most(row[lane], least[lane]), at_least(row[lane], most[lane]));
            }
        }
    }
}

vectorised! {
    /// Adds the products of each pair of sites, over the first `lanes` lanes.
    fn add_products(products: &mut [f64], clock: &mut SeasonClock, origins: &[f64], centred: &mut [Lanes], lanes: usize, rows: &[Lanes]) {
        let sites = centred.len();
        for step in rows.chunks_exact(sites) {
            let season = clock.tick();
            for ((centred, row), origin) in centred.iter_mut().zip(step).zip(&origins[season * sites..]) {
                *centred = row.map(|flow| flow - origin);
                if lanes < LANES {
                    centred[lanes..].fill(0.0);
                }
            }
            let mut sums = products[season * sites * (sites - 1) / 2..].iter_mut();
            for (i, a) in centred.iter().enumerate() {
                for (b, sum) in centred[..i].iter().zip(&mut sums) {
                    let quarter: [f64; 4] = std::array::from_fn(|k| (a[k] * b[k] + a[k + 4] * b[k + 4]) + (a[k + 8] * b[k + 8] + a[k + 12] * b[k + 12]));
                    *sum += (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
                }
            }
        }
    }
}

impl Ensemble {
    /// The mean of every value, over all sites.
    pub fn mean(&self) -> Result<f64> {
        let add = |total: &mut f64, batch: &mut Batch| {
            let mut sum = [0.0; LANES];
            while let Some(stretch) = batch.next_stretch()? {
                add_rows(&mut sum, stretch);
            }
            *total += sum[..batch.lanes()].iter().sum::<f64>();
            Ok(())
        };
        let mut total = 0.0;
        self.fold(
            "generating",
            || 0.0,
            add,
            |part| {
                total += part;
                Ok(())
            },
        )?;
        Ok(total / (self.realizations() as f64 * (self.steps() * self.sites().len()) as f64))
    }

    /// The smallest and the largest value, over all sites.
    pub(crate) fn extremes(&self) -> Result<(f64, f64)> {
        const NONE: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);
        let join = |a: &mut (f64, f64), b: (f64, f64)| *a = (a.0.min(b.0), a.1.max(b.1));
        let add = |range: &mut (f64, f64), batch: &mut Batch| {
            let (mut least, mut most) = ([NONE.0; LANES], [NONE.1; LANES]);
            while let Some(stretch) = batch.next_stretch()? {
                widen(&mut least, &mut most, stretch);
            }
            (0..batch.lanes()).for_each(|lane| join(range, (least[lane], most[lane])));
            Ok(())
        };
        let mut range = NONE;
        self.fold(
            "generating",
            || NONE,
            add,
            |part| {
                join(&mut range, part);
                Ok(())
            },
        )?;
        Ok(range)
    }

    /// The sd and skew of every value, over all sites.
    pub(crate) fn pooled(&self) -> Result<Pooled> {
        let (origins, totals, negatives) = self.totals(false)?;
        self.report_clipping(negatives);
        let groups = || {
            totals.seasonal.iter().zip(&origins.seasonal).map(|(sums, origin)| {
                (sums, sums.spread(), origin + sums.spread().1 / sums.spread().0)
            })
        };
        let n: f64 = groups().map(|(_, spread, _)| spread.0).sum();
        let mean = origins.seasonal[0]
            + groups()
                .map(|(_, spread, mean)| spread.0 * (mean - origins.seasonal[0]))
                .sum::<f64>()
                / n;
        let (mut squares, mut cubes) = (0.0, 0.0);
        for (sums, (count, _, own_squares), own_mean) in groups() {
            let offset = own_mean - mean;
            squares += own_squares + count * offset * offset;
            cubes += sums.cubes() + 3.0 * offset * own_squares + count * offset * offset * offset;
        }
        let sd = (squares / (n - 1.0)).sqrt();
        Ok(Pooled { sd, skew: sums::skew(n, sd, cubes) })
    }

    /// Each site's statistics by season.
    pub(crate) fn seasonal_stats(&self) -> Result<Vec<SeasonalStats>> {
        let (origins, totals, negatives) = self.totals(false)?;
        self.report_clipping(negatives);
        Ok(sums::by_site(&totals.seasonal, &origins.seasonal, self.sites().len()))
    }

    /// Every statistic that `compare` scores, and how many values were negative.
    pub(crate) fn profile(&self) -> Result<(Profile, Negatives)> {
        let ((origins, totals, negatives), sites) = (self.totals(true)?, self.sites().len());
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
        let profile = Profile {
            seasonal: sums::by_site(&totals.seasonal, &origins.seasonal, sites),
            annual: sums::by_site(&totals.annual, &origins.annual, sites),
            cross: (0..self.calendar().period()).map(cross).collect(),
        };
        Ok((profile, negatives))
    }

    /// The first year of the first realisation.
    fn origins(&self) -> Result<Origins> {
        let (sites, calendar) = (self.sites().len(), self.calendar());
        let first_year = |values: &mut Vec<f64>, batch: &mut Batch| {
            while values.len() < calendar.steps_in_years(1) * sites
                && let Some(stretch) = batch.next_stretch()?
            {
                values.extend(stretch.iter().map(|row| row[0]));
            }
            Ok(())
        };
        let mut origins = vec![0.0; calendar.period() * sites];
        self.part(0, 1).fold_counting("generating", Vec::new, first_year, |values| {
            for (step, values) in values.chunks_exact(sites).enumerate() {
                origins[calendar.season(step) * sites..][..sites].copy_from_slice(values);
            }
            Ok(())
        })?;
        Ok(Origins::new(origins, sites))
    }

    fn totals(&self, with_pairs: bool) -> Result<(Origins, Totals, Negatives)> {
        let (origins, sites, calendar) = (self.origins()?, self.sites().len(), self.calendar());
        let pairs = if with_pairs { calendar.period() * sites * (sites - 1) / 2 } else { 0 };
        let new = || Totals {
            seasonal: vec![Sums::default(); origins.seasonal.len()],
            annual: vec![Sums::default(); sites],
            products: vec![0.0; pairs],
        };
        let add = |totals: &mut Totals, batch: &mut Batch| {
            let (mut tally, mut clock, lanes) =
                (Tally::new(calendar, &origins), SeasonClock::new(calendar), batch.lanes());
            let mut centred = vec![[0.0; LANES]; sites];
            while let Some(stretch) = batch.next_stretch()? {
                tally.push(stretch);
                if pairs > 0 {
                    add_products(
                        &mut totals.products,
                        &mut clock,
                        &origins.seasonal,
                        &mut centred,
                        lanes,
                        stretch,
                    );
                }
            }
            for (sums, of_lanes) in totals
                .seasonal
                .iter_mut()
                .chain(&mut totals.annual)
                .zip(tally.seasonal.iter().chain(&tally.annual))
            {
                (0..lanes).for_each(|lane| sums.add(&of_lanes.lane(lane)));
            }
            Ok(())
        };
        let mut totals = new();
        let negatives = self.fold_counting("generating", new, add, |part| {
            totals.merge(&part);
            Ok(())
        })?;
        Ok((origins, totals, negatives))
    }
}
