//! `longterm`: what it keeps of a record, what it recovers, and whether its risk is honest.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::sample::{Sample, correlation, mean, quantile, sd, share_under};
use super::{assert_scores_under, changed, eval, fails, number};
use crate::support::{assert_relative, assert_within, freshet, numbers, outcome, run};

/// Exact fractional Gaussian noise, by the Cholesky factor of its covariance.
struct Noise {
    root: nalgebra::DMatrix<f64>,
    random: Xoshiro256PlusPlus,
}

impl Noise {
    fn new(hurst: f64, years: usize) -> Self {
        let power = |lag: f64| lag.abs().powf(2.0 * hurst);
        let at = |lag: f64| (power(lag + 1.0) + power(lag - 1.0)) / 2.0 - power(lag);
        let covariance = nalgebra::DMatrix::from_fn(years, years, |i, j| at(i.abs_diff(j) as f64));
        Self {
            root: covariance.cholesky().unwrap().unpack(),
            random: Xoshiro256PlusPlus::seed_from_u64(11),
        }
    }

    fn normal(&mut self) -> f64 {
        let (radius, angle): (f64, f64) = (self.random.random(), self.random.random());
        (-2.0 * (1.0 - radius).ln()).sqrt() * (std::f64::consts::TAU * angle).cos()
    }

    fn years(&mut self) -> Vec<f64> {
        let normals = nalgebra::DVector::from_fn(self.root.nrows(), |_, _| self.normal());
        (&self.root * normals).as_slice().to_vec()
    }

    /// Lognormal quarters about a seasonal cycle, of which the years' noise is half the variance.
    fn quarters(&mut self) -> Vec<f64> {
        let cycle = self
            .years()
            .into_iter()
            .flat_map(|year| [0.4, 0.7, -0.5, -0.2].map(|level| level + 0.3 * year));
        cycle.map(|level| (level + 0.3 * self.normal()).exp()).collect()
    }
}

/// The value of `code`, which may use the array `records` of series that begin at `start`.
fn with_records(records: &[Vec<f64>], start: &str, code: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("script.rhai");
    let records = format!(
        r#"let records = {}.map(|values| series(values, #{{ start: "{start}" }}));"#,
        json!(records)
    );
    std::fs::write(&path, format!("{records} print(to_json({{ {code} }}));")).unwrap();
    let ran = outcome(freshet().arg(path));
    serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}", ran.stderr))
}

/// How often the p95 storage that `spec` finds from 40 years is enough for another 40, on average over so many `records`.
fn true_reliability(spec: &str, hurst: f64, records: usize) -> f64 {
    const DEMAND: f64 = 1.0;
    let mut truth = Noise::new(hurst, 40);
    let storage = |flows: Vec<f64>| {
        let debts = flows.iter().scan(0.0f64, |debt, flow| {
            *debt = (*debt + DEMAND - flow).max(0.0);
            Some(*debt)
        });
        debts.fold(0.0, f64::max)
    };
    let needed: Vec<f64> = (0..1000).map(|_| storage(truth.quarters())).collect();
    let records: Vec<Vec<f64>> = (0..records).map(|_| truth.quarters()).collect();
    let flows =
        format!("record.fit({spec}).generate(#{{ years: 40, realizations: 400, seed: i }})");
    let code = format!(
        "records.map(|record, i| {flows}.storage(#{{ demand: {DEMAND:?}, absolute: true, cycles: 1 }}).p95)"
    );
    let sizes = numbers(&with_records(&records, "1900-Q1", &code));
    mean(&sizes.iter().map(|&size| share_under(&needed, size)).collect::<Vec<_>>())
}

#[test]
fn p95_storage_is_enough_nineteen_times_in_twenty() {
    // Forty years cannot tell the memory, so the promise holds over rivers of weak and strong memory, and not for each.
    let honest = [0.65, 0.75, 0.85].map(|hurst| true_reliability("longterm()", hurst, 80));
    assert!((0.92..0.97).contains(&mean(&honest)), "{honest:?}");
    let classic = true_reliability("thomas_fiering()", 0.75, 60);
    assert!(classic < 0.85, "{classic}");
}

