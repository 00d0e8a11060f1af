//! The exact likelihood of a whole stretch without gaps, in one step of the Kalman filter.
//!
//! Once the autoregression's lags are all known, only the `Carryover` of earlier shocks is not. So
//! the stretch can go through the plain recursion, a factor at a time, and be corrected afterwards.
//! Where the recursion forgets its start quickly, only the stretch's ends need go through it: the
//! sums of squares between them follow from `LaggedProducts`.

use super::arma::{Arma, to_partials};
use super::carryover::Carryover;
use super::lagged::LaggedProducts;
use super::pack::{Pack, Real, zeroed};
use super::strands::{Factor, Layout, Strands};
use super::sums::Sums;
use crate::models::forecasters::arima::order::Terms;
use crate::numeric::lanes;

/// The logarithm of the share of a pulse at which it counts as forgotten.
const FORGOTTEN: f64 = -25.0;
/// The most that the squares of a pulse's response may average. Repeated roots on the unit circle
/// exceed it over a long stretch, and the correction would then cancel too many digits.
const LARGEST_RESPONSE: f64 = 1e5;
/// Each lag's product costs a pass over the stretch, so not many more than this are found.
const LONGEST_FADING: usize = 5_000;
/// How far lagged products may cancel: those of a regression term, and those of the response.
const MOST_CANCELLED: [f64; 2] = [1e9, 1e4];

/// The model at the points of one evaluation, and the working memory.
#[derive(Debug, Clone)]
pub struct Leap {
    /// The factors, in the order of `Terms`.
    factors: [Vec<Pack>; 4],
    period: usize,
    /// The process whose autocovariances weigh the lagged products.
    inverse: Arma<Pack>,
    /// The steps after which the recursion has forgotten a pulse.
    fading: usize,
    /// Those of the regular factor alone.
    regular_fading: usize,
    /// Before the stretch, and then after it.
    pub carryover: Carryover,
    strands: Strands,
    /// The errors' cross-products.
    square: Vec<Pack>,
    /// The carryover that the plain recursion leaves, and how it depends on the one before.
    left_over: Vec<Pack>,
    map: Vec<Pack>,
    /// The end of a pulse's response, the latest first.
    response: Vec<Pack>,
    partials: Vec<f64>,
}

impl Leap {
    /// One that has yet to `start`.
    pub fn new(period: usize) -> Self {
        Self {
            factors: Default::default(),
            period,
            inverse: Arma::new(),
            fading: 0,
            regular_fading: 0,
            carryover: Carryover::default(),
            strands: Strands::default(),
            square: Vec::new(),
            left_over: Vec::new(),
            map: Vec::new(),
            response: Vec::new(),
            partials: Vec::new(),
        }
    }

    /// Takes up the model for a record of `len` steps.
    pub fn start(&mut self, arma: &Arma<Pack>, terms: Terms, parameters: &[Pack], len: usize) {
        for (factor, own) in self.factors.iter_mut().zip(terms.split(parameters)) {
            own.clone_into(factor);
        }
        self.inverse.set_inverse_of(arma);
        self.carryover.size = arma.ma.len();
        // In coarse steps, so that the points of one gradient nearly always agree.
        let mut steps = 16;
        while steps < len && !self.fades(1, steps) {
            steps += steps / 4;
        }
        self.regular_fading = steps + 2 * arma.memory();
        while steps < len && !self.fades(3, steps / self.period) {
            steps += steps / 4;
        }
        self.fading = steps + 2 * arma.memory();
    }

    /// Whether a factor's roots are small enough to be forgotten in `cycles` of its lag.
    fn fades(&mut self, factor: usize, cycles: usize) -> bool {
        let (growth, mut scale) = (lanes::exp(-FORGOTTEN / cycles as f64), -1.0);
        self.partials.clear();
        for weight in &self.factors[factor] {
            scale *= growth;
            self.partials.push(scale * weight.first());
        }
        to_partials(&mut self.partials);
        self.partials.iter().all(|partial| partial.abs() < 1.0)
    }

    /// The fewest steps that are worth a leap.
    pub fn shortest(&self) -> usize {
        2 * self.carryover.size + 8
    }

    /// Whether `len` steps are so many that `over` would use their lagged products.
    pub fn skips_within(&self, len: usize) -> bool {
        len > 5 * self.fading && self.fading <= LONGEST_FADING
    }

    /// Adds to `sums` the differenced `rows`, but for the first, which are the autoregression's
    /// lags. If it would lose precision it gives false, and changes neither them nor `carryover`.
    #[inline(always)]
    pub fn over(
        &mut self,
        arma: &Arma<Pack>,
        (rows, layout): (&[Pack], Layout),
        lagged: Option<&mut LaggedProducts>,
        is_last: bool,
        sums: &mut Sums,
    ) -> bool {
        let (width, lags, size) = (layout.width, arma.ar.len(), arma.ma.len());
        let len = rows.len() / width - lags;
        let mut skips = false;
        if let Some(lagged) = lagged {
            let ends = (lags + self.fading) * width;
            self.load([&rows[rows.len() - ends..], &rows[..ends]], layout, arma);
            self.feed_inverse();
            self.divide();
            skips = self.sum_around(arma, lagged, width);
        }
        let filtered = if skips { self.fading } else { len };
        self.load([&rows[..(lags + filtered) * width], &[]], layout, arma);
        self.feed_carryover(width);
        self.divide();
        if !skips {
            zeroed(&mut self.square, width * width);
            self.find_left_over(arma, len, width);
        }
        self.strands.add_products(0..filtered, 1.0, &mut self.square, width);
        let heard = len.min(self.fading);
        self.set_equations(arma, heard, width);
        let limit = LARGEST_RESPONSE * len as f64;
        if self.carryover.normal.first().is_some_and(|squares| squares.exceeds(limit)) {
            return false;
        }
        self.carryover.learn(&mut self.square, width, len, sums);
        if size > 0 && heard == len && !is_last {
            self.find_map(arma);
            self.carryover.pass_through(&self.map);
        } else {
            self.carryover.means.fill(Pack::ZERO);
            self.carryover.covariance.fill(Pack::ZERO);
        }
        for (mean, &plain) in self.carryover.means.iter_mut().zip(&self.left_over) {
            *mean = *mean + plain;
        }
        true
    }

