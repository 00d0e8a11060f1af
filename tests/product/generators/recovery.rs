//! Long simulations give back the parameters that made them.

use serde_json::json;

use super::{eval, number};
use crate::support::{assert_relative, assert_within, numbers};

#[test]
fn each_parametric_generator_gives_back_its_own_parameters() {
    let quarters = r#"q.aggregate("quarterly", "sum")"#;
    for (record, spec, names, tolerance) in [
        ("nile", "ar(2)", &["mean", "sd", "ar1", "ar2"][..], 0.02),
        ("nile", "arma(1, 1)", &["mean", "sd", "ar1", "ma1"], 0.03),
        ("q", "thomas_fiering()", &["mean", "sd", "ar1"], 0.025),
        (quarters, "matalas()", &["mu", "sigma", "ar1"], 0.025),
        (quarters, "parma(1, 1)", &["mean", "sd", "ar1", "ma1", "sigma2"], 0.08),
        (quarters, r#"par(2, #{ method: "moments" })"#, &["ar1", "ar2", "sigma2"], 0.025),
        (
            r#"sites.select(["trenton", "flat_brook"])"#,
            "multisite_ar()",
            &["m0", "m1", "a", "b"],
            0.02,
        ),
    ] {
        let both = eval(&format!(
            "let model = {record}.fit({spec}); [model.coef, model.generate(#{{ years: 30000, seed: 1 }})[0].fit({spec}).coef]"
        ));
        names.iter().for_each(|name| assert_within(&both[1][name], &both[0][name], tolerance));
    }
}

#[test]
fn three_parameter_flows_have_the_records_own_moments() {
    let both = eval(
        "[nile.stats(), nile.fit(matalas()).generate(#{ realizations: 3000, seed: 1 }).stats()]",
    );
    let (record, flows) = (&both[0][0], &both[1][0]);
    assert_relative(&flows["mean"], &record["mean"], 0.002);
    assert_relative(&flows["sd"], &record["sd"], 0.005);
    assert_within(&flows["skew"], &record["skew"], 0.02);
    assert_within(&flows["lag1"], &json!(0.4984), 0.005);
}

/// A script that simulates a periodic ARMA by its own loop, from the library's white noise.
fn simulated(years: usize, ar1: &[f64], ar2: &[f64], ma1: &[f64]) -> String {
    let period = ar1.len();
    format!(
        r#"let noise = from_moments(ar(0, #{{ transform: "none" }}), #{{ mean: 0, sd: 1 }}).generate(#{{ years: {years} * {period}, seed: 3 }})[0].values;
        let ar1 = {ar1:?}; let ar2 = {ar2:?}; let ma1 = {ma1:?}; let x = [0.0, 0.0];
        for t in 2..noise.len() {{ let s = t % {period}; x.push(ar1[s] * x[t - 1] + ar2[s] * x[t - 2] + noise[t] + ma1[s] * noise[t - 1]); }}
        let x = series(x, #{{ period: {period} }});
        // A fitted coefficient is for standardised values; this takes it back to the raw ones.
        fn raw(coef, name, lag) {{ let sd = coef.sd; coef[name].map(|c, s| c * sd[s] / sd[(s + {period} - lag) % {period}]) }}"#
    )
}

/// Runs such a script, whose functions must be at the top level.
fn run(script: &str, result: &str) -> serde_json::Value {
    serde_json::from_str(
        &crate::support::run(&format!("{script} print(to_json({{ {result} }}));")).stdout,
    )
    .unwrap()
}

#[test]
fn parma_by_likelihood_recovers_known_parameters_and_orders() {
    let (ar1, ma1) = ([0.9, 0.5, -0.6, 0.7], [0.4, 0.6, -0.3, 0.5]);
    let script = simulated(1500, &ar1, &[0.0; 4], &ma1);
    let got = run(
        &script,
        r#"let m = x.fit(parma((), 1, #{ transform: "none" })); [raw(m.coef, "ar1", 1), raw(m.coef, "ma1", 1), m.order]"#,
    );
    assert_within(&got[0], &json!(ar1), 0.08);
    assert_within(&got[1], &json!(ma1), 0.1);
    assert_eq!(got[2], json!([1, 1]));
}

#[test]
fn par_finds_its_order_and_its_standard_errors_are_right() {
    let (ar1, ar2) = ([0.6, -0.3, 0.8], [0.3, 0.4, -0.4]);
    let script = simulated(1000, &ar1, &ar2, &[0.0; 3]);
    let got = run(
        &script,
        r#"let m = x.fit(par(#{ transform: "none" })); [raw(m.coef, "ar1", 1), raw(m.coef, "ar2", 2), m.order]"#,
    );
    assert_within(&json!([got[0], got[1]]), &json!([ar1, ar2]), 0.09);
    assert_eq!(got[2], json!([2, 0]));
    // For a PAR(1) the error is that of a regression: sqrt(sigma2 / n).
    let model = eval("q.fit(par(1))");
    let theory: Vec<f64> =
        numbers(&model["sigma2"]).iter().map(|variance| (variance / 79.0).sqrt()).collect();
    assert_relative(&model["se"]["ar1"], &json!(theory), 0.02);
}

#[test]
fn smoothed_coefficients_have_only_the_harmonics_asked_for() {
    let ar1 = numbers(&eval("q.fit(par(1, #{ harmonics: 1 })).coef.ar1"));
    // A constant plus one harmonic has the same sum in any two opposite months.
    assert!((0..6).all(|month| (ar1[month] + ar1[month + 6] - ar1[0] - ar1[6]).abs() < 1e-12));
    assert!(ar1[9] - ar1[3] > 0.3, "{ar1:?}");
}

#[test]
fn a_larger_model_is_never_less_likely_than_one_nested_in_it() {
    let loglik = |p, q| number(&format!(r#"nile.fit(arma({p}, {q}, #{{ method: "ml" }})).loglik"#));
    let chain = [loglik(0, 1), loglik(1, 1), loglik(2, 1), loglik(2, 2), loglik(3, 2)];
    assert!(chain.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9), "{chain:?}");
}

#[test]
fn conditional_flows_follow_the_forecast() {
    for spec in ["parma(1, 1)", "multisite_ar()", "multiscale()"] {
        let got = eval(&format!(
            r#"let model = q.window("1945", "2024-08").fit({spec});
            let flows = model.generate(#{{ years: 1, realizations: 40000, seed: 1, conditional: true }});
            let means = flows.stats()["mean"];
            [flows.start, means.extract(8) + means.extract(0, 8), model.forecast(12).mean]"#
        ));
        assert_eq!(got[0], "2024-09");
        assert_relative(&got[1], &got[2], 0.015);
    }
}
