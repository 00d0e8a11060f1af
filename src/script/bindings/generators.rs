//! Flow generators.

use super::{persistence, spectral};
use crate::models::generators::daily::Daily;
use crate::models::generators::longterm::Longterm;
use crate::models::generators::matalas::{Lognormal, Matalas};
use crate::models::generators::multiscale::Multiscale;
use crate::models::generators::multisite::Multisite;
use crate::models::generators::periodic::{Arma, Estimator, Kind};
use crate::models::generators::resampling::{Disaggregation, Kirsch, Knn};
use crate::models::summary::Criterion;
use crate::script::prelude::*;

pub const TOPIC: Topic =
    Topic { name: "generators", title: "Flow generators", functions: FUNCTIONS };

const METHOD: Opt = Opt::choice(
    "method",
    &["auto", "moments", "ml"],
    "By moments or by maximum likelihood; auto takes the moments where they admit a model.",
);
const CRITERION: Opt =
    Opt::choice("criterion", &["aic", "aicc", "bic"], "What chooses the orders that are left out.")
        .default("bic");
const HARMONICS: Opt =
    Opt::count("harmonics", "Holds the seasons' coefficients to this many Fourier harmonics.")
        .otherwise("each season is free");

const YEAR_START: Opt = Opt::count(
    "year_start",
    "The month in which its years begin, such as 10 for water years from October.",
)
.otherwise("January");

