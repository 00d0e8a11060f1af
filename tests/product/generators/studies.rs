//! The shipped studies of generators on a user's record. The snapshots have them on their own.

use crate::support::{freshet, outcome, run};

#[test]
fn studies_take_a_users_file() {
    let monthly = ["demo", "quarterly_models", "monthly_models", "multisite", "what_if", "climate"]
        .map(|study| (study, "data/gongju.csv", "tn"));
    for (study, file, site) in monthly.into_iter().chain([("reservoir", "data/nile.csv", "flow")]) {
        let ran = outcome(freshet().arg(format!("scripts/{study}.rhai")).arg(file));
        assert_eq!(ran.status, Some(0), "{study}: {}", ran.stderr);
        assert!(ran.stdout.contains(site) && !ran.stdout.contains("NaN"), "{}", ran.stdout);
        assert!(ran.stdout.lines().all(|line| line.chars().count() <= 80), "{}", ran.stdout);
    }
}

#[test]
fn seasonal_studies_take_an_annual_record() {
    for study in ["quarterly_models", "monthly_models", "multisite", "climate"] {
        let run = outcome(freshet().arg(format!("scripts/{study}.rhai")).arg("data/nile.csv"));
        assert!(run.status == Some(0) && !run.stdout.contains("NaN"), "{study}: {}", run.stderr);
    }
}

#[test]
fn studies_of_supply_take_a_users_file_and_its_units() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("years.csv");
    run(&format!(
        r#"dataset("delaware").select([0, 3]).aggregate("annual", "mean").convert("cfs").with_units(()).write({path:?})"#
    ));
    for study in ["size_and_yield", "two_reservoirs", "outlook", "dry_decade"] {
        let ran = outcome(freshet().args(["--study", study]).arg(&path).arg("cfs"));
        assert!(
            ran.status == Some(0)
                && ran.stdout.contains("port_jervis")
                && !ran.stdout.contains("NaN"),
            "{study}: {ran:?}"
        );
    }
}
