//! Running sums from which moments and lag-1 correlations follow, for each lane and pooled.

use super::years::AnnualSums;
use crate::models::simulate::SeasonClock;
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::series::Calendar;
use crate::stats::seasonal::SeasonalStats;
use crate::stats::statistic::Statistic;

/// The sums for one site and season. Values are taken less an origin near them, which keeps the
/// digits, and leaves a constant exactly no spread.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sums {
    n: f64,
    powers: [f64; 3],
    pairs: f64,
    /// Over the pairs: the value and its square, the same for the one before, and their product.
    paired: [f64; 5],
}

impl Sums {
    /// Pools another set of values with the same origins.
    pub fn add(&mut self, other: &Self) {
        self.n += other.n;
        self.pairs += other.pairs;
        self.powers
            .iter_mut()
            .zip(other.powers)
            .chain(self.paired.iter_mut().zip(other.paired))
            .for_each(|(sum, more)| *sum += more);
    }

    /// Takes one value, which follows `before`. Either may be a gap.
    pub fn push(&mut self, x: f64, before: f64) {
        let add = |sums: &mut [f64], terms: &[f64]| {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term)
        };
        if !x.is_nan() {
            self.n += 1.0;
            add(&mut self.powers, &[x, x * x, x * x * x]);
        }
        if !(x * before).is_nan() {
            self.pairs += 1.0;
            add(&mut self.paired, &[x, x * x, before, before * before, x * before]);
        }
    }

    /// The sums if each value were `a` higher, and each value before one `b` higher.
    pub fn raised(&self, a: f64, b: f64) -> Self {
        let (Self { n, pairs, .. }, [s1, s2, s3], [x, xx, y, yy, xy]) =
            (*self, self.powers, self.paired);
        let powers =
            [s1 + n * a, s2 + a * (2.0 * s1 + n * a), s3 + a * (3.0 * s2 + a * (3.0 * s1 + n * a))];
        let paired = [
            x + pairs * a,
            xx + a * (2.0 * x + pairs * a),
            y + pairs * b,
            yy + b * (2.0 * y + pairs * b),
            xy + a * y + b * x + pairs * a * b,
        ];
        Self { n, powers, pairs, paired }
    }

    /// The count, the sum, and the sum of squares about the mean.
    pub fn spread(&self) -> (f64, f64, f64) {
        (
            self.n,
            self.powers[0],
            (self.powers[1] - self.powers[0] * self.powers[0] / self.n).max(0.0),
        )
    }

    /// The sum of cubes about the mean.
    pub fn cubes(&self) -> f64 {
        let centre = self.powers[0] / self.n;
        self.powers[2] - 3.0 * centre * self.powers[1] + 2.0 * self.n * centre * centre * centre
    }

    /// The statistics of values that were measured from `origin`.
    pub fn moments(&self, origin: f64) -> Moments {
        let ((n, sum, squares), [x, xx, y, yy, xy]) = (self.spread(), self.paired);
        let sd = if n > 1.0 { (squares / (n - 1.0)).sqrt() } else { f64::NAN };
        let lag1 = (xy - x * y / self.pairs)
            / ((xx - x * x / self.pairs).sqrt() * (yy - y * y / self.pairs).sqrt());
        Moments {
            mean: origin + sum / n,
            sd,
            skew: skew(n, sd, self.cubes()),
            lag1: if self.pairs > 1.0 { lag1.clamp(-1.0, 1.0) } else { f64::NAN },
        }
    }
}

/// The statistics of one site's values in one season, or of its annual sums.
#[derive(Debug, Clone, Copy)]
pub struct Moments {
    mean: f64,
    sd: f64,
    skew: f64,
    lag1: f64,
}

impl Moments {
    /// One of them; NaN for what needs a second site.
    pub fn get(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::Mean => self.mean,
            Statistic::Sd | Statistic::AnnualSd => self.sd,
            Statistic::Skew => self.skew,
            Statistic::Lag1 | Statistic::AnnualLag1 => self.lag1,
            Statistic::Cross => f64::NAN,
        }
    }
}

/// G1, from the sum of cubes about the mean.
pub fn skew(n: f64, sd: f64, cubes: f64) -> f64 {
    if n > 2.0 && sd > 0.0 {
        cubes / (sd * sd * sd) * n / ((n - 1.0) * (n - 2.0))
    } else {
        f64::NAN
    }
}

