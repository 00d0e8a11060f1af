//! The orders of a seasonal ARIMA model.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::limits;
use crate::numeric::polynomial;
use crate::series::Series;

/// How many coefficients each factor has: autoregressive, moving-average, and the same by season.
/// Coefficients are always listed in that order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Terms(pub [usize; 4]);

impl Terms {
    /// What each factor's coefficients are called.
    pub const NAMES: [&str; 4] = ["ar", "ma", "sar", "sma"];
    /// The sign with which each factor's coefficients enter its polynomial.
    pub const SIGNS: [f64; 4] = [-1.0, 1.0, -1.0, 1.0];

    /// The ARMA part of the orders `[p, d, q]` and `[P, D, Q]`.
    pub fn of([p, _, q]: [usize; 3], [seasonal_p, _, seasonal_q]: [usize; 3]) -> Self {
        Self([p, q, seasonal_p, seasonal_q])
    }

    /// p, the regular autoregressive order.
    pub fn ar(self) -> usize {
        self.0[0]
    }

    /// q, the regular moving-average order.
    pub fn ma(self) -> usize {
        self.0[1]
    }

    /// P, the seasonal autoregressive order.
    pub fn seasonal_ar(self) -> usize {
        self.0[2]
    }

    /// Q, the seasonal moving-average order.
    pub fn seasonal_ma(self) -> usize {
        self.0[3]
    }

    /// Coefficients in all.
    pub fn count(self) -> usize {
        self.0.iter().sum()
    }

    /// Each factor's share of `values`.
    pub fn split<T>(self, values: &[T]) -> [&[T]; 4] {
        let mut rest = values;
        self.0.map(|length| {
            let (own, later) = rest.split_at(length);
            rest = later;
            own
        })
    }

    /// These terms with `change` added, unless one would be negative.
    pub fn moved(self, change: [isize; 4]) -> Option<Self> {
        let mut moved = self;
        for (length, change) in moved.0.iter_mut().zip(change) {
            *length = length.checked_add_signed(change)?;
        }
        Some(moved)
    }

    /// Whether `other` is nested in these.
    pub fn contains(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| other <= own)
    }

    /// Everything nested in these, each after all that is nested in it.
    pub fn nested(self) -> impl Iterator<Item = Self> {
        let sizes = self.0.map(|length| length + 1);
        (0..sizes.iter().product()).map(move |mut number: usize| {
            Self(sizes.map(|size| {
                let length = number % size;
                number /= size;
                length
            }))
        })
    }
}

/// The differencing `(1 - B)^d (1 - B^period)^D`, and the period of the seasonal factors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Differencing {
    /// d.
    pub regular: usize,
    /// D.
    pub seasonal: usize,
    /// Steps in a seasonal cycle.
    pub period: usize,
}

impl Differencing {
    /// No differences.
    pub fn none(period: usize) -> Self {
        Self { regular: 0, seasonal: 0, period }
    }

    /// Differences of both kinds.
    pub fn count(self) -> usize {
        self.regular + self.seasonal
    }

    /// The values that differencing uses up.
    pub fn span(self) -> usize {
        self.regular + self.seasonal * self.period
    }

    /// The operator, multiplied out.
    pub fn polynomial(self) -> Vec<f64> {
        let lags = std::iter::repeat_n(1, self.regular)
            .chain(std::iter::repeat_n(self.period, self.seasonal));
        lags.fold(vec![1.0], |product, lag| {
            polynomial::multiply(&product, &polynomial::factor(-1.0, &[1.0], lag))
        })
    }

    /// The differences of `values`, which are `span` fewer. One that touches a gap is a gap.
    pub fn apply(self, values: &[f64]) -> Vec<f64> {
        let mut differences = polynomial::filter(&self.polynomial(), &[1.0], values);
        differences.split_off(self.span().min(values.len()))
    }
}

/// The whole order, which prints as `(p,d,q)(P,D,Q)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order {
    /// p, q, P and Q.
    pub terms: Terms,
    /// d, D and the period.
    pub differencing: Differencing,
}

impl Order {
    /// From `[p, d, q]` and `[P, D, Q]`.
    pub fn new(regular: [usize; 3], seasonal: [usize; 3], period: usize) -> Self {
        let differencing = Differencing { regular: regular[1], seasonal: seasonal[1], period };
        Self { terms: Terms::of(regular, seasonal), differencing }
    }

    /// `[p, d, q]`.
    pub fn regular(self) -> [usize; 3] {
        [self.terms.ar(), self.differencing.regular, self.terms.ma()]
    }

    /// `[P, D, Q]`.
    pub fn seasonal(self) -> [usize; 3] {
        [self.terms.seasonal_ar(), self.differencing.seasonal, self.terms.seasonal_ma()]
    }

    /// Refuses orders beyond the limits.
    pub fn check(self) -> Result<()> {
        let Differencing { regular, seasonal, period } = self.differencing;
        self.terms.0.iter().try_for_each(|&n| limits::check("an order", n, limits::ORDER))?;
        limits::check("the number of differences", regular.max(seasonal), limits::DIFFERENCES)?;
        if period == 0 {
            return Err(Error::argument("a period of 0 has no seasons")
                .with_help("give the steps in a cycle, such as 7 for the days of a week"));
        }
        limits::check("the period", period, limits::PERIOD)?;
        let [p, q, seasonal_p, seasonal_q] = self.terms.0;
        let longest =
            (p + seasonal_p * period + self.differencing.span()).max(q + seasonal_q * period);
        limits::check("the model's longest lag", longest, limits::ARIMA_LAG)
    }

    /// Refuses also a seasonal order for a series without seasons.
    pub fn check_for(self, series: &Series) -> Result<()> {
        if self.differencing.period == 1 && self.seasonal() != [0; 3] {
            return Err(Error::argument(format!(
                "the order {self} is seasonal, but \"{}\" has no seasons",
                series.name()
            ))
            .with_help("leave out the seasonal order, or pass a period, as in #{ period: 12 }"));
        }
        self.check()
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let triple = |[p, d, q]: [usize; 3]| format!("({p},{d},{q})");
        let seasonal = (self.seasonal() != [0; 3]).then(|| triple(self.seasonal()));
        write!(f, "{}{}", triple(self.regular()), seasonal.unwrap_or_default())
    }
}
