//! A year's scores as weighted sums of past innovations, from which all their covariances follow.

use nalgebra::DVector;

use crate::models::generators::longterm::parameters::LONGEST_SEASONAL_MEMORY;
use crate::models::generators::longterm::seasonal::SeasonalMemory;
use crate::models::generators::longterm::year::Year;
use crate::numeric::matrix::Matrix;

/// A weight this small is forgotten.
const FORGOTTEN: f64 = 2e-3;

/// The weight of each standard innovation, from the year's last backwards.
pub type Response = Vec<f64>;

/// The covariance of two responses whose innovations have, by season, this `correlation`.
pub fn covariance(year: Year, a: &[f64], b: &[f64], correlation: &[f64]) -> f64 {
    by_season(year, a, b)
        .iter()
        .zip(correlation)
        .map(|(shared, correlation)| shared * correlation)
        .sum()
}

/// What each season's innovations add to the covariance of two responses.
pub fn by_season(year: Year, a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; year.period];
    for (a, b) in a.chunks(year.period).zip(b.chunks(year.period)) {
        sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b);
    }
    // From steps before the year's end to seasons.
    sums.reverse();
    sums.rotate_right(year.first);
    sums
}

/// The covariance of two responses to the same innovations.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The sum of responses, each times its weight and so many years earlier.
pub fn combine<'a>(
    year: Year,
    terms: impl Iterator<Item = (f64, usize, &'a Response)>,
) -> Response {
    let mut sum = Vec::new();
    for (weight, years, response) in terms {
        let start = years * year.period;
        sum.resize(sum.len().max(start + response.len()), 0.0);
        sum[start..].iter_mut().zip(response).for_each(|(sum, term)| *sum += weight * term);
    }
    sum
}

/// By season: the responses to innovations of variance 1, or `None` if they do not die away in time.
fn unit_responses(memory: &SeasonalMemory, year: Year) -> Option<Vec<Response>> {
    let period = year.period;
    // By the season of an innovation: its effect at each later step.
    let mut effects = vec![vec![1.0]; period];
    let years = (1..=LONGEST_SEASONAL_MEMORY).find(|&years| {
        for (origin, effect) in effects.iter_mut().enumerate() {
            (effect.len()..(years + 1) * period)
                .for_each(|lag| effect.push(memory.predict((origin + lag) % period, effect)));
        }
        effects
            .iter()
            .all(|effect| effect[years * period..].iter().all(|weight| weight.abs() < FORGOTTEN))
    })?;
    let of_season = |season: usize| {
        let to_end = period - 1 - year.position(season);
        let weight = |back: usize| {
            back.checked_sub(to_end).map_or(0.0, |lag| effects[year.season_before_end(back)][lag])
        };
        (0..(years + 1) * period).map(weight).collect()
    };
    Some((0..period).map(of_season).collect())
}

/// Weakens `memory` until it dies away, which a trend in the record can keep it from doing. Gives
/// its responses to innovations of variance 1, and whether it had to be weakened.
pub fn stabilise(memory: &mut SeasonalMemory, year: Year) -> (Vec<Response>, bool) {
    let mut weakened = false;
    loop {
        if let Some(responses) = unit_responses(memory, year) {
            return (responses, weakened);
        }
        memory.weights.iter_mut().flatten().for_each(|weight| *weight *= 0.99);
        weakened = true;
    }
}

/// Gives `memory` the innovations' variances under which every score has a variance of 1, and
/// scales its unit `responses` to them.
pub fn standardise(memory: &mut SeasonalMemory, year: Year, responses: &mut [Response]) {
    let shares: Vec<Vec<f64>> =
        responses.iter().map(|response| by_season(year, response, response)).collect();
    let exact = Matrix::from_fn(year.period, year.period, |i, j| shares[i][j])
        .lu()
        .solve(&DVector::repeat(year.period, 1.0));
    for (variance, exact) in memory.sigma2.iter_mut().zip(exact.iter().flatten()) {
        // Where the weights leave a season no room, its residuals' own variance is the better guide.
        *variance = exact.clamp(*variance / 2.0, *variance * 2.0);
    }
    for response in responses {
        for (back, weight) in response.iter_mut().enumerate() {
            *weight *= memory.sigma2[year.season_before_end(back)].sqrt();
        }
    }
}
