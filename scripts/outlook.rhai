// A reservoir's next twelve months, from today's content and the latest flows.
//
//     freshet scripts/outlook.rhai [flows.csv [units]]
//
// The record is Flat Brook in the dry autumn of 2024, or your file's first column. The model was
// fitted some years ago, as a saved one would be, and update() brings it to the record's end.

let record = if args.is_empty() { dataset("delaware")["flat_brook"] } else { read(args[0])[0] };
if args.len > 1 { record = record.with_units(args[1]); }
let river = record.convert("m3/s");
if river.period == 365 { river = river.aggregate("monthly", "mean"); }
let model = river.head(river.len - river.period).fit(longterm());

// It holds about a third of a year's flow, and is 40% full today.
let dam = #{ volume: "Mm3", capacity: 10 * river.mean(), initial: 0.4, demand: 0.7 };

let flows = model.update(river).generate(#{ years: 1, realizations: 2000, conditional: true, seed: 1 });
let content = flows.reservoir(dam).content;
let fan = content.quantiles([0.05, 0.5, 0.95]);
let chance = content.probability_below(0.25 * dam.capacity).rename("under_a_quarter");

print(`Content of the reservoir on ${river.name}, in million m3 of ${round(dam.capacity, 1)}:`);
print(frame([fan.p5, fan.p50, fan.p95, chance]));
if fan.len > 1 { print(fan.plot(#{ overlay: true, title: "Content" })); }
