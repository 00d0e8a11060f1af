use serde_json::{Value, json};

use super::{PRELUDE, labels, refused, value};
use crate::support::{assert_relative, assert_within, column, numbers, run};

const FLOWS: &str = "let m = q.fit(thomas_fiering()); let e = m.generate(#{ years: 21, realizations: 101, seed: 3 });";

#[test]
fn a_fans_bands_are_the_quantiles_across_realisations() {
    let got = value(&format!(
        "{FLOWS} let run = e.reservoir(#{{ capacity: 200, demand: 0.9 }}); let last = run.content.map(|r| r[23]);
        [run.plot(#{{ years: 2 }}), [0.05, 0.95, 0.5, 0.25, 0.75].map(|p| last.quantile(p))]"
    ));
    let layers = &got[0]["panels"][0]["layers"];
    let edges = [
        &layers[0]["y"],
        &layers[0]["mark"]["band"],
        &layers[1]["y"],
        &layers[2]["y"],
        &layers[2]["mark"]["band"],
    ];
    assert!(edges.iter().all(|edge| numbers(edge).len() == 24));
    assert_within(&edges.map(|edge| edge[23].clone()).into_iter().collect(), &got[1], 1e-9);
}

#[test]
fn any_ensemble_can_be_a_fan_with_a_panel_a_site() {
    let plot = value("ensemble([sites, sites * 2, sites * 3]).plot(#{ bands: [1], years: 1 })");
    let (panel, recorded) = (&plot["panels"][3], value("sites[3].head(12).values"));
    assert_eq!(
        (labels(panel), &panel["layers"][0]["y"]),
        (vec!["0% to 100%", "median"], &recorded)
    );
    refused("ensemble([q, q]).plot(#{ bands: [90] })", &["shares from 0.01 to 1"]);
}

/// A season's five quantiles in a layer of boxes.
fn one_box(layer: &Value, season: usize) -> Value {
    json!([layer["y"][season], layer["mark"]["boxes"][season]])
}

#[test]
fn the_boxes_are_of_each_realisations_own_statistics() {
    let got = value(&format!(
        r#"{FLOWS} let each = e.map(|r| r.head(240).stats()); let years = e.map(|r| r.head(240).aggregate("annual", "sum").sd() / 12);
        let five = |values| [0.5, 0.05, 0.25, 0.75, 0.95].map(|p| values.quantile(p));
        let march = [];
        for name in ["mean", "sd", "skew", "lag1"] {{ let values = []; for t in each {{ values.push(t[name][2]) }} march.push(five.call(values)) }}
        [e.verification_plot(), q.stats(), march, five.call(years), m.verification_plot(#{{ realizations: 101, seed: 3 }})]"#
    ));
    for (place, name) in ["mean", "sd", "skew", "lag1"].into_iter().enumerate() {
        let layers = &got[0]["panels"][place]["layers"];
        assert_relative(&one_box(&layers[0], 2), &got[2][place], 1e-9);
        assert_relative(&json!(numbers(&layers[1]["y"])[..12]), &column(&got[1], name), 1e-9);
    }
    assert_relative(&one_box(&got[0]["panels"][1]["layers"][0], 12), &got[3], 1e-9);
    assert_eq!(got[0], got[4]);
}

#[test]
fn realisations_get_the_records_first_season_and_its_gaps() {
    // Every realisation is the record, within more years and without its gap.
    let plot = value(
        r#"let values = q.window("1995-10", "2010-03").values; values[40] = ();
        let record = series(values, #{ start: "1995-10" });
        ensemble([q, q, q, q, q]).verification_plot(record, #{ year_start: 10 })"#,
    );
    for panel in plot["panels"].as_array().unwrap() {
        assert_eq!(
            (&panel["layers"][0]["y"], &panel["x_ticks"][0][1]),
            (&panel["layers"][1]["y"], &json!("Oct"))
        );
    }
}

#[test]
fn a_comparison_has_a_box_for_each_model_with_seasons() {
    let got = value(&format!(
        r#"{FLOWS} let annual = q.aggregate("annual", "sum").fit(ar(1));
        let c = q.compare([m, annual, e], #{{ years: 21, realizations: 101, seed: 3 }});
        [c.verification_plot(#{{ statistics: "sd" }}), e.verification_plot()]"#
    ));
    let panel = &got[0]["panels"][0];
    assert_eq!(labels(panel), ["thomas_fiering log", "thomas_fiering log (2)", "record"]);
    assert_eq!(panel["layers"][0]["mark"], got[1]["panels"][1]["layers"][0]["mark"]);
}

#[test]
fn a_long_realisation_is_cut_up_and_a_short_one_is_warned_of() {
    let of = |size: &str| {
        run(&format!(
            "{PRELUDE} print(q.fit(thomas_fiering()).generate(#{{ {size}, seed: 1 }}).verification_plot())"
        ))
    };
    assert!(of("years: 210").stdout.contains("among 10 realisations of 20 years"));
    assert!(of("years: 5, realizations: 9").stderr.contains("shorter than the record's 20"));
    refused("ensemble([q, q]).verification_plot()", &["no record", "verification_plot(x, record)"]);
    refused("ensemble([q, q]).verification_plot(q)", &["needs 5 realisations"]);
    refused(r#"ensemble([q, q]).verification_plot(q.convert("cfs"))"#, &["in m3/s", "in cfs"]);
}
