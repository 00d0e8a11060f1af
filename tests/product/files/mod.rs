//! Reading records, writing results and saving models.

mod accounting;
mod cases;
mod cluster;
mod documents;
mod encodings;
mod exports;
mod families;
mod netcdf;
mod pictures;
mod pinned;
mod properties;
mod saved;
mod spreadsheets;
mod units;
mod workbooks;
mod writing;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Outcome, freshet, messages, outcome};

/// An empty folder to run scripts in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of all its files, hidden ones too, in order.
    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs code, and gives its messages on one line and without the quoted source.
    fn attempt(&self, code: &str) -> Outcome {
        let mut outcome = outcome(freshet().current_dir(self.0.path()).args(["-e", code]));
        outcome.stderr = messages(&outcome.stderr);
        outcome
    }

    #[track_caller]
    fn run(&self, code: &str) -> Outcome {
        let outcome = self.attempt(code);
        assert_eq!(outcome.status, Some(0), "{code}\n{}", outcome.stderr);
        outcome
    }

    #[track_caller]
    fn json(&self, code: &str) -> Value {
        serde_json::from_str(
            &self.run(&format!("let result = {{ {code} }}; print(to_json(result));")).stdout,
        )
        .unwrap()
    }

    #[track_caller]
    fn fails(&self, code: &str, words: &[&str]) {
        let Outcome { status, stderr, .. } = self.attempt(code);
        assert_eq!(status, Some(1), "{code}\n{stderr}");
        assert!(
            words.iter().all(|word| stderr.contains(word)),
            "not all of {words:?} in: {stderr}"
        );
    }
}
