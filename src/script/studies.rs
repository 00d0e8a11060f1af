//! The studies in `scripts/`, embedded in the binary.

use super::Source;
use crate::error::{Error, Result};
use crate::report::{Block, Report};

/// Each study's name and text.
const STUDIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/studies.rs"));

/// What the name of a study's source starts with, to tell it from a file.
pub(super) const PREFIX: &str = "study:";

/// The names of the studies.
pub fn study_names() -> Vec<&'static str> {
    STUDIES.iter().map(|&(name, _)| name).collect()
}

/// The study of that name.
pub fn study(name: &str) -> Result<Source> {
    let name = name.trim_end_matches(".rhai");
    let found = STUDIES.iter().find(|(known, _)| *known == name);
    let (_, text) = found.ok_or_else(|| Error::unknown("study", name, &study_names()))?;
    Ok(Source::new(format!("{PREFIX}{name}"), text))
}

/// Each study with the first sentence of its opening comment.
pub fn studies() -> Report {
    let describe = |&(name, text): &(&str, &str)| {
        let comments = text.lines().map_while(|line| line.strip_prefix("//")).map(str::trim);
        let opening = comments.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        (
            name.to_string(),
            opening.split_inclusive(". ").next().unwrap_or_default().trim().to_string(),
        )
    };
    let mut report = Report::new("help", "Studies");
    report.block(Block::Terms(STUDIES.iter().map(describe).collect())).block(Block::Code(
        "freshet --study NAME [FILE]   runs one, on your own file if you give one\n\
         freshet --show-study NAME     prints its script, to read or adapt"
            .to_string(),
    ));
    report
}
