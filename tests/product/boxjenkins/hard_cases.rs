//! Kinds of fault that other tools show.

use serde_json::json;

use super::{classic, warns};
use crate::support::*;

#[test]
fn a_constant_series_forecasts_itself() {
    for spec in [
        "auto_arima()",
        "arima([1, 0, 1])",
        "arima([0, 1, 1])",
        r#"arima([1, 0, 0], #{ method: "css" })"#,
    ] {
        let got = json(&format!(
            "let v = []; v.pad(20, 7); let m = series(v).fit({spec}); [m.forecast(3), m.warnings]"
        ));
        assert_within(&got[0]["median"], &json!([7, 7, 7]), 0.0);
        assert_within(&got[0]["se"], &json!([0, 0, 0]), 0.0);
        assert!(warns(&got[1], "is constant"), "{got}");
    }
}

#[test]
fn a_straight_line_goes_on() {
    let got = json("series([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]).fit(auto_arima()).forecast(2).median");
    assert_within(&got, &json!([11, 12]), 1e-12);
}

#[test]
fn a_record_too_short_for_a_search_keeps_its_mean() {
    assert_within(&json("[1, 2, 6].fit(auto_arima()).forecast(1).median"), &json!(3), 1e-12);
    // Here AICc alone would drop the mean, and forecast 0.
    assert_within(&json("[1, 5, 2, 4].fit(auto_arima()).forecast(1).median"), &json!(3), 1e-9);
}

#[test]
fn too_few_values_are_counted_against_the_parameters() {
    fails("series([1, 3, 2, 5, 4]).fit(arima([4, 1, 4]))", &["5 values", "9 parameters"]);
}

#[test]
fn units_change_nothing() {
    for spec in [
        "auto_arima()",
        "arima([1, 0, 1])",
        "arima([2, 1, 1])",
        r#"arima([1, 0, 1], #{ method: "css" })"#,
    ] {
        let fit = |scale: &str| {
            json(&format!(
                r#"let m = (dataset("nile")[0] * {scale}).fit({spec});
                [m.order, [m.coef.ar1, m.coef.ma1, m.se.ar1], (m.generate(#{{ years: 9, seed: 1 }})[0] / {scale}).values]"#
            ))
        };
        let plain = fit("1");
        for scaled in [fit("1e8"), fit("1e-8")] {
            assert_eq!(scaled[0], plain[0]);
            assert_within(&scaled[1], &plain[1], 1e-5);
            assert_relative(&scaled[2], &plain[2], 1e-5);
        }
    }
}

#[test]
fn evenly_spaced_values_warn_of_a_unit_root() {
    for method in ["ml", "css"] {
        let got = json(&format!(
            r#"let v = []; for i in 1..=100 {{ v.push(i) }}
            let m = series(v).fit(arima([3, 0, 0], #{{ method: "{method}" }})); [m.warnings, m.forecast(1).median]"#
        ));
        assert!(warns(&got[0], "unit root") && warns(&got[0], "differencing"), "{got}");
        assert_within(&got[1], &json!(101), 0.1);
    }
}

#[test]
fn a_moving_average_root_reaches_the_boundary() {
    let model = json(
        r#"dataset("gongju")["tp"].window("1990", "1995").log().fit(arima([0, 1, 1], [0, 1, 1]))"#,
    );
    assert_within(&model["loglik"], &json!(-24.670), 1e-3);
    assert_eq!(model["coef"]["sma1"], -1.0);
    assert!(warns(&model["warnings"], "over-differencing"));
}

#[test]
fn gaps_keep_their_place() {
    let model = json("series([1, 3, 4, (), 5, 2, 3, (), 7]).fit(arima([0, 0, 0]))");
    assert_within(&model["coef"]["mean"], &json!(25.0 / 7.0), 1e-12);
    let gaps: Vec<bool> =
        numbers(&model["residuals"]["values"]).iter().map(|x| x.is_nan()).collect();
    assert_eq!(gaps, [false, false, false, true, false, false, false, true, false]);
}

#[test]
fn the_constant_is_not_called_the_mean() {
    let printed = run(&format!("{}.fit(arima([1, 0, 0]))", classic("presidents.csv"))).stdout;
    assert!(printed.contains("value[t] = 9.874 + 0.8242 value[t-1] + e[t]"), "{printed}");
    assert!(
        printed.lines().any(|line| line.starts_with("mean") && line.contains("56.15")),
        "{printed}"
    );
}

#[test]
fn a_log_forecast_has_a_median_and_a_mean() {
    let spec = r#"arima([0, 1, 1], [0, 1, 1], #{ transform: "log" })"#;
    let row =
        &json(&format!("{}.fit({spec}).forecast(12).table", classic("airpassengers.csv")))[11];
    assert_within(&json!([row["median"], row["mean"]]), &json!([477.24, 478.83]), 0.01);
}

#[test]
fn a_bound_beyond_box_cox_is_unbounded() {
    let got = json(
        r#"let f = dataset("nile").fit(arima([0, 1, 0], #{ lambda: -1 })).forecast(40);
        [f.upper[0] < 2000, f.upper[39] > 1e308, f.lower[39] > 0]"#,
    );
    assert_eq!(got, json!([true, true, true]));
}

#[test]
fn a_larger_model_is_never_below_a_nested_one() {
    for (series, d) in [(r#"dataset("nile")"#, 0), (r#"dataset("gongju")["tp"].log()"#, 1)] {
        let constant = if d == 0 { "mean" } else { "drift" };
        let logliks = numbers(&json(&format!(
            "let all = []; for c in [false, true] {{ for p in 0..3 {{ for q in 0..3 {{
                all.push({series}.fit(arima([p, {d}, q], #{{ {constant}: c }})).loglik)
            }} }} }} all"
        )));
        for (place, loglik) in logliks.iter().enumerate() {
            let nested = [(place % 3 > 0, 1), (place % 9 > 2, 3), (place > 8, 9)];
            for (_, back) in nested.into_iter().filter(|&(exists, _)| exists) {
                assert!(*loglik >= logliks[place - back] - 1e-6, "{series}: {logliks:?}");
            }
        }
    }
}
