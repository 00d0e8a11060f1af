//! `phase`: what it keeps of a record, and how its runs are put together.

use super::sample::{Sample, correlation, mean, quantile, sd, share_under};
use super::{eval, fails};
use crate::support::numbers;

/// Ten water years at two sites.
const DAYS: &str = r#"let days = dataset("delaware_daily").window("1990-10-01", "2000-09-30");"#;

/// Code for Flat Brook with each flow `x`, on day `t`, replaced by `change`.
fn brook(change: &str) -> String {
    format!(
        r#"series(days["flat_brook"].values.map(|x, t| {change}), #{{ start: "1990-10-01", name: "brook" }})"#
    )
}

fn values(series: &str) -> Vec<f64> {
    numbers(&eval(&format!("{DAYS} {series}.values")))
}

/// Sixteen realisations on the record's own dates.
fn generated(fit: &str) -> Sample {
    let options = r#"#{ years: 10, realizations: 16, seed: 1, start: "1990-10-01" }"#;
    Sample::of(&format!("{DAYS} {fit}.generate({options})"))
}

/// The correlation of `later` with `earlier`, taken `lag` steps before.
fn lagged(earlier: &[f64], later: &[f64], lag: usize) -> f64 {
    correlation(&earlier[..earlier.len() - lag], &later[lag..])
}

fn logs(flows: &[f64]) -> Vec<f64> {
    flows.iter().map(|flow| flow.ln()).collect()
}

#[test]
fn daily_flows_keep_their_seasons_persistence_and_links_and_pass_the_record() {
    let (record, sample) =
        ([0, 1].map(|site| values(&format!("days[{site}]"))), generated("days.fit(phase())"));
    let flows = [0, 1].map(|site| sample.all(site));
    for (own, recorded) in flows.iter().zip(&record) {
        assert!((mean(own) / mean(recorded) - 1.0).abs() < 0.03);
        // November, April and August, give or take the leap days.
        for first in [31, 182, 304] {
            let month = |flows: &[f64]| -> Vec<f64> {
                let days = flows.iter().enumerate();
                let days =
                    days.filter(|(day, _)| (first..first + 30).contains(&(day % 3653 % 365)));
                days.map(|(_, &flow)| flow).collect()
            };
            for p in [0.1, 0.5, 0.9] {
                let share = share_under(&month(own), quantile(&month(recorded), p));
                assert!((share - p).abs() < 0.08, "{share} under the {p} point from day {first}");
            }
        }
        assert!(quantile(own, 1.0) > quantile(recorded, 1.0));
        assert!((f64::MIN_POSITIVE..quantile(recorded, 0.0)).contains(&quantile(own, 0.0)));
    }
    for (a, b, lag) in
        [(0, 0, 1), (1, 1, 1), (1, 1, 7), (0, 0, 30), (0, 1, 0), (0, 1, 1), (1, 0, 1)]
    {
        let (found, wanted) =
            (lagged(&flows[a], &flows[b], lag), lagged(&record[a], &record[b], lag));
        assert!((found - wanted).abs() < 0.08, "{a} to {b} at lag {lag}: {found} for {wanted}");
    }
}

#[test]
fn the_spectrum_of_the_scores_survives_gaps() {
    let mut recorded = logs(&values(&brook("x")));
    recorded.drain(901..1100);
    let gappy = brook("if t % 23 == 7 || (t > 900 && t < 1100) { () } else { x }");
    let fit = format!(r#"{gappy}.fit(phase(#{{ spectrum: "scores" }}))"#);
    let flows = logs(&generated(&fit).all(0));
    for (lag, allowed) in [(1, 0.015), (7, 0.04), (30, 0.06)] {
        let (found, wanted) = (lagged(&flows, &flows, lag), lagged(&recorded, &recorded, lag));
        assert!((found - wanted).abs() < allowed, "lag {lag}: {found} for {wanted}");
    }
    let warnings = eval(&format!("{DAYS} {fit}.warnings")).to_string();
    assert!(
        warnings.contains("150 days of") && warnings.contains("leaves out 199 days"),
        "{warnings}"
    );
}

#[test]
fn dry_days_keep_their_share_and_come_in_spells() {
    let dry = brook("max(x - 1.5, 0.0)");
    let measure = |flows: &[f64]| {
        let spells = flows.windows(2).filter(|pair| pair[0] > 0.0 && pair[1] == 0.0).count();
        (share_under(flows, 1e-300), spells as f64 / flows.len() as f64)
    };
    let (share, spells) = measure(&values(&dry));
    let found =
        measure(&generated(&format!(r#"{dry}.fit(phase(#{{ spectrum: "scores" }}))"#)).all(0));
    assert!(share > 0.3 && (found.0 - share).abs() < 0.015, "{found:?} for {share}");
    assert!(found.1 < 1.5 * spells, "{found:?} for {spells}");
}

#[test]
fn a_long_run_has_no_seam_and_never_repeats() {
    let run = "#{ years: 300, realizations: 400, seed: 2 }";
    let flows = Sample::of(&format!("nile.fit(phase()).generate({run})"));
    let recorded = numbers(&eval("nile.values"));
    let years: Vec<Vec<f64>> = (0..300).map(|year| flows.at(year, 0)).collect();
    for year in 1..300 {
        assert!((sd(&years[year]) / sd(&recorded) - 1.0).abs() < 0.15, "year {year}");
        let lag1 = correlation(&years[year - 1], &years[year]);
        assert!((lag1 - lagged(&recorded, &recorded, 1)).abs() < 0.16, "year {year}: {lag1}");
    }
    // A repeat would come once the record's 100 years, or the 87 between two seams, had passed.
    for (first, lag) in
        [0, 6, 50].into_iter().flat_map(|first| [87, 100, 174].map(|lag| (first, lag)))
    {
        assert!(
            correlation(&years[first], &years[first + lag]).abs() < 0.5,
            "{first} and {lag} on"
        );
    }
}

#[test]
fn a_realisation_is_the_same_in_any_ensemble_and_in_a_longer_run() {
    let found = eval(
        "let model = sites.head(100).fit(phase());
        [#{ realizations: 40, years: 30 }, #{ first: 17, years: 20 }].map(|options| {
            let flows = model.generate(options + #{ seed: 5 });
            flows[if flows.realizations > 1 { 17 } else { 0 }][3].head(240).values
        })",
    );
    assert_eq!(found[0], found[1]);
}

#[test]
fn what_it_cannot_do_is_refused() {
    let model = "nile.fit(phase())";
    fails(&format!("{model}.forecast(1)"), &["phase", "no forecast"]);
    fails(&format!("{model}.generate(#{{ conditional: true }})"), &["conditional flows"]);
    fails(&format!("{model}.adjust(#{{ mean: 0.9 }})"), &["phase", "scale the record"]);
    fails("q.fit(phase(#{ window: 6 }))", &["6 months", "at most 5"]);
    fails(&format!("{DAYS} days.head(1500).fit(phase())"), &["5 years"]);
    fails(
        "let long = []; long.pad(400001, 1.0); series(long).fit(phase())",
        &["in memory", "400,000"],
    );
    let apart = r#"frame([sites[0].window("1945", "1960"), sites[1].window("1959", "1980")])"#;
    fails(&format!("{apart}.fit(phase())"), &["3 years", "24 months", "select()"]);
}
