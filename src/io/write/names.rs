//! Users' names as those of files, sheets and variables, which each allow only some.

use std::collections::HashSet;

use crate::control;

/// What a kind of name may be.
pub(super) struct Naming {
    /// What is named, as in "sheet".
    pub noun: &'static str,
    /// The most room that a name may take, and the room that a character takes.
    pub room: (usize, fn(char) -> usize),
    /// Makes a name legal, but for its length.
    pub repair: fn(&str) -> String,
}

impl Naming {
    /// A legal name for each. None differs from another, or from one that is `taken`, only in case.
    pub fn apply(&self, wanted: &[String], taken: &[&str]) -> Vec<String> {
        let mut used: HashSet<String> = taken.iter().map(|name| name.to_lowercase()).collect();
        // Those that need no repair go first, so that no repaired name takes their place.
        let is_kept: Vec<bool> = (wanted.iter())
            .map(|name| self.fitted(name, "") == *name && used.insert(name.to_lowercase()))
            .collect();
        let name = |(name, is_kept): (&String, bool)| {
            let (mut own, mut number) = (self.fitted(name, ""), 1);
            while !is_kept && !used.insert(own.to_lowercase()) {
                number += 1;
                own = self.fitted(name, &format!("_{number}"));
            }
            own
        };
        wanted.iter().zip(is_kept).map(name).collect()
    }

    /// Warns of each name that `apply` changed.
    pub fn report(&self, wanted: &[String], given: &[String]) {
        let changed = wanted.iter().zip(given).filter(|(wanted, given)| wanted != given);
        let changes: Vec<_> =
            changed.map(|(wanted, given)| format!("{wanted:?} is {given:?}")).collect();
        if !changes.is_empty() {
            control::warn(format!(
                "not every name can be a {}'s, so {}",
                self.noun,
                changes.join(", ")
            ));
        }
    }

    fn fitted(&self, name: &str, ending: &str) -> String {
        let ((most, size), mut used) = (self.room, ending.len());
        let fits = |c: &char| {
            used += size(*c);
            used <= most
        };
        let short: String = (self.repair)(name).chars().take_while(fits).collect();
        // The cut may have left an end that is not allowed.
        (self.repair)(&short) + ending
    }
}
