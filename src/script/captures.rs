//! Lets a closure use the variable that its own chain starts from, as in `f.names.map(|n| f[n])`.
//!
//! Rhai locks that variable for the whole chain, so the closure could not read it. Such a chain is
//! made to start from a copy, which is the same as long as none of its calls changes anything.

use super::is_function;
use super::scan::{self, Token, TokenKind};

/// Rhai's methods that take a closure and leave their array as it is.
const VISITORS: [&str; 10] =
    ["map", "filter", "reduce", "reduce_rev", "all", "some", "find", "find_map", "index_of", "zip"];
/// What goes around a variable to copy it.
const COPY: [&str; 2] = ["[", "][0]"];

/// The code as Rhai must see it. Its lines are the same, but some are longer.
pub fn rewritten(code: &str) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for root in roots(code) {
        text.extend([&code[done..root.start], COPY[0], root.text, COPY[1]]);
        done = root.end();
    }
    text + &code[done..]
}

/// The byte of the code that a byte of its rewritten form stands for.
pub fn original_offset(code: &str, mut offset: usize) -> usize {
    for root in roots(code) {
        if offset > root.start {
            let added = COPY[0].len() + COPY[1].len();
            offset = if offset < root.end() + added { root.start } else { offset - added };
        }
    }
    offset
}

/// The variables to copy, in order.
fn roots(code: &str) -> Vec<Token<'_>> {
    let tokens = scan::code_tokens(code);
    let is_visit =
        |&place: &usize| VISITORS.contains(&tokens[place].text) && is_method(&tokens, place);
    let visits = (0..tokens.len()).filter(is_visit);
    let own = visits.filter_map(|place| captured_root(&tokens, place)).map(|root| tokens[root]);
    let templates =
        tokens.iter().filter(|token| token.text.starts_with('`') && token.text.contains('|'));
    let mut roots: Vec<Token> = own.chain(templates.flat_map(roots_in_template)).collect();
    roots.sort_unstable_by_key(|root| root.start);
    roots.dedup_by_key(|root| root.start);
    roots
}

/// The variables to copy within each `${...}` of a text in backticks.
fn roots_in_template<'a>(template: &Token<'a>) -> Vec<Token<'a>> {
    let (mut found, mut done) = (Vec::new(), 0);
    while let Some(dollar) = template.text[done..].find("${") {
        let start = done + dollar + 1;
        let rest = &template.text[start..];
        let length = scan::enclosed(&scan::tokens(rest)).last().map_or(0, Token::end);
        let placed = |root: Token<'a>| Token { start: template.start + start + root.start, ..root };
        found.extend(roots(&rest[..length]).into_iter().map(placed));
        done = start + length;
    }
    found
}

fn is_method(tokens: &[Token], place: usize) -> bool {
    let text = |place: usize| tokens.get(place).map(|token| token.text);
    place > 0 && text(place - 1) == Some(".") && text(place + 1) == Some("(")
}

/// Where the chain before a method starts, if that is a variable which the method's closure uses.
fn captured_root(tokens: &[Token], method: usize) -> Option<usize> {
    let root = scan::chain_start(&tokens[..=method])?;
    let is_variable = tokens[root].kind == TokenKind::Name
        && tokens[root + 1].text != "("
        && (root == 0 || tokens[root - 1].text != "::");
    let is_pure = |place: usize| {
        let name = tokens[place].text;
        VISITORS.contains(&name) || ["keys", "values"].contains(&name) || is_function(name)
    };
    let mut closure = scan::enclosed(&tokens[method + 1..]).iter().skip_while(|t| t.text != "|");
    (is_variable
        && closure.any(|token| token.text == tokens[root].text)
        && (root..method).filter(|&place| is_method(tokens, place)).all(is_pure))
    .then_some(root)
}
