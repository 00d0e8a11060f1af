//! Correlograms, histograms and probability plots; the other plots have a file each.

mod general;
mod grids;
mod shared;
mod verification;

use self::shared::{CAPTIONS, captioned, subjects};
use super::hypothesis::{DISTRIBUTION, marginal};
use crate::models::Model;
use crate::report::{Panel, PanelKind, Plot, Report, Value};
use crate::script::prelude::*;
use crate::series::Series;
use crate::stats::plots::{self, Named};
use crate::study::draw::{self, Correlogram, Form};
use crate::study::ensemble::Ensemble;

pub const TOPIC: Topic = Topic { name: "plots", title: "Plots", functions: FUNCTIONS };

const MOST_BINS: usize = 1_000;

const LAGS: Opt = Opt::count("lags", "The last lag, if it is not given in its place.")
    .otherwise("10 log10(n), or two cycles of seasons");

const FUNCTIONS: &[Function] = &[
    Function::new("correlogram(x, lags?)", correlogram)
        .summary("The autocorrelations as bars, with the 95% limits of independent values.")
        .details(
            "A frame or an array is overlaid. A model gives its residuals' \
             correlogram, and an ensemble the mean of its first realisations' over the \
             record's. A comparison gives every model's over the record's; a terminal has a small panel for each.",
        )
        .options(&[
            &[
                LAGS,
                Opt::flag("partial", "Draws the partial autocorrelations instead.")
                    .default("false"),
                Opt::choice(
                    "kind",
                    &["raw", "standardized", "annual"],
                    "The values as they are, standardised by season, or summed by year.",
                )
                .otherwise("raw; for a comparison, its main one"),
            ],
            CAPTIONS,
        ])
        .known_as("ACF plot, autocorrelation")
        .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Numbers, Sort::Records, Sort::Predictor, Sort::Comparison])
        .gives(Gives::PLOT)
        .example(
            r#"dataset("delaware")["trenton"].correlogram(#{ kind: "standardized", lags: 12 })"#,
        ),
    Function::new("cross_correlogram(x, y, lags?)", cross_correlogram)
        .summary("The cross-correlations of two series as bars. At a positive lag x leads.")
        .details(
            "The limits hold only if one of the two is white noise; identify(y, x) sees to that.",
        )
        .options(&[&[LAGS], CAPTIONS])
        .on(&[Sort::Series])
        .gives(Gives::PLOT)
        .example(r#"let f = dataset("fulda"); cross_correlogram(f["rain"], f["flow"], 6)"#),
    general::PLOT,
    grids::HEATMAP,
    verification::VERIFICATION_PLOT,
    Function::new("histogram(s, bins?)", histogram)
        .summary("Counts of the values, or of a model's residuals, in equal bins.")
        .options(&[
            &[Opt::count("bins", "The number of bins, if it is not given in its place.")
                .otherwise("as suits the values, with round edges")],
            CAPTIONS,
        ])
        .on(&[Sort::Series, Sort::Frame, Sort::Numbers, Sort::Predictor])
        .gives(Gives::PLOT)
        .example(r#"dataset("nile").histogram()"#),
    Function::new("probability_plot(s, distribution?)", probability_plot)
        .summary("The ordered values, or a model's residuals, against normal scores.")
        .details("Values from the distribution lie along the dashed line.")
        .options(&[DISTRIBUTION, CAPTIONS])
        .known_as("QQ plot, normal plot")
        .on(&[Sort::Series, Sort::Frame, Sort::Numbers, Sort::Predictor])
        .gives(Gives::PLOT)
        .example(r#"dataset("gongju")["tp"].probability_plot(#{ distribution: "lognormal" })"#),
];

fn correlogram(call: &Call) -> Result<Output> {
    let x = call.get("x");
    let options = Correlogram {
        lags: call.get("lags").optional(Arg::count)?,
        partial: call.get("partial").flag()?,
        form: call.get("kind").optional(|kind| kind.choice(&Form::NAMED))?.unwrap_or(Form::Raw),
    };
    let plot = match x.value()? {
        _ if x.is::<Model>() => options.of_model(&x.model()?)?,
        _ if x.is::<Ensemble>() => options.of_ensemble(&x.ensemble()?)?,
        Value::Report(report) => options.within(stored_correlogram(call, &report)?)?,
        _ => options.of_overlay(&subjects(&x)?)?,
    };
    captioned(call, plot)
}

/// The correlogram that a result such as a comparison has made.
fn stored_correlogram<'a>(call: &Call, report: &'a Report) -> Result<&'a Plot> {
    let kind = call.get("kind").optional(Arg::text)?;
    let field = kind.map_or("correlogram".to_string(), |kind| format!("correlogram_{kind}"));
    match report.get(&field) {
        Ok(Value::Plot(plot)) => Ok(plot),
        _ => Err(Error::argument(format!(
            "this {} has no {}",
            report.kind,
            field.replace('_', " of kind ")
        ))
        .with_help("correlogram takes a series, a frame, a model, an ensemble or a comparison")),
    }
}

fn cross_correlogram(call: &Call) -> Result<Output> {
    let (x, y) = (call.get("x").series()?, call.get("y").series()?);
    captioned(call, draw::cross_correlogram(&x, &y, call.get("lags").optional(Arg::count)?)?)
}

/// A panel for each series in `s`, or for each site's residuals.
fn each_sample(
    call: &Call,
    what: &str,
    draw: &dyn Fn(String, Named) -> Result<Panel>,
) -> Result<Output> {
    let s = call.get("s");
    let is_model = s.is::<Model>();
    let (frame, of) = match is_model {
        true => (s.model()?.fitted_and_residuals()?.1, "of the residuals of"),
        false => (s.frame()?, "of"),
    };
    frame.require_values()?;
    let panel = |one: &Series| {
        let mut panel = draw(format!("{what} {of} {}", one.name()), (one.name(), one.values()))?;
        let axis = if panel.kind == PanelKind::Histogram {
            &mut panel.x_label
        } else {
            &mut panel.y_label
        };
        *axis = if is_model { "residual".to_string() } else { one.captioned(one.name()) };
        Ok(panel)
    };
    let panels = draw::leading(frame.columns()).iter().map(panel).collect::<Result<_>>()?;
    captioned(call, Plot::new(panels))
}

fn histogram(call: &Call) -> Result<Output> {
    let bins = call.get("bins").optional(Arg::count)?;
    if bins.is_some_and(|bins| !(1..=MOST_BINS).contains(&bins)) {
        return Err(call.get("bins").mismatch("from 1 to 1,000"));
    }
    each_sample(call, "Histogram", &|title, sample| Ok(plots::histogram(title, sample, bins)))
}

fn probability_plot(call: &Call) -> Result<Output> {
    let marginal = marginal(call)?;
    each_sample(call, "Probability plot", &|title, sample| {
        plots::probability_plot(title, sample, marginal)
    })
}
