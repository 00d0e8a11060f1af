//! Each step on an ensemble is that step on each realisation.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use super::{ENSEMBLES, eval, refused};
use crate::support::{assert_relative, freshet, numbers, outcome, run};

/// One step as a script's expression of `x`. Its flows are of the sites `a` and `b`, or of one.
fn step() -> impl Strategy<Value = String> {
    let reducer = || prop::sample::select(&["mean", "sum", "min", "max"][..]);
    let plain = [
        "x * 2.63",
        "1 - x",
        "-x",
        "x / 7",
        "x ** 2",
        "x.max(3)",
        "min(9, x)",
        "(x.abs() + 1).log()",
        "x.abs().sqrt()",
        "x.round(1)",
        "(x.abs() + 1).box_cox(0.3)",
        "x - x.lag(1)",
        "x * x",
        "x + record",
        "record / (x.abs() + 1)",
        "x.total()",
        "x.select([x.names.len() - 1])",
        "x.moving_average([1, 2, 3, 4])",
    ];
    prop_oneof![
        4 => prop::sample::select(plain.to_vec()).prop_map(String::from),
        1 => (-5..=5).prop_map(|steps| format!("x.lag({steps})")),
        1 => (1..6).prop_map(|lag| format!("x.diff({lag})")),
        1 => (1..7).prop_map(|span| format!("x.moving_average({span})")),
        2 => (1..7, reducer()).prop_map(|(n, how)| format!("x.rolling({n}, \"{how}\")")),
        1 => (0..4, 1..4).prop_map(|(from, to)| format!("x.window(x.dates[{from}], x.dates[-{to}])")),
    ]
}

