// The chance that a basin's summed flow stays low for ten years.
//
//     freshet scripts/dry_decade.rhai [flows.csv]
//
// The sites are the Delaware at Port Jervis and Flat Brook, which joins it below; or all of your
// file's columns, which should be rivers that do not hold each other's water.

let record = if args.is_empty() { dataset("delaware").select(["port_jervis", "flat_brook"]) } else { read(args[0]) };
let sites = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };
let decades = |flows| flows.total().aggregate("annual", "mean").rolling(10);

let flows = sites.fit(longterm()).generate(#{ years: 50, realizations: 2000, seed: 1 });
let means = decades.call(flows);
let driest = series(means.map(|run| run.min()));
let mean = sites.total().mean();

let rows = [0.9, 0.8, 0.7].map(|share| [
    share,
    share * mean,
    means.probability_below(share * mean).mean(),
    driest.values.filter(|least| least < share * mean).len() / driest.len,
]);
print(table(rows, #{
    columns: ["of_the_mean", "level", "a_given_decade", "once_in_50_years"],
    title: `The chance that the ten-year mean of ${sites.names} is under a level`,
}));
