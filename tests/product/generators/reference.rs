//! Fitted coefficients against independent answers.

use serde_json::{Value, json};

use super::eval;
use crate::support::{assert_relative, assert_within, reference};

#[track_caller]
fn assert_coefficients(code: &str, wanted: &Value, names: &[&str]) {
    let coef = eval(&format!("{code}.coef"));
    names.iter().for_each(|name| assert_relative(&coef[name], &wanted[name], 1e-6));
}

#[test]
fn seasonal_generators_match() {
    let wanted = &reference("generators.json")["port_jervis"];
    let parma = ["ar1", "ma1", "sigma2"];
    assert_coefficients(
        "q.fit(thomas_fiering())",
        &wanted["thomas_fiering_log"],
        &["mean", "sd", "ar1"],
    );
    assert_coefficients(
        r#"q.fit(par(1, #{ method: "moments" }))"#,
        &wanted["thomas_fiering_log"],
        &["ar1"],
    );
    assert_coefficients("q.fit(matalas())", &wanted["matalas"], &["mu", "sigma", "ar1"]);
    assert_coefficients("q.fit(parma(1, 1))", &wanted["parma_moments_log_monthly"], &parma);
    assert_coefficients(
        r#"q.aggregate("quarterly", "sum").fit(parma(1, 1))"#,
        &wanted["parma_moments_log_quarterly_sums"],
        &parma,
    );
}

#[test]
fn annual_generators_match() {
    let wanted = &reference("generators.json")["nile"];
    assert_coefficients("nile.fit(ar(1))", &wanted["ar1_log"], &["mean", "sd", "ar1"]);
    assert_coefficients("nile.fit(arma(1, 1))", &wanted["arma11_moments_log"], &["ar1", "ma1"]);
    assert_relative(
        &eval("nile.fit(arma(1, 1)).sigma2"),
        &wanted["arma11_moments_log"]["sigma2_standardised"],
        1e-6,
    );
    assert_coefficients(
        "nile.fit(matalas())",
        &wanted["matalas"],
        &["lower", "mu", "sigma", "ar1"],
    );
}

#[test]
fn yule_walkers_last_coefficient_is_the_partial_autocorrelation() {
    let got = eval(r#"nile.fit(ar(3, #{ transform: "none" })).coef.ar3"#);
    assert_relative(&got, &reference("stats.json")["pacf"][2], 1e-6);
}

#[test]
fn arma_by_likelihood_agrees_with_r() {
    let wanted = &reference("arima.json")["cases"]["nile"]["exact"];
    let model = eval(r#"nile.fit(arma(1, 1, #{ method: "ml", transform: "none" }))"#);
    for name in ["ar1", "ma1"] {
        assert_within(&model["coef"][name], &wanted["coef"][name], 1e-3);
        assert_relative(&model["se"][name], &wanted["se"][name], 0.02);
    }
    assert_within(&model["loglik"], &wanted["loglik"], 1e-3);
    assert_within(&model["aic"], &wanted["aic"], 2e-3);
}

#[test]
fn published_moments_give_the_published_models() {
    let wanted = reference("generators.json");
    let nakdong = "from_moments(matalas(), #{ mean: 72552, sd: 45029, skew: 1.142 })";
    assert_coefficients(
        nakdong,
        &wanted["nakdong"]["annual_lognormal3"],
        &["lower", "mu", "sigma"],
    );
    let han = &wanted["han"];
    let coef = eval(&format!(
        "from_moments(multisite_ar(), #{{ m0: {}, m1: {} }}).coef",
        han["m0"], han["m1"]
    ));
    ["m0", "m1", "a", "b"].iter().for_each(|name| assert_within(&coef[name], &han[name], 1e-8));
}

#[test]
fn thomas_fiering_forecasts_as_its_equation_says() {
    let wanted = &reference("generators.json")["port_jervis"]["thomas_fiering_log"];
    let at = |name: &str, month: usize| wanted[name][month].as_f64().unwrap();
    let (last, carried) =
        ((162.49f64.ln() - at("mean", 11)) / at("sd", 11), at("ar1", 0) * at("ar1", 1));
    let forecast = eval("q.fit(thomas_fiering()).forecast(2)");
    assert_relative(
        &forecast["median"][1],
        &json!((at("mean", 1) + at("sd", 1) * carried * last).exp()),
        1e-6,
    );
    assert_relative(
        &forecast["se"][1],
        &json!(at("sd", 1) * (1.0 - carried * carried).sqrt()),
        1e-6,
    );
}
