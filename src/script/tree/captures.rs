//! Lets a closure use the variable that its own chain starts from, as in `f.names.map(|n| f[n])`.
//!
//! Rhai locks that variable for the whole chain, so the closure could not read it. Whichever of
//! the two cannot change the variable is given a copy, which it cannot tell from the original.
//! Where both may change it, the code stays as it is, and Rhai refuses it.

use rhai::{Expr, FlowControl, Stmt, StmtBlock};

use super::bodies::as_expression;
use super::changes::{Changes, visiting_closure};
use super::helpers::{COPY, Helpers, IGNORES_THIS};
use super::walk::{self, Link};

/// Mends a chain if it needs that, and says whether it did.
pub fn unlock(chain: &mut Expr, helpers: &Helpers, changes: &Changes) -> bool {
    let (root, mut links) = walk::split(chain);
    let name = walk::variable(root).filter(|name| *name != "this");
    let mut calls: Vec<_> = links.iter_mut().filter_map(Link::method).collect();
    let (Some(name), false) = (name, calls.is_empty()) else { return false };
    let is_root = |node: &Expr| walk::variable(node) == Some(name);
    let is_captured = (calls.iter_mut().flat_map(|call| &mut call.args))
        .filter_map(walk::closure)
        .any(|(_, captured)| captured.iter().any(is_root));
    // What a closure in a variable has captured is known only when the code runs.
    let held = |closure: &&mut Expr| matches!(closure, Expr::Variable(..));
    let may_be_captured =
        calls.iter_mut().any(|call| visiting_closure(call).filter(held).is_some());
    if !is_captured && !may_be_captured {
        return false;
    }

    let first = &mut *calls[0];
    let mut conditions =
        Vec::from_iter((!is_captured).then(|| helpers.call("is_shared", root.clone())));
    if !changes.is_harmless(first) {
        let only_reads = changes.only_reads(&first.name);
        // The script's own method might keep the closure, which must then see later changes.
        let is_rhais = !changes.is_own(&first.name);
        let Some(visitor) = visiting_closure(first).filter(|_| is_rhais) else { return false };
        if only_reads && held(&visitor) {
            conditions.push(helpers.call(IGNORES_THIS, visitor.clone()));
        } else {
            return copy_for_closure(visitor, name, helpers, changes);
        }
    }
    let original = (!conditions.is_empty()).then(|| chain.clone());
    let root = walk::split(chain).0;
    *root = helpers.call(COPY, root.take());
    if let Some(original) = original {
        *chain = either(conditions, chain.take(), original);
    }
    true
}

/// Has a closure capture the variable as it is when the chain starts, if it only reads it.
fn copy_for_closure(node: &mut Expr, name: &str, helpers: &Helpers, changes: &Changes) -> bool {
    let Some((closure, captured)) = walk::closure(node) else { return false };
    let variable = captured.iter_mut().find(|node| walk::variable(node) == Some(name));
    let readable = variable.filter(|_| !changes.may_change(&closure, name));
    readable.map(|variable| *variable = helpers.call(COPY, variable.take())).is_some()
}

/// `if conditions { then } else { otherwise }`.
fn either(conditions: Vec<Expr>, then: Expr, otherwise: Expr) -> Expr {
    let position = otherwise.start_position();
    let block = |value: Expr| StmtBlock::new([Stmt::Expr(value.into())], position, position);
    let expr = Expr::And(Box::new(conditions.into_iter().collect()), position);
    let flow = FlowControl { expr, body: block(then), branch: block(otherwise) };
    as_expression(vec![Stmt::If(flow.into(), position)], position)
}
