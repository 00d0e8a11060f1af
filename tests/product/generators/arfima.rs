//! `arfima`: its likelihood, its memory, and what it says of doubtful fits.

use serde_json::json;

use super::sample::{Sample, correlation, mean, sd};
use super::{annual, changed, eval, fails, number, warnings_of, white_noise};
use crate::support::{assert_relative, assert_within, column, numbers};

const RAW: &str = r#"#{ transform: "none" }"#;

/// The answers are from numpy, by the Cholesky factor of the whole covariance matrix.
#[test]
fn fits_and_forecasts_are_those_of_the_exact_likelihood_with_and_without_gaps() {
    let gappy = r#"series(nile.values.map(|x, i| if i % 9 == 4 || i == 99 { () } else { x }), #{ start: "1871" })"#;
    for (record, orders, names, coefficients, errors, loglik, medians, spreads) in [
        (
            "nile",
            "0, 2",
            ["d", "ma1", "ma2"],
            [0.34467, 0.02109, 0.03203],
            [0.12191, 0.15746, 0.12453],
            -636.9336,
            [812.134, 835.321, 849.617],
            [140.579, 149.744, 154.569],
        ),
        (
            gappy,
            "2, 0",
            ["d", "ar1", "ar2"],
            [0.3246, 0.05717, 0.04524],
            [0.14311, 0.18405, 0.14562],
            -562.5879,
            [836.133, 853.505, 862.999],
            [152.677, 157.94, 160.534],
        ),
    ] {
        let got = eval(&format!(
            "let m = {record}.fit(arfima({orders}, {RAW})); [m.coef, m.se, m.loglik, table(m.forecast(3))]"
        ));
        assert_within(&json!(names.map(|name| &got[0][name])), &json!(coefficients), 5e-4);
        assert_within(&json!(names.map(|name| &got[1][name])), &json!(errors), 5e-4);
        assert_within(&got[2], &json!(loglik), 2e-3);
        assert_relative(&column(&got[3], "median"), &json!(medians), 1e-4);
        assert_relative(&column(&got[3], "se"), &json!(spreads), 1e-4);
    }
}

/// The process by its definition: Hosking's exact recursion, and then the ARMA filter.
fn simulated(noise: &[f64], d: f64, ar: f64, ma: f64) -> Vec<f64> {
    let (mut weights, mut variance, mut fractional) = (Vec::<f64>::new(), 1.0, vec![noise[0]]);
    for (lag, shock) in (1..).zip(&noise[1..]) {
        let partial = d / (f64::from(lag) - d);
        let pairs = weights.iter().zip(weights.iter().rev());
        weights = pairs.map(|(a, b)| a - partial * b).chain([partial]).collect();
        variance *= 1.0 - partial * partial;
        let past: f64 = weights.iter().zip(fractional.iter().rev()).map(|(w, x)| w * x).sum();
        fractional.push(past + shock * variance.sqrt());
    }
    let step = |last: &mut f64, pair: &[f64]| {
        *last = ar * *last + pair[1] + ma * pair[0];
        Some(*last)
    };
    fractional.windows(2).scan(0.0, step).collect()
}

#[test]
fn known_coefficients_and_orders_are_recovered() {
    let noise = white_noise(3000);
    for (d, ar, ma) in [(0.3, 0.0, 0.0), (0.25, -0.5, 0.0), (-0.2, 0.0, 0.5), (0.2, 0.5, 0.4)] {
        let record = annual("x", &simulated(&noise, d, ar, ma));
        let got = eval(&format!("let m = {record}.fit(arfima({RAW})); [m.coef, m.se, m.order]"));
        assert_eq!(got[2], json!([usize::from(ar != 0.0), usize::from(ma != 0.0)]));
        for (name, wanted) in
            [("d", d), ("ar1", ar), ("ma1", ma)].into_iter().filter(|own| own.1 != 0.0)
        {
            let error = numbers(&got[1][name])[0];
            assert!(error < 0.06, "{got}");
            assert_within(&got[0][name], &json!(wanted), 3.0 * error);
        }
    }
}

