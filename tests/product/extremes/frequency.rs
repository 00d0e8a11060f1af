//! Frequency curves of records.

use serde_json::json;

use super::{refused, saying, silent, value};
use crate::support::{assert_relative, assert_within, column, numbers, reference, run};

#[test]
fn levels_and_their_periods_match_independent_fits() {
    let known = reference("extremes.json");
    assert_relative(&value("nile.l_moments()"), &known["nile"]["l_moments"], 1e-10);
    for (levels, record, options) in [
        (&known["nile"]["high"], "nile", ""),
        (&known["daily_maxima_water_years"], "days", "year_start: 10"),
        (&known["seven_day_minima_from_april"], "days", r#"tail: "low", span: 7, year_start: 4"#),
    ] {
        for (name, wanted) in levels.as_object().unwrap().iter().filter(|(name, _)| *name != "n") {
            let got = value(&format!(
                r#"let f = {record}.frequency(#{{ distribution: "{name}", periods: [2, 10, 100], {options} }});
                   [f.table, f.return_period(f.return_level([2, 10, 100])), f.n]"#
            ));
            assert_relative(&column(&got[0], "level"), wanted, 1e-4);
            assert_relative(&got[1], &json!([2, 10, 100]), 1e-4);
            assert_eq!(got[2], *levels.get("n").unwrap_or(&json!(100)));
            for row in got[0].as_array().unwrap() {
                let three = numbers(&json!([row["lower"], row["level"], row["upper"]]));
                assert!(
                    0.0 <= three[0] && three[0] < three[1] && three[1] < three[2],
                    "{name}: {row}"
                );
            }
        }
    }
    let lows = silent("[days.low_flow(7, 2), days.low_flow(), days.low_flow(7, 100)]");
    assert_relative(&lows, &known["seven_day_minima_from_april"]["lp3"], 1e-4);
}

#[test]
fn coefficients_are_as_each_distribution_is_usually_written() {
    let known = &reference("extremes.json")["daily_maxima_coefficients"];
    for (name, theirs) in [("gev", "c"), ("weibull", "c"), ("pearson3", "skew")] {
        let coef = value(&format!(
            r#"days.frequency(#{{ distribution: "{name}", year_start: 10 }}).coef"#
        ));
        let wanted = ["loc", "scale", theirs].map(|key| known[name][key].clone());
        assert_relative(
            &coef.as_object().unwrap().values().cloned().collect(),
            &json!(wanted),
            1e-4,
        );
    }
}

#[test]
fn the_limits_cover_a_known_gev_s_levels_nine_times_in_ten() {
    // The samples come from Park and Miller's stream, which is not the bootstrap's.
    let covered = numbers(&value(
        "let gev = |p| 100 + 30 * ((-log(p)) ** -0.15 - 1) / 0.15;
         let state = 7; let covered = [0, 0];
         for trial in 0..300 {
             let sample = [];
             for year in 0..30 { state = state * 48271 % 2147483647; sample.push(gev.call(state / 2147483647.0)); }
             let rows = sample.frequency(#{ periods: [10, 100] }).table;
             for i in 0..2 {
                 let truth = gev.call(1 - 1 / rows[i].period);
                 if rows[i].lower <= truth && truth <= rows[i].upper { covered[i] += 1; }
             }
         }
         covered",
    ));
    assert!(covered.iter().all(|count| (255.0..=285.0).contains(count)), "{covered:?}");
}

#[test]
fn the_limits_repeat_and_follow_the_confidence_and_the_units() {
    let upper = numbers(&value(
        "[[nile, #{}], [nile, #{}], [nile * 1e-6, #{}], [nile, #{ seed: 2 }], [nile, #{ confidence: 0.99 }]]
             .map(|pair| pair[0].frequency(pair[1] + #{ periods: 100 }).table[0].upper)",
    ));
    assert_eq!(upper[0], upper[1]);
    assert!((upper[2] * 1e6 / upper[0] - 1.0).abs() < 1e-9);
    assert!(upper[3] != upper[0] && (upper[3] / upper[0] - 1.0).abs() < 0.02);
    assert!(upper[4] > 1.03 * upper[0]);
}

#[test]
fn dry_years_are_a_probability_of_zero() {
    let got = value(
        r#"let lows = (days.rolling(7) - 0.25).max(0);
           let f = lows.frequency(#{ tail: "low", distribution: "lp3", year_start: 4 });
           [f.zero_share, f.return_level(2), f.return_level(10), f.return_period(0)]"#,
    );
    // From SciPy, on the years that flow.
    assert_within(&got, &json!([9.0 / 39.0, 0.156_152_235, 0.0, 39.0 / 9.0]), 1e-6);
    assert_eq!(saying("(days - 2).max(0).low_flow(7, 2)", &["runs dry in 39 of 39"]), 0.0);
    refused("(days - 900).max(0).frequency()", &["only 0 years", "any flow"]);
}

#[test]
fn a_negative_level_is_never_silent() {
    let lows =
        r#"[0.1, 0.4, 2, 3, 3.5, 4, 5, 5.5, 7, 8].low_flow(1, 25, #{ distribution: "gev" })"#;
    assert_eq!(saying(lows, &["given as 0"]), 0.0);
    let level =
        saying(r#"(days - 0.2).low_flow(7, 50, #{ distribution: "gev" })"#, &["left negative"]);
    assert!(level.as_f64().unwrap() < 0.0);
    refused("(days - 0.2).low_flow()", &["logarithms", "negative values", "max(0)"]);
}

#[test]
fn years_with_many_gaps_are_left_out_and_named() {
    let gappy = r#"let v = days.values; for i in 2000..2100 { v[i] = (); } v[5000] = ();
                   let gappy = series(v, #{ start: days.start });"#;
    let n = saying(
        &format!("{gappy} gappy.frequency().n"),
        &["left out 1 year", "(1990)", "kept 1 year"],
    );
    assert_eq!(n, 39);
    assert_eq!(value(&format!("{gappy} gappy.frequency(#{{ min_coverage: 0.7 }}).n")), 40);
}

#[test]
fn a_mean_belongs_to_the_year_in_which_it_ends() {
    let got = value(
        r#"let v = []; for i in 0..40 { v.push(10 + i); } v[7] = 1; v[8] = 2;
           let options = #{ tail: "low", span: 2 };
           [series(v, #{ start: "2000-Q1" }).frequency(options), series(v, #{ period: 4 }).frequency(options)]"#,
    );
    // The first year lacks a quarter of its means.
    assert_eq!(got[0]["extremes"][0]["date"], "2001-Q4");
    assert_eq!(got[0]["worst"]["date"], "2002-Q1");
    assert_eq!(numbers(&column(&got[0]["extremes"], "value"))[..2], [8.5, 1.5]);
    assert_eq!(got[0]["table"], got[1]["table"]);
    saying(
        r#"months.frequency(#{ tail: "low", year_start: 9 })"#,
        &["turn of a year", "year_start: 3"],
    );
}

#[test]
fn a_frame_is_taken_site_by_site() {
    let got = value(
        "[delaware.frequency().return_level(10).flat_brook, months.frequency().return_level(10)]",
    );
    assert_eq!(got[0], got[1]);
    assert_eq!(value("delaware.frequency(#{ periods: [2, 5] }).table")[4]["site"], "flat_brook");
}

#[test]
fn what_the_record_cannot_tell_is_said() {
    refused(r#"days.window("1985", "1988").frequency()"#, &["at least 5 years", "4 whole years"]);
    saying(r#"days.window("1985", "1993").low_flow()"#, &["only 8 years"]);
    saying("nile.frequency().return_level(1000)", &["far beyond the 100 years"]);
    saying("nile.frequency(#{ periods: 500 })", &["far beyond"]);
    saying("months.low_flow(7, 10)", &["7 months, and not of 7 days"]);
    let beyond = saying(
        "nile.frequency().return_period([3000, 0]).map(|t| min(t, 1e9))",
        &["bound of", "infinite"],
    );
    assert_within(&beyond, &json!([1e9, 1]), 0.0);
    refused("nile.frequency().return_level(0.01)", &["no return period", "period of 100"]);
    refused("nile.return_level(10)", &["result of frequency()"]);
    refused("(nile * 0 + 3).frequency()", &["every year's extreme is 3"]);
    refused("days.frequency(#{ year_start: 13 })", &["year_start is 13"]);
}

#[test]
fn the_plot_has_the_years_on_an_axis_of_return_periods() {
    let panel = &value("nile.frequency().plot")["panels"][0];
    let gumbel = |chance: f64| -(-(1.0 - chance).ln()).ln();
    let (x, y) = (numbers(&panel["layers"][2]["x"]), numbers(&panel["layers"][2]["y"]));
    let highest = y.iter().position(|&flow| flow == 1370.0).unwrap();
    assert!((x[highest] - gumbel(0.6 / 100.2)).abs() < 1e-12);
    let tick = panel["x_ticks"].as_array().unwrap().iter().find(|tick| tick[1] == "100").unwrap();
    assert_within(&tick[0], &json!(gumbel(0.01)), 1e-12);
    assert!(run(r#"print(dataset("nile").frequency())"#).stdout.contains("90% limits"));
}
