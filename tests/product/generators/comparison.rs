//! `compare`: its scores, tables and verdict.

use serde_json::{Value, json};

use super::{RECORDS, eval, fails};
use crate::support::{assert_relative, assert_within, column, numbers, run};

/// Flows by realisation, then site, then month.
pub type Flows = Vec<Vec<Vec<f64>>>;

pub fn moments(x: &[f64]) -> [f64; 3] {
    let n = x.len() as f64;
    let mean = x.iter().sum::<f64>() / n;
    let sd = (x.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0)).sqrt();
    [
        mean,
        sd,
        x.iter().map(|x| ((x - mean) / sd).powi(3)).sum::<f64>() * n / ((n - 1.0) * (n - 2.0)),
    ]
}

pub fn pearson(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (x, y): (Vec<f64>, Vec<f64>) = pairs.unzip();
    let ([mx, sx, _], [my, sy, _]) = (moments(&x), moments(&y));
    x.iter().zip(&y).map(|(x, y)| (x - mx) * (y - my)).sum::<f64>()
        / ((x.len() - 1) as f64 * sx * sy)
}

/// Each scored statistic, computed directly from its definition.
fn statistics(flows: &Flows) -> [Vec<f64>; 7] {
    let mut found: [Vec<f64>; 7] = Default::default();
    for site in 0..flows[0].len() {
        for month in 0..12 {
            let steps = || {
                flows
                    .iter()
                    .flat_map(|run| (month..run[0].len()).step_by(12).map(move |t| (run, t)))
            };
            let values: Vec<f64> = steps().map(|(run, t)| run[site][t]).collect();
            found.iter_mut().zip(moments(&values)).for_each(|(all, value)| all.push(value));
            found[3].push(pearson(
                steps().filter(|step| step.1 > 0).map(|(run, t)| (run[site][t], run[site][t - 1])),
            ));
            found[4].extend(
                (0..site)
                    .map(|other| pearson(steps().map(|(run, t)| (run[site][t], run[other][t])))),
            );
        }
        let sums: Vec<Vec<f64>> = flows
            .iter()
            .map(|run| run[site].chunks(12).map(|year| year.iter().sum()).collect())
            .collect();
        found[5].push(moments(&sums.concat())[1]);
        found[6].push(pearson(
            sums.iter().flat_map(|run| run.windows(2).map(|pair| (pair[0], pair[1]))),
        ));
    }
    found
}

pub fn as_flows(frames: &Value) -> Flows {
    frames
        .as_array()
        .unwrap()
        .iter()
        .map(|frame| frame["columns"].as_object().unwrap().values().map(numbers).collect())
        .collect()
}

#[test]
fn scores_follow_their_definitions() {
    let got = eval(
        "let m = sites.fit(multisite_ar()); let run = #{ years: 11, realizations: 21, seed: 5 }; let all = [];
        for flows in m.generate(run) { all.push(flows); }
        [[sites], all, sites.compare([m], run).scores]",
    );
    let (record, generated) = (statistics(&as_flows(&got[0])), statistics(&as_flows(&got[1])));
    for (index, name) in
        ["mean", "sd", "skew", "lag1", "cross", "annual_sd", "annual_lag1"].into_iter().enumerate()
    {
        let error = |(got, wanted): (&f64, &f64)| {
            if name.ends_with("sd") || name == "mean" { got / wanted - 1.0 } else { got - wanted }
        };
        let wanted =
            generated[index].iter().zip(&record[index]).map(error).map(f64::abs).sum::<f64>()
                / record[index].len() as f64;
        assert_relative(&got[2][0][name], &json!(wanted), 1e-9);
    }
}

#[test]
fn it_keeps_the_order_prefers_the_best_and_fits_the_screen() {
    let compare = r#"let c = q.compare([thomas_fiering(), multiscale(#{ name: "ours" }), thomas_fiering()], #{ seed: 1, realizations: 100 });"#;
    let got = eval(&format!("{compare} c"));
    assert_eq!(
        column(&got["scores"], "model"),
        json!(["thomas_fiering log", "ours", "thomas_fiering log (2)"])
    );
    assert_eq!((&got["best"], got["seasonal"].as_array().unwrap().len()), (&json!("ours"), 36));
    let printed =
        run(&format!("{RECORDS} {compare} print(c); print(c.seasonal); print(c.correlogram());"))
            .stdout;
    assert!(
        printed.contains("Prefer ours") && printed.lines().all(|line| line.chars().count() <= 80),
        "{printed}"
    );
    assert_eq!(printed.matches("Correlogram of the").count(), 3);
}

