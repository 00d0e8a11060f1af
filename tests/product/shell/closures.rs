//! Closures that use the variable which their chain starts from, and changes that cannot be made.

use serde_json::json;

use super::{folder_with, run_in};
use crate::support::{fails, json, run};

const FRAME: &str = r#"let f = frame([series([1, 3]), series([5, 9])]).rename(["a", "b"]);"#;

#[test]
fn a_closure_reads_its_chain_s_variable_wherever_it_is_written() {
    for code in [
        "f.names.map(|n| f[n].mean())",
        "f.names.map(|n| parse_float(`${f[n].mean()}`))",
        "f.names.extract(0, 2).map(|n| f[n]).map(|s| s.mean())",
        "f?.names.filter(|n| f[n].len > 0).map(|n| f[n].mean())",
        "parse_json(`{\"x\": ${f.names.map(|n| f[n].mean())}}`).x",
        "let mean_of = |n| f[n].mean(); f.names.map(mean_of)",
        "let mean_of = |n| f[n].mean(); f.names.extract(0).map(mean_of)",
        "[0].map(|i| f.names.map(|n| f[n].mean()))[0]",
        "let m = #{ a: 2.0, b: 7.0 }; m.keys().map(|key| m[key])",
        "switch 1 { 1 if f.names.all(|n| f[n].len == 2) => f.names.map(|n| f[n].mean()) }",
        "f.names.order(|a, b| f[a].mean() - f[b].mean()).map(|n| f[n].mean())",
    ] {
        assert_eq!(json(&format!("{FRAME} {code}")), json!([2.0, 7.0]), "{code}");
    }
}

#[test]
fn so_it_does_in_functions_and_imports() {
    let means = "fn means(f) { if f.len == 0 { return 0; } return f.names.map(|n| f[n].mean()); }";
    let folder = folder_with(&[("lib.rhai", means)]);
    let code = format!(
        "import \"lib\" as lib; {means} fn each(names, g) {{ names.map(g) }} {FRAME}
        [means(f), f.means(), lib::means(f), f.names.each(|n| f[n].mean())]"
    );
    let ran = run_in(folder.path(), &["-e", &code]);
    assert_eq!(ran.stdout, "[[2.0, 7.0], [2.0, 7.0], [2.0, 7.0], [2.0, 7.0]]\n", "{ran:?}");
}

#[test]
fn no_change_to_the_variable_is_lost() {
    for (code, wanted) in [
        ("a.map(|| { this += a.len; this })", json!([4, 5, 6])),
        ("a.for_each(|| this *= a.sum())", json!([6, 12, 18])),
        ("a.retain(|x| x >= a.mean())", json!([2, 3])),
        ("a.sort(|x, y| a[y - 1] - a[x - 1])", json!([3, 2, 1])),
        ("a.map(|x| a.push(x))", json!([1, 2, 3, 1, 2, 3])),
        ("a.map(|| a.push(this * 2))", json!([1, 2, 3, 2, 4, 6])),
        ("let see = || a; let add = || this += 1; a.map(add)", json!([2, 3, 4])),
        ("a = [[1], [2]]; a.map(|| this.push(a.len))", json!([[1, 2], [2, 2]])),
        ("a = [[1], [2]]; a.map(|| push(this, a.len))", json!([[1, 2], [2, 2]])),
    ] {
        assert_eq!(json(&format!("let a = [1, 2, 3]; {code}; a")), wanted, "{code}");
    }
    // Where both sides change it, no copy will do.
    for code in [
        "let a = [1, 2]; a.map(|| { this += 1; a.push(0) })",
        "let a = [1, 2]; a.retain(|x| { a[0] = 9; true })",
        "fn map(g) { this.push(g.call()) } let a = [1]; a.map(|| a.len)",
        "let a = #{ n: 0, sum: |g| this.n += g.call() }; a.sum(|| a.n + 1)",
    ] {
        fails(code, &["a closure uses a variable that is being changed", "copy it first"]);
    }
}

#[test]
fn text_and_comments_stay_as_they_were_written() {
    let code = r###"let a = [1]; /* /* */ " */ [##"x"# a.map(|x| a) "##, `a`` a.map(|x| a) \${a}`, a.map(|x| a)]"###;
    assert_eq!(json(code), json!(["x\"# a.map(|x| a) ", "a` a.map(|x| a) ${a}", [[1]]]));
}

#[test]
fn an_error_in_a_mended_function_is_marked_where_it_is() {
    let folder =
        folder_with(&[("a.rhai", "fn g(a) {\n    a.map(|x| a.len)[0] + nope\n}\ng([1]);")]);
    let stderr = run_in(folder.path(), &["a.rhai"]).stderr;
    assert!(stderr.contains("a.rhai:2:27") && stderr.contains("called at a.rhai:4"), "{stderr}");
}

#[test]
fn a_change_to_a_part_of_a_result_is_refused() {
    let values = format!(
        "{FRAME} let q = f[0]; let t = table(f); let m = dataset(\"nile\").fit(ar(1));
        let all = #{{ sites: [q] }}; fn clear_first(s) {{ s.values[0] = 0 }}"
    );
    for code in [
        "q.values[0] = 5",
        "q.values[0] += 5",
        "q[\"values\"][0] = 5",
        "f.names[0] = \"c\"",
        "f[0].values[1] = 5",
        "t[\"a\"][0] = 5",
        "t[0].a = 5",
        "t.rows[0][\"a\"] = 5",
        "m.coef.ar1 = 0.9",
        "all.sites[0].values[0] = 5",
        "clear_first(q)",
        "[q].for_each(|| this.values[0] = 5)",
        "q.values.sort()",
        "q.values.push(5)",
        "t[\"a\"].reverse()",
    ] {
        fails(&format!("{values} {code}"), &["never change in place", "let v = q.values"]);
    }
}

#[test]
fn arrays_and_maps_still_change_in_place() {
    let code = r#"let q = series([2, 1]); let order = [1, 0]; let next = [0, 1];
        let m = #{ grid: [[0, 0], [0, 0]], inner: #{ list: [] }, q: q };
        m.grid[order[0]][q.values.index_of(1.0)] = 5; m["grid"][next.pop()][0] += 2;
        m.inner.list.push(q.values.pop()); m.inner.n = 1; m?.inner.n += 1; m.q = 0;
        let v = q.values; v.sort(); [m, v, next]"#;
    let m = json!({ "grid": [[0, 0], [2, 5]], "inner": { "list": [1.0], "n": 2 }, "q": 0 });
    assert_eq!(json(code), json!([m, [1.0, 2.0], [0]]));
    fails("const M = #{ a: [1] }; M.a[0] = 2", &["constant"]);
    fails("let m = #{ a: [1] }; m.b[0] = 2", &["no key \"b\""]);
    assert_eq!(
        run("fn reverse(s) { 1 } let m = #{ a: [1, 2] }; m.a.reverse(); m.a").stdout,
        "[2, 1]\n"
    );
}
