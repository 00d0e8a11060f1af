//! What a study needs to read well.

use crate::numeric::digits;
use crate::render;
use crate::report::Value;
use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "studies", title: "Writing a study", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("say(x)", say)
        .summary("Prints one part of a study, and then a blank line. Text is Markdown.")
        .details(
            "In a terminal, paragraphs and lists are wrapped to the width, and headings that start with # or ## are ruled. \
             A text may run over several indented lines of the script. Anything else shows as print() shows it. \
             print() leaves text exactly as it is, for programs to read.",
        )
        .known_as("prose, heading, paragraph, print, text")
        .on(&[Sort::Any])
        .example(
            "let q = dataset(\"nile\")[0];\n\
             say(\"# How much water does the Nile bring?\");\n\
             say(`From ${q.start} to ${q.end} its mean was ${format(q.mean())}.`);",
        ),
    Function::new("chance(p)", chance)
        .summary("A probability or a share as text for a sentence, such as 26%, 98.7% or under 0.1%.")
        .details("Unlike percent(), it gives 0% and 100% only for exactly 0 and 1.")
        .on(&[Sort::Number])
        .example("[0.0002, 0.26, 0.987].map(|p| chance(p))"),
    // The engine has its own for a closure, so this one sees only other arguments.
    Function::new("quietly(function)", |call| {
        Err(call.get("function").mismatch("a closure, such as || q.fit(ar(1))"))
    })
    .summary("Runs a closure, and gives a map of its value, warnings and notes in place of showing those.")
    .details(
        "It is for a loop that would repeat a warning without saying whose it is: the script can then name it, or count it in a table. \
         If the closure fails, its warnings are shown.",
    )
    .known_as("suppress warnings, silence, warnings")
    .example("quietly(|| dataset(\"city_demand\").fit(trend(\"linear\"))).warnings"),
];

fn say(call: &Call) -> Result<Output> {
    let (context, mut value) = (call.context(), call.get("x").value()?);
    let console = context.settings.console;
    match &mut value {
        Value::Text(text) if text.trim().is_empty() => return Ok(Output::NOTHING),
        Value::Text(text) => {
            console.print(&render::prose(text, console.results()))?;
            *text = render::reflowed(text);
        }
        other => console.show(other, console.results())?,
    }
    console.print("")?;
    // The blank line keeps a document from joining this part to the next.
    [value, Value::Null].iter().for_each(|shown| context.journal().value(shown));
    Ok(Output::NOTHING)
}

fn chance(call: &Call) -> Result<Output> {
    let p = call.get("p");
    let share = Some(p.number()?).filter(|share| (0.0..=1.0).contains(share));
    Ok(digits::chance(share.ok_or_else(|| p.mismatch("from 0 to 1"))?).into())
}