#[test]
fn annual_models_stand_beside_seasonal_ones() {
    let got = eval(
        r#"let of = |how| q.aggregate("annual", how).fit(matalas());
        q.compare([thomas_fiering(), of.call("sum"), of.call("mean")], #{ seed: 1 })"#,
    );
    let scores = &got["scores"];
    assert!(
        scores[1]["mean"].is_null() && scores[1]["annual_sd"].as_f64().unwrap() < 0.01,
        "{scores}"
    );
    assert_within(&scores[2]["annual_sd"], &scores[1]["annual_sd"], 1e-9);
    assert_eq!(got["annual"].as_array().unwrap().len(), 4);
}

#[test]
fn a_models_correlogram_is_that_of_its_equation() {
    let panel =
        &eval(r#"nile.compare([ar(1, #{ transform: "none" })], #{ seed: 1 }).correlogram_annual"#)
            ["panels"][0];
    let powers: Vec<f64> = (1..=10).map(|lag| 0.4984f64.powi(lag)).collect();
    assert_within(&panel["layers"][1]["y"], &json!(powers), 0.025);
}

#[test]
fn percentiles_count_the_realisations_under_the_record() {
    let got = eval(
        r#"let m = q.fit(multiscale()); let mean = q.mean(); let under = [0, 0];
        for flows in m.generate(#{ years: 80, realizations: 50, seed: 2 }) {
            if flows.aggregate("annual", "sum").sd() < q.aggregate("annual", "sum").sd() { under[0] += 2; }
            if flows.storage(#{ demand: 0.7 * mean, absolute: true }) < q.storage(#{ demand: 0.7 }) { under[1] += 2; }
        }
        let rows = q.compare([m], #{ realizations: 50, seed: 2 }).percentiles.rows;
        [[rows[4].multiscale, rows[9].multiscale], under, rows[9].historical]"#,
    );
    assert_within(&got[0], &got[1], 1e-9);
    assert_relative(&got[2], &json!(1275.51335), 1e-6);
}

#[test]
fn the_records_droughts_and_persistence_are_those_of_the_verbs() {
    let got = eval(
        r#"let m = q.fit(matalas()); let under = [0, 0, 0, 0];
        let figures = |x| {
            let dry = x.droughts(#{ threshold: 0.9 * q.mean(), absolute: true });
            [x.mean(), x.hurst(), dry.longest, dry.deepest]
        };
        let recorded = figures.call(q);
        for flows in m.generate(#{ years: 80, realizations: 20, seed: 2 }) {
            for (figure, i) in figures.call(flows) {
                under[i] += if figure < recorded[i] { 5.0 } else if figure == recorded[i] { 2.5 } else { 0.0 };
            }
        }
        let rows = q.compare([m], #{ realizations: 20, seed: 2, threshold: 0.9 }).percentiles.rows;
        let shown = |column| [0, 6, 7, 8].map(|row| rows[row][column]);
        [shown.call(m.label), under, shown.call("historical"), recorded]"#,
    );
    assert_within(&got[0], &got[1], 1e-9);
    assert_relative(&got[2], &got[3], 1e-9);
}

#[test]
fn a_split_fits_on_one_part_and_scores_on_the_other() {
    let both = eval(
        r#"let early = q.window("1945", "1984").fit(matalas());
        [q.compare([matalas()], #{ split: 1985, seed: 1, realizations: 20 }).scores,
         q.window("1985", "2024").compare([early], #{ seed: 1, realizations: 20 }).scores]"#,
    );
    assert_eq!(both[0], both[1]);
    fails("q.compare([matalas()], #{ split: 2030 })", &["leaves nothing", "2024-12"]);
}

#[test]
fn a_model_of_other_data_is_reported_and_the_rest_go_on() {
    let got = eval(
        r#"q.compare([sites.fit(knn()), q.aggregate("quarterly", "sum").fit(matalas()), matalas()], #{ seed: 1, realizations: 5 })"#,
    );
    assert_eq!(column(&got["scores"], "model"), json!(["matalas lognormal2"]));
    assert!(
        got["failures"][0]["reason"].to_string().contains("montague")
            && got["failures"][1]["reason"].to_string().contains("4 seasons")
    );
    fails("(q - 100).compare([matalas()])", &["no model could be compared", "negative values"]);
}

#[test]
fn nothing_is_said_twice() {
    let printed = run(&format!(
        "{RECORDS} print(nile.compare([ar(1), matalas()], #{{ seed: 1, realizations: 50 }}));"
    ))
    .stdout;
    assert!(
        printed.contains("lag1") && !printed.contains("yr_") && !printed.contains("annual_"),
        "{printed}"
    );
    // The first model's largest miss is also where it beats the second by most.
    let verdict = eval(
        "let m = q.fit(matalas()); let wet = |by| m.adjust(#{ mean: by });
        q.compare([wet.call(1.3), wet.call(2)], #{ seed: 1, realizations: 20 }).verdict",
    );
    assert_eq!(verdict.to_string().matches("misses mean").count(), 1, "{verdict}");
}
