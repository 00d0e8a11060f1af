//! `update`, the fan of a reservoir's content, and the skill of forecasts.

use serde_json::json;

use super::{assert_says, eval, fails};
use crate::support::{assert_relative, assert_within, numbers};

#[test]
fn an_updated_autoregression_goes_on_from_the_new_value() {
    let got = numbers(&eval(
        r#"let old = dataset("nile")[0].fit(arima([1, 0, 0])); let newer = old.update(series([900, 500], #{ start: "1971" }));
        [old.coef.mean, old.coef.ar1, newer.forecast(1).median[0], newer.coef.ar1]"#,
    ));
    assert_within(
        &json!([got[2], got[3]]),
        &json!([got[0] + got[1] * (500.0 - got[0]), got[1]]),
        1e-8,
    );
}

#[test]
fn every_family_goes_on_from_the_newer_record_whole_or_in_part() {
    for spec in [
        "thomas_fiering()",
        "matalas()",
        "parma(1, 1)",
        "multisite_ar()",
        "multiscale()",
        "longterm()",
        "knn()",
        r#"arima([1, 0, 0], [1, 0, 0], #{ transform: "log" })"#,
        r#"varx(1, #{ transform: "log" })"#,
    ] {
        let got = eval(&format!(
            r#"let record = dataset("delaware").select([0, 2]).window("1990", "2024-07"); let old = record.window("1990", "2022-03").fit({spec});
            let run = |model| model.generate(#{{ years: 1, realizations: 64, seed: 1, conditional: true }})["flat_brook"];
            let next = |model| run.call(model).head(1).quantile(0.5);
            let latest = record.window("2022-04", "2024-07");
            #{{ start: run.call(old.update(record)).start, same: [record, latest, latest.convert("cfs")].map(|newer| next.call(old.update(newer))),
               apart: [0.5, 2.0].map(|factor| next.call(old.update(latest * factor))),
               plain: [old, old.update(record)].map(|model| model.generate(#{{ years: 2, seed: 1, start: "2030-01" }})[0][0].values) }}"#
        ));
        let (same, apart) = (numbers(&got["same"]), numbers(&got["apart"]));
        assert_relative(&got["same"], &json!([same[0], same[0], same[0]]), 1e-9);
        assert!(got["start"] == "2024-08" && apart[1] > 1.2 * apart[0], "{spec}: {got}");
        assert_eq!(got["plain"][0], got["plain"][1], "{spec}");
    }
}

#[test]
fn a_models_inputs_are_updated_with_it() {
    for spec in [
        r#"tfn(transfer(rain, #{ r: 1, s: 0, b: 1 }), #{ noise: [1, 0, 0] })"#,
        "varx(1, #{ inputs: rain })",
    ] {
        let old = format!(
            r#"let all = dataset("fulda").select(["flow", "rain"]).head(110); let rain = all["rain"].head(100); let old = all["flow"].head(100).fit({spec});"#
        );
        let next = numbers(&eval(&format!(
            r#"{old} [0, 100].map(|more| old.update(frame([all["flow"], all["rain"] + more])).forecast(3).median[1])"#
        )));
        assert!((next[1] - next[0]).abs() > 1.0, "{spec}: {next:?}");
        fails(&format!(r#"{old} old.update(all["flow"])"#), &["rain", "has no value"]);
    }
}

#[test]
fn a_doubtful_update_is_named() {
    assert_says(r#"model.update(series([3], #{ start: "2025-04" }));"#, &["3 months late"]);
    assert_says(r#"model.update(series([110], #{ start: "2025-01" }));"#, &["same units"]);
    fails(r#"model.update(series([3], #{ start: "2025" }))"#, &["annual", "monthly"]);
    fails(r#"model.update(series([3], #{ start: "1900-01" }))"#, &["before the model's starts"]);
    assert_says(r#"model.update(series([0], #{ start: "2025-01" }));"#, &["is 0 at 2025-01"]);
    fails(
        r#"q.fit(arima([1, 0, 0], #{ transform: "log" })).update(series([0], #{ start: "2025-01" }))"#,
        &["2025-01"],
    );
    fails("q.fit(kirsch()).update(q)", &["kirsch"]);
}

#[test]
fn the_first_month_of_an_outlook_follows_from_the_forecast() {
    // January brings 2.678 Mm3 for each m3/s.
    let got = eval(
        r#"let flows = model.generate(#{ years: 1, realizations: 4000, seed: 1, conditional: true });
        let content = flows.reservoir(#{ volume: "Mm3", capacity: 100, initial: 0.2, demand: 2, absolute: true }).content;
        let next = model.forecast(1, #{ level: 0.8 }); let held = [next.lower[0], next.median[0], next.upper[0]].map(|flow| 20 + (flow - 2) * 2.6784);
        [held.map(|level| content.probability_below(level).values[0]), content.quantiles([0.5]).p50.values[0], held[1]]"#,
    );
    assert_within(&got[0], &json!([0.1, 0.5, 0.9]), 0.02);
    assert_relative(&got[1], &got[2], 0.01);
}

#[test]
fn crps_and_skill_are_those_of_the_forecast_and_the_climate() {
    let got = eval(
        r#"let years = dataset("nile")[0]; let past = years.head(99); let next = past.fit(arima([1, 0, 0])).forecast(1);
        let row = years.backtest([arima([1, 0, 0])], #{ holdout: 1 });
        [row.crps[0], row.skill[0], next.median[0], next.se[0], years.values[99], past.values]"#,
    );
    let [crps, skill, centre, sd, observed] =
        [0, 1, 2, 3, 4].map(|place| got[place].as_f64().unwrap());
    // By the definition: the integral of the squared gap between the distribution and the outcome's step.
    let score = |below: &dyn Fn(f64) -> f64| {
        (0..30_000)
            .map(|tenth| (f64::from(tenth) + 0.5) / 10.0)
            .map(|x| (below(x) - f64::from(x > observed)).powi(2) / 10.0)
            .sum::<f64>()
    };
    let past = numbers(&got[5]);
    let own = score(&|x| statrs::function::erf::erfc((centre - x) / sd / 2f64.sqrt()) / 2.0);
    let climate = score(&|x| past.iter().filter(|&&value| value < x).count() as f64 / 99.0);
    assert_relative(&json!([crps, 1.0 - skill]), &json!([own, own / climate]), 1e-3);
}
