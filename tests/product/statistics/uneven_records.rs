//! The record's mean and the second run of `storage`, where the seasons have unequal numbers of values.

use serde_json::json;

use super::supply::sequent_peak;
use super::{notices, refused, value};
use crate::support::{assert_relative, column, numbers};

/// Port Jervis without July to October in its first 40 years, as `gappy`, and the mean of its
/// seasons' means, as `even`.
const GAPPY: &str = r#"
    let gappy = series(q.values.map(|x, i| if i < 480 && i % 12 >= 6 && i % 12 < 10 { () } else { x }), #{ start: "1945-01" });
    let even = gappy.stats()["mean"].mean();"#;

/// Nine years of days that follow Port Jervis in its dry 1960s, as `days`.
const DAYS: &str = r#"
    let dry = q.window("1960", "1969").values; let all = [];
    for t in 0..3288 { all.push(dry[to_int(t / 30.44)] * (1 + 0.3 * sin(t))); }
    let days = series(all, #{ start: "1960-01-01", name: "port_jervis" });"#;

#[test]
fn the_second_run_goes_on_in_the_right_season() {
    let storage = value(r#"q.window("1982-07", "2001-12").storage(#{ demand: 0.7 })"#);
    assert_relative(&storage, &json!(302.851_588_9), 1e-9);
    // Each ends in the drought of the 1960s, which the second run then prolongs.
    for (from, to, skipped) in
        [("1962-07", "1966-12", 6), ("1961-03", "1965-10", 8), ("1962-09", "1966-09", 1)]
    {
        let got = value(&format!(
            r#"let part = q.window("{from}", "{to}"); [part.values, part.storage(#{{ demand: 70, absolute: true }})]"#
        ));
        let flows = numbers(&got[0]);
        let wanted = sequent_peak(&[&flows[..], &flows[skipped..]].concat(), &[70.0], 1);
        assert_relative(&got[1], &json!(wanted), 1e-12);
    }
}

#[test]
fn the_second_run_of_days_goes_on_with_the_next_day() {
    let got = value(&format!(
        r#"{DAYS} let size = |x, n| x.storage(#{{ demand: 80, absolute: true, cycles: n }});
        let part = days.window("1962-03-15", "1968-10-31");
        [part.values, part.window("1962-11-01", "1968").values, size.call(part, 2)]"#
    ));
    let wanted = sequent_peak(&[numbers(&got[0]), numbers(&got[1])].concat(), &[80.0], 1);
    assert_relative(&got[2], &json!(wanted), 1e-12);
}

#[test]
fn less_than_a_year_is_run_once() {
    let code =
        r#"series([1, 9, 9, 2], #{ start: "2000-03" }).storage(#{ demand: 4, absolute: true })"#;
    assert_eq!(value(code), 3.0);
    assert!(
        notices(r#"q.window("1950-01", "1950-05").droughts()"#)
            .contains("no values in 7 seasons of the 12")
    );
}

#[test]
fn a_wet_part_year_does_not_raise_the_mean() {
    let short =
        r#"let short = q.window("1950-01", "1952-05"); let even = short.stats()["mean"].mean();"#;
    let got = value(&format!(
        "{short} [short.storage(#{{ demand: [1] }})[0][\"yield\"], even, short.mean()]"
    ));
    assert_relative(&got[0], &got[1], 1e-12);
    assert!(numbers(&got[2])[0] > 1.05 * numbers(&got[1])[0], "{got}");
    refused(
        &format!("{short} short.storage(#{{ demand: 1.03 * even, absolute: true }})"),
        &["above the mean"],
    );
}

#[test]
fn seasonal_gaps_do_not_move_any_demand_or_threshold() {
    let got = value(&format!(
        "{GAPPY} let e = gappy.fit(thomas_fiering()).generate(#{{ years: 20, realizations: 9, seed: 1 }});
        let share = #{{ demand: 0.7 }}; let flow = #{{ demand: 0.7 * even, absolute: true }};
        let under = #{{ threshold: even, absolute: true }};
        let placed = gappy.compare([matalas()], #{{ seed: 1, realizations: 5 }}).percentiles;
        let whole = gappy.window(\"1985\", \"2024\");
        [[e.storage(share).p95, e.reservoir(share + #{{ capacity: 99 }}).reliability, e.droughts().deepest,
          gappy.droughts().deepest, placed[8].historical, placed[9].historical],
         [e.storage(flow).p95, e.reservoir(flow + #{{ capacity: 99 }}).reliability, e.droughts(under).deepest,
          gappy.droughts(under).deepest, whole.droughts(under).deepest, whole.storage(flow)],
         gappy.mean() / even]"
    ));
    assert_relative(&got[0], &got[1], 1e-9);
    assert!(numbers(&got[2])[0] > 1.05);
    assert!(notices(&format!("{GAPPY} gappy.droughts()")).contains("that of the seasons' means"));
}

#[test]
fn flow_duration_gives_each_season_its_share_of_the_time() {
    // Without its gaps this record is 1 for a quarter of the time, 2 for another, and so on.
    let got = value(
        r#"let all = []; for year in 0..20 { all += [if year < 15 { () } else { 1 }, 2, 3, 4]; }
        series(all, #{ start: "2000-Q1" }).flow_duration(#{ exceedance: [0, 0.2, 0.4, 0.6, 0.8, 1] }).table"#,
    );
    assert_eq!(column(&got, "flow"), json!([4.0, 4.0, 3.0, 2.0, 1.0, 1.0]));
}

#[test]
fn daily_flows_face_the_demand_of_the_fitted_record() {
    let got = value(&format!(
        r#"{DAYS} let run = #{{ years: 2, seed: 1 }};
        let daily = |record, kind| record.fit(thomas_fiering()).generate(run).to_daily(days, #{{ monthly: kind }});
        let demand = |e, more| e.storage(#{{ demand: 0.8 }} + more).table[0]["yield"];
        [demand.call(daily.call(q, "mean"), #{{}}), demand.call(daily.call(q, "mean"), #{{ seasonal: true }}),
         demand.call(daily.call(q * 30.44, "sum"), #{{}})]"#
    ));
    assert_relative(&got[0], &json!(118.734_962_5), 1e-9);
    // Months of unequal length move the others a little.
    assert_relative(&got, &json!([118.73, 118.73, 118.73]), 0.005);
}

#[test]
fn daily_flows_without_a_fitted_record_are_their_own_yardstick() {
    let got = value(&format!(
        r#"{DAYS} let seasons = q.stats();
        let model = from_moments(matalas(), #{{ mean: seasons["mean"], sd: seasons["sd"] }});
        let e = model.generate(#{{ years: 8, seed: 1 }}).to_daily(days);
        [e.storage(#{{ demand: 0.5 }}).table[0]["yield"], e.mean() / 2]"#
    ));
    assert_relative(&got[0], &got[1], 1e-3);
}
