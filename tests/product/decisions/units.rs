//! Conversions, and units through arithmetic, models and results.

use serde_json::json;

use super::{assert_says, eval, fails};
use crate::support::{assert_relative, numbers};

#[test]
fn a_cubic_metre_a_second_in_every_unit() {
    let got = eval(
        r#"let one = series([1], #{ start: "2024-02" }).with_units("m3/s");
        ["l/s", "cfs", "ML/day", "mgd", "m3", "ML", "GL", "Mm3", "af", "kaf", "maf"].map(|units| one.convert(units).values[0])"#,
    );
    // An acre-foot is 1,233.48184 m³, and that February had 29 days.
    let wanted = [
        1e3,
        35.314_667,
        86.4,
        22.824_465,
        2_505_600.0,
        2505.6,
        2.5056,
        2.5056,
        2031.323,
        2.031_323,
        2.031_323e-3,
    ];
    assert_relative(&got, &json!(wanted), 1e-7);
}

#[test]
fn each_step_has_its_true_days() {
    let got = eval(
        r#"["2023-12", "2023-Q4", "2023", "2024-02-28"].map(|start| series([1, 1, 1], #{ start: start }).with_units("ML/day").convert("ML").values)"#,
    );
    assert_relative(&got, &json!([31, 31, 29, 92, 91, 91, 365, 366, 365, 1, 1, 1]), 1e-14);
    // The year from October 2023 holds a leap day, and the next does not.
    let years = r#"let months = []; months.pad(24, 1);
        series(months, #{ start: "2023-10" }).with_units("ML/day").aggregate("annual", "mean", #{ year_start: 10 }).convert("ML").values"#;
    assert_relative(&eval(years), &json!([366, 365]), 1e-14);
}

#[test]
fn an_ensemble_converts_as_its_realisations_do_and_back() {
    let got = eval(
        r#"[e.convert("af")[17].values, e[17].convert("af").values, e.convert("af").convert("m3/s")[17].values, e[17].values]"#,
    );
    assert_eq!(got[0], got[1]);
    assert_relative(&got[2], &got[3], 1e-14);
}

#[test]
fn units_go_where_they_still_hold() {
    let got = eval(
        r#"let volumes = q.convert("Mm3");
        [model, e, e[0], model.forecast(2), model.fitted, model.adjust(#{ mean: 0.9 }).generate(), q + 1, 0.9 * q, e - q.mean(), e + e, q.rolling(3), volumes.aggregate("annual", "sum"),
         volumes.aggregate("annual", "mean"), q.aggregate("annual", "sum"), q * 2.63, q * 30.4, e / 0.0283, q * q, q / q, e.log()].map(|x| x.units)"#,
    );
    let mut wanted = vec![json!("m3/s"); 11];
    wanted.extend([json!("Mm3"), json!("Mm3 a month")]);
    wanted.resize(20, json!(null));
    assert_eq!(got, json!(wanted));
    for shown in [
        "q",
        "dataset(\"delaware\")",
        "q.plot()",
        "e.plot()",
        "q.stats()",
        "e.stats()",
        "q.flow_duration()",
        "model.forecast(2)",
    ] {
        assert_says(shown, &["m3/s"]);
    }
}

#[test]
fn volumes_of_storage_and_droughts_count_the_days() {
    // Short by 1 for February and by 2 for March.
    let got = eval(
        r#"let flows = series([9, 4, 3, 9], #{ start: "2023-01" }).with_units("ML/day"); let o = #{ absolute: true, volume: "ML" };
        [flows, ensemble([flows, flows])].map(|x| [x.droughts(o + #{ threshold: 5 }).deepest, x.capacity_for(o + #{ demand: 5, by: "step" })])
            + [flows.storage(o + #{ demand: 5 }), ensemble([flows, flows]).storage(o + #{ demand: 5 }).p50]"#,
    );
    assert_relative(&got, &json!([90, 90, 90, 90, 90, 90]), 1e-7);
}

#[test]
fn a_daily_donor_in_other_units_is_converted() {
    let got = eval(
        r#"let days = series(q.values, #{ start: "1990-01-01" }).with_units("m3/s"); let flows = q.convert("Mm3").fit(thomas_fiering()).generate(#{ years: 2, seed: 1 });
        let daily = flows.to_daily(days.convert("cfs")); [daily[0].aggregate("monthly", "sum").values, flows[0].values, daily.units]"#,
    );
    assert_relative(&got[0], &got[1], 1e-9);
    assert!(got[2] == "Mm3" && numbers(&got[0]).len() == 24);
}

#[test]
fn unlike_and_unknown_units_are_refused() {
    for sum in [
        r#"q + q.convert("cfs")"#,
        r#"e - e.convert("Mm3")"#,
        r#"frame([q, q.convert("cfs").rename("b")]).total()"#,
    ] {
        fails(sum, &["m3/s", "convert"]);
    }
    fails(r#"q.convert("furlongs")"#, &["furlongs", "cfs"]);
    fails(r#"q.with_units(()).convert("cfs")"#, &["has none", "with_units"]);
    fails(r#"dataset("fulda")["rain"].convert("cfs")"#, &["cannot convert", "mm"]);
    fails(r#"series([1, 2]).with_units("cfs").convert("af")"#, &["no dates"]);
}

#[test]
fn leap_days_are_counted_through_many_centuries() {
    let got = eval(
        r#"let long = model.generate(#{ years: 900, seed: 1, start: "2001-03" }); let o = #{ demand: 3, absolute: true, volume: "Mm3" };
        [long, long[0]].map(|x| x.reservoir(o + #{ capacity: 20 }).volumetric_reliability)"#,
    );
    assert_relative(&got[0], &got[1], 1e-13);
}
