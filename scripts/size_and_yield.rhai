// The size of a real reservoir in million m3, and its yield, at 98% annual reliability.
//
//     freshet scripts/size_and_yield.rhai [flows.csv [column] [units]]
//
// The record is Flat Brook, or your file's first column, with its units if the file does not say.
// The demand is half the mean flow, and a tenth of the mean stays in the river.

let file = if args.is_empty() { dataset("delaware").select("flat_brook") } else { read(args[0]) };
let column = args.extract(1).find(|word| word in file.names);
let record = file[column ?? 0];
record = record.with_units(args.extract(1).find(|word| word != column) ?? record.units);
if record.units == () { throw `${args[0]} does not say what ${record.name} is in; give its units after the file's name, such as m3/s or cfs`; }
let river = record.convert("m3/s");
if river.period == 365 { river = river.aggregate("monthly", "mean"); }

// Put your own dam's figures here. These grow with the river: 1 m3/s is 31.6 million m3 a year.
let mean = river.mean();
let dam = #{ volume: "Mm3", absolute: true, dead: mean, min_release: 0.1 * mean, evaporation: 720.0 / river.period, area: mean };
let demand = 0.5 * mean;
let target = #{ reliability: 0.98, by: "year" };

say(`# How large a reservoir supplies ${format(demand)} m3/s in ${chance(target.reliability)} of the years?`);
let source = if args.is_empty() { "Flat Brook, New Jersey (US Geological Survey)" } else { `${river.name} in ${args[0]}` };
say(`The inflow is ${source}, ${river.start} to ${river.end}, with a mean of ${format(mean)} m3/s.
    The reservoir first lets ${format(dam.min_release)} m3/s down the river, loses ${format(dam.evaporation * river.period)} mm a year from ${format(dam.area)} km2,
    and cannot use its lowest ${format(dam.dead)} million m3. It is tried on 500 runs of 50 years from longterm, each starting full.`);
if column == () && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

let flows = river.fit(longterm()).generate(#{ years: 50, realizations: 500, seed: 1 });
// A search's note would only repeat what the study says, so just its warnings are passed on.
let search = |work| {
    let found = quietly(work);
    for warning in found.warnings { say(`In the search, ${warning}.`); }
    found.value
};
let capacity = search.call(|| flows.capacity_for(dam + target + #{ demand: demand }));
let run = flows.reservoir(dam + #{ capacity: capacity, demand: demand });

say(`## How ${format(capacity)} million m3 would perform`);
let shares = #{ annual_reliability: "years without a shortfall", reliability: "steps without a shortfall", volumetric_reliability: "water supplied" };
say(table(run.table.rows.filter(|row| row.figure in shares).map(|row| [shares[row.figure], row.get("record"), row.mean, row.p5]), #{
    columns: ["share of", "on the record", "in all runs", "in a bad run"],
    formats: #{ "on the record": "percent", "in all runs": "percent", "in a bad run": "percent" },
    note: "One run in 20 is worse than the bad one.",
}));

say("## What other sizes would yield");
let sizes = [0.5, 1.0, 2.0].map(|factor| dam.dead + factor * (capacity - dam.dead));
let yields = search.call(|| sizes.map(|size| flows.firm_yield(dam + target + #{ capacity: size })));
say(table(sizes.map(|size, i| [size, yields[i], yields[i] / mean]), #{
    columns: ["million m3", "yield in m3/s", "of the mean"],
    formats: #{ "of the mean": "percent" },
}));

say("## Finding");
say(`It takes ${format(capacity)} million m3. That falls short at least once in ${chance(1 - run.run_reliability)} of the 50-year runs.
    Twice the usable storage would yield ${format(yields[2])} m3/s, and half of it ${format(yields[0])}.`);
