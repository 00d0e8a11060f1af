//! `daily`, and what `compare` makes of a daily record.

use serde_json::Value;

use super::sample::{Sample, correlation, mean, quantile};
use super::{eval, fails};
use crate::support::{assert_relative, assert_within, column, numbers, run};

const DAYS: &str = r#"let days = dataset("delaware_daily"); let brook = days["flat_brook"];
    let short = days.window("1990", "2001");
    let named = |values| series(values, #{ start: "1985-01-01", name: "changed" });"#;

#[track_caller]
fn on_days(code: &str) -> Value {
    eval(&format!("{DAYS} {code}"))
}

/// The lengths of the months of 1985 to 2024.
fn months() -> impl Iterator<Item = usize> + Clone {
    let of_year = |year: usize| {
        [31, 28 + usize::from(year.is_multiple_of(4)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    };
    (1985..2025).flat_map(of_year)
}

/// Of realisations of 1985 to 2024, one after another: the 10% point and the median of the 7-day
/// minima, the median maximum, and the step on the first of a month over another day's.
fn figures(flows: &[f64]) -> [f64; 4] {
    let starts: Vec<usize> =
        months().scan(0, |day, days| Some(std::mem::replace(day, *day + days))).collect();
    let (mut lows, mut highs, mut steps) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
    for run in flows.chunks(months().sum()) {
        for year in 0..39 {
            let from = |month: usize| starts[12 * year + month]..starts[12 * year + month + 12];
            lows.push(from(3).map(|day| mean(&run[day - 6..=day])).fold(f64::MAX, f64::min));
            highs.push(run[from(9)].iter().copied().fold(0.0, f64::max));
        }
        for day in 1..run.len() {
            steps[usize::from(starts.binary_search(&day).is_ok())]
                .push((run[day] / run[day - 1]).ln().abs());
        }
    }
    [
        quantile(&lows, 0.1),
        quantile(&lows, 0.5),
        quantile(&highs, 0.5),
        mean(&steps[1]) / mean(&steps[0]),
    ]
}

#[test]
fn both_delaware_gauges_keep_their_lows_floods_seams_and_correlation() {
    let flows = Sample::of(&format!(
        "{DAYS} days.fit(daily(longterm())).generate(#{{ years: 40, realizations: 96, seed: 1, uncertainty: false }})"
    ));
    let record = [0, 1].map(|site| numbers(&on_days(&format!("days[{site}].values"))));
    for (site, record) in record.iter().enumerate() {
        let (got, wanted) = (figures(&flows.all(site)), figures(record));
        for ((got, wanted), allowed) in got.into_iter().zip(wanted).zip([0.12, 0.1, 0.1, 0.3]) {
            assert!((got / wanted - 1.0).abs() < allowed, "site {site}: {got} for {wanted}");
        }
    }
    let (got, wanted) =
        (correlation(&flows.all(0), &flows.all(1)), correlation(&record[0], &record[1]));
    assert!((got - wanted).abs() < 0.04, "{got} for {wanted}");
}

#[test]
fn each_month_has_the_volume_that_the_monthly_model_gives_it() {
    for spec in ["longterm()", "multisite_ar()"] {
        let pairs = on_days(&format!(
            r#"let model = short.fit(daily({spec}));
            let monthly = short.aggregate("monthly", "mean").fit({spec});
            let drier = #{{ mean: [0.9, 0.9, 1, 1, 1, 0.8, 0.7, 0.7, 0.7, 0.8, 1, 1], over: 2 }};
            let ways = [[model, monthly, #{{}}], [model, model.monthly, #{{ conditional: true }}],
                [model, monthly, #{{ warmup: 2, first: 17, uncertainty: false }}],
                [model.adjust(drier), monthly.adjust(drier), #{{ warmup: 1 }}],
                [model.update(days.window("2002", "2003-05")),
                    monthly.update(days.window("2002", "2003-05").aggregate("monthly", "mean")), #{{ conditional: true }}]];
            ways.map(|way| {{
                let run = #{{ years: 4, realizations: 3, seed: 5 }} + way[2];
                [way[0].generate(run).aggregate("monthly", "mean")[2][1].values, way[1].generate(run)[2][1].values]
            }})"#
        ));
        for pair in pairs.as_array().unwrap() {
            assert_relative(&pair[0], &pair[1], 1e-12);
        }
    }
}

#[test]
fn uncertainty_refits_only_the_months_and_a_start_may_fall_within_one() {
    let found = on_days(
        r#"let model = short[1].fit(daily(matalas()));
        let run = #{ years: 2, realizations: 2, seed: 5, uncertainty: true };
        let both = ["1996-02-01", "1996-02-20"].map(|start| model.generate(run + #{ start: start })[1]);
        [model.generate(run).aggregate("monthly", "mean")[1].values, model.monthly.generate(run)[1].values,
            both[0].window("1996-02-20", "1997").values, both[1].window("1996-02-20", "1997").values]"#,
    );
    assert_relative(&found[0], &found[1], 1e-12);
    assert_eq!(found[2], found[3]);
}

#[test]
fn conditional_days_go_on_from_the_last_recorded_one() {
    // The river fell from a flood by half on the one day, and stayed in drought on the other.
    for (end, next) in [("2011-09-30", "2011-10-01"), ("1999-07-31", "1999-08-01")] {
        let code = format!(r#"{DAYS} let past = brook.window("1990", "{end}");"#);
        let came = numbers(&on_days(&format!(r#"brook.window("{next}", "{next}").values"#)))[0];
        let flows = Sample::of(&format!(
            "{code} past.fit(daily(longterm())).generate(#{{ years: 1, realizations: 48, seed: 1, conditional: true }})"
        ));
        let ratio = quantile(&flows.at(0, 0), 0.5) / came;
        assert!((0.7..1.3).contains(&ratio), "{end}: {ratio}");
    }
    fails(
        &format!(
            r#"{DAYS} brook.window("1990", "1999-07-12").fit(daily(longterm())).generate(#{{ conditional: true }})"#
        ),
        &["month's end", "1999-07-12", r#"window("1990-01-01", "1999-06-30")"#],
    );
}

#[test]
fn a_river_that_runs_dry_keeps_its_dry_days_beside_one_that_does_not() {
    let code = format!(
        r#"{DAYS} let record = frame([days[0], named.call(brook.values.map(|x| max(x - 1.5, 0.0) ** 1.5))]).window("1990-03-17", "2014-11-05");"#
    );
    let flows = Sample::of(&format!(
        "{code} record.fit(daily(longterm())).generate(#{{ years: 20, realizations: 32, seed: 2, uncertainty: false }})"
    ));
    let dry =
        |flows: &[f64]| mean(&flows.iter().map(|&flow| f64::from(flow == 0.0)).collect::<Vec<_>>());
    let (got, wanted) =
        (dry(&flows.all(1)), dry(&numbers(&eval(&format!("{code} record[1].values")))));
    assert!((got - wanted).abs() < 0.04, "{got} for {wanted}");
    assert!(flows.all(0).iter().all(|&flow| flow > 0.0));
    assert!(flows.all(1).iter().all(|&flow| flow >= 0.0));
}

#[test]
fn short_gaps_are_bridged_and_reported_and_long_ones_stay() {
    let outcome = run(&format!(
        r#"{DAYS} let gappy = named.call(short[1].values.map(|x, i| if i % 25 == 3 || (i > 1000 && i < 1200) {{ () }} else {{ x }}));
        let model = gappy.fit(daily(multiscale()));
        print(to_json([model.generate(#{{ years: 100, realizations: 16, seed: 1 }}).mean(), gappy.mean()]));"#
    ));
    let means: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_relative(&means[0], &means[1], 0.04);
    assert!(
        outcome.stderr.contains(r#"168 days of "changed", in gaps of up to 3 days"#),
        "{}",
        outcome.stderr
    );
}

#[test]
fn other_units_only_scale_the_days() {
    let found = on_days(
        r#"[1.0, 1024.0].map(|unit| ((short[1] * unit).fit(daily(matalas())).generate(#{ years: 2, seed: 1 })[0] / unit).values)"#,
    );
    // Rounding changes a few draws of the sample that the powers are fitted on.
    assert_relative(&found[0], &found[1], 0.01);
}

#[test]
fn what_does_not_suit_is_named() {
    for (code, words) in [
        ("q.fit(daily(longterm()))", &["daily record", "monthly", "to_daily"][..]),
        ("(brook - 0.2).fit(daily(longterm()))", &["negative flows", "first is 19", "rolling"]),
        (r#"brook.window("1990", "1992").fit(daily(longterm()))"#, &["monthly model", "5"]),
        ("brook.fit(longterm())", &["record is daily", "daily(longterm())"]),
        ("brook.fit(kirsch())", &["record is daily", "inside daily()"]),
        ("short[1].fit(daily(ar(1))).adjust(#{ mean: [1, 2] })", &["2 factors", "12 seasons"]),
    ] {
        fails(&format!("{DAYS} {code}"), words);
    }
    let warnings = on_days("short[1].fit(thomas_fiering()).warnings").to_string();
    assert!(warnings.contains("daily(spec)"), "{warnings}");
}

#[test]
fn compare_measures_the_days_as_pandas_does() {
    let table = on_days("brook.compare([ensemble([brook])], #{ year_start: 4 }).daily_statistics");
    let pandas = [
        0.213458, 0.41544857, 39.644, 68.8102, 9.8826, 4.1059, 2.3191, 1.1327, 0.38794, 0.0,
        0.69956707, 0.17638101, 1.0445959,
    ];
    assert_relative(&column(&table, "historical"), &serde_json::json!(pandas), 1e-6);
    let scores =
        on_days("days.compare([ensemble([days * 0.8])], #{ year_start: 10 }).daily.rows[0]");
    for (name, error) in [
        ("min7", 0.2),
        ("max", 0.2),
        ("duration", 0.2),
        ("lag1", 0.0),
        ("change", 0.0),
        ("seam", 0.0),
    ] {
        assert_within(&scores[name], &error.into(), 1e-9);
    }
}

#[test]
fn compare_prefers_days_that_go_on_from_one_another() {
    let found = on_days(
        r#"let record = brook.window("1990", "2009");
        let run = #{ years: 20, realizations: 32, seed: 1 };
        let borrowed = record.aggregate("monthly", "mean").fit(thomas_fiering()).generate(run).to_daily(record);
        let c = record.compare([borrowed, daily(longterm()), longterm()], run);
        #{ best: c.best_for_days, seams: c.daily["seam"], verdict: c.verdict, failure: c.failures[0].reason }"#,
    );
    assert_eq!(found["best"], "daily(longterm)");
    let seams = numbers(&found["seams"]);
    assert!(seams[0] > 0.5 && seams[1] < 0.3, "{seams:?}");
    assert!(
        found["verdict"].as_str().unwrap().contains("daily(longterm) for low flows and floods")
    );
    assert!(found["failure"].as_str().unwrap().contains("daily(longterm())"));
}

#[test]
fn a_model_that_wanders_is_warned_of_once_and_shows_no_negative_lows() {
    let outcome = run(&format!(
        r#"{DAYS} let model = short[1].fit(daily(arima([0, 1, 0], #{{ transform: "log" }})));
        model.generate(#{{ years: 10, realizations: 16, seed: 1 }}).mean();
        print(short[1].fit(daily(ar(1, #{{ transform: "none" }}))).extremes["model"][0]);"#
    ));
    let said = outcome.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(said.matches("times the record's largest").count(), 1, "{said}");
    assert_eq!(outcome.stdout.trim().parse(), Ok(0.0));
}
