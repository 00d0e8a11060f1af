//! From a record to a fitted `arfima`: the choice of orders, and what the user should know of the result.

use super::Arfima;
use super::estimate::{Optimum, Search};
use super::fractional::LARGEST_D;
use super::likelihood::Likelihood;
use super::parameters::Parameters;
use super::spec::NAME;
use super::system::Process;
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::periodic::TriedOrders;
use crate::models::generators::record::Standardised;
use crate::models::{Fitted, Method, tagged};
use crate::numeric::digits::visible;
use crate::series::{Frame, Series};

/// The most AR and MA terms, together, that a search adds. More would only stand in for `d`.
const SEARCHED_TERMS: usize = 2;
/// With a larger standard error, the 90% limits of `d` span two thirds of all that it can be.
const VAGUE: f64 = 0.2;

tagged!("arfima": Arfima as Method);

impl Method for Arfima {
    fn label(&self) -> String {
        self.label_with(self.p, self.q)
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        self.check()?;
        let series = record.only(NAME)?;
        let site = Standardised::of(series, self.transform, None, NAME)?;
        let zeros = |order: Option<usize>| vec![0.0; order.unwrap_or(0)];
        let mut model = Parameters {
            spec: *self,
            transform: site.transform,
            margins: site.margins.clone(),
            adjusted: None,
            process: Process { d: self.d.unwrap_or(0.0), ar: zeros(self.p), ma: zeros(self.q) },
            sigma2: 1.0,
            se: None,
            fit: None,
            candidates: Vec::new(),
        };
        if let Some(likelihood) = Likelihood::new(&site) {
            self.estimate(&likelihood, series, &mut model)?;
            warn_of_spread(&model, series)?;
        }
        Ok(Box::new(model))
    }
}

impl Arfima {
    /// A search for each pair of orders that the spec allows and the record can carry, nested ones first.
    fn searches<'a>(&self, likelihood: &'a Likelihood, series: &Series) -> Result<Vec<Search<'a>>> {
        let mut searches = Vec::new();
        for more_p in 0..=self.p.map_or(SEARCHED_TERMS, |_| 0) {
            for more_q in 0..=self.q.map_or(SEARCHED_TERMS - more_p, |_| 0) {
                let (p, q) = (self.p.unwrap_or(more_p), self.q.unwrap_or(more_q));
                searches.push(Search { likelihood, p, q, d: self.d });
            }
        }
        let parameters = |search: &Search| likelihood.moments + search.coefficients();
        let fewest = parameters(&searches[0]);
        searches.retain(|search| likelihood.nobs > parameters(search) + 1);
        if !searches.is_empty() {
            return Ok(searches);
        }
        let (name, found) = (series.name(), count(likelihood.nobs, "value"));
        Err(Error::data(format!(
            "{} has {fewest} parameters, but \"{name}\" has only {found}",
            self.label()
        ))
        .with_help("use lower orders or a longer record"))
    }

    /// Gives `model` the best process by the criterion.
    fn estimate(
        &self,
        likelihood: &Likelihood,
        series: &Series,
        model: &mut Parameters,
    ) -> Result<()> {
        let searches = self.searches(likelihood, series)?;
        let (mut optima, mut tried) = (Vec::new(), Vec::new());
        for search in &searches {
            let optimum = search.run(&optima)?;
            let fit = likelihood.fit(optimum.profile, search.coefficients());
            tried.push(TriedOrders { p: search.p, q: search.q, fit });
            optima.push(optimum);
        }
        let ranked = TriedOrders::ranked(tried, self.criterion);
        let is_best = |search: &Search| (search.p, search.q) == (ranked[0].p, ranked[0].q);
        let best = searches.iter().position(is_best).unwrap_or(0);
        let optimum = optima.swap_remove(best);
        model.se = self.standard_errors(&searches[best], &optimum, series.name());
        (model.process, model.sigma2) = (optimum.process, optimum.profile.sigma2);
        model.fit = Some(ranked[0].fit);
        if self.p.is_none() || self.q.is_none() {
            model.candidates = ranked;
        }
        Ok(())
    }

    /// The standard errors if they mean anything, with a warning of whatever is doubtful.
    fn standard_errors(&self, search: &Search, optimum: &Optimum, name: &str) -> Option<Vec<f64>> {
        const FIX_IT: &str = "fix it, as with #{ d: 0.2 }, or use longterm()";
        let (d, is_free) = (optimum.process.d, self.d.is_none());
        if !optimum.converged {
            control::warn(
                "the likelihood was still rising when the search stopped; lower orders would be better determined",
            );
        }
        if let Some(rival) = optimum.rival_d {
            control::warn(format!(
                "\"{name}\" is fitted as well by a d of {} with a stronger short memory; the d that is not negative was kept",
                visible(rival, 2)
            ));
        }
        if is_free && d < 0.0 {
            control::warn(format!(
                "d is negative ({}), so the wet and dry spells of \"{name}\" will cancel over long runs as a river's seldom do, and storage may come out too small; {FIX_IT}",
                visible(d, 2)
            ));
        }
        if is_free && d.abs() > LARGEST_D - 1e-3 {
            let cause = if d > 0.0 {
                "; the record may not be stationary, so screen() it, or add an AR term"
            } else {
                ""
            };
            control::warn(format!(
                "d is at its limit of {d:.2}, so there are no standard errors{cause}"
            ));
            return None;
        }
        if optimum.has_unit_root() {
            control::warn(
                "the AR or MA terms have a root on the unit circle, so there are no standard errors; lower orders would be better determined",
            );
            return None;
        }
        let errors = search.standard_errors(&optimum.process);
        match errors.as_deref() {
            None => control::warn(
                "the record does not determine every coefficient, so there are no standard errors",
            ),
            Some([error, ..]) if is_free && d >= 0.0 && *error > VAGUE => control::warn(format!(
                "\"{name}\" says little of d, whose standard error is {error:.2}; {FIX_IT}"
            )),
            Some(_) => {}
        }
        errors
    }
}

/// Near a `d` of 0.5, most of the variance lies in swings that are longer than any record.
fn warn_of_spread(model: &Parameters, series: &Series) -> Result<()> {
    let spread = model.long_run_sd()?;
    let mean = |spread: f64| -> f64 {
        model.margins.iter().map(|margin| margin.mean_flow(0.0, spread)).sum()
    };
    let raised = mean(spread) / mean(1.0);
    let is_raised = raised.is_finite() && raised > 1.1;
    if spread > 1.5 || is_raised {
        let also = if is_raised {
            format!(", which multiplies the mean flow by {}", visible(raised, 2))
        } else {
            String::new()
        };
        control::warn(format!(
            "the memory is so long that whole realisations of \"{}\" are wet or dry: together their scores have {} times the record's sd{also}; a smaller d, or longterm(), keeps closer to it",
            series.name(),
            visible(spread, 2)
        ));
    }
    Ok(())
}
