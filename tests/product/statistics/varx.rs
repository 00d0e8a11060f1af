use serde_json::json;

use super::{pick, refused, value};
use crate::support::{assert_relative, assert_within, column, numbers, reference};

const TWO_SITES: &str = r#"let sites = delaware.select(["port_jervis", "flat_brook"]).log();"#;
const WEATHER: &str = r#"let weather = fulda.select(["rain", "temperature"]);"#;

#[test]
fn a_plain_var_matches_statsmodels() {
    let wanted = &reference("statistics.json")["delaware_log_var2"];
    let fit = format!("{TWO_SITES} let m = sites.fit(varx(2, #{{ seasonal: false }}));");
    let got = value(&format!(
        "{fit} [m.coef.intercept, m.coef.ar1, m.coef.ar2, m.se.ar1, m.covariance, m.loglik, m.largest_root,
         m.impulse_response(2).table[\"orthogonal\"]]"
    ));
    let names =
        ["intercept", "ar1", "ar2", "ar1_se", "covariance", "loglik", "largest_root", "orthogonal"];
    assert_within(&got, &pick(wanted, &names), 1e-6);
    let ahead = value(&format!(
        "{fit} let f = m.forecast(3); [f.median.port_jervis, f.median.flat_brook, f.se.port_jervis, f.se.flat_brook]"
    ));
    assert_relative(&ahead, &pick(wanted, &["forecast", "forecast_se"]), 1e-8);
    let orders = value(&format!(
        r#"{TWO_SITES} ["aic", "bic"].map(|c| sites.fit(varx(#{{ criterion: c, seasonal: false }})).order)"#
    ));
    assert_eq!(orders, pick(wanted, &["order_by_aic", "order_by_bic"]));
    let joint = value(&format!("{fit} m.diagnose().joint_checks[0].statistic"));
    assert_relative(&joint, &wanted["portmanteau_24"], 1e-8);
}

#[test]
fn inputs_and_seasonal_intercepts_match_statsmodels() {
    let wanted = &reference("statistics.json")["fulda_log_flow_varx1"];
    let given = format!(
        r#"{WEATHER} fulda["flow"].fit(varx(1, #{{ inputs: weather, transform: "log" }}))"#
    );
    for code in
        [&given, r#"fulda.fit(varx(1, #{ inputs: ["rain", "temperature"], transform: "log" }))"#]
    {
        let model = value(code);
        for field in ["coef", "se"] {
            assert_relative(
                &pick(&model[field], &["intercept", "ar1", "input0", "input1"]),
                &wanted[field],
                1e-8,
            );
        }
        assert_relative(&model["sigma2"], &wanted["sigma2"], 1e-8);
    }
}

#[test]
fn known_parameters_and_their_order_are_recovered() {
    let got = value(
        r#"let m = known(8000, 0).fit(varx(#{ inputs: "x", criterion: "bic" }));
        [m, m.impulse_response(1).table]"#,
    );
    assert_eq!(got[0]["order"], 1);
    let [coef, se] = ["coef", "se"]
        .map(|field| numbers(&pick(&got[0][field], &["intercept", "ar1", "input0", "input1"])));
    let truth = [1.0, 0.0, 0.5, 0.2, -0.3, 0.4, 2.0, 0.0, 0.0, -1.0];
    let z: Vec<f64> = (0..truth.len()).map(|i| (coef[i] - truth[i]) / se[i]).collect();
    assert!(z.iter().all(|z| z.abs() < 3.0) && se.iter().all(|&se| se < 0.04), "{z:?} {se:?}");
    assert_within(&got[0]["covariance"], &json!([1, 0.5, 0.5, 1.25]), 0.05);
    assert_within(&json!(numbers(&column(&got[1], "weight"))[..4]), &json!([2, 1, 0, -1.6]), 0.05);
}

#[test]
fn intervals_cover_with_inputs_given_or_forecast() {
    let got = value(
        r#"let all = known(9000, 1); let covered = [0, 0]; let se = [0, 0];
        for end in range(1000, 9000, 8) {
            let past = all.window(end - 799, end); let truth = all["a"][end + 2];
            let m = past.select(["a", "b"]).fit(varx(1, #{ inputs: past["x"], max_order: 1 }));
            for (f, i) in [m.forecast(3), m.forecast(3, #{ inputs: all["x"] })] {
                if f.lower.a[2] < truth && truth < f.upper.a[2] { covered[i] += 0.001 }
                se[i] = f.se.a[0];
            }
        }
        [covered, se]"#,
    );
    assert_within(&got[0], &json!([0.95, 0.95]), 0.02);
    assert_relative(&got[1], &json!([5f64.sqrt(), 1]), 0.08);
}

#[test]
fn generated_values_start_stationary_and_agree_with_the_forecast() {
    let got = value(
        r#"let data = known(3000, 2); let m = data.fit(varx(1, #{ inputs: "x" }));
        let first = m.generate(#{ years: 1, realizations: 40000, seed: 1 });
        let long = m.generate(#{ years: 100000, seed: 1 });
        let next = m.generate(#{ years: 1, realizations: 40000, seed: 1, conditional: true });
        let f = m.forecast(1);
        [first.stats()["sd"], long.stats()["sd"], [next.median().a, next.stats()[1].sd], [f.median.a[0], f.se.a[0]],
         long[0].fit(varx(1, #{ inputs: "x" })).coef.values(), m.coef.values()]"#,
    );
    assert_relative(&got[0], &got[1], 0.02);
    assert_within(&got[2], &got[3], 0.04);
    assert_within(&got[4], &got[5], 0.02);
}

#[test]
fn parameter_uncertainty_keeps_the_inputs_effect() {
    let sds = value(
        r#"let data = known(500, 2); let m = data["a"].fit(varx(1, #{ inputs: data["x"] }));
        [false, true].map(|u| m.generate(#{ years: 1, realizations: 300, seed: 1, conditional: true, uncertainty: u }).sd())"#,
    );
    assert_relative(&sds[1], &sds[0], 0.1);
}

#[test]
fn a_gap_at_the_end_is_filtered_through() {
    let got = value(
        "let whole = nile.fit(varx(2)).forecast(3); let cut = series(nile.values + [(), ()]).fit(varx(2)).forecast(1);
         [[whole.median[2], whole.se[2]], [cut.median[0], cut.se[0]]]",
    );
    assert_relative(&got[0], &got[1], 1e-10);
}

#[test]
fn units_change_nothing() {
    let got = value(&format!(
        r#"{WEATHER} [1, 1e8, 1e-8].map(|unit| {{
            let m = fit(fulda["flow"] * unit, varx(#{{ inputs: weather / unit }}));
            [m.order, m.coef.ar1, m.largest_root, m.forecast(4).upper[3] / unit, m.generate(#{{ years: 2, seed: 1 }})[0][20] / unit]
        }})"#
    ));
    assert_relative(&json!([got[1], got[2]]), &json!([got[0], got[0]]), 1e-6);
}

#[test]
fn saved_models_forecast_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    for model in [
        r#"fulda["flow"].fit(varx(#{ inputs: weather }))"#,
        r#"city.fit(trend("logistic", #{ ceiling: 4.2 }))"#,
    ] {
        let both = value(&format!(
            "{WEATHER} let m = {model}; m.save({path:?}); [m, load({path:?})].map(|m| [m.coef, m.forecast(3).upper])"
        ));
        assert_eq!(both[0], both[1]);
    }
}

#[test]
fn what_cannot_be_fitted_or_generated_says_why() {
    refused(r#"frame([nile, nile.rename("twin")]).fit(varx(1))"#, &["twin", "copies"]);
    refused("city.fit(varx(6))", &["7 coefficients", "6 steps"]);
    refused(r#"q.fit(varx(1, #{ inputs: nile.rename("x") }))"#, &["annual", "monthly"]);
    refused(r#"fulda.fit(varx(1, #{ inputs: "rian" }))"#, &["rain"]);
    refused("nile.fit(varx(1, #{ inputs: nile }))", &["no output"]);
    refused("city.fit(varx(1)).generate(#{ seed: 1 })", &["conditional"]);
    assert!(value("city.fit(varx(1)).warnings").to_string().contains("not stable"));
}
