// Two reservoirs in series: what the upper one lets out feeds the lower.
//
//     freshet scripts/two_reservoirs.rhai [flows.csv [units]]
//
// The records are the Delaware at Port Jervis and, further down, at Trenton; or your file's first
// two columns, the upper gauge first. Larger networks belong in a tool such as Pywr.

let record = if args.is_empty() { dataset("delaware").select(["port_jervis", "trenton"]) } else { read(args[0]).select([0, 1]) };
if args.len > 1 { record = record.with_units(args[1]); }
let gauges = record.convert("m3/s");
if gauges.period == 365 { gauges = gauges.aggregate("monthly", "mean"); }

// Each dam holds about a third of a year's flow at its gauge.
let dam = |gauge| #{ volume: "Mm3", capacity: 10 * gauge.mean(), absolute: true };

// The gauges are generated together, so that their droughts strike together.
let flows = gauges.fit(longterm()).generate(#{ years: 50, realizations: 500, seed: 1 });
let high = flows[gauges[0].name];
let upper = high.reservoir(dam.call(gauges[0]) + #{ demand: 0.5 * gauges[0].mean(), min_release: 0.1 * gauges[0].mean() });
let between = max(flows[gauges[1].name] - high, 0);
let inflow = (upper.outflow + between).rename(gauges[1].name);
let lower = inflow.reservoir(dam.call(gauges[1]) + #{ demand: 0.5 * gauges[1].mean() });

print(upper);
print(lower);
