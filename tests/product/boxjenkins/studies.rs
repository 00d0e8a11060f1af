//! The studies in `scripts/`, on their own records and on a user's file.

use crate::support::*;

#[track_caller]
fn study(arguments: &[&str]) -> String {
    let outcome = outcome(freshet().args(arguments));
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    outcome.stdout
}

#[test]
fn gongju_sets_our_estimates_beside_the_published_ones() {
    let printed = study(&["scripts/gongju.rhai"]);
    let has_row =
        |cells: [&str; 2]| printed.lines().any(|row| cells.iter().all(|c| row.contains(c)));
    assert!(has_row(["0.7485", "0.7506"]) && has_row(["-0.8691", "-0.8822"]), "{printed}");
    assert!(printed.contains("1996-12") && printed.contains("seasonal naive"));
    let own = study(&["scripts/gongju.rhai", "tests/data/reference/presidents.csv"]);
    assert!(own.contains("1974-Q4") && !own.contains("published"));
}

#[test]
fn fulda_runs_the_whole_cycle() {
    let printed = study(&["scripts/fulda.rhai"]);
    for part in ["Impulse weights of rain", "omega0", "(S) of rain", "1988-12", "seasonal naive"] {
        assert!(printed.contains(part), "no {part} in {printed}");
    }
    let own = study(&["scripts/fulda.rhai", "tests/data/reference/series_m.csv", "lead", "sales"]);
    assert!(own.contains("b = 3"), "{own}");
}
