//! From the correlation of two scores to that of their flows, and back.
//!
//! If two margins have normalised Hermite coefficients `a` and `b`, scores with correlation `r`
//! give flows with correlation `Σ aₖ bₖ rᵏ` (Mehler's formula). For two lognormals this is
//! Matalas' relation.

use super::{Margin, Node, before};
use crate::numeric::search;

const TERMS: usize = 24;

/// The Hermite coefficients of a standardised margin, from the first degree. All 0 for a constant.
#[derive(Debug, Clone)]
pub struct Expansion([f64; TERMS]);

impl Expansion {
    /// Expands a margin.
    pub fn of(margin: &Margin) -> Self {
        let Some(sigma) = margin.lognormal_sigma() else {
            return Self::of_nodes(&margin.nodes(), margin.moments().sd);
        };
        let (mut terms, mut term) = ([0.0; TERMS], 1.0 / libm::expm1(sigma * sigma).sqrt());
        for (degree, slot) in (1..).zip(&mut terms) {
            term *= sigma / f64::from(degree).sqrt();
            *slot = term;
        }
        Self::completed(terms)
    }

    /// Expands the distribution that `nodes` stand for, which has this `sd`.
    pub fn of_nodes(nodes: &[Node], sd: f64) -> Self {
        let mut terms = [0.0; TERMS];
        if sd == 0.0 {
            return Self(terms);
        }
        let roots: [f64; TERMS + 2] = std::array::from_fn(|n| (n as f64).sqrt());
        let (inverse_roots, least) = (roots.map(f64::recip), nodes[0].flow);
        for node in nodes {
            // Measured from the least flow, the dry share adds nothing wherever its scores lie.
            let weighted = node.weight * (node.flow - least) / sd;
            let (mut older, mut hermite) = (1.0, node.score);
            for (degree, term) in (1..).zip(&mut terms) {
                *term += weighted * hermite;
                (older, hermite) = (
                    hermite,
                    (node.score * hermite - roots[degree] * older) * inverse_roots[degree + 1],
                );
            }
        }
        Self::completed(terms)
    }

    /// The last term takes all the variance that is left, so equal margins can be fully correlated.
    fn completed(mut terms: [f64; TERMS]) -> Self {
        let explained: f64 = terms[..TERMS - 1].iter().map(|term| term * term).sum();
        terms[TERMS - 1] = (1.0 - explained).max(0.0).sqrt();
        Self(terms.map(|term| term / explained.max(1.0).sqrt()))
    }

    /// Expands margins that are by site, then season.
    pub fn of_sites(margins: &[Vec<Margin>]) -> Vec<Vec<Self>> {
        margins.iter().map(|site| site.iter().map(Self::of).collect()).collect()
    }

    /// For each of one site's seasons, the link with the season `lag` steps before.
    pub fn links(seasons: &[Self], lag: usize) -> impl Iterator<Item = Link> {
        let earlier = seasons.iter().cycle().skip(before(0, lag, seasons.len()));
        seasons.iter().zip(earlier).map(|(now, earlier)| now.link(earlier))
    }

    /// The relation between this margin's correlations with another's.
    #[inline(always)]
    pub fn link(&self, other: &Self) -> Link {
        let mut terms = self.0;
        for (term, other) in terms.iter_mut().zip(&other.0) {
            *term *= other;
        }
        Link(terms)
    }
}

/// The flow correlation of two margins as a power series in their scores' correlation.
#[derive(Debug, Clone)]
pub struct Link([f64; TERMS]);

impl Link {
    /// The correlation of the flows.
    #[inline(always)]
    pub fn flows(&self, scores: f64) -> f64 {
        // Four interleaved Horner chains, since this is the inner loop of fitting.
        let fourth = scores * scores * scores * scores;
        let mut chains = [0.0; 4];
        for terms in self.0.as_chunks::<4>().0.iter().rev() {
            for k in 0..4 {
                chains[k] = chains[k] * fourth + terms[k];
            }
        }
        let [a, b, c, d] = chains;
        (((d * scores + c) * scores + b) * scores + a) * scores
    }

    /// The correlation of the scores within `±limit` that comes nearest to giving `flows`.
    /// It is 0 where either margin is constant, or `flows` is not defined.
    pub fn scores(&self, flows: f64, limit: f64) -> f64 {
        if self.0[0] == 0.0 || flows.is_nan() || flows == 0.0 {
            return 0.0;
        }
        let end = limit.copysign(flows);
        search::root(|r| self.flows(r) - flows, 0.0, end, 1e-13).unwrap_or(end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::series::Transform;

    #[test]
    fn quadrature_agrees_with_matalas_relation() {
        let (a, b, r) = (0.5, 0.9, 0.6);
        let exact = libm::expm1(a * b * r) / (libm::expm1(a * a) * libm::expm1(b * b)).sqrt();
        // A Box-Cox power this small is a logarithm, but takes the general path.
        for transform in
            [Transform::Log { shift: 0.0 }, Transform::BoxCox { lambda: 1e-9, shift: 0.0 }]
        {
            let expand = |sd| Expansion::of(&Margin::Normal { transform, mean: 1.0, sd });
            let link = expand(a).link(&expand(b));
            assert!(
                (link.flows(r) - exact).abs() < 1e-4 && (link.scores(exact, 1.0) - r).abs() < 1e-4,
                "{transform:?}"
            );
        }
    }
}
