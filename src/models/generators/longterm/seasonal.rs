//! How a season's score follows from those of the year before it.

use serde::{Deserialize, Serialize};

use crate::models::generators::latent::PeriodicArma;

/// A periodic regression on the last step, the one before, and the mean of the rest of the last year.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SeasonalMemory {
    /// By season: the weights of those three.
    pub weights: Vec<[f64; 3]>,
    /// By season: the variance of what they leave.
    pub sigma2: Vec<f64>,
}

impl SeasonalMemory {
    pub fn period(&self) -> usize {
        self.sigma2.len()
    }

    /// The weight of one lag, from 1 to the period.
    pub fn weight(&self, season: usize, lag: usize) -> f64 {
        match lag {
            1 | 2 => self.weights[season][lag - 1],
            _ => self.weights[season][2] / (self.period() - 2) as f64,
        }
    }

    /// The prediction for `season`, from the scores before it in time order. Earlier ones are 0.
    pub fn predict(&self, season: usize, past: &[f64]) -> f64 {
        (1..=self.period())
            .zip(past.iter().rev())
            .map(|(lag, score)| self.weight(season, lag) * score)
            .sum()
    }

    /// The same as an autoregression of a year's order.
    pub fn as_arma(&self) -> PeriodicArma {
        let at_lag =
            |lag: usize| (0..self.period()).map(|season| self.weight(season, lag)).collect();
        PeriodicArma {
            ar: (1..=self.period()).map(at_lag).collect(),
            ma: Vec::new(),
            sigma2: self.sigma2.clone(),
        }
    }

    /// Whether numbers from a file make a stationary process of this period.
    pub fn is_valid(&self, period: usize) -> bool {
        self.weights.len() == period && self.period() == period && self.as_arma().is_valid(period)
    }
}
