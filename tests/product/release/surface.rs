//! Every function, option, field and flag of the release still works. Additions pass.

use std::path::Path;

use serde_json::Value;

use crate::support::{freshet, outcome};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const PRELUDE: &str = include_str!("../../data/release/prelude.rhai");

fn lines(file: &str) -> impl Iterator<Item = &str> {
    file.lines().filter(|line| !line.starts_with('#'))
}

/// A folder with the files that the pinned calls read.
fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("censored.csv", "year,q\n2000,1\n2001,<0.5\n2002,2\n"),
        ("twice.csv", "year,q\n2000,1\n2001,2\n2001,4\n2002,2\n"),
        ("a.rhai", "let a = 41; print(args);"),
        ("input", "1 + a\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for file in ["tests/data/files/book.xlsx", "data/nile.csv"].map(Path::new) {
        let copy = folder.path().join(file.file_name().unwrap());
        std::fs::copy(Path::new(ROOT).join(file), copy).unwrap();
    }
    folder
}

/// The value of each piece of code, or else its error as a map. They run in one script.
fn answers(prelude: &str, pieces: impl Iterator<Item = String>) -> Vec<Value> {
    let tried =
        |code| format!("try {{ print(to_json({code})) }} catch (e) {{ print(to_json(e)) }}");
    let tries: Vec<String> = pieces.map(tried).collect();
    let folder = workplace();
    std::fs::write(folder.path().join("all.rhai"), [prelude, &tries.join("\n")].concat()).unwrap();
    let ran = outcome(freshet().current_dir(&folder).args(["--seed", "1", "all.rhai"]));
    assert_eq!((ran.status, ran.stdout.lines().count()), (Some(0), tries.len()), "{}", ran.stderr);
    ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A call that must run.
struct Pin<'a> {
    code: String,
    /// The place of the pin whose result this one's option must change.
    differs_from: Option<usize>,
    fields: Vec<&'a str>,
}

/// The call with more options, added to the first map that it has.
fn with_options(call: &str, options: &str) -> String {
    let (head, tail) = call.split_at(call.find('}').unwrap() + 1);
    format!("{head} + #{{ {options} }}{tail}")
}

fn pins(file: &str) -> Vec<Pin<'_>> {
    let (mut pins, mut call) = (Vec::<Pin>::new(), 0);
    for line in lines(file) {
        let (code, differs_from) = match line.trim_start().split_at(1) {
            (".", _) => {
                pins.last_mut().unwrap().fields.extend(line.split_whitespace());
                continue;
            }
            ("+", options) => (with_options(&pins[call].code, options), Some(call)),
            ("=", options) => (with_options(&pins[call].code, options), None),
            _ => {
                call = pins.len();
                (line.to_string(), None)
            }
        };
        pins.push(Pin { code, differs_from, fields: Vec::new() });
    }
    pins
}

/// Whether one of the paths that `paths` in the prelude found is this pinned field.
fn has_field(found: &[Value], field: &str) -> bool {
    let field = field.replace("\\s", " ");
    let (path, kind) = field.rsplit_once(':').unwrap_or((&field, ""));
    let mut found = found.iter().filter_map(|entry| entry.as_str()?.rsplit_once(':'));
    found.any(|(own_path, own_kind)| {
        own_path.trim_start_matches('.') == &path[1..] && (kind.is_empty() || kind == own_kind)
    })
}

/// What no longer holds of a file of calls.
fn losses(file: &str) -> Vec<String> {
    let pins = pins(file);
    let inspect = |pin: &Pin| format!("{{ let x = {}; [paths(x, \"\"), look(x)] }}", pin.code);
    let answers = answers(PRELUDE, pins.iter().map(inspect));
    let mut lost = Vec::new();
    for (Pin { code, differs_from, fields }, answer) in pins.iter().zip(&answers) {
        let Some(found) = answer[0].as_array() else {
            lost.push(format!("{code} fails: {answer}"));
            continue;
        };
        if differs_from.is_some_and(|plain| answers[plain][1] == answer[1]) {
            lost.push(format!("{code} ignores its option"));
        }
        let absent = fields.iter().filter(|field| !has_field(found, field));
        lost.extend(absent.map(|field| format!("{code} lacks {field}")));
    }
    lost
}

#[test]
fn every_call_option_and_field_is_kept() {
    let lost = losses(include_str!("../../data/release/calls.txt"));
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}

#[test]
fn each_kind_of_loss_is_noticed() {
    let lost = losses(
        "nope(q)\nadf(nile, #{})\n .p_value:number .p_value:text .nope\n + trend: true\n = nope: 1",
    );
    let expected = ["nope(q) fails", "lacks .p_value:text", "lacks .nope", "ignores", "fails"];
    assert_eq!(lost.len(), expected.len(), "{lost:?}");
    assert!(lost.iter().zip(expected).all(|(loss, words)| loss.contains(words)), "{lost:?}");
}

#[test]
fn every_function_takes_as_many_arguments_as_it_did() {
    let calls_of = |line: &'static str| {
        let [name, least, most] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let counts = least.parse().unwrap()..=most.parse().unwrap();
        counts.map(move |count: usize| format!("{name}({})", vec!["()"; count].join(", ")))
    };
    let pinned = lines(include_str!("../../data/release/arities.txt"));
    let calls: Vec<String> = pinned.chain(["mean 2 2"]).flat_map(calls_of).collect();
    // A function that exists may refuse these empty arguments, but the call finds it.
    let answers = answers("", calls.iter().cloned());
    let is_lost = |(_, answer): &(&String, &Value)| answer["error"] == "ErrorFunctionNotFound";
    let lost: Vec<_> = calls.iter().zip(&answers).filter(is_lost).map(|(call, _)| call).collect();
    assert_eq!(lost, ["mean((), ())"], "only the call that never existed may be unknown");
}

#[test]
fn every_flag_does_what_it_did() {
    let folder = workplace();
    for line in lines(include_str!("../../data/release/flags.txt")) {
        let (arguments, text) = line.split_once(" => ").or(line.split_once(" =/> ")).unwrap();
        let input = std::fs::File::open(folder.path().join("input")).unwrap();
        let ran = outcome(freshet().current_dir(&folder).stdin(input).args(arguments.split(" | ")));
        let has_text = [&*ran.stdout, &ran.stderr].concat().contains(&text.replace("\\e", "\x1b"));
        assert!(ran.status == Some(0) && has_text == line.contains(" => "), "{line}\n{ran:?}");
    }
}
