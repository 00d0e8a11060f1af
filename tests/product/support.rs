//! Runs the binary, and compares numbers.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// What one run printed.
#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// The binary, in the crate's folder, with a UTF-8 locale and no input.
pub fn freshet() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_freshet"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).stdin(Stdio::null()).env("LC_ALL", "C.UTF-8");
    command.env_remove("COLUMNS").env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

pub fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs code that must succeed.
#[track_caller]
pub fn run(code: &str) -> Outcome {
    let outcome = outcome(freshet().args(["-e", code]));
    assert_eq!(outcome.status, Some(0), "{code}\n{}", outcome.stderr);
    outcome
}

/// The value of the code's last expression.
#[track_caller]
pub fn json(code: &str) -> Value {
    let stdout = run(&format!("let result = {{ {code} }}; print(to_json(result));")).stdout;
    serde_json::from_str(&stdout).unwrap_or_else(|error| panic!("{error}: {stdout}"))
}

/// Runs code that must fail, and checks that the error has each of `words`, however it is wrapped.
#[track_caller]
pub fn fails(code: &str, words: &[&str]) {
    let outcome = outcome(freshet().args(["-e", code]));
    assert_eq!(outcome.status, Some(1), "{code}\n{outcome:?}");
    let message = messages(&outcome.stderr);
    for word in words {
        assert!(message.contains(word), "no {word:?} in: {message}");
    }
}

/// The messages on one line, without the code that they quote, which must not pass for them.
pub fn messages(stderr: &str) -> String {
    let is_quoted_source = |line: &&str| {
        line.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit()).starts_with(['|', '│'])
    };
    let lines = stderr.lines().filter(|line| !is_quoted_source(line));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// Every file with this extension in a folder, or in those under it.
pub fn files_under(path: &Path, extension: &str) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => {
            entries.flat_map(|entry| files_under(&entry.unwrap().path(), extension)).collect()
        }
        Err(_) => path
            .extension()
            .filter(|own| *own == extension && path.exists())
            .map(|_| path.to_path_buf())
            .into_iter()
            .collect(),
    }
}

/// A file of independent answers in `tests/data/reference`.
pub fn reference(name: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/reference").join(name);
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// Every number in a value, in order; `null` is NaN.
#[track_caller]
pub fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::Null => vec![f64::NAN],
        _ => vec![value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))],
    }
}

/// One column of a table.
pub fn column(table: &Value, name: &str) -> Value {
    table.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

/// Numbers or arrays agree within `tolerance`.
#[track_caller]
pub fn assert_within(got: &Value, wanted: &Value, tolerance: f64) {
    assert_pairs(got, wanted, |_| tolerance);
}

/// Numbers or arrays agree within `tolerance` times the wanted value.
#[track_caller]
pub fn assert_relative(got: &Value, wanted: &Value, tolerance: f64) {
    assert_pairs(got, wanted, |wanted| tolerance * wanted.abs());
}

#[track_caller]
fn assert_pairs(got: &Value, wanted: &Value, allowed: impl Fn(f64) -> f64) {
    let (a, b) = (numbers(got), numbers(wanted));
    let agree = a.len() == b.len()
        && !a.is_empty()
        && a.iter().zip(&b).all(|(a, b)| (a - b).abs() <= allowed(*b));
    assert!(agree, "got    {got}\nwanted {wanted}");
}
