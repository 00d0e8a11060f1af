//! freshet from Rust, without Rhai: fit, generate and forecast.
//!
//! Run it with `cargo run --example library [flows.csv]`.

use freshet::{GenerateOptions, Spec};

fn main() -> freshet::Result<()> {
    let record = match std::env::args().nth(1) {
        Some(path) => freshet::read(path)?,
        None => freshet::dataset("delaware")?,
    };
    let model = Spec::longterm().fit(&record)?;

    let mut options = GenerateOptions::default();
    options.realizations = 1000;
    options.seed = Some(7);
    let ensemble = model.generate(&options)?;
    println!("{}: the mean of all flows is {:.2}", model.label(), ensemble.mean()?);

    for (site, ahead) in ensemble.realization(0)?.columns().iter().zip(model.forecast(1, 0.95)?) {
        let (name, first) = (site.name(), site.values()[0]);
        println!(
            "{name}: starts at {first:.2}; the next recorded step is forecast at {:.2}",
            ahead.median[0]
        );
    }
    for warning in model.warnings().iter().chain(&freshet::take_warnings()) {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
