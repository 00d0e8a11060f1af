//! From a record to a fitted `hmm`: the shape that it can carry, and what the user should know of the result.

use super::parameters::{Parameters, within};
use super::regimes::{LEAST_VARIANCE, Regime, reordered};
use super::search::{Climb, Shape, likeliest};
use super::spec::NAME;
use super::years::Years;
use super::{Covariance, Hmm};
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::periodic::Fit;
use crate::models::generators::record::{
    Standardised, check, check_overlap, name_list, warn_of_distortion,
};
use crate::models::{Fitted, Method, tagged};
use crate::series::{Frame, Frequency};
use crate::stats::moments::{ascending_order, present_count, sd};

/// With fewer values for each parameter, the regimes are largely chance.
const VALUES_PER_PARAMETER: usize = 5;

tagged!("hmm": Hmm as Method);

impl Method for Hmm {
    fn label(&self) -> String {
        self.label_with(self.states, self.covariance == Covariance::Shared)
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        self.check()?;
        self.refuse_seasons(record)?;
        let mut model = Parameters {
            spec: *self,
            transforms: Vec::new(),
            margins: Vec::new(),
            adjusted: None,
            regimes: vec![Regime::standard(record.columns().len())],
            shared: false,
            fits: None,
        };
        for series in record.columns() {
            // How the transform suits the flows is known only once the regimes are.
            let site = control::quietly(|| Standardised::of(series, self.transform, None, NAME))?;
            check(series, NAME)?;
            model.transforms.push(site.transform);
            model.margins.extend(site.margins);
        }
        check_overlap(record)?;
        let years = Years::of(record, &model.margins);
        if years.varying > 0 {
            self.estimate(&years, record, &mut model)?;
        }
        Ok(Box::new(model))
    }
}

impl Hmm {
    fn refuse_seasons(&self, record: &Frame) -> Result<()> {
        let calendar = record.calendar();
        if calendar.period() == 1 {
            return Ok(());
        }
        let seasonal = format!("disaggregation({NAME}({}))", self.states);
        let (has, spec) = match calendar.frequency {
            Frequency::Daily => ("is daily".to_string(), format!("daily({seasonal})")),
            Frequency::Undated(period) => (format!("has {period} seasons"), seasonal),
            dated => (format!("is {}", dated.name()), seasonal),
        };
        Err(Error::data(format!("{NAME} finds regimes of whole years, but the record {has}"))
            .with_help(format!("{spec} splits its years again; for annual flows, aggregate(\"annual\", \"mean\") first")))
    }

    /// The shapes to try in turn, from the one that was asked for. Each regime needs twice its fewest years.
    fn shapes(&self, years: &Years) -> Result<Vec<Shape>> {
        let (sites, found) = (years.varying, years.observed().count());
        let needed = |shape: Shape| {
            (2 * shape.states * shape.fewest_years(sites)).max(sites + shape.states + 2)
        };
        let kinds: &[bool] = match self.covariance {
            Covariance::Auto => &[false, true],
            Covariance::Own => &[false],
            Covariance::Shared => &[true],
        };
        let least = needed(Shape { states: self.states, shared: kinds[kinds.len() - 1] });
        if found < least {
            let ways = match (self.covariance, sites) {
                (_, 1) => "use fewer states or a longer record, or ar(1)",
                (Covariance::Own, _) => {
                    "leave out covariance, so that the regimes may share one; or use fewer sites"
                }
                _ => "use fewer states or sites, or multiscale()",
            };
            let (label, sites) = (self.label(), count(sites, "site"));
            return Err(Error::data(format!(
                "{label} needs {least} years for {sites}, but the record has {found}"
            ))
            .with_help(ways));
        }
        let of_states = |states| kinds.iter().map(move |&shared| Shape { states, shared });
        Ok((2..=self.states)
            .rev()
            .flat_map(of_states)
            .filter(|&shape| needed(shape) <= found)
            .collect())
    }

    /// The likeliest regimes of the first shape that the record fills.
    fn search(
        &self,
        years: &Years,
        shapes: &[Shape],
        single: &Climb,
    ) -> Result<Option<(Shape, Climb)>> {
        for &shape in shapes {
            let Some((climb, was_beaten)) = likeliest(years, shape, single)? else {
                continue;
            };
            if was_beaten {
                control::warn(format!(
                    "a likelier fit was passed over, since one of its regimes held fewer than {} years",
                    shape.fewest_years(years.varying)
                ));
            }
            if !climb.is_settled() {
                control::warn(
                    "the likelihood was still changing when the search stopped; fewer states would be better determined",
                );
            }
            return Ok(Some((shape, climb)));
        }
        Ok(None)
    }

