//! Arguments, streams and exit statuses.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use super::{folder_with, piped_in, run_in};
use crate::support::{freshet, outcome, run};

#[test]
fn a_script_gets_its_arguments_and_folder() {
    let folder = folder_with(&[("in/a.rhai", "print(args); print(script_dir); 5")]);
    let ran = run_in(folder.path(), &["in/a.rhai", "x", "-2", "--quiet", "--", "--y"]);
    assert_eq!(ran.stdout, "[\"x\", \"-2\", \"--y\"]\nin\n");
    assert_eq!(run_in(folder.path(), &["-e", "args", "x"]).stdout, "[\"x\"]\n");
}

#[test]
fn a_bom_a_shebang_and_windows_line_ends_keep_the_line_numbers() {
    let folder =
        folder_with(&[("a.rhai", "\u{feff}#!/usr/bin/env freshet\r\nprint(1);\r\nnope;\r\n")]);
    let ran = run_in(folder.path(), &["a.rhai"]);
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(1), "1\n"));
    assert!(ran.stderr.contains("a.rhai:3:1"), "{ran:?}");
}

#[test]
fn exit_statuses_tell_errors_from_wrong_calls() {
    let folder = folder_with(&[("flows.csv", "1\n")]);
    let calls: [(&[&str], i32); 8] = [
        (&["-e", "1"], 0),
        (&["-e", "nope"], 1),
        (&["-e", "fn stop() { exit(3) } try { stop() } catch { 1 }"], 3),
        (&["--nope"], 2),
        (&["--threads", "0"], 2),
        (&["--demo", "-e", "1"], 2),
        (&["absent.rhai"], 2),
        (&["flows.csv"], 2),
    ];
    for (args, status) in calls {
        assert_eq!(run_in(folder.path(), args).status, Some(status), "{args:?}");
    }
}

#[test]
fn the_prompt_can_follow_a_script() {
    let folder = folder_with(&[("a.rhai", "let a = 20; fn twice(x) { 2 * x }")]);
    assert_eq!(piped_in(folder.path(), &["-i", "a.rhai"], "twice(a)\n").stdout, "40\n");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = freshet();
    command.args(["-e", "loop { print(1) }"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let mut stderr = String::new();
    child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
    assert_eq!((child.wait().unwrap().code(), stderr.as_str()), (Some(0), ""));
}

#[test]
fn notes_go_to_stderr_and_quiet_hides_them_but_not_warnings() {
    let code = "series([1, (), 3]).fill(); series([(), 2]).fill(); 1";
    let ran = run(code);
    assert_eq!(ran.stdout, "1\n");
    assert!(ran.stderr.contains("note: filled 1 of 1 gap"), "{ran:?}");
    let quiet = outcome(freshet().args(["--quiet", "-e", code])).stderr;
    assert!(quiet.starts_with("warning: filled 0 of 1 gap"), "{quiet}");
}

#[test]
fn the_default_seed_serves_calls_without_their_own() {
    let code = "let m = dataset(\"nile\").window(1899, 1970).fit(ar(1)); [m.generate().seed, m.generate(#{ seed: 2 }).seed]";
    let ran = outcome(freshet().args(["--seed", "9", "--threads", "1", "-e", code]));
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("[9, 2]\n", ""));
}

#[test]
fn every_study_is_embedded() {
    let elsewhere = folder_with(&[]);
    let listing = run_in(elsewhere.path(), &["--studies"]).stdout;
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts")).unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(listing.contains(name), "{name} is not in {listing}");
        let shown = run_in(elsewhere.path(), &["--show-study", name]).stdout;
        assert_eq!(shown.trim(), std::fs::read_to_string(&path).unwrap().trim());
    }
    let demo = run_in(elsewhere.path(), &["--study", "demo", "--seed", "1"]);
    assert!(demo.status == Some(0) && !demo.stdout.is_empty(), "{demo:?}");
}

#[test]
fn shell_completions_name_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(outcome(freshet().args(["--completions", shell])).stdout.contains("threads"));
    }
}

#[cfg(unix)]
#[test]
fn a_log_of_both_streams_has_each_warning_once_and_each_note_on_one_line() {
    let folder = folder_with(&[("a.csv", "q\n1\n2\n3\n")]);
    let path = folder.path().join("log");
    let log = std::fs::File::create(&path).unwrap();
    let code = "read(\"a.csv\"); print(dataset(\"nile\").fit(arima([0, 2, 1])))";
    let mut command = freshet();
    command.current_dir(&folder).args(["-e", code]).stdout(log.try_clone().unwrap()).stderr(log);
    assert!(command.status().unwrap().success());
    let log = std::fs::read_to_string(path).unwrap();
    assert_eq!(log.matches("the moving average has").count(), 1, "{log}");
    assert!(log.lines().next().unwrap().ends_with("if it has seasons"), "{log}");
}
