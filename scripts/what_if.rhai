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

// Every cell has the same random numbers, so the differences are the change's and not the dice's.
let run = #{ years: 50, realizations: 2000, seed: 1 };
let grid = sweep(#{ mean: [1.0, 0.95, 0.9], sd: [1.0, 1.1, 1.2] }, |factors| {
    let flows = today.adjust(factors).generate(run);
    let sizes = flows.storage(#{ demand: 0.7 });
    #{ mean_flow: flows.mean(), storage_p50: sizes.p50, storage_p95: sizes.p95 }
});
print(`Storage for ${river.name} over 50 years, in flow units times steps`);
print(grid);
print("storage_p95 never fails in 95% of the realisations.");

// The worst of those changes again, but reached by degrees.
let gradual = today.adjust(#{ mean: 0.9, sd: 1.2, over: 30 }).generate(run);
print(`If the last row takes 30 years to come about, storage_p95 is ${to_int(gradual.storage(#{ demand: 0.7 }).p95)}.`);
