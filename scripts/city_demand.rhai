// Choi's trend curves for a city's water demand, beside least squares.
//
//     freshet scripts/city_demand.rhai [demand.csv]
//
// Without a file it runs on the paper's own record: the mean daily supply from 1958 to 1969, in
// 100,000 t. A file's first column is used, as annual means if it has seasons.

let own_file = args.len() > 0;
let demand = if own_file { read(args[0])[0] } else { dataset("city_demand")[0] };
if demand.period > 1 {
    demand = demand.aggregate("annual", "mean");
}
let horizon = 10;

print(demand.plot());
print(demand.mann_kendall());

// 1. Every curve by its classical method and by least squares. A method that finds no curve says
//    why, and the rest go on.
let rows = [];
let best = ();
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
        let model = demand.fit(trend(curve, #{ method: method }));
        rows.push([curve, method, model.sse, model.forecast(horizon).median[horizon - 1]]);
        // Criteria can be compared only among fits that minimise the same sum of squares.
        if method in ["least_squares", "orthogonal"] && (best == () || model.aicc < best.aicc) {
            best = model;
        }
    } catch (error) {
        print(`${curve}: ${error.message}`);
    }
}
print(table(rows, #{
    title: `Squared error on the record, and the demand ${horizon} years on`,
    columns: ["curve", "method", "sse", "forecast"],
}));

// 2. The published curve, y = 4.2 / (1 + 58.553 exp(-0.2268 t)). Its ceiling was fixed beforehand,
//    and its rate rests on two wrong column sums: with the right ones Hotelling's method finds no
//    ceiling, as shown above. Given both, three of the years return the paper's m.
if !own_file {
    let rows = [];
    for fit in [
        ["as published", #{ ceiling: 4.2, rate: 0.22678, points: [6, 8, 10] }],
        ["least squares under 4.2", #{ ceiling: 4.2 }],
        ["least squares", #{}],
    ] {
        let model = demand.fit(trend("logistic", fit[1]));
        let in_1979 = model.forecast(horizon).median[horizon - 1];
        rows.push([fit[0], model.coef.ceiling, model.coef.m, model.coef.rate, model.sse, in_1979]);
    }
    print(table(rows, #{
        title: "The logistic curve",
        columns: ["fit", "ceiling", "m", "rate", "sse", "in_1979"],
    }));
}

// 3. The curve with the lowest AICc, and its forecast. The interval allows for the error in the
//    coefficients but not for the choice of curve, which the first table shows to matter more.
print(best);
print(best.forecast(horizon));
