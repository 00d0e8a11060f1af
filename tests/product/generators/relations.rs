//! Relations that must hold for every family, whatever the options and however ragged the record.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::eval;
use super::sample::{Sample, distance, mean, sd, share_under};
use crate::support::numbers;

/// What a family offers, and so which relations apply.
#[derive(Debug, Clone, Copy)]
struct Family {
    spec: &'static str,
    /// Whether each site is fitted on its own.
    apart: bool,
    forecasts: bool,
    goes_on: bool,
    adjusts: bool,
    /// Whether it forgets its start and the date.
    stationary: bool,
}

const fn family(spec: &'static str) -> Family {
    Family { spec, apart: true, forecasts: true, goes_on: true, adjusts: true, stationary: true }
}

const fn joint(spec: &'static str) -> Family {
    Family { apart: false, ..family(spec) }
}

const FAMILIES: &[Family] = &[
    family("thomas_fiering()"),
    family("matalas()"),
    family("ar(2)"),
    family(r#"arma(1, 1, #{ transform: "sqrt" })"#),
    family("par(2)"),
    joint("multiscale()"),
    joint("longterm()"),
    joint("longterm(#{ year_start: 10 })"),
    joint("multisite_ar(#{ harmonics: 2 })"),
    Family { forecasts: false, goes_on: false, ..joint("kirsch()") },
    Family { forecasts: false, ..joint("knn()") },
    Family { forecasts: false, goes_on: false, ..family("disaggregation(ar(1))") },
    family(r#"arima([1, 0, 0], [1, 0, 0], #{ transform: "log" })"#),
    Family {
        adjusts: false,
        stationary: false,
        ..family(r#"arima([0, 1, 1], [0, 1, 1], #{ transform: "log" })"#)
    },
    Family {
        adjusts: false,
        ..family(
            r#"tfn(transfer(input, #{ r: 1, s: 0, b: 0, prewhiten: [1, 0, 0] }), #{ noise: [1, 0, 0], transform: "log" })"#,
        )
    },
    Family { adjusts: false, ..joint(r#"varx(1, #{ inputs: input, transform: "log" })"#) },
    Family {
        adjusts: false,
        stationary: false,
        ..family(r#"trend("linear", #{ transform: "log" })"#)
    },
    family("arfima(0, 0)"),
    Family { forecasts: false, goes_on: false, ..family("disaggregation(arfima(0, 0))") },
    Family { forecasts: false, goes_on: false, ..joint("disaggregation(hmm(2))") },
    Family { forecasts: false, goes_on: false, ..joint("disaggregation(wavelet())") },
    Family { forecasts: false, goes_on: false, adjusts: false, ..joint("phase()") },
];

/// A record of quarters, and the options that a relation is crossed with.
#[derive(Debug, Clone)]
struct Case {
    first_year: usize,
    /// The quarters in which the record starts and ends.
    ends: (usize, usize),
    /// Every so many steps is a gap, if any is.
    gap_every: Option<usize>,
    two_sites: bool,
    conditional: bool,
    uncertainty: bool,
    adjusted: bool,
}

impl Case {
    fn any() -> impl Strategy<Value = Self> {
        let gaps = proptest::option::of(prop::sample::select(vec![13, 19, 23]));
        (1945..1990usize, (1..=4usize, 1..=4usize), gaps, any::<[bool; 4]>()).prop_map(
            |(first_year, ends, gap_every, [two_sites, conditional, uncertainty, adjusted])| Self {
                first_year,
                ends,
                gap_every,
                two_sites,
                conditional,
                uncertainty,
                adjusted,
            },
        )
    }

    /// Code that makes `record`, `input` and `model`, from flows in units `unit` times smaller.
    fn model(&self, family: &Family, unit: f64) -> String {
        let (from, to) = (
            format!("{}-Q{}", self.first_year, self.ends.0),
            format!("{}-Q{}", self.first_year + 30, self.ends.1),
        );
        let (every, count) = (self.gap_every.unwrap_or(1000), 1 + usize::from(self.two_sites));
        let adjust =
            if self.adjusted && family.adjusts { ".adjust(#{ mean: 0.9, sd: 1.1 })" } else { "" };
        format!(
            r#"let quarters = sites.aggregate("quarterly", "mean").window("{from}", "{to}") * {unit:?};
            let input = quarters["port_jervis"];
            let record = frame(["trenton", "flat_brook"].extract(0, {count}).map(|name, site| series(
                quarters[name].values.map(|x, i| if (i + site) % {every} == 7 && {every} < 1000 {{ () }} else {{ x }}), #{{ start: "{from}", name: name }})));
            let model = record.fit({}){adjust};"#,
            family.spec
        )
    }

    fn options(&self, family: &Family, years: usize, realizations: usize) -> String {
        let (conditional, uncertainty) = (self.conditional && family.goes_on, self.uncertainty);
        format!(
            "#{{ years: {years}, realizations: {realizations}, seed: 1, conditional: {conditional}, uncertainty: {uncertainty} }}"
        )
    }

    fn flows(&self, family: &Family, unit: f64, years: usize, realizations: usize) -> Sample {
        Sample::of(&format!(
            "{} model.generate({})",
            self.model(family, unit),
            self.options(family, years, realizations)
        ))
    }
}

/// The first site's lower limits, medians and upper limits, step after step.
fn forecast(code: &str, model: &str, steps: usize) -> Vec<f64> {
    let rows = format!("table({model}.forecast({steps}, #{{ level: 0.8 }}))");
    numbers(&eval(&format!("{code} let all = []; for row in {rows} {{ all += [row.lower, row.median, row.upper]; }} all")))[..3 * steps].to_vec()
}

/// The root mean square difference, over the sd of `a`.
fn departure(a: &[f64], b: &[f64]) -> f64 {
    mean(&a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).collect::<Vec<_>>()).sqrt() / sd(a)
}

/// Checks `relation` on a few cases for each family that it `applies` to. Every family gets other cases.
fn check(applies: fn(&Family) -> bool, relation: fn(&Family, Case) -> Result<(), TestCaseError>) {
    let config =
        Config { cases: 3, max_shrink_iters: 0, failure_persistence: None, ..Config::default() };
    let mut faults = Vec::new();
    for (seed, family) in (1..).zip(FAMILIES).filter(|(_, family)| applies(family)) {
        let mut runner = TestRunner::new_with_rng(
            config.clone(),
            TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
        );
        if let Err(fault) = runner.run(&Case::any(), |case| relation(family, case)) {
            faults.push(format!("{}: {fault}", family.spec));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_site_within_a_frame_behaves_as_it_does_alone() {
    check(
        |_| true,
        |family, case| {
            // A joint model goes on from all its sites, which tell more than one does.
            let case = Case { conditional: case.conditional && family.apart, ..case };
            let [alone, within] = [false, true].map(|two_sites| Case { two_sites, ..case.clone() });
            if family.apart && family.forecasts {
                let of = |case: &Case| forecast(&case.model(family, 1.0), "model", 3);
                prop_assert_eq!(of(&alone), of(&within));
            }
            let (alone, within) =
                (alone.flows(family, 1.0, 1, 200), within.flows(family, 1.0, 1, 200));
            for step in [0, 3] {
                // Two samples of 200 from one distribution are further apart once in 1,500 times.
                let apart = distance(&alone.at(step, 0), &within.at(step, 0));
                prop_assert!(apart < 0.2, "step {}: {}", step, apart);
            }
            Ok(())
        },
    );
}

#[test]
fn conditional_flows_agree_with_the_forecast() {
    check(
        |family| family.forecasts,
        |family, case| {
            let case = Case { conditional: true, ..case };
            // Refits are few, and widen the flows a little beyond a forecast that takes the parameters as known.
            let (realizations, slack) = if case.uncertainty { (200, 0.12) } else { (2000, 0.04) };
            let flows = case.flows(family, 1.0, 2, realizations);
            for (step, levels) in
                forecast(&case.model(family, 1.0), "model", 8).chunks(3).enumerate()
            {
                for (level, wanted) in levels.iter().zip([0.1, 0.5, 0.9]) {
                    let share = share_under(&flows.at(step, 0), *level);
                    prop_assert!(
                        (share - wanted).abs() < slack,
                        "step {}: {} under the {} point",
                        step,
                        share,
                        wanted
                    );
                }
            }
            Ok(())
        },
    );
}

#[test]
fn conditional_flows_approach_the_unconditional_ones() {
    check(
        |family| family.goes_on && family.stationary,
        |family, case| {
            let [going_on, fresh] = [true, false].map(|conditional| {
                Case { conditional, ..case.clone() }.flows(family, 1.0, 25, 200)
            });
            // Conditional flows start in the quarter after the record's last, and the others in the first.
            let apart = distance(&going_on.at(96 - case.ends.1 % 4, 0), &fresh.at(96, 0));
            prop_assert!(apart < 0.2, "{}", apart);
            Ok(())
        },
    );
}

#[test]
fn adjusting_by_one_changes_nothing_and_by_a_twentieth_little() {
    check(
        |family| family.adjusts,
        |family, case| {
            let case = Case { adjusted: false, ..case };
            let (code, options) = (case.model(family, 1.0), case.options(family, 5, 40));
            let flows =
                |model: &str| Sample::of(&format!("{code} {model}.generate({options})")).all(0);
            let plain = flows("model");
            for (factor, allowed) in [(1.0, 1e-9), (1.05, 0.2)] {
                let model = format!("model.adjust(#{{ mean: {factor:?} }})");
                // A chain of neighbours takes another path at the least change, so only its mean is compared.
                let moved = match family.spec {
                    "knn()" if factor > 1.0 => {
                        (mean(&flows(&model)) - mean(&plain)).abs() / sd(&plain)
                    }
                    _ => departure(&plain, &flows(&model)),
                };
                prop_assert!(moved < allowed, "flows by {}: {}", factor, moved);
                if family.forecasts {
                    let moved =
                        departure(&forecast(&code, "model", 4), &forecast(&code, &model, 4));
                    prop_assert!(moved < allowed, "forecast by {}: {}", factor, moved);
                }
            }
            Ok(())
        },
    );
}

#[test]
fn changing_the_units_only_scales_the_answer() {
    check(
        |_| true,
        |family, case| {
            let in_units = |unit: f64| {
                let mut values = case.flows(family, unit, 3, 6).all(0);
                if family.forecasts {
                    values.extend(forecast(&case.model(family, unit), "model", 4));
                }
                values.iter().map(|value| value / unit).collect::<Vec<f64>>()
            };
            let plain = in_units(1.0);
            for unit in [0.003, 86_400.0] {
                // Estimates stop a little short of their optimum, wherever rounding leaves them, and a refit does so twice.
                let moved = departure(&plain, &in_units(unit));
                prop_assert!(
                    moved < if case.uncertainty { 0.03 } else { 0.01 },
                    "times {}: {}",
                    unit,
                    moved
                );
            }
            Ok(())
        },
    );
}

#[test]
fn nothing_lies_absurdly_far_from_the_record_without_a_warning() {
    check(
        |_| true,
        |family, case| {
            let largest =
                numbers(&eval(&format!("{} record[0].max()", case.model(family, 1.0))))[0];
            let flows = case.flows(family, 1.0, 300, 16);
            let all = flows.all(0);
            let is_absurd = all.iter().any(|&flow| flow > 110.0 * largest)
                || (family.stationary && mean(&all) > largest);
            prop_assert!(!is_absurd || flows.messages.contains("times the record's largest"));
            prop_assert!(all.iter().all(|&flow| flow >= 0.0));
            Ok(())
        },
    );
}
