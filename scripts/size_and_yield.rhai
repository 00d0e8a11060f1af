// The size of a real reservoir in million m3, and its yield, at 98% annual reliability.
//
//     freshet scripts/size_and_yield.rhai [flows.csv [units]]
//
// The record is Flat Brook, or your file's first column, with its units if the file does not say.
// The demand is half the mean flow, and a tenth of the mean stays in the river.

let record = if args.is_empty() { dataset("delaware")["flat_brook"] } else { read(args[0])[0] };
if args.len > 1 { record = record.with_units(args[1]); }
let river = record.convert("m3/s");
if river.period == 365 { river = river.aggregate("monthly", "mean"); }

// Put your own dam's figures here. These grow with the river: 1 m3/s is 31.6 million m3 a year.
let mean = river.mean();
let dam = #{ volume: "Mm3", dead: mean, min_release: 0.1 * mean, evaporation: 720.0 / river.period, area: mean };
let target = #{ reliability: 0.98, by: "year" };

let flows = river.fit(longterm()).generate(#{ years: 50, realizations: 500, seed: 1 });
let capacity = flows.capacity_for(dam + target + #{ demand: 0.5 });
print(flows.reservoir(dam + #{ capacity: capacity, demand: 0.5 }));

print(`What other sizes would yield from ${river.name}, in m3/s:`);
let sizes = [0.5, 1.0, 2.0].map(|factor| dam.dead + factor * (capacity - dam.dead));
print(sweep(#{ capacity: sizes }, |p| #{ firm_yield: flows.firm_yield(dam + target + p) }));
