//! Ensembles as recipes: seeds, shards, threads, clipping and uncertainty.

use serde_json::json;

use super::{RECORDS, SPECS, eval, fails, number};
use crate::support::{assert_relative, column, freshet, numbers, outcome, run};

#[test]
fn a_realisation_depends_only_on_the_model_the_seed_and_its_number() {
    let pairs = eval(&format!(
        r#"let two = sites.select(["port_jervis", "flat_brook"]).window("1945", "1974"); let pairs = [];
        for spec in {SPECS} {{
            let model = two.fit(spec);
            let alone = model.generate(#{{ years: 7, seed: 9, first: 21 }})[0];
            let among = model.generate(#{{ years: 30, seed: 9, first: 2, realizations: 40 }})[19].window("1945", "1951");
            pairs.push([alone, among, model.generate(#{{ years: 7, seed: 10, first: 21 }})[0]]);
        }}
        pairs"#
    ));
    assert!(pairs.as_array().unwrap().iter().all(|pair| pair[0] == pair[1] && pair[0] != pair[2]));
}

#[test]
fn the_thread_count_changes_no_digit() {
    let code = format!(
        "{RECORDS} print(to_json(sites.compare([multiscale(), kirsch()], #{{ seed: 1, realizations: 300, years: 20 }})));"
    );
    let [one, three] =
        ["1", "3"].map(|threads| outcome(freshet().args(["--threads", threads, "-e", &code])));
    assert!(one.status == Some(0) && one.stdout == three.stdout);
}

#[test]
fn pooled_statistics_are_those_of_the_values() {
    let got = eval(
        r#"let e = q.fit(thomas_fiering()).generate(#{ years: 9, realizations: 19, seed: 1, start: "2000-05" });
        let all = []; for flows in e { all += flows.values; }
        let joined = series(all, #{ start: "2000-05" }); let table = joined.stats();
        [[e.mean(), e.sd(), e.skew(), e.min(), e.max(), e.stats()["sd"], e.stats()["skew"], e.stats()["lag1"].extract(5)],
         [joined.mean(), joined.sd(), joined.skew(), joined.min(), joined.max(), table["sd"], table["skew"], table["lag1"].extract(5)]]"#,
    );
    assert_relative(&got[0], &got[1], 1e-9);
}

#[test]
fn the_first_year_is_already_stationary() {
    let persistent = "from_moments(arma(1, 1), #{ mean: 100, sd: 20, lag1: 0.8, lag2: 0.76 })";
    let first = &eval(&format!(
        "{persistent}.generate(#{{ years: 1, realizations: 50000, seed: 1 }}).stats()"
    ))[0];
    assert_relative(&json!([first["mean"], first["sd"]]), &json!([100, 20]), 0.01);
}

#[test]
fn a_warm_up_is_the_start_of_a_longer_run() {
    let both = eval(
        "let m = q.fit(parma(1, 1));
        [m.generate(#{ years: 3, warmup: 5, seed: 1 })[0].values, m.generate(#{ years: 8, seed: 1 })[0].values.extract(60)]",
    );
    assert_eq!(both[0], both[1]);
}

#[test]
fn negative_flows_are_clipped_and_counted_unless_kept() {
    let model = format!(r#"{RECORDS} let m = q.fit(thomas_fiering(#{{ transform: "none" }}));"#);
    let kept = run(&format!(
        r#"{model} m.generate(#{{ seed: 1, negatives: "keep" }})[0].values.filter(|x| x < 0).len()"#
    ));
    let clipped = run(&format!("{model} m.generate(#{{ seed: 1 }}).min()"));
    assert_eq!((kept.stderr.as_str(), clipped.stdout.trim().parse()), ("", Ok(0.0)));
    assert!(
        kept.stdout.trim() != "0"
            && clipped.stderr.contains(&format!("{} of 1,200", kept.stdout.trim())),
        "{clipped:?}"
    );
}

#[test]
fn sites_fitted_alone_are_independent_and_keep_their_own_models() {
    let got = eval(
        r#"let m = sites.fit(thomas_fiering());
        [m["trenton"].coef, m.coef.trenton, sites["trenton"].fit(thomas_fiering()).coef,
         m.generate(#{ years: 2000, seed: 1 })[0].standardize().cross_correlation(0)[0][1]]"#,
    );
    assert!(got[0] == got[2] && got[1] == got[2] && got[3].as_f64().unwrap().abs() < 0.03, "{got}");
}

#[test]
fn uncertainty_is_wider_for_a_shorter_record() {
    // The spread of long runs' means is then mostly that of the estimated mean, which falls as 1/sqrt(n).
    let spread = |years: usize, uncertainty: bool| {
        number(&format!(
            r#"let record = from_moments(ar(1), #{{ mean: 100, sd: 20, lag1: 0.3 }}).generate(#{{ years: {years}, seed: 4 }})[0];
            let means = []; for flows in record.fit(ar(1)).generate(#{{ years: 1000, realizations: 200, seed: 1, uncertainty: {uncertainty} }}) {{ means.push(flows.mean()); }}
            means.sd()"#
        ))
    };
    let (short, long, certain) = (spread(30, true), spread(100, true), spread(100, false));
    assert!(short > 1.3 * long && long > 2.5 * certain, "{short} {long} {certain}");
}

#[test]
fn uncertain_realisations_are_repeatable_one_by_one() {
    let got = eval(
        r#"let e = q.window("1945", "1964").fit(multiscale()).generate(#{ years: 2, realizations: 3, seed: 1, uncertainty: true });
        [e.mean(), (e[0].mean() + e[1].mean() + e[2].mean()) / 3]"#,
    );
    assert_relative(&got[0], &got[1], 1e-12);
}

#[test]
fn impossible_requests_are_refused() {
    let model = "let m = nile.fit(ar(1)); let published = from_moments(ar(1), #{ mean: 9, sd: 1, lag1: 0.2 });";
    for (code, words) in [
        ("m.generate(#{ years: 0 })", &["years is 0"][..]),
        ("m.generate(#{ years: 1e12 })", &["over the limit"]),
        ("m.generate(#{ conditional: true, start: 2000 })", &["no start"]),
        ("m.generate(#{ seed: 1 })[1]", &["an ensemble of 1 item has no item 1", "count from 0"]),
        ("published.generate(#{ uncertainty: true })", &["needs a record"]),
        ("published.forecast(1)", &["needs a record"]),
        ("q.fit(ar(1, #{ lambda: -2 })).generate(#{ seed: 1 }).mean()", &["not finite", "Box-Cox"]),
    ] {
        fails(&format!("{model} {code}"), words);
    }
}

/// Published studies quote seeds. These values may never change, on any processor.
#[test]
fn a_seed_keeps_its_flows() {
    let got = eval(&format!(
        r#"let two = sites.select(["port_jervis", "flat_brook"]); let all = [];
        for spec in {SPECS} {{ all.push([spec.label, two.fit(spec).generate(#{{ years: 2, seed: 7, first: 3 }})[0]["flat_brook"][23]]); }}
        all.push(["uncertain", q.fit(matalas()).generate(#{{ years: 2, seed: 7, uncertainty: true }})[0][23]]);
        table(all, #{{ columns: ["model", "flow"] }})"#
    ));
    let pinned = [
        1.3038580959086494,
        1.5485925246071424,
        2.1175461559577036,
        1.2300343298892595,
        1.3127094782101332,
        1.275898871190789,
        1.1901685478769348,
        1.3822320958317431,
        0.8619276978163928,
        5.489411307553496,
        1.5382,
        10.637676225442029,
        93.96863356471957,
    ];
    assert_eq!(numbers(&column(&got, "flow")), pinned, "{got}");
}
