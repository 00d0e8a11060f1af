//! The matrices of a multivariate AR(1): how they follow from the correlations, and how they are shown.

use serde::{Deserialize, Serialize};

use super::Multisite;
use crate::control::{self, Task};
use crate::error::{Result, count};
use crate::models::generators::latent::{
    CoupledAr, Dynamics, Estimate, Expansion, Generator, Latent, Margin, before, cyclic,
};
use crate::models::generators::periodic::flows;
use crate::models::{Basis, Factors, ensure, tagged};
use crate::numeric::matrix::{
    Matrix, is_finite_with_shape, lower_root, map_eigenvalues, product, repair_covariance, to_rows,
};
use crate::report::{Block, Format, Report, Table, Value};
use crate::series::Transform;

/// A repair that moves a correlation by more than this is reported.
const NOTICEABLE: f64 = 0.005;
/// The most that any blend of sites may correlate with any blend a step before.
const STRONGEST_MEMORY: f64 = 0.999;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct MultisiteEstimate {
    spec: Multisite,
    /// Those that were used; none without a record.
    harmonics: Option<usize>,
    transforms: Vec<Transform>,
    /// The correlations that the process has, by season or one for all, each as rows.
    m0: Vec<Vec<Vec<f64>>>,
    m1: Vec<Vec<Vec<f64>>>,
}

/// A correlation matrix's square root, and that of its inverse on the directions with variance.
fn roots(m0: &Matrix) -> (Matrix, Matrix) {
    let power = |of: fn(f64) -> f64| {
        map_eigenvalues(m0, |value, largest| if value > 1e-10 * largest { of(value) } else { 0.0 })
    };
    (power(f64::sqrt), power(|value| 1.0 / value.sqrt()))
}

impl MultisiteEstimate {
    /// Without its matrices, which `solve` gives it.
    pub(super) fn new(
        spec: Multisite,
        harmonics: Option<usize>,
        transforms: Vec<Transform>,
    ) -> Self {
        Self { spec, harmonics, transforms, m0: Vec::new(), m1: Vec::new() }
    }

    /// Solves `A = M1 M0⁻¹` and `B Bᵀ = M0 - A M1ᵀ`, after repairs that make both possible.
    pub(super) fn solve(
        mut self,
        (m0, m1): (Vec<Matrix>, Vec<Matrix>),
        margins: Vec<Vec<Margin>>,
    ) -> Result<Generator> {
        let task = Task::start("fitting", m0.len() as u64);
        let valid: Vec<Matrix> = m0.iter().map(repair_covariance).collect();
        let roots: Vec<(Matrix, Matrix)> = valid.iter().map(roots).collect();
        let (mut process, mut moved) = (CoupledAr { a: Vec::new(), b: Vec::new() }, 0.0f64);
        (self.m0, self.m1) = (Vec::new(), Vec::new());
        for season in 0..m0.len() {
            let ((root, whiten), (root_before, whiten_before)) =
                (&roots[season], &roots[before(season, 1, m0.len())]);
            // Between whitened scores, limiting the singular values leaves M0 as it is, gives the
            // noise a valid covariance, and makes the process stationary.
            let memory = product(&product(whiten, &m1[season]), whiten_before);
            let limit = map_eigenvalues(&product(&memory, &memory.transpose()), |square, _| {
                (STRONGEST_MEMORY / square.max(0.0).sqrt()).min(1.0)
            });
            let carried = product(root, &product(&limit, &memory));
            let kept = product(&carried, root_before);
            moved =
                moved.max((&kept - &m1[season]).amax()).max((&valid[season] - &m0[season]).amax());
            process.a.push(to_rows(&product(&carried, whiten_before)));
            process.b.push(to_rows(&lower_root(&repair_covariance(
                &(&valid[season] - product(&carried, &carried.transpose())),
            ))));
            self.m0.push(to_rows(&valid[season]));
            self.m1.push(to_rows(&kept));
            task.advance(1)?;
        }
        if moved > NOTICEABLE {
            control::warn(format!(
                "no AR(1) process has exactly these correlations, so they were repaired by eigenvalues; the largest change is {moved:.3}"
            ));
        }
        Ok(Generator::new(self, Latent { margins, dynamics: Dynamics::Coupled(process) }))
    }
}

fn matrix_table(title: &str, sites: &[String], rows: &[Vec<f64>]) -> Table {
    let columns = sites.iter().enumerate();
    columns.fold(Table::new(title).column("", sites.iter().cloned()), |table, (j, name)| {
        table.formatted(name, Format::Decimals(3), rows.iter().map(|row| row[j]))
    })
}

tagged!("multisite_ar": MultisiteEstimate as Estimate);

