//! Valencia and Schaake's split of a year into seasons, with Mejia and Rousselle's link to the year before.
//!
//! The seasons' scores are a regression on the scores of the annual sums and of the last season
//! before, plus noise. The flows are then made to add up.

use super::steps::{is_complete, or_zero, standardise, warn_of_unused};
use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::models::generators::latent::Margin;
use crate::models::generators::record::{Standardised, name_list};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, combination, vectorised};
use crate::numeric::matrix::{Matrix, map_eigenvalues, product, pseudo_inverse, to_rows};
use crate::numeric::random::Streams;
use crate::series::{Frame, Series, TransformSpec};

pub const NAME: &str = "disaggregation";
/// Predictors are held within this, so that the regression is not taken far beyond its data.
const FARTHEST_SCORE: f64 = 5.0;

/// Scores as a linear function of others, and of independent normals.
struct Regression {
    /// For each response: the weights of a constant, the predictors, and then the normals.
    weights: Vec<Vec<f64>>,
    normals: usize,
}

impl Regression {
    /// Both have a column for each year; the predictors' first row is all 1.
    fn fit(responses: &Matrix, predictors: &Matrix) -> Self {
        let transposed = predictors.transpose();
        let slopes = product(
            &product(responses, &transposed),
            &pseudo_inverse(&product(predictors, &transposed)),
        );
        let residuals =
            (responses - product(&slopes, predictors)) / (responses.ncols() as f64 - 1.0).sqrt();
        // The residuals are a root of their own covariance, and the smaller one if the years are few.
        let root = match residuals.ncols() <= residuals.nrows() {
            true => residuals,
            false => map_eigenvalues(&product(&residuals, &residuals.transpose()), |value, _| {
                value.max(0.0).sqrt()
            }),
        };
        Self {
            normals: root.ncols(),
            weights: to_rows(&slopes)
                .into_iter()
                .zip(to_rows(&root))
                .map(|(a, b)| [a, b].concat())
                .collect(),
        }
    }

    /// Appends a draw of the responses to `out`.
    fn draw(&self, predictors: &[&[Lanes]], streams: &mut Streams, out: &mut Vec<Lanes>) {
        let mut terms = vec![[1.0; LANES]];
        terms.extend(predictors.iter().copied().flatten());
        let known = terms.len();
        terms.resize(known + self.normals, [0.0; LANES]);
        streams.normals(&mut terms[known..]);
        combine(&self.weights, &terms, out);
    }
}

vectorised! {
    fn combine(weights: &[Vec<f64>], terms: &[Lanes], out: &mut Vec<Lanes>) {
        for weights in weights {
            out.push(combination(weights, terms));
        }
    }
}

/// What splits a year's sums into seasons.
pub struct Splitter {
    /// By site.
    annual_margins: Vec<Margin>,
    /// By season, then site.
    margins: Vec<Margin>,
    seasons: Regression,
    /// The season before the first year, given that year's sums.
    lead_in: Regression,
}

/// The first step of each whole year that has every value.
fn usable_years(source: &Frame) -> Result<Vec<usize>> {
    let is_usable =
        |year: &std::ops::Range<usize>| year.clone().all(|step| is_complete(source, step));
    let starts: Vec<usize> = source
        .calendar()
        .whole_years(source.len())
        .filter(is_usable)
        .map(|year| year.start)
        .collect();
    let needed = 2 * source.columns().len() + 3;
    if starts.len() >= needed {
        return Ok(starts);
    }
    let (names, found) = (name_list(source.names().into_iter()), count(starts.len(), "whole year"));
    Err(Error::data(format!("disaggregation of {names} needs {needed} whole years without a gap, but the record has {found}"))
        .with_help("use multiscale(), or fewer sites; or fill() the gaps"))
}

