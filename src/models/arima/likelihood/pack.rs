//! Numbers at several parameter points side by side, so that one pass over the data gives the
//! likelihood and its gradient. As in `numeric::lanes`, every instruction set gives the same bits.

use std::ops::{Add, Div, Mul, Sub};

/// Parameter points in one pass.
pub const POINTS: usize = 8;

/// One number for each of `POINTS` parameter points.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Pack(pub [f64; POINTS]);

/// A plain number or a `Pack`: the filters are written once for both.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// Zero.
    const ZERO: Self;
    /// One.
    const ONE: Self;

    /// The same value at every point.
    fn of(value: f64) -> Self;

    /// The value at the first point.
    fn first(self) -> f64;

    /// `function` of this and `other`, point by point.
    fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self;

    /// Whether the size is over `limit` at any point.
    fn exceeds(self, limit: f64) -> bool;

    /// This where `test` is at least `floor`, and elsewhere NaN, which forbids the point.
    #[inline(always)]
    fn provided(self, test: Self, floor: f64) -> Self {
        self.zip(test, |value, test| if test >= floor { value } else { f64::NAN })
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn first(self) -> f64 {
        self
    }

    #[inline(always)]
    fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        function(self, other)
    }

    #[inline(always)]
    fn exceeds(self, limit: f64) -> bool {
        self.abs() > limit
    }
}

impl Real for Pack {
    const ZERO: Self = Self([0.0; POINTS]);
    const ONE: Self = Self([1.0; POINTS]);

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self([value; POINTS])
    }

    #[inline(always)]
    fn first(self) -> f64 {
        self.0[0]
    }

    #[inline(always)]
    fn zip(mut self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        for point in 0..POINTS {
            self.0[point] = function(self.0[point], other.0[point]);
        }
        self
    }

    #[inline(always)]
    fn exceeds(self, limit: f64) -> bool {
        self.0.iter().any(|value| value.abs() > limit)
    }
}

macro_rules! pointwise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Pack {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f64::$method)
            }
        }
    )*};
}

pointwise!(Add add, Sub sub, Mul mul, Div div);

/// Makes `buffer` hold `len` zeros, without allocating once it has been as long.
#[inline(always)]
pub fn zeroed<T: Real>(buffer: &mut Vec<T>, len: usize) {
    buffer.clear();
    buffer.resize(len, T::ZERO);
}
