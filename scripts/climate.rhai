// A drier, more variable climate, and what it does to a reservoir built for today's.
//
//     freshet scripts/climate.rhai [flows.csv]
//
// The factors are an illustration, not a projection: take yours from a regional study. The record
// is the Delaware at Port Jervis, or your file's first column. Days are averaged to months.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let river = if record.period == 365 { record[0].aggregate("monthly", "mean") } else { record[0] };
let today = river.fit(multiscale());

// From January: the winter is as it was, and the summer is a fifth drier. Every month varies more.
let mean = [1.0, 1.0, 0.95, 0.9, 0.85, 0.8, 0.8, 0.8, 0.8, 0.85, 0.95, 1.0];
// Longer seasons take the mean of their months' factors.
if river.period == 4 || river.period == 1 {
    let step = if river.period == 4 { "quarterly" } else { "annual" };
    mean = series(mean, #{ start: "2000-01" }).aggregate(step, "mean").values;
}
let future = today.adjust(#{ mean: mean, sd: 1.15 });

let run = #{ years: 50, realizations: 2000, seed: 1 };
print(future.generate(run).stats());

// The reservoir that meets 70% of the recorded mean in nine of ten of today's futures.
let capacity = today.generate(run).storage(#{ demand: 0.7 }).p90;

let rows = [];
for climate in [["today", today], ["drier", future]] {
    let flows = climate[1].generate(run);
    let supply = flows.reservoir(#{ capacity: capacity, demand: 0.7 });
    let droughts = flows.droughts(#{ threshold: 0.7 });
    let needed = flows.storage(#{ demand: 0.7 }).p90;
    rows.push([climate[0], supply.reliability, supply.failures, droughts.longest, droughts.deepest, needed]);
}
print(table(rows, #{
    columns: ["climate", "reliability", "failures", "longest_drought", "deepest", "storage_p90"],
    title: `A reservoir of ${round(capacity)} flow units times steps, over 50 years`,
    note: "Means over 2,000 realisations. Droughts are runs of steps under the demand.",
}));
