//! The generators that work from a record's spectrum, which `generators` lists with the rest.

use crate::models::generators::phase::{Phase, Spectrum};
use crate::models::generators::wavelet::Wavelet;
use crate::script::prelude::*;

pub const WAVELET: Function = Function::new("wavelet()", wavelet)
    .summary("Wavelet autoregression for annual flows: an AR(2) for each band of periods that stands out from red noise, and an AR(1) for the rest.")
    .details(
        "It keeps the record's mean, sd, skew and spectrum, and the sites' correlations as far as their bands allow. It needs 15 years, takes gaps, and looks for periods from 2 years to a third of the record. \
         The field bands lists what it found. Most rivers show no band; it then says so, and is an AR(1).\n\n\
         For months use disaggregation(wavelet()). Forecasts and conditional flows go on with the record's cycles.",
    )
    .use_when("Annual flows that swing with a climate cycle, such as El Niño.")
    .options(&[&[Opt::number("level", "The chance that red noise shows no band at any period. A lower one finds more bands, and more false ones.").default("0.95")], SPEC_NAME])
    .known_as("WARM, wavelet autoregression, Morlet, cycles, oscillation, quasi-periodic, ENSO, Kwon")
    .example(r#"series(dataset("nile").values.map(|x, year| x + 150 * sin(year * 0.9)), #{ start: "1871" }).fit(wavelet())"#);

pub const PHASE: Function = Function::new("phase()", phase)
    .summary("Phase randomisation: new flows with the record's spectrum, and its distribution on each day of the year.")
    .details(
        "It is made for daily records, and takes any other. All sites get the same random phases, which keeps their correlations at every lag. \
         It takes dry days, gaps and negative flows, and its tails pass the record's. Runs may be of any length, but each thread holds 16 paths as long as the record in memory.\n\n\
         Its floods rise as slowly as they fall, its annual maxima are often too low, and it never strays far from the record's mean. \
         For floods and for storage prefer daily(longterm()). It gives no forecast or conditional flows, and cannot be adjusted.",
    )
    .use_when("Daily flows with the record's persistence at every time scale and between sites, and no model of it.")
    .options(&[
        &[
            Opt::count("window", "The days, or other seasons, on either side whose flows count in a day's distribution.").otherwise("10 days, and no other month"),
            Opt::choice("spectrum", &["flows", "scores"], "Whose spectrum is kept. That of the normal scores gives truer recessions and dry spells, but floods that last too long.").default("flows"),
        ],
        SPEC_NAME,
    ])
    .known_as("phase randomisation, phase randomization, PRSim, surrogate, Fourier, FFT, spectral, Brunner")
    .example(r#"dataset("delaware_daily").fit(phase())"#);

fn wavelet(call: &Call) -> Result<Output> {
    let spec = Wavelet { level: call.get("level").number()? };
    spec.check()?;
    call.spec(spec)
}

fn phase(call: &Call) -> Result<Output> {
    let spectra = [("flows", Spectrum::Flows), ("scores", Spectrum::Scores)];
    call.spec(Phase {
        window: call.get("window").optional(Arg::count)?,
        spectrum: call.get("spectrum").choice(&spectra)?,
    })
}
