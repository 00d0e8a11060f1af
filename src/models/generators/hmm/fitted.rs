//! The verbs that `hmm` answers to. Forecasts are in `predict`.

use std::sync::Arc;

use super::describe;
use super::parameters::Parameters;
use super::regimes::shares;
use super::simulate::Walk;
use crate::error::{Error, Result};
use crate::models::generators::latent::Margin;
use crate::models::simulate::{Plan, Simulator};
use crate::models::{Abilities, Adjust, Basis, Factors, Fitted, Generate, require_record, tagged};
use crate::numeric::optimize::{Stop, least_squares};
use crate::report::Report;
use crate::series::Frame;

tagged!("hmm": Parameters as Fitted);

impl Fitted for Parameters {
    fn label(&self) -> Option<String> {
        Some(self.spec.label_with(self.regimes.len(), self.shared))
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            adjust: Some(self),
            predict: Some(self),
            generate: Some(self),
            ..Abilities::default()
        }
    }

    fn describe(&self, basis: &Basis, report: &mut Report) -> Result<()> {
        describe::describe(self, basis, report)
    }

    fn validate(&self, basis: &Basis) -> Result<()> {
        self.check(basis)
    }
}

impl Generate for Parameters {
    fn simulator(
        &self,
        _: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let first = match plan.conditional {
            true => self.chances_after(require_record(history, "conditional: true")?),
            false => shares(&self.regimes),
        };
        Ok(Arc::new(Walk::new(&self.regimes, &first, self.flow_margins())))
    }

    fn can_go_on(&self) -> bool {
        true
    }
}

impl Parameters {
    /// The margin under which a site's flows, over all regimes, have their mean and sd scaled.
    fn scaled(&self, site: usize, factors: &Factors) -> Result<Option<Margin>> {
        let old = &self.flow_margins()[site];
        let &Margin::Normal { transform, mean, sd } = old else {
            return Ok(Some(Margin::Constant { value: old.flow(0.0) * factors.mean[0] }));
        };
        let was = self.flow_moments(site, old);
        let wanted = (was.0 * factors.mean[0], was.1 * factors.sd[0]);
        let at = |x: &[f64]| Margin::Normal {
            transform,
            mean: mean + sd * x[0],
            sd: sd * libm::exp(x[1]),
        };
        let misses = |x: &[f64], out: &mut [f64]| {
            let got = self.flow_moments(site, &at(x));
            out.copy_from_slice(&[(got.0 - wanted.0) / wanted.1, got.1 / wanted.1 - 1.0]);
        };
        // A single regime's answer is near, however large the factors are.
        let Ok(near) = Margin::normal_matching(transform, wanted.0, wanted.1) else {
            return Ok(None);
        };
        let (centre, spread) = near.on_scale(transform);
        let start = [(centre - mean) / sd, libm::log(spread / sd)];
        let found = least_squares(misses, 2, &start, Stop { iterations: 200, tolerance: 1e-12 })?;
        Ok((found.value < 1e-12).then(|| at(&found.point)))
    }
}

impl Adjust for Parameters {
    fn adjust(&self, basis: &Basis, factors: &Factors) -> Result<Box<dyn Fitted>> {
        let of_site = |(site, name): (usize, &String)| {
            self.scaled(site, factors)?.ok_or_else(|| {
                let scale = self.transforms[site].formula("x");
                Error::fit(format!("under {scale}, no flows with the regimes of \"{name}\" have the mean and sd asked for"))
                    .with_help("use milder factors, or another transform, such as \"log\" or \"none\"")
            })
        };
        let margins = basis.sites.iter().enumerate().map(of_site).collect::<Result<_>>()?;
        Ok(Box::new(Self { adjusted: Some(margins), ..self.clone() }))
    }
}