const FUNCTIONS: &[Function] = &[
    Function::new("longterm()", longterm)
        .summary("The generator for drought risk: long memory, and a mean that the record leaves uncertain.")
        .details(
            "Each season keeps its mean, sd, low flows and dry share, and the years wander as fractional noise. Each realisation draws its own mean, spread and memory, \
             so that storage and droughts hold on years outside the record; generate has uncertainty on unless told otherwise. It takes gaps, dry months, negative flows and many sites.\n\n\
             The fields hurst and long_run_mean give each site's memory and mean with 90% limits, and prior_share how much of the memory is the prior. \
             It knows nothing of climate change or of changes upstream: adjust() asks what if.",
        )
        .use_when("The first choice for storage, yield and drought risk, at one site or many.")
        .options(&[
            &[
                YEAR_START,
                Opt::number("hurst", "Fixes Hurst's coefficient, from 0.5 to 0.95.").otherwise("estimated"),
                Opt::other("paleo", "an annual series", "A long record, as from tree rings, that informs the memory.").otherwise("none"),
            ],
            SPEC_NAME,
        ])
        .known_as("long memory, long-term persistence, fractional Gaussian noise, paleo, tree rings, parameter uncertainty, drought risk")
        .example(r#"dataset("delaware")["port_jervis"].fit(longterm())"#),
    Function::new("multiscale()", |call| call.spec(Multiscale { annual: call.get("annual").flag()?, year_start: call.get("year_start").optional(Arg::month)? }))
        .summary("The generator that keeps the seasons, the years and the sites together.")
        .details(
            "Each season keeps its mean, sd, skew, dry share and lag-1 correlation; the annual sums keep their sd and lag-1 correlation; \
             the sites keep their correlations. It takes gaps, dry months and negative flows. The printed model says how closely each statistic is kept.",
        )
        .use_when("The record's own statistics are to be kept closely, at one site or many.")
        .options(&[&[Opt::flag("annual", "Whether to keep the annual statistics. If not, the process is a periodic AR(1).").default("true"), YEAR_START], SPEC_NAME])
        .known_as("intermittent, ephemeral, zero flows, Nataf, SPARTA")
        .example(r#"dataset("delaware").fit(multiscale())"#),
    Function::new("daily(spec)", |call| call.spec(Daily { monthly: call.get("spec").spec()? }))
        .summary("Daily flows that keep low flows and floods: spec generates the months, and the record lends their days.")
        .details(
            "It is fitted to a daily record. Each month keeps its volume, and takes a fragment of the record with a like volume, day before and month after. \
             The fragments are shaped to give the record's 7-day minima and annual maxima, as the field extremes shows. The field monthly is the model of the months.\n\n\
             Sites share their fragments if spec fits them together. It takes dry days and gaps, but no negative flows. \
             adjust() takes one factor or twelve, and conditional flows go on from a month's end.",
        )
        .use_when("Daily flows are needed, as for 7Q10, floods or a daily planning model.")
        .known_as("daily generator, daily flows, synthetic daily flows, method of fragments, Nowak")
        .on(&[Sort::Spec])
        .options(&[SPEC_NAME])
        .example(r#"dataset("delaware_daily")["flat_brook"].fit(daily(longterm()))"#),
    Function::new("thomas_fiering()", |call| call.spec(Arma { transform: call.transform()?, ..Arma::new(Kind::ThomasFiering, Some(1), None) }))
        .summary("The periodic AR(1) by moments: each season follows from the one before.")
        .use_when("The classic monthly baseline; it loses the persistence of the years.")
        .options(&[TRANSFORM_LOG, SPEC_NAME])
        .known_as("Markov, lag-one")
        .example(r#"dataset("delaware")["trenton"].fit(thomas_fiering())"#),
    Function::new("matalas()", matalas)
        .summary("The lognormal AR(1) that keeps the moments of the flows, not of their logarithms.")
        .details("With three parameters it keeps the skew too. That needs a positive skew, and its lower bound may be negative.")
        .use_when("Skewed annual or seasonal flows whose own mean and sd must be kept.")
        .options(&[&[Opt::choice("marginal", &["lognormal2", "lognormal3"], "The flows' distribution.").otherwise("lognormal3 on annual data, else lognormal2")], SPEC_NAME])
        .example(r#"dataset("nile").fit(matalas())"#),
    Function::new("ar(p?)", |call| call.spec(arma(call, Kind::Ar, None)?))
        .summary("Autoregression with constant coefficients, by Yule and Walker's equations.")
        .details("A seasonal series is standardised by season first. An order that is left out is chosen by maximum likelihood.")
        .use_when("Annual flows with a short memory.")
        .options(&[&[METHOD.default("auto"), CRITERION], TRANSFORM_LOG, SPEC_NAME])
        .known_as("autoregressive")
        .example(r#"dataset("nile").fit(ar(1))"#),
    Function::new("arma(p?, q?)", |call| call.spec(arma(call, Kind::Arma, call.get("q").optional(Arg::count)?)?))
        .summary("ARMA with constant coefficients: (1, 1) by moments, any order by maximum likelihood.")
        .details("A seasonal series is standardised by season first. Orders that are left out are chosen by maximum likelihood.")
        .use_when("Annual flows with a long memory.")
        .options(&[&[METHOD.default("auto"), CRITERION], TRANSFORM_LOG, SPEC_NAME])
        .example(r#"dataset("nile").fit(arma(1, 1))"#),
    persistence::ARFIMA,
    persistence::HMM,
    Function::new("par(p?)", |call| periodic(call, Kind::Par, None))
        .summary("Periodic autoregression: each season has its own coefficients.")
        .details("By maximum likelihood, or by the periodic Yule-Walker equations. An order that is left out is chosen from 0 to 4.")
        .use_when("Seasonal flows that remember more than one step.")
        .options(&[&[METHOD.default("ml"), CRITERION, HARMONICS], TRANSFORM_LOG, SPEC_NAME])
        .example(r#"dataset("delaware")["trenton"].fit(par(2))"#),
    Function::new("parma(p?, q?)", |call| periodic(call, Kind::Parma, call.get("q").optional(Arg::count)?))
        .summary("Periodic ARMA for any number of seasons: (1, 1) by moments, any order by maximum likelihood.")
        .details("Many records admit no model by moments; auto then goes on to maximum likelihood, with a warning. Orders that are left out are chosen from 0 to 2.")
        .use_when("Seasonal flows with a slow store, such as groundwater or snow.")
        .options(&[&[METHOD.default("auto"), CRITERION, HARMONICS], TRANSFORM_LOG, SPEC_NAME])
        .example(r#"dataset("delaware")["port_jervis"].fit(parma(1, 1))"#),
    Function::new("multisite_ar()", multisite)
        .summary("The multivariate AR(1) on a frame, standardised by Fourier-smoothed moments.")
        .details("It keeps the sites' correlations at lags 0 and 1. Matrices that no process can have are repaired, with a warning.")
        .use_when("Several sites, where one leads another.")
        .options(&[
            &[
                Opt::count("harmonics", "For the seasons' means and sds; half the period keeps them as they are.").otherwise("the fewest that give 99% of the means' cycle"),
                Opt::flag("periodic", "Whether each season has its own matrices.").default("false"),
            ],
            TRANSFORM_LOG,
            SPEC_NAME,
        ])
        .known_as("multisite, multivariate, MAR")
        .example(r#"dataset("delaware").fit(multisite_ar())"#),
    Function::new("kirsch()", |call| call.spec(Kirsch { transform: call.transform()? }))
        .summary("Kirsch's bootstrap: recorded scores drawn at random, then correlated between seasons.")
        .use_when("A widely used resampling baseline, at one site or many.")
        .options(&[TRANSFORM_LOG, SPEC_NAME])
        .known_as("bootstrap, Kirsch-Nowak")
        .example(r#"dataset("delaware").fit(kirsch())"#),
    Function::new("knn()", |call| call.spec(Knn { k: call.get("k").optional(Arg::count)?, transform: call.transform()? }))
        .summary("The nearest-neighbour bootstrap: each step repeats what followed a similar recorded one.")
        .details("The transform only sets the scale on which likeness is measured.")
        .use_when("No distribution is to be assumed, and recorded extremes are enough.")
        .options(&[&[Opt::count("k", "How many neighbours.").otherwise("the square root of the years")], TRANSFORM_LOG, SPEC_NAME])
        .known_as("nearest neighbour, nearest neighbor, resampling, Lall-Sharma")
        .example(r#"dataset("delaware").fit(knn())"#),
    spectral::WAVELET,
    spectral::PHASE,
    Function::new("disaggregation(annual_spec)", |call| call.spec(Disaggregation { annual: call.get("annual_spec").spec()?, transform: call.transform()? }))
        .summary("Annual sums from another generator, split into seasons that add up exactly.")
        .details("Valencia and Schaake's regression, with a link to the year before. Sites are split together if the annual spec fits them together.")
        .use_when("The annual model is settled, and seasons are needed under it.")
        .options(&[TRANSFORM_LOG, SPEC_NAME])
        .known_as("Valencia-Schaake, annual to monthly")
        .example(r#"dataset("delaware")["trenton"].fit(disaggregation(ar(1)))"#),
];

fn longterm(call: &Call) -> Result<Output> {
    let spec = Longterm {
        year_start: call.get("year_start").optional(Arg::month)?,
        hurst: call.get("hurst").optional(Arg::number)?,
        paleo: call.get("paleo").optional(Arg::frame)?,
    };
    spec.check()?;
    call.spec(spec)
}

fn arma(call: &Call, kind: Kind, q: Option<usize>) -> Result<Arma> {
    let spec = Arma {
        estimator: call.get("method").choice(&[
            ("auto", Estimator::Auto),
            ("moments", Estimator::Moments),
            ("ml", Estimator::Ml),
        ])?,
        criterion: call.get("criterion").choice(&Criterion::NAMED)?,
        transform: call.transform()?,
        ..Arma::new(kind, call.get("p").optional(Arg::count)?, q)
    };
    spec.check_orders().map(|()| spec)
}

fn periodic(call: &Call, kind: Kind, q: Option<usize>) -> Result<Output> {
    call.spec(Arma {
        harmonics: call.get("harmonics").optional(Arg::count)?,
        ..arma(call, kind, q)?
    })
}

fn matalas(call: &Call) -> Result<Output> {
    let read = |marginal: &Arg| {
        marginal
            .choice(&[("lognormal2", Lognormal::Lognormal2), ("lognormal3", Lognormal::Lognormal3)])
    };
    call.spec(Matalas { marginal: call.get("marginal").optional(read)? })
}

fn multisite(call: &Call) -> Result<Output> {
    let (harmonics, periodic) =
        (call.get("harmonics").optional(Arg::count)?, call.get("periodic").flag()?);
    call.spec(Multisite { harmonics, periodic, transform: call.transform()? })
}
