use serde_json::json;

use super::{notices, pick, refused, value};
use crate::support::{assert_relative, assert_within, column, numbers, reference};

#[test]
fn moments_and_correlations_match_the_reference() {
    let wanted = reference("stats.json");
    let got = value("[nile.mean(), nile.sd(), nile.acf(20), nile.pacf(20)]");
    assert_relative(&got, &pick(&wanted, &["mean", "sd", "acf", "pacf"]), 1e-7);
    assert_relative(&value("nile.skew()"), &wanted["skew"]["G1_adjusted"], 1e-7);
}

#[test]
fn statistics_by_season_match_the_reference() {
    let wanted = reference("generators.json");
    let table = value("q.stats()");
    for name in ["mean", "sd", "skew", "lag1"] {
        assert_relative(&column(&table, name), &wanted["port_jervis"]["stats"][name], 1e-6);
    }
    assert!(table[0].get("site").is_none());
    assert_eq!(value("delaware.stats()")[47]["site"], "trenton");
    let lag2 = &wanted["port_jervis"]["parma_moments_log_monthly"]["lag2"];
    assert_relative(&value("q.log().periodic_acf(2)"), lag2, 1e-6);
    let limits = pick(&wanted["nakdong"]["published"], &["anderson_n144", "anderson_n36"]);
    assert_within(&value("[anderson_limits(144), anderson_limits(36)]"), &limits, 1e-3);
}

#[test]
fn numbers_arrays_and_frames_all_have_extremes() {
    let got =
        value("[min(1, 2), max(1.5, 2), max([3, 9, 4]), sum([1, 2]), sum([]), min([2.5, (), 1])]");
    assert_eq!(got, json!([1, 2.0, 9, 3, 0, 1.0]));
    assert_eq!(value("max([-1, (), 2], 0)"), json!([0.0, null, 2.0]));
    assert_within(&value("quantile([1, 2, 3, 4, 10], [0.9, 0])"), &json!([7.6, 1]), 1e-12);
    assert_eq!(value("delaware.max().port_jervis"), value("q.max()"));
}

#[test]
fn the_leader_is_at_a_positive_lag() {
    let table = value("ccf(nile, nile.lag(2), 3)");
    assert_eq!(column(&table, "lag"), json!([-3, -2, -1, 0, 1, 2, 3]));
    assert!(table[5]["r"].as_f64().unwrap() > 0.97);
    let matrix = value(r#"frame([nile, nile.lag(1).rename("later")]).cross_correlation(1)"#);
    assert_within(&matrix[1][0], &json!(1), 1e-12);
    let windowed = value(r#"ccf(nile.window("1900"), nile.window("1871", "1950"), 0)"#);
    assert_within(&windowed[0]["r"], &json!(1), 1e-12);
}

#[test]
fn harmonics_find_a_known_wave() {
    let table = value(
        "let v = []; for s in 1..=12 { v.push(5 + 3 * cos(PI() * s / 3) + 4 * sin(PI() * s / 6)) } harmonics(v)",
    );
    assert_within(&column(&table, "a"), &json!([0, 3, 0, 0, 0, 0]), 1e-12);
    assert_within(&column(&table, "explained"), &json!([0.64, 0.36, 0, 0, 0, 0]), 1e-12);
}

#[test]
fn an_ensemble_is_pooled() {
    let got = value(
        "let e = q.fit(thomas_fiering()).generate(#{ years: 5, realizations: 21, seed: 3 });
         let all = []; for one in e { all += one.values }
         [e, all].map(|x| [x.mean(), x.sd(), x.skew(), x.min(), x.max(), x.sum(), x.quantile(0.1)])",
    );
    assert_relative(&got[0], &got[1], 1e-9);
}

#[test]
fn quantiles_of_a_large_ensemble_come_from_bins() {
    let code = "let m = nile.fit(ar(1)); let e = m.generate(#{ years: 7000, realizations: 1000, seed: 1 });";
    let got = numbers(&value(&format!("{code} [e.quantile(0.975), m.coef.mean, m.coef.sd]")));
    assert!((got[0] / (got[1] + 1.959964 * got[2]).exp() - 1.0).abs() < 1e-3, "{got:?}");
    assert!(notices(&format!("{code} e.median()")).contains("within 0.2%"));
}

#[test]
fn what_has_no_value_is_an_error() {
    refused("sd([1.5])", &["no sd", "2 values"]);
    refused("mean([(), ()])", &["only gaps"]);
    refused("acf([7, 7, 7, 7], 1)", &["constant"]);
    refused("nile.acf(100)", &["lag 100", "100 values"]);
    refused("nile.quantile(95)", &["0.95"]);
    refused("ccf(nile, q, 2)", &["monthly", "annual"]);
    refused("nile.harmonics()", &["no seasons"]);
}
