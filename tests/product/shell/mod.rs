//! The command line, the language, the prompt and what they print.

mod closures;
mod command_line;
#[cfg(unix)]
mod completion;
mod errors;
mod examples;
mod help;
mod language;
mod limits;
mod printing;
mod prose;
mod series;
mod session;
#[cfg(unix)]
mod terminal;
mod values;

use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use crate::support::{Outcome, freshet, outcome};

/// Runs the binary in `folder`.
fn run_in(folder: &Path, args: &[&str]) -> Outcome {
    outcome(freshet().current_dir(folder).args(args))
}

/// Runs the binary in `folder`, with `input` piped to it.
fn piped_in(folder: &Path, args: &[&str], input: &str) -> Outcome {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    outcome(freshet().current_dir(folder).args(args).stdin(Stdio::from(file.reopen().unwrap())))
}

fn piped(input: &str) -> Outcome {
    piped_in(Path::new("."), &[], input)
}

/// A new folder that holds these files.
fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}
