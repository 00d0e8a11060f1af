//! `sweep`, and changes that grow over the years.

use serde_json::json;

use super::{assert_says, eval, fails, said};
use crate::support::{assert_relative, column, numbers};

#[test]
fn a_sweep_has_a_row_for_each_combination() {
    assert_eq!(
        eval(r#"sweep(#{ a: 1..=2, b: ["x", "yy"], c: 5 }, |p| p.a * p.c + p.b.len)"#),
        json!([{"a": 1, "b": "x", "c": 5, "value": 6}, {"a": 1, "b": "yy", "c": 5, "value": 7}, {"a": 2, "b": "x", "c": 5, "value": 11}, {"a": 2, "b": "yy", "c": 5, "value": 12}])
    );
    let table =
        eval("sweep(#{ spec: [matalas(), longterm()] }, |p| #{ label_length: p.spec.label.len })");
    assert_eq!((&table[1]["spec"], &table[1]["label_length"]), (&json!("longterm"), &json!(8)));
}

#[test]
fn cells_share_their_random_numbers_and_later_calls_do_not() {
    let got = eval(
        "let mean = |factor| model.adjust(#{ mean: factor, sd: factor }).generate(#{ years: 3 }).mean() / factor;
        [sweep(#{ factor: [0.8, 1.0, 1.1] }, |p| #{ first: mean.call(p.factor), second: mean.call(p.factor) }), mean.call(1.0), mean.call(1.0)]",
    );
    let [first, second] = ["first", "second"].map(|name| numbers(&column(&got[0], name)));
    assert_relative(&json!([first, second]), &json!([vec![first[0]; 3], vec![second[0]; 3]]), 1e-9);
    assert!(first[0] != second[0] && got[1] != got[2] && got[1] != first[1]);
}

#[test]
fn a_sweep_sums_up_its_warnings_and_names_its_faults() {
    let text = said(
        "sweep(#{ demand: [1.1, 1.2, 1.3, 1.4, 1.5] }, |p| q.reservoir(p + #{ capacity: 9 }).reliability)",
    );
    assert!(
        text.matches("absolute: true").count() == 2 && text.contains("3 more warnings"),
        "{text}"
    );
    fails("sweep(#{ a: [] }, |p| 1)", &["nothing to try"]);
    fails("sweep(#{ a: [1] }, |p| { p.a; q })", &["must give a number"]);
    fails("sweep(#{ a: [1] }, |p| p)", &["also a name that is swept"]);
    fails("sweep(#{ a: [1] }, 2)", &["closure"]);
    fails("sweep(#{ mean: [1, -1] }, |p| model.adjust(p).generate().mean())", &["mean"]);
}

#[test]
fn a_change_grows_evenly_and_then_stays() {
    for spec in ["thomas_fiering()", "multiscale()", "longterm()"] {
        let got = eval(&format!(
            r#"let now = q.fit({spec}); let run = #{{ years: 6, realizations: 2, seed: 1, warmup: 2, start: "2000-04" }};
            let change = |over| now.adjust(#{{ mean: 0.6, sd: 0.7, over: over }}).generate(run)[1] - now.generate(run)[1];
            (change.call(4) / change.call(0)).values"#
        ));
        let wanted: Vec<f64> =
            (0..72).map(|month| ((f64::from(month) + 0.5) / 48.0).min(1.0)).collect();
        assert_relative(&got, &json!(wanted), 1e-9);
    }
}

#[test]
fn a_growing_change_holds_in_forecasts_and_in_spread() {
    let got = eval(
        "let ends = [model, model.adjust(#{ mean: 0.8, sd: 1.3 })]; let slow = model.adjust(#{ mean: 0.8, sd: 1.3, over: 10 });
        let april = |model, year| model.generate(#{ years: 12, realizations: 500, seed: 1, start: \"2000-01\" }).window(`${year}-04`, `${year}-04`).sd();
        [[slow.forecast(144).mean[63], slow.forecast(144).mean[143], april.call(slow, 2005), april.call(slow, 2011)],
         ends.map(|end| [end.forecast(144).mean[63], end.forecast(144).mean[143], april.call(end, 2005), april.call(end, 2011)])]",
    );
    let (before, after) = (numbers(&got[1][0]), numbers(&got[1][1]));
    let partly = |place: usize| before[place] + 63.5 / 120.0 * (after[place] - before[place]);
    assert_relative(&got[0], &json!([partly(0), after[1], partly(2), after[3]]), 0.01);
    assert_says("model.adjust(#{ mean: 0.9, over: 30 })", &["grow evenly", "30 years"]);
    fails(
        "model.adjust(#{ mean: 0.9, over: 30 }).adjust(#{ sd: 1.1, over: 5 })",
        &["already changing"],
    );
}