#[test]
fn flows_start_from_the_stationary_distribution_and_keep_their_memory() {
    let model = r#"nile.fit(arfima(0, 0, #{ d: 0.4, transform: "none" }))"#;
    let shock = number(&format!("let c = {model}.coef; c.sd * c.sigma2.sqrt()"));
    // Hosking's covariances, from the variance gamma(1 - 2d) / gamma(1 - d)^2.
    let (mut covariance, years) = (2.0701, 500);
    let mut of_sum = covariance * f64::from(years);
    for lag in 1..years {
        covariance *= (f64::from(lag) - 0.6) / (f64::from(lag) - 0.4);
        of_sum += 2.0 * f64::from(years - lag) * covariance;
    }
    let flows =
        Sample::of(&format!("{model}.generate(#{{ years: {years}, realizations: 400, seed: 1 }})"));
    assert_relative(
        &json!(sd(&flows.means(0))),
        &json!(shock * of_sum.sqrt() / f64::from(years)),
        0.1,
    );
    assert_relative(&json!(sd(&flows.at(0, 0))), &json!(shock * 2.0701_f64.sqrt()), 0.1);

    let model = "nile.fit(arfima(2, 1, #{ d: 0.2 }))";
    let flows =
        Sample::of(&format!("{model}.generate(#{{ years: 40, realizations: 4000, seed: 1 }})"));
    let [first, last] = [0, 38].map(|year| [flows.at(year, 0), flows.at(year + 1, 0)]);
    assert_relative(&json!(sd(&first[0])), &json!(sd(&last[0])), 0.05);
    assert_within(
        &json!(correlation(&first[0], &first[1])),
        &json!(correlation(&last[0], &last[1])),
        0.05,
    );
}

#[test]
fn months_with_gaps_dry_spells_and_part_years_keep_their_seasons() {
    let record = changed("if i % 31 == 4 { () } else if i % 12 == 7 { 0.0 } else { x }");
    let got = eval(&format!(
        r#"let record = {record}.window("1980-05", "2010-02"); let m = record.fit(arfima(1, 0, #{{ transform: "sqrt" }}));
        [record.stats(), m.generate(#{{ realizations: 100, seed: 1 }}).stats(), m.residuals.sd()]"#
    ));
    assert_relative(&column(&got[1], "mean"), &column(&got[0], "mean"), 0.04);
    assert_within(&got[2], &json!(1.0), 0.02);
    fails(&format!("{record}.fit(arfima())"), &["arfima takes logarithms", "zeros", "sqrt"]);
}

#[test]
fn an_adjustment_is_not_undone_by_the_memory_of_the_record() {
    let got = eval(&format!(
        "let m = nile.fit(arfima(0, 0, {RAW})); [m, m.adjust(#{{ mean: 0.8, sd: 0.8 }})].map(|m| table(m.forecast(30))[29].mean)"
    ));
    assert_relative(&got[1], &json!(0.8 * numbers(&got[0])[0]), 1e-9);
    let flows = |model: &str| {
        Sample::of(&format!("{model}.generate(#{{ years: 5, realizations: 4000, seed: 1 }})"))
            .all(0)
    };
    let (plain, adjusted) =
        (flows("nile.fit(arfima())"), flows("nile.fit(arfima()).adjust(#{ mean: 0.8, sd: 1.2 })"));
    assert_within(
        &json!([mean(&adjusted) / mean(&plain), sd(&adjusted) / sd(&plain)]),
        &json!([0.8, 1.2]),
        0.01,
    );
}

#[test]
fn the_response_is_that_of_the_binomial_series() {
    let weights = eval("nile.fit(arfima(0, 0, #{ d: 0.4 })).impulse_response(3).weights");
    assert_within(&weights, &json!([1.0, 0.4, 0.28, 0.224]), 1e-12);
}

#[test]
fn doubtful_fits_are_reported_and_bad_requests_refused() {
    let walk: Vec<f64> = white_noise(300)
        .iter()
        .scan(0.0, |sum, shock| {
            *sum += shock;
            Some(*sum)
        })
        .collect();
    for (fit, words) in [
        (format!("{}.fit(arfima(0, 0, {RAW}))", annual("walk", &walk)), "at its limit of 0.49"),
        (format!("nile.diff().fit(arfima(0, 0, {RAW}))"), "d is negative"),
        (format!("nile.fit(arfima(2, 0, {RAW}))"), "not negative was kept"),
        ("nile.fit(arfima(0, 0, #{ d: 0.49 }))".to_string(), "times the record's sd"),
    ] {
        let warnings = warnings_of(&fit);
        assert!(warnings.contains(words), "{warnings}");
    }
    assert_eq!(warnings_of("q.fit(arfima())"), "[]");
    fails("arfima(#{ d: 0.5 })", &["d is 0.5", "0.49"]);
    fails("arfima(13, 0)", &["over the limit of 12"]);
    fails("nile.head(7).fit(arfima(2, 2))", &["7 parameters", "only 7 values"]);
    fails("from_moments(arfima(), #{ mean: 1, sd: 1 })", &["needs a record"]);
}
