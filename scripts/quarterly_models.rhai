// Yoon and Chon's comparison of three annual and three quarterly generators.
// As in their paper, each run is 200 years long and the first 100 are thrown away.
//
//     freshet scripts/quarterly_models.rhai [flows.csv]
//
// Their Nakdong record was never printed. So the method runs first on the Delaware at Port Jervis,
// or on your file's first column, and then from the Nakdong's published moments.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
// An annual record has no quarters, and is taken as it is.
let quarters = if record.period == 1 { record[0] } else { record[0].aggregate("quarterly", "sum") };
let years = quarters.aggregate("annual", "sum");
let run = #{ years: 100, warmup: 100, realizations: 1000, seed: 1 };

// Is there any persistence to model?
print(quarters.stats());
for flows in [quarters, years] {
    try {
        print(anderson_test(flows.standardize()));
    } catch (error) {
        print(`A test is left out. ${error.message}`);
    }
}

// Annual models are fitted to the annual sums, and are scored on those alone.
let models = [thomas_fiering(), matalas(), parma(1, 1)];
// Dry or negative quarters have no logarithm, so multiscale then stands in.
if quarters.min() <= 0 {
    models.push(multiscale());
}
for spec in [ar(1), matalas(), arma(1, 1)] {
    try {
        models.push(years.fit(spec));
    } catch (error) {
        print(`${spec.label} is left out:`);
        print(`  ${error.message}`);
    }
}
let comparison = quarters.compare(models, run);
print(comparison);
for statistic in ["mean", "sd", "skew"] {
    print(comparison.by_season[statistic]);
}
print(comparison.correlogram());

// The Nakdong River, from its published moments.
let mean = [4856, 12376, 48046, 7274];
let sd = [4307, 10388, 33553, 6596];
let skew = [1.091, 1.259, 1.183, 1.361];
// The correlations are not among them. A lag-1 correlation of 0.5 between quarters is what makes
// their variances add up to the published annual one; the years are taken as independent.
let lag1 = 0.5;

let annual = from_moments(matalas(), #{ mean: 72552, sd: 45029, skew: 1.142, lag1: 0 });
print(annual);
// Its lower bound is far below zero, so it generates negative flows. They are kept here to show the moments.
print(annual.generate(run + #{ negatives: "keep" }).stats());

let two_moments = from_moments(matalas(), #{ mean: mean, sd: sd, lag1: lag1 });
let all_moments = from_moments(multiscale(), #{ mean: mean, sd: sd, skew: skew, lag1: lag1, annual_sd: 45029 });
print(`Published: mean ${mean}, sd ${sd},`);
print(`skew ${skew}`);
print(two_moments.generate(run).stats());
print(all_moments.generate(run).stats());
