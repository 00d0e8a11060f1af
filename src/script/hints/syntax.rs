//! Code that does not parse.

use rhai::{LexError, ParseErrorType};

use super::{habits, lowercased};
use crate::error::Error;
use crate::script::bindings;
use crate::script::scan::{self, Token, TokenKind};
use crate::{control, limits};

/// The tokens around a fault.
struct Spot<'a> {
    code: &'a str,
    tokens: Vec<Token<'a>>,
    /// The place of the token at fault; past the last if the code ended too soon.
    at: usize,
}

impl<'a> Spot<'a> {
    /// The token this many places from the fault.
    fn token(&self, shift: isize) -> Option<&Token<'a>> {
        self.tokens.get(self.at.checked_add_signed(shift)?)
    }

    fn text(&self, shift: isize) -> &'a str {
        self.token(shift).map_or("", |token| token.text)
    }

    fn is(&self, shift: isize, kind: TokenKind) -> bool {
        self.token(shift).is_some_and(|token| token.kind == kind)
    }

    fn starts_line(&self) -> bool {
        let pair = self.token(-1).zip(self.token(0));
        pair.is_some_and(|(before, token)| self.code[before.end()..token.start].contains('\n'))
    }

    fn open_bracket(&self) -> Option<&'a str> {
        scan::open_brackets(&self.tokens[..self.at]).last().map(|&place| self.tokens[place].text)
    }

    /// The first word of the fault's line.
    fn line_opening(&self) -> &'a str {
        let offset = self.token(0).map_or(self.code.trim_end().len(), |token| token.start);
        let line_start = self.code[..offset].rfind('\n').unwrap_or(0);
        self.tokens.iter().find(|token| token.start >= line_start).map_or("", |token| token.text)
    }
}

/// The error for a fault at byte `offset` of `code`.
pub fn explain_syntax(fault: &ParseErrorType, code: &str, offset: usize) -> Error {
    let tokens = scan::code_tokens(code);
    let at = tokens.iter().position(|token| token.end() > offset).unwrap_or(tokens.len());
    let spot = Spot { code, tokens, at };
    let message = match fault {
        ParseErrorType::ExprTooDeep => {
            let message = match scan::bracket_beyond(code, limits::BRACKET_DEPTH) {
                Some(_) => format!("the code is nested over {} levels deep", limits::BRACKET_DEPTH),
                None => "one expression has too many operators or calls in a row".to_string(),
            };
            return Error::limit(message).with_help("give its parts names with let");
        }
        ParseErrorType::BadInput(LexError::ImproperSymbol(..)) => {
            format!("unexpected {}", spot.text(0))
        }
        other => lowercased(&other.to_string()),
    };
    let help = (literal_habit(&spot).or_else(|| operator_habit(&spot)))
        .or_else(|| word_habit(&spot, fault))
        .or_else(|| punctuation(&spot, fault));
    match help {
        Some(help) => Error::argument(message).with_help(help),
        None => Error::argument(lowercased(&fault.to_string())),
    }
}

fn literal_habit(spot: &Spot) -> Option<String> {
    let text = spot.text(0);
    Some(match text {
        _ if text.starts_with('\'') => {
            format!("text goes in double quotes: \"{}\"", text.trim_matches('\''))
        }
        _ if text.starts_with('"') && spot.text(-1) == "f" => {
            "put values into text with backticks: `mean ${x}`".to_string()
        }
        _ if text.starts_with('"') && text.contains('\\') => habits::windows_path(text)
            .unwrap_or_else(|| {
                "a backslash starts an escape; write \\\\, or / in a path".to_string()
            }),
        _ if spot.token(0).is_some_and(|token| token.open) => {
            format!("end the text with {}", &text[..1])
        }
        "\u{201c}" | "\u{201d}" | "\u{2018}" | "\u{2019}" => {
            "use straight double quotes: \"".to_string()
        }
        "#" => "a comment starts with //, and a map with #{".to_string(),
        "." if spot.is(1, TokenKind::Number) => format!("write the zero: 0.{}", spot.text(1)),
        _ if spot.text(-1) == "." && spot.is(0, TokenKind::Number) => {
            format!("write the zero: 0.{text}")
        }
        _ if spot.text(-1) == "." && spot.is(-2, TokenKind::Number) => {
            format!("write the zero: {}.0", spot.text(-2))
        }
        _ if !text.is_ascii() && spot.is(0, TokenKind::Name) => {
            format!("names in code are ASCII; reach a column as data[\"{text}\"]")
        }
        _ => return None,
    })
}

