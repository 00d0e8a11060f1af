//! From a record or its moments to a multiscale generator.

use super::build::{each_site, start_task};
use super::targets::Targets;
use super::{Multiscale, marginal};
use crate::error::Result;
use crate::models::generators::record;
use crate::models::{Basis, Fitted, MatchMoments, Method, Moments, tagged};
use crate::series::Frame;

tagged!("multiscale": Multiscale as Method);

impl Method for Multiscale {
    fn label(&self) -> String {
        if self.annual { "multiscale" } else { "multiscale ar(1)" }.to_string()
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, flows: &Frame) -> Result<Box<dyn Fitted>> {
        let basis = Basis::of(flows);
        let task = start_task(&basis)?;
        flows.columns().iter().try_for_each(|series| record::check(series, "multiscale"))?;
        record::check_overlap(flows)?;
        let targets = Targets::of_record(flows, *self)?;
        let margins = each_site(flows.columns(), &task, |_, series| marginal::fit_seasons(series))?;
        Ok(Box::new(self.build(margins, &targets, &basis, &task)?))
    }

    fn moment_matcher(&self) -> Option<&dyn MatchMoments> {
        Some(self)
    }
}

impl MatchMoments for Multiscale {
    fn match_moments(&self, given: &Moments) -> Result<Box<dyn Fitted>> {
        let basis = given.basis()?;
        let task = start_task(&basis)?;
        let targets = Targets::given(given, *self)?;
        let margins = targets.margins(&basis, |_, _, shape| marginal::without_record(shape))?;
        Ok(Box::new(self.build(margins, &targets, &basis, &task)?))
    }
}
