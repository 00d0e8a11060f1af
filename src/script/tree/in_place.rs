//! Makes `q.values[0] = 5` and `q.values.sort()` errors. A field of a series, frame, table or
//! model is a fresh copy, and Rhai would change that copy and drop it without a word.
//!
//! Each step that leads to the changed part is marked. Arrays and maps take no notice of the mark,
//! and freshet's own types refuse it.

use rhai::Expr;

use super::changes::Changes;
use super::helpers::{Helpers, KEY_FOR_CHANGE};
use super::walk::{self, Link};

/// Marks the left side of an assignment, and says whether it had steps to mark.
pub fn mark_assigned(place: &mut Expr, helpers: &Helpers) -> bool {
    let mut links = walk::split(place).1;
    // Rhai itself refuses the last step.
    links.pop();
    mark(links, helpers)
}

/// Marks a chain whose first call does nothing but change its value.
pub fn mark_changed(chain: &mut Expr, helpers: &Helpers, changes: &Changes) -> bool {
    let mut links = walk::split(chain).1;
    let Some(first) = links.iter_mut().position(|link| link.method().is_some()) else {
        return false;
    };
    let only_changes = links[first].method().is_some_and(|call| changes.only_changes(call));
    links.truncate(first);
    only_changes && mark(links, helpers)
}

fn mark(links: Vec<Link>, helpers: &Helpers) -> bool {
    let has_steps = !links.is_empty();
    for link in links {
        match link {
            Link::Index(key) => *key = helpers.call(KEY_FOR_CHANGE, key.take()),
            // Every value has a `tag`, which Rhai does store.
            Link::Member(Expr::Property(property, _)) if property.2 == "tag" => {}
            Link::Member(property) => helpers.mark_for_change(property),
        }
    }
    has_steps
}