#[test]
fn a_long_record_gives_its_memory_and_ranges_hold_the_true_mean() {
    for hurst in [0.55, 0.85] {
        let mut truth = Noise::new(hurst, 400);
        let records: Vec<Vec<f64>> = (0..12).map(|_| truth.years()).collect();
        let found = with_records(
            &records,
            "1500",
            "records.map(|record| record.fit(longterm()).hurst.hurst)",
        );
        assert_within(&json!(mean(&numbers(&found))), &json!(hurst), 0.035);
    }
    let mut truth = Noise::new(0.72, 50);
    let records: Vec<Vec<f64>> = (0..200)
        .map(|_| truth.years().iter().map(|noise| 100.0 + 15.0 * noise).collect())
        .collect();
    let code = "records.map(|record| record.fit(longterm()).long_run_mean).filter(|mean| mean.lower[0] < 100 && mean.upper[0] > 100).len()";
    let covered = numbers(&with_records(&records, "1900", code))[0] / 200.0;
    assert!((0.84..0.96).contains(&covered), "{covered}");
}

#[test]
fn the_years_have_the_memory_that_is_asked_for() {
    // The sd of a mean of n years of fractional noise falls as n^(H - 1).
    for hurst in [0.5, 0.8] {
        let spread = |years: usize| {
            sd(&Sample::of(&format!("nile.fit(longterm(#{{ hurst: {hurst:?} }})).generate(#{{ years: {years}, realizations: 1500, seed: 1, uncertainty: false }})")).means(0))
        };
        assert_within(
            &json!(1.0 + (spread(50) / spread(1)).ln() / 50f64.ln()),
            &json!(hurst),
            0.02,
        );
    }
}

