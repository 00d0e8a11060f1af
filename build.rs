//! Embeds every study in `scripts/`, so that an installed binary can run them.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=scripts");
    let mut entries = Vec::new();
    for file in fs::read_dir("scripts")? {
        let file = file?.file_name();
        if let Some(name) = file.to_str().and_then(|file| file.strip_suffix(".rhai")) {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/scripts/{name}.rhai\")");
            entries.push(format!("({name:?}, include_str!({path}))"));
        }
    }
    entries.sort();
    let list = format!("&[{}]", entries.join(", "));
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("studies.rs"), list)?)
}
