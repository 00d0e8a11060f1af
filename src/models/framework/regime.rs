//! The warning that a generator is fitted across a change in the river.

use crate::control;
use crate::error::{Result, count};
use crate::series::Frame;
use crate::stats::change::Change;

/// Warns, once for all sites, if the mean shifts or trends by more than persistence explains.
pub fn warn_of_change(record: &Frame) -> Result<()> {
    const NAMED: usize = 3;
    let mut found = Vec::new();
    for site in record.columns() {
        control::check()?;
        if let Some(change) = Change::of(site)?
            && let Some(form) = change.strongest()
        {
            let (what, chance) = (change.in_words(form), change.chance_in_words(form));
            found.push(format!("the mean of \"{}\" {what}, and {chance}", site.name()));
        }
    }
    if found.len() > NAMED {
        let others = count(found.len() - NAMED, "more site");
        found.splice(NAMED.., [format!("likewise at {others}")]);
    }
    if !found.is_empty() {
        control::warn(format!(
            "{}; a generator takes the whole record as one regime, so screen() it, and perhaps fit a window()",
            found.join("; ")
        ));
    }
    Ok(())
}
