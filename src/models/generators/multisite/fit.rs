//! From a record or its moments to a multivariate AR(1).

use super::Multisite;
use super::estimate::MultisiteEstimate;
use crate::error::{Error, Result, count};
use crate::models::MatchMoments;
use crate::models::generators::periodic::flows;
use crate::models::generators::record::{
    Standardised, check_overlap, name_list, seasonal_correlations,
};
use crate::models::{Fitted, Method, Moments, tagged};
use crate::numeric::matrix::{Matrix, from_rows};
use crate::series::{Frame, Series, TransformSpec};
use crate::stats::correlation::cross_correlation;
use crate::stats::harmonics::harmonic;
use crate::stats::seasonal::Scaling;

/// Where a correlation is not defined, the sites are taken as unrelated.
fn defined(matrix: Matrix, diagonal: f64) -> Matrix {
    matrix.map_with_location(|i, j, r| if r.is_nan() { diagonal * f64::from(i == j) } else { r })
}

impl Multisite {
    /// The fewest harmonics that give 99% of the variance of the seasons' means and leave every sd positive.
    fn enough_harmonics(&self, series: &Series) -> Result<usize> {
        let transformed = self.transform.resolve(series, "multisite_ar")?.apply(series)?;
        let (means, all) =
            (Scaling::of(&transformed, None, "multisite_ar")?.mean, series.period() / 2);
        let variances: Vec<f64> = (1..=all).map(|k| harmonic(&means, k).variance).collect();
        let suffices = |kept: usize| {
            variances[kept..].iter().sum::<f64>() <= 0.01 * variances.iter().sum::<f64>()
        };
        Ok((1..all)
            .find(|&kept| {
                suffices(kept) && Scaling::of(&transformed, Some(kept), "multisite_ar").is_ok()
            })
            .unwrap_or(all))
    }

    /// With as many sites as steps, some blend of sites would seem perfectly predictable.
    fn check_size(&self, record: &Frame) -> Result<()> {
        let sites = record.columns().len();
        let (steps, unit) = if self.periodic {
            (record.len() / record.calendar().period(), "year")
        } else {
            (record.len(), "step")
        };
        if steps > sites + 2 || sites == 1 {
            return Ok(());
        }
        let (names, found) = (name_list(record.names().into_iter()), count(steps, unit));
        Err(Error::data(format!("multisite_ar needs more than {} {unit}s for {sites} sites ({names}), but the record has {found}", sites + 2))
            .with_help("use multiscale(), which has no such need; or fewer sites, or matrices that are not periodic"))
    }
}

tagged!("multisite_ar": Multisite as Method);

impl Method for Multisite {
    fn label(&self) -> String {
        self.name()
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        let period = record.calendar().period();
        let harmonics = match self.harmonics {
            Some(kept) => kept.min(period / 2),
            None => record.columns().iter().try_fold(0, |most, series| {
                self.enough_harmonics(series).map(|kept| kept.max(most))
            })?,
        };
        let standardise =
            |series| Standardised::of(series, self.transform, Some(harmonics), "multisite_ar");
        let sites: Vec<Standardised> =
            record.columns().iter().map(standardise).collect::<Result<_>>()?;
        self.check_size(record)?;
        sites.iter().try_for_each(|site| seasonal_correlations(&site.scores, 1).map(drop))?;
        let scores = Frame::new(sites.iter().map(|site| site.scores.clone()).collect())?;
        check_overlap(record)?;
        let seasons: Vec<Option<usize>> =
            if self.periodic { (0..period).map(Some).collect() } else { vec![None] };
        let at_lag = |lag: usize| {
            seasons
                .iter()
                .map(|&season| {
                    defined(cross_correlation(&scores, lag, season), f64::from(lag == 0))
                })
                .collect()
        };
        let transforms = sites.iter().map(|site| site.transform).collect();
        let estimate = MultisiteEstimate::new(*self, Some(harmonics), transforms);
        Ok(Box::new(
            estimate.solve(
                (at_lag(0), at_lag(1)),
                sites.into_iter().map(|site| site.margins).collect(),
            )?,
        ))
    }

    fn moment_matcher(&self) -> Option<&dyn MatchMoments> {
        Some(self)
    }
}

impl MatchMoments for Multisite {
    fn match_moments(&self, given: &Moments) -> Result<Box<dyn Fitted>> {
        let (Some(m0), Some(m1)) = (&given.m0, &given.m1) else {
            return Err(Error::argument(
                "multisite_ar needs m0 and m1, the sites' correlations at lags 0 and 1",
            )
            .with_help("give each as an array of rows"));
        };
        given.warn_unless_used(&["m0", "m1"], "multisite_ar");
        // Matrices alone describe standardised scores, which have no logarithm.
        let standard = given.mean.iter().flatten().all(|&mean| mean == 0.0)
            && given.sd.iter().flatten().all(|&sd| sd == 1.0);
        let spec = Self {
            harmonics: None,
            periodic: false,
            transform: if standard { TransformSpec::None } else { self.transform },
        };
        let transform = flows::transform_without_data(spec.transform)?;
        let margins = given
            .mean
            .iter()
            .zip(&given.sd)
            .map(|(mean, sd)| flows::margins(transform, mean, sd))
            .collect::<Result<_>>()?;
        let estimate = MultisiteEstimate::new(spec, None, vec![transform; m0.len()]);
        Ok(Box::new(estimate.solve((vec![from_rows(m0)], vec![from_rows(m1)]), margins)?))
    }
}
