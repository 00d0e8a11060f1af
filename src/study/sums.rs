//! Running sums from which moments and lag-1 correlations follow, for each lane and pooled.

use crate::models::simulate::SeasonClock;
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::series::Calendar;
use crate::stats::seasonal::SeasonalStats;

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

    /// The mean, sd, skew and lag-1 correlation.
    pub fn statistics(&self, origin: f64) -> [f64; 4] {
        let ((n, sum, squares), [x, xx, y, yy, xy]) = (self.spread(), self.paired);
        let sd = if n > 1.0 { (squares / (n - 1.0)).sqrt() } else { f64::NAN };
        let lag1 = (xy - x * y / self.pairs)
            / ((xx - x * x / self.pairs).sqrt() * (yy - y * y / self.pairs).sqrt());
        [
            origin + sum / n,
            sd,
            skew(n, sd, self.cubes()),
            if self.pairs > 1.0 { lag1.clamp(-1.0, 1.0) } else { f64::NAN },
        ]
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
        let each = |statistic: usize| {
            own().map(|(sums, &origin)| sums.statistics(origin)[statistic]).collect()
        };
        SeasonalStats {
            n: own().map(|(sums, _)| sums.n as usize).collect(),
            mean: each(0),
            sd: each(1),
            skew: each(2),
            lag1: each(3),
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
#[derive(Debug)]
pub struct Tally<'a> {
    origins: &'a Origins,
    clock: SeasonClock,
    steps: usize,
    /// Whether the year under way began with its first season.
    whole: bool,
    last: Vec<Lanes>,
    year: Vec<Lanes>,
    last_year: Vec<Lanes>,
    /// By season, then site.
    pub seasonal: Vec<LaneSums>,
    /// By site, of whole calendar years.
    pub annual: Vec<LaneSums>,
}

impl<'a> Tally<'a> {
    /// For realisations on `calendar`.
    pub fn new(calendar: Calendar, origins: &'a Origins) -> Self {
        let zeros = vec![[0.0; LANES]; origins.annual.len()];
        Self {
            origins,
            clock: SeasonClock::new(calendar),
            steps: 0,
            whole: false,
            seasonal: vec![LaneSums::default(); origins.seasonal.len()],
            annual: vec![LaneSums::default(); zeros.len()],
            last: zeros.clone(),
            year: zeros.clone(),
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
            if first == 0 {
                tally.year.fill([0.0; LANES]);
                tally.whole = true;
            }
            for (site, row) in step.iter().enumerate() {
                tally.seasonal[first + site].push(row, origins.seasonal[first + site], &mut tally.last[site], tally.steps == 0);
                add_scaled(&mut tally.year[site], 1.0, row);
            }
            if tally.whole && first + sites == origins.seasonal.len() {
                for (site, sums) in tally.annual.iter_mut().enumerate() {
                    sums.push(&tally.year[site], origins.annual[site], &mut tally.last_year[site], sums.n == 0.0);
                }
            }
            tally.steps += 1;
        }
    }
}
