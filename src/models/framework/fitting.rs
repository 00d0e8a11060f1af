//! From a spec to a model.

use super::each_site::EachSite;
use super::refusal::Verb;
use super::regime::warn_of_change;
use super::{Basis, Fitted, Model, Moments, Spec};
use crate::control::{self, Task};
use crate::error::{Error, Result};
use crate::limits;
use crate::series::Frame;

impl Spec {
    /// Fits the record. A single-site spec fits each column on its own. A generator's
    /// [warnings](Model::warnings) tell of a strong shift or trend in the record.
    pub fn fit(&self, record: &Frame) -> Result<Model> {
        let mut model = self.fit_unscreened(record)?;
        if self.method().is_generator() {
            let (screened, warnings) = control::collect_warnings(|| warn_of_change(record));
            screened?;
            model.warnings.extend(warnings);
        }
        Ok(model)
    }

    /// As `fit`, for a part of a model, a part of a record or a synthetic one, whose changes are
    /// no news to the user.
    pub(crate) fn fit_unscreened(&self, record: &Frame) -> Result<Model> {
        record.require_values()?;
        let (fitted, warnings) = control::collect_warnings(|| self.estimate(record));
        Ok(Model::new(self.clone(), Basis::of(record), fitted?, warnings))
    }

    fn estimate(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        let sites = record.columns();
        if self.is_joint() || sites.len() == 1 {
            limits::check("the number of sites in one model", sites.len(), limits::SITES)?;
            return self.method().fit(record);
        }
        let task = Task::start("fitting", sites.len() as u64);
        let alone = sites
            .iter()
            .map(|site| task.advance(1).and_then(|()| self.fit_unscreened(&site.clone().into())));
        EachSite::gather(alone)
    }

    /// Builds a generator from published statistics.
    pub(crate) fn match_moments(&self, moments: &Moments) -> Result<Model> {
        let basis = moments.basis()?;
        if basis.sites.len() > 1 && !self.is_joint() {
            return Err(Error::argument(format!(
                "{} models one site, but the moments are for {}",
                self.label(),
                basis.sites.len()
            ))
            .with_help("use multisite_ar(), or give one site's moments"));
        }
        let matcher = self.method().moment_matcher();
        let matcher = matcher.ok_or_else(|| Verb::MatchMoments.refused_by(&self.label()))?;
        let (fitted, warnings) = control::collect_warnings(|| matcher.match_moments(moments));
        Ok(Model::new(self.clone(), basis, fitted?, warnings))
    }
}
