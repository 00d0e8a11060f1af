//! The moments of a distribution of flows, and the quadrature that gives them.

use serde::{Deserialize, Serialize};

use crate::models::Factors;

/// A distribution's first three moments.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct FlowMoments {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The skew; 0 for a constant.
    pub skew: f64,
}

impl FlowMoments {
    /// With the mean and sd times that season's factors.
    pub fn scaled(self, factors: &Factors, season: usize) -> Self {
        Self { mean: self.mean * factors.mean[season], sd: self.sd * factors.sd[season], ..self }
    }

    /// Those of the distribution that `nodes` stand for.
    pub fn of_distribution(nodes: &[Node]) -> Self {
        let mass: f64 = nodes.iter().map(|node| node.weight).sum();
        let average = |of: &dyn Fn(f64) -> f64| {
            nodes.iter().map(|node| node.weight * of(node.flow)).sum::<f64>() / mass
        };
        let mean = average(&|flow| flow);
        let sd = average(&|flow| (flow - mean) * (flow - mean)).sqrt();
        let cube = |z: f64| z * z * z;
        Self { mean, sd, skew: average(&|flow| cube((flow - mean) / sd)) }
    }
}

/// One point of a quadrature rule over the latent normal.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub score: f64,
    pub weight: f64,
    pub flow: f64,
}
