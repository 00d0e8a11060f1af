// A drier, more variable climate, and what it does to a reservoir built for today's.
//
//     freshet scripts/climate.rhai [flows.csv [column]]
//
// The factors are an illustration, not a projection: take yours from a regional study. The record
// is the Delaware at Port Jervis, or your file's first column. Days are averaged to months.

let file = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let record = file[args.get(1) ?? 0];
let river = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };

// From January.
let mean = [1.0, 1.0, 0.95, 0.9, 0.85, 0.8, 0.8, 0.8, 0.8, 0.85, 0.95, 1.0];
let sd = 1.15;
// Longer seasons take the mean of their months' factors.
if river.period == 4 || river.period == 1 {
    let step = if river.period == 4 { "quarterly" } else { "annual" };
    mean = series(mean, #{ start: "2000-01" }).aggregate(step, "mean").values;
}
let target = #{ demand: 0.7, reliability: 0.98, by: "year" };

say("# Would a reservoir built for today's river serve in a drier climate?");
let source = if args.is_empty() { "the Delaware at Port Jervis (US Geological Survey)" } else { `${river.name} in ${args[0]}` };
say(`The record is ${source}, ${river.start} to ${river.end}. longterm makes 2,000 runs of 50 years of it, as it is and in a changed climate.
    The change is an illustration, not a projection: mean flows fall by up to ${percent(1 - mean.min(), 0)}, and each sd grows by ${percent(sd - 1, 0)}.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

let model = river.fit(longterm());
let run = #{ years: 50, realizations: 2000, seed: 1 };
let changed = model.adjust(#{ mean: mean, sd: sd });
let today = model.generate(run);
let drier = changed.generate(run);

say("## The change in the river");
let before = river.stats();
// The runs also draw their own long-run mean, which would blur the change in this table.
let after = changed.generate(run + #{ uncertainty: false }).stats();
say(table(before.rows.map(|row, season| [row.season, row.mean, after.mean[season], row.sd, after.sd[season]]), #{
    columns: ["season", "mean today", "mean drier", "sd today", "sd drier"],
    title: "The record, and the changed flows" + if river.units == () { "" } else { `, in ${river.units}` },
}));

say("## The reservoir");
say(`It supplies ${chance(target.demand)} of the recorded mean, and is sized so that ${chance(target.reliability)} of today's years have no shortfall.`);
// Capacities count in flow times steps.
let month_of_flow = river.mean() * river.period / 12;
// Their notes would only repeat the sentence above.
let sized = quietly(|| [today, drier].map(|flows| flows.capacity_for(target)));
for warning in sized.warnings { say(`In sizing it, ${warning}.`); }
let sizes = sized.value;
let runs = [today, drier].map(|flows| flows.reservoir(#{ capacity: sizes[0], demand: target.demand }));
say(table(["today", "drier"].map(|name, i| [name, 1 - runs[i].annual_reliability, 1 - runs[i].volumetric_reliability, sizes[i] / month_of_flow]), #{
    columns: ["climate", "years short", "water not supplied", "storage needed"],
    formats: #{ "years short": "percent", "water not supplied": "percent", "storage needed": 1 },
    note: "The storage needed to meet the target in that climate is in months of mean flow.",
}));

say("## Finding");
if runs[1].annual_reliability >= target.reliability {
    say(`Yes. In the drier climate it falls short in ${chance(1 - runs[1].annual_reliability)} of the years, which is within its target.`);
} else {
    let remedy = if sizes[0] > 0 { `it would have to be ${format(sizes[1] / sizes[0], 2)} times as large` } else { "the river would need storage, where today it needs none" };
    say(`Not as well. In the drier climate it falls short in ${chance(1 - runs[1].annual_reliability)} of the years, against ${chance(1 - runs[0].annual_reliability)} today.
        To meet its target there, ${remedy}.`);
}