    fn estimate(&self, years: &Years, record: &Frame, model: &mut Parameters) -> Result<()> {
        const ONE: Shape = Shape { states: 1, shared: false };
        let (shapes, single) = (self.shapes(years)?, Climb::single(years)?);
        let found = self.search(years, &shapes, &single)?;
        let (shape, climb) =
            found.as_ref().map_or((ONE, &single), |(shape, climb)| (*shape, climb));
        if shape.states < self.states {
            control::warn(format!(
                "with {} states, every start left a regime all but empty, or just like another, so the model has {}",
                self.states, shape.states
            ));
        }
        if shape.shared && self.covariance == Covariance::Auto {
            control::warn(
                "a regime has too few years for a covariance of its own, so the regimes share one",
            );
        }
        let scales =
            model.margins.iter().zip(record.columns()).filter(|(margin, _)| margin.unit() > 0.0);
        let log_scale: f64 = scales
            .map(|(margin, site)| present_count(site.values()) as f64 * libm::log(margin.unit()))
            .sum();
        let fit = |(shape, climb): (Shape, &Climb)| Fit {
            loglik: climb.loglik - log_scale,
            parameters: shape.parameters(years.varying),
            nobs: years.observed().count(),
        };
        model.fits = Some([(shape, climb), (ONE, &single)].map(fit));
        (model.regimes, model.shared) = (climb.regimes.clone(), shape.shared);
        model.regimes = reordered(&model.regimes, &dry_to_wet(model, record));
        raise_collapsed(&mut model.regimes, record);
        warn_of_doubts(model, shape, years);
        for (site, series) in record.columns().iter().enumerate() {
            warn_of_distortion(
                series,
                model.transforms[site],
                model.flow_moments(site, &model.margins[site]).0,
            );
        }
        Ok(())
    }
}

/// The regimes in the order of their mean flows. Each site counts in its own sd, so that units do not matter.
fn dry_to_wet(model: &Parameters, record: &Frame) -> Vec<usize> {
    let wetness = |regime: &Regime| -> f64 {
        let sites = model.margins.iter().zip(record.columns()).enumerate();
        sites
            .filter(|(_, (margin, _))| margin.unit() > 0.0)
            .map(|(site, (margin, flows))| {
                within(margin, regime, site).moments().mean / sd(flows.values())
            })
            .sum()
    };
    ascending_order(&Vec::from_iter(model.regimes.iter().map(wetness)))
}

/// A regime of equal flows, as of years without any, is given a little spread.
fn raise_collapsed(regimes: &mut [Regime], record: &Frame) {
    for (regime, number) in regimes.iter_mut().zip(1..) {
        let mut collapsed = Vec::new();
        for (site, series) in record.columns().iter().enumerate() {
            if regime.covariance[site][site] < LEAST_VARIANCE {
                regime.covariance[site][site] = LEAST_VARIANCE;
                collapsed.push(format!("\"{}\"", series.name()));
            }
        }
        if !collapsed.is_empty() {
            control::warn(format!(
                "the years of regime {number} are all but equal at {}, so their sd was raised to {}% of the record's",
                name_list(collapsed.into_iter()),
                100.0 * LEAST_VARIANCE.sqrt()
            ));
        }
    }
}

fn warn_of_doubts(model: &Parameters, shape: Shape, years: &Years) {
    let (values, parameters) =
        (present_count(years.scores.as_slice()), shape.parameters(years.varying));
    if shape.states > 1 && values < VALUES_PER_PARAMETER * parameters {
        control::warn(format!(
            "{values} values are few for {parameters} parameters, so the regimes may be chance; generate with uncertainty: true"
        ));
    }
    let spells = |(state, regime): (usize, &Regime)| {
        regime.share * (1.0 - regime.next[state]) * years.len() as f64
    };
    if shape.states > 1
        && let Some(state) = model.regimes.iter().enumerate().position(|own| spells(own) < 1.5)
    {
        control::warn(format!(
            "the record has only one spell of regime {}, so how often it comes and how long it lasts are guesses; screen() tells whether the river has shifted",
            state + 1
        ));
    }
}
