// What would a change in the river do to the storage that a town needs?
//
//     freshet scripts/what_if.rhai [flows.csv]
//
// adjust() scales the flows' mean and sd, and keeps the rest of the model. The demand stays at
// 70% of the recorded mean throughout. The record is the Delaware at Port Jervis, or your file's
// first column.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let river = if record.period == 365 { record[0].aggregate("monthly", "mean") } else { record[0] };
let today = river.fit(longterm());

// One seed for every case, so that the differences are the change's and not the dice's.
let run = #{ years: 50, realizations: 2000, seed: 1 };
let rows = [];
for mean in [1.0, 0.95, 0.9] {
    for sd in [1.0, 1.1, 1.2] {
        let flows = today.adjust(#{ mean: mean, sd: sd }).generate(run);
        let sizes = flows.storage(#{ demand: 0.7 });
        rows.push([mean, sd, flows.mean(), sizes.p50, sizes.p95]);
    }
}
print(table(rows, #{
    columns: ["mean_factor", "sd_factor", "mean_flow", "storage_p50", "storage_p95"],
    title: `Storage for ${river.name} over 50 years, in flow units times steps`,
    note: "storage_p95 never fails in 95% of the realisations.",
}));
