use serde_json::json;

use super::{notices, pick, refused, value};
use crate::support::{assert_relative, assert_within, column, numbers, reference};

/// The sequent peak as textbooks give it.
pub fn sequent_peak(flows: &[f64], demands: &[f64], cycles: usize) -> f64 {
    let (mut drawdown, mut deepest) = (0.0_f64, 0.0_f64);
    for (flow, demand) in flows.repeat(cycles).iter().zip(demands.iter().cycle()) {
        drawdown = (drawdown + demand - flow).max(0.0);
        deepest = deepest.max(drawdown);
    }
    deepest
}

#[test]
fn storage_matches_the_reference_in_any_units() {
    let wanted =
        &reference("generators.json")["port_jervis"]["sequent_peak_demand_0.7_of_mean_two_cycles"];
    for scale in ["1", "1e8", "1e-8"] {
        assert_relative(
            &value(&format!("storage(q * {scale}, #{{ demand: 0.7 }}) / {scale}")),
            wanted,
            1e-8,
        );
    }
}

#[test]
fn a_drought_at_the_end_goes_on_into_the_start() {
    let code = "[2, 1].map(|n| storage([1, 9, 9, 2], #{ demand: 4, absolute: true, cycles: n }))";
    assert_eq!(value(code), json!([5.0, 3.0]));
}

