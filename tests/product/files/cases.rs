//! The small files of `tests/data/files/*.cases`, each with what reading it must give.

use serde_json::Value;

use super::Folder;
use crate::support::numbers;

pub struct Case {
    name: String,
    /// Each line before the file, as its key and the rest.
    wants: Vec<(String, String)>,
    pub file: String,
}

pub fn cases(group: &str) -> Vec<Case> {
    let path = format!("{}/tests/data/files/{group}.cases", env!("CARGO_MANIFEST_DIR"));
    let case = |text: &str| {
        let text = format!("{}\n", text.strip_suffix('\n').unwrap_or(text));
        let (head, file) = text.split_once("\n---\n").unwrap();
        let mut lines = head.lines();
        let name = lines.next().unwrap().to_string();
        let wants = lines
            .map(|line| line.split_once(": ").unwrap())
            .map(|(key, rest)| (key.into(), rest.into()));
        Case { name, wants: wants.collect(), file: file.replace("\\t", "\t").replace("\\r", "\r") }
    };
    std::fs::read_to_string(path).unwrap().split("\n=== ").skip(1).map(case).collect()
}

/// Whether values fit a pattern of numbers, `_` for a gap and `...` for any run.
fn fits(values: &[f64], pattern: &[&str]) -> bool {
    match (pattern, values) {
        ([], _) => values.is_empty(),
        (["...", rest @ ..], _) => (0..=values.len()).any(|skip| fits(&values[skip..], rest)),
        (["_", rest @ ..], [value, others @ ..]) => value.is_nan() && fits(others, rest),
        ([number, rest @ ..], [value, others @ ..]) => {
            number.parse() == Ok(*value) && fits(others, rest)
        }
        _ => false,
    }
}

impl Case {
    fn all(&self, key: &str) -> Vec<&str> {
        self.wants.iter().filter(|(own, _)| own == key).map(|(_, rest)| rest.as_str()).collect()
    }

    fn is_frame(&self, frame: &Value) -> bool {
        let (columns, found) = (self.all("column"), frame["columns"].as_object().unwrap());
        let is_column = |(wanted, (name, values)): (&&str, (&String, &Value))| {
            let (own, pattern) = wanted.split_once(" = ").unwrap();
            own == name && fits(&numbers(values), &pattern.split(' ').collect::<Vec<_>>())
        };
        columns.len() == found.len()
            && columns.iter().zip(found).all(is_column)
            && self.all("start").iter().all(|start| frame["start"] == *start)
            && self
                .all("period")
                .iter()
                .all(|period| frame["period"].as_u64() == period.parse().ok())
    }

    /// What came of it, if that is not what is wanted.
    fn fault(&self, folder: &Folder) -> Option<String> {
        folder.put("f", &self.file);
        let options = self.all("options").first().copied().unwrap_or("#{}");
        let outcome = folder.attempt(&format!(
 "let f = read(\"f\", {options}); print(to_json(f)); for s in f {{ print(s.units ?? \"_\"); }}"));
        let (frame, units) = outcome.stdout.split_once('\n').unwrap_or_default();
        let units = units.trim().replace(' ', "_").replace('\n', " ");
        let has = |words: &[&str]| words.iter().all(|word| outcome.stderr.contains(word));
        let is_right = match (&self.all("fails")[..], &self.all("says")[..]) {
            ([], says) => {
                serde_json::from_str(frame).is_ok_and(|frame| self.is_frame(&frame))
                    && self.all("units").iter().all(|wanted| *wanted == units)
                    && has(says)
                    && !(says.is_empty() && has(&["warning:"]))
            }
            (words, _) => outcome.status == Some(1) && has(words),
        };
        (!is_right).then(|| format!("=== {}\n{}{}", self.name, outcome.stdout, outcome.stderr))
    }
}

fn check(group: &str) {
    let (folder, cases) = (Folder::new(), cases(group));
    let faults: Vec<String> = cases.iter().filter_map(|case| case.fault(&folder)).collect();
    assert!(cases.len() > 10 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn separators_titles_and_headings() {
    check("text");
}

#[test]
fn dates() {
    check("dates");
}

#[test]
fn numbers_and_gaps() {
    check("values");
}

#[test]
fn yearbooks_and_long_tables() {
    check("tables");
}

#[test]
fn agencies() {
    check("agencies");
}

#[test]
fn what_is_left_out_or_implausible() {
    check("accounts");
}