/// Nothing, or a change to a coarser calendar.
fn ending() -> impl Strategy<Value = String> {
    let to = prop::sample::select(&["quarterly", "annual"][..]);
    let how = prop::sample::select(
        &[r#""sum", #{"#, r#""min", #{"#, r#""max", #{"#, r#""mean", #{ weights: "days","#][..],
    );
    let coarser = (to, how, 1..=12, prop::sample::select(&[0.5, 1.0][..])).prop_map(
        |(to, how, month, share)| {
            format!("x.aggregate(\"{to}\", {how} year_start: {month}, min_coverage: {share} }})")
        },
    );
    prop_oneof![Just("x".to_string()), coarser]
}

proptest! {
    #![proptest_config(Config { cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_chain_on_an_ensemble_is_that_chain_on_each_realisation(
        steps in prop::collection::vec(step(), 1..5),
        ending in ending(),
        realizations in 1..40,
        month in 1..=12,
        is_stored: bool,
    ) {
        let chain: String = steps.iter().chain([&ending]).map(|step| format!("x = frames({step});")).collect();
        let source = if is_stored { "ensemble(e.map(|r| r))" } else { "e" };
        let code = format!(
            r#"fn frames(x) {{ if type_of(x) == "series" {{ frame([x]) }} else {{ x }} }}
            fn chain(x, record) {{ {chain} x }}
            let two = dataset("delaware").select([0, 2]).window("1945", "1964").rename(["a", "b"]);
            let e = two.fit(ar(1)).generate(#{{ years: 9, realizations: {realizations}, seed: 1, start: "1950-{month}" }});
            let record = two[0]; let each = [];
            for r in e {{ each.push(chain(r, record)); }}
            print(to_json([chain({source}, record).map(|r| frames(r)), each]));"#
        );
        let printed = outcome(freshet().args(["-e", &code]));
        prop_assert_eq!(printed.status, Some(0), "{}", printed.stderr);
        let both: Value = serde_json::from_str(&printed.stdout).unwrap();
        prop_assert_eq!(&both[0], &both[1]);
    }

    #[test]
    fn threads_change_no_digit_of_a_chain(steps in prop::collection::vec(step(), 1..4), threads in 2..6) {
        let chain: String = steps.iter().map(|step| format!("x = {step};")).collect();
        // Long enough for each batch to be a thread's share.
        let code = format!(
            r#"let all = []; for i in 0..4200 {{ all.push(1 + i % 7); }} let record = series(all, #{{ start: "0001-01" }});
            let x = from_moments(ar(1), #{{ mean: record.head(12).values, sd: 1, lag1: 0.5 }}).generate(#{{ years: 350, realizations: 50, seed: 1 }});
            {chain} print(to_json([x.mean(), x.stats(), x.map(|r| r.sum())]));"#
        );
        let [one, several] = [1, threads].map(|n| outcome(freshet().args(["--threads", &n.to_string(), "-e", &code])));
        prop_assert_eq!(one.status, Some(0), "{}", one.stderr);
        prop_assert_eq!(one.stdout, several.stdout);
    }
}

#[test]
fn rolling_reduces_the_steps_that_end_at_each_date() {
    let got = eval(
        r#"let s = series([3, 1, 4, 1, 5, (), 2, 6, 5, 3]); let all = [];
        for how in ["mean", "sum", "min", "max"] { all.push(s.rolling(3, how).values); }
        [all, s.rolling(1).values, [1e16, 1, 1, 1].rolling(2, "sum")[3], q.rolling(120, "min")[500], q.values.extract(381, 120).min()]"#,
    );
    let none = Value::Null;
    let padded = |[a, b, c, d, e]: [f64; 5]| json!([none, none, a, b, c, none, none, none, d, e]);
    let sums = [8.0, 6.0, 10.0, 13.0, 14.0];
    let wanted =
        [sums.map(|sum| sum / 3.0), sums, [1.0, 1.0, 1.0, 2.0, 3.0], [4.0, 4.0, 5.0, 6.0, 6.0]];
    assert_eq!(got[0], json!(wanted.map(padded)));
    assert_eq!((numbers(&got[1])[9], &got[2], &got[3]), (3.0, &json!(2.0), &got[4]));
}

#[test]
fn total_adds_the_sites_and_keeps_their_gaps_and_units() {
    let got = eval(
        "[total([series([1, 2, ()]), series([10, 20, 30])]).values, e.total().units, e.total().sites]",
    );
    assert_eq!(got, json!([[11.0, 22.0, null], "m3/s", ["total"]]));
}

#[test]
fn days_are_aggregated_as_a_record_of_them_is() {
    let got = eval(
        r#"let all = []; for t in 0..1461 { all.push(100 + 50 * sin(t)); }
        let days = one.to_daily(series(all, #{ start: "2000-01-01" }), #{ monthly: "mean" });
        let doubled = (one * 2).to_daily(series(all, #{ start: "2000-01-01" }), #{ monthly: "mean" });
        [days.aggregate("monthly")[18].values, one[18].values, doubled.aggregate("monthly")[18].values, (one * 2)[18].values,
         days.rolling(7).aggregate("annual", "min")[3], days[3].rolling(7).aggregate("annual", "min")]"#,
    );
    assert_relative(&json!([got[0], got[2]]), &json!([got[1], got[3]]), 1e-12);
    assert_eq!(got[4], got[5]);
}

#[test]
fn two_ensembles_meet_realisation_by_realisation_whatever_their_seeds() {
    let got = eval(
        r#"let other = q.fit(knn()).generate(#{ years: 6, realizations: 19, seed: 8, first: 100 });
        [(e - other)[17], e[17] - other[17], (e / e.select([1, 0])).max()]"#,
    );
    assert_eq!((&got[0], &got[2]), (&got[1], &json!(1.0)));
}

#[test]
fn the_record_goes_through_the_same_steps() {
    let got = eval(
        r#"let demand = |x| x.storage(#{ demand: 0.5 }).table[0]["yield"] * 2;
        let later = q.fit(ar(1)).generate(#{ years: 6, seed: 1, start: 2020 });
        let extra = series([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], #{ start: "2021-01" });
        [[one * 2.63, e.total(), one.aggregate("annual", "sum"), one.window("1946-03", "1948"), one + one, one + q, later + extra].map(|x| demand.call(x)),
         [q.mean() * 2.63, q.mean() + two[1].mean(), q.mean() * 12, q.mean(), 2 * q.mean(), 2 * q.mean(), (later + extra).mean()],
         (one * 2).storage(#{ demand: 0.7 }).record, 2 * q.storage(#{ demand: 0.7 })]"#,
    );
    assert_relative(&json!([got[0], got[2]]), &json!([got[1], got[3]]), 1e-12);
}

#[test]
fn what_does_not_match_is_named() {
    refused(&[
        (
            "e + model.generate(#{ years: 6, realizations: 3, seed: 1 })",
            &["19 realisations", "the other 3"],
        ),
        (
            "e + model.generate(#{ years: 7, realizations: 19, seed: 1 })",
            &["1950-12", "1951-12", "window"],
        ),
        ("e + e.aggregate(\"annual\")", &["annual", "monthly", "aggregate"]),
        ("e * dataset(\"nile\")", &["annual", "monthly"]),
        ("e * q.window(\"2000\", \"2001\")", &["share no dates", "start"]),
        ("e + dataset(\"delaware\")", &["2 and 4"]),
        ("e[\"flatbrook\"]", &["no site", "flat_brook"]),
        ("e.select([0, 0])", &["two sites"]),
        ("e.rolling(73)", &["73 steps", "72 values"]),
        ("e.window(\"1990\", \"1991\")", &["no values from 1990"]),
        ("(e - 1000).log().mean()", &["no finite result", "of realisation 0"]),
        ("e.box_cox()", &["needs lambda"]),
        ("e > 3", &["probability_below"]),
        ("total(dataset(\"fulda\"))", &["cannot add", "mm"]),
        ("let x = e; for i in 0..40 { x += x; }", &["chain of over"]),
    ]);
    let short = run(&format!("{ENSEMBLES} e * q.window(\"1946\", \"1947\");")).stderr;
    assert!(short.contains("covers only 1946-01 to 1947-12"), "{short}");
}
