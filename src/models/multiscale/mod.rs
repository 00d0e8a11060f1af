//! The generator that keeps the seasons, the years and the sites together.
//!
//! Each season's flows get a distribution with the record's moments. Each site's latent ARMA(1,1)
//! meets the lag-1 correlations exactly, and spends its freedom on the annual sums. The sites are
//! then tied through their innovations.

mod cross;
mod estimate;
mod marginal;
mod persistence;
mod targets;

use serde::{Deserialize, Serialize};

use super::latent::{Dynamics, Expansion, Generator, Latent, Margin, record};
use super::{Basis, Fitted, Method, Moments};
use crate::control::Task;
use crate::error::Result;
use crate::limits;
use crate::series::Frame;
use estimate::MultiscaleEstimate;
use targets::Targets;

/// The annual statistics cost the square of the number of seasons.
const MOST_SEASONS: usize = 1_000;

/// The spec.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Multiscale {
    /// Whether to keep the annual sums' sd and lag-1 correlation. If not, the process is an AR(1).
    pub annual: bool,
}

impl Multiscale {
    /// The generator that comes nearest to `targets` through `margins`.
    fn build(
        self,
        margins: Vec<Vec<Margin>>,
        targets: &Targets,
        basis: &Basis,
        task: &Task,
        warnings: &mut Vec<String>,
    ) -> Result<Generator> {
        let expansions = Expansion::of_sites(&margins);
        let fit_site = |(site, expansions): (usize, &Vec<Expansion>)| {
            task.advance(1)?;
            persistence::fit(expansions, &targets.persistence(site), self.annual)
        };
        let sites = expansions.iter().enumerate().map(fit_site).collect::<Result<Vec<_>>>()?;
        let correlation =
            cross::innovation_correlations(&sites, &expansions, &targets.profile.cross, task)?;
        let latent = Latent { margins, dynamics: Dynamics::Own { sites, correlation } };
        let misses = Targets::implied(&latent, &expansions, None)?.profile.misses(&targets.profile);
        Ok(Generator::new(MultiscaleEstimate::new(self, &misses, basis, warnings), latent))
    }
}

/// Announces a fit, which passes over the sites twice and the seasons a few times.
fn start_task(basis: &Basis) -> Result<Task> {
    limits::check("the number of seasons for multiscale", basis.calendar.period(), MOST_SEASONS)?;
    Ok(Task::start("fitting", (2 + cross::MOST_ROUNDS) as u64 * basis.sites.len() as u64))
}

#[typetag::serde(name = "multiscale")]
impl Method for Multiscale {
    fn label(&self) -> String {
        if self.annual { "multiscale" } else { "multiscale ar(1)" }.to_string()
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, flows: &Frame, warnings: &mut Vec<String>) -> Result<Box<dyn Fitted>> {
        let basis = Basis::of(flows);
        let task = start_task(&basis)?;
        flows
            .columns()
            .iter()
            .try_for_each(|series| record::check(series, "multiscale", warnings))?;
        record::check_overlap(flows)?;
        let targets = Targets::of_record(flows, self.annual, warnings)?;
        let fit_site = |series| task.advance(1).and_then(|()| marginal::fit_seasons(series));
        let margins = flows.columns().iter().map(fit_site).collect::<Result<_>>()?;
        Ok(Box::new(self.build(margins, &targets, &basis, &task, warnings)?))
    }

    fn match_moments(
        &self,
        given: &Moments,
        warnings: &mut Vec<String>,
    ) -> Result<Box<dyn Fitted>> {
        let basis = given.basis()?;
        let task = start_task(&basis)?;
        let targets = Targets::given(given, self.annual, warnings)?;
        let margins = targets.margins(&basis, |_, _, shape| marginal::without_record(shape))?;
        Ok(Box::new(self.build(margins, &targets, &basis, &task, warnings)?))
    }
}
