//! `adjust` and `from_moments`.

use serde_json::json;

use super::{eval, fails};
use crate::support::{assert_relative, assert_within};

const LONG: &str = r#"#{ realizations: 1000, seed: 1, negatives: "keep" }"#;

#[test]
fn adjust_scales_the_flows_mean_and_sd() {
    let specs = [
        "thomas_fiering()",
        r#"par(2, #{ transform: "sqrt" })"#,
        r#"ar(1, #{ transform: "none" })"#,
        "parma(1, 1)",
        "matalas()",
        "multisite_ar()",
        "multiscale()",
    ];
    // A resampler keeps the record's ranks, and so its flows' correlations only roughly.
    let resamplers = ["kirsch()", "knn()", "disaggregation(matalas())"].map(|spec| (spec, 0.07));
    for (spec, correlation_tolerance) in
        specs.map(|spec| (spec, 0.025)).into_iter().chain(resamplers)
    {
        let got = eval(&format!(
            r#"let model = q.aggregate("quarterly", "sum").fit({spec});
            let before = model.generate({LONG}).stats();
            let after = model.adjust(#{{ mean: [0.9, 0.8, 0.9, 1.1], sd: 1.2 }}).generate({LONG}).stats();
            let ratio = |name| after[name].map(|x, i| x / before[name][i]);
            [ratio.call("mean"), ratio.call("sd"), after["lag1"], before["lag1"]]"#
        ));
        assert_relative(
            &json!([got[0], got[1]]),
            &json!([[0.9, 0.8, 0.9, 1.1], vec![1.2; 4]]),
            0.015,
        );
        assert_within(&got[2], &got[3], correlation_tolerance);
    }
}

#[test]
fn multiscale_keeps_skew_and_every_correlation_when_adjusted() {
    let got = eval(
        r#"let drier = sites.fit(multiscale()).adjust(#{ mean: 0.9, sd: 1.1 });
        sites.compare([drier], #{ seed: 1, realizations: 500 }).scores"#,
    );
    let row = &got[0];
    assert_within(
        &json!([row["mean"], row["sd"], row["annual_sd"]]),
        &json!([0.1, 0.1, 0.1]),
        0.006,
    );
    super::assert_scores_under(
        row,
        &[("skew", 0.1), ("lag1", 0.006), ("cross", 0.003), ("annual_lag1", 0.01)],
    );
}

#[test]
fn a_generator_from_moments_has_those_moments() {
    let (mean, sd, skew, lag1) = (
        [4856, 12376, 48046, 7274],
        [4307, 10388, 33553, 6596],
        [1.091, 1.259, 1.183, 1.361],
        [0.3, 0.5, 0.2, 0.4],
    );
    for (spec, keeps_skew) in [
        ("thomas_fiering()", false),
        (r#"matalas(#{ marginal: "lognormal3" })"#, true),
        ("multiscale()", true),
    ] {
        let got = eval(&format!(
            r#"let t = from_moments({spec}, #{{ mean: {mean:?}, sd: {sd:?}, skew: {skew:?}, lag1: {lag1:?} }}).generate({LONG}).stats();
            [[t["mean"], t["sd"]], t["lag1"], t["skew"]]"#
        ));
        assert_relative(&got[0], &json!([mean, sd]), 0.02);
        assert_within(&got[1], &json!(lag1), 0.015);
        if keeps_skew {
            assert_within(&got[2], &json!(skew), 0.06);
        }
    }
}

#[test]
fn a_statistic_that_the_model_cannot_keep_is_reported() {
    let warnings = eval("from_moments(ar(1), #{ mean: 9, sd: 2, skew: 1 }).warnings").to_string();
    assert!(
        warnings.contains("no parameter for the skew") && warnings.contains("no lag1"),
        "{warnings}"
    );
}

#[test]
fn wrong_factors_are_refused() {
    fails("q.fit(matalas()).adjust(#{ mean: -1 })", &["positive factor"]);
    fails("q.fit(matalas()).adjust(#{ sd: [1, 2] })", &["2 factors", "12 seasons"]);
    fails("from_moments(knn(), #{ mean: 1, sd: 1 })", &["needs a record"]);
}

#[test]
fn one_published_sd_stands_for_every_season() {
    let coef = |sd: &str| {
        eval(&format!(
            "from_moments(matalas(), #{{ mean: [10, 20, 30, 15], sd: {sd}, lag1: 0.3 }}).coef"
        ))
    };
    assert_eq!(coef("5"), coef("[5, 5, 5, 5]"));
}
