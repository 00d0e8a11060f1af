//! The shipped studies on a user's record. The snapshots have them on their own.

use std::path::Path;

use crate::support::{freshet, outcome, run};

/// What a study prints, on one line, once it is seen to have the shape of a paper and to fit the screen.
#[track_caller]
fn paper(study: &str, file: impl AsRef<Path>, more: &[&str]) -> String {
    let ran = outcome(freshet().args(["--ascii", "--study", study]).arg(file.as_ref()).args(more));
    assert_eq!(ran.status, Some(0), "{study}: {}", ran.stderr);
    let (text, lines) = (&ran.stdout, ran.stdout.lines());
    let last_heading = lines.clone().rfind(|line| line.starts_with("== "));
    assert!(text.split("\n==").next().unwrap().ends_with('?'), "{text}");
    assert!(last_heading.is_some_and(|heading| heading.contains("Finding")), "{text}");
    assert!(lines.clone().all(|line| line.len() <= 80) && !text.contains("NaN"), "{text}");
    assert!(study != "demo" || lines.count() <= 64, "{text}");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A file of what the code gives.
fn file_of(code: &str) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    run(&format!("({code}).write({:?})", file.path()));
    file
}

#[test]
fn studies_take_a_users_file() {
    for study in ["quarterly_models", "monthly_models", "multisite", "what_if", "climate"] {
        let text = paper(study, "data/gongju.csv", &[]);
        assert!(text.contains("gongju.csv") && !text.contains("Delaware"), "{text}");
    }
}

#[test]
fn seasonal_studies_take_an_annual_record() {
    for study in ["quarterly_models", "monthly_models", "multisite", "climate", "reservoir"] {
        assert!(paper(study, "data/nile.csv", &[]).contains("1871 to 1970"), "{study}");
    }
}

#[test]
fn the_demo_takes_a_short_daily_record_and_one_that_runs_dry() {
    let short =
        paper("demo", file_of(r#"dataset("delaware_daily").window("2001-04", "2007-09")"#), &[]);
    assert!(short.contains("Risk is not judged") && short.contains("Correlogram"), "{short}");
    let dry =
        paper("demo", file_of(r#"max(dataset("delaware")["flat_brook"].head(300) - 1, 0)"#), &[]);
    assert!(dry.contains("thomas_fiering raw") && dry.contains("on unseen years"), "{dry}");
}

#[test]
fn studies_of_supply_take_a_users_file_and_its_units() {
    let years = file_of(
        r#"dataset("delaware").select([0, 3]).aggregate("annual", "mean").convert("cfs").with_units(())"#,
    );
    for study in ["size_and_yield", "two_reservoirs", "outlook", "dry_decade"] {
        assert!(paper(study, &years, &["cfs"]).contains("port_jervis"), "{study}");
    }
}

#[test]
fn a_finding_follows_the_record() {
    // The Nile and a copy have no tie to each other once one is turned back to front.
    let unrelated = file_of(
        r#"{ let q = dataset("nile")[0]; let v = q.values; v.reverse();
             frame([q.diff(), series(v, #{ start: q.start, name: "back" }).diff()]) + 2000 }"#,
    );
    assert!(paper("multisite", unrelated, &[]).contains("have little correlation to lose"));
    // A river that never falls to the demand needs no reservoir in either climate.
    let steady = file_of(r#"dataset("nile") + 20000"#);
    assert!(
        paper("climate", steady, &[]).contains("Yes. In the drier climate it falls short in 0%")
    );
}
