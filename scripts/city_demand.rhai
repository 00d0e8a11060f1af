// Choi's trend curves for a city's water demand, beside least squares.
//
//     freshet scripts/city_demand.rhai [demand.csv [column]]
//
// Without a file it runs on the paper's own record: the mean daily supply from 1958 to 1969, in
// 100,000 t. A file's first column is used, as annual means if it has seasons.

let own_file = args.len() > 0;
let file = if own_file { read(args[0]) } else { dataset("city_demand") };
let demand = file[args.get(1) ?? 0];
if demand.period > 1 {
    demand = demand.aggregate("annual", "mean", #{ weights: "equal" });
}
let horizon = 10;

fn errors_persist(model) {
    // An exact fit, or one of three values, leaves nothing to test.
    try {
        let test = model.anderson_test();
        return test.rejected && test.statistic > 0;
    } catch {}
    false
}

say("# How much water will the city need in ten years?");
let source = if own_file { `${demand.name} in ${args[0]}` } else { "the paper's own: a city's mean daily supply, in 100,000 t" };
let slope = demand.mann_kendall();
let growth = if slope.rejected { `By Sen's slope it changes by ${format(slope.sen_slope)} a year.` } else { "Mann and Kendall's test finds no trend in it." };
say(`Choi, of Korea University, fitted growth curves to a city's demand by classical hand methods. Here they stand beside least squares.
    The record is ${source}, ${demand.start} to ${demand.end}. ${growth}`);
if args.len == 1 && file.names.len > 1 { say(`The file has ${file.names.len} columns. To study another, such as ${file.names[1]}, give its name after the file's.`); }

say("## Every curve, by each method");
let fits = [];
let remarks = "";
for candidate in [
    ["linear", "semi_averages"], ["linear", "least_squares"],
    ["polynomial", "orthogonal"],
    ["exponential", "growth_ratio"], ["exponential", "log"], ["exponential", "least_squares"],
    ["modified_exponential", "semi_averages"], ["modified_exponential", "least_squares"],
    ["logistic", "hotelling"], ["logistic", "least_squares"],
    ["gompertz", "semi_averages"], ["gompertz", "least_squares"],
] {
    let curve = candidate[0];
    let method = candidate[1];
    try {
        let model = quietly(|| demand.fit(trend(curve, #{ method: method }))).value;
        let ahead = model.forecast(horizon);
        // Most fits warn only that their errors persist, which the table says once.
        let persist = !model.warnings.is_empty() && errors_persist(model);
        if model.warnings.len > if persist { 1 } else { 0 } {
            for warning in model.warnings { remarks += `- ${curve} by ${method}: ${warning}.` + "\n"; }
        }
        fits.push(#{
            curve: curve, method: method, sse: model.sse, forecast: ahead.median[-1],
            errors: if persist { "persist" } else { "" },
            model: model, ahead: ahead,
        });
    } catch (error) {
        remarks += `- ${curve} by ${method} is left out: ${error.message}.` + "\n";
    }
}
// Criteria can be compared only among fits that minimise the same sum of squares.
let best = ();
for fit in fits.filter(|fit| fit.method in ["least_squares", "orthogonal"]) {
    if best == () || fit.model.aicc < best.model.aicc { best = fit; }
}
if best == () { say(remarks); throw `no curve fits ${demand.name}`; }
let year = best.ahead.dates[-1];
say(table(fits.map(|fit| [fit.curve, fit.method, fit.sse, fit.forecast, fit.errors]), #{
    columns: ["curve", "method", "sse", `in ${year}`, "errors"],
    note: "sse is the squared error on the record. Where the errors persist from year to year, a curve's interval is too narrow.",
}));
say(remarks);

if !own_file {
    say("## The published curve");
    say(`The paper gives y = 4.2 / (1 + 58.553 exp(-0.2268 t)). Its ceiling was fixed beforehand, and its rate rests on two wrong column sums:
        with the right ones Hotelling's method finds no ceiling. Given its ceiling and rate, three of the years return its m.`);
    let rows = [];
    for fit in [
        ["as published", #{ ceiling: 4.2, rate: 0.22678, points: [6, 8, 10] }],
        ["least squares under 4.2", #{ ceiling: 4.2 }],
        ["least squares", #{}],
    ] {
        let model = quietly(|| demand.fit(trend("logistic", fit[1]))).value;
        rows.push([fit[0], model.coef.ceiling, model.coef.m, model.coef.rate, model.sse, model.forecast(horizon).median[-1]]);
    }
    say(table(rows, #{ columns: ["logistic", "ceiling", "m", "rate", "sse", `in ${year}`], formats: #{ m: 2 } }));
}

say("## The best curve's forecast");
say(best.ahead.plot());

say("## Finding");
let low = best.ahead.lower[-1];
let high = best.ahead.upper[-1];
let narrow = if best.errors == "" { "" } else { ", which is too narrow since its errors persist" };
let rivals = fits.filter(|fit| fit.sse <= 3 * best.sse).map(|fit| fit.forecast);
let choice = if rivals.len < 2 {
    "No other curve comes within three times its squared error."
} else {
    let matters = if rivals.max() - rivals.min() > high - low { "more" } else { "less" };
    `The ${rivals.len} fits within three times its squared error give from ${format(rivals.min())} to ${format(rivals.max())},
    so the choice of curve matters ${matters} than that interval.`
};
if !slope.rejected { say("The record shows no trend, so no growth curve can be trusted beyond it."); }
say(`The ${best.curve} curve fits best, by AICc. For ${year} it gives ${format(best.forecast)}, against ${format(demand[-1])} in ${demand.end},
    with a 95% interval of ${format(low)} to ${format(high)}${narrow}. ${choice}`);
