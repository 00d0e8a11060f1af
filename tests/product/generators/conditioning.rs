//! Forecasts and conditional flows go on from the real record, and soundly.

use serde_json::json;

use super::sample::{Sample, correlation, mean, quantile, sd};
use super::{eval, fails, number};
use crate::support::{assert_relative, numbers};

#[test]
fn multiscale_forecasts_as_well_as_its_ar1_on_any_thirty_years() {
    for (site, from) in [("port_jervis", 1955), ("trenton", 1945), ("flat_brook", 1990)] {
        let rows = eval(&format!(
            r#"sites["{site}"].window("{from}", "{}").backtest([multiscale(#{{ name: "full" }}), multiscale(#{{ annual: false, name: "ar1" }})], #{{ holdout: 1, origins: 12, step: 5 }})"#,
            from + 34
        ));
        let rmse = |name: &str| {
            let row = rows.as_array().unwrap().iter().find(|row| row["model"] == name).unwrap();
            row["rmse"].clone()
        };
        assert_relative(&rmse("full"), &rmse("ar1"), 1e-6);
        let spread = number(&format!(
            r#"sites["{site}"].window("{from}", "{}").fit(multiscale()).residuals.sd()"#,
            from + 29
        ));
        assert!((0.85..1.2).contains(&spread), "{site}: {spread}");
    }
}

#[test]
fn a_dry_autumn_gives_a_dry_january_and_the_bent_correlation_is_reported() {
    let found = eval(
        r#"let brook = sites["flat_brook"].window("1985", "2024"); let model = brook.fit(multiscale());
        [model.forecast(1).mean[0] / brook.stats().mean[0], model.warnings]"#,
    );
    assert!(found[0].as_f64().unwrap() < 0.9, "{found}");
    assert!(found[1].to_string().contains("bent the lag-2 correlation"), "{found}");
    assert!(!eval("q.fit(multiscale(#{ annual: false })).warnings").to_string().contains("lag-2"));
}

#[test]
fn a_flow_under_a_moved_bound_is_only_a_very_dry_one() {
    for spec in ["multiscale()", r#"matalas(#{ marginal: "lognormal3" })"#] {
        let record = if spec == "multiscale()" {
            r#"q.window("1945", "1964-10")"#
        } else {
            r#"q.aggregate("annual", "min").window("1945", "1964")"#
        };
        let code = format!("let model = {record}.fit({spec});");
        let interval = |model: &str| {
            numbers(&eval(&format!("{code} let f = {model}.forecast(1); [f.lower, f.upper]")))
        };
        let (plain, moved) = (interval("model"), interval("model.adjust(#{ mean: 1.05 })"));
        assert_relative(&json!(moved), &json!(plain), 0.3);
        let flows = Sample::of(&format!(
            "{code} model.generate(#{{ years: 1, realizations: 48, seed: 1, conditional: true, uncertainty: true }})"
        ));
        assert_relative(
            &json!(quantile(&flows.at(0, 0), 0.5)),
            &eval(&format!("{code} model.forecast(1).median")),
            0.25,
        );
    }
}

