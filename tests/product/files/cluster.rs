//! The recipe in `examples/cluster`, without a scheduler.
#![cfg(unix)]

use std::process::Command;

use super::Folder;
use super::writing::parquet_rows;
use crate::support::{Outcome, freshet, outcome};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/cluster");

fn task(folder: &Folder, number: usize, seed: &str) -> Outcome {
    let settings = [
        ("FRESHET", env!("CARGO_BIN_EXE_freshet")),
        ("OUT", "."),
        ("REALIZATIONS", "7"),
        ("YEARS", "3"),
        ("SEED", seed),
    ];
    let mut command = Command::new("bash");
    outcome(
        command
            .arg(format!("{EXAMPLES}/task.sh"))
            .arg(number.to_string())
            .envs(settings)
            .current_dir(folder.path("")),
    )
}

#[test]
fn shards_equal_a_single_run_and_can_be_run_again() {
    let folder = Folder::new();
    let fitted =
        outcome(freshet().arg(format!("{EXAMPLES}/fit.rhai")).arg(folder.path("model.json")));
    assert_eq!(fitted.status, Some(0), "{}", fitted.stderr);
    folder.put(".part-00001.parquet.killed.tmp", "half a shard");
    for number in [2, 0, 1, 1] {
        let outcome = task(&folder, number, "7");
        assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    }
    assert!(!folder.names().iter().any(|name| name.ends_with(".tmp")));
    folder.run(r#"dataset("delaware").fit(longterm()).generate(#{ years: 3, realizations: 21, seed: 7 }).write("all.parquet")"#);
    let shards: Vec<_> = (0..3)
        .flat_map(|number| parquet_rows(&folder.path(&format!("part-0000{number}.parquet"))))
        .collect();
    assert_eq!((shards.len(), shards), (21 * 36, parquet_rows(&folder.path("all.parquet"))));
    assert!(task(&folder, 3, "8").stderr.contains("another study"));
}
