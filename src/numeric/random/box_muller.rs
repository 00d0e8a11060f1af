//! Box and Muller's transform: two independent normals from each 64 random bits.
//!
//! The radius and the direction are found in single precision, which doubles the width of the
//! vectors and is good to about 1e-7. Their product is in double precision. The polynomials meet
//! their functions at Chebyshev points.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

use crate::numeric::lanes::{LANES, Lanes};

/// Fills `pair` with normals from each lane's `bits`: 40 for the radius, and 24 for the direction.
#[inline(always)]
pub fn transform(bits: &[u64; LANES], pair: &mut [Lanes; 2]) {
    // Each loop has one width of number, which is what lets the compiler vectorise it.
    let (mut high, mut low) = ([0; LANES], [0; LANES]);
    for lane in 0..LANES {
        (high[lane], low[lane]) = ((bits[lane] >> 32) as u32, bits[lane] as u32);
    }
    let (mut radii, mut x, mut y) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    for lane in 0..LANES {
        radii[lane] = radius(high[lane], low[lane]);
        (x[lane], y[lane]) = direction(low[lane]);
    }
    for lane in 0..LANES {
        pair[0][lane] = f64::from(radii[lane]) * f64::from(x[lane]);
        pair[1][lane] = f64::from(radii[lane]) * f64::from(y[lane]);
    }
}

/// `sqrt(-2 ln u)`, for the uniform `u` made of `high` and the top 8 bits of `low`.
#[inline(always)]
fn radius(high: u32, low: u32) -> f32 {
    const ONE: u32 = 1f32.to_bits();
    // u times 2^40. A small one is exact, so the far tail keeps all 40 bits.
    let scaled = (high >> 8) as i32 as f32 * 65_536.0
        + ((((high & 0xff) << 8) | (low >> 24)) as i32 as f32 + 0.5);
    // Split it into 2^k m, with m between sqrt(1/2) and sqrt(2).
    let exponent = scaled.to_bits().wrapping_add(ONE - FRAC_1_SQRT_2.to_bits()) >> 23;
    let m = f32::from_bits(scaled.to_bits().wrapping_add(ONE).wrapping_sub(exponent << 23));
    let halvings = (127 + 40i32).wrapping_sub(exponent as i32) as f32;
    let s = (1.0 - m) / (1.0 + m);
    (halvings * (2.0 * LN_2) + s * (4.000_000_5 + s * s * (1.333_045_1 + s * s * 0.825_906_6)))
        .sqrt()
}

/// A point on the unit circle: 22 bits give an angle within 45 degrees of an axis, and 2 the axis.
#[inline(always)]
fn direction(low: u32) -> (f32, f32) {
    const SIGN: u32 = 1 << 31;
    const STEPS: f32 = (1 << 22) as f32;
    let angle = ((low & 0x3f_ffff) as i32 as f32 - (STEPS - 1.0) / 2.0) * (FRAC_PI_2 / STEPS);
    let square = angle * angle;
    let sine = angle
        * (1.0 + square * (-0.166_666_51 + square * (0.008_332_035 - square * 0.000_195_039_04)));
    let cosine = 1.0 + square * (-0.499_998_57 + square * (0.041_655_015 - square * 0.001_358_578));
    let cosine = f32::from_bits(cosine.to_bits() ^ ((low << 8) & SIGN));
    if (low << 9) & SIGN == 0 { (cosine, sine) } else { (sine, cosine) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No sample could reach the far tail, so it is checked through the function itself.
    #[test]
    fn the_radius_is_exact_out_to_the_farthest_tail() {
        for u in (0..40).flat_map(|power| [(1u64 << power) - 1, 1 << power, 5 * (1 << power) / 3]) {
            let exact = (-2.0 * ((u as f64 + 0.5) / 2f64.powi(40)).ln()).sqrt();
            let got = radius((u >> 8) as u32, (u << 24) as u32 | 0xff_ffff);
            assert!((f64::from(got) - exact).abs() < 1e-6, "{u}");
        }
        assert_eq!(radius(u32::MAX, u32::MAX), 0.0);
    }

    #[test]
    fn directions_lie_evenly_on_the_circle() {
        let mut angles = Vec::new();
        for (x, y) in (0..1 << 24).step_by(1 << 10).map(direction) {
            assert!((x.hypot(y) - 1.0).abs() < 3e-7);
            angles.push(f64::from(y).atan2(f64::from(x)));
        }
        angles.sort_by(f64::total_cmp);
        let even = std::f64::consts::TAU / angles.len() as f64;
        assert!(angles.windows(2).all(|pair| pair[1] - pair[0] < 2.01 * even));
    }
}
