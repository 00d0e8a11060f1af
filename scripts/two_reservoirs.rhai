// Two reservoirs in series: what the upper one lets out feeds the lower.
//
//     freshet scripts/two_reservoirs.rhai [flows.csv [units]]
//
// The records are the Delaware at Port Jervis and, further down, at Trenton; or your file's first
// two columns, the upper gauge first. Larger networks belong in a tool such as Pywr.

let record = if args.is_empty() { dataset("delaware").select(["port_jervis", "trenton"]) } else { read(args[0]) };
if record.names.len < 2 { throw "this study needs two gauges on one river, the upper one first"; }
record = record.select([0, 1]);
if args.len > 1 { record = record.with_units(args[1]); }
if record[0].units == () { throw `${args[0]} does not say what its flows are in; give their units after the file's name, such as m3/s or cfs`; }
let gauges = record.convert("m3/s");
if gauges.period == 365 { gauges = gauges.aggregate("monthly", "mean"); }
let high = gauges[0];
let low = gauges[1];
let source = if args.is_empty() { "the US Geological Survey's gauges on the Delaware" } else { args[0] };

say("# What does a dam upstream cost the reservoir below it?");
say(`The flows at ${high.name} and, further down, at ${low.name} are from ${source}, ${gauges.start} to ${gauges.end}.
    Each gauge gets a reservoir that holds about a third of a year's flow there, and supplies half of its mean.
    The upper one first lets a tenth of its mean down the river, and none of what it supplies comes back.`);

if low.mean() < high.mean() {
    say(`${low.name} has less water than ${high.name}, so they may not be on one river, or not in that order.
        The lower reservoir is given all that the upper one lets out even so.`);
}

// 1 m3/s is 31.6 million m3 a year.
let dam = |gauge| #{ volume: "Mm3", capacity: 10 * gauge.mean(), absolute: true, demand: 0.5 * gauge.mean() };
let flows = gauges.fit(longterm()).generate(#{ years: 50, realizations: 500, seed: 1 });
let upper = flows[high.name].reservoir(dam.call(high) + #{ min_release: 0.1 * high.mean() });
let between = max(flows[low.name] - flows[high.name], 0);
let lower = (upper.outflow + between).rename(low.name).reservoir(dam.call(low));
let alone = (flows[high.name] + between).rename(low.name).reservoir(dam.call(low));

say("## How each reservoir fares");
say("longterm generates the two gauges together, so that their droughts strike together: 500 runs of 50 years.");
let row = |name, gauge, run| [
    name, dam.call(gauge).capacity, dam.call(gauge).demand,
    run.annual_reliability, run.run_reliability, run.volumetric_reliability,
];
say(table([row.call("upper", high, upper), row.call("lower", low, lower), row.call("lower, alone", low, alone)], #{
    columns: ["reservoir", "Mm3", "demand in m3/s", "years met", "runs met", "water supplied"],
    formats: #{ "years met": "percent", "runs met": "percent", "water supplied": "percent" },
    note: "A year or a run is met if it has no shortfall. The last row is without the upper dam.",
}));

say("## Finding");
let short = |run| chance(1.0 - run.annual_reliability);
let effect = if short.call(lower) == short.call(alone) {
    "The upper dam changes little below it"
} else if lower.annual_reliability < alone.annual_reliability {
    "The upper dam makes the lower reservoir less reliable"
} else {
    "The upper dam helps the lower reservoir"
};
say(`${effect}: at ${low.name}, ${short.call(lower)} of the years fall short with it, and ${short.call(alone)} without it.
    The upper reservoir itself falls short in ${short.call(upper)} of the years.`);
