// What would a change in the river do to the storage that a town needs?
//
//     freshet scripts/what_if.rhai [flows.csv [column]]
//
// adjust() scales the flows' mean and sd, and keeps the rest of the model. The demand stays at
// 70% of the recorded mean throughout. The record is the Delaware at Port Jervis, or your file's
// first column.

let file = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let record = file[args.get(1) ?? 0];
let river = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };

say("# What would a change in the river do to the storage that a town needs?");
let source = if args.is_empty() { "the Delaware at Port Jervis (US Geological Survey)" } else { `${river.name} in ${args[0]}` };
say(`The record is ${source}, ${river.start} to ${river.end}, and the town draws 70% of its mean.
    longterm's mean and sd are scaled by a grid of factors. Each cell gets the storage that never fails in 90% of 1,000 runs of 50 years.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

let today = river.fit(longterm());
// Every cell has the same random numbers, so the differences are the change's and not the dice's.
let run = #{ years: 50, realizations: 1000, seed: 1 };
// storage() counts in flow times steps.
let month_of_flow = river.mean() * river.period / 12;
let storage_for = |factors| today.adjust(factors).generate(run).storage(#{ demand: 0.7 }).p90 / month_of_flow;

say("## Storage, in months of mean flow");
let means = [1.05, 1.0, 0.95, 0.9];
let sds = [0.9, 1.0, 1.1, 1.2];
// The cells' warnings are alike, so only the harshest one's are given, below.
let grid = quietly(|| sweep(#{ mean: means, sd: sds }, |factors| #{ storage: storage_for.call(factors) })).value;
let at = |mean, sd| grid.rows.find(|row| row.mean == mean && row.sd == sd).storage;
say(heatmap(grid, #{
    x: "mean", y: "sd", z: "storage", title: "Storage needed",
    x_label: "factor on the mean", y_label: "factor on the sd", labels: ["months of mean flow"],
}));
say(table(means.map(|mean| [mean] + sds.map(|sd| at.call(mean, sd))), #{
    columns: ["mean times"] + sds.map(|sd| `sd times ${format(sd, 1)}`),
    formats: #{ "mean times": 2 },
}));
let harshest = #{ mean: 0.9, sd: 1.2 };
for warning in quietly(|| storage_for.call(harshest)).warnings { say(`In the harshest cell, ${warning}.`); }

say("## Finding");
let gradual = quietly(|| storage_for.call(harshest + #{ over: 30 })).value;
let months = |size| if size > 0 && size < 0.05 { "under 0.1" } else { format(size, 1) };
let drier = at.call(0.9, 1.0);
let wilder = at.call(1.0, 1.1);
let larger = if abs(drier - wilder) <= 0.05 * drier { "The two matter about equally" } else if drier > wilder { "The mean matters more" } else { "The sd matters more" };
say(`Today's river needs ${months.call(at.call(1.0, 1.0))} months of mean flow in store. With a tenth less water it needs ${months.call(drier)},
    and with a tenth more variability ${months.call(wilder)}. ${larger}.
    The harshest cell needs ${months.call(at.call(harshest.mean, harshest.sd))}, or ${months.call(gradual)} if the change takes 30 years to come about.`);
