//! Series, frames and tables, as scripts make and change them.

use serde_json::json;

use crate::support::{assert_within, fails, json, run};

const AB: &str = "let a = series([1, 2, 4], #{ start: 2000, name: \"a\" });
    let b = series([10, (), 30], #{ start: \"2001\", name: \"b\" }); let f = frame([a, b]);";

#[test]
fn the_start_and_period_settle_the_calendar() {
    let calendars = [
        ("#{}", json!(["1", "2", 1])),
        ("#{ period: 7 }", json!(["1", "2", 7])),
        ("#{ start: \"1990-Q4\" }", json!(["1990-Q4", "1991-Q1", 4])),
        ("#{ start: \"1990\", period: 12 }", json!(["1990-01", "1990-02", 12])),
        ("#{ start: \"1990-04\", period: 4 }", json!(["1990-Q2", "1990-Q3", 4])),
        ("#{ start: \"1992-02-28\" }", json!(["1992-02-28", "1992-02-29", 365])),
    ];
    for (options, wanted) in calendars {
        assert_eq!(
            json(&format!("let s = series([1, 2], {options}); [s.start, s.end, s.period]")),
            wanted
        );
    }
    fails("series([1], #{ start: \"1990-02\", period: 4 })", &["cannot start at 1990-02"]);
}

#[test]
fn frames_line_up_by_date_and_can_be_indexed() {
    let code = "[f.names, f.len, f.missing, f[1].values, f.b[-1], f[\"a\"][\"2002\"], f.select([1, \"a\"]).names, f.rename(\"a\", \"c\").names]";
    let wanted =
        json!([["a", "b"], 4, 3, [null, 10.0, null, 30.0], 30.0, 4.0, ["b", "a"], ["c", "b"]]);
    assert_eq!(json(&format!("{AB} {code}")), wanted);
    fails(&format!("{AB} a[3]"), &["no item 3"]);
    fails(&format!("{AB} f.values"), &["pick one"]);
}

#[test]
fn a_column_may_share_a_field_s_name() {
    let code = "let f = frame([series([5, 6], #{ name: \"len\" })]); [f.len, f[\"len\"][0]]";
    assert_eq!(json(code), json!([2, 5.0]));
}

#[test]
fn arithmetic_aligns_by_date_and_by_name() {
    let code = "a += 1; [(a * b).start, (a * b).values, (2 ** -a)[0], (1 - a / 2).values, (f - f.select([\"b\", \"a\"])).a[0], (f / a).b[0]]";
    assert_eq!(
        json(&format!("{AB} {code}")),
        json!(["2001", [30.0, null], 0.25, [0.0, -0.5, -1.5], 0.0, null])
    );
    fails(&format!("{AB} a / (a - 2)"), &["2001"]);
    fails(&format!("{AB} a + series([1], #{{ start: \"2000-01\" }})"), &["aggregate"]);
}

#[test]
fn windows_and_water_years_pick_the_right_months() {
    let months =
        "let v = []; for i in 1..=27 { v.push(i) } let s = series(v, #{ start: \"1990-09\" });";
    let code = "[s.window(1991, 1991).values, s.window(\"1992-Q4\").len, s.window((), \"1990-10\").len, s.aggregate(\"annual\", \"sum\", #{ year_start: 10 }).values]";
    let year: Vec<f64> = (5..=16).map(f64::from).collect();
    assert_eq!(json(&format!("{months} {code}")), json!([year, 2, 2, [90.0, 234.0]]));
}

#[test]
fn transforms_give_the_values_of_their_formulas() {
    let code = "[a.diff().values, a.lag()[1], a.box_cox(2).values, a.moving_average([1, 2, 1])[1], a.log().exp().values, b.fill().values, b.fill(0)[1]]";
    let wanted = json!([[1, 2], 1, [0, 1.5, 7.5], 2.25, [1, 2, 4], [10, 20, 30], 0]);
    assert_within(&json(&format!("{AB} {code}")), &wanted, 1e-12);
    let scores = json("series([1, 10, 2, 20, 3, 30], #{ period: 2 }).standardize().values");
    assert_within(&scores, &json!([-1, -1, 0, 0, 1, 1]), 1e-12);
}

#[test]
fn tables_come_from_rows_columns_or_records() {
    let wanted = json!([{ "site": "x", "n": 2 }, { "site": "y", "n": 1 }]);
    for code in [
        "table([#{ site: \"x\", n: 2 }, #{ site: \"y\", n: 1 }])",
        "table([[\"x\", 2], [\"y\", 1]], #{ columns: [\"site\", \"n\"] })",
        "table(#{ site: [\"x\", \"y\"], n: [2, 1] })",
    ] {
        assert_eq!(json(code), wanted, "{code}");
    }
    let code = "let t = table(f).sort_rows(\"b\", #{ descending: true }); [t[\"date\"], t.tail(1).select(\"a\").rows]";
    assert_eq!(
        json(&format!("{AB} {code}")),
        json!([["2003", "2001", "2000", "2002"], [{ "a": 4.0 }]])
    );
    fails("table(#{ a: [1, 2], b: [1] })", &["\"b\" has 1 value"]);
    fails("table([[1, 2], [1]], #{ columns: [\"a\", \"b\"] })", &["row 1"]);
}

#[test]
fn box_cox_finds_the_power_that_scipy_does() {
    let note = run("dataset(\"fulda\").flow.box_cox();").stderr;
    assert!(note.contains("is -0.2027"), "{note}");
}

#[test]
fn gaps_that_grow_or_are_bridged_from_afar_are_told_of() {
    let said = |gap: &str, call: &str| {
        let days = format!(
            r#"let v = []; v.pad(200, 1); for i in {gap} {{ v[i] = () }} series(v, #{{ start: "2001-01-15" }})"#
        );
        run(&format!("{days}.{call};")).stderr.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    // April is wholly missing, and March and May in part.
    assert!(said("50..110", r#"aggregate("monthly")"#).contains("2 months with only some values"));
    assert_eq!(said("3..5", r#"aggregate("monthly")"#), "");
    assert!(said("50..110", "fill()").contains("the 60 days of \"x\" from 2001-03-06 are made up"));
    assert!(!said("50..60", "fill()").contains("warning"));
}
