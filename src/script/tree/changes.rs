//! Which calls can change the value that they are called on. What is not known to be safe can.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rhai::{AST, Expr, FnCallExpr, ScriptFuncDef};

use super::walk::{self, Link, Node};
use super::{bodies, helpers};
use crate::script::{bindings, fields};

/// Rhai's methods that call a closure at once, keep no hold on it, and leave their array or map as
/// it is unless the closure changes `this`.
pub const VISITORS: &[&str] = &[
    "map",
    "filter",
    "reduce",
    "reduce_rev",
    "all",
    "some",
    "find",
    "find_map",
    "index_of",
    "zip",
    "for_each",
    "order",
    "order_by",
];
/// Those that call a closure in the same way, in order to change their array or map.
pub const EDITORS: &[&str] = &["sort", "sort_by", "dedup", "retain", "drain"];
/// Rhai's other methods that only read.
const READERS: &[&str] = &[
    "keys",
    "get",
    "contains",
    "is_empty",
    "extract",
    "order_desc",
    "to_string",
    "to_upper",
    "to_lower",
    "to_chars",
    "chars",
    "sub_string",
    "starts_with",
    "ends_with",
    "type_of",
];
/// Rhai's methods that change their value and give nothing.
const CHANGERS: &[&str] = &[
    "push",
    "append",
    "insert",
    "set",
    "pad",
    "clear",
    "truncate",
    "chop",
    "reverse",
    "splice",
    "sort",
    "sort_by",
    "sort_desc",
    "dedup",
    "mixin",
    "fill_with",
    "trim",
    "crop",
    "replace",
    "make_upper",
    "make_lower",
    "set_bit",
    "set_bits",
    "set_tag",
];
/// Those that change their value and give a part of it.
const TAKERS: &[&str] = &["pop", "shift", "remove", "split", "drain", "retain", "take"];

/// What is known of the functions that some code can call.
#[derive(Default)]
pub struct Changes {
    /// The script's functions and closures, by name. Of several with one name, any.
    own: HashMap<String, Arc<ScriptFuncDef>>,
    /// The methods that the script defines: functions that use `this`, and closures in maps.
    methods: HashSet<String>,
}

impl Changes {
    pub fn new(codes: &[&AST]) -> Self {
        let mut known = Self::default();
        for function in codes.iter().flat_map(|code| bodies::functions(code.shared_lib())) {
            if helpers::uses_this(&mut bodies::body(function)) {
                known.methods.insert(function.name.to_string());
            }
            known.own.insert(function.name.to_string(), function.clone());
        }
        for mut block in codes.iter().flat_map(|code| bodies::all_blocks(code)) {
            walk::block(&mut block, &mut |node| known.note_closures_in_maps(node));
        }
        known
    }

    fn note_closures_in_maps(&mut self, node: Node) {
        let mut note = |key: &str, value: &mut Expr| {
            self.methods.extend(walk::closure(value).map(|_| key.to_string()));
        };
        match node {
            Node::Other(Expr::Map(parts, _)) => {
                parts.0.iter_mut().for_each(|(key, value)| note(&key.name, value));
            }
            Node::Assigned(place, value) => match walk::split(place).1.last() {
                Some(Link::Member(Expr::Property(property, _))) => note(&property.2, value),
                Some(Link::Index(Expr::StringConstant(key, _))) => note(key, value),
                _ => {}
            },
            _ => {}
        }
    }

    /// Whether the script has a function or method of this name.
    pub fn is_own(&self, name: &str) -> bool {
        self.own.contains_key(name) || self.methods.contains(name)
    }

    /// Whether the call is to one of Rhai's methods whose only effect is to change their value.
    pub fn only_changes(&self, call: &FnCallExpr) -> bool {
        let name = call.name.as_str();
        CHANGERS.contains(&name) && !self.is_own(name) && bindings::find(name).is_none()
    }

    /// Whether the method itself only reads, whatever the closures given to it do.
    pub fn only_reads(&self, name: &str) -> bool {
        let is_in = |lists: [&[&str]; 2]| lists.iter().any(|list| list.contains(&name));
        let is_known = is_in([VISITORS, READERS])
            || fields::CALLABLE_FIELDS.contains(&name)
            || self.own.contains_key(name)
            || bindings::find(name).is_some();
        is_known && !is_in([CHANGERS, TAKERS]) && !self.methods.contains(name)
    }

    /// Whether a method call is sure to leave its value as it is.
    pub fn is_harmless(&self, call: &mut FnCallExpr) -> bool {
        self.only_reads(&call.name)
            && visiting_closure(call).is_none_or(|visitor| match walk::closure(visitor) {
                Some((closure, _)) => !self.may_change(&closure, "this"),
                None => visitor.is_constant(),
            })
    }

    /// Whether a closure may change a variable of this name, or `this`.
    pub fn may_change(&self, closure: &str, variable: &str) -> bool {
        let Some(function) = self.own.get(closure) else { return true };
        let is_it = |node: &Expr| walk::variable(node) == Some(variable);
        let mut found = false;
        walk::block(&mut bodies::body(function), &mut |node| {
            found |= match node {
                Node::Assigned(place, _) => is_it(walk::split(place).0),
                // Only a chain's first call is given the variable itself; the rest get results.
                Node::Chain(chain) => {
                    let (root, mut links) = walk::split(chain);
                    let first = links.iter_mut().find_map(Link::method);
                    is_it(root) && first.is_some_and(|call| !self.is_harmless(call))
                }
                // `push(this, 1)` is `this.push(1)`, and `f!()` runs in the caller's scope.
                Node::Call(call, _, false) if !call.is_operator_call() && call.name != "curry" => {
                    call.capture_parent_scope
                        || call.args.first().is_some_and(is_it) && !self.is_harmless_as_method(call)
                }
                Node::Other(node) => walk::closure(node).is_some_and(|(inner, captured)| {
                    captured.iter().any(is_it) && self.may_change(&inner, variable)
                }),
                Node::Call(..) => false,
            }
        });
        found
    }

    fn is_harmless_as_method(&self, call: &FnCallExpr) -> bool {
        let mut method = call.clone();
        method.args.remove(0);
        ["print", "debug"].contains(&call.name.as_str()) || self.is_harmless(&mut method)
    }
}

/// The argument of a method that Rhai calls for each item.
pub fn visiting_closure(call: &mut FnCallExpr) -> Option<&mut Expr> {
    let name = call.name.as_str();
    let place = usize::from(name == "zip");
    (VISITORS.contains(&name) || EDITORS.contains(&name)).then(|| call.args.get_mut(place))?
}
