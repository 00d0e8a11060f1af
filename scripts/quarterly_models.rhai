// Yoon and Chon's comparison of three annual and three quarterly generators.
// As in their paper, each run is 200 years long and the first 100 are thrown away.
//
//     freshet scripts/quarterly_models.rhai [flows.csv [column]]
//
// Their Nakdong record was never printed. So the method runs on the Delaware at Port Jervis, and
// then from the Nakdong's published moments; or on your file's first column.

let file = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let record = file[args.get(1) ?? 0];
// An annual record has no quarters, and is taken as it is.
let quarters = if record.period == 1 { record } else { record.aggregate("quarterly", "sum") };
let years = quarters.aggregate("annual", "sum");
let run = #{ years: 100, warmup: 100, realizations: 1000, seed: 1 };

// A relative error, for a sentence.
fn by(error) { if error < 0.0005 { "under 0.1%" } else { percent(error) } }

say("# Does a quarterly ARMA(1,1) keep a river's years as well as its seasons?");
let source = if args.is_empty() { "the Delaware at Port Jervis, since their Nakdong record was never printed" } else { `${record.name} in ${args[0]}` };
say(`Yoon and Chon, in "A Synthetic Generation of Streamflows by ARMA(1,1) Multiseason Model", set it against two other quarterly generators and three annual ones.
    The record here is ${source}: ${quarters.frequency} sums, ${quarters.start} to ${quarters.end}.`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

say("## Is there persistence to model?");
let rows = [];
for flows in if quarters.period > 1 { [quarters, years] } else { [years] } {
    try {
        let test = anderson_test(flows.standardize());
        rows.push([flows.frequency, test.statistic, test.lower, test.upper, if test.rejected { "yes" } else { "no" }]);
    } catch (error) {
        say(`The ${flows.frequency} flows are not tested: ${error.message}.`);
    }
}
if !rows.is_empty() {
    say(table(rows, #{
        columns: ["flows", "lag1", "lower", "upper", "correlated"],
        formats: #{ lag1: 3, lower: 3, upper: 3 },
        note: "The lag-1 correlation of the standardised flows, and Anderson's 95% limits for independent ones.",
    }));
}

say("## The generators' errors");
// Dry or negative quarters have no logarithm.
let scale = #{ transform: if quarters.min() > 0 { "log" } else { "none" } };
let models = if quarters.period > 1 { [thomas_fiering(scale), matalas(), parma(1, 1, scale)] } else { [] };
for spec in [ar(1, scale), matalas(), arma(1, 1, scale)] {
    try {
        models.push(years.fit(spec));
    } catch (error) {
        say(`The annual ${spec.label} is left out: ${error.message}.`);
    }
}
let comparison = quarters.compare(models, run);
let seasonal = if quarters.period > 1 { ["mean", "sd", "skew", "lag1"] } else { ["mean", "skew"] };
say(table(comparison.scores, #{
    columns: ["model"] + seasonal + ["annual_sd", "annual_lag1"],
    title: "Mean absolute errors in 1,000 runs of 100 years",
    note: "* marks the best. The mean and sds are relative. Annual models are scored on the years alone.",
}));
let remarks = comparison.failures.map(|failure| `${failure.model} is left out: ${failure.reason}`) + comparison.warnings;
say(remarks.reduce(|list, remark| list + `- ${remark}.` + "\n", ""));

if quarters.period > 1 {
    say("## Quarter by quarter");
    let seasons = comparison.seasonal;
    say(table(seasons, #{
        columns: ["statistic", "season", "historical"] + seasons.columns.filter(|name| name.ends_with(" error")),
        title: "The record's statistics, and each model's error in them",
    }));
}

say("## Year by year");
say(comparison.annual);
say(comparison.correlogram(#{ kind: "annual" }));

let on_the_nakdong = "";
if args.is_empty() {
    say("## The Nakdong, from its published moments");
    let published = #{
        mean: [4856, 12376, 48046, 7274],
        sd: [4307, 10388, 33553, 6596],
        skew: [1.091, 1.259, 1.183, 1.361],
    };
    let annual = from_moments(matalas(), #{ mean: 72552, sd: 45029, skew: 1.142, lag1: 0 });
    say(`This part leaves the Delaware for the moments that the paper prints. Its correlations are not among them:
        0.5 between quarters makes their variances add up to the annual one, and the years are taken as independent.`);
    let two = from_moments(matalas(), #{ mean: published.mean, sd: published.sd, lag1: 0.5 }).generate(run).stats();
    let all = from_moments(multiscale(), published + #{ lag1: 0.5, annual_sd: 45029 }).generate(run).stats();
    // Negative flows are kept here, to show the moments.
    let year = annual.generate(run + #{ negatives: "keep" }).stats()[0];
    let rows = [];
    for (statistic, place) in ["mean", "sd", "skew"] {
        let digits = if statistic == "skew" { 3 } else { 0 };
        for season in 0..4 {
            let values = [published[statistic][season], two[statistic][season], all[statistic][season]];
            rows.push([statistic, two.season[season]] + values.round(digits));
        }
        rows.push([statistic, "year", [72552, 45029, 1.142][place], year[statistic].round(digits), ()]);
    }
    let columns = ["statistic", "season", "published", "matalas", "multiscale"];
    say(table(rows.filter(|row| row[0] != "skew"), #{ columns: columns, title: "The mean and sd" }));
    say(table(rows.filter(|row| row[0] == "skew"), #{
        columns: columns,
        title: "The skew",
        note: `The quarterly matalas has two parameters. The annual one has three, and its lower bound of ${format(annual.coef.lower, 0)} lets it generate negative flows.`,
    }));
    let miss = |stats| [0, 1, 2, 3].map(|season| abs(stats.skew[season] - published.skew[season])).max();
    on_the_nakdong = `On the Nakdong, matalas misses a quarter's skew by up to ${format(miss.call(two), 2)},
        and multiscale keeps each to within ${format(ceiling(100 * miss.call(all)) / 100)}.`;
}

say("## Finding");
let score = |family| comparison.scores.rows.find(|row| row.model.starts_with(family));
let arma = score.call("parma");
let markov = score.call("thomas_fiering");
if arma != () && markov != () && !is_missing(arma.annual_sd + markov.annual_sd) {
    let gain = markov.annual_sd - arma.annual_sd;
    let effect = if gain > 0.005 { "better than" } else if gain < -0.005 { "worse than" } else { "about as well as" };
    say(`On ${record.name}, the quarterly ARMA(1,1) keeps the years ${effect} Thomas-Fiering:
        it misses their sd by ${by(arma.annual_sd)}, against ${by(markov.annual_sd)}.
        Over all the statistics, ${comparison.best} has the least error. ${on_the_nakdong}`);
} else {
    say(`The quarterly ARMA(1,1) cannot be set against Thomas-Fiering on ${record.name}. Of the models that can be fitted, ${comparison.best} has the least error.`);
}
