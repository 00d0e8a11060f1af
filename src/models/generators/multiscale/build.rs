//! The latent process that meets the targets: each site's own, and then their links.

use super::persistence::Site;
use super::targets::Targets;
use super::{Multiscale, cross};
use crate::control::Task;
use crate::error::Result;
use crate::limits;
use crate::models::Basis;
use crate::models::generators::latent::{Dynamics, Expansion, Latent, Margin};
use crate::numeric::parallel;

/// The annual statistics cost the square of the number of seasons.
const MOST_SEASONS: usize = 1_000;

impl Multiscale {
    /// The process that comes nearest to `targets` through `margins`, and what it has of them.
    pub(super) fn process(
        self,
        margins: Vec<Vec<Margin>>,
        targets: &Targets,
        task: &Task,
    ) -> Result<(Latent, Targets)> {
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
        let implied = Targets::implied(&latent, &expansions, None, targets.first_season)?;
        Ok((latent, implied))
    }
}

/// Announces a fit, whose progress is counted in passes over a site.
pub fn start_task(basis: &Basis) -> Result<Task> {
    limits::check("the number of seasons for multiscale", basis.calendar.period(), MOST_SEASONS)?;
    Ok(Task::start("fitting", (2 + cross::PASSES) as u64 * basis.sites.len() as u64))
}

/// Does `work` for each site on all threads. An error is that of the first site that has one.
pub fn each_site<'a, S: Sync, T: Send>(
    sites: &'a [S],
    task: &Task,
    work: impl Fn(usize, &'a S) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    parallel::try_each(sites.len(), |site| task.advance(1).and_then(|()| work(site, &sites[site])))
}
