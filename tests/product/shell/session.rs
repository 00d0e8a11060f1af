//! What lasts from line to line, and the prompt's commands.

use super::{folder_with, piped, piped_in, run_in};

#[test]
fn piped_lines_run_as_if_typed_until_the_first_error() {
    let ran = piped("let a = 2\na + 1\nans * 2\nprint(ans)\nans\nnope\n7\n");
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(1), "3\n6\n6\n6\n"));
    assert!(ran.stderr.contains("stdin:6:1"), "{ran:?}");
    assert_eq!(piped("let a = [1,\n").status, Some(1));
    assert_eq!(piped("1\nquit\n2\n").stdout, "1\n");
}

#[test]
fn an_entry_may_span_lines() {
    let input = "let a = [1,\n2]\n/* a\nnote */\nif a.len > 2 {\n1\n}\nelse {\n`x\ny`\n}\nseries(a)\n  // why\n  .diff()\n  .len\n1 +\n1";
    assert_eq!(piped(input).stdout, "x\ny\n1\n2\n");
}

#[test]
fn functions_closures_constants_and_imports_last() {
    let folder = folder_with(&[("lib.rhai", "fn three() { 3 }")]);
    let input = "const K = 10\nlet n = 1\nlet add = |x| x + n\nimport \"lib\" as lib\n\
        fn f() { 0 }\nfn f() { global::K + lib::three() }\nlet z = 0\nlet z = 1\nn = 5\nadd.call(f())\n";
    let ran = piped_in(folder.path(), &[], input);
    assert_eq!(ran.stdout, "18\n", "{ran:?}");
}

#[test]
fn commands_list_run_and_time() {
    let folder = folder_with(&[("a b.rhai", "let q = dataset(args[0])[0]; fn f(x, y) { x }")]);
    let ran = piped_in(folder.path(), &[], ":run \"a b.rhai\" nile\n:vars\n:time q.len\n");
    for wanted in ["series", "100 annual values", "f(x, y)", "\n100\n"] {
        assert!(ran.stdout.contains(wanted), "{ran:?}");
    }
    assert!(ran.stderr.starts_with("took "));
    assert!(piped(":var\n").stderr.contains("did you mean \":vars\"?"));
}

#[test]
fn a_saved_session_gives_the_same_results() {
    let input = "let m = dataset(\"nile\").window(1899, 1970).fit(ar(1)) // a note\nm.generate().mean()\nans / 2\n\
        for i in 0..2 { print(m.generate().mean()) }\nfn f(x) { x + 1 }\nf(1)\nfn f(x) { x + 2 }\nlet a = 1; f(a)\n:save s.rhai\n";
    let folder = folder_with(&[]);
    let typed = piped_in(folder.path(), &[], input);
    assert_eq!((typed.status, typed.stdout.lines().count()), (Some(0), 6), "{typed:?}");
    let again = run_in(folder.path(), &["s.rhai"]);
    assert_eq!((again.stdout, again.stderr.as_str()), (typed.stdout, ""));
}

#[test]
fn saving_never_overwrites_another_file() {
    let folder = folder_with(&[("mine.rhai", "1")]);
    assert_eq!(piped_in(folder.path(), &[], "2\n:save mine.rhai\n").status, Some(1));
    assert_eq!(std::fs::read_to_string(folder.path().join("mine.rhai")).unwrap(), "1");
    assert_eq!(piped_in(folder.path(), &[], ":save s.rhai\n:save s.rhai\n").status, Some(0));
}

#[test]
fn help_answers_in_every_spelling_and_searches() {
    let page = piped("help(\"aggregate\")\n").stdout;
    assert!(
        page.contains("year_start") && page.contains("default: 1") && page.contains("Example"),
        "{page}"
    );
    for spelling in ["?aggregate", "aggregate?", "help aggregate", "help(aggregate)"] {
        assert_eq!(piped(spelling).stdout, page, "{spelling}");
    }
    assert!(piped("?water year").stdout.contains("aggregate"));
    assert!(piped("?agregate").stderr.contains("did you mean \"aggregate\"?"));
    assert!(piped("help").stdout.contains("moving_average"));
    assert!(piped("models()").stdout.contains("thomas_fiering"));
}

#[test]
fn a_saved_session_renames_only_the_calls_of_earlier_functions() {
    let input = r###"fn f(x) { x + 1 }
        fn f(x, y) { x * y }
        fn diff(s) { s.diff()[0].to_int() }
        [f (1), 1.f(), f(2, 3), "f(1)", `f(1) is ${f(1)}`, ##"f("#; f("##, diff(series([1, 5]))]
        /* /* f( */ ; */ [1, 2].map(|x| f(x))
        fn f(x) { x + 2 }
        fn diff(s) { 0 }
        [f(1), f(2, 3)]
        :save s.rhai
    "###;
    let folder = folder_with(&[]);
    let typed = piped_in(folder.path(), &[], input);
    assert_eq!(
        (typed.stdout.lines().count(), typed.stderr.contains("warning")),
        (3, false),
        "{typed:?}"
    );
    assert_eq!(run_in(folder.path(), &["s.rhai"]).stdout, typed.stdout);
}

#[test]
fn saving_warns_where_the_script_may_differ() {
    for (input, warning) in [
        ("fn f(x) { 1 }\n[1].map(f)\nfn f(x) { 2 }", "passes it by name"),
        ("fn f() { 1 }\nfn g() { f() }\ng()\nfn f() { 2 }", "g always calls the last"),
        ("mean([1])\nfn mean(x) { 2 }", "before you defined your own"),
    ] {
        let ran = piped_in(
            folder_with(&[]).path(),
            &["--width", "200"],
            &format!("{input}\n:save s.rhai\n"),
        );
        assert!(ran.stderr.contains(warning), "{input}\n{ran:?}");
    }
}

#[test]
fn a_name_of_one_s_own_is_not_taken_for_a_command() {
    assert_eq!(piped("fn q() { 5 }\nq()\nlet quit = 6\nquit\n:quit\n7\n").stdout, "5\n6\n");
    assert_eq!(piped("let q = 1\nq()\n7\n").stdout, "");
}

#[test]
fn a_loop_gives_a_note_once_and_the_next_entry_gives_it_again() {
    let entry = "for i in 0..3 { series([1, (), 3]).fill(); }\n";
    assert_eq!(piped(&entry.repeat(2)).stderr.matches("filled").count(), 2);
}
