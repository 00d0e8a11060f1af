//! freshet from Rust, without Rhai: choose a generator, size a reservoir, and read the flows.
//!
//! Run it with `cargo run --example library [monthly flows.csv]`.

use freshet::{CompareOptions, GenerateOptions, Reliability, Spec, SpecOption, SupplyOptions};

fn main() -> freshet::Result<()> {
    let record = match std::env::args().nth(1) {
        Some(path) => freshet::read(path)?,
        None => freshet::dataset("delaware")?,
    };
    let by_water_years = Spec::longterm().with(SpecOption::YearStart(10))?;

    let mut comparing = CompareOptions::default();
    comparing.generate.seed = Some(1);
    let found =
        freshet::compare(&record, [Spec::multiscale(), by_water_years.clone()], &comparing)?;
    for score in &found.scores {
        println!("{}: {:.0}% of unseen droughts passed its p95", score.label, 100.0 * score.drier);
    }

    let mut generating = GenerateOptions::default();
    (generating.realizations, generating.seed) = (1000, Some(7));
    let model = by_water_years.fit(&record)?;
    let ensemble = model.generate(&generating)?;

    let (site, supply) = (&ensemble.sites()[0], SupplyOptions::default());
    let storage = ensemble.storage(0.7, 0.95, &supply)?[0];
    let firm = ensemble.firm_yield(storage, Reliability::Years(0.99), &supply)?[0];
    println!(
        "{site}: {storage:.0} of storage, in flow times steps, meets 70% of the mean in 95% of runs"
    );
    println!("{site}: it yields {firm:.1} in 99% of years");

    let mut lowest = f64::INFINITY;
    ensemble.for_each(|_, sites| {
        lowest = sites[0].iter().copied().fold(lowest, f64::min);
        Ok::<(), freshet::Error>(())
    })?;
    println!("{site}: the lowest flow of all is {lowest:.2}");

    for warning in found.warnings.iter().chain(model.warnings()).chain(&freshet::take_warnings()) {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
