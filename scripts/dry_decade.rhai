// The chance that a basin's summed flow stays low for ten years.
//
//     freshet scripts/dry_decade.rhai [flows.csv]
//
// The sites are the Delaware at Port Jervis and Flat Brook, which joins it below; or all of your
// file's columns, which should be rivers that do not hold each other's water.

let record = if args.is_empty() { dataset("delaware").select(["port_jervis", "flat_brook"]) } else { read(args[0]) };
let sites = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };
let years = |flows| flows.total().aggregate("annual", "mean", #{ weights: "equal" });

say("# How likely is a dry decade in the basin?");
let source = if args.is_empty() {
    "the sum of the Delaware at Port Jervis and Flat Brook, which joins it below (US Geological Survey)"
} else if sites.names.len > 1 {
    `the sum of ${sites.names[0]} and the other columns in ${args[0]}`
} else {
    `${sites.name} in ${args[0]}`
};
let mean = sites.total().mean();
let units = if sites.units == () { "" } else { ` ${sites.units}` };
say(`The flow is ${source}. From ${sites.start} to ${sites.end} its mean was ${format(mean)}${units}.
    longterm makes 2,000 runs of 50 years, with droughts that strike the sites together.`);

let decades = years.call(sites.fit(longterm()).generate(#{ years: 50, realizations: 2000, seed: 1 })).rolling(10);
let driest = decades.map(|run| run.min());
let in_50_years = |level| driest.filter(|least| least < level).len / driest.len;

say("## The chance that a ten-year mean is under a level");
let rows = [0.9, 0.8, 0.7, 0.6].map(|share| [share, share * mean, decades.probability_below(share * mean).mean(), in_50_years.call(share * mean)]);
say(table(rows, #{
    columns: ["of the mean", "level", "in a given decade", "within 50 years"],
    formats: #{ "of the mean": "percent", "in a given decade": "percent", "within 50 years": "percent" },
}));

let recorded = years.call(sites);
let seen = if recorded.len > 10 { recorded.rolling(10) };
let against = if seen == () || seen.missing == seen.len {
    "The record has no run of whole years long enough to set beside that."
} else {
    say("## The record's own decades");
    say(seen.rename("mean").plot(#{ title: "The mean of the ten years up to each date" }));
    let least = seen.min();
    `The driest on record ended in ${seen.dates[seen.values.index_of(least)]} and brought ${percent(least / mean, 0)} of the mean;
    the chance of a drier one within 50 years is ${chance(in_50_years.call(least))}.`
};

say("## Finding");
say(`A decade with under ${chance(rows[1][0])} of the mean flow comes in ${chance(rows[1][3])} of the 50-year runs. ${against}`);
