//! Starts for a descent: a smaller model's optimum with further roots on both sides, which all but
//! cancel. The likelihood has a ridge where they do, with peaks that no other start would find.

use std::f64::consts::PI;

use super::order::Terms;
use super::surface::{draw_inside, multiply};

/// The frequencies at which a cycle is tried.
const FREQUENCIES: usize = 32;

/// The angles of a smaller model's optimum, if it has been fitted.
pub type Smaller<'a> = &'a dyn Fn(Terms) -> Option<Vec<f64>>;

/// With one real root more, regular or seasonal.
pub fn real_roots(terms: Terms, smaller: Smaller) -> Vec<Vec<f64>> {
    let roots = [(0, 0.9), (0, -0.9), (0, -0.99), (2, 0.9), (2, -0.9)].into_iter();
    roots.filter_map(|(pair, root)| with_roots(terms, smaller, pair, [&[1.0, -root]; 2])).collect()
}

/// With a complex pair, which cuts a notch in the spectrum or raises a peak, at any frequency.
pub fn cycles(terms: Terms, smaller: Smaller) -> Vec<Vec<f64>> {
    let cycle = |(step, radii): (usize, [f64; 2])| {
        let cosine = libm::cos(PI * (step as f64 + 0.5) / FREQUENCIES as f64);
        let [ar, ma] = radii.map(|radius| [1.0, -2.0 * radius * cosine, radius * radius]);
        with_roots(terms, smaller, 0, [&ar, &ma])
    };
    (0..FREQUENCIES).flat_map(|i| [(i, [0.9, 0.99]), (i, [0.97, 0.87])]).map_while(cycle).collect()
}

/// A point of `terms`, at which the autoregressive factor at `pair`, and the moving-average one
/// after it, are a smaller optimum's times these polynomials.
fn with_roots(terms: Terms, smaller: Smaller, pair: usize, extra: [&[f64]; 2]) -> Option<Vec<f64>> {
    let mut change = [0; 4];
    change[pair..pair + 2].fill(1 - extra[0].len() as isize);
    let fewer = terms.moved(change)?;
    let mut angles = smaller(fewer)?;
    draw_inside(fewer, &mut angles);
    let mut factors = fewer.split(&angles).map(<[f64]>::to_vec);
    factors[pair..].iter_mut().zip(extra).for_each(|(factor, by)| multiply(factor, by));
    Some([&factors.concat(), &angles[fewer.count()..]].concat())
}