/// Each site's statistics, from sums and origins by season and then site.
pub fn by_site(sums: &[Sums], origins: &[f64], sites: usize) -> Vec<SeasonalStats> {
    let of_site = |site: usize| {
        let own = || sums.iter().zip(origins).skip(site).step_by(sites);
        let each = |statistic: Statistic| {
            own().map(|(sums, &origin)| sums.moments(origin).get(statistic)).collect()
        };
        SeasonalStats {
            n: own().map(|(sums, _)| sums.n as usize).collect(),
            mean: each(Statistic::Mean),
            sd: each(Statistic::Sd),
            skew: each(Statistic::Skew),
            lag1: each(Statistic::Lag1),
        }
    };
    (0..sites).map(of_site).collect()
}

/// `Sums` for every lane.
#[derive(Debug, Clone, Default)]
pub struct LaneSums {
    n: f64,
    powers: [Lanes; 3],
    before: [Lanes; 2],
    products: Lanes,
    /// The realisations' first values, if they are of this season: they follow nothing.
    unpaired: Option<Lanes>,
}

impl LaneSums {
    /// Takes `now`, which follows `last`, and leaves it in `last`.
    #[inline(always)]
    fn push(&mut self, now: &Lanes, origin: f64, last: &mut Lanes, is_first: bool) {
        self.n += 1.0;
        for lane in 0..LANES {
            let (x, y) = (now[lane] - origin, last[lane]);
            self.powers[0][lane] += x;
            self.powers[1][lane] += x * x;
            self.powers[2][lane] += x * x * x;
            self.before[0][lane] += y;
            self.before[1][lane] += y * y;
            self.products[lane] += x * y;
            last[lane] = x;
        }
        if is_first {
            self.unpaired = Some(*last);
        }
    }

    /// One realisation's sums.
    pub fn lane(&self, lane: usize) -> Sums {
        let (powers, first) = (
            self.powers.each_ref().map(|row| row[lane]),
            self.unpaired.map_or(0.0, |row| row[lane]),
        );
        let paired = [
            powers[0] - first,
            powers[1] - first * first,
            self.before[0][lane],
            self.before[1][lane],
            self.products[lane],
        ];
        Sums { n: self.n, powers, pairs: self.n - f64::from(self.unpaired.is_some()), paired }
    }
}

/// What values are measured from.
#[derive(Debug, Clone)]
pub struct Origins {
    /// By season, then site.
    pub seasonal: Vec<f64>,
    /// By site: the sum of its seasons'.
    pub annual: Vec<f64>,
}

impl Origins {
    /// From a typical value for each season and then site.
    pub fn new(seasonal: Vec<f64>, sites: usize) -> Self {
        Self {
            annual: (0..sites)
                .map(|site| seasonal.iter().skip(site).step_by(sites).sum())
                .collect(),
            seasonal,
        }
    }
}

/// The seasonal and annual sums of one batch of realisations.
#[derive(Debug, Clone)]
pub struct Tally<'a> {
    /// What it measures from.
    pub origins: &'a Origins,
    clock: SeasonClock,
    steps: usize,
    last: Vec<Lanes>,
    years: AnnualSums,
    last_year: Vec<Lanes>,
    /// By season, then site.
    pub seasonal: Vec<LaneSums>,
    /// By site, of whole years.
    pub annual: Vec<LaneSums>,
}

impl<'a> Tally<'a> {
    /// For realisations on `calendar`, whose years start with the month `year_start`.
    pub fn new(calendar: Calendar, year_start: u32, origins: &'a Origins) -> Self {
        let zeros = vec![[0.0; LANES]; origins.annual.len()];
        Self {
            origins,
            clock: SeasonClock::new(calendar),
            steps: 0,
            seasonal: vec![LaneSums::default(); origins.seasonal.len()],
            annual: vec![LaneSums::default(); zeros.len()],
            last: zeros.clone(),
            years: AnnualSums::new(calendar, year_start, zeros.len()),
            last_year: zeros,
        }
    }

    /// Takes the next rows: one for each site, step after step.
    pub fn push(&mut self, rows: &[Lanes]) {
        tally(self, rows);
    }
}

vectorised! {
    fn tally(tally: &mut Tally<'_>, rows: &[Lanes]) {
        let (origins, sites) = (tally.origins, tally.last.len());
        for step in rows.chunks_exact(sites) {
            let first = tally.clock.tick() * sites;
            for (site, row) in step.iter().enumerate() {
                tally.seasonal[first + site].push(row, origins.seasonal[first + site], &mut tally.last[site], tally.steps == 0);
            }
            if let Some(year) = tally.years.push(step) {
                for (site, sums) in tally.annual.iter_mut().enumerate() {
                    sums.push(&year[site], origins.annual[site], &mut tally.last_year[site], sums.n == 0.0);
                }
            }
            tally.steps += 1;
        }
    }
}
