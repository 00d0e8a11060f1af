// Lee, Shim and Ahn's study: a multivariate AR(1) against Thomas-Fiering at each site alone.
//
//     freshet scripts/multisite.rhai [sites.csv]
//
// Their South Han River record was never printed. So the method runs on four Delaware gauges, or on
// your file, and their matrices A and B are then derived from the published correlations.

let record = if args.is_empty() { dataset("delaware") } else { read(args[0]) };
let flows = if record.period == 365 { record.aggregate("monthly", "mean") } else { record };

// A few harmonics describe the year's cycle.
if flows.period > 1 {
    print(flows[0].harmonics());
}

// The cross column shows what fitting each site alone throws away.
let specs = [thomas_fiering(), multisite_ar(), multisite_ar(#{ periodic: true }), multiscale()];
let comparison = flows.compare(specs, #{ realizations: 200, seed: 1 });
print(comparison.summary);
if comparison.failures.is_empty() {
    print(flows.fit(multisite_ar()));
}

// The South Han River. The paper prints the 0.164 of M1 as 0.664, and the inverse of B as B.
let han = from_moments(multisite_ar(), #{
    sites: ["danyang", "jeongseon", "yeongweol", "pyungchang"],
    m0: [
        [1.000, 0.320, 0.338, -0.040],
        [0.320, 1.000, 0.121, 0.002],
        [0.338, 0.121, 1.000, 0.309],
        [-0.040, 0.002, 0.309, 1.000],
    ],
    m1: [
        [0.462, 0.202, 0.122, -0.138],
        [0.244, 0.486, -0.015, -0.168],
        [0.164, -0.136, 0.610, 0.209],
        [-0.080, -0.119, 0.174, 0.658],
    ],
});
print(han);

// A long run of standardised flows gives the published M1 back.
let scores = han.generate(#{ years: 100000, seed: 1 })[0];
print("M1 of 100,000 generated steps");
for row in scores.cross_correlation(1) {
    print(row.map(|r| round(r, 3)));
}
