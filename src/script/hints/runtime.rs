//! Code that parses, but fails.

use rhai::{Dynamic, EvalAltResult, Map};

use super::{habits, lowercased};
use crate::error::{Error, count, nearest};
use crate::script::scan::{self, Token, TokenKind};
use crate::script::{bindings, fields, object};
use crate::{io, limits, render};

/// What the failed code could see, from which the way out is guessed.
pub trait Surroundings {
    /// The names of the variables, in order.
    fn variable_names(&self) -> Vec<String>;

    /// The name of every function, Rhai's own included.
    fn function_names(&self) -> Vec<String>;

    /// The value of the chain that ends these tokens, if finding it calls nothing but `dataset`.
    fn peek(&self, tokens: &[Token]) -> Option<Dynamic>;
}

/// The error for a fault at byte `offset` of `code`.
pub fn explain_runtime(
    fault: &EvalAltResult,
    code: &str,
    offset: usize,
    session: &impl Surroundings,
) -> Error {
    let tokens = scan::code_tokens(code);
    let at = tokens.iter().position(|token| token.end() > offset).unwrap_or(tokens.len());
    let (before, after) = tokens.split_at(at);
    let plain = |message: String, help: &str| Error::argument(message).with_help(help);
    match fault {
        EvalAltResult::ErrorRuntime(thrown, _) => thrown_error(thrown, after),
        EvalAltResult::ErrorVariableNotFound(name, _) => {
            let error = unknown_variable(name, &tokens, after, session);
            // In `library(zoo)` the argument fails before the call can.
            let call = scan::open_call(before).map(|place| before[place].text);
            match call
                .filter(|call| ["library", "require"].contains(call))
                .and_then(habits::instead_of)
            {
                Some(advice) => error.with_help(advice),
                None => error,
            }
        }
        EvalAltResult::ErrorFunctionNotFound(signature, _) => unknown_function(signature, session),
        EvalAltResult::ErrorPropertyNotFound(key, _) => {
            let owner = before.split_last().and_then(|(_, chain)| session.peek(chain));
            match owner.filter(Dynamic::is_map) {
                Some(map) => Error::unknown("key", key, &fields::names(&map)),
                None => plain(format!("there is no key \"{key}\""), "keys() lists a map's keys"),
            }
        }
        EvalAltResult::ErrorIndexingType(text, _) | EvalAltResult::ErrorDotExpr(text, _)
            if text.contains(" = ") || text.contains("setter") =>
        {
            let field = after.iter().find(|token| token.kind == TokenKind::Name);
            match field.map(|token| token.text) {
                Some("units") => fields::unchangeable()
                    .with_help("name a copy's units: q = q.with_units(\"m3/s\")"),
                Some("name" | "names") => {
                    fields::unchangeable().with_help("rename a copy: q = q.rename(\"flow\")")
                }
                _ => fields::unchangeable(),
            }
        }
        EvalAltResult::ErrorDotExpr(text, _) if text.contains("getter") => {
            let quoted: Vec<&str> = text.split('\'').skip(1).step_by(2).collect();
            let (name, owner) = (quoted.first().unwrap_or(&""), quoted.last().unwrap_or(&""));
            let error = Error::argument(format!("{} has no field \"{name}\"", in_words(owner)));
            match session.function_names().iter().any(|known| known == name) {
                true => error
                    .with_help(format!("{name} is a function, so it needs brackets: .{name}()")),
                false => error,
            }
        }
        EvalAltResult::ErrorMismatchDataType(wanted, found, _) => {
            let error = Error::argument(format!(
                "expected {}, but found {}",
                in_words(wanted),
                in_words(found)
            ));
            match (wanted.as_str(), found.as_str()) {
                ("i64", "f64") => error.with_help("drop the fraction with to_int(x)"),
                ("bool", _) => error.with_help("a condition is a comparison, as in x > 0"),
                _ => error,
            }
        }
        EvalAltResult::ErrorArrayBounds(len, place, _) => plain(
            format!("an array of {} has no item {place}", count(*len, "item")),
            "items count from 0, and -1 is the last",
        ),
        EvalAltResult::ErrorStackOverflow(_) => plain(
            format!("the recursion is over {} deep", count(limits::CALL_DEPTH, "call")),
            "see that the function stops calling itself, or use a loop",
        ),
        EvalAltResult::ErrorDataRace(..) => plain(
            "a closure uses a variable that is being changed or called".to_string(),
            "copy it first, as in: let before = a; a.retain(|x| x > before.mean())",
        ),
        EvalAltResult::ErrorFor(_) => plain(
            "a for loop cannot go through this value".to_string(),
            "give a range such as 0..10, an array, a series, a frame, a table, an ensemble or a map's keys()",
        ),
        EvalAltResult::ErrorArithmetic(text, _) if text.ends_with("% 0") => plain(
            "there is no remainder of a division by 0".to_string(),
            "see that the number after % is not 0",
        ),
        EvalAltResult::ErrorArithmetic(text, _) if text.contains("overflow") => plain(
            lowercased(text),
            "whole numbers end near 9e18; write one of them as a float, as in 2.0",
        ),
        other => {
            let text = other.to_string();
            Error::argument(lowercased(text.rsplit_once(" (line ").map_or(&text, |(text, _)| text)))
        }
    }
}

