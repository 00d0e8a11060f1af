//! The shipped studies of generators, on their own records and on a user's.

use crate::support::{freshet, outcome, run};

#[track_caller]
fn check(study: &str, own: &[&str]) {
    check_with(study, own, ("data/gongju.csv", "tn"));
}

#[track_caller]
fn check_with(study: &str, own: &[&str], (file, site): (&str, &str)) {
    let script = format!("scripts/{study}.rhai");
    for (file, words) in [(None, own), (Some(file), &[site][..])] {
        let run = outcome(freshet().arg(&script).args(file));
        assert_eq!(run.status, Some(0), "{}", run.stderr);
        assert!(
            words.iter().all(|word| run.stdout.contains(word)) && !run.stdout.contains("NaN"),
            "{}",
            run.stdout
        );
        assert!(run.stdout.lines().all(|line| line.chars().count() <= 80), "{}", run.stdout);
    }
}

#[test]
fn the_demo() {
    check("demo", &["Prefer multiscale", "Correlogram of the annual sums", "cross"]);
}

#[test]
fn six_models_by_quarters() {
    check("quarterly_models", &["parma(1,1) log", "matalas lognormal3", "-50977"]);
}

#[test]
fn six_models_by_months() {
    check("monthly_models", &["parma(1,1) log", "arma(1,1) log", "Dec"]);
}

#[test]
fn several_sites() {
    check("multisite", &["multisite_ar log", "danyang", "0.435", "0.877"]);
}

#[test]
fn what_if() {
    check("what_if", &["storage_p95"]);
}

#[test]
fn a_drier_climate() {
    check("climate", &["drier"]);
}

#[test]
fn sizing_a_reservoir() {
    check_with("reservoir", &["longterm, mean known", "1275.5"], ("data/nile.csv", "flow"));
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
