//! The largest demand, or the smallest capacity, that reaches a reliability.

use super::design::Design;
use super::level::Level;
use super::reservoir::for_each_site;
use super::trials::{Counted, Target, Trials};
use super::volume::{flow_in_words, flow_units};
use crate::control;
use crate::error::{Error, Result};
use crate::report::significant;
use crate::study::ensemble::Flows;

/// By site: the largest demand that reaches the `target`, as a mean flow. `level` spreads it over the year.
pub fn firm_yield(
    flows: &Flows,
    capacities: &[f64],
    level: &Level,
    design: &Design,
    target: Target,
) -> Result<Vec<f64>> {
    let level = Level { absolute: !level.seasonal, ..level.clone() };
    level.check("demand", true)?;
    design.check(&flows.layout())?;
    let (capacities, yardstick) =
        (for_each_site(capacities, flows.sites().len(), design)?, level.yardstick(flows)?);
    let of_site = |(site, &capacity): (usize, &f64)| {
        let trials = Trials::new(flows, site, design, target, "firm_yield")?;
        let (name, usable) = (&trials.layout.sites[0], trials.usable_flow()?);
        let reservoir =
            |flow: f64| (capacity, yardstick.flows(site, flow / yardstick.mean_flow(site, 1.0)));
        let mut too_much = (usable.abs()
            + capacity / trials.step_volume()? / trials.layout.steps as f64)
            .max(f64::MIN_POSITIVE);
        while trials.reached([reservoir(too_much)].into_iter())?[0] {
            too_much *= 4.0;
            if too_much > 1e100 {
                return Err(Error::argument(format!("any demand reaches a reliability of {} at \"{name}\"", target.reliability))
                    .with_help("steps in which the pattern or the restrictions ask for nothing never fail: ask for more, or count by year"));
            }
        }
        let found = trials.boundary(0.0, too_much, reservoir)?;
        // So little is only what the slack for rounding lets through.
        let found = if found < 1e-7 * too_much { 0.0 } else { found };

        control::note(format!(
            "\"{name}\" yields {}: {}",
            flow_in_words(found, flow_units(&trials.layout).as_deref()),
            trials.in_words()
        ));
        match found {
            0.0 => control::warn(format!(
                "no demand at \"{name}\" is that reliable, since the reservoir runs down to its dead storage without one"
            )),
            _ => {
                trials.warn_if_draining(found * least_share(design) * lasting_share(target), usable)
            }
        }
        Ok(found)
    };
    capacities.iter().enumerate().map(of_site).collect()
}

/// The least share of the demand that counts as no shortfall.
fn least_share(design: &Design) -> f64 {
    design.restrictions.iter().map(|restriction| restriction.1).fold(1.0, f64::min)
}

/// The least share of the time in which the demand must be met.
fn lasting_share(target: Target) -> f64 {
    if target.by == Counted::Runs { 1.0 } else { target.reliability }
}

/// By site: the smallest capacity that meets `demand` with the `target`'s reliability.
pub fn capacity_for(
    flows: &Flows,
    demand: f64,
    level: &Level,
    design: &Design,
    target: Target,
) -> Result<Vec<f64>> {
    level.check("demand", true)?;
    design.check(&flows.layout())?;
    let yardstick = level.yardstick(flows)?;
    yardstick.check_demand(demand)?;
    let of_site = |site: usize| {
        let trials = Trials::new(flows, site, design, target, "capacity_for")?;
        let (name, drawn, usable) =
            (&trials.layout.sites[0], yardstick.mean_flow(site, demand), trials.usable_flow()?);
        let unreachable = |why: String, help: &str| {
            Err(Error::argument(format!(
                "no capacity reaches a reliability of {} at \"{name}\": {why}",
                target.reliability
            ))
            .with_help(help))
        };
        let reservoir = |capacity: f64| (capacity, yardstick.flows(site, demand));
        let holds = |capacity: f64| {
            trials.reached([reservoir(capacity)].into_iter()).map(|reached| reached[0])
        };
        if drawn * least_share(design) * lasting_share(target) > usable.max(0.0) {
            let why = format!(
                "the demand is {}, but the river leaves {} on average",
                significant(drawn),
                significant(usable)
            );
            return unreachable(
                why,
                "lower the demand, the release or the reliability; firm_yield() says what a capacity can give",
            );
        }
        let (mut failing, mut live) = (
            design.dead,
            (drawn.max(usable.abs())
                * trials.step_volume()?
                * trials.layout.calendar.period() as f64)
                .max(f64::MIN_POSITIVE),
        );
        let most = 1e3 * live * trials.layout.steps as f64;
        let found = match holds(failing)? {
            true => failing,
            false => loop {
                if holds(design.dead + live)? {
                    break trials.boundary(design.dead + live, failing, reservoir)?;
                }
                if live > most {
                    let why = format!(
                        "however large, a reservoir that starts {}% full fails too often",
                        significant(100.0 * design.initial)
                    );
                    return unreachable(
                        why,
                        "start it fuller, or lower the demand or the reliability",
                    );
                }
                (failing, live) = (design.dead + live, 4.0 * live);
            },
        };
        design.check_capacity(found)?;
        trials.warn_if_draining(drawn * least_share(design), usable);
        control::note(format!(
            "\"{name}\" needs {} to supply {}: {}",
            design.volume_in_words(&significant(found), &trials.layout),
            flow_in_words(drawn, flow_units(&trials.layout).as_deref()),
            trials.in_words()
        ));
        Ok(found)
    };
    (0..flows.sites().len()).map(of_site).collect()
}
