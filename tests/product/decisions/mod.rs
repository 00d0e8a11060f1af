//! From flows to a decision: units, reservoirs, yield, outlooks and stress tests.

mod outlooks;
mod reservoirs;
mod stress;
mod units;

use serde_json::Value;

use crate::support;

/// `q` is Flat Brook, and `e` has 19 realisations of 8 years of it. `dam` has every loss and rule.
const RIVER: &str = r#"
    let q = dataset("delaware")["flat_brook"];
    let model = q.fit(thomas_fiering());
    let e = model.generate(#{ years: 8, realizations: 19, seed: 1, start: "2000-01" });
    let dam = #{ volume: "Mm3", absolute: true, dead: 3, min_release: 0.3, evaporation: 60,
                 area: [[0, 0.5], [20, 2.5], [40, 3.5]], restrictions: [[0.5, 0.9], [0.25, 0.75]] };
"#;

/// The value of code that may use those names.
#[track_caller]
fn eval(code: &str) -> Value {
    support::json(&format!("{RIVER} {code}"))
}

/// All that the code prints, with its notes and warnings, on one line.
#[track_caller]
fn said(code: &str) -> String {
    let outcome = support::run(&format!("{RIVER} {code}"));
    [outcome.stdout, outcome.stderr].concat().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says(code: &str, words: &[&str]) {
    let said = said(code);
    assert!(words.iter().all(|word| said.contains(word)), "{code}: {said}");
}

#[track_caller]
fn fails(code: &str, words: &[&str]) {
    support::fails(&format!("{RIVER} {code}"), words);
}