#[test]
fn refits_of_several_sites_go_on_from_the_real_record() {
    let options = "#{ years: 1, realizations: 200, seed: 1, conditional: true, uncertainty: true }";
    let october = |record: &str| {
        mean(
            &Sample::of(&format!(
                r#"{record}.window("1945", "2011-09").fit(thomas_fiering()).generate({options})"#
            ))
            .at(0, 0),
        )
    };
    assert_relative(
        &json!([
            october(r#"sites.select(["trenton", "flat_brook"])"#),
            october(r#"sites["trenton"]"#)
        ]),
        &json!([771, 771]),
        0.12,
    );
}

#[test]
fn refits_within_other_models_start_from_the_real_level() {
    let options = "#{ years: 1, realizations: 300, seed: 1, uncertainty: true }";
    let two = format!(
        r#"frame([nile[0], nile[0].rename("twin")]).fit(arima([0, 1, 1])).generate({options})"#
    );
    let first_year = Sample::of(&two).at(0, 1);
    assert_relative(
        &json!([quantile(&first_year, 0.05), quantile(&first_year, 0.95)]),
        &json!([565, 1039]),
        0.1,
    );
    // Each year's flow in four equal quarters, give or take a little.
    let quarters = r#"let parts = []; for (x, i) in nile[0].values { for k in 0..4 { parts.push(x / 4 + (i * k) % 7); } }
        let split = series(parts, #{ start: "1871-Q1" }).fit(disaggregation(arima([0, 1, 1])));"#;
    for (model, factor) in [("split", 1.0), ("split.adjust(#{ mean: 0.5, sd: 0.5 })", 0.5)] {
        let sums: Vec<f64> = Sample::of(&format!("{quarters} {model}.generate({options})"))
            .means(0)
            .iter()
            .map(|mean| 4.0 * mean / factor)
            .collect();
        assert_relative(
            &json!([quantile(&sums, 0.05), quantile(&sums, 0.95)]),
            &json!([575, 1049]),
            0.12,
        );
    }
}

#[test]
fn sites_that_end_on_different_dates_stay_correlated() {
    for spec in ["multiscale()", "multiscale(#{ annual: false })", "multisite_ar()"] {
        let code = format!(
            r#"let model = frame([q, sites["trenton"].window("1945", "2023-06")]).fit({spec});"#
        );
        let flows = Sample::of(&format!(
            "{code} model.generate(#{{ years: 1, realizations: 800, seed: 1, conditional: true }})"
        ));
        let together = correlation(&flows.at(0, 0), &flows.at(0, 1));
        assert!(together > 0.88, "{spec}: {together}");
        // Port Jervis tells nearly all that Trenton's own last months would.
        let whole = number(&format!(
            r#"sites.select(["port_jervis", "trenton"]).fit({spec}).forecast(1).mean["trenton"]"#
        ));
        assert_relative(&json!(mean(&flows.at(0, 1))), &json!(whole), 0.12);
    }
}

#[test]
fn a_scale_whose_zero_means_nothing_keeps_its_mean() {
    let median = number(
        r#"series([0.006, 0.005, 0.01, 0.007]).fit(auto_arima(#{ transform: "box_cox", lambda: -0.9999 })).forecast(1).median"#,
    );
    assert!((0.005..0.01).contains(&median), "{median}");
    // In these units the logarithms are centred near zero.
    let scaled = |by: f64| {
        number(&format!(
            r#"(q.aggregate("annual", "mean") / {by:?}).fit(auto_arima(#{{ transform: "log" }})).forecast(9).median[8] * {by:?}"#
        ))
    };
    assert_relative(&json!(scaled(143.0)), &json!(scaled(1.0)), 1e-4);
}

#[test]
fn wild_refits_are_thrown_away_and_counted() {
    let flows = Sample::of(
        r#"let fulda = dataset("fulda");
        fulda["flow"].fit(tfn(transfer(fulda["rain"], #{ r: 1, s: 0, b: 0 }), #{ noise: [1, 0, 0], transform: "log" }))
            .generate(#{ years: 30, realizations: 200, seed: 1, uncertainty: true })"#,
    );
    assert_relative(&json!(mean(&flows.all(0))), &json!(32), 0.06);
    assert!(flows.messages.contains("were thrown away"), "{}", flows.messages);
}

#[test]
fn an_inputs_own_model_is_uncertain_too() {
    let records = r#"let years = sites.window("1995", "2024").aggregate("annual", "mean"); let x = years["port_jervis"]; let y = years["trenton"];"#;
    // The standard error of a 30-year mean, were the years independent.
    let plain = number(&format!("{records} y.sd() / sqrt(30)"));
    for fit in [
        "y.fit(varx(1, #{ inputs: x }))",
        r#"frame([y, x]).fit(varx(1, #{ inputs: "port_jervis" }))"#,
        "y.fit(tfn(transfer(x, #{ r: 0, s: 0, b: 0 }), #{ noise: [0, 0, 0] }))",
    ] {
        let flows = Sample::of(&format!(
            "{records} {fit}.generate(#{{ years: 1000, realizations: 100, seed: 1, uncertainty: true }})"
        ));
        let spread = sd(&flows.means(0));
        assert!((0.8 * plain..1.7 * plain).contains(&spread), "{fit}: {spread} against {plain}");
    }
}

#[test]
fn one_draw_of_an_input_serves_all_sites() {
    let model = r#"let years = sites.aggregate("annual", "mean");
        years.select(["trenton", "montague"]).fit(tfn(transfer(years["port_jervis"], #{ r: 1, s: 0, b: 0 }), #{ noise: [0, 0, 0] }))"#;
    let annual = |site: &str| {
        numbers(&eval(&format!(r#"sites["{site}"].aggregate("annual", "mean").values"#)))
    };
    let recorded = correlation(&annual("trenton"), &annual("montague"));
    for options in ["#{}", "#{ conditional: true }", "#{ uncertainty: true }"] {
        let flows = Sample::of(&format!(
            "{model}.generate(#{{ years: 40, realizations: 30, seed: 1 }} + {options})"
        ));
        let together = correlation(&flows.all(0), &flows.all(1));
        assert!((together - recorded).abs() < 0.03, "{options}: {together} against {recorded}");
    }
}

#[test]
fn flows_far_from_the_record_are_reported_and_an_overflow_is_an_error() {
    let walk = r#"q.fit(arima([0, 1, 0], #{ transform: "log" }))"#;
    let flows = Sample::of(&format!("{walk}.generate(#{{ years: 20, realizations: 9, seed: 1 }})"));
    assert!(flows.messages.contains("over 100 times the record's largest"), "{}", flows.messages);
    fails(
        r#"q.fit(arima([0, 2, 0], #{ transform: "log" })).generate(#{ years: 50, realizations: 9, seed: 1 }).mean()"#,
        &["too large for a number"],
    );
}

/// Ten years of made-up days, and `months(kind)`, an ensemble of their means or sums.
const DAYS: &str = r#"let days = [];
    for t in 0..3653 { days.push(exp(sin(t / 58.1) + sin(t / 411.0) + sin(t * t / 7.0))); }
    let daily = series(days, #{ start: "2000-01-01" });
    let months = |record| record.fit(thomas_fiering()).generate(#{ years: 3, seed: 1 });"#;

#[test]
fn a_donor_in_other_units_is_not_taken_for_sums() {
    for (kind, unit) in [("mean", 35.3147), ("mean", 1.0 / 35.3147), ("sum", 1.0), ("sum", 0.0864)]
    {
        let code = format!(
            r#"{DAYS} let e = months.call(daily.aggregate("monthly", "{kind}") * {unit:?});"#
        );
        let found = eval(&format!(
            r#"{code} [e.to_daily(daily)[0].aggregate("monthly", "{kind}").values, e[0].values]"#
        ));
        assert_relative(&found[0], &found[1], 1e-9);
    }
    let apart = format!(
        r#"{DAYS} months.call(daily.aggregate("monthly", "mean") * 35.3).to_daily(series(days, #{{ start: "1970-01-01" }})"#
    );
    fails(&format!("{apart})"), &["35.", "other units", "monthly: \"mean\""]);
    assert!(
        Sample::of(&format!(r#"{apart}, #{{ monthly: "mean" }})"#))
            .messages
            .contains("units may differ")
    );
}
