//! Every verb on every family: each pair works, or says why not and what to use.

use crate::support::*;

/// Each verb as code, given the model `m`, its `data`, its `spec` and a `path` to save to.
const VERBS: [(&str, &str); 17] = [
    ("print", "m.to_string()"),
    ("to_json", "to_json(m).len"),
    ("coef", "m.coef"),
    ("residuals", "m.residuals.sd()"),
    ("fitted", "m.fitted.mean()"),
    ("forecast", "m.forecast(2).table"),
    ("generate", "m.generate(#{ years: 2, seed: 1 }).mean()"),
    ("conditional", "m.generate(#{ years: 2, seed: 1, conditional: true }).mean()"),
    ("uncertainty", "m.generate(#{ years: 2, seed: 1, uncertainty: true }).mean()"),
    ("adjust", "m.adjust(#{ mean: 0.9 }).label"),
    ("compare", r#"data.compare([m], #{ years: 10, realizations: 2, seed: 1 }).scores["sd"]"#),
    ("backtest", r#"data.backtest(spec, #{ holdout: 2 })["rmse"]"#),
    ("diagnose", "m.diagnose().to_string()"),
    ("impulse_response", "m.impulse_response(3).to_string()"),
    ("plot", "m.plot().to_string()"),
    ("correlogram", "m.correlogram().to_string()"),
    ("load", "m.save(path); if to_json(load(path)) == to_json(m) { true }"),
];

/// What a model refuses if it resamples the record, and so has no equation.
const RESAMPLING: &str =
    "residuals fitted forecast conditional backtest diagnose impulse_response plot correlogram";

/// Each case's data, its spec, and the verbs that it refuses.
fn cases() -> Vec<(&'static str, &'static str, String)> {
    let cases = [
        ("annual", "ar(1)", ""),
        ("annual", "arma(1, 1)", ""),
        ("two", "thomas_fiering()", ""),
        ("one", "par(2)", ""),
        ("one", "matalas()", ""),
        ("one", "parma(1, 1)", ""),
        ("two", "multisite_ar()", ""),
        ("two", "multiscale()", ""),
        ("two", "kirsch()", RESAMPLING),
        ("one", "knn()", &RESAMPLING.replace(" conditional", "")),
        ("one", "disaggregation(ar(1))", RESAMPLING),
        ("two", "longterm()", "impulse_response"),
        ("one", "arfima(0, 0)", ""),
        ("annual", "hmm()", "impulse_response"),
        ("annual", "wavelet()", ""),
        ("two", "phase()", &format!("{RESAMPLING} adjust")),
        ("two", "arima([1, 0, 0])", ""),
        ("one", "arima([1, 0, 0], [0, 1, 1])", "adjust"),
        ("annual", "auto_arima(#{ d: 1, max_p: 1, max_q: 1 })", "adjust"),
        (
            "one",
            "tfn(transfer(two[1], #{ r: 1, s: 0, b: 0, prewhiten: [1, 0, 0] }), #{ noise: [1, 0, 0] })",
            "adjust",
        ),
        ("two", "varx(1)", "adjust"),
        ("one", "varx(1, #{ inputs: two[1] })", "adjust"),
        ("two", r#"trend("linear")"#, "adjust impulse_response"),
    ];
    cases.map(|(data, spec, refused)| (data, spec, refused.to_string())).into()
}

#[test]
fn every_verb_works_on_every_family_or_says_what_to_use() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    let attempts = VERBS.map(|(_, code)| {
        format!(
            "try {{ all.push(#{{ value: {{ {code} }} }}) }} catch (error) {{ all.push(error) }}"
        )
    });
    for (data, spec, refused) in cases() {
        let outcomes = json(&format!(
            r#"let two = dataset("delaware").select(["trenton", "flat_brook"]).window("1980", "2009");
            two = two.aggregate("quarterly", "mean");
            let one = two[0]; let annual = dataset("nile"); let path = {path:?};
            let data = {data}; let spec = {spec}; let m = data.fit(spec); let all = [];
            {} all"#,
            attempts.join("\n")
        ));
        for (place, (verb, _)) in VERBS.iter().enumerate() {
            let outcome = &outcomes[place];
            let is_right = match refused.split(' ').any(|name| name == *verb) {
                true => outcome["help"].as_str().is_some_and(|help| !help.is_empty()),
                false => !outcome["value"].to_string().contains("null"),
            };
            assert!(is_right, "{verb} on {spec}: {outcome}");
        }
    }
}
