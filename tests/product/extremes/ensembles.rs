//! Frequencies of an ensemble's pooled years.

use serde_json::json;

use super::{refused, saying, value};
use crate::support::{assert_relative, assert_within, numbers};

#[test]
fn levels_and_the_record_s_worst_are_counted_from_the_pooled_years() {
    let got = value(
        r#"let e = months.fit(thomas_fiering()).adjust(#{ mean: 0.6 }).generate(#{ years: 60, realizations: 50, seed: 1 });
           let f = e.frequency(#{ tail: "low", span: 25 });
           let worst = months.rolling(25).min();
           let lows = []; let years = 0; let spells = 0; let runs = 0;
           for r in e {
               let own = r.rolling(25).aggregate("annual", "min").values; let last = -9;
               for (low, year) in own {
                   if low <= worst { years += 1; if year - last >= 3 { spells += 1; } last = year; }
               }
               if last >= 0 { runs += 1; }
               lows += own;
           }
           let n = lows.len;
           [[f.n, f.return_level(50), f.worst.value, f.worst.period, f.return_period(worst), f.worst.spell_period, f.worst.run_share],
            [n, lows.quantile(0.02), worst, n / years, n / years, n / spells, runs / 50]]"#,
    );
    assert_relative(&got[0], &got[1], 1e-12);
    assert!(got[1][5].as_f64() > got[1][3].as_f64(), "{got}");
}

#[test]
fn the_limits_allow_for_years_that_persist() {
    // Limits for independent years would cover about half the time.
    let covered = value(
        r#"let model = from_moments(ar(1, #{ transform: "none" }), #{ mean: 0, sd: 1, lag1: 0.9 });
           let covered = 0;
           for seed in 0..200 {
               let row = model.generate(#{ years: 50, realizations: 48, seed: seed }).frequency(#{ periods: 10 }).table[0];
               if row.lower <= 1.28155 && 1.28155 <= row.upper { covered += 1; }
           }
           covered"#,
    );
    assert!((170..=190).contains(&covered.as_i64().unwrap()), "{covered}");
}

#[test]
fn binned_years_give_the_known_levels_and_keep_their_zeros() {
    let got = value(
        r#"let e = from_moments(ar(1, #{ transform: "none" }), #{ mean: 0, sd: 1, lag1: 0 })
               .generate(#{ years: 1100, realizations: 1000, seed: 1 }).max(0);
           let f = e.frequency();
           [f.return_level(100), f.return_period(1.28155), f.zero_share, f.return_period(0)]"#,
    );
    assert_relative(&got, &json!([2.32635, 10, 0.5, 1]), 0.01);
}

#[test]
fn too_small_an_ensemble_says_so() {
    let small = "let f = nile.fit(ar(1)).generate(#{ years: 200, seed: 1 }).frequency();";
    refused(&format!("{small} f.return_level(500)"), &["200 years", "more realisations"]);
    saying(&format!("{small} f.return_level(100)"), &["ten times as many"]);
    let beyond =
        saying(&format!("{small} min(f.return_period(9000), 1e9)"), &["none of 200 years"]);
    assert_within(&beyond, &json!(1e9), 0.0);
    let row = numbers(&value(&format!("{small} let r = f.table[1]; [r.lower, r.level, r.upper]")));
    assert!(row[0] < row[1] && row[1] < row[2], "{row:?}");
    refused(
        "months.fit(thomas_fiering()).generate(#{ years: 1, seed: 1 }).low_flow(1, 2)",
        &["whole year"],
    );
}
