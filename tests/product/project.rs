//! The recipes in `examples/`, and the README's example.

use std::path::Path;

use crate::support::{files_under, freshet, outcome};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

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
