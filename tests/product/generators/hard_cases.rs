//! Records that break other generators.

use serde_json::json;

use super::{SPECS, changed, eval, fails};
use crate::support::{assert_relative, assert_within, column, numbers};

#[test]
fn zeros_under_a_logarithm_are_named() {
    let dry = changed("if i == 30 || i == 43 { 0.0 } else { x }");
    let failures =
        eval(&format!("{dry}.compare({SPECS}, #{{ seed: 1, realizations: 16 }}).failures"));
    assert_eq!(failures.as_array().unwrap().len(), 11);
    for reason in column(&failures, "reason").as_array().unwrap() {
        assert!(
            ["2 zeros", "1947-07", "multiscale()"]
                .iter()
                .all(|words| reason.as_str().unwrap().contains(words)),
            "{reason}"
        );
    }
}

#[test]
fn a_transform_that_inflates_the_mean_is_reported() {
    let dry = changed("max(x - 90.0, 0.0)");
    assert!(
        eval(&format!("{dry}.fit(thomas_fiering(#{{ shift: 0.01 }})).warnings"))
            .to_string()
            .contains("times the record's")
    );
}

#[test]
fn too_few_years_are_counted() {
    for spec in [
        "thomas_fiering()",
        "matalas()",
        "multisite_ar()",
        "multiscale()",
        "kirsch()",
        "knn()",
        "disaggregation(ar(1))",
    ] {
        fails(&format!(r#"q.window("1945", "1946").fit({spec})"#), &["5 years", "2 values"]);
    }
    fails(r#"nile.window("1871", "1876").fit(arma(4, 4))"#, &["10 parameters", "6 values"]);
}

#[test]
fn inadmissible_moments_say_why_and_auto_goes_on() {
    let zigzag =
        "let x = series([5, 6, 7, 6, 5, 4, 3, 4, 5, 6, 7, 7, 5, 4, 3, 3, 5, 6, 8, 6, 5, 4, 2, 4]);";
    fails(
        &format!(r#"{zigzag} x.fit(arma(1, 1, #{{ method: "moments" }}))"#),
        &["admit no such model", "variance"],
    );
    let model = eval(&format!("{zigzag} x.fit(arma(1, 1))"));
    assert!(
        model["method"] == "ml"
            && model["warnings"].to_string().contains("maximum likelihood instead")
    );
    fails(
        "from_moments(arma(1, 1), #{ mean: 9, sd: 1, lag1: 0.2, lag2: 0.5 })",
        &["not be stationary"],
    );
    fails("from_moments(matalas(), #{ mean: 9, sd: 1, skew: -0.5 })", &["positive skew", "-0.500"]);
    fails("from_moments(matalas(), #{ mean: 9, sd: 1, skew: 1, lag1: 1.5 })", &["lag1 holds 1.5"]);
    fails(
        "from_moments(thomas_fiering(), #{ mean: [1, 2, 3, 4], sd: [1, 1] })",
        &["sd does not fit", "4 seasons"],
    );
    let limited =
        eval("from_moments(matalas(), #{ mean: [1, 1], sd: [3, 3], lag1: -0.5 }).warnings");
    assert!(limited.to_string().contains("limited"));
}

#[test]
fn units_change_nothing() {
    let specs = r#"[ar(2), arma(1, 1), arma(2, 1, #{ transform: "none" }), ar(1, #{ transform: "box_cox" }), matalas(), multisite_ar(), multiscale(), kirsch(), knn()]"#;
    let flows = |factor: &str| {
        eval(&format!(
            "let all = []; for spec in {specs} {{ all.push(((nile * {factor}).fit(spec).generate(#{{ seed: 1, years: 30 }})[0] / {factor}).values); }} all"
        ))
    };
    let plain = flows("1");
    ["1e8", "1e-8"].iter().for_each(|factor| assert_relative(&flows(factor), &plain, 1e-5));
}

#[test]
fn a_straight_line_warns_of_a_unit_root() {
    let model = eval(
        "let x = []; for t in 1..=100 { x.push(t); } series(x).fit(ar(3, #{ transform: \"none\" }))",
    );
    assert!(
        model["warnings"].to_string().contains("unit root") && model["coef"]["ar3"].is_number()
    );
}

#[test]
fn identical_sites_stay_identical() {
    for spec in [
        "multisite_ar()",
        "multisite_ar(#{ periodic: true })",
        "multiscale()",
        "kirsch()",
        "knn()",
        "disaggregation(multisite_ar())",
    ] {
        let flows = eval(&format!(
            r#"frame([q, q.rename("twin"), sites["trenton"]]).fit({spec}).generate(#{{ seed: 1, years: 20 }})[0]"#
        ));
        assert_relative(&flows["columns"]["twin"], &flows["columns"]["port_jervis"], 1e-5);
    }
}

#[test]
fn more_sites_than_years_work_or_are_named() {
    let wide = r#"let columns = []; for k in 0..10 { columns.push(series(q.values.extract(84 * k, 84), #{ start: "2000-01", name: `s${k}` })); } let wide = frame(columns);"#;
    for spec in ["multisite_ar()", "multiscale()", "kirsch()", "knn()"] {
        let ratio = eval(&format!(
            "{wide} wide.fit({spec}).generate(#{{ seed: 1, realizations: 50 }}).mean() / q.values.extract(0, 840).mean()"
        ));
        assert_within(&ratio, &json!(1.0), 0.1);
    }
    fails(
        &format!("{wide} wide.fit(multisite_ar(#{{ periodic: true }}))"),
        &["10 sites", "s0, s1", "7 years"],
    );
}

#[test]
fn seasons_follow_the_calendar_in_a_record_of_part_years() {
    let got = eval(
        r#"let part = q.window("1945-10", "2024-03"); let c = part.compare([multiscale()], #{ seed: 1 });
        [part.fit(thomas_fiering()).coef.mean[3], c.annual.rows[0].sd, q.window("1946", "2023").aggregate("annual", "sum").sd(),
         q.window("1946", "2023").fit(thomas_fiering()).coef.mean[3], part.fit(matalas()).generate(#{ seed: 1 }).start, c.scores.rows[0].mean]"#,
    );
    assert_relative(&got[0], &got[3], 1e-12);
    assert_relative(&got[1], &got[2], 1e-12);
    assert!(got[4] == "1945-01" && got[5].as_f64().unwrap() < 0.004, "{got}");
}

#[test]
fn a_constant_season_is_generated_and_its_neighbours_stay_finite() {
    let fixed = changed("if i % 12 == 6 { 33.3 } else { x }");
    let runs = eval(&format!(
        "let x = {fixed}; let all = []; for spec in {SPECS} {{ all.push(x.fit(spec).generate(#{{ seed: 1, years: 40 }})[0].values); }} all"
    ));
    for flows in runs.as_array().unwrap().iter().map(numbers) {
        assert!(
            flows.iter().enumerate().all(|(step, &flow)| if step % 12 == 6 {
                flow == 33.3
            } else {
                flow > 0.0 && flow < 5000.0
            }),
            "{flows:?}"
        );
    }
}

#[test]
fn a_constant_record_gives_that_constant() {
    for spec in [
        "ar(1)",
        "arma()",
        "par(2)",
        "matalas()",
        "multisite_ar()",
        "multiscale()",
        "kirsch()",
        "knn()",
    ] {
        let got = eval(&format!(
            "let x = []; x.pad(20, 7); let m = series(x).fit({spec}); [m.generate(#{{ seed: 1, years: 3 }})[0].values, m.warnings.len()]"
        ));
        assert!(got[0] == json!([7.0, 7.0, 7.0]) && got[1] != 0, "{spec}: {got}");
    }
}

#[test]
fn gaps_are_fitted_from_the_pairs_that_exist() {
    let gappy = changed("if i % 53 == 7 { () } else { x }");
    let got = eval(&format!(
        "let x = {gappy}; [x.fit(thomas_fiering()).coef.ar1, x.log().periodic_acf(1), x.compare({SPECS}, #{{ seed: 1, realizations: 32 }})]"
    ));
    assert_relative(&got[0], &got[1], 1e-9);
    assert_eq!(got[2]["failures"], json!([]));
    assert!(numbers(&column(&got[2]["scores"], "mean")).iter().all(|error| *error < 0.08));
}

#[test]
fn a_likelihood_fit_to_few_years_keeps_each_seasons_spread() {
    let got = eval(
        r#"let short = sites["flat_brook"].window("1965", "1972"); let m = short.fit(parma(1, 1));
        [m.generate(#{ years: 4000, seed: 1 })[0].log().stats()["sd"], short.log().stats()["sd"], m.warnings]"#,
    );
    assert_relative(&got[0], &got[1], 0.05);
    assert!(got[2].to_string().contains("rescaled"), "{}", got[2]);
}

#[test]
fn what_gaps_put_out_of_use_is_reported() {
    let late = format!("frame([q, {}])", changed("if i < 720 { () } else { x }"));
    let scattered = changed("if i % 13 == 0 && i > 240 { () } else { x }");
    let got = eval(&format!(
        "[{late}.fit(knn()).warnings, {late}.fit(kirsch()).warnings, {scattered}.fit(disaggregation(ar(1))).warnings,
         {scattered}.compare([matalas()], #{{ seed: 1, realizations: 2 }}).warnings]"
    ));
    for (index, words) in
        ["240 of the 960", "240 of the 960", "to draw on", "whole years"].iter().enumerate()
    {
        assert!(got[index].to_string().contains(words), "{}", got[index]);
    }
}
