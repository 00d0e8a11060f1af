//! Values that must not change without a word: weights, orders, gaps and whole numbers.

use serde_json::json;

use crate::support::{assert_within, fails, freshet, json, outcome, run};

#[test]
fn given_weights_are_used_as_given() {
    let smooth =
        |values: &str, span: &str| json(&format!("series({values}).moving_average({span}).values"));
    let spike = "[0, 0, 0, 10, 0, 0, 0]";
    // As R's filter(x, rev(weights) / sum(weights)) places them.
    assert_eq!(smooth(spike, "[1, 1]"), json!([0.0, 0.0, 5.0, 5.0, 0.0, 0.0, null]));
    assert_eq!(smooth(spike, "[1, 2, 3, 4]"), json!([null, 4.0, 3.0, 2.0, 1.0, null, null]));
    assert_eq!(smooth(spike, "2"), json!([null, 0.0, 2.5, 5.0, 2.5, 0.0, null]));
    assert_eq!(smooth("[2, 6]", "[1, 3]"), json!([5.0, null]));
    fails("series([1, 2, 3]).moving_average([0.1, 0.2, -0.3])", &["add up to 0"]);
}

#[test]
fn a_partial_correlation_that_gaps_leave_undefined_is_missing() {
    // The neighbours agree so well that lag 1 is 1, which leaves lag 2 no variance to explain.
    let perfect = "series([9, 9, (), 0, (), 0, (), 0, (), 0, (), 0, (), 0, (), -9, -9]).pacf(3)";
    assert_eq!(json(perfect), json!([1.0, null, null]));
    assert_eq!(json(&format!("{perfect}.map(|r| r.is_missing())")), json!([false, true, true]));
    assert!(run(perfect).stderr.contains("2 correlations missing"));
    // Lags 1 and 2 are 5/6 and 0, of which the recursion would make -25/11.
    let impossible = json("series([4, 4, (), 0, (), -4, -4]).pacf(2)");
    assert_within(&impossible[0], &json!(5.0 / 6.0), 1e-12);
    assert_eq!(impossible[1], json!(null));
}

#[test]
fn a_value_brings_no_order_from_the_map_that_it_came_from() {
    let model = "let m = dataset(\"nile\").fit(arima([1, 0, 1]));";
    for (rows, columns) in [
        ("[#{ a: m.coef.ma1, b: m.coef.ar1 }]", json!(["a", "b"])),
        ("[#{ a: 1, ma1: m.coef.ma1, mean: 2 }]", json!(["a", "ma1", "mean"])),
        ("{ let r = #{ a: 1 }; r.b = m.coef.ar1; [r] }", json!(["a", "b"])),
    ] {
        assert_eq!(json(&format!("{model} table({rows}).columns")), columns, "{rows}");
    }
}

#[test]
fn a_row_keeps_its_order_as_it_is_edited_and_joined() {
    let row = "let r = table([[1, 2, 3]], #{ columns: [\"z\", \"b\", \"m\"] })[0];";
    for (edit, columns) in [
        ("r.z = 9", "zbm"),
        ("r.a = r.z", "zbma"),
        ("r.remove(\"b\")", "zm"),
        ("r += #{ a: 1 }", "zbma"),
        ("r = #{ a: 1 } + r", "zbma"),
        ("r = table([[1, 2]], #{ columns: [\"y\", \"m\"] })[0] + r", "ymzb"),
        ("let see = || r; r.mixin(#{ a: 1 }); r = [r][0]", "zbma"),
    ] {
        let code = format!("{row} {edit}; table([r]).columns.reduce(|all, c| all + c, \"\")");
        assert_eq!(json(&code), columns, "{edit}");
    }
    fails("const M = #{ a: 1 }; M.mixin(#{ b: 2 })", &["constant"]);
}

#[test]
fn a_gap_never_becomes_a_number() {
    fails("to_int(0.0 / 0.0)", &["missing number", "is_missing"]);
    fails("to_int(9223372036854775808.0)", &["cannot hold"]);
    assert_eq!(
        json("[to_int(-2.9), to_int(7), max(-1.5, 0), min(2, 2.5)]"),
        json!([-2, 7, 0.0, 2.0])
    );
    let code = "let gap = series([(), 1])[0];
        [max(gap, 0), max(0, gap), max(gap, 0.0), min(gap, 1), min(1.0, gap)].all(|x| x.is_missing())";
    assert_eq!(json(code), true);
    let code =
        "let a = [3, 0 / 0, 1.5, 2]; let b = a; b.sort_desc(); [a.order(), a.order_desc(), b]";
    assert_eq!(json(code), json!([[1.5, 2, 3, null], [3, 2, 1.5, null], [3, 2, 1.5, null]]));
}

