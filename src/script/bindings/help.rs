//! Help, and what a saved session needs.

use crate::script::help;
use crate::script::prelude::*;

pub const TOPIC: Topic =
    Topic { name: "session", title: "Help and sessions", functions: FUNCTIONS };

const FUNCTIONS: &[Function] = &[
    Function::new("help(subject?)", show_help)
        .summary("The help for a function or topic, or the functions that some words may mean.")
        .details("At the prompt, ?fit is short for help(\"fit\"). In a script, print the result.")
        .example(r#"help("window")"#),
    Function::new("models()", |_| Ok(help::models().into()))
        .summary("A table of every spec, with when to use it.")
        .gives(Gives::TABLE)
        .example("models()"),
    Function::new("use_seeds(seeds)", use_seeds)
        .summary("Sets the seeds of the next calls that give none, in order.")
        .details("A session saved with :save uses it to repeat results whose seeds were drawn.")
        .example("use_seeds([7]);\ndataset(\"nile\").fit(ar(1)).generate().seed"),
];

fn show_help(call: &Call) -> Result<Output> {
    let subject = call.get("subject").optional(Arg::text)?;
    Ok(subject.map_or_else(|| Ok(help::overview()), |subject| help::about(&subject))?.into())
}

fn use_seeds(call: &Call) -> Result<Output> {
    let seeds = call.get("seeds").list(Arg::count)?;
    call.context().seeds().queued = seeds.into_iter().map(|seed| seed as u64).collect();
    Ok(Output::NOTHING)
}
