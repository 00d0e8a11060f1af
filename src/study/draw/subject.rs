//! The things that can be drawn, as series.

use super::panels::{MOST_PANELS, leading};
use crate::error::Result;
use crate::models::Model;
use crate::series::Series;
use crate::study::ensemble::Ensemble;

/// Values of an ensemble that a picture is made from.
pub(super) const SAMPLED_VALUES: usize = 2_000_000;

/// One of several things that are drawn together.
#[derive(Clone)]
pub enum Subject {
    /// A series, or the columns of a frame.
    Series(Vec<Series>),
    /// A fitted model.
    Model(Model),
    /// Generated flows.
    Ensemble(Ensemble),
}

impl Subject {
    /// The name of a model or an ensemble; empty for series, which have their own.
    pub fn label(&self) -> String {
        match self {
            Self::Series(_) => String::new(),
            Self::Model(model) => model.label(),
            Self::Ensemble(ensemble) => ensemble.label().to_string(),
        }
    }

    /// One of its sites under the name that a legend gives it.
    pub(super) fn labelled(&self, site: &Series, is_single: bool) -> Series {
        match self {
            Self::Series(_) => site.clone(),
            _ if is_single => site.renamed(&self.label()),
            _ => site.renamed(&format!("{}, {}", site.name(), self.label())),
        }
    }

    /// What a time plot shows of it: a model's fitted values, and an ensemble's first realisation.
    pub fn lines(&self) -> Result<Vec<Series>> {
        let sites = match self {
            Self::Series(series) => series.clone(),
            Self::Model(model) => model.fitted_and_residuals()?.0.columns().to_vec(),
            Self::Ensemble(ensemble) => sample(ensemble, 1, SAMPLED_VALUES / MOST_PANELS)?.concat(),
        };
        let named = sites.iter().map(|site| self.labelled(site, sites.len() == 1));
        let ahead = if matches!(self, Self::Model(_)) { ", one step ahead" } else { "" };
        Ok(named.map(|line| line.renamed(&format!("{}{ahead}", line.name()))).collect())
    }
}

/// For each of the first sites, the first steps of the first realisations.
pub(super) fn sample(
    ensemble: &Ensemble,
    realizations: usize,
    steps: usize,
) -> Result<Vec<Vec<Series>>> {
    let (names, sites) = (leading(ensemble.sites()), ensemble.sites().len());
    let steps = steps.min(ensemble.steps());
    let realizations =
        realizations.min(ensemble.realizations()).min(SAMPLED_VALUES / (steps * names.len()));
    let mut traces = vec![Vec::new(); names.len()];
    ensemble.part(0, realizations.max(1)).fold(
        "generating",
        Vec::new,
        |kept: &mut Vec<Vec<f64>>, batch| {
            let mut own = vec![Vec::with_capacity(steps); batch.lanes() * names.len()];
            while own[0].len() < steps
                && let Some(stretch) = batch.next_stretch()?
            {
                for (place, values) in own.iter_mut().enumerate() {
                    let rows = stretch[place % names.len()..].iter().step_by(sites);
                    values.extend(
                        rows.take(steps - values.len()).map(|row| row[place / names.len()]),
                    );
                }
            }
            kept.extend(own);
            Ok(())
        },
        |kept| {
            for (values, site) in kept.into_iter().zip((0..names.len()).cycle()) {
                let trace = Series::new(&names[site], ensemble.calendar(), values)?;
                traces[site].push(trace.with_units(ensemble.layout().units[site].clone()));
            }
            Ok(())
        },
    )?;
    Ok(traces)
}