#[test]
fn a_slip_is_not_taken_for_no() {
    for method in ["filter", "all", "some", "find", "index_of", "retain", "drain"] {
        fails(&format!("let a = [1, 2]; a.{method}(|x| x % 2)"), &[method, "true or false"]);
    }
    fails("let a = [1, 2]; a.dedup(|x, y| x.nope())", &["nope"]);
    assert_eq!(json("let a = [1, 2, 3, 5]; a.dedup(|x, y| y - x < 2); a"), json!([1, 3, 5]));
    let code = "const A = [5, 6, 7]; let a = A; let b = A;
        [A.filter(|x, i| i != 1), A.filter(|x| if x > 6 { true }), A.all(|| this > 4), A.some(|x| x > 7),
         A.find(|x| x > 5), A.index_of(|x| x > 7), a.retain(|x| x > 5), a, b.drain(|x, i| i == 2), b]";
    assert_eq!(json(code), json!([[5, 7], [7], true, false, 6, -1, [5], [6, 7], [7], [5, 6]]));
    fails("dataset(\"delaware\").mean() > 1", &["a map cannot be compared", "x[\"site\"]"]);
    fails("dataset(\"nile\").adf() < 0.05", &["a test cannot be compared"]);
    fails("let x = 5; (0 < x) < 1", &["&&"]);
    fails("let a = [1, 2]; a.set(-7, 8)", &["no item -7"]);
    fails("let s = \"ab\"; s.set(2, 'c')", &["out of bounds"]);
    assert_eq!(
        json("let a = [1, 2]; a.set(-1, 8); let s = \"ab\"; s.set(0, 'c'); [a, s]"),
        json!([[1, 8], "cb"])
    );
}

#[test]
fn exit_never_reports_a_failure_as_success() {
    for (code, status) in
        [("exit(3.0)", 3), ("exit(\"failed\")", 1), ("exit(0.5)", 1), ("exit()", 0)]
    {
        assert_eq!(outcome(freshet().args(["-e", code])).status, Some(status), "{code}");
    }
}

#[test]
fn a_mean_of_months_says_how_they_weigh_and_can_weigh_their_days() {
    let days = "let v = []; for t in 0..731 { v.push(t * t % 97 + t); }
        let days = series(v, #{ start: \"1999-10-01\" }); let months = days.aggregate(\"monthly\");";
    for (from, to) in
        [("months", "annual"), ("months", "quarterly"), ("days.aggregate(\"quarterly\")", "annual")]
    {
        let both = json(&format!(
            "{days} [{from}, days].map(|x| x.aggregate(\"{to}\", \"mean\", #{{ year_start: 10, weights: \"days\" }}).values)"
        ));
        assert_within(&both[0], &both[1], 1e-10);
    }
    let gappy = r#"series([(), 29, 60], #{ start: "2000-01" })
        .aggregate("quarterly", "mean", #{ weights: "days", min_coverage: 0.5 })[0]"#;
    assert_within(&json(gappy), &json!((29.0 * 29.0 + 60.0 * 31.0) / 60.0), 1e-12);

    let notes = |call: &str| run(&format!("{days} {call}")).stderr;
    assert!(notes("months.aggregate(\"annual\")").contains("each month weighs the same"));
    assert_eq!(notes("months.aggregate(\"annual\", \"mean\", #{ weights: \"equal\" })"), "");
    assert_eq!(notes("months.aggregate(\"annual\", \"sum\"); days.aggregate(\"annual\")"), "");
    fails(
        "dataset(\"fulda\").aggregate(\"annual\", \"sum\", #{ weights: \"days\" })",
        &["only for a mean"],
    );
    fails(
        "series([1, 2], #{ period: 2 }).aggregate(\"annual\", \"mean\", #{ weights: \"days\" })",
        &["no dates"],
    );
}

#[test]
fn what_is_ignored_or_mismatched_is_said() {
    let twice = run("series([1, 2]).box_cox(0.5, #{ lambda: 2 })").stderr;
    assert!(twice.contains("lambda twice, and uses 0.5"), "{twice}");
    assert_eq!(json("series([1, 3]).box_cox((), #{ lambda: 2 }).values[1].round(9)"), json!(4.0));
    let shifted = run("let q = dataset(\"nile\")[0]; table(#{ a: q.head(), b: q.tail() })").stderr;
    assert!(shifted.contains("\"a\" starts at 1871 and \"b\" at 1965"), "{shifted}");
    assert_eq!(
        json("table(#{ a: [true, false, true] }).sort_rows(\"a\").a"),
        json!([false, true, true])
    );
    assert_eq!(json("[format(-0.001, 1), percent(-0.00001)]"), json!(["0.0", "0.0%"]));
    assert!(run("let x = 3; `${-x ** 2}`").stderr.contains("is (-x) ** n"));
}
