// Lee, Shim and Ahn's study: a multivariate AR(1) against Thomas-Fiering at each site alone.
//
//     freshet scripts/multisite.rhai [sites.csv]
//
// Their South Han River record was never printed. So the method runs on four Delaware gauges, and
// their matrices A and B are then derived from the published correlations; or it runs on your file.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let flows = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };
let several = flows.names.len > 1;

// An error in a correlation, for a sentence.
fn by(error) { if error < 0.0005 { "under 0.001" } else { format(error, 3) } }

say("# What is lost when a basin's sites are generated one by one?");
let source = if args.is_empty() { "four Delaware gauges, since their South Han record was never printed" } else if several { `the ${flows.names.len} sites in ${args[0]}` } else { `${flows.name} in ${args[0]}` };
say(`Lee, Shim and Ahn, of Yonsei University, set a multivariate AR(1) against Thomas-Fiering at each site alone.
    The record here is ${source}: ${flows.frequency} flows from ${flows.start} to ${flows.end}.`);

say("## The generators' errors");
if flows.period > 4 {
    let cycle = flows[0].harmonics();
    let needed = cycle.rows.find(|row| row.cumulative >= 0.95);
    if needed != () {
        say(`The multivariate model smooths the year's cycle by Fourier harmonics.
            At ${flows[0].name}, ${needed.harmonic} of the ${cycle.len} give ${chance(min(needed.cumulative, 1))} of the variance of the seasons' means.`);
    }
}
// Dry or negative months have no logarithm.
let scale = #{ transform: if flows.names.all(|name| flows[name].min() > 0) { "log" } else { "none" } };
let specs = [
    thomas_fiering(scale + #{ name: "Thomas-Fiering" }),
    multisite_ar(scale + #{ name: "multivariate AR(1)" }),
    multisite_ar(scale + #{ name: "periodic multivariate", periodic: true }),
    multiscale(),
];
let comparison = flows.compare(specs, #{ realizations: 200, seed: 1 });
say(table(comparison.scores, #{
    columns: ["model"] + if several { ["cross"] } else { [] } + ["mean", "sd", "skew", "lag1", "annual_sd"],
    title: "Mean absolute errors in 200 runs of 100 years",
    note: "cross is the correlation between sites. The errors are relative for the mean and sds. * marks the best.",
}));
let remarks = comparison.failures.map(|failure| `${failure.model} is left out: ${failure.reason}`) + comparison.warnings;
say(remarks.reduce(|list, remark| list + `- ${remark}.` + "\n", ""));

let on_the_han = "";
if args.is_empty() {
    say("## The South Han River, from its published correlations");
    say(`This part leaves the Delaware. The model is Z[t] = A Z[t-1] + B e[t], and the paper's correlations at lags 0 and 1 (M0 and M1) give A and B.
        Two misprints are mended: it prints the 0.164 of M1 as 0.664, and the inverse of B as B.`);
    let sites = ["danyang", "jeongseon", "yeongweol", "pyungchang"];
    let m0 = [
        [1.000, 0.320, 0.338, -0.040],
        [0.320, 1.000, 0.121, 0.002],
        [0.338, 0.121, 1.000, 0.309],
        [-0.040, 0.002, 0.309, 1.000],
    ];
    let m1 = [
        [0.462, 0.202, 0.122, -0.138],
        [0.244, 0.486, -0.015, -0.168],
        [0.164, -0.136, 0.610, 0.209],
        [-0.080, -0.119, 0.174, 0.658],
    ];
    let han = from_moments(multisite_ar(), #{ sites: sites, m0: m0, m1: m1 });
    let generated = han.generate(#{ years: 100000, seed: 1 })[0].cross_correlation(1);
    let matrix = |title, rows| table(rows.map(|row, place| [sites[place]] + row), #{
        columns: ["site"] + sites,
        formats: #{ danyang: 3, jeongseon: 3, yeongweol: 3, pyungchang: 3 },
        title: title,
    });
    say(matrix.call("A", han.coef.a));
    say(matrix.call("B", han.coef.b));
    say(matrix.call("M1 as published; each column leads", m1));
    say(matrix.call("M1 of 100,000 generated steps", generated));
    let misses = m1.map(|row, i| row.map(|r, j| abs(r - generated[i][j])).max());
    on_the_han = `On the South Han, flows generated from A and B miss the published M1 by ${by(misses.max())} at worst.`;
}

say("## Finding");
let score = |name| comparison.scores.rows.find(|row| row.model == name);
let alone = score.call("Thomas-Fiering");
let joint = score.call("multivariate AR(1)");
let answer = if !several {
    `${flows.name} is a single site, so there is no correlation between sites to lose.`
} else if alone == () || joint == () {
    "The two models cannot both be fitted to this record."
} else {
    let lost = if alone.cross > joint.cross + 0.05 { "lose their correlation" } else { "have little correlation to lose" };
    `Generated one by one, the sites ${lost}: Thomas-Fiering misses it by ${by(alone.cross)} on average, and the multivariate AR(1) by ${by(joint.cross)}.`
};
say(`${answer} Over all the statistics, ${comparison.best} has the least error. ${on_the_han}`);
