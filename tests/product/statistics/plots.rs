use serde_json::{Value, json};

use super::{refused, value};
use crate::support::{assert_within, numbers};

fn layers(code: &str) -> Value {
    value(code)["panels"][0]["layers"].clone()
}

#[test]
fn a_correlogram_draws_the_correlations_and_andersons_limits() {
    let drawn = layers("correlogram([nile, nile.log()], #{ lags: 5 })");
    assert_eq!(
        (&drawn[0]["y"], &drawn[1]["y"]),
        (&value("nile.acf(5)"), &value("nile.log().acf(5)"))
    );
    assert_eq!(json!([drawn[2]["y"][0], drawn[3]["y"][0]]), value("anderson_limits(100)"));
    assert_ne!(drawn[0]["label"], drawn[1]["label"]);
    let partial = layers(r#"q.correlogram(#{ lags: 4, partial: true, kind: "standardized" })"#);
    assert_eq!(partial[0]["y"], value("q.standardize().pacf(4)"));
    assert_eq!(
        layers("nile.fit(ar(1)).correlogram(3)")[0]["y"],
        value("nile.fit(ar(1)).residuals.acf(3)")
    );
}

#[test]
fn an_ensembles_correlogram_is_the_mean_of_its_realisations() {
    let e =
        "let e = delaware.fit(multisite_ar()).generate(#{ years: 20, realizations: 18, seed: 2 });";
    let drawn = &value(&format!("{e} e.correlogram(1)"))["panels"][2]["layers"];
    let mean = value(&format!("{e} let r = []; for one in e {{ r += one[2].acf(1) }} r.mean()"));
    assert_within(&drawn[1]["y"], &mean, 1e-12);
    assert_eq!(drawn[0]["y"], value("delaware[2].acf(1)"));
}

#[test]
fn an_array_overlays_records_models_and_ensembles() {
    let made =
        "let m = nile.fit(ar(1)); let e = m.generate(#{ years: 30, realizations: 3, seed: 2 });";
    let drawn = |code: &str| layers(&format!("{made} {code}"));
    let all = drawn("correlogram([nile, m, e], 3)");
    assert_eq!(all[0]["y"], value("nile.acf(3)"));
    assert_eq!(all[1]["y"], drawn("m.correlogram(3)")[0]["y"]);
    assert_eq!(all[2]["y"], drawn("e.correlogram(3)")[1]["y"]);
    let lines = drawn("plot([nile, m, e])");
    let wanted = value(&format!("{made} [m.fitted.values, e[0].values]"));
    assert_eq!(json!([lines[1]["y"], lines[2]["y"]]), wanted);
}

#[test]
fn a_large_ensemble_is_drawn_as_a_fan() {
    let e = "let e = nile.fit(ar(1)).generate(#{ years: 10, realizations: 41, seed: 2 });";
    let median =
        value(&format!("{e} let last = []; for one in e {{ last.push(one[9]) }} last.median()"));
    assert_eq!(layers(&format!("{e} e.plot()"))[1]["y"][9], median);
}

#[test]
fn a_histogram_counts_every_value() {
    assert_eq!(layers("histogram([1, 2, 2, 3, 5, ()], 4)")[0]["y"], json!([1.0, 2.0, 1.0, 1.0]));
    for (x, n) in [("nile * 1e-8", 100.0), ("q", 960.0), ("[7, 7]", 2.0)] {
        assert_eq!(numbers(&layers(&format!("histogram({x})"))[0]["y"]).iter().sum::<f64>(), n);
    }
}

#[test]
fn a_probability_plot_has_bloms_scores() {
    let points = &layers("probability_plot([3, 1, 2])")[0];
    assert_within(&points["x"], &json!([-0.869424, 0, 0.869424]), 1e-6);
    assert_eq!(points["y"], json!([1.0, 2.0, 3.0]));
}

#[test]
fn what_cannot_be_drawn_says_why() {
    refused("nile.adf().plot()", &["test has no plot"]);
    refused("nile.adf().correlogram()", &["no correlogram"]);
    refused("nile.histogram(0)", &["from 1 to 1,000"]);
    refused("correlogram([nile, city], 20)", &["lag 20", "12 values"]);
}