fn operator_habit(spot: &Spot) -> Option<String> {
    let name = spot.text(-1);
    Some(match (spot.text(0), spot.open_bracket()) {
        ("<-", _) => format!("to assign, write let {name} = ...; to compare, write {name} < -..."),
        ("=" | ":", Some("(")) => named_argument(spot),
        ("=", Some("#{")) => format!("a map has colons: #{{ {name}: ... }}"),
        (":", Some("{")) => "a map starts with #{, as in #{ years: 100 }".to_string(),
        (":", Some("[")) => {
            "take a part with window(), head() or tail(); a range is 0..10".to_string()
        }
        (":", _) if spot.is(1, TokenKind::Number) => {
            "a range is written 0..10, or 1..=10".to_string()
        }
        (":", _) => "a block goes in braces: if x > 0 { ... }".to_string(),
        ("$", _) => format!("a column is {name}[\"{0}\"], and a field {name}.{0}", spot.text(1)),
        ("%" | "|" | ">", _)
            if [spot.text(1), name].iter().any(|&s| matches!(s, ">" | "%" | "|")) =>
        {
            "chain calls with a dot: x.log().diff()".to_string()
        }
        (".", _) if spot.at == 0 => "to go on from the last result, start with ans".to_string(),
        _ => return None,
    })
}

/// The advice for `f(lag = 3)`.
fn named_argument(spot: &Spot) -> String {
    let name = spot.text(-1);
    let value = if matches!(spot.text(2), ")" | ",") { spot.text(1) } else { "..." };
    let call = scan::open_call(&spot.tokens[..spot.at]);
    match call.and_then(|place| bindings::find(spot.tokens[place].text)) {
        Some(function) if function.parameters().any(|parameter| parameter.name == name) => format!(
            "arguments have no names: give {value} in the place of {name} in {}; options go last, in a map: #{{ key: value }}",
            function.usage()
        ),
        _ if name == "rm" && spot.text(-3) == "na" || name == "skipna" => {
            "leave it out: gaps are always passed over".to_string()
        }
        Some(function) if function.all_options().all(|option| option.name != name) => format!(
            "{name} is no option of {}; options go last, in a map: #{{ key: value }}",
            function.usage()
        ),
        _ => format!("options go last, in a map: #{{ {name}: {value} }}"),
    }
}

fn word_habit(spot: &Spot, fault: &ParseErrorType) -> Option<String> {
    const WORDS: [&str; 9] =
        ["def", "function", "lambda", "elif", "and", "or", "not", "var", "null"];
    let foreign =
        [spot.text(0), spot.text(-1), spot.line_opening()].into_iter().find(|w| WORDS.contains(w));
    let defines_function =
        spot.text(0) == "{" && spot.tokens.iter().any(|token| token.text == "function");
    if let Some(advice) =
        foreign.or(defines_function.then_some("function")).and_then(habits::instead_of)
    {
        return Some(advice.to_string());
    }
    match fault {
ParseErrorType::Reserved(word) if spot.open_bracket() == Some("#{") && spot.text(1) == ":" => {
Some(match word.as_str() {
"yield" => "what a reservoir supplies is the option demand; a key of your own needs quotes: #{ \"yield\": ... }".to_string(),
_ => format!("as a key it needs quotes: #{{ \"{word}\": ... }}"),
}) }
ParseErrorType::Reserved(word) if spot.is(0, TokenKind::Name) => {
            Some(format!("choose another name; as a key it needs quotes: x[\"{word}\"]"))
        }
        _ if spot.text(0) == "_" => Some("the last result is ans".to_string()),
        _ if matches!(spot.line_opening(), "import" | "from") && !spot.is(-1, TokenKind::Text) => {
            Some(
                "everything is built in; your own script is loaded by import \"file\" as name;"
                    .to_string(),
            )
        }
        _ if spot.line_opening() == "for" && spot.text(-2) == "(" => {
            Some("a loop is written for i in 0..10 { ... }".to_string())
        }
        _ => None,
    }
}

fn punctuation(spot: &Spot, fault: &ParseErrorType) -> Option<String> {
    match (fault, spot.open_bracket()) {
        (_, Some(bracket)) if spot.token(0).is_none() => Some(format!("a {bracket} is still open")),
        (ParseErrorType::MissingToken(token, _), _) if token == ";" && spot.starts_line() => {
            Some("end the line before with a semicolon".to_string())
        }
        _ => None,
    }
}

/// Warns of each `-x ** 2`, in which Rhai, unlike mathematics, takes the sign first.
pub fn warn_of_negated_powers(code: &str) {
    let tokens = scan::code_tokens(code);
    let inserts = tokens.iter().flat_map(|token| scan::inserts(token.text));
    inserts.filter(|insert| insert.contains("**")).for_each(warn_of_negated_powers);
    for power in (1..tokens.len()).filter(|&place| tokens[place].text == "**") {
        let base = scan::chain_start(&tokens[..power]);
        let Some(base) = base.filter(|&base| base > 0 && tokens[base - 1].text == "-") else {
            continue;
        };
        if base == 1 || !tokens[base - 2].ends_operand() {
            let base = &code[tokens[base].start..tokens[power - 1].end()];
            control::warn(format!(
                "-{base} ** n is (-{base}) ** n here; for the other meaning write -({base} ** n)"
            ));
        }
    }
}
