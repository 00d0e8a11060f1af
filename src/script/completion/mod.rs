//! What could come next in unfinished code.

mod known;

use known::Known;

use super::function::Function;
use super::hints::Surroundings;
use super::scan::{self, Token, TokenKind};
use super::signature::Kind;
use super::sorts::Sort;
use super::{Session, bindings, help};
use crate::io;

/// The most useful of Rhai's own functions, which have no declaration here.
const OF_RHAI: [(Sort, &str); 3] = [
    (Sort::Array, "contains filter is_empty push reduce reverse sort"),
    (Sort::Map, "contains is_empty keys"),
    (Sort::Text, "contains is_empty replace split starts_with to_lower to_upper trim"),
];

/// What could replace the end of the code, from the byte `start`.
#[derive(Debug)]
pub struct Completion {
    /// Where the word being typed starts.
    pub start: usize,
    /// The words that start as it does, each with what always follows it.
    pub words: Vec<String>,
    /// Whether it is the path of a file instead.
    pub is_path: bool,
}

/// The completions at the end of `code`.
pub fn complete(code: &str, session: &Session) -> Completion {
    let mut tokens = scan::tokens(code);
    let last = tokens.pop_if(|token| {
        token.end() == code.len()
            && (token.open || matches!(token.kind, TokenKind::Name | TokenKind::Comment))
    });
    tokens.retain(|token| token.kind != TokenKind::Comment);
    let (start, words) = match last.map(|token| (token.kind, token.start)) {
        Some((TokenKind::Comment, _)) => (code.len(), Some(Vec::new())),
        Some((TokenKind::Text, quote)) => (quote + 1, texts(&tokens, session)),
        name => (name.map_or(code.len(), |(_, start)| start), Some(names(&tokens, session))),
    };
    let is_path = words.is_none();
    let mut words = words.unwrap_or_default();
    words.retain(|word| word.starts_with(&code[start..]) && !word.contains(char::is_control));
    words.sort();
    words.dedup();
    Completion { start, words, is_path }
}

fn called(tokens: &[Token]) -> Option<&'static Function> {
    bindings::find(tokens[scan::open_call(tokens)?].text)
}

/// The function whose options the innermost open bracket holds.
fn options_of(tokens: &[Token]) -> Option<&'static Function> {
    let [.., round, map] = scan::open_brackets(tokens)[..] else { return None };
    called(tokens).filter(|_| (tokens[round].text, tokens[map].text) == ("(", "#{"))
}

fn names(tokens: &[Token], session: &Session) -> Vec<String> {
    let (previous, before) =
        tokens.split_last().map_or(("", tokens), |(last, rest)| (last.text, rest));
    if let Some(function) = options_of(tokens).filter(|_| matches!(previous, "#{" | ",")) {
        return function.all_options().map(|option| format!("{}: ", option.name)).collect();
    }
    let is_method = previous == ".";
    let owner = if is_method { Known::at_end(before, session) } else { None };
    let mut words = match is_method {
        true => owner.as_ref().map(Known::names).unwrap_or_default(),
        false => session.variable_names(),
    };
    words.retain(|word| word.is_ascii() && word.chars().all(scan::is_name_part));
    let suits = |function: &&Function| {
        let is_field = words.iter().any(|word| word == function.name());
        let subjects = function.subjects();
        let works = owner.as_ref().map_or(!subjects.is_empty(), |owner| owner.is(subjects));
        !is_method || (works && !is_field)
    };
    let call = |function: &Function| {
        format!("{}{}", function.name(), if *function.arity().end() == 0 { "()" } else { "(" })
    };
    let functions: Vec<String> = bindings::functions().filter(suits).map(call).collect();
    words.extend(functions);
    let of_rhai =
        OF_RHAI.iter().filter(|(sort, _)| owner.as_ref().is_some_and(|it| it.is(&[*sort])));
    words.extend(of_rhai.flat_map(|(_, names)| names.split(' ')).map(|name| format!("{name}(")));
    words.extend(session.own_function_names().iter().map(|name| format!("{name}(")));
    if !is_method {
        words.extend(scan::KEYWORDS.iter().chain(&["print("]).map(ToString::to_string));
    }
    words
}

/// The texts that could stand in the quotes just opened; `None` for a path.
fn texts(tokens: &[Token], session: &Session) -> Option<Vec<String>> {
    let parts =
        |chain: &[Token]| Known::at_end(chain, session).map(|owner| owner.keys).unwrap_or_default();
    let owned = |words: &[&str]| words.iter().map(ToString::to_string).collect::<Vec<_>>();
    let words = match (tokens, options_of(tokens), called(tokens)) {
        ([chain @ .., last, bracket], ..) if bracket.text == "[" && last.ends_operand() => {
            parts(&tokens[..=chain.len()])
        }
        ([.., key, _colon], Some(function), _) => {
            match function
                .all_options()
                .find(|option| option.name == key.text)
                .map(|option| option.kind)
            {
                Some(Kind::Choice(words)) => owned(words),
                _ => Vec::new(),
            }
        }
        (_, _, Some(function)) => match function.name() {
            _ if function.parameters().any(|parameter| parameter.name == "path") => return None,
            "dataset" => owned(&io::dataset_names()),
            "help" => owned(&help::subjects()),
            "select" | "rename" | "sort_rows" => parts(first_argument(tokens)),
            _ => owned(&function.quoted_words()),
        },
        _ => return None,
    };
    Some(
        words
            .iter()
            .map(|word| format!("{}\"", word.replace('\\', "\\\\").replace('"', "\\\"")))
            .collect(),
    )
}

/// Tokens that end with the first argument of the open call.
fn first_argument<'a>(tokens: &'a [Token<'a>]) -> &'a [Token<'a>] {
    let name = scan::open_call(tokens).unwrap_or(0);
    match name.checked_sub(1).filter(|&dot| tokens[dot].text == ".") {
        Some(dot) => &tokens[..dot],
        None => known::first_argument(tokens.get(name + 2..).unwrap_or_default()),
    }
}

/// How the function whose call is open at the end of `code` is called.
pub fn signature(code: &str) -> Option<String> {
    called(&scan::code_tokens(code)).map(|function| function.usage())
}

/// Whether freshet has a function of that name.
pub fn is_function(name: &str) -> bool {
    name == "print" || bindings::find(name).is_some()
}