impl Estimate for MultisiteEstimate {
    fn label(&self, _: &Latent) -> Option<String> {
        Some(self.spec.name())
    }

    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report) {
        const PRINTED_SITES: usize = 8;
        let Dynamics::Coupled(process) = &latent.dynamics else { return };
        let matrices = [
            ("m0", "M0, lag 0", &self.m0),
            ("m1", "M1, lag 1 (each column leads)", &self.m1),
            ("a", "A", &process.a),
            ("b", "B", &process.b),
        ];
        let as_field = |by_season: &Vec<Vec<Vec<f64>>>| {
            if let [only] = &by_season[..] {
                Value::from(only.clone())
            } else {
                by_season.clone().into()
            }
        };
        let scales = |pick: fn((f64, f64)) -> f64| {
            let of_site = |(margins, &transform): (&Vec<Margin>, _)| {
                Value::seasonal(
                    &margins
                        .iter()
                        .map(|margin| pick(margin.on_scale(transform)))
                        .collect::<Vec<_>>(),
                )
            };
            Value::List(latent.margins.iter().zip(&self.transforms).map(of_site).collect())
        };
        let moments = [("mean", scales(|scale| scale.0)), ("sd", scales(|scale| scale.1))];
        report.field(
            "coef",
            Value::map(
                matrices.iter().map(|(name, _, matrix)| (*name, as_field(matrix))).chain(moments),
            ),
        );
        let scale = if let Transform::BoxCox { .. } = self.transforms[0] {
            "box_cox(x[t])".to_string()
        } else {
            self.transforms[0].formula("x[t]")
        };
        report
            .block(Block::Equation(format!("{scale} = mean + sd Z[t],  Z[t] = A Z[t-1] + B e[t]")));
        if let Some(harmonics) = self.harmonics.filter(|_| basis.calendar.period() > 1) {
            let all = basis.calendar.period() / 2;
            report.field("harmonics", harmonics).text(format!(
                "The seasons' means and sds keep {harmonics} of their {}.",
                count(all, "harmonic")
            ));
        }
        if process.a.len() > 1 || basis.sites.len() > PRINTED_SITES {
            let each = if process.a.len() > 1 { ", each by season" } else { "" };
            report.text(format!("The matrices are in coef.m0, coef.m1, coef.a and coef.b{each}."));
            return;
        }
        report.blocks.extend(
            matrices.iter().map(|(_, title, matrix)| {
                Block::Table(matrix_table(title, &basis.sites, &matrix[0]))
            }),
        );
    }

    fn validate(&self, latent: &Latent) -> Result<()> {
        let Dynamics::Coupled(process) = &latent.dynamics else {
            return ensure(false, "it has no matrices A and B");
        };
        let sites = latent.margins.len();
        let is_correlation = |rows: &Vec<Vec<f64>>| {
            is_finite_with_shape(rows, sites, sites)
                && rows.iter().flatten().all(|r| r.abs() < 1.001)
        };
        let shaped = |matrices: &Vec<Vec<Vec<f64>>>| {
            matrices.len() == process.a.len() && matrices.iter().all(is_correlation)
        };
        let transformed = |(margins, &transform): (&Vec<Margin>, &Transform)| {
            margins.iter().all(|margin| margin.is_under(transform))
        };
        ensure(
            shaped(&self.m0) && shaped(&self.m1),
            "its matrices M0 and M1 do not fit its sites",
        )?;
        ensure(
            self.transforms.len() == sites
                && latent.margins.iter().zip(&self.transforms).all(transformed),
            "its transforms do not fit its sites",
        )
    }

    fn adjust(&self, latent: &Latent, basis: &Basis, factors: &Factors) -> Result<Generator> {
        let scale = |(margins, &transform): (&Vec<Margin>, _)| {
            flows::scaled_margins(transform, margins, factors)
        };
        let margins: Vec<Vec<Margin>> =
            latent.margins.iter().zip(&self.transforms).map(scale).collect::<Result<_>>()?;
        let (old, new, period) = (
            Expansion::of_sites(&latent.margins),
            Expansion::of_sites(&margins),
            basis.calendar.period(),
        );
        // The scores' correlation that keeps the flows', averaged over the seasons that share a matrix.
        let keeping = |matrices: &[Vec<Vec<f64>>], lag: usize| {
            let entry = |first: usize, i: usize, j: usize| {
                let needed = (first..period).step_by(matrices.len()).map(|season| {
                    let (earlier, scores) =
                        (before(season, lag, period), cyclic(matrices, season)[i][j]);
                    let flows = old[i][season].link(&old[j][earlier]).flows(scores);
                    if flows == 0.0 || (lag == 0 && i == j) {
                        scores
                    } else {
                        new[i][season].link(&new[j][earlier]).scores(flows, 1.0)
                    }
                });
                needed.sum::<f64>() * matrices.len() as f64 / period as f64
            };
            (0..matrices.len())
                .map(|first| {
                    Matrix::from_fn(margins.len(), margins.len(), |i, j| entry(first, i, j))
                })
                .collect()
        };
        self.clone().solve((keeping(&self.m0, 0), keeping(&self.m1, 1)), margins.clone())
    }
}
