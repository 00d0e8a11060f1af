//! `reservoir`, `firm_yield` and `capacity_for`.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::{assert_says, eval, fails, said};
use crate::support::{assert_relative, assert_within, numbers, reference};

/// A JSON object as a script's map.
fn map(options: &Value) -> String {
    format!("#{options}")
}

#[test]
fn flat_brook_matches_a_plain_reservoir_and_pywr() {
    let wanted = reference("supply.json");
    let own = &wanted["flat_brook"];
    let got = eval(&format!(
        r#"let options = {} + #{{ volume: "Mm3", absolute: true }}; let run = q.reservoir(options); options.remove("demand");
        #{{ content: run.content.mean(), supplied: run.supplied.mean(), outflow: run.outflow.mean(), reliability: run.reliability,
            annual_reliability: run.annual_reliability, restricted: run.restricted, firm_yield_never_failing: q.firm_yield(options),
            "firm_yield_by_year_0.95": q.firm_yield(options + #{{ reliability: 0.95 }}) }}"#,
        map(&own["options"])
    ));
    for (name, value) in got.as_object().unwrap() {
        assert_within(value, &own[name], 1e-6);
    }
    let plain = r#"q.reservoir(#{ volume: "Mm3", capacity: 30, demand: 2.2, absolute: true }).content.mean()"#;
    assert_within(&eval(plain), &wanted["pywr"]["content"], 1e-6);
}

/// The days of each month from March 2003, through a leap year.
const DAYS: [f64; 15] = [31., 30., 31., 30., 31., 31., 30., 31., 30., 31., 31., 29., 31., 30., 31.];

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn water_balances_at_every_step(
        inflows in prop::collection::vec(prop_oneof![Just(0.0), 0.0..2.0, 0.0..20.0], DAYS.len()),
        (capacity, dead, initial) in (1.0..40.0, 0.0..0.5, 0.0..1.0),
        (demand, release, depth, cut) in (0.0..5.0, 0.0..1.0, -30.0..300.0, 0.0..1.0),
    ) {
        let (capacity, demand, release): (f64, f64, f64) = (capacity, demand, release);
        let options = json!({ "volume": "Mm3", "absolute": true, "capacity": capacity, "dead": dead * capacity, "initial": initial,
            "demand": demand, "min_release": release, "evaporation": depth, "area": [[0, 1], [40, 5]], "restrictions": [[0.5, cut]] });
        let got = crate::support::json(&format!(
            r#"let run = series({}, #{{ start: "2003-03" }}).with_units("m3/s").reservoir({}); [run.content.values, run.supplied.values, run.outflow.values]"#,
            json!(inflows), map(&options)
        ));
        let [content, supplied, outflow] = [0, 1, 2].map(|trace| numbers(&got[trace]));
        let mut before: f64 = initial * capacity;
        for (step, days) in DAYS.iter().enumerate() {
            let (volume, now) = (days * 0.0864, content[step]);
            let there = before + inflows[step] * volume;
            let evaporated = f64::min(depth * (1.0 + before / 10.0) / 1e3, there);
            prop_assert!((there - evaporated - (supplied[step] + outflow[step]) * volume - now).abs() < 1e-9);
            let allowed = demand * if before < 0.5 * capacity { cut } else { 1.0 };
            prop_assert!((0.0..=capacity).contains(&now) && (0.0..=allowed + 1e-9).contains(&supplied[step]));
            // Nothing is held back above the dead storage, and nothing more let go unless it is full.
            prop_assert!(now <= dead * capacity + 1e-9 || (supplied[step] > allowed - 1e-9 && outflow[step] > release - 1e-9));
            prop_assert!(now == capacity || outflow[step] <= release + 1e-9);
            before = now;
        }
    }
}

#[test]
fn an_ensemble_is_its_realisations_pooled() {
    let got = eval(
        "let options = dam + #{ capacity: 25, demand: 2.4, year_start: 10, initial: 0.6 };
        let figures = |run| [run.reliability, run.annual_reliability, run.run_reliability, run.restricted, run.volumetric_reliability];
        let traces = |run| [run.content, run.supplied, run.outflow];
        let all = e.reservoir(options); let each = e.map(|one| one.reservoir(options));
        [figures.call(all), each.map(figures), traces.call(all).map(|trace| trace[17].values), traces.call(each[17]).map(|trace| trace.values)]",
    );
    let each = numbers(&got[1]);
    let pooled: Vec<f64> =
        (0..5).map(|figure| each.iter().skip(figure).step_by(5).sum::<f64>() / 19.0).collect();
    assert!(pooled.iter().all(|share| (0.01..1.0).contains(share)), "{pooled:?}");
    assert_within(&got[0], &json!(pooled), 1e-12);
    assert_eq!(got[2], got[3]);
}

