//! `screen`, `pettitt`, and the warning of a generator that is fitted across a change.

use serde_json::json;

use super::{heard, refused, saying, silent, value};
use crate::support::{assert_relative, reference};

#[test]
fn pettitt_finds_the_nile_s_shift_with_or_without_gaps() {
    let (got, known) = (value("nile.pettitt()"), &reference("extremes.json")["nile"]["pettitt"]);
    for field in ["statistic", "p_value"] {
        assert_relative(&got[field], &known[field], 1e-10);
    }
    assert_eq!((&got["last_before"], &got["warnings"]), (&known["last_before"], &json!([])));
    assert_eq!(got["p_persistent"], value("nile.screen().shift.p_persistent"));
    // Each of the first three is under each of the last four; the gap and the ties count for nothing.
    let worked = value("[1, 1, (), 2, 5, 7, 5, 6].pettitt()");
    assert_eq!((&worked["statistic"], &worked["last_before"]), (&json!(12.0), &json!("4")));
    refused("[1, 2, 3].pettitt()", &["at least 6"]);
}

#[test]
fn a_generator_tells_of_a_strong_change_once() {
    let times = |code: &str| heard(code).1.matches("one regime").count();
    let warnings = saying("nile.fit(matalas()).warnings", &["shifts from 1098 to 850 after 1898"]);
    assert_eq!(warnings.as_array().unwrap().len(), 1);
    for code in [
        "nile.fit(ar(1)).generate(#{ realizations: 20, uncertainty: true, seed: 1 }).mean()",
        "nile.compare([ar(1), matalas()], #{ realizations: 20, seed: 1 }).best",
        r#"frame([nile, nile.rename("twin")]).fit(ar(1)).label"#,
    ] {
        assert_eq!(times(code), 1, "{code}");
    }
    for code in [
        "nile.backtest([ar(1)], #{ holdout: 2, origins: 2 })",
        "nile.fit(arima([0, 1, 1])).label",
        r#"nile.window("1899", "1970").fit(ar(1)).label"#,
        "delaware.fit(thomas_fiering()).label",
    ] {
        assert_eq!(times(code), 0, "{code}");
    }
    let fading =
        "let q = series(months.values.map(|x, i| x * (1 - i / 1200)), #{ start: months.start });";
    saying(&format!("{fading} q.fit(disaggregation(ar(1))).label"), &["falls from"]);
}

#[test]
fn persistence_alone_seldom_sets_the_warning_off() {
    let got = value(
        r#"let e = from_moments(ar(1, #{ transform: "none" }), #{ mean: 10, sd: 1, lag1: 0.6 })
               .generate(#{ years: 60, realizations: 300, seed: 1 });
           let tests = e.map(|r| r.pettitt()).filter(|t| t.rejected);
           [tests.len, tests.filter(|t| t.warnings.len == 0).len, e.map(|r| r.fit(ar(1)).warnings.len).sum()]"#,
    );
    let [rejected, unqualified, warned] = [0, 1, 2].map(|place| got[place].as_f64().unwrap());
    assert!(rejected > 90.0 && unqualified <= warned && warned < 12.0, "{got}");
}

#[test]
fn screen_finds_what_was_planted_and_nothing_else() {
    assert_eq!(silent("[months, days].map(|x| x.screen().flagged)"), json!([[], []]));
    assert_eq!(value("nile.screen().flagged"), json!(["shift"]));
    let got = value(
        "let v = months.values;
         for i in 100..105 { v[i] = (); }
         for i in 200..206 { v[i] = 2.5; }
         for i in 0..12 { v[600 + i] = v[360 + i]; }
         v[300] = 0; v[400] = -0.1; v[500] *= 1000;
         series(v, #{ start: months.start }).screen()",
    );
    let counts = ["gaps", "zeros", "negatives", "repeats", "outliers"].map(|check| &got[check]);
    assert_eq!(json!(counts), json!([5, 1, 1, 2, 1]));
    for words in [
        "1953-05 to 1953-09",
        "1961-09 to 1962-02 stays at 2.5",
        "1995 is a copy of 1975",
        "at 1986-09",
    ] {
        assert!(got["table"].to_string().contains(words), "{words}: {}", got["table"]);
    }
    let spike =
        "let v = days.values; v[3000] /= 100; series(v, #{ start: days.start }).screen().outliers";
    assert_eq!(value(spike), 1);
}

#[test]
fn screen_takes_short_constant_and_padded_records() {
    for record in ["[4]", "[0, 0, 0]", "(nile * 0 + 3)", r#"days.window("1990-03", "1990-04")"#] {
        assert_eq!(value(&format!("{record}.screen().shift")), json!(null), "{record}");
    }
    let got = value(r#"frame([delaware.trenton, months.window("2001", "2020")]).screen()"#);
    assert_eq!(got["flagged"], json!({ "trenton": [], "flat_brook": ["years"] }));
}