#[test]
fn without_uncertainty_it_keeps_the_delawares_statistics() {
    let scores = eval("sites.compare([longterm()], #{ seed: 1, uncertainty: false }).scores");
    assert_scores_under(
        &scores[0],
        &[("mean", 0.01), ("sd", 0.02), ("cross", 0.03), ("annual_sd", 0.03)],
    );
    let flows = Sample::of(
        "sites.fit(longterm()).generate(#{ years: 1, realizations: 8000, seed: 1, uncertainty: false })",
    );
    let recorded: Vec<Vec<f64>> = (0..4)
        .map(|site| numbers(&eval(&format!(r#"sites[{site}].aggregate("annual", "mean").values"#))))
        .collect();
    for (a, b) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        assert_within(
            &json!(correlation(&flows.means(a), &flows.means(b))),
            &json!(correlation(&recorded[a], &recorded[b])),
            0.02,
        );
    }
}

#[test]
fn water_years_keep_their_own_sd() {
    let recorded = number(r#"q.aggregate("annual", "mean", #{ year_start: 4 }).sd()"#);
    let spread = |spec: &str| {
        sd(&Sample::of(&format!(r#"q.fit({spec}).generate(#{{ years: 1, start: "2000-04", realizations: 12000, seed: 1, uncertainty: false }})"#)).means(0))
    };
    assert_relative(
        &json!([spread("longterm(#{ year_start: 4 })"), spread("multiscale(#{ year_start: 4 })")]),
        &json!([recorded, recorded]),
        0.025,
    );
}

#[test]
fn uncertainty_is_on_unless_told_otherwise_and_spreads_the_mean_as_printed() {
    let means = |options: &str| {
        Sample::of(&format!("nile.fit(longterm()).generate(#{{ years: 100, realizations: 300, seed: 1 }} + {options})")).means(0)
    };
    assert_eq!(means("#{}"), means("#{ uncertainty: true }"));
    assert!(sd(&means("#{}")) > 1.3 * sd(&means("#{ uncertainty: false }")));
    let model = "q.fit(longterm(#{ hurst: 0.55 }))";
    let long_run = numbers(&eval(&format!(
        "let e = {model}.generate(#{{ years: 3000, realizations: 300, seed: 1 }}); let all = []; for i in 0..300 {{ all.push(e[i].mean()); }} all"
    )));
    let printed = eval(&format!("let range = {model}.long_run_mean; [range.lower, range.upper]"));
    assert_relative(
        &json!([quantile(&long_run, 0.05), quantile(&long_run, 0.95)]),
        &printed,
        0.025,
    );
}

#[test]
fn paleo_data_move_the_memory_and_narrow_it() {
    let found = |hurst: f64| {
        let proxy = [Noise::new(hurst, 600).years()];
        let code = r#"let q = dataset("delaware")["port_jervis"];
            [q.fit(longterm()), q.fit(longterm(#{ paleo: records[0] }))].map(|model| [model.hurst.hurst, model.prior_share])"#;
        numbers(&with_records(&proxy, "1300", code))
    };
    let (weak, strong) = (found(0.52), found(0.9));
    assert!(weak[2] < weak[0] - 0.06 && strong[2] > strong[0] + 0.06, "{weak:?} {strong:?}");
    assert!(weak[3] < 0.6 * weak[1], "{weak:?}");
}

#[test]
fn dry_months_negatives_gaps_and_constants_keep_their_place() {
    let fixed = "#{ years: 60, realizations: 300, seed: 1, uncertainty: false }";
    for change in [
        "max(x - 70.0, 0.0)",
        "x - 70.0",
        "x - 400.0",
        "if i % 7 == 3 || (i > 100 && i < 200) { () } else { x }",
        "if i % 12 == 7 { 5.0 } else { x }",
        "1e9 + x",
    ] {
        let record = changed(change);
        let (flows, values) = (
            Sample::of(&format!("{record}.fit(longterm()).generate({fixed})")).all(0),
            numbers(&eval(&format!("{record}.values"))),
        );
        let values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
        assert!(
            (mean(&flows) - mean(&values)).abs() < 0.03 * sd(&values),
            "{change}: {}",
            mean(&flows)
        );
        assert_relative(&json!(sd(&flows)), &json!(sd(&values)), 0.03);
        let dry = |values: &[f64]| json!(share_under(values, 1e-12) - share_under(values, -1e-12));
        let recorded_dry = if change.starts_with("max") { dry(&values) } else { json!(0) };
        assert_within(&dry(&flows), &recorded_dry, 0.005);
        // A tenth of an sd moves a share by 0.04.
        for level in [0.0, quantile(&values, 0.5) + 1e-6] {
            assert_within(
                &json!(share_under(&flows, level)),
                &json!(share_under(&values, level)),
                0.04,
            );
        }
    }
    assert_eq!(
        eval(&format!("{}.fit(longterm()).generate({fixed})[3].values[100]", changed("5.0"))),
        json!(5.0)
    );
}

#[test]
fn five_years_give_wide_but_finite_flows() {
    for first in [1945, 1962, 2000] {
        let flows = Sample::of(&format!(
            r#"sites.window("{first}-03", "{}-06").fit(longterm()).generate(#{{ years: 30, realizations: 200, seed: 1 }})"#,
            first + 5
        ));
        let means = flows.means(0);
        assert!(
            quantile(&means, 0.05) > 30.0
                && quantile(&means, 0.95) < 500.0
                && quantile(&means, 0.95) > 1.4 * quantile(&means, 0.05),
            "{first}"
        );
    }
}

#[test]
fn its_forecasts_match_thomas_fierings_and_cover_what_they_say() {
    let rows = eval(
        r#"sites["flat_brook"].backtest([longterm(#{ name: "long" }), thomas_fiering(#{ name: "short" })], #{ holdout: 1, origins: 100, step: 5 })"#,
    );
    let of = |name: &str, score: &str| {
        rows.as_array().unwrap().iter().find(|row| row["model"] == name).unwrap()[score]
            .as_f64()
            .unwrap()
    };
    assert!(
        of("long", "mae") < 1.1 * of("short", "mae") && of("long", "coverage") >= 0.9,
        "{rows}"
    );
}

#[test]
fn after_a_long_drought_the_years_stay_dry_for_a_while() {
    for record in [
        r#"q.window("1945", "1966-05")"#,
        r#"q.aggregate("annual", "mean").window("1945", "1966")"#,
    ] {
        let code = format!(
            "let record = {record}; let model = record.fit(longterm()); let step = record.period;"
        );
        let medians = numbers(&eval(&format!(
            "{code} let f = model.forecast(41 * step).median; [f[2 * step], f[40 * step]]"
        )));
        assert!(medians[0] < 0.95 * medians[1], "{record}: {medians:?}");
        let flows = Sample::of(&format!(
            "{code} model.generate(#{{ years: 3, realizations: 3000, seed: 1, conditional: true }})"
        ));
        let step = 2 * number(&format!("{code} step")) as usize;
        assert_within(&json!(share_under(&flows.at(step, 0), medians[0])), &json!(0.5), 0.04);
    }
}

#[test]
fn adjust_reaches_its_factors() {
    let moments = |model: &str| eval(&format!("let coef = {model}.coef; [coef.mean, coef.sd]"));
    for record in ["q".to_string(), changed("max(x - 40.0, 0.0)"), changed("x - 70.0")] {
        let (was, now) = (
            moments(&format!("{record}.fit(longterm())")),
            moments(&format!("{record}.fit(longterm()).adjust(#{{ mean: 0.8, sd: 1.1 }})")),
        );
        for (place, factor) in [(0, 0.8), (1, 1.1)] {
            assert_relative(
                &now[place],
                &numbers(&was[place]).iter().map(|value| factor * value).collect(),
                1e-4,
            );
        }
    }
}

#[test]
fn threads_and_shards_change_no_bit() {
    let code = |options: &str, index: usize| {
        format!(
            r#"let e = dataset("delaware").fit(longterm()).generate(#{{ years: 40, seed: 3, {options} }}); print(to_json(e[{index}]));"#
        )
    };
    assert_eq!(run(&code("realizations: 40", 37)).stdout, run(&code("first: 37", 0)).stdout);
    let stats = r#"print(to_json(dataset("delaware").fit(longterm()).generate(#{ realizations: 200, seed: 3 }).stats()))"#;
    let [one, three] = ["1", "3"]
        .map(|threads| outcome(freshet().args(["--threads", threads, "-e", stats])).stdout);
    assert!(one.len() > 1000 && one == three);
}

#[test]
fn bad_options_and_records_are_named() {
    fails("longterm(#{ hurst: 1.2 })", &["hurst is 1.2", "0.5", "0.95"]);
    fails("longterm(#{ hurst: 0.7, paleo: nile })", &["hurst fixes it"]);
    fails("longterm(#{ paleo: q })", &["annual values", "aggregate"]);
    fails(r#"longterm(#{ paleo: nile.window("1900", "1920") })"#, &["50 years", "21 values"]);
    fails("q.fit(longterm(#{ year_start: 13 }))", &["year_start is 13", "1 to 12"]);
    fails(
        r#"q.aggregate("quarterly", "mean").fit(longterm(#{ year_start: 9 }))"#,
        &["within a quarter"],
    );
    fails(r#"q.window("1945", "1948").fit(longterm())"#, &["at least 5 years"]);
    fails(r#"series(q.values, #{ start: "2000-01-01" }).fit(longterm())"#, &["daily", "aggregate"]);
}

#[test]
fn the_driest_month_of_a_dry_year_is_as_low_as_the_record_s() {
    // Without the lift, both are 17% too low.
    for site in ["port_jervis", "flat_brook"] {
        let found = eval(&format!(
            r#"let record = sites["{site}"].window("1985", "2024");
            let flows = record.fit(longterm()).generate(#{{ years: 10, realizations: 1000, seed: 1, uncertainty: false }});
            let lows = |x| x.aggregate("annual", "min", #{{ year_start: 4 }});
            let all = [];
            for years in lows.call(flows).map(|years| years.values) {{ all += years; }}
            [series(all).quantile(0.1), lows.call(record).quantile(0.1)]"#
        ));
        assert_relative(&found[0], &found[1], 0.08);
    }
}
