// Rain to runoff by a transfer function with noise: Kang and Kim's method, on the Fulda.
//
//     freshet scripts/fulda.rhai [record.csv [rain_column flow_column]]
//
// The paper's own record is not published, so without a file this runs on the Fulda's monthly
// rain and flow, 1979-1988. In a file, rain is the first column and flow the last unless they are
// named. Daily values are aggregated to months.

let record = if args.len() > 0 { read(args[0]) } else { dataset("fulda") };
let rain = record[if args.len() > 2 { args[1] } else { record.names[0] }];
let flow = record[if args.len() > 2 { args[2] } else { record.names[-1] }];
if record.frequency == "daily" {
    rain = rain.aggregate("monthly", "sum");
    flow = flow.aggregate("monthly", "mean");
}

// The same rain adds more to a high flow than to a low one, so it acts on the flow's logarithm.
// Rain itself stays in its units: a dry month has no logarithm.
let transform = if flow.min() > 0 { "log" } else { "none" };
let input = transfer(rain, #{ transform: "none" });

// 1. Identification: prewhitening, the cross-correlogram, impulse weights and the noise.
let found = flow.identify(input, #{ transform: transform });
print(found);

// 2. The transfer and the noise, estimated together.
let shaped = transfer(rain, #{ r: found.r, s: found.s, b: found.b, transform: "none" });
let spec = tfn(shaped, #{ noise: found.noise, seasonal: found.seasonal, transform: transform });
let model = flow.fit(spec);
print(model);
print(model.impulse_response(6));

// 3. Checks: Q of the residuals, S of the residuals against the whitened rain, and normality.
print(model.diagnose());

// 4. The last year, forecast with its rain known.
let last_fitted = flow.dates[flow.len - 13];
let past = flow.window((), last_fitted);
print(past.fit(spec).forecast(12, #{ observed: flow }));

// 5. What the rain is worth, a step ahead over the last two years, against a model of the flow
//    alone. Rain that acts within the month helps only as far as it is known.
let rolling = #{ holdout: 1, origins: 24 };
print(flow.backtest([spec, auto_arima(#{ transform: transform })], rolling));
print(flow.backtest(spec, rolling + #{ inputs: "forecast" }));
