//! `wavelet`: it finds the cycles that are there, and no others.

use std::f64::consts::TAU;

use serde_json::json;

use super::sample::{Sample, correlation, mean, sd};
use super::{eval, fails};
use crate::support::{assert_within, column, numbers};

/// Code for a realisation of AR(1) noise, with a mean of 100 and an sd of 10.
fn noise(lag1: f64, years: usize, seed: &str) -> String {
    format!(
        r#"from_moments(ar(1, #{{ transform: "none" }}), #{{ mean: 100, sd: 10, lag1: {lag1:?} }}).generate(#{{ years: {years}, seed: {seed} }})[0]"#
    )
}

/// Code for such noise plus waves, each a period and an amplitude; `value` may change `x` in year `t`.
fn cycles(waves: &[(f64, f64)], years: usize, seed: u64, value: &str) -> String {
    let wave = |(period, size): &(f64, f64)| format!("+ {size:?} * sin({:?} * t)", TAU / period);
    format!(
        r#"series({}.values.map(|x, t| {{ let x = x {}; {value} }}), #{{ start: "1801", name: "s{seed}" }})"#,
        noise(0.3, years, &seed.to_string()),
        waves.iter().map(wave).collect::<String>()
    )
}

fn lagged(values: &[f64], lag: usize) -> f64 {
    correlation(&values[lag..], &values[..values.len() - lag])
}

#[test]
fn known_periods_and_their_shares_are_recovered_with_or_without_gaps() {
    for value in ["x", "if t % 9 == 4 || (t > 60 && t < 75) { () } else { x }"] {
        let record = cycles(&[(21.0, 14.0), (4.3, 10.0)], 200, 1, value);
        let bands = eval(&format!(r#"{record}.fit(wavelet()).bands.sort_rows("period")"#));
        assert_within(&column(&bands, "period"), &json!([4.3, 21.0]), 0.4);
        // A wave's variance is half its amplitude's square, so they are 50 and 98 of 248.
        assert_within(&column(&bands, "share"), &json!([0.2, 0.4]), 0.1);
    }
}

#[test]
fn the_flows_keep_the_mean_sd_and_autocorrelations() {
    let record = cycles(&[(8.0, 14.0)], 150, 2, "x * x / 100.0");
    let recorded = numbers(&eval(&format!("{record}.values")));
    let options = "#{ years: 150, realizations: 400, seed: 1 }";
    let flows = Sample::of(&format!("{record}.fit(wavelet()).generate({options})")).all(0);
    assert!((mean(&flows) / mean(&recorded) - 1.0).abs() < 0.005);
    assert!((sd(&flows) / sd(&recorded) - 1.0).abs() < 0.04);
    for lag in [1, 2, 4, 8, 12] {
        let (found, wanted) = (lagged(&flows, lag), lagged(&recorded, lag));
        assert!((found - wanted).abs() < 0.12, "lag {lag}: {found} for {wanted}");
    }
}

#[test]
fn noise_seldom_shows_a_band_and_the_model_says_so() {
    let finds = |lag1: f64, level: f64| {
        let fit = format!("{}.fit(wavelet(#{{ level: {level} }}))", noise(lag1, 80, "seed"));
        let code = format!(
            "let found = 0; for seed in 0..100 {{ found += min({fit}.coef.periods.len(), 1); }} found"
        );
        numbers(&eval(&code))[0]
    };
    assert!(finds(0.0, 0.95) <= 9.0 && finds(0.6, 0.95) <= 9.0);
    assert!((30.0..=65.0).contains(&finds(0.3, 0.5)));
    let model = eval("let model = nile.fit(wavelet()); [model.warnings[0], to_string(model)]");
    assert!(model[0].as_str().unwrap().contains("no band stands out"), "{model}");
    assert!(model[1].as_str().unwrap().contains("No band stands out"), "{model}");
}

#[test]
fn a_forecast_goes_on_with_the_cycle() {
    let record = cycles(&[(10.0, 40.0)], 100, 3, "x");
    let means = column(&eval(&format!("table({record}.fit(wavelet()).forecast(10))")), "mean");
    let wave: Vec<f64> =
        (0..10).map(|t| 100.0 + 40.0 * (TAU * f64::from(t) / 10.0).sin()).collect();
    assert_within(&means, &json!(wave), 12.0);
}

#[test]
fn sites_keep_their_correlation_or_the_model_says_that_they_cannot() {
    let [a, b] = [4, 5].map(|seed| cycles(&[(6.0, 14.0)], 120, seed, "x"));
    let record = format!("let a = {a}; let record = frame([a, {b} + a]);");
    let recorded = eval(&format!("{record} [record[0].values, record[1].values]"));
    let wanted = correlation(&numbers(&recorded[0]), &numbers(&recorded[1]));
    let flows = Sample::of(&format!(
        "{record} record.fit(wavelet()).generate(#{{ realizations: 300, seed: 1 }})"
    ));
    assert!((correlation(&flows.all(0), &flows.all(1)) - wanted).abs() < 0.03);
    // The same noise and cycle, but only the stronger cycle passes so strict a level.
    let [strong, weak] = [20.0, 7.0].map(|size| cycles(&[(6.0, size)], 120, 4, "x"));
    let unlike = eval(&format!(
        r#"let weak = series({weak}.values, #{{ start: "1801", name: "weak" }});
        frame([{strong}, weak]).fit(wavelet(#{{ level: 0.99999 }})).warnings"#
    ));
    assert!(unlike.to_string().contains("cannot keep all their correlation"), "{unlike}");
}

#[test]
fn records_that_it_cannot_take_are_shown_the_way_out() {
    fails("q.fit(wavelet())", &["annual", "disaggregation(wavelet())"]);
    fails(r#"dataset("delaware_daily").fit(wavelet())"#, &["daily(disaggregation(wavelet()))"]);
    fails("nile.head(14).fit(wavelet())", &["15 years", "14 values"]);
    fails("wavelet(#{ level: 95 })", &["level is 95", "0.9"]);
    fails("from_moments(wavelet(), #{ mean: 9, sd: 2, lag1: 0.1 })", &["needs a record"]);
}
