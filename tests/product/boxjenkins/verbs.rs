//! `forecast`, `backtest`, `diagnose`, `identify` and `impulse_response`, across families.

use serde_json::json;

use super::classic;
use crate::support::*;

#[test]
fn a_backtest_scores_a_small_worked_case() {
    let table = json(
        "series([2, 4, 3, 7, 5, 8], #{ period: 2 }).backtest(arima([0, 0, 0]), #{ holdout: 2 })",
    );
    // The mean forecasts 4 and 4, with an sd of 1.87. The baseline forecasts 3 and 7, and erred by 1 and 3 before.
    let kge = 1.0 - (2.0 + (4.0f64 / 6.5 - 1.0).powi(2)).sqrt();
    let wanted = [
        ("rmse", [8.5f64.sqrt(), 2.5f64.sqrt()]),
        ("mae", [2.5, 1.5]),
        ("mape", [35.0, 26.25]),
        ("smape", [100.0 / 9.0 + 400.0 / 12.0, 25.0 + 100.0 / 15.0]),
        ("mase", [1.25, 0.75]),
        ("nse", [1.0 - 17.0 / 4.5, 1.0 - 5.0 / 4.5]),
        ("kge", [kge, 1.0 - (1.0 / 9.0 + (5.0f64 / 6.5 - 1.0).powi(2)).sqrt()]),
        ("coverage", [0.5, 1.0]),
    ];
    for (name, scores) in wanted {
        assert_within(&column(&table, name), &json!(scores), 1e-9);
    }
    assert_eq!(table[1]["model"], "seasonal naive");
}

#[test]
fn rolling_origins_refit_on_the_past_alone() {
    let table = json(
        "series([1, 2, 3, 6, 8, 10, 26]).backtest(arima([0, 0, 0]), #{ holdout: 1, origins: 2, step: 2 })",
    );
    // From the first four and the first six values, the means are 3 and 5.
    assert_within(&column(&table, "mae"), &json!([(5.0 + 21.0) / 2.0, (2.0 + 16.0) / 2.0]), 1e-9);
}

