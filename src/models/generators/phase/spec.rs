//! What the user asks for, and its fit.

use serde::{Deserialize, Serialize};

use super::departures::correlated;
use super::fitted::{FittedPhase, check_memory};
use super::scores::{Site, Spectrum};
use super::splice::splice;
use crate::control::Task;
use crate::error::{Error, Result, count};
use crate::models::generators::record;
use crate::models::{Fitted, Method, tagged};
use crate::numeric::matrix::Matrix;
use crate::series::{Frame, Frequency};

/// The usual window reaches one part in so many of the year: ten days, and no other month.
const WINDOWS_A_YEAR: usize = 36;
/// Scores are kept to this many parts of an sd, which shortens a saved model.
const PARTS: f64 = 1e4;

/// The spec.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Phase {
    /// The seasons on either side whose flows count in a season's distribution.
    pub window: Option<usize>,
    /// Whose spectrum is kept.
    pub spectrum: Spectrum,
}

tagged!("phase": Phase as Method);

impl Method for Phase {
    fn label(&self) -> String {
        match self.spectrum {
            Spectrum::Flows => "phase".to_string(),
            Spectrum::Scores => "phase scores".to_string(),
        }
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, flows: &Frame) -> Result<Box<dyn Fitted>> {
        let (frequency, columns) = (flows.calendar().frequency, flows.columns());
        check_memory(flows.len(), columns.len())?;
        let window = self.window_of(frequency)?;
        let task = Task::start("fitting", columns.len() as u64);
        let (mut sites, mut departures) = (Vec::new(), Vec::new());
        for site in columns {
            // What else a generator warns of holds only where each season stands alone.
            match window == 0 && frequency != Frequency::Daily {
                true => record::check(site, "phase")?,
                false => record::check_size(site, "phase")?,
            }
            let (fitted, own) = Site::fit(site, window, self.spectrum);
            sites.push(fitted);
            departures.push(own);
            task.advance(1)?;
        }
        splice(&mut sites, flows)?;
        if self.spectrum == Spectrum::Flows && sites.len() > 1 {
            let scores = Matrix::from_fn(sites[0].scores.len(), sites.len(), |step, site| {
                sites[site].scores[step]
            });
            for (site, mixed) in
                sites.iter_mut().zip(correlated(&scores, &departures)?.column_iter())
            {
                site.scores = record::standardised(mixed.as_slice());
            }
        }
        for score in sites.iter_mut().flat_map(|site| &mut site.scores) {
            *score = (*score * PARTS).round() / PARTS;
        }
        Ok(Box::new(FittedPhase { window, sites }))
    }
}

impl Phase {
    fn window_of(&self, frequency: Frequency) -> Result<usize> {
        let period = frequency.period();
        let (window, widest) = (self.window.unwrap_or(period / WINDOWS_A_YEAR), (period - 1) / 2);
        if window <= widest {
            return Ok(window);
        }
        Err(Error::argument(format!(
            "a window of {} on either side is longer than the year",
            count(window, frequency.step_name())
        ))
        .with_help(format!("give at most {widest}, or leave it out")))
    }
}
