// Which generator keeps a river's statistics, and whose droughts hold on years that it never saw?
//
//     freshet --demo              the Delaware River, 1945-2024
//     freshet --demo flows.csv    your own record, of one site or several

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
// The generators work by seasons, so days are first averaged to months.
if record.period == 365 {
    record = record.aggregate("monthly", "mean");
}
let river = record[0];

print(river.stats());
print("");

// A spec that does not suit the record, such as a logarithm of dry months, is reported and left out.
let specs = [thomas_fiering(), matalas(), multiscale(), longterm()];
let comparison = river.compare(specs, #{ seed: 1 });
print(comparison);
print("");
print(comparison.by_season.sd);
print("");
print(comparison.correlogram());

// With several sites, a generator must keep their correlations too.
if record.names.len() > 1 {
    print("");
    try {
        print(record.compare([multisite_ar(), kirsch(), multiscale(), longterm()], #{ seed: 1, realizations: 200 }).summary);
    } catch (error) {
        print(`The sites are not compared together: ${error.message}`);
    }
}

print("");
print(river.fit(longterm()));
