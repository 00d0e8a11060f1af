//! What Tab offers after a value works on it, and what works on flows is offered.

use std::collections::BTreeSet;

use super::terminal::Terminal;
use super::{folder_with, run_in};

const VALUES: &str = r#"
    let f = dataset("delaware").select([0, 2]).window("1995", "2019");
    let s = f[0];
    let g = s.fit(thomas_fiering());
    let k = s.fit(kirsch());
    let e = g.generate(#{ years: 12, realizations: 10, seed: 1 });
    let t = s.stats();
    let p = s.plot();
    let ahead = g.forecast(3);
    let test = s.adf();
    let floods = s.frequency();
    let spec = ar(1);
    let n = 0.5;
    let numbers = s.values;
    let days = dataset("delaware_daily")[0].window("2000", "2005").rename(s.name);
"#;

/// The further arguments of the functions that need some.
fn arguments(function: &str, owner: &str) -> &'static str {
    match function {
        "adjust" => "#{ mean: 0.9 }",
        "aggregate" => r#""annual""#,
        "backtest" | "fit" => "ar(1)",
        "capacity_for" => "#{ demand: 0.5 }",
        "ccf" | "cross_correlogram" | "update" => "s",
        "compare" => "[ar(1)], #{ years: 10, realizations: 2 }",
        "convert" | "with_units" => r#""cfs""#,
        "extend" => "f[1]",
        "filter" | "map" => "|x| true",
        "firm_yield" | "reservoir" => "#{ capacity: 90 }",
        "from_moments" => "#{ mean: 9, sd: 1 }",
        "contains" | "moving_average" | "probability_below" | "push" | "return_level"
        | "return_period" | "rolling" | "ssi" => "3",
        "box_cox" | "quantile" => "0.5",
        "heatmap" => r#"#{ x: "season", y: "n", z: "mean" }"#,
        "plot" if owner == "t" => r#"#{ y: "mean" }"#,
        "verification_plot" => "#{ realizations: 5 }",
        "reduce" => "|a, x| x",
        "rename" if owner.starts_with('f') => r#"["a", "b"]"#,
        "rename" => r#""z""#,
        "save" | "write" if owner != "p" => r#""out.json""#,
        "write" => r#""out.svg""#,
        "select" => "[0]",
        "sort_rows" if owner == "floods" => r#""level""#,
        "sort_rows" => r#""mean""#,
        "to_daily" => "days",
        "window" => "()",
        _ => "",
    }
}

/// What Tab lists after each owner and a dot.
fn offered<const N: usize>(owners: [&str; N]) -> [BTreeSet<String>; N] {
    let home = folder_with(&[("values.rhai", VALUES)]);
    let mut terminal = Terminal::with(home.path(), &["-i", "values.rhai"]);
    owners.map(|owner| terminal.completions(&format!("{owner}.")))
}

/// The code that uses a word that was offered.
fn used(owner: &str, word: &str) -> String {
    match word.strip_suffix('(') {
        Some(function) => format!("{owner}.{function}({})", arguments(function, owner)),
        None => format!("{owner}.{word}"),
    }
}

/// Those of these pieces of code that fail, each with its error.
fn failures(pieces: impl Iterator<Item = String>) -> Vec<String> {
    let tried = |code| {
        format!(
            "try {{ {code}; }} catch (x) {{ print(\"FAILS \" + {code:?} + \": \" + x.message); }}\n"
        )
    };
    let home =
        folder_with(&[("all.rhai", &[VALUES.to_string(), pieces.map(tried).collect()].concat())]);
    let ran = run_in(home.path(), &["all.rhai"]);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    ran.stdout.lines().filter_map(|line| line.strip_prefix("FAILS ")).map(String::from).collect()
}

/// A failure here means that a function needs `on`, or a line in `arguments`.
#[test]
fn all_that_is_offered_after_a_variable_works() {
    let owners =
        ["s", "f", "e", "g", "k", "t", "p", "ahead", "test", "floods", "spec", "n", "numbers"];
    let lists = offered(owners);
    let uses = owners
        .iter()
        .zip(&lists)
        .flat_map(|(owner, words)| words.iter().map(|word| used(owner, word)));
    assert_eq!(failures(uses), [""; 0]);

    // Whatever a series has, a frame or an ensemble is offered too, unless it fails there.
    let [of_series, of_frame, of_ensemble, ..] = &lists;
    for (owner, words) in [("f", of_frame), ("e", of_ensemble)] {
        let is_field = |word: &&String| words.contains(word.trim_end_matches('('));
        let withheld: Vec<_> = of_series.difference(words).filter(|word| !is_field(word)).collect();
        let failed = failures(withheld.iter().map(|word| used(owner, word)));
        assert!(withheld.len() > 10 && failed.len() == withheld.len(), "{withheld:?} {failed:#?}");
    }
    assert!(["acf(", "fit(", "storage(", "units"].iter().all(|word| of_series.contains(*word)));
    assert!(lists[3].contains("forecast(") && !lists[4].contains("forecast("));
}

#[test]
fn a_chain_is_offered_what_its_value_would_be() {
    let [s, f, e, t, p, chains @ ..] = offered([
        "s",
        "f",
        "e",
        "t",
        "p",
        r#"f.log()["flat_brook"].aggregate("annual")"#,
        "diff(window(f, (), ()), 1)",
        "s.fit(ar(1)).generate(#{ years: [5, 6][0] }).rolling(3)",
        "e.stats().head(2)",
        "read(\"no such file\")[0].correlogram()",
    ]);
    let functions = |words: &BTreeSet<String>| {
        words.iter().filter(|word| word.ends_with('(')).cloned().collect::<Vec<_>>()
    };
    for (variable, chain) in [s, f, e, t, p].iter().zip(&chains) {
        assert_eq!(functions(variable), functions(chain));
        assert!(chain.is_subset(variable), "{:?}", chain.difference(variable));
    }
}

#[test]
fn the_fields_that_a_result_is_declared_to_have_exist() {
    let makers = [
        "s.fit(",
        "g.generate(",
        "s.compare(",
        "s.droughts(",
        "e.droughts(",
        "s.reservoir(",
        "e.reservoir(",
        "g.forecast(",
        "g.diagnose(",
        "s.identify(",
        "s.flow_duration(",
        "g.impulse_response(",
        "s.kpss(",
        "s.frequency(",
        "e.frequency(",
    ]
    .map(|call| used(&call[..1], &call[2..]));
    let lists = offered(makers.each_ref().map(String::as_str));
    let fields = makers.iter().zip(&lists).map(|(maker, words)| {
        let fields: Vec<_> = words.iter().filter(|word| !word.ends_with('(')).collect();
        assert!(!fields.is_empty(), "{maker}");
        format!("let x = {maker}; for name in {fields:?} {{ x[name]; }}")
    });
    assert_eq!(failures(fields), [""; 0]);
}

#[test]
fn a_field_of_what_has_not_run_is_offered_what_its_name_tells() {
    let [t, of_table, s, of_column, unknown] =
        offered(["t", "e.storage().table", "s", "read(\"none\").flow", "s.fit(ar(1)).coef"]);
    assert!(of_table.contains("sort_rows(") && of_table.is_subset(&t), "{of_table:?}");
    assert_eq!(of_column, s);
    assert!(unknown.contains("to_json(") && !unknown.contains("mean("), "{unknown:?}");
}