impl Splitter {
    pub fn fit(source: &Frame, transform: TransformSpec) -> Result<Self> {
        let (sites, calendar) = (source.columns().len(), source.calendar());
        let size = sites * calendar.period();
        limits::check("the number of sites times seasons for disaggregation", size, 5_000)?;
        let (seasonal, starts) = (standardise(source, transform, NAME)?, usable_years(source)?);
        warn_of_unused(source, starts.len() * calendar.period(), NAME);
        let annual =
            control::quietly(|| standardise(&source.map(Series::annual_sums)?, transform, NAME))?;
        let score = |site: &Standardised, step: usize| or_zero(site.scores.values()[step]);
        let predictors = Matrix::from_fn(1 + 2 * sites, starts.len(), |row, year| match row {
            0 => 1.0,
            _ if row <= sites => {
                score(&annual[row - 1], (calendar.year(starts[year]) - calendar.year(0)) as usize)
            }
            // A year whose season before is unknown still counts, as if that had been ordinary.
            _ => starts[year]
                .checked_sub(1)
                .map_or(0.0, |last| score(&seasonal[row - 1 - sites], last)),
        });
        let responses = Matrix::from_fn(size, starts.len(), |row, year| {
            score(&seasonal[row % sites], starts[year] + row / sites)
        });
        Ok(Self {
            annual_margins: annual.iter().map(|site| site.margins[0].clone()).collect(),
            margins: (0..size)
                .map(|row| seasonal[row % sites].margins[row / sites].clone())
                .collect(),
            seasons: Regression::fit(&responses, &predictors),
            lead_in: Regression::fit(
                &predictors.rows(1 + sites, sites).into_owned(),
                &predictors.rows(0, 1 + sites).into_owned(),
            ),
        })
    }

    /// Appends the seasons of a year with these `sums` to `rows`. `last_season` carries the scores
    /// from one year to the next, and starts empty.
    pub fn split(
        &self,
        sums: &[Lanes],
        last_season: &mut Vec<Lanes>,
        streams: &mut Streams,
        rows: &mut Vec<Lanes>,
    ) {
        let scores = |margins: &[Margin], flows: &[Lanes]| -> Vec<Lanes> {
            margins
                .iter()
                .zip(flows)
                .map(|(margin, row)| {
                    row.map(|flow| {
                        or_zero(margin.score(flow)).clamp(-FARTHEST_SCORE, FARTHEST_SCORE)
                    })
                })
                .collect()
        };
        let (annual, start) = (scores(&self.annual_margins, sums), rows.len());
        if last_season.is_empty() {
            self.lead_in.draw(&[&annual], streams, last_season);
        }
        self.seasons.draw(&[&annual, last_season], streams, rows);
        add_up(&self.margins, sums, &mut rows[start..]);
        *last_season = scores(
            &self.margins[self.margins.len() - sums.len()..],
            &rows[rows.len() - sums.len()..],
        );
    }
}

vectorised! {
    /// Turns a year's scores into flows that add up to `sums`. What is left over is shared among
    /// the seasons that vary, in proportion to their size.
    fn add_up(margins: &[Margin], sums: &[Lanes], year: &mut [Lanes]) {
        year.iter_mut().zip(margins).for_each(|(row, margin)| margin.map_row(row));
        let share = |margin: &Margin, flow: f64| match margin {
            Margin::Constant { .. } => 0.0,
            _ => flow.abs() + 1e-150,
        };
        for (site, sum) in sums.iter().enumerate() {
            let (mut left, mut size) = (*sum, [0.0; LANES]);
            for (row, margin) in year.iter().zip(margins).skip(site).step_by(sums.len()) {
                add_scaled(&mut left, -1.0, row);
                add_scaled(&mut size, 1.0, &row.map(|flow| share(margin, flow)));
            }
            for (row, margin) in year.iter_mut().zip(margins).skip(site).step_by(sums.len()) {
                for lane in (0..LANES).filter(|&lane| size[lane] > 0.0) {
                    row[lane] += left[lane] / size[lane] * share(margin, row[lane]);
                }
            }
        }
    }
}
