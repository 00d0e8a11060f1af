// How large must a reservoir be? The answer under each generator, beside the record's own.
//
//     freshet scripts/reservoir.rhai [flows.csv]
//
// A generator that loses the persistence of the years makes droughts too short, and so reservoirs
// too small. The record is the Delaware at Port Jervis, or your file's first column.
// Days are averaged to months.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let river = if record.period == 365 { record[0].aggregate("monthly", "mean") } else { record[0] };
let demand = 0.7;
// Storage grows with the length of a run, so the realisations are as long as the record.
let run = #{ years: floor(river.len / river.period), realizations: 1000, seed: 1 };

let rows = [];
for spec in [thomas_fiering(), matalas(), parma(1, 1), kirsch(), knn(), disaggregation(ar(1)), multiscale(), longterm()] {
    try {
        let sizes = river.fit(spec).generate(run).storage(#{ demand: demand });
        rows.push([spec.label, sizes.p50, sizes.p90, sizes.p99]);
    } catch (error) {
        print(`${spec.label} is left out:`);
        print(`  ${error.message}`);
    }
}

// longterm also counts how little a record says of its own mean. This is the same model without that.
let model = river.fit(longterm());
let sure = model.generate(run + #{ uncertainty: false }).storage(#{ demand: demand });
rows.push(["longterm, mean known", sure.p50, sure.p90, sure.p99]);

print(table(rows, #{
    columns: ["generator", "p50", "p90", "p99"],
    title: `Storage for ${to_int(100 * demand + 0.5)}% of the mean of ${river.name}, in flow units times steps`,
    note: "p90 never fails in 90% of the realisations.",
}));
if river.missing == 0 {
    print(`The record itself needs ${round(river.storage(#{ demand: demand }), 1)}.`);
}

// The whole trade between storage, yield and reliability, and how the 90% reservoir would behave.
let flows = model.generate(run);
print(flows.storage());
print(flows.reservoir(#{ capacity: flows.storage(#{ demand: demand }).p90, demand: demand }));
