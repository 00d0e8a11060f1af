//! The defaults that help shows are those of the options' own types.

use super::value;

/// The options under a function's heading in the reference whose default is a literal.
fn documented_defaults(function: &str) -> Vec<String> {
    let reference = include_str!("../../../docs/reference.md");
    let section = reference.split("\n#").find(|part| {
        part.lines().next().is_some_and(|heading| heading.trim_matches(['#', ' ', '`']) == function)
    });
    let option = |line: &str| {
        let cells: Vec<&str> = line.split('|').map(|cell| cell.trim_matches([' ', '`'])).collect();
        let is_literal = serde_json::from_str::<serde_json::Value>(cells.get(3)?).is_ok();
        is_literal.then(|| format!("{}: {}", cells[1], cells[3]))
    };
    section.unwrap().lines().filter_map(option).collect()
}

#[test]
fn giving_every_documented_default_changes_nothing() {
    let flows = "q.fit(ar(1)).generate(#{ years: 5, realizations: 9, seed: 1 })";
    for (function, arguments, needed) in [
        ("droughts", "q", ""),
        ("storage", flows, ""),
        ("reservoir", "q", "capacity: 300,"),
        ("flow_duration", "q", ""),
        ("backtest", "nile, [ar(1)]", ""),
        ("generate", "nile.fit(ar(1))", "seed: 1,"),
        ("compare", "nile, [ar(1)]", "seed: 1,"),
    ] {
        let defaults = documented_defaults(function).join(", ");
        assert!(!defaults.is_empty(), "{function}");
        let call = |options: &str| format!("{function}({arguments}, #{{ {needed} {options} }})");
        let both = value(&format!("[{}, {}]", call(""), call(&defaults)));
        assert_eq!(both[0], both[1], "{function}: {defaults}");
    }
}
