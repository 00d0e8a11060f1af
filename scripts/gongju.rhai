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
let last_fitted = record.dates[record.len - holdout - 1];

// The paper's orders and estimates. It writes the moving average with a minus sign, so its
// thetas appear here with the opposite one.
let paper = #{
    tn: #{ order: [2, 0, 0], coef: #{ ar1: 0.74851, ar2: 0.22343, sma1: -0.72169 } },
    tp: #{ order: [0, 1, 1], coef: #{ ma1: -0.07615, sma1: -0.86909 } },
};

for whole in record {
    let past = whole.window((), last_fitted);
    print(`===== ${whole.name} =====`);

    // 1. Concentrations are usually nearer lognormal than normal, and then their logarithms are
    //    modelled. The smaller Kolmogorov-Smirnov distance decides.
    let transform = "none";
    let as_normal = past.ks_test();
    print(as_normal);
    if past.min() > 0 {
        let as_lognormal = past.ks_test("lognormal");
        print(as_lognormal);
        if !own_file || as_lognormal.statistic < as_normal.statistic {
            transform = "log";
        }
    }

    // 2. Identification: the correlograms under each choice of differencing.
    print(past.identify(#{ transform: transform }));

    // 3. Estimation and checks.
    let specs = [auto_arima(#{ transform: transform })];
    if !own_file {
        for method in ["css", "ml"] {
            let options = #{ transform: transform, method: method };
            specs.insert(0, arima(paper[whole.name].order, [0, 1, 1], options));
        }
    }
    let model = past.fit(specs[0]);
    print(model);
    print(model.diagnose());

    // 4. The published nitrogen estimates are close to exact maximum likelihood. For phosphorus
    //    that has its optimum at sma1 = -1, and the paper is closer to the sum of squares.
    if !own_file {
        let published = paper[whole.name].coef;
        let css = past.fit(specs[1]).coef;
        let rows = [];
        for term in published.keys() {
            rows.push([term, published[term], model.coef[term], model.se[term], css[term]]);
        }
        print(table(rows, #{
            title: "Our estimates beside the published ones",
            columns: ["term", "published", "ml", "ml_se", "css"],
        }));
    }

    // 5. The held-out year against what was observed.
    let ahead = model.forecast(holdout, #{ observed: whole });
    print(ahead);
    if !own_file && whole.name == "tn" {
        print(`The median forecasts for 1996 average ${format(ahead.median.mean(), 2)} mg/l.`);
        print("The paper gives 6.03, which does not follow from its own model (6.98).");
    }
    print(whole.backtest(specs, #{ holdout: holdout }));
}
