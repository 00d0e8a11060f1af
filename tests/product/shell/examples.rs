//! Every example in help, the README and the manual runs.

use std::path::{Path, PathBuf};

use super::{folder_with, piped, piped_in, run_in};
use crate::support::{files_under, freshet, outcome};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn reference() -> String {
    outcome(freshet().arg("--reference")).stdout
}

fn rhai_blocks(page: &str) -> Vec<&str> {
    page.split("```rhai\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect()
}

/// Why the code failed in an empty folder, if it did.
fn failure(name: &str, code: &str) -> Option<String> {
    let ran = run_in(folder_with(&[]).path(), &["-e", code]);
    (ran.status != Some(0)).then(|| format!("{name}:\n{}", ran.stderr))
}

#[test]
fn the_reference_is_current() {
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/reference.md")).unwrap();
    assert!(page == reference(), "run: cargo run -- --reference > docs/reference.md");
}

#[test]
fn every_function_has_an_example_that_calls_it_and_runs() {
    let reference = reference();
    let (mut names, mut failures) = (Vec::new(), Vec::new());
    for section in reference.split("\n### ").skip(1) {
        let (name, example) = (section.lines().next().unwrap(), rhai_blocks(section)[0]);
        assert!(example.contains(&format!("{name}(")), "the example of {name} does not call it");
        assert!(!names.contains(&name), "{name} is declared twice");
        names.push(name);
        failures.extend(failure(name, example));
    }
    assert!(names.len() > 50 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_page_s_examples_run_in_order() {
    let mut pages = files_under(&Path::new(ROOT).join("docs"), "md");
    pages.retain(|page| !page.ends_with("reference.md"));
    pages.push(Path::new(ROOT).join("README.md"));
    let run = |page: &PathBuf| {
        let text = std::fs::read_to_string(page).unwrap();
        failure(&page.display().to_string(), &rhai_blocks(&text).join(";\n"))
    };
    let failures: Vec<String> = pages.iter().filter_map(run).collect();
    assert!(pages.len() > 2 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_first_steps_in_help_run() {
    let help = piped("help").stdout;
    let folder = folder_with(&[]);
    let ran = piped_in(folder.path(), &[], help.split("\n\n").nth(1).unwrap());
    assert!(ran.status == Some(0) && folder.path().join("report.html").exists(), "{ran:?}");
}
