//! Errors say where, why, and what to write instead.

use super::{folder_with, piped, run_in};
use crate::support::{fails, freshet, outcome};

#[test]
fn each_habit_from_r_and_python_gets_its_hint() {
    let habits = [
        ("x = 1", "let x ="),
        ("x <- 1", "let x ="),
        ("f(lag=3)", "#{ lag: 3 }"),
        ("diff(s, lag=3)", "diff(x, lag = 1)"),
        ("print('text')", "\"text\""),
        ("1 # comment", "//"),
        ("let a = .5", "0.5"),
        (r#"read("C:\data\q.csv")"#, "C:/data/q.csv"),
        (r#"read("C:\temp\new.csv")"#, "C:/temp/new.csv"),
        ("let a = 1\nlet b = 2", "semicolon"),
        ("2 ^ 3", "**"),
        ("2.0 ^ 3", "**"),
        ("c(1, 2)", "[1, 2, 3]"),
        ("True", "true"),
        ("library(zoo)", "built in"),
        ("mean([1], na.rm=TRUE)", "always passed over"),
        ("plot([1], main=1)", "main is no option"),
        ("series([1]).dropna()", "fill(x)"),
        ("storage([1, 2], 0.7)", "#{ demand: 0.7 }"),
        ("storage([1, 2], #{ yield: 0.7 })", "the option demand"),
        ("fit([1, 2], \"longterm\")", "without quotes"),
        ("let s = series([1]); s.units = \"cfs\"", "with_units"),
        ("d$flow", "d[\"flow\"]"),
        ("x %>% log", "x.log()"),
        ("def f(x): return x", "fn name(x)"),
        ("import numpy as np", "built in"),
        ("series([1], {period: 4})", "#{"),
        ("let f = |x| x; f(1)", "f.call("),
        ("let y = 1; fn f() { y } f()", "pass y as an argument"),
        ("[1, 2] * 2", "series(array)"),
        ("[1, 2, 3][3 / 2]", "to_int"),
        ("let s = series([1]); s[0] = 2", "never change"),
    ];
    for (code, hint) in habits {
        fails(code, &[hint]);
    }
}

#[test]
fn a_near_miss_is_suggested() {
    fails("serie([1])", &["did you mean series?"]);
    fails("let flow = 1; flwo", &["did you mean flow?"]);
    fails("series([1], #{ peroid: 4 })", &["did you mean \"period\"?"]);
    fails("series([1]).vaules", &["did you mean \"values\"?"]);
    fails("series([1, 2]).diff", &["brackets"]);
    fails("dataset(\"delaware\")[\"trentn\"]", &["did you mean \"trenton\"?"]);
    fails("const M = #{ alpha: 1 }; M.alpah", &["did you mean \"alpha\"?"]);
    fails("series([1, 2]).aggregate(\"anual\")", &["did you mean \"annual\"?"]);
}

#[test]
fn a_wrong_argument_is_named() {
    fails("series([1, \"a\"])", &["values[1]", "the text \"a\""]);
    fails("series([1, 2]).diff(1.5)", &["lag must be a whole number", "1.5"]);
    fails("series([1, 2]).diff(#{ lag: 1 })", &["lag must be", "diff(x, lag = 1)"]);
    fails("series([1], #{ period: -4 })", &["period must be 0 or more"]);
    fails("series([1], 4)", &["options"]);
    fails("window(1)", &["takes 2 to 3 arguments"]);
    fails(
        "dataset(\"nile\").fit(ar(1, #{ transform: \"none\", shift: 1 }))",
        &["shift does nothing"],
    );
}

#[test]
fn the_fault_is_marked_in_its_own_file() {
    let folder = folder_with(&[
        ("a/main.rhai", "import \"lib\" as lib;\nlib::work();"),
        ("a/lib.rhai", "\u{feff}fn work() {\n    1 + nope\n}"),
    ]);
    let stderr = run_in(folder.path(), &["--ascii", "a/main.rhai"]).stderr;
    let excerpt = "  --> a/lib.rhai:2:9\n 2 |     1 + nope\n   |         ^^^^\n  in: work(), called at a/main.rhai:2\n";
    assert!(stderr.contains(excerpt), "{stderr}");
    assert!(piped("fn f() { nope }\n\nf()\n").stderr.contains("stdin:1:10"));
}

#[test]
fn a_long_line_is_cut_around_the_fault() {
    let code = format!("{0} nope; {0}", "let a = 1;".repeat(40));
    let stderr = outcome(freshet().args(["--ascii", "--width", "60", "-e", &code])).stderr;
    let lines: Vec<&str> = stderr.lines().collect();
    assert!(lines.iter().all(|line| line.len() <= 60), "{stderr}");
    assert_eq!(lines[1].find("nope"), lines[2].find("^^^^"));
}

#[test]
fn runaway_code_is_an_error_and_no_crash() {
    fails("fn f(x) { if x > 0 { for i in [1] { return 1 + f(x + 1); } } } f(1)", &["recursion"]);
    fails("fn f(x) { [x].map(|y| f(y)) } f(1)", &["recursion"]);
    fails(&format!("{}1{}", "(".repeat(5000), ")".repeat(5000)), &["nested"]);
    fails("let s = \"x\"; loop { s += s }", &["length of the text"]);
    fails("let s = \"x\"; s.pad(1_000_000_000_000, \"x\")", &["length of the text"]);
    fails("let a = []; a.pad(1_000_000_000_000, 0)", &["length of the array"]);
    fails("blob(1_000_000_000_000)", &["length of the array"]);
    fails("let a = []; for i in 0..500 { a = [a] } to_json(a)", &["nested"]);
    fails("let a = #{}; for i in 0..500 { a = #{ a: a } } print(a)", &["nested"]);
    fails("series([1], #{ period: 1e12 })", &["limit"]);
    let folder = folder_with(&[("a.rhai", "import \"./a\" as a;")]);
    assert!(run_in(folder.path(), &["a.rhai"]).stderr.contains("imports itself"));
}

#[cfg(target_os = "linux")]
#[test]
fn code_that_keeps_growing_is_stopped() {
    let code = "let a = [0]; for i in 0..24 { a = [a, a] } sleep(5)";
    let ran = outcome(freshet().args(["--memory", "20", "-e", code]));
    assert!(ran.status == Some(1) && ran.stderr.contains("over 20 MB"), "{ran:?}");
}

#[test]
fn loose_orders_and_absent_residuals_are_explained() {
    fails("arima(1, 0, 1)", &["arima([1, 0, 1])"]);
    fails("dataset(\"fulda\").flow.fit(kirsch()).residuals", &["kirsch"]);
}