#[test]
fn a_backtest_goes_on_after_a_failure_and_says_how_it_took_inputs() {
    let outcome =
        run(r#"dataset("nile").backtest([arima([1, 0, 0], [1, 0, 0]), arima([1, 0, 0])])"#);
    assert!(
        outcome.stderr.contains("no scores for") && outcome.stdout.contains("arima(1,0,0) raw")
    );
    let backtest = |inputs: &str| {
        format!(
            r#"let f = dataset("fulda"); let spec = tfn(transfer(f["rain"], #{{ r: 1, s: 0, b: 0 }}), #{{ noise: [1, 0, 0] }});
            f["flow"].backtest(spec, #{{ inputs: "{inputs}" }})"#
        )
    };
    let words =
        |inputs| run(&backtest(inputs)).stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words("known").contains("rain were taken as known")
            && words("forecast").contains("rain were forecast")
    );
    let rmse = |inputs| json(&backtest(inputs))[0]["rmse"].as_f64().unwrap();
    assert!(rmse("known") < rmse("forecast"));
    fails(r#"dataset("nile").backtest(ar(1), #{ holdout: 99 })"#, &["99 steps", "100"]);
}

#[test]
fn the_verbs_work_on_every_family_and_on_several_sites() {
    let data =
        r#"let q = dataset("delaware").select(["port_jervis", "trenton"]).window("1990", "2019");"#;
    for spec in [
        "thomas_fiering()",
        "multisite_ar()",
        "multiscale()",
        "varx(1)",
        r#"trend("linear")"#,
        "arima([1, 0, 0])",
    ] {
        let got = json(&format!(
            "{data} let m = q.fit({spec}); let f = m.forecast(3);
            [f.lower.trenton, f.median.trenton, f.upper.trenton, f.table, m.diagnose().summary, q.backtest({spec})]"
        ));
        let [lower, median, upper] = [0, 1, 2].map(|place| numbers(&got[place]));
        assert!(
            (0..3).all(|step| lower[step] < median[step] && median[step] < upper[step]),
            "{spec}"
        );
        assert_eq!(
            (&got[3][3]["site"], &got[3][3]["date"]),
            (&json!("trenton"), &json!("2020-01"))
        );
        assert_eq!(column(&got[4], "site"), json!(["port_jervis", "trenton"]));
        assert!(
            numbers(&column(&got[5], "mase")).iter().all(|mase| (0.1..5.0).contains(mase)),
            "{spec}"
        );
    }
}

#[test]
fn the_level_sets_the_interval() {
    let got = json(
        r#"let f = dataset("nile").fit(arima([1, 0, 0])).forecast(1, #{ level: 0.8 }); (f.upper[0] - f.median[0]) / f.se[0]"#,
    );
    assert_within(&got, &json!(1.281_551_565_5), 1e-9);
    fails(r#"dataset("nile").fit(ar(1)).forecast(1, #{ level: 95 })"#, &["level is 95"]);
}

#[test]
fn a_verdict_tells_a_good_model_from_a_poor_one() {
    let diagnose = |seasonal: &str| {
        json(&format!(
            "{}[0].log().fit(arima([0, 1, 1], {seasonal})).diagnose()",
            classic("airpassengers.csv")
        ))
    };
    let (good, poor) = (diagnose("[0, 1, 1]"), diagnose("[0, 0, 0]"));
    assert_eq!((&good["adequate"], &poor["adequate"]), (&json!(true), &json!(false)));
    let verdict = poor["verdict"].as_str().unwrap();
    assert!(verdict.contains("lag 12") && verdict.contains("seasonal term"), "{verdict}");
}

#[test]
fn identify_suggests_the_airline_model_and_its_logarithms() {
    let data = classic("airpassengers.csv");
    let found = json(&format!(r#"{data}.identify(#{{ transform: "log" }})"#));
    assert_eq!(found["suggestion"], r#"arima([0, 1, 1], [0, 1, 1], #{ transform: "log" })"#);
    assert_eq!(column(&found["differencing"], "chosen"), json!([false, false, false, true]));
    // Box and Jenkins' table of the twice-differenced logarithms.
    assert_within(&json!([found["acf"][0], found["acf"][11]]), &json!([-0.34, -0.39]), 0.005);
    assert!(run(&format!("{data}.identify()")).stdout.contains("Box-Cox"));
    fails("series([1, 2, 3]).identify()", &["3 values"]);
}

#[test]
fn an_impulse_response_is_the_psi_weights() {
    let got = json(
        r#"let m = dataset("nile").fit(arima([1, 1, 0])); [m.coef.ar1, m.impulse_response(2).weights]"#,
    );
    let ar = got[0].as_f64().unwrap();
    assert_within(&got[1], &json!([1.0, 1.0 + ar, 1.0 + ar + ar * ar]), 1e-12);
}

#[test]
fn future_inputs_are_never_taken_for_what_they_are_not() {
    let model = r#"let f = dataset("fulda"); let x = f.select(["rain", "temperature"]);
        let m = f["flow"].window("1979", "1987").fit(arima([1, 0, 0], #{ regressors: x }));"#;
    let forecast = |inputs: &str| format!("{model} m.forecast(2, #{{ inputs: {inputs} }}).median");
    let named = json(&forecast("#{ temperature: [1, 2], rain: [50, 60] }"));
    assert_eq!(json(&forecast("[[50, 60], [1, 2]]")), named);
    let misspelt = run(&forecast("#{ temprature: [1, 2], rain: [50, 60] }"));
    assert!(misspelt.stderr.contains(r#""temprature" was not used"#), "{}", misspelt.stderr);
    fails(&forecast(r#"#{ rain: f["rain"].values }"#), &["120 values and no dates", "1988-01"]);
}
