//! `compare` beyond the fitted statistics: unfitted ones, water years, and risk on unseen years.

use serde_json::json;

use super::comparison::{Flows, as_flows, moments, pearson};
use super::{RECORDS, changed, eval, fails};
use crate::support::{assert_relative, assert_within, column, numbers, run};

fn quantile(mut values: Vec<f64>, p: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let place = p * (values.len() - 1) as f64;
    let (low, high) = (values[place.floor() as usize], values[place.ceil() as usize]);
    low + (high - low) * place.fract()
}

fn sums<'a>(parts: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
    parts.map(|part| part.iter().sum()).collect()
}

/// Each unfitted statistic of two sites from its definition, with years from the month at `first`.
fn unfitted(flows: &Flows, first: usize) -> [Vec<f64>; 5] {
    let lagged = |now: usize, before: usize, lag: usize, month: usize| {
        let steps = (month..flows[0][0].len()).step_by(12).filter(move |&step| step >= lag);
        pearson(
            flows
                .iter()
                .flat_map(|run| steps.clone().map(move |t| (run[now][t], run[before][t - lag]))),
        )
    };
    let years = |site: usize| flows.iter().map(move |run| run[site][first..].chunks_exact(12));
    let driest = |site| {
        let least = years(site).flatten().map(|year| year.iter().copied().fold(f64::MAX, f64::min));
        quantile(least.collect(), 0.5)
    };
    let decade_sd = |site| {
        let variances = years(site).map(|run| moments(&sums(sums(run).windows(10)))[1].powi(2));
        (variances.sum::<f64>() / flows.len() as f64).sqrt()
    };
    [
        (0..24).map(|i| lagged(i / 12, i / 12, 2, i % 12)).collect(),
        vec![driest(0), driest(1)],
        vec![decade_sd(0), decade_sd(1)],
        (0..24).map(|i| lagged(i / 12, 1 - i / 12, 1, i % 12)).collect(),
        vec![pearson(sums(years(0).flatten()).into_iter().zip(sums(years(1).flatten())))],
    ]
}

