//! Thousands of steps: the plain fits keep their bits, and `fast` finds the same peaks.

use serde_json::json;

use super::{normals, record, recursion};
use crate::support::*;

/// Ten years of days, `whole` and with two gaps.
const DAYS: &str = r#"let v = dataset("delaware_daily")[0].window("1985", "1994").values;
    let whole = series(v); v[700] = (); v[2500] = (); let gappy = series(v);"#;

#[test]
fn without_fast_the_flows_are_those_of_the_first_release() {
    for (fit, released) in [
        (r#"whole.fit(arima([3, 0, 2], #{ transform: "log" }))"#, 60.233366126136936),
        ("whole.fit(arima([1, 1, 1]))", -46.84117132720022),
        (
            r#"gappy.fit(arima([1, 0, 1], [1, 1, 1], #{ period: 7, transform: "log" }))"#,
            68.58386581754954,
        ),
        ("whole.fit(arma(3, 2))", 56.816775468052796),
    ] {
        let flows = format!(r#"{fit}.generate(#{{ years: 3, seed: 1, negatives: "keep" }})"#);
        assert_eq!(json(&format!("{DAYS} {flows}[0].values[2]")), json!(released), "{fit}");
    }
}

#[test]
fn fast_reaches_the_same_peak() {
    for fit in [
        "whole.fit(arima([3, 0, 2], options))",
        "gappy.fit(arima([2, 1, 1], options))",
        "gappy.fit(auto_arima(options + #{ max_p: 2, max_q: 1 }))",
        "whole.fit(tfn(transfer(other, #{ r: 1, s: 0, b: 0, prewhiten: [1, 0, 0] }), options + #{ noise: [1, 0, 1] }))",
    ] {
        let got = json(&format!(
            r#"{DAYS} let other = series(dataset("delaware_daily")[1].window("1985", "1994").values);
            [false, true].map(|fast| {{
                let options = #{{ fast: fast, transform: "log" }}; let m = {fit};
                [m.loglik, m.coef.values(), m.se.values()]
            }})"#
        ));
        assert_within(&got[1][0], &got[0][0], 1e-5);
        assert_within(&got[1][1], &got[0][1], 1e-4);
        assert_relative(&got[1][2], &got[0][2], 1e-3);
    }
}

#[test]
fn a_fast_search_finds_a_seasonal_model_of_many_terms() {
    // (1 - 1.1 B + 0.5 B^2)(1 - 0.5 B^4) y = (1 + 0.5 B + 0.4 B^2)(1 + 0.4 B^4) e
    let own = [1.1, -0.5, 0.0, 0.5, -0.55, 0.25];
    let mut y = recursion(&own, &[1.0, 0.5, 0.4, 0.0, 0.4, 0.2, 0.16], &normals(3, 4_000));
    y.iter_mut().for_each(|value| *value += 100.0);
    let (_folder, read) = record(&[("y".into(), y)]);
    let got = json(&format!(
        r#"let m = {read}.fit(auto_arima(#{{ fast: true, criterion: "bic", d: 0, D: 0 }}));
        [m.order, m.seasonal, m.coef.values(), m.se.values()]"#
    ));
    assert_eq!([&got[0], &got[1]], [&json!([2, 0, 2]), &json!([1, 0, 1])]);
    // In the alphabetical order of ar1, ar2, ma1, ma2, mean, sar1 and sma1.
    for (term, truth) in [1.1, -0.5, 0.5, 0.4, 100.0, 0.5, 0.4].into_iter().enumerate() {
        assert_within(&got[2][term], &json!(truth), 3.0 * got[3][term].as_f64().unwrap());
    }
}

#[test]
fn only_a_slow_fit_tells_of_fast() {
    let tells = |spec: &str| {
        run(&format!(r#"dataset("delaware_daily")[0].fit({spec});"#)).stderr.contains("fast: true")
    };
    assert!(tells("arima([3, 0, 2])"));
    assert!(!tells("arima([3, 0, 2], #{ fast: true })"));
    assert!(!tells("arima([1, 0, 0])"));
}
