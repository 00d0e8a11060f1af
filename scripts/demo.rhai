// Which generator keeps a river's statistics, and whose droughts hold on years that it never saw?
//
//     freshet --demo                       the Delaware River, 1945-2024
//     freshet --demo flows.csv [column]    your own record: its first column, or the one named

let file = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let record = file[args.get(1) ?? 0];
// The generators work by seasons, so days are first averaged to months.
let river = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };
let source = if args.is_empty() { "the Delaware River at Port Jervis (US Geological Survey)" } else { `${river.name} in ${args[0]}` };

say("# Which generator should size a reservoir on this river?");
say(`The record is ${source}, in ${river.frequency} flows.
    Two classic generators and two of freshet's own each make 1,000 centuries of it.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

// A river that runs dry has no logarithm.
let classic = thomas_fiering(#{ transform: if river.min() > 0 { "log" } else { "none" } });
let comparison = river.compare([classic, matalas(), multiscale(), longterm()], #{ seed: 1 });

say("## Do they keep its statistics?");
let yearly = if river.period > 1 { ["annual_sd", "annual_lag1"] } else { [] };
say(table(comparison.scores, #{
    columns: ["model", "mean", "sd", "skew", "lag1"] + yearly,
    title: `Comparison on ${river.name}, ${river.start} to ${river.end}`,
    note: "Mean absolute errors, relative for the mean and sds. * marks the best.",
}));
let remarks = comparison.failures.map(|failure| `${failure.model} is left out: ${failure.reason}`) + comparison.warnings;
say(remarks.reduce(|list, remark| list + `- ${remark}.` + "\n", ""));

// A short record shows only its seasons' memory.
let is_long = river.len >= 20 * river.period || river.period == 1;
say("## Do they keep its memory?");
say("Long droughts come of dry spells that follow each other.");
say(comparison.correlogram(#{ kind: if is_long { "annual" } else { "standardized" } }));

if comparison.best_for_risk != () {
    say("## Do their droughts hold?");
    say(table(comparison.risk, #{
        columns: ["model", "drier", "wetter"],
        note: "Of the storage needed and the driest 1, 3 and 10 years, the share that came out drier than the model's 95th percentile, or wetter than its 5th. 5% is honest.",
    }));
}

say("## Finding");
let caution = if comparison.risk_is_unseen { "" } else {
    "Without a trial on unseen years, longterm is the cautious choice: it alone allows for an uncertain mean."
};
say(`${comparison.verdict} ${caution}`);