    fn load(&mut self, parts: [&[Pack]; 2], layout: Layout, arma: &Arma<Pack>) {
        let ar: [Factor; 2] = [(&self.factors[0], 1), (&self.factors[2], self.period)];
        self.strands.load(parts, layout, ar, arma.memory());
    }

    fn divide(&mut self) {
        self.strands.divide((&self.factors[1], 1));
        self.strands.divide((&self.factors[3], self.period));
    }

    /// Starts the columns from the carryover's mean, and strand 0 from a pulse.
    #[inline(always)]
    fn feed_carryover(&mut self, width: usize) {
        *self.strands.at(0, 0) = Pack::ONE;
        let size = self.carryover.size;
        for column in 0..width {
            for part in 0..size {
                let value = self.strands.at(column + 1, part);
                *value = *value - self.carryover.means[column * size + part];
            }
        }
    }

    /// Starts strand 0 so that it becomes the inverse autocovariances.
    #[inline(always)]
    fn feed_inverse(&mut self) {
        *self.strands.at(0, 0) = self.inverse.covariances(&mut self.response);
        for (lag, &carried) in self.response.iter().enumerate() {
            *self.strands.at(0, lag + 1) = carried;
        }
    }

    /// With the stretch's end filtered on into its start: the cross-products around that whole
    /// circle, less those of the start. False if they cancel too far to be trusted.
    #[inline(always)]
    fn sum_around(&mut self, arma: &Arma<Pack>, lagged: &mut LaggedProducts, width: usize) -> bool {
        let (fading, variance) = (self.fading, self.strands.at(0, 0).first());
        zeroed(&mut self.square, width * width);
        for i in 0..width {
            for j in 0..=i {
                // These count for every step, and the ends only once, so they reach further.
                let products = lagged.of(i, j, fading + fading / 3);
                let sum = self.strands.weigh_first(products);
                self.square[i * width + j] = sum;
                let limit = MOST_CANCELLED[usize::from(i + 1 == width)];
                if i == j && (variance.is_nan() || variance * products[0] > limit * sum.first()) {
                    return false;
                }
            }
        }
        self.strands.add_products(
            fading..2 * fading + arma.ar.len(),
            -1.0,
            &mut self.square,
            width,
        );
        self.find_left_over(arma, fading, width);
        true
    }

    /// What the errors before step `end` carry over.
    #[inline(always)]
    fn find_left_over(&mut self, arma: &Arma<Pack>, end: usize, width: usize) {
        let size = arma.ma.len();
        zeroed(&mut self.left_over, width * size);
        for column in 0..width {
            for &lag in &arma.ma_lags {
                for (part, sum) in self.left_over[column * size..][..lag].iter_mut().enumerate() {
                    *sum = *sum + arma.ma[lag - 1] * *self.strands.at(column + 1, end + part - lag);
                }
            }
        }
    }

    /// The carryover's normal equations, from the first `heard` steps. Each part's response is the
    /// one before it a step later, so one row of their products gives the rest.
    #[inline(always)]
    fn set_equations(&mut self, arma: &Arma<Pack>, heard: usize, width: usize) {
        let (size, Carryover { normal, moments, .. }) = (arma.ma.len(), &mut self.carryover);
        self.response.clear();
        self.response.extend((1..=2 * size).map(|back| *self.strands.at(0, heard - back)));
        self.strands.divide_backwards((&self.factors[3], self.period), heard);
        self.strands.divide_backwards((&self.factors[1], 1), heard.min(self.regular_fading));
        zeroed(normal, size * size);
        zeroed(moments, width * size);
        for j in 0..size {
            normal[j] = *self.strands.at(0, j);
            for i in 1..=j {
                let lost = self.response[i - 1] * self.response[j - 1];
                normal[i * size + j] = normal[(i - 1) * size + j - 1] - lost;
            }
            for column in 0..width {
                moments[column * size + j] = *self.strands.at(column + 1, j);
            }
        }
    }

    /// How the carryover after the stretch answers to the one before it.
    #[inline(always)]
    fn find_map(&mut self, arma: &Arma<Pack>) {
        let size = arma.ma.len();
        zeroed(&mut self.map, size * size);
        for &lag in &arma.ma_lags {
            for (part, row) in self.map.chunks_exact_mut(size).enumerate().take(lag) {
                for (entry, &response) in row.iter_mut().zip(&self.response[lag - part - 1..]) {
                    Pack::one_at_a_time();
                    *entry = *entry - arma.ma[lag - 1] * response;
                }
            }
        }
    }
}
