// A reservoir's next twelve months, from today's content and the latest flows.
//
//     freshet scripts/outlook.rhai [flows.csv [column] [units]]
//
// The record is Flat Brook in the dry autumn of 2024, or your file's first column. The model is
// fitted without the last year, as a saved one would be, and update() brings it to the record's end.

let file = if args.is_empty() { dataset("delaware").select("flat_brook") } else { read(args[0]) };
let column = args.extract(1).find(|word| word in file.names);
let record = file[column ?? 0];
record = record.with_units(args.extract(1).find(|word| word != column) ?? record.units);
if record.units == () { throw `${args[0]} does not say what ${record.name} is in; give its units after the file's name, such as m3/s or cfs`; }
let river = record.convert("m3/s");
if river.period == 365 { river = river.aggregate("monthly", "mean"); }

// It holds about a third of a year's flow: 1 m3/s is 31.6 million m3 a year.
let dam = #{ volume: "Mm3", capacity: 10 * river.mean(), initial: 0.4, demand: 0.7 };
let low = 0.25 * dam.capacity;

say("# Will the reservoir run low in the coming year?");
let source = if args.is_empty() { "Flat Brook, New Jersey (US Geological Survey)" } else { `${river.name} in ${args[0]}` };
say(`The inflow is ${source}, ${river.start} to ${river.end}. The reservoir holds ${format(dam.capacity)} million m3,
    is ${chance(dam.initial)} full, and supplies ${chance(dam.demand)} of the mean flow. longterm goes on from the latest flows in 2,000 runs.`);
if column == () && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

let model = river.head(river.len - river.period).fit(longterm());
let flows = model.update(river).generate(#{ years: 1, realizations: 2000, conditional: true, seed: 1 });
let content = flows.reservoir(dam).content;
let fan = content.quantiles([0.05, 0.5, 0.95]);
let risk = content.probability_below(low).rename("under a quarter");

say("## Its content, in million m3");
if fan.len > 1 { say(content.plot(#{ title: "Content at the end of each step" })); }
say(table(frame([fan.p5, fan.p50, fan.p95, risk]), #{
    formats: #{ "under a quarter": "percent" },
    note: "The content is under p5 in one run of 20. The last column is the chance that it is under a quarter full.",
}));

say("## Finding");
let ever = content.map(|run| run.min()).filter(|least| least < low).len / flows.realizations;
let when = if ever > 0 && fan.len > 1 { ` The risk is greatest in ${risk.dates[risk.values.index_of(risk.max())]}, at ${chance(risk.max())}.` } else { "" };
say(`The reservoir falls under a quarter full in ${chance(ever)} of the runs.${when}
    At the end of ${fan.end} the median run leaves it ${chance(min(fan.p50[-1] / dam.capacity, 1))} full.`);
