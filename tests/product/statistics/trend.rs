use serde_json::{Value, json};

use super::{pick, refused, value};
use crate::support::{
    assert_relative, assert_within, column, freshet, numbers, outcome, reference,
};

/// A map's values, in order.
fn in_order(map: &Value) -> Value {
    map.as_object().unwrap().values().cloned().collect()
}

fn coef(code: &str) -> Value {
    in_order(&value(code)["coef"])
}

#[test]
fn the_city_curves_match_the_reference() {
    let wanted = &reference("generators.json")["city_demand"];
    let line = coef(r#"city.fit(trend("linear", #{ method: "semi_averages" }))"#);
    assert_relative(&line, &in_order(&wanted["semi_averages"]), 1e-7);
    for method in ["orthogonal", "least_squares"] {
        let quadratic =
            coef(&format!(r#"city.fit(trend("polynomial", #{{ method: "{method}" }}))"#));
        assert_relative(&quadratic, &wanted["quadratic_ascending"], 1e-7);
    }
    let growth = coef(r#"city.fit(trend("exponential", #{ method: "growth_ratio" }))"#);
    assert_relative(&growth[1], &wanted["exponential_growth_ratio_b"], 1e-7);
    let logistic = value(
        r#"let m = city.fit(trend("logistic")); [m.coef.ceiling, m.coef.m, m.coef.rate, m.sse]"#,
    );
    assert_relative(&logistic, &in_order(&wanted["logistic"]), 1e-6);
    let capped = coef(r#"city.fit(trend("logistic", #{ ceiling: 4.2 }))"#);
    assert_eq!(capped[0], 4.2);
    assert_relative(
        &json!([capped[1], capped[2]]),
        &in_order(&wanted["logistic_ceiling_4.2"]),
        1e-6,
    );
    let published = coef(
        r#"city.fit(trend("logistic", #{ ceiling: 4.2, rate: 0.22678, points: [6, 8, 10] }))"#,
    );
    assert_relative(&published[1], &wanted["m_at_ceiling_4.2_rate_0.22678_points_6_8_10"], 1e-7);
    refused(
        r#"city.fit(trend("logistic", #{ method: "hotelling" }))"#,
        &["no ceiling", "0.2941", "0.07664"],
    );
}

#[test]
fn standard_errors_and_intervals_match_statsmodels_and_scipy() {
    let wanted = reference("statistics.json");
    for (curve, wanted) in wanted["city_demand_curves"].as_object().unwrap() {
        let model = value(&format!(r#"city.fit(trend("{curve}"))"#));
        assert_relative(&in_order(&model["coef"]), &wanted["coef"], 1e-5);
        assert_relative(&in_order(&model["se"]), &wanted["se"], 1e-4);
    }
    let cubic = value(
        r#"let m = city.fit(trend("polynomial", #{ degree: 3 })); let f = m.forecast(3, #{ level: 0.9 });
        [m.coef.values(), m.se.values(), m.loglik, f.lower, f.upper]"#,
    );
    assert_relative(&cubic, &in_order(&wanted["city_demand_cubic"]), 1e-7);
    let log_line = &wanted["city_demand_log_line"];
    assert_relative(
        &coef(r#"city.fit(trend("exponential", #{ method: "log" }))"#),
        &log_line["coef"],
        1e-8,
    );
    for spec in [r#""exponential", #{ method: "log" }"#, r#""linear", #{ transform: "log" }"#] {
        assert_relative(
            &value(&format!("city.fit(trend({spec})).forecast(3).upper")),
            &log_line["upper"],
            1e-7,
        );
    }
}

const CURVES: [(&str, &str, &[f64]); 7] = [
    ("linear", "3 + 0.5 * t", &[3.0, 0.5]),
    ("polynomial", "9 - 0.5 * t + 0.02 * t * t", &[9.0, -0.5, 0.02]),
    ("exponential", "20 * 0.95 ** t", &[20.0, 0.95]),
    ("modified_exponential", "20 - 15 * 0.9 ** t", &[20.0, 15.0, 0.9]),
    ("logistic", "20 / (1 + 30 * exp(-0.2 * t))", &[20.0, 30.0, 0.2]),
    ("logistic", "20 / (1 + 0.05 * exp(0.15 * t))", &[20.0, 0.05, -0.15]),
    ("gompertz", "20 * exp(-3 * exp(-0.1 * t))", &[20.0, 3.0, 0.1]),
];

/// Script code that makes `y`: 40 values on the curve.
fn on_curve(formula: &str) -> String {
    format!("let y = []; for i in 0..40 {{ let t = i * 1.0; y.push({formula}) }}")
}

#[test]
fn exact_curves_are_recovered_through_gaps_and_in_any_units() {
    for (curve, formula, wanted) in CURVES {
        let y = format!("{} y[0] = (); y[17] = ();", on_curve(formula));
        assert_relative(
            &coef(&format!(r#"{y} series(y).fit(trend("{curve}"))"#)),
            &json!(wanted),
            1e-7,
        );
        if ["linear", "modified_exponential", "gompertz"].contains(&curve) {
            let classical =
                format!(r#"{y} series(y).fit(trend("{curve}", #{{ method: "semi_averages" }}))"#);
            assert_relative(&coef(&classical), &json!(wanted), 1e-9);
        }
        let scaled = value(&format!(
            r#"{y} let s = series(y) + series(noise(40, 0).values) * 0.2;
            [1, 1e8, 1e-8].map(|unit| fit(s * unit, trend("{curve}")).forecast(5).upper[4] / unit)"#
        ));
        assert_relative(&json!([scaled[1], scaled[2]]), &json!([scaled[0], scaled[0]]), 1e-7);
    }
}

#[test]
fn intervals_cover_as_often_as_they_say() {
    let classical = [(0, "semi_averages"), (3, "semi_averages")];
    for (place, method) in [(4, "least_squares"), (6, "least_squares")].into_iter().chain(classical)
    {
        let (curve, formula, _) = CURVES[place];
        let covered = value(&format!(
            r#"{} let truth = series(y); let covered = 0;
            for k in 0..1000 {{
                let s = truth + series(noise(40, k).values) * 0.1;
                let f = s.head(30).fit(trend("{curve}", #{{ method: "{method}" }})).forecast(10);
                if f.lower[9] < s[39] && s[39] < f.upper[9] {{ covered += 0.001 }}
            }}
            covered"#,
            on_curve(formula)
        ));
        assert_within(&covered, &json!(0.95), 0.02);
    }
}

#[test]
fn a_higher_degree_leaves_the_orthogonal_terms() {
    let terms = value(
        r#"[1, 2, 4].map(|n| city.fit(trend("polynomial", #{ degree: n, method: "orthogonal" })))"#,
    );
    let of = |i: usize| numbers(&column(&terms[i]["terms"], "coefficient"));
    assert_relative(&json!(of(2)[..3]), &json!(of(1)), 1e-12);
    // A monic term's coefficient is the leading one of the polynomial that ends with it.
    assert_relative(
        &json!(of(2)[1..3]),
        &json!([terms[0]["coef"]["c1"], terms[1]["coef"]["c2"]]),
        1e-9,
    );
}

#[test]
fn generated_values_scatter_about_the_curve_at_their_dates() {
    let got = value(
        r#"let m = nile.fit(trend("linear"));
        let e = m.generate(#{ years: 1, realizations: 40000, seed: 1, conditional: true });
        [[e.mean(), e.sd()], [m.coef.intercept + 100 * m.coef.slope, sqrt(m.sigma2)]]"#,
    );
    assert_relative(&got[0], &got[1], 0.01);
}

#[test]
fn doubtful_fits_warn_and_impossible_ones_say_why() {
    let warned = |code: &str| value(&format!("{code}.warnings")).to_string();
    assert!(warned(r#"nile.fit(trend("linear"))"#).contains("persist"));
    assert!(warned(r#"city.fit(trend("gompertz"))"#).contains("hardly determines"));
    assert!(warned(r#"city.fit(trend("modified_exponential"))"#).contains("no ceiling"));
    refused(
        &format!(r#"{} series(y).fit(trend("logistic"))"#, on_curve("1.1 ** t + 1")),
        &["no ceiling"],
    );
    refused(r#"series([1, 2, 4]).fit(trend("logistic"))"#, &["3 coefficients", "3 values"]);
    refused(r#"series([1, 0, 4]).fit(trend("exponential", #{ method: "log" }))"#, &["positive"]);
    refused(r#"trend("linear", #{ method: "hotelling" })"#, &["semi_averages"]);
    refused(r#"trend("linear", #{ ceiling: 3 })"#, &["takes no ceiling"]);
    refused(r#"city.fit(trend("logistic", #{ points: [12] }))"#, &["point 12", "0 to 11"]);
    refused(r#"city.fit(trend("linear")).impulse_response()"#, &["arima"]);
    let flat = value(r#"series([7, 7, 7, 7]).fit(trend("linear")).forecast(1)"#);
    assert_within(&pick(&flat, &["median", "se"]), &json!([7, 0]), 1e-12);
}

#[test]
fn the_demand_study_runs_on_its_own_record_and_on_a_users() {
    let own = outcome(freshet().arg("scripts/city_demand.rhai"));
    assert_eq!(own.status, Some(0), "{}", own.stderr);
    assert!(
        ["58.5", "2.395", "no ceiling", "gives 2.322"].iter().all(|word| own.stdout.contains(word)),
        "{}",
        own.stdout
    );
    let users = outcome(freshet().args(["scripts/city_demand.rhai", "data/delaware.csv"]));
    assert_eq!(users.status, Some(0), "{}", users.stderr);
    assert!(users.stdout.contains("port_jervis") && !users.stdout.contains("as published"));
}
