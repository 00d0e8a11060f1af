// Ryu and Han's forecast of stream water quality by seasonal ARIMA.
//
//     freshet scripts/gongju.rhai [quality.csv]
//
// Without a file it runs on the paper's own record: monthly total nitrogen and phosphorus in the
// Keum River at Gongju, fitted to 1990-1995 and forecast for 1996. Each column of a file gets the
// same treatment, with its last year held out and its orders chosen by auto_arima().

let own_file = args.len() > 0;
let record = if own_file { read(args[0]) } else { dataset("gongju") };
if record.frequency == "daily" {
    record = record.aggregate("monthly", "mean");
}
let holdout = if record.period > 1 { record.period } else { 5 };
if record.len < 3 * holdout { throw `this study needs at least ${3 * holdout} values, and has ${record.len}`; }
let last_fitted = record.dates[-holdout - 1];
let held_out = `${record.dates[-holdout]} to ${record.end}`;

// The paper's orders and estimates. It writes the moving average with a minus sign, so its
// thetas appear here with the opposite one.
let paper = #{
    tn: #{ order: [2, 0, 0], coef: #{ ar1: 0.74851, ar2: 0.22343, sma1: -0.72169 } },
    tp: #{ order: [0, 1, 1], coef: #{ ma1: -0.07615, sma1: -0.86909 } },
};

say("# Can a seasonal ARIMA forecast a river's water quality?");
let source = if own_file {
    `The record is ${args[0]}, and each column's orders are chosen by a search.`
} else {
    "The record and the orders are theirs: monthly total nitrogen (tn) and phosphorus (tp) in the Keum River at Gongju, in mg/l."
};
say(`The method is that of Ryu and Han, "Forecasting of Stream Water Quality by ARIMA Model". ${source}
    The models are fitted from ${record.start} to ${last_fitted}, and forecast ${held_out}.`);

let fits = [];
for whole in record {
    let past = whole.window((), last_fitted);
    // Concentrations are usually nearer lognormal than normal, and then their logarithms are
    // modelled. The smaller Kolmogorov-Smirnov distance decides.
    let as_normal = past.ks_test().statistic;
    let as_lognormal = if whole.min() > 0 { past.ks_test("lognormal").statistic };
    let transform = if as_lognormal != () && as_lognormal < as_normal { "log" } else { "none" };
    let search = auto_arima(#{ transform: transform });
    let spec = if own_file { search } else { arima(paper[whole.name].order, [0, 1, 1], #{ transform: transform }) };
    fits.push(#{
        name: whole.name, whole: whole, past: past, distances: [as_normal, as_lognormal],
        specs: if own_file { [spec] } else { [spec, search] },
        model: quietly(|| past.fit(spec)).value,
    });
}

let near = [];
if !own_file {
    say("## Our estimates beside the published ones");
    let rows = [];
    for fit in fits {
        let published = paper[fit.name].coef;
        let css = fit.past.fit(arima(paper[fit.name].order, [0, 1, 1], #{ transform: "log", method: "css" })).coef;
        let gaps = #{ ml: 0.0, css: 0.0 };
        for term in published.keys() {
            rows.push([fit.name, term, published[term], fit.model.coef[term], fit.model.se[term], css[term]]);
            gaps.ml = max(gaps.ml, abs(published[term] - fit.model.coef[term]));
            gaps.css = max(gaps.css, abs(published[term] - css[term]));
        }
        let method = if gaps.ml < gaps.css { "exact likelihood" } else { "the conditional sum of squares" };
        near.push(`to within ${format(ceiling(1000 * min(gaps.ml, gaps.css)) / 1000)} for ${fit.name}, by ${method}`);
    }
    say(table(rows, #{
        columns: ["series", "term", "published", "ml", "ml_se", "css"],
        formats: #{ published: 4, ml: 4, ml_se: 4, css: 4 },
        note: "ml is exact maximum likelihood, which is used below; css is the conditional sum of squares. The paper's moving averages have the opposite sign.",
    }));
}

say("## The models and their checks");
let rows = [];
for fit in fits {
    let checks = fit.model.diagnose();
    let passes = |test| if test == () { "-" } else if test.rejected { "no" } else { "yes" };
    rows.push([fit.name, fit.model.label] + fit.distances + [passes.call(checks.ljung_box), passes.call(checks.normality)]);
}
say(table(rows, #{
    columns: ["series", "model", "ks_normal", "ks_log", "white", "normal"],
    formats: #{ ks_normal: 3, ks_log: 3 },
    note: "Logarithms are modelled where they are nearer normal, by the Kolmogorov-Smirnov distance (ks). The residuals are white by Ljung and Box's test, and normal by Shapiro and Wilk's, at the 5% level.",
}));
for fit in fits {
    for warning in fit.model.warnings { say(`For ${fit.name}, ${warning}.`); }
}
if !own_file {
    let chosen = fits.map(|fit| `${fit.past.fit(fit.specs[1]).label} for ${fit.name}`);
    say(`Left to search for the orders, freshet would choose ${chosen[0]}, and ${chosen[1]}.`);
}

say(`## The forecast of ${held_out}`);
let rows = [];
let outcomes = "";
for (fit, place) in fits {
    let ahead = fit.model.forecast(holdout, #{ observed: fit.whole });
    // Two pictures show the kind; the table has every column.
    if place < 2 { say(ahead.plot()); }
    if !own_file && fit.name == "tn" {
        say(`These medians average ${format(ahead.median.mean(), 2)} mg/l, and the river brought ${format(fit.whole.tail(holdout).mean(), 2)}.
            The published forecasts average 6.03, which does not follow from the paper's own model: that gives 6.98.
            Its phosphorus columns look swapped, and are not compared.`);
    }
    // The fits' warnings have been given above.
    let scores = quietly(|| fit.whole.backtest(fit.specs, #{ holdout: holdout })).value;
    for score in scores { rows.push([fit.name, score.model, score.rmse, score.mase, score.coverage]); }
    let ratio = scores[0].rmse / scores[-1].rmse;
    let outcome = if ratio < 0.95 { "beats" } else if ratio > 1.05 { "loses to" } else { "does about as well as" };
    outcomes += "\n" + `- For ${fit.name}, the model ${outcome} the ${scores[-1].model} forecast: its rmse is ${format(scores[0].rmse)} against ${format(scores[-1].rmse)}.`;
}
say(table(rows, #{
    columns: ["series", "model", "rmse", "mase", "coverage"],
    formats: #{ mase: 2, coverage: "percent" },
    title: "Errors of the forecasts",
    note: "A naive forecast repeats the last values, of the same season if there are seasons. coverage is the share of values within the 95% interval.",
}));

say("## Finding");
if !own_file { say(`The published estimates are reproduced ${near[0]}, and ${near[1]}.`); }
say(`On the ${holdout} values held out, which are too few to settle it:${outcomes}`);
