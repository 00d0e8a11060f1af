//! The generators with fractional memory or hidden regimes, which `generators` lists with the rest.

use crate::models::generators::arfima::Arfima;
use crate::models::generators::hmm::{Covariance, Hmm};
use crate::models::summary::Criterion;
use crate::script::prelude::*;

pub const ARFIMA: Function = Function::new("arfima(p?, q?)", arfima)
    .summary("Fractionally integrated ARMA: a long memory d, and a short one of orders p and q, by exact likelihood.")
    .details(
        "A seasonal series is standardised by season first, and gaps are allowed. Orders that are left out are chosen, with at most 2 terms between them. \
         The fields coef.d, se.d and hurst give the memory. Flows start from the stationary distribution, and keep the memory over any length.\n\n\
         It takes its estimates for the truth, and a century fixes d only to about 0.1; longterm() counts that doubt.",
    )
    .use_when("The long memory of a long record is to be measured, or forecast from.")
    .options(&[
        &[
            Opt::number("d", "Fixes the fractional difference, from -0.49 to 0.49.").otherwise("estimated"),
            Opt::choice("criterion", &["aic", "aicc", "bic"], "What chooses the orders that are left out.").default("bic"),
        ],
        TRANSFORM_LOG,
        SPEC_NAME,
    ])
    .known_as("FARIMA, fracdiff, fractional differencing, fractional ARIMA, long memory, Hosking")
    .example(r#"dataset("nile").fit(arfima())"#);

pub const HMM: Function = Function::new("hmm(states = 2)", hmm)
    .summary("Hidden Markov regimes: spells of dry and wet years that all sites share.")
    .details(
        "It is fitted to annual flows; disaggregation(hmm()) takes months. Within a regime the transformed flows are normal. \
         The regimes are numbered from dry to wet, and row i of coef.transition has the chances of each after regime i. Gaps are allowed.\n\n\
         The field regimes has their shares and mean lengths, and mean_flow their flows. path is each recorded year's likeliest regime, and chances has those of all. \
         The printed model says whether the record supports regimes at all.",
    )
    .use_when("Annual flows switch between dry and wet spells, at one site or many.")
    .options(&[
        &[Opt::choice("covariance", &["auto", "own", "shared"], "Whether each regime has its own variances and correlations; auto shares them if the years are too few.").default("auto")],
        TRANSFORM_LOG,
        SPEC_NAME,
    ])
    .known_as("hidden Markov model, regime switching, Markov switching, wet and dry states, Baum-Welch")
    .example(r#"dataset("delaware").aggregate("annual", "mean").fit(hmm(2))"#);

fn arfima(call: &Call) -> Result<Output> {
    let spec = Arfima {
        p: call.get("p").optional(Arg::count)?,
        q: call.get("q").optional(Arg::count)?,
        d: call.get("d").optional(Arg::number)?,
        criterion: call.get("criterion").choice(&Criterion::NAMED)?,
        transform: call.transform()?,
    };
    spec.check()?;
    call.spec(spec)
}

fn hmm(call: &Call) -> Result<Output> {
    let kinds =
        [("auto", Covariance::Auto), ("own", Covariance::Own), ("shared", Covariance::Shared)];
    let spec = Hmm {
        states: call.get("states").count()?,
        covariance: call.get("covariance").choice(&kinds)?,
        transform: call.transform()?,
    };
    spec.check()?;
    call.spec(spec)
}
