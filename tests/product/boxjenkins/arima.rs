//! `arima` and `auto_arima` against exact answers and R.

use serde_json::{Value, json};

use super::{classic, normals, record, recursion, warns};
use crate::support::*;

/// The model of a reference case, its forecast on the model's scale, and its portmanteau tests.
fn fit_case(case: &Value, method: &str) -> Value {
    let file = match case["file"].as_str().unwrap() {
        "gongju.csv" => r#"dataset("gongju")"#.to_string(),
        name => classic(name),
    };
    let log = case["log"] == true;
    let regressors = match case["xreg"].is_null() {
        true => "",
        false => r#"regressors: #{ trend: series(years, #{ start: "1875" }) },"#,
    };
    let lags = case["r_ml"]["ljung_box"]["lag"].clone();
    json(&format!(
        r#"let years = []; for year in 1875..1985 {{ years.push(year - 1920) }}
        let y = {file}[{}]; y = y.window((), y.dates[{} - 1]);
        let m = y.fit(arima({}, {}, #{{ {regressors} method: "{method}", transform: "{}" }}));
        let f = m.forecast(12); let d = m.diagnose(#{{ lags: {lags} }});
        #{{ model: m, se: f.se, centre: if {log} {{ f.median.map(|x| log(x)) }} else {{ f.median }},
            ljung_box: d.ljung_box, box_pierce: d.box_pierce }}"#,
        case["column"],
        case["n"],
        case["order"],
        case["seasonal"],
        if log { "log" } else { "none" },
    ))
}

fn assert_coefficients(got: &Value, wanted: &Value) {
    for (name, value) in wanted["coef"].as_object().unwrap() {
        let own = name.replace("intercept", "mean");
        // A mean is in the data's units, so its tolerance is too.
        let unit = if own == "mean" { wanted["se"][name].as_f64().unwrap() } else { 1.0 };
        assert_within(&got["coef"][&own], value, 1e-3 * unit);
        assert_relative(&got["se"][&own], &wanted["se"][name], 0.02);
    }
    assert_within(&got["loglik"], &wanted["loglik"], 1e-3);
    assert_relative(&got["sigma2"], &wanted["sigma2"], 1e-3);
    assert_eq!(got["nobs"], wanted["nobs"]);
}

fn assert_forecasts_and_tests(got: &Value, wanted: &Value) {
    let (centres, se) = (numbers(&got["centre"]), numbers(&wanted["forecast_se"]));
    for (step, centre) in numbers(&wanted["forecast"]).into_iter().enumerate() {
        assert!((centres[step] - centre).abs() <= 0.01 * se[step], "{got} at step {step}");
    }
    assert_relative(&got["se"], &wanted["forecast_se"], 0.002);
    for test in ["ljung_box", "box_pierce"].into_iter().filter(|test| !wanted[test].is_null()) {
        assert_within(&got[test]["statistic"], &wanted[test]["q"], 0.02);
        assert_eq!(got[test]["df"], wanted[test]["df"]);
    }
}

#[test]
fn maximum_likelihood_gives_the_exact_answers() {
    for case in reference("arima.json")["cases"].as_object().unwrap().values() {
        let (got, wanted) = (fit_case(case, "ml"), &case["exact"]);
        assert_coefficients(&got["model"], wanted);
        assert_forecasts_and_tests(&got, wanted);
        for criterion in ["aic", "aicc", "bic"] {
            assert_within(&got["model"][criterion], &wanted[criterion], 2e-3);
        }
    }
}

#[test]
fn the_conditional_sum_of_squares_gives_rs_answers() {
    let cases = reference("arima.json")["cases"].clone();
    for case in cases.as_object().unwrap().values().filter(|case| !case["r_css"].is_null()) {
        let got = fit_case(case, "css");
        assert_coefficients(&got["model"], &case["r_css"]);
        assert_forecasts_and_tests(&got, &case["r_css"]);
    }
}

#[test]
fn gaps_under_differencing_give_rs_answers() {
    // R 4.2: arima(y, c(0,1,1), c(0,1,1), method = "ML", kappa = 1e9), with y[c(3, 30:32, 100, 144)] gaps.
    let got = json(&format!(
        r#"let v = {}[0].values; for i in [2, 29, 30, 31, 99, 143] {{ v[i] = () }}
        let m = series(v, #{{ start: "1949-01" }}).log().fit(arima([0, 1, 1], [0, 1, 1]));
        let f = m.forecast(1); [m.coef.ma1, m.coef.sma1, m.nobs, f.median[0], f.se[0]]"#,
        classic("airpassengers.csv")
    ));
    assert_within(&got, &json!([-0.38862, -0.56033, 125, 6.11891, 0.04284]), 2e-4);
}

#[test]
fn a_random_walks_drift_is_its_mean_step() {
    let got = json(
        "let m = [1, 4, 4, 9, 10, 16].fit(arima([0, 1, 0], #{ drift: true })); let f = m.forecast(4);
        [m.coef.drift, m.sigma2, m.se.drift, f.median[3], f.se[3]]",
    );
    // The steps are 3, 0, 5, 1 and 6.
    assert_within(&got, &json!([3.0, 5.2, (5.2f64 / 5.0).sqrt(), 28.0, 2.0 * 5.2f64.sqrt()]), 1e-9);
}

#[test]
fn the_search_finds_a_known_model() {
    let stationary = recursion(&[0.6], &[1.0, 0.0, 0.0, 0.0, -0.5], &normals(3, 600));
    let (_folder, y) =
        record(&[("y".into(), recursion(&[0.0, 0.0, 0.0, 1.0], &[1.0], &stationary))]);
    for stepwise in [true, false] {
        let options =
            format!(r#"#{{ criterion: "bic", stepwise: {stepwise}, d: 0, max_P: 1, max_Q: 1 }}"#);
        let model = json(&format!("{y}.fit(auto_arima({options}))"));
        assert_eq!((&model["order"], &model["seasonal"]), (&json!([1, 0, 0]), &json!([0, 1, 1])));
        assert_within(
            &json!([model["coef"]["ar1"], model["coef"]["sma1"]]),
            &json!([0.6, -0.5]),
            0.1,
        );
        assert_eq!(model["candidates"][0]["bic"], model["bic"]);
        assert!(model["candidates"].as_array().unwrap().len() > 10);
    }
}

#[test]
fn the_search_agrees_with_r_on_classic_series() {
    let airline =
        format!(r#"{}.fit(auto_arima(#{{ transform: "log" }}))"#, classic("airpassengers.csv"));
    assert_eq!(json(&format!("{airline}.label")), "auto_arima(0,1,1)(0,1,1) log");
    assert_eq!(json(r#"dataset("nile").fit(auto_arima()).order"#), json!([1, 1, 1]));
    let short =
        json(r#"dataset("gongju")["tn"].window("1990", "1991").fit(auto_arima()).warnings"#);
    assert!(warns(&short, "two cycles"));
}

#[test]
fn mistakes_in_a_spec_are_named() {
    fails("arima([1, 0])", &["three whole numbers"]);
    fails("arima([1, 1, 0], #{ mean: true })", &["removes the mean", "drift"]);
    fails("arima([0, 2, 0], #{ drift: true })", &["2 differences"]);
    fails("arima([1000, 0, 0])", &["1,000", "limit"]);
    let nile = r#"let q = dataset("nile")[0];"#;
    fails(&format!("{nile} q.fit(arima([1, 0, 0], [1, 0, 0]))"), &["no seasons"]);
    fails(
        &format!("{nile} q.fit(arima([1, 0, 0], #{{ regressors: #{{ one: q * 0 + 1 }} }}))"),
        &["one", "told apart"],
    );
    fails(
        &format!("{nile} q.fit(arima([1, 0, 0], #{{ regressors: #{{ mean: q }} }}))"),
        &["name of a coefficient"],
    );
    fails(
        &format!("{nile} q.fit(arima([1, 0, 0], #{{ regressors: q.lag(1) }})).forecast(2)"),
        &["regressor", "1971"],
    );
    fails(
        "series([1, (), 3, (), 2, (), 5, (), 4, (), 7, ()], #{ period: 2 }).fit(arima([0, 0, 0], [0, 1, 0]))",
        &["gaps", "season"],
    );
}

#[test]
fn an_estimated_box_cox_power_is_scipys() {
    let wanted = &reference("stats.json")["box_cox"];
    for name in ["nile", "airpassengers"] {
        let data = classic(&format!("{name}.csv"));
        let got =
            json(&format!(r#"{data}.fit(arima([0, 1, 0], #{{ transform: "box_cox" }})).lambda"#));
        assert_within(&got, &wanted[format!("{name}_ml")], 1e-6);
    }
}

#[test]
fn a_period_among_the_seasonal_orders_is_shown_its_place() {
    fails("arima([1, 0, 1], [0, 1, 1, 12])", &["write [0, 1, 1]", "period: 12"]);
}
