//! Ensembles as values: steps, sources, and the verbs that sum them up.

mod files;
mod steps;
mod verbs;

use serde_json::Value;

/// `e` has 19 realisations of 6 years at two sites, and `one` is its first site.
const ENSEMBLES: &str = r#"
    let two = dataset("delaware").select(["port_jervis", "flat_brook"]); let q = two[0];
    let model = two.fit(multisite_ar());
    let e = model.generate(#{ years: 6, realizations: 19, seed: 1 }); let one = e["port_jervis"];
"#;

/// The value of code that may use those names.
#[track_caller]
fn eval(code: &str) -> Value {
    crate::support::json(&format!("{ENSEMBLES} {code}"))
}

/// Each line of code fails, with its words in the error.
#[track_caller]
fn refused(cases: &[(&str, &[&str])]) {
    let tries = cases.iter().map(|(code, _)| format!("try {{ {code}; said.push(\"\"); }} catch (error) {{ said.push(error.message + \" \" + error.help); }}"));
    let said = eval(&format!("let said = []; {} said", tries.collect::<String>()));
    for (place, (code, words)) in cases.iter().enumerate() {
        let said = said[place].as_str().unwrap();
        assert!(words.iter().all(|word| said.contains(word)), "{code}: {said}");
    }
}
