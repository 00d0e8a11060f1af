//! The forward and backward recursions, and Baum and Welch's re-estimation (Rabiner, 1989).

use super::regimes::{Regime, move_on, shares};
use super::years::Years;
use crate::numeric::matrix::{Matrix, to_rows};

/// Added to the count of every kind of move, so that none is impossible.
const LEAST_MOVES: f64 = 1e-9;

/// The chances of the regimes as the years go by. Each list has every regime's, year after year.
pub struct Forward {
    /// Given the years before; it goes on to the year after the record.
    pub foreseen: Vec<f64>,
    /// What each year's own scores multiply those by.
    updates: Vec<f64>,
    /// Of the scores.
    pub loglik: f64,
}

impl Forward {
    pub fn through(years: &Years, regimes: &[Regime]) -> Self {
        let (states, mut updates) = (regimes.len(), years.log_densities(regimes));
        let (mut foreseen, mut now, mut loglik) = (shares(regimes), vec![0.0; states], 0.0);
        foreseen.resize(updates.len() + states, 0.0);
        for (year, updates) in updates.chunks_exact_mut(states).enumerate() {
            let (before, next) = foreseen[year * states..][..2 * states].split_at_mut(states);
            let largest = updates.iter().copied().fold(f64::MIN, f64::max);
            updates.iter_mut().for_each(|log| *log = libm::exp(*log - largest));
            let density: f64 = before.iter().zip(&*updates).map(|(chance, own)| chance * own).sum();
            loglik += largest + libm::log(density);
            for state in 0..states {
                updates[state] /= density;
                now[state] = before[state] * updates[state];
            }
            move_on(regimes, &now, next);
        }
        Self { foreseen, updates, loglik }
    }
}

/// What the whole record says of the regimes that it went through.
pub struct Posterior {
    /// By regime, then year.
    pub chances: Vec<Vec<f64>>,
    /// By regime, then the next year's: the expected number of such moves.
    moves: Vec<Vec<f64>>,
}

impl Posterior {
    /// The backward recursion.
    pub fn of(forward: &Forward, regimes: &[Regime]) -> Self {
        let (Forward { foreseen, updates, .. }, states) = (forward, regimes.len());
        let last = updates.len() / states - 1;
        let (mut chances, mut moves) =
            (vec![vec![0.0; last + 1]; states], vec![vec![0.0; states]; states]);
        // What this year and the later ones multiply each regime's foreseen chance by; and next year's.
        let (mut hindsight, mut later) = (vec![0.0; states], vec![1.0; states]);
        for year in (0..=last).rev() {
            for (from, regime) in regimes.iter().enumerate() {
                let (place, mut onward) = (year * states + from, 0.0);
                for to in 0..states {
                    let way = regime.next[to] * later[to];
                    onward += way;
                    if year < last {
                        moves[from][to] += foreseen[place] * updates[place] * way;
                    }
                }
                hindsight[from] = updates[place] * onward;
                chances[from][year] = foreseen[place] * hindsight[from];
            }
            std::mem::swap(&mut hindsight, &mut later);
        }
        Self { chances, moves }
    }

    /// A first guess, from a regime for each year. Every kind of move counts once more.
    pub fn guessed(path: &[usize], states: usize) -> Self {
        let mut moves = vec![vec![1.0; states]; states];
        path.windows(2).for_each(|pair| moves[pair[0]][pair[1]] += 1.0);
        let of_state = |state| path.iter().map(|&own| f64::from(own == state)).collect();
        Self { chances: (0..states).map(of_state).collect(), moves }
    }

    /// The regimes that best fit these chances, and the observed years in the rarest of them.
    ///
    /// The last year is counted as moving to the first. Each regime is then left as often as it is
    /// entered, so none is a trap, and the long run spends the record's own share of years in it.
    pub fn refit(&self, years: &Years, old: &[Regime], shared: bool) -> (Vec<Regime>, f64) {
        let (last, sites) = (years.len() - 1, old[0].mean.len());
        let (mut regimes, mut pooled, mut held) =
            (Vec::new(), Matrix::zeros(sites, sites), Vec::new());
        for ((old, chances), moves) in old.iter().zip(&self.chances).zip(&self.moves) {
            let round = self.chances.iter().map(|to| chances[last] * to[0] + LEAST_MOVES);
            let moves: Vec<f64> =
                moves.iter().zip(round).map(|(seen, round)| seen + round).collect();
            let (stays, (weight, mean, covariance)) =
                (moves.iter().sum(), years.moments(old, chances));
            let next = moves.iter().map(|count| count / stays).collect();
            regimes.push(Regime { share: stays, next, mean, covariance: to_rows(&covariance) });
            pooled += covariance * weight;
            held.push(weight);
        }
        let (all, pooled) =
            (shares(&regimes).iter().sum::<f64>(), pooled / held.iter().sum::<f64>());
        for regime in &mut regimes {
            regime.share /= all;
            if shared {
                regime.covariance = to_rows(&pooled);
            }
        }
        (regimes, held.into_iter().fold(f64::MAX, f64::min))
    }
}
