//! `hmm`: its estimates, its flows and forecasts, and what it does with records that have no regimes.

use serde_json::json;

use super::sample::{Sample, correlation, mean, sd, share_under};
use super::{annual, eval, fails, warnings_of, white_noise};
use crate::support::{assert_relative, assert_within, numbers};

const YEARS: &str = r#"sites.aggregate("annual", "mean")"#;

/// hmmlearn 0.3.3 counts no move from the last year to the first, which shifts its answers a little.
#[test]
fn the_delaware_has_the_regimes_that_hmmlearn_finds() {
    let coef = eval(&format!(r#"{YEARS}.select(["port_jervis", "flat_brook"]).fit(hmm()).coef"#));
    assert_within(&coef["transition"], &json!([[0.911, 0.089], [0.109, 0.891]]), 0.005);
    assert_within(&coef["mean"]["port_jervis"], &json!([4.792, 5.163]), 0.002);
    assert_within(&coef["mean"]["flat_brook"], &json!([1.036, 1.29]), 0.002);
}

#[test]
fn a_known_chain_is_recovered_from_two_sites_with_gaps() {
    let transition = [[0.8, 0.15, 0.05], [0.1, 0.7, 0.2], [0.3, 0.1, 0.6]];
    // The normal quantiles of the rows' running sums.
    let bounds = [[0.8416, 1.6449], [-1.2816, 0.8416], [-0.5244, -0.2533]];
    let (means, sds, links) = ([10.0, 14.0, 19.0], [1.0, 1.2, 1.6], [0.2_f64, 0.8, 0.5]);
    let (mut state, mut path, mut upper, mut lower) = (0, Vec::new(), Vec::new(), Vec::new());
    for (year, shocks) in white_noise(3 * 2500).chunks(3).enumerate() {
        state = bounds[state].iter().filter(|&&bound| shocks[0] > bound).count();
        let other = links[state] * shocks[1] + (1.0 - links[state].powi(2)).sqrt() * shocks[2];
        let unless = |is_gap: bool, shock: f64| {
            if is_gap { f64::NAN } else { means[state] + sds[state] * shock }
        };
        upper.push(unless(year % 11 == 3, shocks[1]));
        lower.push(100.0 * unless(year % 5 == 3, other));
        path.push(state as f64 + 1.0);
    }
    let got = eval(&format!(
        r#"let m = frame([{}, {}]).fit(hmm(3, #{{ transform: "none" }})); [m.coef, m.path.values]"#,
        annual("upper", &upper),
        annual("lower", &lower)
    ));
    let coef = &got[0];
    assert_within(&coef["transition"], &json!(transition), 0.05);
    assert_relative(&coef["mean"]["upper"], &json!(means), 0.015);
    assert_relative(&coef["mean"]["lower"], &json!(means.map(|mean| 100.0 * mean)), 0.015);
    assert_relative(&coef["sd"]["upper"], &json!(sds), 0.08);
    assert_within(
        &json!([0, 1, 2].map(|state| &coef["correlation"][state][0][1])),
        &json!(links),
        0.08,
    );
    let right = numbers(&got[1]).iter().zip(&path).filter(|(found, own)| found == own).count();
    assert!(right > 2300, "{right}");
}

#[test]
fn flows_have_the_records_moments_and_the_chains_persistence() {
    let model = format!(
        r#"{YEARS}.select(["port_jervis", "montague"]).fit(hmm(2, #{{ transform: "none" }}))"#
    );
    let got = eval(&format!("let y = {YEARS}; [y[0].values, y[1].values, {model}.coef]"));
    let (record, other, coef) = (numbers(&got[0]), numbers(&got[1]), &got[2]);
    let flows =
        Sample::of(&format!("{model}.generate(#{{ years: 3, realizations: 20000, seed: 1 }})"));
    let first = flows.at(0, 0);
    assert_relative(&json!([mean(&first), sd(&first)]), &json!([mean(&record), sd(&record)]), 0.02);
    assert_within(
        &json!(correlation(&first, &flows.at(0, 1))),
        &json!(correlation(&record, &other)),
        5e-4,
    );

    let [share, means, moves] =
        [&coef["share"], &coef["mean"]["port_jervis"], &coef["transition"]].map(numbers);
    let between = share[0] * share[1] * ((means[1] - means[0]) / sd(&first)).powi(2);
    for lag in [1, 2] {
        let wanted = between * (1.0 - moves[1] - moves[2]).powi(lag as i32);
        assert_within(&json!(correlation(&first, &flows.at(lag, 0))), &json!(wanted), 0.025);
    }
}

#[test]
fn conditional_flows_agree_with_the_forecast_and_adjustments_are_met() {
    let plain = format!("{YEARS}.head(70).fit(hmm()).update({YEARS})");
    let model = format!("{plain}.adjust(#{{ mean: 0.8, sd: 1.1 }})");
    let flows = |model: &str, conditional: bool| {
        Sample::of(&format!(
            "{model}.generate(#{{ years: 3, realizations: 5000, seed: 1, conditional: {conditional} }})"
        ))
    };
    let (forecast, going_on) =
        (eval(&format!("table({model}.forecast(3, #{{ level: 0.8 }}))")), flows(&model, true));
    for year in 0..3 {
        let (row, values) = (&forecast[year], going_on.at(year, 0));
        let shares =
            ["lower", "median", "upper"].map(|level| share_under(&values, numbers(&row[level])[0]));
        assert_within(&json!(shares), &json!([0.1, 0.5, 0.9]), 0.025);
        assert_relative(&json!(mean(&values)), &row["mean"], 0.015);
    }
    let (before, after) = (flows(&plain, false).all(3), flows(&model, false).all(3));
    assert_within(
        &json!([mean(&after) / mean(&before), sd(&after) / sd(&before)]),
        &json!([0.8, 1.1]),
        0.015,
    );
    let residuals = numbers(&eval(&format!("{plain}.residuals[0].values")));
    assert_within(&json!([mean(&residuals), sd(&residuals)]), &json!([0.0, 1.0]), 0.15);
}

#[test]
fn a_shift_is_no_trap_and_is_reported() {
    let got = eval("let m = nile.fit(hmm()); [m.coef.share, m.path.values, m.mean_flow]");
    assert_within(&got[0], &json!([0.72, 0.28]), 0.005);
    assert_eq!(numbers(&got[1]), [vec![2.0; 28], vec![1.0; 72]].concat());
    assert_relative(&got[2], &json!([850.0, 1097.75]), 0.005);
    assert!(warnings_of("nile.fit(hmm())").contains("only one spell"));
}

#[test]
fn collapsed_empty_and_thin_regimes_are_reported() {
    let nile =
        |change: &str| format!(r#"series(nile.values.map(|x, i| {change}), #{{ start: "1871" }})"#);
    for (fit, words) in [
        (
            nile("if x < 800 { 0 } else { x }") + r#".fit(hmm(2, #{ transform: "sqrt" }))"#,
            "all but equal",
        ),
        (
            nile("if i == 50 { 1e6 } else { x }")
                + r#".head(60).fit(hmm(2, #{ transform: "none" }))"#,
            "so the model has 1",
        ),
        ("nile.head(20).fit(hmm())".to_string(), "20 values are few for 6 parameters"),
        (format!("{YEARS}.head(20).fit(hmm())"), "the regimes share one"),
    ] {
        let warnings = warnings_of(&fit);
        assert!(warnings.contains(words), "{warnings}");
    }
    fails("nile.head(11).fit(hmm())", &["needs 12 years", "has 11"]);
    fails(
        &format!(r#"{YEARS}.head(20).fit(hmm(2, #{{ covariance: "own" }}))"#),
        &["needs 24 years for 4 sites"],
    );
    fails("hmm(0)", &["states is 0"]);
    fails("q.fit(hmm(3))", &["monthly", "disaggregation(hmm(3))"]);
    fails("nile.fit(hmm()).impulse_response()", &["no impulse response"]);
}

#[test]
fn seasons_add_up_to_the_years_of_either_family() {
    for spec in ["hmm()", "arfima(0, 0)"] {
        let options = "#{ years: 6, seed: 1 }";
        let got = eval(&format!(
            r#"[q.fit(disaggregation({spec})).generate({options})[0].aggregate("annual", "sum").values,
            q.aggregate("annual", "sum").fit({spec}).generate({options})[0].values]"#
        ));
        assert_relative(&got[0], &got[1], 1e-9);
    }
}
