//! The verbs that sum up an ensemble, on derived ones and on those with gaps.

use serde_json::json;

use super::{eval, refused};
use crate::support::{assert_relative, assert_within, fails, run};

#[test]
fn quantiles_and_probabilities_are_across_the_realisations_of_each_date() {
    let got = eval(
        "let x = one.rolling(3); let all = x.map(|r| r.values); let fan = x.quantiles([0.05, 0.975]);
        let wanted = []; let got = [];
        for t in 2..72 {
            let across = all.map(|r| r[t]);
            wanted.push([across.quantile([0.05, 0.975]), across.filter(|x| x < 120).len() / 19, across.filter(|x| x < q[t]).len() / 19]);
        }
        let under = [x.probability_below(120), x.probability_below(q)];
        for t in 2..72 { got.push([fan[0][t], fan[1][t], under[0][t], under[1][t]]); }
        [got, wanted, fan.names, fan.missing, under[0].missing, one.quantiles().names, fan.start]",
    );
    assert_within(&got[0], &got[1], 1e-12);
    assert_eq!(
        got.as_array().unwrap()[2..],
        json!([["p5", "p97_5"], 4, 2, ["p5", "p50", "p95"], "1945-01"]).as_array().unwrap()[..]
    );
}

#[test]
fn pooled_statistics_leave_out_gaps_at_the_ends_and_between() {
    for flows in [
        "one.lag(2).rolling(4)",
        "one * series(q.values.map(|x, i| if i % 7 == 3 { () } else { 1 }), #{ start: \"1945-01\" })",
    ] {
        // A year of gaps between the realisations keeps their steps from being paired.
        let got = eval(&format!(
            r#"let x = {flows}; let all = []; for r in x {{ all += r.values; all.pad(all.len() + 12, ()); }}
            [x, series(all, #{{ start: "1945-01" }})].map(|x| {{
                let table = x.stats();
                [x.mean(), x.sum(), x.sd(), x.skew(), x.min(), x.max(), x.median(), table["n"], table["sd"], table["lag1"]]
            }})"#
        ));
        assert_relative(&got[0], &got[1], 1e-9);
    }
}

#[test]
fn supply_on_part_years_and_end_gaps_is_that_of_each_realisation() {
    let got = eval(
        r#"let x = one.window("1945-07", "1949").rolling(3); let need = #{ demand: 90, absolute: true };
        let dam = need + #{ capacity: 100, initial: 0.5 }; let dry = #{ threshold: 90, absolute: true };
        [[x.storage(need).values, x.reservoir(dam).values.reliability, x.droughts(dry).values.deepest, x.reservoir(dam).content.map(|r| r.values)],
         [x.map(|r| r.storage(need)), x.map(|r| r.reservoir(dam).reliability), x.map(|r| r.droughts(dry).deepest), x.map(|r| r.reservoir(dam).content.values)]]"#,
    );
    assert_eq!(got[0], got[1]);
}

#[test]
fn an_array_or_a_frame_makes_an_ensemble() {
    let got = eval(
        r#"let swapped = ensemble([two, two.select([1, 0]) * 2], #{ name: "mine" });
        [ensemble([[1, 2], [3, 6]]).quantiles(0.5).values, swapped[1]["port_jervis"][0] / q[0], swapped.model, ensemble(two).len, ensemble(two)[1].values == two[1].values]"#,
    );
    assert_eq!(got, json!([[2.0, 4.0], 2.0, "mine", 2, true]));
}

#[test]
fn a_closures_own_error_is_reported_where_it_arose() {
    fails("ensemble([[1], [2]]).map(|r| r.nonsense)", &["no field \"nonsense\""]);
    assert_eq!(eval("one.map(|r| one.len)[0]"), 19);
}

#[test]
fn whatever_takes_a_series_takes_an_ensemble_or_says_what_to_use() {
    let each = &["e.map(|r| r."][..];
    let verbs = [
        "standardize()",
        "fill()",
        "acf()",
        "pacf()",
        "ccf(q)",
        "periodic_acf()",
        "cross_correlation()",
        "harmonics()",
        "histogram()",
        "probability_plot()",
        "cross_correlogram(q)",
        "skewness_test()",
        "ks_test()",
        "shapiro_wilk()",
        "anderson_test()",
        "turning_point_test()",
        "ljung_box()",
        "box_pierce()",
        "adf()",
        "kpss()",
        "mann_kendall()",
        "identify()",
        "fit(ar(1))",
        "backtest([ar(1)])",
        "compare([ar(1)])",
        "frame()",
        "table()",
        "values",
        "missing",
    ]
    .map(|verb| format!("one.{verb}"));
    refused(&verbs.each_ref().map(|code| (code.as_str(), each)));
    let got = eval(
        r#"[e.names(), one.head(3).dates(), one.tail(1).start, one.rename("x").sites, one.with_units("cfs")[0].units, e.frequency]"#,
    );
    assert_eq!(
        got,
        json!([
            ["port_jervis", "flat_brook"],
            ["1945-01", "1945-02", "1945-03"],
            "1950-12",
            ["x"],
            "cfs",
            "monthly"
        ])
    );
}

#[test]
fn a_scripts_own_function_keeps_a_name_that_freshet_has_since_taken() {
    let code = "fn total(x) { 42 } fn rolling(x, n) { n } print([total([1]), [1].total(), [1].rolling(7)]);";
    assert_eq!(run(code).stdout.trim(), "[42, 42, 7]");
}

#[test]
fn what_cannot_be_done_is_named() {
    refused(&[
        ("e.quantiles(0.5)", &["one site", "e[\"port_jervis\"]", "total"]),
        ("one.quantiles(95)", &["p is 95"]),
        ("one.quantiles([])", &["at least one probability"]),
        ("one.lag(40).rolling(40).min()", &["no values"]),
        ("q.quantiles(0.5)", &["quantile(x, p)"]),
        ("q.map(|x| x)", &["s.values.map"]),
        ("ensemble([])", &["at least one"]),
        ("ensemble([q, q.head(5)])", &["realisation 1", "1945-05", "2024-12"]),
        ("ensemble([q, q.aggregate(\"annual\")])", &["annual", "monthly"]),
        ("ensemble([two, q])", &["flat_brook", "same sites"]),
        ("ensemble([q, q.with_units(\"cfs\")])", &["cfs", "m3/s"]),
        ("ensemble([[1, (), 3], [1, 2, 3]]).storage()", &["1 gap", "fill"]),
        ("ensemble([[1, (), 3], [1, 2, 3]]).reservoir(#{ capacity: 1 })", &["1 gap"]),
    ]);
}