#[test]
fn unfitted_errors_follow_their_definitions_in_calendar_and_water_years() {
    for year_start in [1, 10] {
        let got = eval(&format!(
            r#"let two = sites.select(["port_jervis", "flat_brook"]); let m = two.fit(multisite_ar());
            let run = #{{ years: 80, realizations: 21, seed: 5 }}; let all = [];
            for flows in m.generate(run) {{ all.push(flows); }}
            [[two], all, two.compare([m], run + #{{ year_start: {year_start} }}).unfitted]"#
        ));
        let [record, generated] =
            [0, 1].map(|part| unfitted(&as_flows(&got[part]), year_start - 1));
        // The pooled correlations are taken about each season's own mean and sd, and not the pairs'.
        let columns = [
            ("lag2", 1e-3),
            ("driest_month", 1e-9),
            ("decade_sd", 1e-9),
            ("cross_lag1", 1e-3),
            ("annual_cross", 1e-9),
        ];
        for (index, (name, tolerance)) in columns.into_iter().enumerate() {
            let is_relative = ["driest_month", "decade_sd"].contains(&name);
            let errors = generated[index].iter().zip(&record[index]).map(|(got, wanted)| {
                (got - wanted).abs() / if is_relative { *wanted } else { 1.0 }
            });
            let wanted = errors.sum::<f64>() / record[index].len() as f64;
            assert_within(&got[2][0][name], &json!(wanted), tolerance);
        }
    }
}

#[test]
fn what_a_record_or_a_model_lacks_is_missing_from_unfitted() {
    let got = eval(
        r#"let run = #{ seed: 1, realizations: 20 }; let of = |how| q.aggregate("annual", how).fit(matalas());
        [nile.compare([ar(1)], run).unfitted[0], q.window("1945", "1959").compare([ar(1)], run).unfitted[0],
         q.compare([of.call("sum"), of.call("mean")], run).unfitted]"#,
    );
    assert_eq!(got[0].as_object().unwrap().len(), 4);
    assert!(got[0]["driest_month"].is_null() && got[0]["decade_sd"].is_f64(), "{got}");
    assert!(got[1]["decade_sd"].is_null() && got[1]["driest_month"].is_f64(), "{got}");
    assert!(got[2][0]["lag2"].is_null());
    assert_within(&got[2][0]["decade_sd"], &got[2][1]["decade_sd"], 1e-9);
}

#[test]
fn water_years_change_what_counts_years_and_nothing_else() {
    let got = eval(
        r#"let m = q.fit(matalas()); let run = #{ years: 80, realizations: 20, seed: 3 }; let water = #{ year_start: 10 };
        let c = q.compare([m], run + water); let years = q.aggregate("annual", "sum", water);
        let all = []; let under = 0;
        for flows in m.generate(run) {
            let own = flows.aggregate("annual", "sum", water); all += own.values;
            if own.sd() < years.sd() { under += 5; }
        }
        [[c.annual[0].sd, c.annual[1].sd, c.percentiles[4][m.label], c.percentiles[9].historical, c.scores[0].sd],
         [years.sd(), all.sd(), under, q.window("1945-10", "2024-09").storage(#{ demand: 0.7 * q.mean(), absolute: true }),
          q.compare([m], run).scores[0].sd]]"#,
    );
    assert_relative(&got[0], &got[1], 1e-9);
    fails("q.compare([matalas()], #{ year_start: 13 })", &["year_start is 13"]);
}

#[test]
fn percentiles_are_the_same_from_short_and_long_realisations() {
    let both = eval(
        "[5, 100].map(|years| q.compare([parma(1, 1), kirsch()], #{ years: years, realizations: 40, seed: 1 }).percentiles)",
    );
    assert_eq!(both[0], both[1]);
}

/// Storage and the driest 1, 3 and 10 years, in years of `mean` flow and larger for drier.
fn dryness(flows: &[f64], mean: f64) -> Vec<f64> {
    let (mut drawdown, mut storage) = (0.0_f64, 0.0_f64);
    for flow in flows {
        drawdown = (drawdown + 0.7 - flow / mean).max(0.0);
        storage = storage.max(drawdown);
    }
    let years = sums(flows.chunks(12));
    let driest = |run: usize| -quantile(sums(years.windows(run)), 0.0) / (12.0 * mean * run as f64);
    vec![(storage / 12.0 + 0.05).ln(), driest(1), driest(3), driest(10)]
}

#[test]
fn risk_is_the_quantile_loss_on_each_half_from_a_fit_to_the_other() {
    let got = eval(
        r#"let halves = [q.window("1945", "1984"), q.window("1985", "2024")]; let all = [];
        for half in halves { for flows in half.fit(matalas()).generate(#{ years: 40, realizations: 30, seed: 2 }) { all.push(flows.values); } }
        let run = #{ realizations: 30, seed: 2 };
        [q.values, all, q.compare([matalas(), q.fit(matalas())], run).risk, q.compare([matalas()], run + #{ split: 1985 }).risk]"#,
    );
    let (record, generated) = (numbers(&got[0]), numbers(&got[1]));
    let trial = |half: usize| {
        let mean = moments(&record[480 * half..][..480])[0];
        let unseen = dryness(&record[480 * (1 - half)..][..480], mean);
        let runs: Vec<_> =
            generated.chunks(480).skip(30 * half).take(30).map(|run| dryness(run, mean)).collect();
        let excess = |i: usize| unseen[i] - quantile(runs.iter().map(|run| run[i]).collect(), 0.95);
        let mean_of = |of: fn(f64) -> f64| (0..4).map(excess).map(of).sum::<f64>() / 4.0;
        [
            mean_of(|excess| (0.95 * excess).max(-0.05 * excess)),
            mean_of(|excess| f64::from(excess > 0.0)),
        ]
    };
    let ([loss, drier], [other_loss, other_drier]) = (trial(0), trial(1));
    let both = json!([loss.midpoint(other_loss), drier.midpoint(other_drier)]);
    for (row, wanted) in
        [(&got[2][0], &both), (&got[2][1], &both), (&got[3][0], &json!([loss, drier]))]
    {
        assert_within(&json!([row["loss"], row["drier"]]), wanted, 1e-9);
    }
}

#[test]
fn uncertainty_widens_the_risk_and_leaves_the_scores() {
    let got = eval(
        "[false, true].map(|on| nile.compare([ar(1)], #{ realizations: 60, seed: 1, uncertainty: on }))",
    );
    assert_eq!((&got[0]["scores"], &got[0]["unfitted"]), (&got[1]["scores"], &got[1]["unfitted"]));
    assert_ne!(got[0]["percentiles"], got[1]["percentiles"]);
    // The Nile's second half is much drier than its first.
    assert!(numbers(&column(&got[1]["risk"], "loss")) < numbers(&column(&got[0]["risk"], "loss")));
}

#[test]
fn a_generator_that_holds_wins_on_risk_and_the_close_fit_on_statistics() {
    // Six rivers with long memory, of which a narrow model may be lucky on a few.
    let winners = eval(
        "nile.fit(longterm(#{ hurst: 0.8 })).generate(#{ years: 60, realizations: 6, seed: 1, uncertainty: false })
            .map(|river| river.compare([multiscale(), longterm()], #{ seed: 1, realizations: 256 }))",
    );
    let wins = |field: &str, label: &str| {
        winners.as_array().unwrap().iter().filter(|c| c[field] == label).count()
    };
    assert!(wins("best_for_risk", "longterm") >= 4 && wins("best", "multiscale") >= 4);
}

#[test]
fn a_model_that_is_never_exceeded_does_not_win_by_being_far_too_dry() {
    let got = eval(
        r#"let m = q.window("1945", "1984").fit(matalas());
        q.compare([m.adjust(#{ mean: 0.3, sd: 0.3 }), m], #{ split: 1985, seed: 1, realizations: 64 })"#,
    );
    assert_eq!(
        (&got["risk"][0]["drier"], &got["best_for_risk"]),
        (&json!(0.0), &got["risk"][1]["model"])
    );
}

#[test]
fn risk_at_several_sites_is_the_mean_of_their_own_and_says_if_they_come_apart() {
    let got = eval(
        r#"let of = |x| x.compare([matalas()], #{ seed: 1, realizations: 20 }); let both = of.call(sites.select([0, 2]));
        [both.risk[0].loss, (of.call(sites[0]).risk[0].loss + of.call(sites[2]).risk[0].loss) / 2, both.verdict]"#,
    );
    assert_relative(&got[0], &got[1], 1e-12);
    assert!(got[2].to_string().contains("does not keep the sites together"));
}

#[test]
fn what_has_seen_the_whole_record_does_not_stand_against_what_has_not() {
    let got = eval(
        "let run = #{ realizations: 30, seed: 1 }; let m = q.fit(multiscale()); let flows = m.generate(run);
        [q.compare([flows, m.adjust(#{ mean: 0.9 }), ar(1)], run), q.compare([flows]),
         q.window(\"1945\", \"1950\").compare([ar(1)], run)]",
    );
    assert!(got[0]["risk"][0]["loss"].is_null() && got[0]["risk"][1]["loss"].is_null());
    assert_eq!(
        (&got[0]["best"], &got[0]["best_for_risk"]),
        (&json!("multiscale"), &json!("ar(1) log"))
    );
    let verdict = got[0]["verdict"].to_string();
    assert!(
        verdict.contains("Prefer multiscale to reproduce") && verdict.contains("ar(1) log"),
        "{verdict}"
    );
    assert!(got[1]["verdict"].to_string().contains("flatters a narrow model"));
    assert!(
        got[2]["best_for_risk"].is_null() && got[2]["verdict"].to_string().contains("not judged")
    );
}

#[test]
fn gaps_that_leave_no_unseen_years_leave_no_model_preferred_for_risk() {
    let gappy = changed("if i % 200 == 7 { () } else { x }");
    let verdict = eval(&format!(
        "{gappy}.compare([matalas(), longterm()], #{{ realizations: 30, seed: 1 }}).verdict"
    ))
    .to_string();
    assert!(
        ["choose none", "the record has 16", "fill()"].iter().all(|words| verdict.contains(words)),
        "{verdict}"
    );
    assert_eq!(verdict.matches("Prefer").count(), 1, "{verdict}");
}

#[test]
fn an_ensemble_is_scored_as_its_model_is() {
    let got = eval(
        "let m = sites.fit(kirsch()); let run = #{ realizations: 20, seed: 1 };
        [sites.compare([m.generate(run)]), sites.compare([m], run), sites.compare([m.generate(run + #{ years: 30 })])]",
    );
    for field in ["scores", "unfitted", "percentiles", "correlogram"] {
        assert_eq!(got[0][field], got[1][field], "{field}");
    }
    assert!(got[2]["warnings"].to_string().contains("shorter than the record's 80 whole years"));
}

#[test]
fn storage_says_when_parameters_were_taken_as_exact() {
    let says = |options: &str| {
        let flows = format!("nile.fit(ar(1)).generate(#{{ realizations: 5, seed: 1, {options} }})");
        run(&format!("{RECORDS} {flows}.storage()")).stdout.contains("ignore parameter uncertainty")
    };
    assert!(says("") && !says("uncertainty: true"));
}
