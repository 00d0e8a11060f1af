//! `generate`, `adjust`, `save` and `load` on ARIMA models and transfer functions.

use serde_json::json;

use crate::support::*;

const AIRLINE: &str =
    r#"dataset("gongju")["tn"].window((), "1996-05").log().fit(arima([1, 1, 0], [0, 1, 1]))"#;
const RUNOFF: &str = r#"dataset("fulda")["flow"].fit(tfn(
    transfer(dataset("fulda")["rain"].window((), "1988-10"), #{ r: 1, s: 1, b: 1, prewhiten: [1, 0, 0] }), #{ noise: [1, 0, 1] }))"#;

#[test]
fn conditional_flows_have_the_forecasts_mean_and_spread() {
    const REALIZATIONS: f64 = 4000.0;
    // The second input ends before its record, so that it must be generated up to the start too.
    for model in [AIRLINE.to_string(), RUNOFF.to_string(), RUNOFF.replace("1988-10", "1988-12")] {
        let got = json(&format!(
            r#"let m = {model};
            let e = m.generate(#{{ years: 1, realizations: {REALIZATIONS}, seed: 5, conditional: true, negatives: "keep" }});
            [m.forecast(12), e.stats()]"#
        ));
        for row in got[0]["table"].as_array().unwrap() {
            let month: usize = row["date"].as_str().unwrap()[5..].parse().unwrap();
            let generated = &got[1][month - 1];
            assert_within(
                &generated["mean"],
                &row["mean"],
                4.0 * row["se"].as_f64().unwrap() / REALIZATIONS.sqrt(),
            );
            assert_relative(&generated["sd"], &row["se"], 4.0 / (2.0 * REALIZATIONS).sqrt());
        }
    }
}

#[test]
fn a_stationary_model_starts_stationary_and_gives_back_its_parameters() {
    let got = json(
        r#"let m = dataset("nile").fit(arima([1, 0, 1]));
        [m, m.generate(#{ years: 1, realizations: 20000, seed: 2 }).stats()[0],
         m.generate(#{ years: 20000, seed: 3 })[0].fit(arima([1, 0, 1]))]"#,
    );
    let [ar, ma, sigma2] = [&got[0]["coef"]["ar1"], &got[0]["coef"]["ma1"], &got[0]["sigma2"]]
        .map(|x| x.as_f64().unwrap());
    let variance = sigma2 * (1.0 + 2.0 * ar * ma + ma * ma) / (1.0 - ar * ar);
    assert_relative(&got[1]["sd"], &json!(variance.sqrt()), 0.02);
    for name in ["ar1", "ma1", "mean"] {
        assert_within(
            &got[2]["coef"][name],
            &got[0]["coef"][name],
            3.5 * got[2]["se"][name].as_f64().unwrap(),
        );
    }
}

#[test]
fn a_differenced_model_keeps_the_calendars_seasons_from_any_start() {
    let got = json(
        r#"let v = []; for t in 0..42 { v.push([10, 20, 40, 30][t % 4] + (t * t % 7) / 50) }
        let m = series(v, #{ start: "2000-Q1" }).fit(arima([0, 0, 0], [0, 1, 1]));
        [m.generate(#{ years: 1, seed: 1 })[0].values, m.generate(#{ years: 1, seed: 1, start: "1500-Q2" })[0].values]"#,
    );
    assert_within(&got, &json!([[10, 20, 40, 30], [20, 40, 30, 10]]), 0.5);
}

#[test]
fn a_transfer_function_generates_its_own_input() {
    let got = json(
        r#"let f = dataset("gas_furnace");
        let m = f["co2"].fit(tfn(transfer(f["gas_rate"], #{ r: 1, s: 2, b: 3 }), #{ noise: [2, 0, 0] }));
        [m.generate(#{ years: 1, realizations: 4000, seed: 1 }).stats()[0], m.forecast(200)]"#,
    );
    assert_within(&got[0]["mean"], &got[1]["mean"][199], 0.2);
    assert_relative(&got[0]["sd"], &got[1]["se"][199], 0.045);
}

#[test]
fn parameter_uncertainty_keeps_the_effect_of_known_rain() {
    let got = json(
        r#"let f = dataset("fulda"); let input = transfer(f["rain"], #{ r: 0, s: 1, b: 0, prewhiten: [0, 0, 0] });
        let m = f["flow"].window((), "1987").fit(tfn(input, #{ noise: [1, 0, 0] }));
        let e = m.generate(#{ years: 1, realizations: 200, seed: 1, conditional: true, uncertainty: true, negatives: "keep" });
        [e.stats()["mean"], m.forecast(12).mean]"#,
    );
    assert_within(&got[0], &got[1], 5.0);
}

#[test]
fn regressors_must_cover_what_is_generated() {
    let model = r#"let f = dataset("fulda"); let m = f["flow"].fit(arima([1, 0, 0], #{ regressors: f["rain"] }));"#;
    fails(&format!("{model} m.generate(#{{ seed: 1 }})"), &["rain", "1979-01 to 1988-12"]);
    assert_eq!(json(&format!("{model} m.generate(#{{ years: 10, seed: 1 }})[0].len")), 120);
}

#[test]
fn adjust_scales_the_mean_and_sd_of_the_flows() {
    for transform in ["none", "log"] {
        let got = json(&format!(
            r#"let m = dataset("nile").fit(arima([1, 0, 1], #{{ transform: "{transform}" }}));
            let s = [m, m.adjust(#{{ mean: 0.9, sd: 1.2 }})].map(|m| m.generate(#{{ realizations: 500, seed: 1 }}).stats()[0]);
            [s[1].mean / s[0].mean, s[1].sd / s[0].sd]"#
        ));
        assert_within(&got, &json!([0.9, 1.2]), 0.004);
    }
    fails(&format!("{AIRLINE}.adjust(#{{ mean: 0.9 }})"), &["no fixed mean", "longterm"]);
}

#[test]
fn a_loaded_model_forecasts_and_generates_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    for model in [AIRLINE, RUNOFF, "series([7, 7, 7, 7, 7, 7]).fit(auto_arima())"] {
        let got = json(&format!(
            "let m = {model}; m.save({path:?});
            [m, load({path:?})].map(|m| [m, m.forecast(5), m.generate(#{{ years: 2, seed: 1 }})[0]])"
        ));
        assert_eq!(got[0], got[1]);
    }
}