#[test]
fn only_whole_years_count() {
    // From 2000-Q3, the first, third and last quarters fail.
    let got = eval(
        r#"let flows = series([0, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0], #{ start: "2000-Q3" });
        [1, 7, 10].map(|month| flows.reservoir(#{ capacity: 0, demand: 1, absolute: true, year_start: month }).annual_reliability)"#,
    );
    assert_within(&got, &json!([2.0 / 3.0, 2.0 / 3.0, 2.0 / 3.0]), 1e-12);
    let got = eval(
        r#"let flows = series([0, 1, 1, 1, 1, 1, 1], #{ start: "2000-Q4" }); let dam = #{ capacity: 0, demand: 1, absolute: true };
        [flows.reservoir(dam), flows.reservoir(dam + #{ year_start: 10 }), flows.head(3).reservoir(dam)].map(|run| run.annual_reliability)"#,
    );
    assert_eq!(got, json!([1.0, 0.0, null]));
    assert_says("q.head(8).reservoir(#{ capacity: 9 })", &["annual_reliability undefined"]);
}

#[test]
fn a_yield_and_a_capacity_are_just_enough() {
    for (flows, by, figure) in [
        ("q", "step", "reliability"),
        ("q", "year", "annual_reliability"),
        ("e", "year", "annual_reliability"),
        ("e", "run", "run_reliability"),
    ] {
        let got = numbers(&eval(&format!(
            r#"let target = dam + #{{ reliability: 0.89, by: "{by}", year_start: 4 }};
            let demand = {flows}.firm_yield(target + #{{ capacity: 30 }});
            let capacity = {flows}.capacity_for(target + #{{ demand: 2.2 }});
            [[30, demand], [capacity, 2.2], [30, demand * 1.000001], [capacity * 0.999999, 2.2]]
                .map(|pair| {flows}.reservoir(dam + #{{ capacity: pair[0], demand: pair[1], year_start: 4 }}).{figure})"#
        )));
        assert!(
            got[0].min(got[1]) >= 0.89 && got[2].max(got[3]) < 0.89,
            "{flows} by {by}: {got:?}"
        );
    }
}

#[test]
fn without_losses_the_capacity_is_the_sequent_peak() {
    for options in [
        "demand: 0.7",
        r#"demand: 0.6, volume: "GL", pattern: [1, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1]"#,
        "demand: 0.8, seasonal: true",
    ] {
        let got = eval(&format!(
            "let o = #{{ {options} }}; let two = dataset(\"delaware\").select([0, 2]); let sizes = two.capacity_for(o);
            [[q.capacity_for(o), e.capacity_for(o), sizes.port_jervis], [q.storage(o + #{{ cycles: 1 }}), e.storage(o + #{{ cycles: 1 }}).values.max(), two[0].storage(o + #{{ cycles: 1 }})],
             two.reservoir(o + #{{ capacity: sizes }}).reliability.values()]"
        ));
        assert_relative(&got[0], &got[1], 1e-7);
        assert_eq!(got[2], json!([1.0, 1.0]));
    }
}

#[test]
fn an_outflow_feeds_the_next_reservoir() {
    let got = eval(
        r#"let chain = |flows| (flows.reservoir(dam + #{ capacity: 40, demand: 1.5 }).outflow + 0.2 * flows).reservoir(dam + #{ capacity: 20, demand: 1.2 }).content;
        [chain.call(e)[18].values, chain.call(e[18]).values, chain.call(e).units]"#,
    );
    assert_eq!((&got[0], &got[2]), (&got[1], &json!("Mm3")));
}

#[test]
fn every_result_says_what_it_means() {
    assert_says(
        "e.firm_yield(dam + #{ capacity: 30, reliability: 0.9, year_start: 10 })",
        &["m3/s", "90% of the years", "7 whole years from Oct", "19 realisations"],
    );
    assert_says(
        r#"q.capacity_for(dam + #{ demand: 2, reliability: 0.99, by: "step" })"#,
        &["Mm3", "99% of the months", "960 months"],
    );
    assert_says(
        "e.reservoir(dam + #{ capacity: 30, demand: 2 })",
        &["supplies 2 m3/s", "96 months", "8 whole years", "whole realisations"],
    );
    assert_says(r#"q.convert("af").firm_yield(#{ capacity: 9000 })"#, &["af a month"]);
    assert_says("q.reservoir(#{ capacity: 30, demand: 1.8 })", &["180%", "absolute: true"]);
    assert!(
        !said("q.reservoir(#{ capacity: 30, demand: 1.8, absolute: true })").contains("absolute")
    );
    assert_says(
        "q.firm_yield(#{ capacity: 30, reliability: 0.999 })",
        &["no shortfall at all in 80 years"],
    );
    assert_says("q.firm_yield(#{ capacity: 9000 })", &["leans on the water in store"]);
    assert_says("q.reservoir(dam + #{ capacity: 90, demand: 2 })", &["curve of area ends"]);
}

#[test]
fn what_cannot_be_is_refused_with_its_cause() {
    for (change, words) in [
        ("area: [[0, 2], [20, 1]]", "curve of area falls"),
        ("area: [[20, 1], [5, 2]]", "do not rise"),
        ("area: [1, 2]", "pairs"),
        ("dead: 50", "less than the dead storage"),
        ("evaporation: [1, 2]", "12 seasons"),
        ("restrictions: [[50, 90]]", "from 0 to 1"),
        (r#"volume: "m3/s""#, "no unit of volume"),
        ("year_start: 0", "1 to 12"),
    ] {
        fails(
            &format!("q.reservoir(dam + #{{ capacity: 40, demand: 2 }} + #{{ {change} }})"),
            &[words],
        );
    }
    fails("q.reservoir(#{ capacity: 40, evaporation: 60, area: 2 })", &["volume"]);
    fails(
        "q.with_units(()).reservoir(dam + #{ capacity: 40, demand: 2 })",
        &["units", "with_units"],
    );
    fails("q.capacity_for(dam + #{ demand: 5 })", &["no capacity reaches", "on average"]);
    fails(
        "q.capacity_for(#{ demand: 0.9, initial: 0 })",
        &["no capacity reaches", "starts 0% full"],
    );
    fails("q.firm_yield(#{ capacity: 30, reliability: 98 })", &["reliability is 98", "0.98"]);
    fails("q.head(8).firm_yield(#{ capacity: 30 })", &["no whole year"]);
}

#[test]
fn days_take_their_month_s_pattern_release_and_evaporation() {
    let got = eval(
        r#"let days = dataset("delaware_daily")["flat_brook"].window("1999", "2002");
        let months = [1, 2, 3, 4, 5, 6, 7, 6, 5, 4, 3, 2];
        let each_day = days.window("1999", "1999").dates.map(|date| months[parse_int(date.sub_string(5, 2)) - 1]);
        [months, each_day].map(|v| days.reservoir(dam + #{ capacity: 20, demand: 1.5, pattern: v, evaporation: v, min_release: v.map(|x| x / 50) }).content.values)"#,
    );
    assert_eq!(got[0], got[1]);
    let days =
        r#"dataset("delaware_daily")[1].head(400).reservoir(dam + #{ capacity: 40, demand: 2 })"#;
    assert_says(days, &["mm a day", "more than any lake loses"]);
    assert!(!said("q.reservoir(dam + #{ capacity: 40, demand: 2 })").contains("any lake"));
}

#[test]
fn a_size_names_its_unit_its_demand_and_a_short_record() {
    assert_says("q.storage(#{ demand: 0.5 })", &["in m3/s times months", "volume:"]);
    assert_eq!(
        said(
            r#"q.storage(#{ demand: 0.5, volume: "ML" }); q.convert("ML").storage(#{ demand: 0.5 }); 1"#
        ),
        "1"
    );
    assert_says(
        r#"q.convert("ML").storage(#{ demand: [0.5] })"#,
        &["flow in ML a month", "volumes are in ML."],
    );
    assert_says(
        "q.capacity_for(#{ demand: 2, absolute: true })",
        &["m3/s times months to supply 2 m3/s"],
    );
    assert_says(
        "q.head(8).storage(#{ demand: [1], absolute: true })",
        &["run once", "warning", "only 8 months"],
    );
    assert_says("q.head(40).firm_yield(#{ capacity: 3 })", &["only 3 whole years"]);
    let shares = eval(
        "[e.storage(#{ demand: 1 }).overdrawn, e.map(|r| if r.mean() < q.mean() { 1 } else { 0 }).mean()]",
    );
    assert_within(&shares[0], &shares[1], 1e-12);
}
