//! Numbers at several parameter points side by side, so that one pass over the data gives the
//! likelihood and three slopes. As in `numeric::lanes`, every instruction set gives the same bits.

use std::ops::{Add, Div, Mul, Sub};

/// Parameter points in one pass.
pub const POINTS: usize = 4;

/// One number for each of `POINTS` parameter points.
#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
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

    /// Goes in a hot loop over an array of these. A `Pack` is a vector already, and the compiler
    /// would otherwise shuffle several of them together, which is four times slower.
    #[inline(always)]
    fn one_at_a_time() {}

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
    fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let (Self([a, b, c, d]), Self([w, x, y, z])) = (self, other);
        Self([function(a, w), function(b, x), function(c, y), function(d, z)])
    }

    #[inline(always)]
    fn exceeds(self, limit: f64) -> bool {
        let Self([a, b, c, d]) = self;
        a.abs() > limit || b.abs() > limit || c.abs() > limit || d.abs() > limit
    }

    #[inline(always)]
    fn one_at_a_time() {
        #[cfg(not(debug_assertions))]
        std::hint::black_box(());
    }
}

/// Written out in full, since a debug build would make a call of each loop step and closure.
macro_rules! pointwise {
    ($($operator:ident $method:ident $sign:tt),*) => {$(
        impl $operator for Pack {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self([a, b, c, d]), Self([w, x, y, z])) = (self, other);
                Self([a $sign w, b $sign x, c $sign y, d $sign z])
            }
        }
    )*};
}

pointwise!(Add add +, Sub sub -, Mul mul *, Div div /);

/// Makes `buffer` hold `len` zeros, without allocating once it has been as long.
#[inline(always)]
pub fn zeroed<T: Real>(buffer: &mut Vec<T>, len: usize) {
    buffer.clear();
    buffer.resize(len, T::ZERO);
}
