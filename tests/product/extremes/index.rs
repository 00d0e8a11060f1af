//! The standardised streamflow index, and pooled droughts.

use serde_json::json;

use super::{refused, saying, silent, value};
use crate::support::{assert_relative, assert_within, column, numbers, reference};

#[test]
fn the_index_matches_scipy_s() {
    let known = &reference("extremes.json")["ssi_3_flat_brook_monthly"];
    let got = silent(
        r#"let s = months.ssi(3); [s["1965-07"], s["2002-02"], s["2011-09"], s.min(), s.missing]"#,
    );
    let wanted = json!([known["1965-07"], known["2002-02"], known["2011-09"], known["min"], 2]);
    assert_within(&got, &wanted, 1e-6);
}

#[test]
fn dry_months_share_the_middle_of_their_mass() {
    let got = value(
        r#"let s = (months - 0.5).max(0).ssi(1); [s["1964-09"], s["1960-09"], s["1990-09"]]"#,
    );
    // From SciPy's gamma on the Septembers that flow.
    assert_within(&got, &json!([-1.063_621_938, 1.882_045_528, 0.569_885_664]), 1e-6);
    let never = saying(
        "let v = months.values; for i in 0..80 { v[12 * i] = 0; }
         let dry = series(v, #{ start: months.start });
         [dry.ssi(1).values[0], months.ssi(1, #{ baseline: dry }).values[0]]",
        &["so often dry in Jan"],
    );
    assert_within(&never, &json!([0, 2.502]), 1e-3);
}

#[test]
fn scores_far_in_the_tails_are_finite_and_in_order() {
    let scores = numbers(&saying(
        "[0, 1e-300, 0.3, 0.6, 1.7, 2.2, 50, 1e300].map(|k| (nile * k).ssi(12, #{ baseline: nile }).values[0])",
        &["held to 8"],
    ));
    assert!(scores.is_sorted() && scores[0] == -8.0 && scores[7] == 8.0, "{scores:?}");
    assert!(-8.0 < scores[2] && scores[4] < 8.0, "{scores:?}");
}

#[test]
fn an_ensemble_is_scored_by_its_record() {
    let got = value(
        "let e = delaware.fit(thomas_fiering()).generate(#{ years: 20, realizations: 20, seed: 1 }) * 1;
         let s = e.ssi(6);
         [s[17].trenton.values, e[17].trenton.ssi(6, #{ baseline: delaware.trenton }).values]",
    );
    assert_eq!(got[0], got[1]);
    refused("ensemble([months, months]).ssi(3)", &["has none", "baseline"]);
}

#[test]
fn days_go_by_months_and_gaps_stay_gaps() {
    let got = value(r#"[days.ssi(3).values, days.aggregate("monthly", "mean").ssi(3).values]"#);
    assert_eq!(got[0], got[1]);
    assert_eq!(
        value("let v = months.values; v[100] = (); series(v, #{ period: 12 }).ssi(3).missing"),
        5
    );
    refused(r#"months.window("1945", "1948").ssi(3)"#, &["at least 5 years"]);
    refused("nile.ssi(3)", &["3 months of annual values", "12, 24"]);
    refused("months.standardize().ssi(3)", &["negative"]);
    let deepest = silent(
        "months.ssi(12).droughts(#{ threshold: -1, absolute: true, pool: 3 }).events.sort_rows(\"deficit\")[-1].start",
    );
    assert!(deepest.as_str().unwrap().starts_with("196"), "{deepest}");
}

#[test]
fn pooled_droughts_span_their_pauses_but_no_gap() {
    let flows = "let q = series([1, 9, 2, 9, 9, 3, 9, 9, 9, 4, (), 4, 9]); let below = #{ threshold: 5, absolute: true };";
    for (pool, lengths, deficits) in [
        (0, json!([1, 1, 1, 1, 1]), json!([4, 3, 2, 1, 1])),
        (1, json!([3, 1, 1, 1]), json!([7, 2, 1, 1])),
        (2, json!([6, 1, 1]), json!([9, 1, 1])),
        (3, json!([10, 1]), json!([10, 1])),
    ] {
        let got = value(&format!(
            "{flows} [q, ensemble([q, q])].map(|x| x.droughts(below + #{{ pool: {pool} }}))"
        ));
        assert_eq!(column(&got[0]["events"], "length"), lengths);
        assert_within(&column(&got[0]["events"], "deficit"), &deficits, 0.0);
        let mean = |values: Vec<f64>| json!(values.iter().sum::<f64>() / values.len() as f64);
        for found in got.as_array().unwrap() {
            assert_within(&found["longest"], &lengths[0], 0.0);
            assert_relative(&found["mean_length"], &mean(numbers(&lengths)), 1e-12);
            assert_relative(
                &found["mean_intensity"],
                &mean(numbers(&column(&got[0]["events"], "intensity"))),
                1e-12,
            );
        }
    }
}
