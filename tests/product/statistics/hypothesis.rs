use serde_json::{Value, json};

use super::{pick, refused, value};
use crate::support::{assert_relative, assert_within, numbers, reference};

fn outcome(code: &str) -> Value {
    pick(&value(code), &["statistic", "p_value"])
}

#[test]
fn normality_tests_match_scipy_and_statsmodels() {
    let (wanted, more) = (reference("stats.json"), reference("statistics.json"));
    assert_relative(
        &outcome("nile.shapiro_wilk()"),
        &pick(&wanted["shapiro_wilk"], &["w", "p"]),
        1e-6,
    );
    assert_relative(&outcome("nile.skewness_test()")[0], &wanted["skew"]["g1_biased"], 1e-7);
    for name in ["normal", "lognormal"] {
        let got = outcome(&format!(r#"nile.ks_test(#{{ distribution: "{name}" }})"#));
        assert_relative(&got[0], &wanted["ks"][name]["d"], 1e-7);
        assert_relative(&got[1], &wanted["ks"][name]["p_lilliefors"], 0.01);
    }
    for case in more["shapiro_wilk_of_the_first_n_nile_values"].as_array().unwrap() {
        let got = outcome(&format!("nile.head({}).shapiro_wilk()", case["n"]));
        assert_relative(&got, &pick(case, &["w", "p"]), 1e-6);
    }
    for case in more["lilliefors_of_the_first_n_nile_values"].as_array().unwrap() {
        let got = outcome(&format!("nile.head({}).ks_test()", case["n"]));
        assert_relative(&got, &pick(case, &["d", "p"]), 0.02);
    }
}

#[test]
fn unit_root_tests_match_r_and_statsmodels_in_any_units() {
    let (wanted, more) = (reference("stats.json"), reference("statistics.json"));
    for x in ["nile", "nile * 1e8", "nile * 1e-8"] {
        for (code, case) in
            [("adf(X)", "constant_trend"), ("adf(X, #{ trend: false })", "constant")]
        {
            let case = pick(&wanted["adf"][case], &["statistic", "p_mackinnon"]);
            assert_relative(&outcome(&code.replace('X', x)), &case, 1e-6);
        }
        for (code, case) in [("kpss(X)", "level"), ("kpss(X, #{ trend: true })", "trend")] {
            let case = pick(&wanted["kpss"][case], &["statistic", "p"]);
            assert_relative(&outcome(&code.replace('X', x)), &case, 1e-6);
        }
    }
    for (case, trend) in [("level", false), ("trend", true)] {
        let got = outcome(&format!("city.log().adf(#{{ lags: 1, trend: {trend} }})"));
        assert_relative(&got, &more["city_demand_adf_1_lag"][case], 1e-6);
    }
    let late = outcome(r#"nile.window("1911").kpss(#{ lags: 3, trend: true })"#);
    assert_relative(&late, &more["nile_from_1911_kpss_3_lags"], 1e-6);
}

#[test]
fn portmanteau_tests_lose_the_fitted_terms() {
    let wanted = &reference("statistics.json")["nile_portmanteau_10_lags_2_fitted"];
    for name in ["ljung_box", "box_pierce"] {
        assert_relative(
            &outcome(&format!("nile.{name}(10, #{{ fitted: 2 }})")),
            &wanted[name],
            1e-6,
        );
    }
    let both =
        value("let m = nile.fit(ar(2)); [m.ljung_box(), m.residuals.ljung_box(#{ fitted: 2 })]");
    assert_eq!((&both[0]["df"], &both[0]["p_value"]), (&json!(8), &both[1]["p_value"]));
}

#[test]
fn mann_kendall_and_sens_slope_match_scipy() {
    let (wanted, more) = (reference("stats.json"), reference("statistics.json"));
    let ours = [
        "s",
        "var_s",
        "statistic",
        "p_value",
        "tau",
        "sen_slope",
        "sen_intercept",
        "sen_lower",
        "sen_upper",
    ];
    let theirs = ["s", "var_s", "z", "p", "tau_b", "sen_slope", "sen_intercept", "sen_ci95"];
    assert_relative(
        &pick(&value("nile.mann_kendall()"), &ours),
        &pick(&wanted["mann_kendall"], &theirs),
        1e-7,
    );
    let sen =
        pick(&value("q.mann_kendall()"), &["sen_slope", "sen_lower", "sen_upper", "sen_intercept"]);
    assert_relative(&sen, &more["port_jervis_sen"], 1e-8);
    let names = ["s", "var_s", "slope_per_year"];
    let seasonal = pick(&value("q.mann_kendall(#{ seasonal: true })"), &names);
    assert_relative(&seasonal, &pick(&more["port_jervis_seasonal_kendall"], &names), 1e-8);
}

#[test]
fn sens_slope_counts_the_time_in_gaps_and_is_exactly_zero_among_ties() {
    assert_eq!(value("mann_kendall([0, 2, (), (), 8, 10]).sen_slope"), 2.0);
    assert_eq!(value("mann_kendall([0, 0, 0, 5, 0, 0, 0, 1, 0]).sen_slope"), 0.0);
}

#[test]
fn turning_points_merge_level_stretches() {
    let test = value("turning_point_test([1, 3, 3, 2, 4, (), 5, 1])");
    assert_within(
        &pick(&test, &["turning_points", "expected", "n"]),
        &json!([3, 8.0 / 3.0, 6]),
        1e-12,
    );
}

#[test]
fn each_test_rejects_a_true_null_about_one_time_in_twenty() {
    let rates = value(
        "let rejected = [0, 0, 0, 0, 0, 0, 0, 0, 0];
         for k in 0..1000 {
             let x = noise(120, k);
             let walk = []; let level = 0; for step in x { level += step; walk.push(level) }
             let tests = [x.skewness_test(), x.ks_test(), x.shapiro_wilk(), x.anderson_test(),
                 x.turning_point_test(), x.ljung_box(), x.kpss(), x.mann_kendall(), adf(walk)];
             for (test, i) in tests { if test.rejected { rejected[i] += 0.001 } }
         }
         rejected",
    );
    assert!(numbers(&rates).iter().all(|rate| (0.025..0.075).contains(rate)), "{rates}");
}

#[test]
fn a_test_that_cannot_be_made_says_why() {
    refused("shapiro_wilk([1, 2])", &["at least 3", "2 values"]);
    refused("kpss([7, 7, 7, 7, 7])", &["every value is 7"]);
    refused("adf([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])", &["no noise"]);
    refused(r#"ks_test([0, 1, 2, 3, 4], "lognormal")"#, &["1 value at or below 0"]);
    refused("nile.ljung_box(2, #{ fitted: 2 })", &["no degrees of freedom", "3 lags"]);
    refused("anderson_test([1, (), 2, (), 4, (), 3])", &["1 step apart"]);
}
