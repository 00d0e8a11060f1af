//! Correlograms of series, of models' residuals and of ensembles.

use super::panels::{MOST_PANELS, leading, nothing_to_draw, told_apart};
use super::subject::{SAMPLED_VALUES, Subject, sample};
use super::words::listed;
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::Model;
use crate::report::{Panel, Plot};
use crate::series::Series;
use crate::stats::plots::{self, Named};
use crate::stats::{correlation, moments, seasonal};
use crate::study::describe::{aligned, lags_for};
use crate::study::ensemble::Ensemble;

/// Which form of a series is correlated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The values as they are.
    Raw,
    /// Without each season's mean and sd.
    Standardized,
    /// The sums of whole years.
    Annual,
}

impl Form {
    /// Each under the name that scripts use.
    pub const NAMED: [(&str, Self); 3] =
        [("raw", Self::Raw), ("standardized", Self::Standardized), ("annual", Self::Annual)];
}

/// What a correlogram shows.
#[derive(Debug, Clone, Copy)]
pub struct Correlogram {
    /// By default, as many as suit the first series.
    pub lags: Option<usize>,
    /// Whether the correlations are partial.
    pub partial: bool,
    /// What is done to each series first.
    pub form: Form,
}

impl Correlogram {
    fn prepare(self, series: &Series) -> Result<Series> {
        match self.form {
            Form::Raw => Ok(series.clone()),
            Form::Standardized => seasonal::standardize(series, None),
            Form::Annual => series.annual_sums(),
        }
    }

    fn panel(self, subject: &str, sets: &[Series]) -> Result<Panel> {
        let sets: Vec<Series> = sets.iter().map(|set| self.prepare(set)).collect::<Result<_>>()?;
        let shortest = sets.iter().min_by_key(|set| set.len() - set.missing()).unwrap_or(&sets[0]);
        let lags = lags_for(shortest, self.lags, "correlogram")?.max(1);
        sets.iter().try_for_each(|set| lags_for(set, Some(lags), "correlogram").map(drop))?;
        let named: Vec<Named> = sets.iter().map(|set| (set.name(), set.values())).collect();
        let form = match self.form {
            Form::Raw => "",
            Form::Standardized => ", standardised",
            Form::Annual => ", annual sums",
        };
        Ok(match self.partial {
            true => plots::pacf_panel(
                format!("Partial autocorrelation of {subject}{form}"),
                &named,
                lags,
            ),
            false => plots::acf_panel(format!("Autocorrelation of {subject}{form}"), &named, lags),
        })
    }

    /// The residuals of each site.
    pub fn of_model(self, model: &Model) -> Result<Plot> {
        let residuals = model.fitted_and_residuals()?.1;
        let panel = |site: &Series| {
            self.panel(&format!("the residuals of {}", site.name()), std::slice::from_ref(site))
        };
        Ok(Plot::new(leading(residuals.columns()).iter().map(panel).collect::<Result<_>>()?))
    }

    /// For each site, the mean correlogram of the first realisations, over that of the record.
    pub fn of_ensemble(self, ensemble: &Ensemble) -> Result<Plot> {
        let panel = |(site, mut traces): (usize, Vec<Series>)| {
            let name = traces[0].name().to_string();
            traces[0] =
                traces[0].renamed(&format!("mean of {}", count(traces.len(), "realisation")));
            let record = ensemble.record().map(|all| vec![all.columns()[site].renamed("record")]);
            self.mean_panel(&name, &record.into_iter().chain([traces]).collect::<Vec<_>>())
        };
        let sites = sample_for_correlations(ensemble)?;
        Ok(Plot::new(sites.into_iter().enumerate().map(panel).collect::<Result<_>>()?))
    }

    /// Series, models' residuals and ensembles' means, laid over each other.
    pub fn of_overlay(self, subjects: &[Subject]) -> Result<Plot> {
        let mut groups = Vec::new();
        for subject in subjects {
            let mut sites = match subject {
                Subject::Series(series) => singly(series),
                Subject::Model(model) => singly(model.fitted_and_residuals()?.1.columns()),
                Subject::Ensemble(ensemble) => sample_for_correlations(ensemble)?,
            };
            let is_single = sites.len() == 1;
            sites.iter_mut().for_each(|site| site[0] = subject.labelled(&site[0], is_single));
            groups.extend(sites);
        }
        let subject = match &groups[..] {
            [] => return Err(nothing_to_draw()),
            [only] => only[0].name().to_string(),
            several => listed(&several.iter().map(|group| group[0].name()).collect::<Vec<_>>()),
        };
        Ok(self.mean_panel(&subject, &groups)?.into())
    }

    /// A layer for each group: its mean correlations, under the name of its first series.
    fn mean_panel(self, subject: &str, groups: &[Vec<Series>]) -> Result<Panel> {
        let firsts: Vec<Series> = groups.iter().map(|group| group[0].clone()).collect();
        let mut panel = self.panel(subject, &told_apart(&firsts))?;
        for (layer, group) in panel.layers.iter_mut().zip(groups).filter(|(_, g)| g.len() > 1) {
            layer.y = self.mean_correlations(group, layer.y.len())?;
        }
        Ok(panel)
    }

    /// A correlogram that was made before, cut to these lags.
    pub fn within(self, made: &Plot) -> Result<Plot> {
        let mut plot = made.clone();
        let layers = || made.panels.iter().flat_map(|panel| &panel.layers);
        let longest = layers().map(|layer| layer.x.len()).max().unwrap_or(0);
        if self.partial || self.lags.is_some_and(|lags| lags == 0 || lags > longest) {
            return Err(Error::argument(format!(
                "this result holds only the autocorrelations at lags 1 to {longest}"
            ))
            .with_help("for others, draw the correlogram of a series or an ensemble"));
        }
        for layer in plot.panels.iter_mut().flat_map(|panel| &mut panel.layers) {
            layer.x.truncate(self.lags.unwrap_or(longest));
            layer.y.truncate(layer.x.len());
        }
        Ok(plot)
    }

    fn mean_correlations(self, traces: &[Series], lags: usize) -> Result<Vec<f64>> {
        let measure = if self.partial { correlation::pacf } else { correlation::acf };
        let of_trace = |trace| {
            control::check().and_then(|()| Ok(measure(self.prepare(trace)?.values(), lags)))
        };
        let each: Vec<Vec<f64>> = traces.iter().map(of_trace).collect::<Result<_>>()?;
        Ok((0..lags)
            .map(|lag| moments::mean(&each.iter().map(|r| r[lag]).collect::<Vec<_>>()))
            .collect())
    }
}

/// The cross-correlations of two series over the dates that they share.
pub fn cross_correlogram(x: &Series, y: &Series, lags: Option<usize>) -> Result<Plot> {
    const WHO: &str = "cross_correlogram";
    let (x, y) = aligned(x, y, WHO)?;
    let lags = lags_for(&y, Some(lags_for(&x, lags, WHO)?), WHO)?;
    let title = format!("Cross-correlation: at a positive lag {} leads {}", x.name(), y.name());
    Ok(plots::ccf_panel(title, x.values(), y.values(), lags).into())
}

fn singly(series: &[Series]) -> Vec<Vec<Series>> {
    series.iter().map(|one| vec![one.clone()]).collect()
}

fn sample_for_correlations(ensemble: &Ensemble) -> Result<Vec<Vec<Series>>> {
    const MOST_REALIZATIONS: usize = 100;
    sample(ensemble, MOST_REALIZATIONS, SAMPLED_VALUES / MOST_PANELS)
}
