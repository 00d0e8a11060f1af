//! Visits Rhai's tree, inner parts first. Rhai's own walk cannot change what it visits.

use rhai::{ASTFlags, Expr, FlowControl, FnCallExpr, FnPtr, Position, Stmt};

/// What a visitor is shown.
pub enum Node<'a> {
    /// The two sides of an assignment.
    Assigned(&'a mut Expr, &'a mut Expr),
    /// A whole chain of fields, indexes and method calls, such as `a.b[0].c()`.
    Chain(&'a mut Expr),
    /// A call, with the position of its name, and whether it is written as a method.
    Call(&'a FnCallExpr, Position, bool),
    /// Any other expression.
    Other(&'a mut Expr),
}

type Visitor<'a> = &'a mut dyn FnMut(Node);

/// Visits statements. A closure's body is not among them: it is a function of its own.
pub fn block(statements: &mut [Stmt], visit: Visitor) {
    for statement in statements {
        match statement {
            Stmt::If(flow, _)
            | Stmt::While(flow, _)
            | Stmt::Do(flow, ..)
            | Stmt::TryCatch(flow, _) => branches(flow, visit),
            Stmt::For(parts, _) => branches(&mut parts.2, visit),
            Stmt::Switch(parts, _) => {
                expression(&mut parts.0, visit);
                for case in &mut parts.1.expressions {
                    expression(&mut case.lhs, visit);
                    expression(&mut case.rhs, visit);
                }
            }
            Stmt::Var(parts, ..) => expression(&mut parts.1, visit),
            Stmt::Assignment(parts) => {
                expression(&mut parts.1.rhs, visit);
                chain_parts(&mut parts.1.lhs, visit);
                visit(Node::Assigned(&mut parts.1.lhs, &mut parts.1.rhs));
            }
            Stmt::FnCall(call, position) => arguments(call, *position, false, visit),
            Stmt::Block(inner) => block(inner.statements_mut(), visit),
            Stmt::Expr(value)
            | Stmt::BreakLoop(Some(value), ..)
            | Stmt::Return(Some(value), ..) => expression(value, visit),
            Stmt::Import(parts, _) => expression(&mut parts.0, visit),
            _ => {}
        }
    }
}

fn branches(flow: &mut FlowControl, visit: Visitor) {
    expression(&mut flow.expr, visit);
    block(flow.body.statements_mut(), visit);
    block(flow.branch.statements_mut(), visit);
}

fn arguments(call: &mut FnCallExpr, position: Position, is_method: bool, visit: Visitor) {
    call.args.iter_mut().for_each(|argument| expression(argument, visit));
    visit(Node::Call(call, position, is_method));
}

fn expression(node: &mut Expr, visit: Visitor) {
    let mut all = |items: &mut [Expr]| items.iter_mut().for_each(|item| expression(item, visit));
    match node {
        Expr::InterpolatedString(items, _) | Expr::Array(items, _) => all(items),
        Expr::And(items, _) | Expr::Or(items, _) | Expr::Coalesce(items, _) => all(items),
        Expr::Map(parts, _) => parts.0.iter_mut().for_each(|(_, value)| expression(value, visit)),
        Expr::Stmt(inner) => block(inner.statements_mut(), visit),
        Expr::FnCall(call, position) => return arguments(call, *position, false, visit),
        Expr::MethodCall(call, position) => return arguments(call, *position, true, visit),
        Expr::Dot(..) | Expr::Index(..) => {
            chain_parts(node, visit);
            return visit(Node::Chain(node));
        }
        _ => {}
    }
    visit(Node::Other(node));
}

fn chain_parts(chain: &mut Expr, visit: Visitor) {
    let (root, links) = split(chain);
    expression(root, visit);
    for Link::Index(part) | Link::Member(part) in links {
        expression(part, visit);
    }
}

/// One step of a chain.
pub enum Link<'a> {
    /// What stands in square brackets.
    Index(&'a mut Expr),
    /// A property or a method call.
    Member(&'a mut Expr),
}

/// What a chain starts from, and its steps in order. Any other expression has no steps.
pub fn split(chain: &mut Expr) -> (&mut Expr, Vec<Link<'_>>) {
    // Rhai nests a chain to the right, and flags an index that is itself a chain, as in `a[b[0]]`.
    let (mut parts, mut are_indexes, mut rest) = (Vec::new(), Vec::new(), chain);
    let mut goes_on = true;
    while goes_on && matches!(rest, Expr::Dot(..) | Expr::Index(..)) {
        are_indexes.push(matches!(rest, Expr::Index(..)));
        let (Expr::Dot(pair, flags, _) | Expr::Index(pair, flags, _)) = rest else {
            unreachable!()
        };
        goes_on = !flags.contains(ASTFlags::BREAK);
        parts.push(&mut pair.lhs);
        rest = &mut pair.rhs;
    }
    parts.push(rest);
    let root = parts.remove(0);
    let link = |(part, is_index)| if is_index { Link::Index(part) } else { Link::Member(part) };
    (root, parts.into_iter().zip(are_indexes).map(link).collect())
}

impl Link<'_> {
    /// The call, if this step is one.
    pub fn method(&mut self) -> Option<&mut FnCallExpr> {
        match self {
            Self::Member(Expr::MethodCall(call, _)) => Some(call),
            _ => None,
        }
    }
}

/// The name of a plain variable, or `this`.
pub fn variable(node: &Expr) -> Option<&str> {
    match node {
        Expr::Variable(parts, ..) if parts.2.is_empty() => Some(&parts.1),
        Expr::ThisPtr(_) => Some("this"),
        _ => None,
    }
}

/// If this is a closure as written, the name of its function and the variables that it captures.
/// Rhai makes one that captures into `{ share the variables; curry(function, variables...) }`.
pub fn closure(node: &mut Expr) -> Option<(String, &mut [Expr])> {
    let name = |node: &Expr| match node {
        Expr::DynamicConstant(value, _) => Some(value.read_lock::<FnPtr>()?.fn_name().to_string()),
        _ => None,
    };
    let Expr::Stmt(inner) = node else { return Some((name(node)?, &mut [])) };
    let [Stmt::Share(_), Stmt::Expr(curried)] = &mut inner.statements_mut()[..] else {
        return None;
    };
    let Expr::FnCall(curry, _) = &mut **curried else { return None };
    let (function, captured) = curry.args.split_first_mut()?;
    Some((name(function)?, captured))
}
