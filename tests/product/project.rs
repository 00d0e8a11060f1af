//! The Rust API, the recipes in `examples/`, and the README's example.

use std::path::Path;

use freshet::{ErrorKind, GenerateOptions, Model, Series, Spec};
use serde_json::json;

use crate::support::{assert_relative, files_under, freshet, json, outcome};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn each_rust_spec_is_the_scripts_spec() {
    let record = freshet::dataset("nile").unwrap();
    let mut options = GenerateOptions::default();
    (options.years, options.seed) = (5, Some(3));
    for (spec, code) in [
        (Spec::multiscale(), "multiscale()"),
        (Spec::thomas_fiering(), "thomas_fiering()"),
        (Spec::matalas(), "matalas()"),
        (Spec::arma(1, 1), "arma(1, 1)"),
        (Spec::parma(1, 1), "parma(1, 1)"),
        (Spec::multisite_ar(), "multisite_ar()"),
        (Spec::kirsch(), "kirsch()"),
        (Spec::knn(), "knn()"),
        (Spec::arima([1, 0, 1], [0; 3]), "arima([1, 0, 1])"),
        (Spec::auto_arima(), "auto_arima()"),
    ] {
        let flows = spec.fit(&record).unwrap().generate(&options).unwrap().realization(0).unwrap();
        let scripted = json(&format!(
            r#"dataset("nile").fit({code}).generate(#{{ years: 5, seed: 3 }})[0].values"#
        ));
        assert_eq!(json!(flows.columns()[0].values()), scripted, "{code}");
    }
}

#[test]
fn a_rust_program_saves_writes_reads_and_forecasts() {
    let folder = tempfile::tempdir().unwrap();
    let (saved, written) = (folder.path().join("model.json"), folder.path().join("flows.csv"));
    let model = Spec::arima([1, 0, 1], [0; 3]).fit(&freshet::dataset("nile").unwrap()).unwrap();
    model.save(&saved).unwrap();
    let loaded = Model::load(&saved).unwrap();
    assert_eq!(loaded.to_json(), model.to_json());
    assert_relative(&json!(loaded.forecast(1, 0.95).unwrap()[0].mean), &json!(800.365), 1e-4);

    let ensemble = loaded.generate(&GenerateOptions::default()).unwrap();
    ensemble.write(&written).unwrap();
    assert_eq!(
        freshet::read(&written).unwrap().columns()[0].values(),
        ensemble.realization(0).unwrap().columns()[0].values()
    );

    let short = Series::from_values("q", "2000", vec![1.0, 2.0]).unwrap();
    assert_eq!(Spec::matalas().fit(&short.into()).unwrap_err().kind(), ErrorKind::Data);
}

#[test]
fn every_recipe_runs() {
    let mut recipes = files_under(&Path::new(ROOT).join("examples"), "rhai");
    recipes.retain(|recipe| recipe.parent().is_some_and(|folder| folder.ends_with("examples")));
    assert!(recipes.len() >= 4);
    for recipe in recipes {
        let folder = tempfile::tempdir().unwrap();
        let run = outcome(freshet().current_dir(folder.path()).arg(&recipe));
        let made_something =
            !run.stdout.is_empty() || folder.path().read_dir().unwrap().count() > 0;
        assert!(run.status == Some(0) && made_something, "{}: {run:?}", recipe.display());
    }
}

#[test]
fn the_readme_shows_what_its_example_prints() {
    let readme = std::fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    let block = |language: &str| {
        readme.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        outcome(freshet().current_dir(folder.path()).args(["-e", block("rhai")])).stdout,
        block("text")
    );
}
