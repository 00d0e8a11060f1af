//! Where Rhai's own answers would be silently wrong.

use serde_json::json;

use crate::support::{assert_within, fails, freshet, json, outcome, run};

#[test]
fn division_powers_and_logarithms_are_those_of_mathematics() {
    let code = "let n = 5; n /= 2; let m = 1; m += 0.5;
        [1 / 2, n, m, 2 ** -1, 10 ** 20 / 1e20, [7, 8, 9][4 / 2], log(100), log(100.0), sqrt(4), sin(0), round(2.567, 2), round(1250, -2)]";
    let ln = 100f64.ln();
    assert_within(&json(code), &json!([0.5, 2.5, 1.5, 0.5, 1, 9, ln, ln, 2, 0, 2.57, 1300]), 1e-12);
}

#[test]
fn floats_compare_as_in_ieee_754() {
    let code = "let inf = 1 / 0; let nan = 0 / 0;
        [inf > 1.0, inf == inf, nan != nan, 1e-20 > 0, 0 < 1e-20, 1 == 1.0, 1e-20 == 0.0, 0.1 + 0.2 == 0.3, nan < 1]";
    assert_eq!(json(code), json!([true, true, true, true, true, true, false, false, false]));
}

#[test]
fn comparing_a_number_with_something_else_is_an_error() {
    for code in ["\"a\" < 1", "() > 1.0", "series([1]) > 0", "0 == series([1])"] {
        fails(code, &["cannot be compared"]);
    }
}

#[test]
fn a_negated_power_is_warned_of() {
    assert!(run("let x = [3]; exp(-x[0] ** 2)").stderr.contains("is (-x[0]) ** n"));
    assert_eq!(run("let x = 3; 1 - x ** 2 + -(x ** 2) + (-x) ** 2").stderr, "");
}

#[test]
fn shared_names_still_work_on_numbers_arrays_and_text() {
    let code = "[min(1, 2.5), max(1, 2), abs(-2), len(\"abc\"), [1, 2].len(), #{ a: 1 }.len(), round(2.5), log(8.0, 2.0)]";
    assert_within(&json(code), &json!([1, 2, 2, 3, 2, 1, 3, 3]), 1e-12);
    let code = "let s = \"a\"; s += \"b\"; s.pad(4, '.'); s.replace(\"b\", \"cc\"); let a = [1]; a += [2]; a.pad(3, 0); [s + \"!\", a + [4]]";
    assert_eq!(json(code), json!(["acc..!", [1, 2, 0, 4]]));
    fails("const A = [2, 1]; A.sort()", &["constant"]);
}

#[test]
fn sorting_takes_any_numbers_and_reports_its_errors() {
    assert_eq!(json("let a = [3, 0 / 0, 1.5, 2]; a.sort(); a"), json!([1.5, 2, 3, null]));
    assert_eq!(json("let a = [0.2, 0.3, 0.1]; a.sort(|x, y| y - x); a"), json!([0.3, 0.2, 0.1]));
    fails("[2, 1].sort(|x, y| nope)", &["nope"]);
    fails("[2, \"a\"].sort()", &["no order"]);
}

#[test]
fn json_reaches_into_arrays_and_maps_at_full_precision() {
    let value = json("#{ all: [series([0.1 + 0.2, ()]), table([#{ a: 1 / 0, b: \"x\" }]), ()] }");
    assert_eq!(value["all"][0]["values"], json!([0.1 + 0.2, null]));
    assert_eq!(value["all"][1], json!([{ "a": null, "b": "x" }]));
    assert_eq!(value["all"][2], json!(null));
}

#[test]
fn a_result_s_map_keeps_its_order() {
    let row = json("table([[1, 2, 3]], #{ columns: [\"z\", \"a\", \"m\"] })[0]");
    assert_eq!(row.as_object().unwrap().keys().collect::<Vec<_>>(), ["z", "a", "m"]);
}

#[test]
fn errors_can_be_caught_and_read() {
    let caught = json("let why; try { series([1, 0]).log() } catch (e) { why = e.message } why");
    assert!(caught.as_str().unwrap().contains("log has no finite result"));
}

#[test]
fn models_and_ensembles_have_fields_parts_and_items() {
    let code = "let m = dataset(\"delaware\").fit(thomas_fiering());
        let e = m[\"trenton\"].generate(#{ years: 2.0, realizations: 3, seed: 1 });
        let firsts = []; for s in e { firsts.push(s[0]) }
        [m[\"trenton\"].sites, coef(m[\"trenton\"]).ar1.len, e.len(), e[-1].len, firsts[2] == e[2][0], m.generate(#{ seed: 1 })[0].names.len]";
    assert_eq!(json(code), json!([["trenton"], 12, 3, 24, true, 4]));
}

#[test]
fn a_script_s_own_functions_can_be_called_with_a_dot() {
    let code = "fn add(x, y) { x + y } fn diff(s) { s.diff()[0] } [1.add(2), add(1, 2), diff(series([1, 5]))]";
    assert_eq!(run(code).stdout, "[3, 3, 4.0]\n");
    fails("fn f(x) { x.f() } 1.f()", &["recursion"]);
}

#[test]
fn a_closure_may_use_the_variable_that_its_chain_starts_from() {
    let code = "let f = frame([series([1, 3]), series([5, 9])]); let a = [];
        [2, 4].for_each(|| a.push(this));
        [f.names, f.names.map(|n| f[n].mean()), a.filter(|x| x > a.mean()).map(|x| x * a.len)]";
    assert_eq!(json(code), json!([["x", "x_2"], [2.0, 7.0], [8]]));
    assert_eq!(json("let a = [5]; `a.map(|x| a) ${a.map(|x| a.len)}`"), "a.map(|x| a) [1]");
    let wrong = "let a = [1]; a.map(|x| a.len); nope; 123456789";
    let shown = outcome(freshet().args(["-e", wrong])).stderr;
    assert!(shown.contains(wrong) && shown.contains(" ^^^^\n"), "{shown}");
}

#[test]
fn a_gap_equals_the_unit_that_it_was_written_as() {
    let code = "let s = series([1, (), 3]); [s[1] == (), () == s[0], s.values.filter(|x| x != ())]";
    assert_eq!(json(code), json!([true, false, [1.0, 3.0]]));
}
