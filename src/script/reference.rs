//! `docs/reference.md`, from the functions' declarations.

use super::bindings::TOPICS;
use super::function::{Function, Topic};
use super::signature::Opt;

const INTRODUCTION: &str = "\
# Function reference

`freshet --reference > docs/reference.md` writes this page from the declarations that also feed `help`.

`f(x, y)` and `x.f(y)` are the same call. A parameter written `name?` or `name = 1` may be left out.
Options go last, in one map: `#{ years: 50 }`. [The language](language.md) has the rest of the grammar.
";

/// The whole page, in Markdown.
pub fn reference() -> String {
    let mut parts = vec![INTRODUCTION.to_string(), index()];
    for topic in TOPICS {
        parts.push(format!("## {}\n", topic.title));
        parts.extend(topic.functions.iter().map(section));
    }
    parts.join("\n").trim_end().to_string()
}

fn index() -> String {
    let row = |topic: &Topic| {
        let links = topic.functions.iter().map(|function| format!("[{0}](#{0})", function.name()));
        format!("| {} | {} |\n", topic.title, links.collect::<Vec<_>>().join(", "))
    };
    format!("| Topic | Functions |\n|---|---|\n{}", TOPICS.iter().map(row).collect::<String>())
}

fn section(function: &Function) -> String {
    let mut parts = vec![format!("### {}", function.name()), format!("`{}`", function.usage())];
    parts.extend(function.prose().iter().map(|paragraph| escaped(paragraph)));
    if function.has_options() {
        let row = |option: &Opt| {
            let cells = [
                option.kind.describe(),
                option.shown_default().unwrap_or_default(),
                option.text.into(),
            ];
            format!("\n| `{}` | {} |", option.name, cells.map(|cell| escaped(&cell)).join(" | "))
        };
        let rows: String = function.all_options().map(row).collect();
        parts.push(format!("| Option | Kind | Default | Meaning |\n|---|---|---|---|{rows}"));
    }
    parts.push(format!("```rhai\n{}\n```\n", function.example));
    parts.join("\n\n")
}

/// Plain text as Markdown that reads the same.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('*', "\\*").replace('|', "\\|").replace('<', "\\<")
}
