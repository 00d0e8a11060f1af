//! Statistics of a whole ensemble, pooled over its realisations.

use super::profile::{Pooling, Totals};
use super::sums::{self, Origins, Sums};
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, at_least, at_most, vectorised};
use crate::stats::seasonal::SeasonalStats;
use crate::study::ensemble::{Batch, Ensemble};

/// The statistics of all values together, whatever their site or season.
#[derive(Debug, Clone, Copy)]
pub struct Pooled {
    /// With divisor n - 1.
    pub sd: f64,
    /// G1.
    pub skew: f64,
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

impl Ensemble {
    /// The mean of every value, over all sites.
    pub fn mean(&self) -> Result<f64> {
        self.sum().map(|(sum, count)| sum / count)
    }

    /// The sum of every value, and how many there are.
    pub(crate) fn sum(&self) -> Result<(f64, f64)> {
        if self.layout().gaps.elsewhere {
            let (origins, totals) = self.totals()?;
            let groups = totals.seasonal.iter().map(Sums::spread).zip(origins.seasonal);
            return Ok(groups.fold((0.0, 0.0), |(total, count), ((n, sum, _), origin)| {
                (total + sum + n * origin, count + n)
            }));
        }
        let whole = self.without_end_gaps()?;
        let add = |total: &mut f64, batch: &mut Batch| {
            let mut sum = [0.0; LANES];
            while let Some(stretch) = batch.next_stretch()? {
                add_rows(&mut sum, stretch);
            }
            *total += sum[..batch.lanes()].iter().sum::<f64>();
            Ok(())
        };
        let mut total = 0.0;
        whole.fold(
            "generating",
            || 0.0,
            add,
            |part| {
                total += part;
                Ok(())
            },
        )?;
        Ok((total, whole.realizations() as f64 * (whole.steps() * whole.sites().len()) as f64))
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
        self.without_end_gaps()?.fold(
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
        let (origins, totals) = self.totals()?;
        let groups = || {
            let seasons = totals.seasonal.iter().zip(&origins.seasonal);
            seasons.filter(|(sums, _)| sums.spread().0 > 0.0).map(|(sums, origin)| {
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
        let (origins, totals) = self.totals()?;
        Ok(sums::by_site(&totals.seasonal, &origins.seasonal, self.sites().len()))
    }

    pub(super) fn totals(&self) -> Result<(Origins, Totals)> {
        let inner = self.without_end_gaps()?;
        let pooling = Pooling::by_site(&inner)?;
        let mut totals = pooling.totals();
        let add = |totals: &mut Totals, batch: &mut Batch| match inner.layout().gaps.elsewhere {
            true => pooling.add_with_gaps(totals, batch),
            false => pooling.add(totals, batch, |_, _| ()),
        };
        inner.fold(
            "generating",
            || pooling.totals(),
            add,
            |part| {
                totals.merge(&part);
                Ok(())
            },
        )?;
        Ok((pooling.origins, totals))
    }
}
