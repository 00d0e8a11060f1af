// Rain to runoff by a transfer function with noise: Kang and Kim's method, on the Fulda.
//
//     freshet scripts/fulda.rhai [record.csv [rain_column flow_column]]
//
// The paper's own record is not published, so without a file this runs on the Fulda's monthly
// rain and flow, 1979-1988. In a file, rain is the first column and flow the last unless they are
// named. Daily values are aggregated to months.

let record = if args.len() > 0 { read(args[0]) } else { dataset("fulda") };
if record.names.len < 2 { throw "this study needs two columns: the rain, and the flow"; }
let rain = record[if args.len() > 2 { args[1] } else { record.names[0] }];
let flow = record[if args.len() > 2 { args[2] } else { record.names[-1] }];
if record.frequency == "daily" {
    rain = rain.aggregate("monthly", "sum");
    flow = flow.aggregate("monthly", "mean");
}

// The same rain adds more to a high flow than to a low one, so it acts on the flow's logarithm.
// Rain itself stays in its units: a dry month has no logarithm.
let transform = if flow.min() > 0 { "log" } else { "none" };
let scale = if transform == "log" { `the logarithm of ${flow.name}` } else { flow.name };

say(`# How much does ${rain.name} tell of the coming ${flow.name}?`);
let source = if args.len() > 0 { args[0] } else { "the monthly rain and flow of the Fulda, in Germany, since theirs is not published" };
say(`Kang and Kim, of Inha University, turn rain into runoff by a transfer function with ARIMA noise. Here ${rain.name} acts on ${scale}.
    The record runs from ${flow.start} to ${flow.end}, and is ${source}.`);

say("## The shape of the response");
let found = flow.identify(transfer(rain, #{ transform: "none" }), #{ transform: transform });
say(table(found.impulse.head(found.b + found.s + 5), #{
    note: `r is the cross-correlation at that lag, once both series are filtered by the model of ${rain.name}.`,
}));
say(`The best shape has a delay of b = ${found.b}, s = ${found.s} further direct lags, and a decay of order r = ${found.r}.`);

say("## The transfer and the noise, estimated together");
let shaped = transfer(rain, #{ r: found.r, s: found.s, b: found.b, transform: "none" });
let spec = tfn(shaped, #{ noise: found.noise, seasonal: found.seasonal, transform: transform });
let model = flow.fit(spec);
say(model);

say("## Checks of the residuals");
let checks = model.diagnose();
say(checks.tests);
say(checks.verdict);

say(`## Forecasts of what the model has not seen`);
let past = flow.window((), flow.dates[-13]);
say(past.fit(spec).forecast(12, #{ observed: flow }).plot(#{ title: `${flow.dates[-12]} to ${flow.end}, with ${rain.name} known` }));

// Rain that acts within the step helps only as far as it is known.
let rolling = #{ holdout: 1, origins: min(24, flow.len / 4).to_int() };
let known = flow.backtest([spec, auto_arima(#{ transform: transform })], rolling);
let guessed = flow.backtest(spec, rolling + #{ inputs: "forecast" })[0];
let alone = known[1];
let row = |name, score| [name, score.rmse, score.nse, score.coverage];
say(table([
    row.call(`transfer, ${rain.name} known`, known[0]), row.call(`transfer, ${rain.name} forecast too`, guessed),
    row.call(`ARIMA of ${flow.name} alone`, alone), row.call(known[-1].model, known[-1]),
], #{
    columns: ["model", "rmse", "nse", "coverage"],
    formats: #{ nse: 2, coverage: "percent" },
    title: `One step ahead, for each of the last ${rolling.origins}`,
    note: "coverage is the share of values within the 95% interval.",
}));

say("## Finding");
let without = min(alone.rmse, known[-1].rmse);
let effect = |score| {
    let change = score.rmse / without - 1;
    if abs(change) < 0.05 { "hardly changes" } else if change < 0 { `falls by ${percent(-change, 0)}` } else { `grows by ${percent(change, 0)}` }
};
say(`One step ahead, the better forecast from ${flow.name} alone has an rmse of ${format(without)}.
    With ${rain.name} known, that error ${effect.call(known[0])}. Where ${rain.name} must itself be forecast, it ${effect.call(guessed)}.`);
