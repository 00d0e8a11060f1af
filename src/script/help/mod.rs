//! Help at the prompt, from the functions' declarations.

mod search;

use super::bindings::{self, TOPICS};
use super::function::{Function, Topic};
use super::signature::Opt;
use crate::error::{Error, Result, nearest};
use crate::report::{Block, Report, Table};

/// The prompt's own commands, and what each does.
pub const COMMANDS: &[(&str, &str)] = &[
    (":vars", "Lists the variables and functions."),
    (":run FILE", "Runs a script here, with any further words as its args."),
    (":time CODE", "Runs the code, and says how long it took."),
    (":save FILE", "Saves the lines that worked as a script, seeds included."),
    (":quit", "Leaves, as does Ctrl-D."),
];

const FIRST_STEPS: &str = r##"let days = dataset("delaware_daily")[0]  // or read(path)
let q = days.aggregate("monthly")
q.compare([thomas_fiering(), multiscale(), longterm()])
let model = q.fit(longterm())
let runs = model.generate(#{ realizations: 200, seed: 7 })
runs.write("flows.csv")
let sizes = runs.storage(#{ volume: "Mm3" })
write(["# My river", q.plot(), sizes], "report.html")"##;

const KEYS: &[(&str, &str)] = &[
    ("Tab", "Completes names, fields, options, columns and paths."),
    ("Up, Ctrl-R", "Recalls and searches earlier lines."),
    ("Ctrl-C", "Stops the work or drops the line. Variables are kept."),
    ("ans", "The last result shown."),
    ("print(x)", "Shows the whole of a result that was shortened."),
];

const GRAMMAR: &[(&str, &str)] = &[
    ("let x = 1;", "A new variable. In a script, statements end with a semicolon."),
    ("x.f(y)", "The same as f(x, y), so calls chain from left to right."),
    ("#{ years: 50 }", "A map. A function's options are one, given last."),
    ("[1, 2, 3]", "An array. Items count from 0, and -1 is the last."),
    ("\"text\"", "Text. Backticks take values: `mean ${x}`."),
    ("2 ** 3", "A power. 1/2 is 0.5, and log is the natural logarithm."),
    ("// note", "A comment."),
    ("if a > b { } else { }", "A choice. Conditions join with && and ||."),
    ("for i in 0..10 { }", "A loop, also over arrays, series, frames, tables and ensembles."),
    ("fn f(x) { x * 2 }", "A function. It sees only its arguments."),
    ("|x| x * 2", "A closure, for map and filter. Call one as f.call(1)."),
    ("try { } catch (e) { }", "Goes on after an error, whose text is e.message."),
];

fn terms(pairs: &[(&str, &str)]) -> Block {
    Block::Terms(pairs.iter().map(|&(term, text)| (term.into(), text.into())).collect())
}

/// Everything that `help` knows by name.
pub fn subjects() -> Vec<&'static str> {
    let topics = TOPICS.iter().map(|topic| topic.name);
    bindings::functions()
        .map(|function| function.name())
        .chain(topics)
        .chain(["prompt", "language"])
        .collect()
}

/// How to start, and every function's name.
pub fn overview() -> Report {
    let names = |topic: &Topic| {
        topic.functions.iter().map(|function| function.name()).collect::<Vec<_>>().join(" ")
    };
    let mut report = Report::new("help", "From a daily record to a reservoir's size");
    report
        .block(Block::Code(FIRST_STEPS.to_string()))
        .text("The functions, by topic:")
        .block(Block::Terms(TOPICS.iter().map(|topic| (topic.name.into(), names(topic))).collect()))
        .text("For more:")
        .block(terms(&[
            ("?fit", "A function's options and example. The same as help(\"fit\")."),
            ("?drought", "A topic, or a search for any words, such as ?water year."),
            ("models()", "Which model to use when."),
            ("?language", "Variables, loops and functions."),
            ("?prompt", "Keys, and commands such as :vars and :save."),
        ]));
    report
}

/// The help for a function or topic, or else the functions that mention these words.
pub fn about(subject: &str) -> Result<Report> {
    let subject = subject.trim().trim_end_matches("()");
    let name = subject.to_lowercase();
    let topic = TOPICS.iter().find(|topic| topic.name == name);
    let page =
        |title: &str, blocks: Vec<Block>| Ok(Report { blocks, ..Report::new("help", title) });
    match (bindings::find(&name), topic) {
        (Some(function), None) => Ok(function_page(function)),
        (Some(function), Some(topic)) => {
            let mut report = function_page(function);
            report.block(Block::Section(list(topic.title, topic.functions.iter())));
            Ok(report)
        }
        (None, Some(topic)) => Ok(list(topic.title, topic.functions.iter())),
        _ if name == "prompt" => page("The prompt", vec![terms(COMMANDS), terms(KEYS)]),
        _ if name == "language" => page("The language", vec![terms(GRAMMAR)]),
        _ => found(subject),
    }
}

fn list(title: &str, functions: impl Iterator<Item = &'static Function>) -> Report {
    let mut report = Report::new("help", title);
    report.block(Block::Terms(functions.map(|f| (f.name().into(), f.summary.into())).collect()));
    report
}

fn function_page(function: &Function) -> Report {
    let mut report = Report::new("help", function.usage());
    report.field("name", function.name()).field("example", function.example);
    report.text(function.prose().join("\n\n"));
    if function.has_options() {
        let describe = |option: &Opt| {
            let default = option.shown_default().map(|default| format!("; default: {default}"));
            let text = format!(
                "{} ({}{})",
                option.text,
                option.kind.describe(),
                default.unwrap_or_default()
            );
            (option.name.to_string(), text)
        };
        report.block(Block::Terms(function.all_options().map(describe).collect()));
    }
    let mut example = Report::new("help", "Example");
    example.block(Block::Code(function.example.to_string()));
    report.block(Block::Section(example));
    let others = search::also_named(function.name());
    if !others.is_empty() {
        report.block(Block::Section(list("See also", others.into_iter())));
    }
    report
}

/// What a search finds: the best with what each does, and the rest by name.
fn found(words: &str) -> Result<Report> {
    const DESCRIBED: usize = 6;
    let (hits, habit) = (search::find(words), super::hints::instead_of(words));
    if hits.is_empty() {
        let help = (habit.map(String::from))
            .or_else(|| nearest(words, subjects()).map(|near| format!("did you mean \"{near}\"?")))
            .unwrap_or_else(|| "help() lists every function".to_string());
        return Err(Error::argument(format!("no help mentions \"{words}\"")).with_help(help));
    }
    let names: Vec<&str> = hits.iter().map(|hit| hit.function.name()).collect();
    let describe = |hit: &search::Hit| {
        let parts = [hit.function.summary].into_iter().chain(hit.passage.as_deref());
        (hit.function.name().to_string(), parts.collect::<Vec<_>>().join(" "))
    };
    let mut report = Report::new("help", format!("Functions for \"{words}\", the likeliest first"));
    report.field("names", names.clone());
    report.block(Block::Terms(hits.iter().take(DESCRIBED).map(describe).collect()));
    if names.len() > DESCRIBED {
        report.text(format!("Also: {}.", names[DESCRIBED..].join(", ")));
    }
    if let Some(advice) = habit {
        report.text(format!("For {words} as in other languages: {advice}."));
    }
    Ok(report)
}

/// Every spec, with when to use it.
pub fn models() -> Table {
    let specs = || bindings::functions().filter(|function| function.is_spec());
    Table::new("Which model when")
        .column("spec", specs().map(|function| function.name()))
        .column("use_when", specs().map(|function| function.use_when))
        .note("compare() ranks generators on your record, and backtest() ranks forecasts. help(\"name\") has each spec's options.")
}
