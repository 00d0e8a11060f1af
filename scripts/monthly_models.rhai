// Yoon and Chon's six-model comparison, by months.
//
//     freshet scripts/monthly_models.rhai [flows.csv]
//
// They stopped at quarters, because their equations for the periodic ARMA(1,1) grew unmanageable.
// freshet solves them for any number of seasons. The record is the Delaware at Port Jervis, or
// your file's first column.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
// A record of quarters or years is taken as it is.
let months = if record.period == 365 { record[0].aggregate("monthly", "mean") } else { record[0] };
let years = months.aggregate("annual", "sum");

// The three seasonal models, and multiscale to show what they lose.
let models = [thomas_fiering(), matalas(), parma(1, 1), multiscale()];
for spec in [ar(1), matalas(), arma(1, 1)] {
    try {
        models.push(years.fit(spec));
    } catch (error) {
        print(`${spec.label} is left out:`);
        print(`  ${error.message}`);
    }
}

// Runs of 200 years, of which the first 100 are thrown away.
let comparison = months.compare(models, #{ years: 100, warmup: 100, seed: 1 });
print(comparison);
for statistic in ["mean", "sd", "skew"] {
    print(comparison.by_season[statistic]);
}
print(comparison.correlogram());
