//! `tfn` and `identify(y, x)` against independent answers and known filters.

use serde_json::{Value, json};

use super::{classic, normals, record, recursion, warns};
use crate::support::*;

const FURNACE: &str = r#"let f = dataset("gas_furnace"); let y = f["co2"]; let x = f["gas_rate"];"#;

fn sales() -> String {
    format!(r#"let f = {}; let y = f["sales"]; let x = f["lead"];"#, classic("series_m.csv"))
}

/// Fits a case of the reference, and holds it to that within `tolerance`.
fn assert_case(data: &str, wanted: &Value, d: usize, options: &str, tolerance: f64) {
    let got = json(&format!(
        "{data} let input = transfer(x, #{{ r: {}, s: {}, b: {} }});
        let m = y.fit(tfn(input, #{{ noise: [{}, {d}, {}], {options} }}));
        #{{ model: m, forecast: m.forecast(12), known: m.forecast(12, #{{ inputs: x.values.extract(0, 12) }}).se,
            weights: m.impulse_response(15).weights, q: m.diagnose(#{{ lags: 24 }}).ljung_box.statistic }}",
        wanted["r"], wanted["s"], wanted["b"], wanted["p"], wanted["q"]
    ));
    let model = &got["model"];
    for (name, value) in wanted["coef"].as_object().unwrap().iter().filter(|c| c.0 != "transient") {
        let own =
            name.replace("phi", "ar").replace("theta", "ma").replace("mu", ["mean", "drift"][d]);
        let sign = if name.starts_with("theta") { -1.0 } else { 1.0 };
        assert_within(&model["coef"][&own], &json!(sign * value.as_f64().unwrap()), tolerance);
        assert_relative(&model["se"][&own], &wanted["se"][name], 0.05);
    }
    assert_within(&model["gain"], &wanted["gain"], 0.01);
    assert_within(&got["weights"], &wanted["impulse_weights_lag0_up"], tolerance);
    assert_relative(&got["q"], &wanted["ljung_box"]["q"], 0.02);
    assert_relative(&got["known"], &wanted["forecast_se_input_known"], 0.005);
    // The reference prewhitens by least squares, and freshet by maximum likelihood.
    assert_relative(&got["forecast"]["se"], &wanted["forecast_se"], 0.02);
    assert_within(&got["forecast"]["median"], &wanted["forecast"], 0.05);
    if tolerance < 0.01 && !wanted["loglik"].is_null() {
        assert_within(&model["loglik"], &wanted["loglik"], 1e-3);
        assert_within(&model["aic"], &wanted["aic"], 2e-3);
    }
}

#[test]
fn series_j_gives_the_reference_answers() {
    let cases = &reference("tfn.json")["series_j"];
    for name in ["r1s2b3_ml", "r2s2b3_ml"] {
        assert_case(FURNACE, &cases[name], 0, "initial_state: false", 1e-3);
    }
    assert_case(FURNACE, &cases["r1s2b3_ml"], 0, "", 0.01);
    assert_case(FURNACE, &cases["r1s2b3_css"], 0, r#"method: "css", initial_state: false"#, 1e-3);
}

#[test]
fn series_m_needs_its_initial_state() {
    let cases = &reference("tfn.json")["series_m"];
    assert_case(&sales(), &cases["r1s0b3_ml_initial_state"], 1, "", 1e-3);
    assert_case(&sales(), &cases["r1s0b3_ml"], 1, "initial_state: false", 1e-3);
}

#[test]
fn identification_finds_box_and_jenkins_models() {
    let wanted = &reference("tfn.json")["series_j"]["identification"];
    let found = json(&format!("{FURNACE} y.identify(x, #{{ lags: 15 }})"));
    assert_eq!(
        found["suggestion"],
        "tfn(transfer(gas_rate, #{ r: 1, s: 2, b: 3 }), #{ noise: [2, 0, 0] })"
    );
    assert_within(&json!(numbers(&column(&found["ccf"], "r"))[5..]), &wanted["ccf"], 0.01);
    assert_within(&found["weights"], &wanted["impulse_weights_lag0_up"], 0.01);
    assert_eq!(found["warnings"], json!([]));
    assert_eq!(json(&format!("{} y.fit(tfn(x)).label", sales())), "tfn lead(1,0,3) + (0,1,1) raw");
}

#[test]
fn swapped_roles_warn_of_feedback() {
    assert!(warns(&json(&format!("{FURNACE} x.identify(y).warnings")), "feedback"));
}

#[test]
fn the_cross_check_catches_a_wrong_delay() {
    let check = |shape: &str| {
        json(&format!(
            "{FURNACE} y.fit(tfn(transfer(x, #{{ {shape} }}), #{{ noise: [2, 0, 0] }})).diagnose()"
        ))
    };
    let (right, wrong) = (check("r: 1, s: 2, b: 3"), check("r: 0, s: 0, b: 3"));
    assert_eq!(
        (&right["checks"][0]["rejected"], &right["checks"][0]["df"]),
        (&json!(false), &json!(7))
    );
    assert_eq!(
        (&wrong["checks"][0]["rejected"], &wrong["adequate"]),
        (&json!(true), &json!(false))
    );
}

#[test]
fn two_inputs_are_told_apart() {
    let (rain, heat) = (recursion(&[0.4], &[1.0], &normals(1, 400)), normals(2, 400));
    let parts = [
        recursion(&[0.7], &[0.0, 2.0], &rain),
        recursion(&[0.3], &[0.0, 0.0, 0.0, -1.5], &heat),
        recursion(&[0.5], &[0.3], &normals(3, 400)),
    ];
    let flow = (0..400).map(|t| 50.0 + parts.iter().map(|part| part[t]).sum::<f64>()).collect();
    let (_folder, data) =
        record(&[("rain".into(), rain), ("heat".into(), heat), ("flow".into(), flow)]);
    let model = json(&format!(
        r#"let f = {data}; f["flow"].fit(tfn([f["rain"], f["heat"]], #{{ noise: [1, 0, 0] }}))"#
    ));
    assert_eq!(model["b"], json!({ "rain": 1, "heat": 3 }));
    for (name, truth) in [
        ("rain_omega0", 2.0),
        ("rain_delta1", 0.7),
        ("heat_omega0", -1.5),
        ("heat_delta1", 0.3),
        ("ar1", 0.5),
    ] {
        assert_within(
            &model["coef"][name],
            &json!(truth),
            3.0 * model["se"][name].as_f64().unwrap(),
        );
    }
}

#[test]
fn an_undifferenced_input_fills_a_store() {
    let inflow = normals(4, 200);
    let steps: Vec<f64> =
        inflow.iter().zip(normals(5, 200)).map(|(x, e)| 2.0 * x + 0.1 * e).collect();
    let (_folder, data) =
        record(&[("inflow".into(), inflow), ("level".into(), recursion(&[1.0], &[1.0], &steps))]);
    let got = json(&format!(
        r#"let f = {data}; let input = transfer(f["inflow"], #{{ r: 0, s: 0, b: 0, difference: false }});
        let m = f["level"].fit(tfn(input, #{{ noise: [0, 1, 0] }}));
        [m.coef.omega0, (m.forecast(2, #{{ inputs: [1, 1] }}).median[1] - f["level"][-1]) / 2]"#
    ));
    assert_within(&got, &json!([2, 2]), 0.04);
}

#[test]
fn future_inputs_are_matched_by_date_or_taken_from_the_spec() {
    let got = json(
        r#"let f = dataset("fulda"); let rain = f["rain"]; let past = f["flow"].window((), "1987");
        let spec = |x| tfn(transfer(x, #{ r: 1, s: 0, b: 0 }), #{ noise: [1, 0, 0] });
        let blind = past.fit(spec.call(rain.window((), "1987")));
        [past.fit(spec.call(rain)).forecast(12), blind.forecast(12, #{ inputs: f }),
         blind.forecast(12, #{ inputs: #{ rain: rain.window("1988").values } }), blind.forecast(12)]"#,
    );
    assert_eq!((&got[0]["median"], &got[0]["median"]), (&got[1]["median"], &got[2]["median"]));
    assert_eq!(
        (&got[0]["known_inputs"]["rain"], &got[3]["known_inputs"]["rain"]),
        (&json!(12), &json!(0))
    );
    assert!(numbers(&got[3]["se"])[0] > numbers(&got[0]["se"])[0]);
}

#[test]
fn gaps_in_an_input_are_reported() {
    let model = json(&format!(
        "{FURNACE} let v = x.values; v[100] = ();
        y.fit(tfn(transfer(series(v), #{{ r: 1, s: 2, b: 3 }}), #{{ noise: [2, 0, 0] }}))"
    ));
    assert!(warns(&model["warnings"], "lacks 1"));
    assert_eq!(model["nobs"], 291 - 3);
    assert_within(&model["gain"], &json!(-3.17), 0.02);
}

#[test]
fn mistakes_with_inputs_are_named() {
    let fulda = r#"let f = dataset("fulda"); let y = f["flow"]; let x = f["rain"];"#;
    let model = "y.fit(tfn(transfer(x, #{ r: 0, s: 0, b: 0 }), #{ noise: [1, 0, 0] }))";
    fails("tfn([])", &["at least one input"]);
    fails(&format!("{fulda} tfn([x, x])"), &["two inputs", "rain"]);
    fails(&format!("{fulda} y.fit(tfn(x.values))"), &["no dates"]);
    fails(
        &format!(r#"{fulda} y.window("1985").fit(tfn(x.window((), "1980")))"#),
        &["no value within"],
    );
    fails(
        &format!(r#"{fulda} y.fit(tfn(f["temperature"], #{{ transform: "log" }}))"#),
        &["temperature", "transfer()"],
    );
    fails(&format!("{fulda} {model}.forecast(3, #{{ inputs: x }})"), &["1989-01", "1988-12"]);
    fails(
        &format!("{fulda} y.fit(arima([1, 0, 0])).forecast(1, #{{ inputs: [1] }})"),
        &["no inputs"],
    );
}

#[test]
fn a_small_weight_is_printed_to_the_digits_of_its_standard_error() {
    let model = r#"let f = dataset("fulda"); f["flow"].log().fit(arima([1, 0, 0], #{ regressors: f["rain"] * 10 }))"#;
    let weight = json(&format!("{model}.coef.rain")).as_f64().unwrap();
    let printed = run(model).stdout;
    let row = printed.lines().find(|line| line.starts_with("rain")).unwrap();
    let shown: f64 = row.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert_relative(&json!(shown), &json!(weight), 0.01);
}
