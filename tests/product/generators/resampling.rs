//! The resampling baselines, and daily flows.

use serde_json::json;

use super::{assert_scores_under, eval, fails, number};
use crate::support::{assert_relative, assert_within, numbers};

#[test]
fn kirsch_keeps_the_correlations_of_the_logs() {
    let got = eval(
        "[q.fit(kirsch()).generate(#{ years: 20000, seed: 1 })[0], q].map(|flows| flows.log().periodic_acf(1))",
    );
    for (month, (got, wanted)) in numbers(&got[0]).into_iter().zip(numbers(&got[1])).enumerate() {
        // January and July follow a month from the other factorisation, so the method keeps only most of theirs.
        let kept = if month % 6 == 0 {
            got > 0.8 * wanted && got < wanted
        } else {
            (got - wanted).abs() < 0.02
        };
        assert!(kept, "{month}: {got} for {wanted}");
    }
    assert_scores_under(
        &eval("sites.compare([kirsch()], #{ seed: 1, realizations: 200 }).scores")[0],
        &[("mean", 0.015), ("cross", 0.04)],
    );
}

#[test]
fn knn_repeats_recorded_months_and_keeps_their_persistence() {
    let both = eval("[q.values, q.fit(knn()).generate(#{ years: 200, seed: 1 })[0].values]");
    let record = numbers(&both[0]);
    assert!(numbers(&both[1]).iter().enumerate().all(|(step, flow)| {
        record.iter().skip(step % 12).step_by(12).any(|recorded| recorded == flow)
    }));
    assert_scores_under(
        &eval("q.compare([knn()], #{ seed: 1, realizations: 200 }).scores")[0],
        &[("mean", 0.02), ("lag1", 0.05)],
    );
}

#[test]
fn with_one_neighbour_knn_follows_the_record() {
    let got = eval(
        r#"let model = nile.window("1871", "1880").fit(knn(#{ k: 1 })); model.generate(#{ years: 2, seed: 1, conditional: true })[0].values"#,
    );
    // The record ends on 1140, between 1120 and 1160, and each of those was followed by one of these.
    assert!([1160.0, 963.0, 813.0].contains(&got[0].as_f64().unwrap()), "{got}");
}

#[test]
fn disaggregated_seasons_add_up_to_the_annual_models_years() {
    for (record, annual, transform) in
        [("q", "arma(1, 1)", "log"), ("q", "matalas()", "none"), ("sites", "multiscale()", "sqrt")]
    {
        let both = eval(&format!(
            r#"let run = #{{ years: 50, seed: 3, negatives: "keep" }};
            [{record}.fit(disaggregation({annual}, #{{ transform: "{transform}" }})).generate(run)[0].aggregate("annual", "sum"),
             {record}.aggregate("annual", "sum").fit({annual}).generate(run)[0]].map(|flows| frame([flows])[-1].values)"#
        ));
        assert_relative(&both[0], &both[1], 1e-12);
    }
}

#[test]
fn disaggregation_links_january_to_december() {
    let spec = r#"disaggregation(matalas(), #{ transform: "none" })"#;
    let both = eval(&format!(
        r#"[q.stats(), q.fit({spec}).generate(#{{ realizations: 300, seed: 1, negatives: "keep" }}).stats()].map(|t| [t["lag1"], t["mean"], t["sd"]])"#
    ));
    assert_within(&both[1][0], &both[0][0], 0.05);
    assert_relative(&both[1][1], &both[0][1], 0.02);
    assert_relative(&both[1][2], &both[0][2], 0.04);
}

#[test]
fn resamplers_say_what_to_use_for_a_forecast() {
    fails("q.fit(kirsch()).forecast(3)", &["no forecast", "multiscale()"]);
    fails("q.fit(kirsch()).generate(#{ conditional: true })", &["no conditional flows"]);
    fails("nile.fit(disaggregation(ar(1)))", &["has none"]);
    fails("q.fit(knn(#{ k: 81 }))", &["80 years"]);
}

/// Twelve years of persistent daily flows at two sites.
const DAILY: &str = r#"let raw = from_moments(ar(1), #{ mean: 20, sd: 15, lag1: 0.93 }).generate(#{ years: 4383, realizations: 2, seed: 1 });
    let a = series(raw[0].values, #{ start: "2000-01-01", name: "a" });
    let daily = frame([a, (a + series(raw[1].values, #{ start: "2000-01-01" })).rename("b")]);"#;

#[test]
fn daily_flows_keep_each_months_mean_or_sum() {
    for how in ["mean", "sum"] {
        let got = eval(&format!(
            r#"{DAILY} let months = daily.aggregate("monthly", "{how}").fit(multiscale()).generate(#{{ years: 5, realizations: 3, seed: 2, warmup: 1 }});
            let days = months.to_daily(daily)[2];
            [days["b"].aggregate("monthly", "{how}").values, months[2]["b"].values, days.len]"#
        ));
        assert_relative(&got[0], &got[1], 1e-12);
        assert_eq!(got[2], 5 * 365 + 2);
    }
}

#[test]
fn daily_flows_look_like_the_record() {
    let got = eval(&format!(
        r#"{DAILY} let days = daily.aggregate("monthly", "mean").fit(multiscale()).generate(#{{ years: 100, seed: 2 }}).to_daily(daily)[0];
        [days, daily].map(|flows| [flows["a"].acf(1), flows.cross_correlation(0)[0][1], flows["a"].sd() / 20])"#
    ));
    assert_within(&got[0], &got[1], 0.06);
    assert_eq!(
        json!(number(&format!(
            r#"{DAILY} q.fit(matalas()).generate(#{{ years: 1, seed: 1 }}).to_daily(a)[0].len"#
        ))),
        365.0
    );
}

#[test]
fn to_daily_names_what_does_not_match() {
    fails(
        &format!("{DAILY} sites.fit(multiscale()).generate().to_daily(daily)"),
        &["port_jervis", "select("],
    );
    fails("q.fit(matalas()).generate().to_daily(q)", &["daily record", "monthly and monthly"]);
}
