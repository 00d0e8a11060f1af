//! The generator that keeps months, years and sites together.

use serde_json::json;

use super::{assert_scores_under, changed, eval, number};
use crate::support::{assert_relative, assert_within, numbers};

#[test]
fn it_keeps_the_delawares_statistics() {
    let row = &eval("sites.compare([multiscale()], #{ seed: 1 }).scores")[0];
    let limits = [
        ("mean", 0.004),
        ("sd", 0.01),
        ("skew", 0.1),
        ("lag1", 0.005),
        ("cross", 0.0025),
        ("annual_sd", 0.01),
        ("annual_lag1", 0.01),
        ("negatives", 0.0),
    ];
    assert_scores_under(row, &limits);
}

#[test]
fn it_goes_beyond_the_record_but_seldom_under_it() {
    let both =
        eval("[q.values, q.fit(multiscale()).generate(#{ years: 5000, seed: 1 })[0].values]");
    let (record, flows) = (numbers(&both[0]), numbers(&both[1]));
    let least: Vec<f64> = (0..12)
        .map(|month| record.iter().skip(month).step_by(12).copied().fold(f64::MAX, f64::min))
        .collect();
    let under = flows.iter().zip(least.iter().cycle()).filter(|(flow, least)| flow < least).count()
        as f64
        / flows.len() as f64;
    assert!(under > 0.002 && under <= 0.025, "{under}");
    assert!(flows.iter().any(|flow| record.iter().all(|recorded| flow > recorded)));
}

#[test]
fn without_the_annual_part_it_is_an_ar1_with_the_same_marginals() {
    let both = eval("[q.fit(multiscale()).coef, q.fit(multiscale(#{ annual: false })).coef]");
    assert_eq!((&both[0]["skew"], &both[0]["lower"]), (&both[1]["skew"], &both[1]["lower"]));
    assert_within(&both[1]["ma1"], &json!(vec![0.0; 12]), 0.0);
    let row = &eval("q.compare([multiscale(#{ annual: false })], #{ seed: 1 }).scores")[0];
    assert!(
        row["lag1"].as_f64().unwrap() < 0.005 && row["annual_lag1"].as_f64().unwrap() > 0.1,
        "{row}"
    );
}

#[test]
fn dry_months_keep_their_share() {
    let river = changed("max(x - 90.0, 0.0)");
    let both = eval(&format!(
        "let dry = {river}; [dry.values, dry.fit(multiscale()).generate(#{{ years: 20000, seed: 1 }})[0].values]"
    ));
    let [record, flows] = [numbers(&both[0]), numbers(&both[1])];
    let shares = |flows: &[f64]| {
        json!(
            (0..12)
                .map(|month| flows
                    .iter()
                    .skip(month)
                    .step_by(12)
                    .filter(|&&flow| flow == 0.0)
                    .count() as f64
                    * 12.0
                    / flows.len() as f64)
                .collect::<Vec<_>>()
        )
    };
    assert_within(&shares(&flows), &shares(&record), 0.012);
    let mean = |flows: &[f64]| json!(flows.iter().sum::<f64>() / flows.len() as f64);
    assert_relative(&mean(&flows), &mean(&record), 0.015);
}

#[test]
fn one_great_flood_does_not_turn_the_other_years_into_a_trickle() {
    let flood = r#"let flows = []; for year in 0..20 { flows.push(if year == 7 { 900 } else { 5 + year % 11 }); } flows[3] = 0;
        let model = series(flows, #{ start: "2000" }).fit(multiscale());"#;
    assert!(
        number(&format!("{flood} model.generate(#{{ years: 20000, seed: 1 }})[0].quantile(0.5)"))
            > 0.5
    );
    assert!(
        eval(&format!("{flood} model.warnings")).to_string().contains("gave up some of the skew")
    );
}

#[test]
fn negative_flows_and_gaps_are_taken_as_they_are() {
    for change in ["x - 45.0", "if i % 37 == 5 { () } else { x }"] {
        let row =
            &eval(&format!("{}.compare([multiscale()], #{{ seed: 1 }}).scores", changed(change)))
                [0];
        assert_scores_under(
            row,
            &[
                ("mean", 0.005),
                ("sd", 0.01),
                ("skew", 0.1),
                ("lag1", 0.005),
                ("annual_sd", 0.01),
                ("annual_lag1", 0.015),
            ],
        );
    }
    assert!(
        number(&format!(
            "{}.fit(multiscale()).generate(#{{ seed: 1 }}).min()",
            changed("x - 45.0")
        )) < 0.0
    );
}

#[test]
fn with_no_whole_year_the_annual_statistics_come_from_pairs() {
    let gappy = changed("if i % 11 == 0 { () } else { x }");
    let got = eval(&format!(
        r#"let model = {gappy}.fit(multiscale()); [model.warnings, q.compare([model], #{{ seed: 1 }}).scores]"#
    ));
    assert!(got[0].to_string().contains("0 whole years"));
    assert_scores_under(&got[1][0], &[("annual_sd", 0.05), ("annual_lag1", 0.06)]);
}

#[test]
fn it_takes_any_number_of_seasons() {
    for period in [1, 2, 5, 30] {
        let record = format!(
            r#"let x = from_moments(arma(1, 1), #{{ mean: 10, sd: 4, lag1: 0.5, lag2: 0.42 }}).generate(#{{ years: 120 * {period}, seed: 2 }})[0].values;
            series(x, #{{ period: {period} }})"#
        );
        let row = &eval(&format!(
            "{record}.compare([multiscale()], #{{ seed: 1, realizations: 500 }}).scores"
        ))[0];
        assert_scores_under(
            row,
            &[
                ("mean", 0.01),
                ("sd", 0.015),
                ("lag1", 0.015),
                ("annual_sd", 0.02),
                ("annual_lag1", 0.02),
            ],
        );
    }
}
