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

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::latent::{Dynamics, Expansion, Generator, Latent, Margin, record};
use super::{Basis, Fitted, Method, Moments};
use crate::control::Task;
use crate::error::Result;
use crate::limits;
use crate::series::Frame;
use estimate::MultiscaleEstimate;
use persistence::Site;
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
        let mut sites = each_site(&expansions, task, |site, expansions| {
            let mut site = Site::markov(expansions, targets.persistence(site));
            if self.annual {
                site.fit_persistence()?;
            }
            Ok(site)
        })?;
        let wanted = cross::of_scores(&expansions, &targets.profile.cross);
        if self.annual {
            cross::reconcile(&mut sites, &wanted, task)?;
        }
        let sites: Vec<_> = sites.into_iter().map(|site| site.process).collect();
        let correlation = cross::innovation_correlations(&sites, &wanted, task)?;
        let latent = Latent { margins, dynamics: Dynamics::Own { sites, correlation } };
        let biases = Targets::implied(&latent, &expansions, None)?.profile.biases(&targets.profile);
        Ok(Generator::new(MultiscaleEstimate::new(self, &biases, basis, warnings), latent))
    }
}

/// Announces a fit, whose progress is counted in passes over a site.
fn start_task(basis: &Basis) -> Result<Task> {
    limits::check("the number of seasons for multiscale", basis.calendar.period(), MOST_SEASONS)?;
    Ok(Task::start("fitting", (2 + cross::PASSES) as u64 * basis.sites.len() as u64))
}

/// Does `work` for each site on all threads. An error is that of the first site that has one.
fn each_site<'a, S: Sync, T: Send>(
    sites: &'a [S],
    task: &Task,
    work: impl Fn(usize, &'a S) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results: Vec<Result<T>> = sites
        .par_iter()
        .enumerate()
        .map(|(index, site)| task.advance(1).and_then(|()| work(index, site)))
        .collect();
    results.into_iter().collect()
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
        let margins = each_site(flows.columns(), &task, |_, series| marginal::fit_seasons(series))?;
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