/// What a function raised or a script threw.
fn thrown_error(thrown: &Dynamic, after: &[Token]) -> Error {
    let field = |key: &str| Some(thrown.read_lock::<Map>()?.get(key)?.to_string());
    let shown = || object::to_value(thrown).map(|value| render::inline(&value)).unwrap_or_default();
    let message =
        field("message").or_else(|| thrown.clone().into_string().ok()).unwrap_or_else(shown);
    // In "C:\temp\new.csv" both escapes are valid, so only the missing file shows the slip.
    let arguments = after.iter().take_while(|token| token.text != ")");
    let path = arguments
        .filter(|_| message.contains(char::is_control))
        .find_map(|token| habits::windows_path(token.text));
    match path.or_else(|| field("help")).filter(|help| !help.is_empty()) {
        Some(help) => Error::argument(message).with_help(help),
        None => Error::argument(message),
    }
}

fn unknown_variable(
    name: &str,
    tokens: &[Token],
    after: &[Token],
    session: &impl Surroundings,
) -> Error {
    let variables = session.variable_names();
    let declared = tokens.windows(2).filter(|pair| matches!(pair[0].text, "let" | "const" | "for"));
    let declared = declared.filter(|pair| pair[1].kind == TokenKind::Name).map(|pair| pair[1].text);
    let known = variables.iter().map(String::as_str).chain(declared).filter(|known| *known != name);
    let next = after.get(1).map_or("", |token| token.text);
    let help = if variables.iter().any(|known| known == name) {
        format!("a function does not see the variables outside it; pass {name} as an argument")
    } else if next == "=" {
        format!("a new variable starts with let: let {name} = ...")
    } else if name == "ans" {
        "ans is the last result that the prompt showed, and there is none yet".to_string()
    } else if let Some(function) = bindings::find(name) {
        format!("{name} is a function, so it needs brackets: {}", function.usage())
    } else if io::dataset_names().contains(&name) {
        format!("that data set is dataset(\"{name}\")")
    } else if let Some(advice) = habits::instead_of(name) {
        advice.to_string()
    } else if let Some(near) = nearest(name, known).filter(|_| name.len() > 1) {
        format!("did you mean {near}?")
    } else {
        format!("define it with let {name} = ...; text goes in double quotes")
    };
    Error::argument(format!("there is no variable \"{name}\"")).with_help(help)
}

/// Rhai gives the same error for a wrong name, count or type, with a signature such as `acf (series, f64)`.
fn unknown_function(signature: &str, session: &impl Surroundings) -> Error {
    let (name, types) = signature.split_once(" (").unwrap_or((signature, ""));
    let types: Vec<&str> =
        types.strip_suffix(')').unwrap_or(types).split_terminator(", ").collect();
    let given = types.iter().map(|name| in_words(name)).collect::<Vec<_>>().join(" and ");
    if !name.starts_with(scan::is_name_part) {
        let error = Error::argument(format!("{name} does not work on {given}"));
        return match types.contains(&"array") {
            true => error
                .with_help("arrays have no arithmetic; use series(array), or array.map(|x| x * 2)"),
            false => error,
        };
    }
    if let Some(function) = bindings::find(name) {
        let (least, most) = function.arity().into_inner();
        let wanted = if least == most {
            count(most, "argument")
        } else {
            format!("{least} to {most} arguments")
        };
        return Error::argument(format!("{name} takes {wanted}, but was given {}", types.len()))
            .with_help(format!(
                "call it as {}; the value before a dot is the first",
                function.usage()
            ));
    }
    let functions = session.function_names();
    if functions.iter().any(|known| known == name) {
        let given = if given.is_empty() { "no arguments" } else { &given };
        let error = Error::argument(format!("{name} cannot be called with {given}"));
        return match types.first() {
            _ if name == "print" => error.with_help("join them in backticks: print(`mean ${x}`)"),
            Some(&"series") => error.with_help("a series' values are an array: s.values"),
            Some(&"table") => {
                error.with_help("a table's rows are an array: t.rows; see also sort_rows()")
            }
            _ => error.with_help("check the number and the kinds of its arguments"),
        };
    }
    let declared = || nearest(name, bindings::functions().map(|function| function.name()));
    let help = if session.variable_names().iter().any(|known| known == name) {
        format!(
            "{name} is a variable; a closure is called as {name}.call(...), and an item is {name}[0]"
        )
    } else if let Some(advice) = habits::instead_of(name) {
        advice.to_string()
    } else if let Some(near) =
        declared().or_else(|| nearest(name, functions.iter().map(String::as_str)))
    {
        format!("did you mean {near}?")
    } else {
        "help() lists the functions, and help(\"word\") searches them".to_string()
    };
    Error::argument(format!("there is no function \"{name}\"")).with_help(help)
}

/// One of Rhai's type names as users would say it.
fn in_words(type_name: &str) -> String {
    match type_name {
        "i64" => "a whole number".to_string(),
        "f64" => "a number".to_string(),
        "bool" => "true or false".to_string(),
        "Fn" => "a function".to_string(),
        "()" => "()".to_string(),
        name if name.contains("str") => "text".to_string(),
        name => object::with_article(name),
    }
}
