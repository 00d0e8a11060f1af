//! What a series of a file is of, and the name that it gets in a frame.

use std::collections::{HashMap, HashSet};

use crate::io::read::findings::Findings;
use crate::io::read::roles::keys::Key;
use crate::io::read::scan::role::Role;
use crate::io::read::table::body::Heading;

/// The name of a series whose file gives it none.
pub const UNNAMED: &str = "value";

/// The keys of a series' rows, and the heading of its column.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Label {
    pub keys: Vec<Key>,
    pub heading: Heading,
}

/// A distinct name for each label, from just the parts that tell them apart.
pub fn names(labels: &[Label], findings: &mut Findings) -> Vec<String> {
    let has_one_heading = labels.iter().all(|label| label.heading == labels[0].heading);
    let telling = telling_keys(labels);
    let name = |label: &Label| {
        let heading = Some(label.heading.to_string()).filter(|text| !text.is_empty());
        let mut keys: Vec<&Key> =
            telling.iter().filter_map(|&index| label.keys.get(index)).collect();
        if telling.is_empty() && heading.is_none() {
            keys.extend(label.keys.first());
        }
        let heading = heading.unwrap_or_else(|| UNNAMED.to_string());
        let texts = keys.iter().map(|key| key.text.as_str()).filter(|text| !text.is_empty());
        match texts.collect::<Vec<_>>().join("_") {
            joined if joined.is_empty() => heading,
            joined if keys.iter().any(|key| key.role == Role::Realization) => {
                format!("{heading}_{joined}")
            }
            joined if has_one_heading => joined,
            joined => format!("{joined}_{heading}"),
        }
    };
    let mut uses = HashMap::new();
    labels.iter().map(|label| distinct(name(label), &mut uses, findings)).collect()
}

/// The places of the keys that each split the series further than those before them.
fn telling_keys(labels: &[Label]) -> Vec<usize> {
    let (mut telling, mut groups) = (Vec::new(), 1);
    for index in 0..labels.iter().map(|label| label.keys.len()).max().unwrap_or(0) {
        let starts: HashSet<&[Key]> =
            labels.iter().map(|label| &label.keys[..label.keys.len().min(index + 1)]).collect();
        if starts.len() > groups {
            telling.push(index);
            groups = starts.len();
        }
    }
    telling
}

/// A name that comes twice gets a number.
fn distinct(
    mut name: String,
    uses: &mut HashMap<String, usize>,
    findings: &mut Findings,
) -> String {
    loop {
        let times = uses.entry(name.clone()).and_modify(|times| *times += 1).or_insert(1);
        if *times == 1 {
            return name;
        }
        findings.note("repeated names numbered");
        name = format!("{name}_{times}");
    }
}