#[test]
fn each_realisation_gets_the_textbook_storage_under_a_seasonal_demand() {
    let got = value(
        r#"let options = #{ years: 9, realizations: 37, seed: 5, start: "2001-04" };
        let e = delaware.fit(multisite_ar()).generate(options);
        let flows = []; for one in e { flows.push(one["trenton"].values) }
        let s = e.storage(#{ demand: 0.9, pattern: [1, 1, 1, 1, 1, 1, 3, 3, 3, 3, 3, 3] });
        [s.values.trenton, flows, delaware["trenton"].mean(), s.p90.trenton, s.values.trenton.quantile(0.9)]"#,
    );
    let share = |step: usize| if (step + 3) % 12 < 6 { 0.5 } else { 1.5 };
    let demands: Vec<f64> = (0..12).map(|step| 0.9 * numbers(&got[2])[0] * share(step)).collect();
    let wanted: Vec<f64> =
        numbers(&got[1]).chunks(108).map(|flows| sequent_peak(flows, &demands, 2)).collect();
    assert_relative(&got[0], &json!(wanted), 1e-10);
    assert_eq!(got[3], got[4]);
}

#[test]
fn an_adjusted_model_faces_the_records_demand() {
    let tables = value(
        "let m = q.fit(thomas_fiering());
         [m, m.adjust(#{ mean: 0.8 })].map(|m| m.generate(#{ realizations: 40, seed: 1 }).storage().table)",
    );
    assert_eq!(column(&tables[0], "yield"), column(&tables[1], "yield"));
    assert_eq!(tables[0][4]["record"], value("q.storage(#{ demand: 0.7 })"));
    let [now, drier] = [0, 1].map(|i| numbers(&column(&tables[i], "p90")));
    assert!(now.is_sorted() && now.iter().zip(&drier).all(|(now, drier)| now < drier));
}

#[test]
fn without_a_record_the_ensemble_is_its_own_yardstick() {
    let got = value(
        "let e = from_moments(ar(1), #{ mean: 50, sd: 10, lag1: 0.3 }).generate(#{ realizations: 5, seed: 1 });
         let s = e.storage(#{ demand: 0.5 }); [s.table[0][\"yield\"], e.mean() / 2, s.to_string()]",
    );
    assert_relative(&got[0], &got[1], 1e-12);
    assert!(got[2].as_str().unwrap().contains("ensemble's"));
}

#[test]
fn the_droughts_of_a_small_worked_case() {
    let found = value("droughts([4, 1, 5, 2, 3, 4, 9, 0], #{ threshold: 5, absolute: true })");
    let names = [
        "count",
        "longest",
        "deepest",
        "max_intensity",
        "mean_length",
        "mean_deficit",
        "mean_intensity",
    ];
    assert_within(&pick(&found, &names), &json!([3, 3, 6, 5, 2, 16.0 / 3.0, 9.5 / 3.0]), 1e-12);
    assert_eq!(column(&found["events"], "start"), json!(["1", "4", "8"]));
    assert_eq!(column(&found["events"], "deficit"), json!([5.0, 6.0, 5.0]));
    assert_eq!(value("nile.droughts(#{ threshold: 0.1 }).mean_length"), 0.0);
}

#[test]
fn the_reservoir_of_a_small_worked_case() {
    let run =
        value("reservoir([9, 1, 1, 2, 9, 0, 3], #{ capacity: 4, demand: 4, absolute: true })");
    assert_eq!(run["content"]["values"], json!([4.0, 1.0, 0.0, 0.0, 4.0, 0.0, 0.0]));
    let names = [
        "reliability",
        "volumetric_reliability",
        "resilience",
        "vulnerability",
        "failures",
        "longest_failure",
    ];
    assert_within(
        &pick(&run, &names),
        &json!([4.0 / 7.0, 23.0 / 28.0, 2.0 / 3.0, 0.375, 2, 2]),
        1e-12,
    );
}

#[test]
fn the_sequent_peak_is_just_enough() {
    let got = value(
        "let sizes = delaware.storage(#{ demand: 0.8, cycles: 1 });
         [delaware.reservoir(#{ capacity: sizes, demand: 0.8 }).table[\"failures\"],
          q.reservoir(#{ capacity: 0.999 * sizes.port_jervis, demand: 0.8 }).failures]",
    );
    assert_eq!(got, json!([[0, 0, 0, 0], 1]));
}

#[test]
fn an_ensemble_gives_what_its_realisations_give_one_by_one() {
    let got = value(
        "let e = q.fit(thomas_fiering()).generate(#{ years: 30, realizations: 19, seed: 8 });
         let dry = #{ threshold: 90, absolute: true }; let dam = #{ capacity: 150, demand: 110, absolute: true };
         let each = [[], [], []];
         for one in e {
             each[0].push(one.droughts(dry).mean_intensity);
             each[1].push(one.reservoir(dam).vulnerability);
             each[2].push(one.hurst());
         }
         [[e.droughts(dry).values.mean_intensity, e.reservoir(dam).values.vulnerability, e.hurst().values.hurst],
          each, e.hurst().hurst, each[2].mean()]",
    );
    assert_eq!(got[0], got[1]);
    assert_relative(&got[2], &got[3], 1e-12);
}

#[test]
fn hurst_matches_numpy_and_uses_whole_years() {
    let wanted = pick(&reference("statistics.json")["hurst"], &["nile", "port_jervis"]);
    assert_relative(&value("[nile.hurst(), q.hurst()]"), &wanted, 1e-9);
    assert_eq!(
        value(r#"q.window("1945-10", "2020-03").hurst()"#),
        value(r#"q.window("1946", "2019").hurst()"#)
    );
}

#[test]
fn flow_duration_is_the_upper_quantile() {
    let table = &value("q.flow_duration(#{ exceedance: [0.05, 0.95] })")["table"];
    assert_relative(&column(table, "flow"), &value("q.quantile([0.95, 0.05])"), 1e-12);
}

#[test]
fn gaps_are_never_bridged_in_silence() {
    refused("storage([5, 1, (), 1, 5], #{ demand: 0.5 })", &["1 gap", "fill()"]);
    refused("reservoir([5, 1, (), 1, 5], #{ capacity: 1 })", &["1 gap"]);
    assert_eq!(value("storage([(), 5, 1, 6, ()], #{ demand: 0.5 })"), 1.0);
    assert_eq!(value("droughts([5, 1, (), 1, 5]).count"), 2);
    assert!(notices("droughts([5, 1, (), 1, 5])").contains("a gap ends a drought"));
    assert!(notices("let v = nile.values; v[9] = (); hurst(v)").contains("leaves out 1 gap"));
}

#[test]
fn impossible_demands_are_named() {
    refused("q.storage(#{ demand: 1.1 })", &["above the mean", "cycles: 1"]);
    refused("q.storage(#{ demand: 70 })", &["fraction", "absolute"]);
    refused("q.storage(#{ demand: 0.5, pattern: [1, 2] })", &["2 weights", "12 seasons"]);
    refused("q.reservoir()", &["capacity"]);
    refused("droughts([-1, -2, 1], #{ threshold: 0.5 })", &["absolute"]);
    assert!(value("q.storage(#{ demand: 1 })").as_f64().unwrap() > 0.0);
    let thirsty =
        "nile.fit(ar(1)).generate(#{ realizations: 9, seed: 1 }).storage(#{ demand: 1.5 })";
    assert!(notices(thirsty).contains("9 of the 9 realisations"));
}
