// Yoon and Chon's six-model comparison, by months.
//
//     freshet scripts/monthly_models.rhai [flows.csv [column]]
//
// They stopped at quarters, because their equations for the periodic ARMA(1,1) grew unmanageable.
// freshet solves them for any number of seasons. The record is the Delaware at Port Jervis, or
// your file's first column.

let file = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let record = file[args.get(1) ?? 0];
// A record of quarters or years is taken as it is.
let months = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };
let years = months.aggregate("annual", "sum");

// A relative error, for a sentence.
fn by(error) { if error < 0.0005 { "under 0.1%" } else { percent(error) } }

say("# Does a periodic ARMA(1,1) keep a river's years when it works by months?");
let source = if args.is_empty() { "the Delaware at Port Jervis (US Geological Survey)" } else { `${record.name} in ${args[0]}` };
say(`Yoon and Chon, in "A Synthetic Generation of Streamflows by ARMA(1,1) Multiseason Model", compared three seasonal and three annual generators.
    They stopped at quarters, where their equations grew unmanageable. Here the six run on ${source},
    in ${months.frequency} flows from ${months.start} to ${months.end}, with multiscale to show what they lose.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

say("## The generators' errors");
// Dry or negative months have no logarithm.
let scale = #{ transform: if months.min() > 0 { "log" } else { "none" } };
let models = if months.period > 1 { [thomas_fiering(scale), matalas(), parma(1, 1, scale), multiscale()] } else { [multiscale()] };
for spec in [ar(1, scale), matalas(), arma(1, 1, scale)] {
    try {
        models.push(years.fit(spec));
    } catch (error) {
        say(`The annual ${spec.label} is left out: ${error.message}.`);
    }
}
// Runs of 200 years, of which the first 100 are thrown away.
let comparison = months.compare(models, #{ years: 100, warmup: 100, seed: 1 });
let seasonal = if months.period > 1 { ["mean", "sd", "skew", "lag1"] } else { ["mean", "skew"] };
say(table(comparison.scores, #{
    columns: ["model"] + seasonal + ["annual_sd", "annual_lag1"],
    title: "Mean absolute errors in 1,000 runs of 100 years",
    note: "* marks the best. The mean and sds are relative. Annual models are scored on the years alone.",
}));
let remarks = comparison.failures.map(|failure| `${failure.model} is left out: ${failure.reason}`) + comparison.warnings;
say(remarks.reduce(|list, remark| list + `- ${remark}.` + "\n", ""));

if months.period > 1 {
    say("## Season by season");
    let sds = comparison.by_season.sd;
    say(table(sds, #{
        columns: ["season", "historical"] + sds.columns.filter(|name| name.ends_with(" error")),
        title: "The record's sd, and each model's error in it",
    }));
    say(comparison.correlogram(#{ kind: "standardized" }));
}

say("## Year by year");
say(comparison.annual);

say("## Finding");
let score = |family| comparison.scores.rows.find(|row| row.model.starts_with(family));
let arma = score.call("parma");
let markov = score.call("thomas_fiering");
if arma != () && markov != () && !is_missing(arma.annual_sd + markov.annual_sd) {
    let gain = markov.annual_sd - arma.annual_sd;
    let effect = if gain > 0.005 { "better than" } else if gain < -0.005 { "worse than" } else { "about as well as" };
    let best = score.call(comparison.best);
    say(`On ${record.name}, the periodic ARMA(1,1) keeps the years ${effect} Thomas-Fiering:
        it misses their sd by ${by(arma.annual_sd)}, against ${by(markov.annual_sd)}.
        Over all the statistics ${best.model} has the least error, and misses that sd by ${by(best.annual_sd)}.`);
} else {
    say(`The periodic ARMA(1,1) cannot be set against Thomas-Fiering on ${record.name}. Of the models that can be fitted, ${comparison.best} has the least error.`);
}
