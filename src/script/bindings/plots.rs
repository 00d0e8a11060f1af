//! Correlograms, time plots, histograms and probability plots.

use super::hypothesis::{DISTRIBUTION, marginal};
use crate::models::Model;
use crate::report::{Panel, Plot, Report, Value};
use crate::script::prelude::*;
use crate::series::Series;
use crate::stats::plots::{self, Named};
use crate::study::draw::{self, Correlogram, Form, Subject};
use crate::study::ensemble::{Ensemble, require_values};

pub const TOPIC: Topic = Topic { name: "plots", title: "Plots", functions: FUNCTIONS };

const MOST_BINS: usize = 1_000;

const TITLE: &[Opt] =
    &[Opt::text("title", "Printed above the plot.").otherwise("says what is drawn")];
const LAGS: Opt = Opt::count("lags", "The last lag, if it is not given in its place.")
    .otherwise("10 log10(n), or two cycles of seasons");

const FUNCTIONS: &[Function] = &[
    Function::new("correlogram(x, lags?)", correlogram)
        .summary("The autocorrelations as bars, with the 95% limits of independent values.")
        .details(
            "A frame or an array is overlaid. A model gives its residuals' \
             correlogram, and an ensemble the mean of its first realisations' over the \
             record's. A comparison gives every model's over the record's.",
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
            TITLE,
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
        .options(&[&[LAGS], TITLE])
        .on(&[Sort::Series])
        .gives(Gives::PLOT)
        .example(r#"let f = dataset("fulda"); cross_correlogram(f["rain"], f["flow"], 6)"#),
    Function::new("plot(x)", plot)
        .summary(
            "Draws a series, a frame, an ensemble, a model with its fit, or a result's own plot.",
        )
        .details(
            "An ensemble of 20 realisations or more is drawn as its median and its 5% to 95% \
             range, over its first ten years or so. In an array, a model stands for its fitted \
             values and an ensemble for its first realisation. write(plot, \"file.svg\") saves any plot.",
        )
        .options(&[
            &[
                Opt::flag("overlay", "Whether several series share one pair of axes.")
                    .otherwise("an array's do, a frame's do not"),
                Opt::flag("log", "Whether the values are on a logarithmic axis.")
                    .otherwise("as suits the plot"),
            ],
            TITLE,
        ])
        .known_as("hydrograph, graph, chart, figure, time series plot, scatter")
        .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Numbers, Sort::Records, Sort::Predictor, Sort::Drawn])
        .gives(Gives::PLOT)
        .example(
            r#"let q = dataset("nile")["flow"]; plot([q, q.moving_average(11).rename("smooth")])"#,
        ),
    Function::new("histogram(s, bins?)", histogram)
        .summary("Counts of the values, or of a model's residuals, in equal bins.")
        .options(&[
            &[Opt::count("bins", "The number of bins, if it is not given in its place.")
                .otherwise("as suits the values, with round edges")],
            TITLE,
        ])
        .on(&[Sort::Series, Sort::Frame, Sort::Numbers, Sort::Predictor])
        .gives(Gives::PLOT)
        .example(r#"dataset("nile").histogram()"#),
    Function::new("probability_plot(s, distribution?)", probability_plot)
        .summary("The ordered values, or a model's residuals, against normal scores.")
        .details("Values from the distribution lie along the dashed line.")
        .options(&[DISTRIBUTION, TITLE])
        .known_as("QQ plot, normal plot")
        .on(&[Sort::Series, Sort::Frame, Sort::Numbers, Sort::Predictor])
        .gives(Gives::PLOT)
        .example(r#"dataset("gongju")["tp"].probability_plot(#{ distribution: "lognormal" })"#),
];

/// The plot, under the `title` option if that was given.
fn titled(call: &Call, mut plot: Plot) -> Result<Output> {
    if let Some(title) = call.get("title").optional(Arg::text)? {
        let is_single = plot.panels.len() == 1;
        for panel in &mut plot.panels {
            panel.title =
                if is_single { title.clone() } else { format!("{title}: {}", panel.title) };
        }
    }
    Ok(plot.into())
}

/// The series, models and ensembles in an array, or else the one thing given.
fn subjects(x: &Arg) -> Result<Vec<Subject>> {
    let subject = |item: &Arg| match item {
        _ if item.is::<Model>() => item.model().map(Subject::Model),
        _ if item.is::<Ensemble>() => item.ensemble().map(Subject::Ensemble),
        _ => item.columns().map(Subject::Series),
    };
    if x.is_numbers() { Ok(vec![subject(x)?]) } else { x.list(subject) }
}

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
    titled(call, plot)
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
    titled(call, draw::cross_correlogram(&x, &y, call.get("lags").optional(Arg::count)?)?)
}

fn plot(call: &Call) -> Result<Output> {
    let x = call.get("x");
    let mut plot = match x.value()? {
        _ if x.is::<Model>() => draw::of_model(&x.model()?)?,
        _ if x.is::<Ensemble>() => draw::of_ensemble(&x.ensemble()?)?,
        Value::Plot(plot) => Plot::clone(&plot),
        Value::Report(report) => report.main_plot().cloned().ok_or_else(|| {
            Error::argument(format!("this {} has no plot", report.kind))
                .with_help("print it, or plot one of its fields")
        })?,
        Value::Table(_) => {
            return Err(Error::argument("plot does not draw a whole table")
                .with_help("draw one column, as in plot(table[\"mean\"])"));
        }
        _ => {
            let overlay = call.get("overlay").optional(Arg::flag)?.unwrap_or(x.is_array());
            let lines = subjects(&x)?.iter().map(Subject::lines).collect::<Result<Vec<_>>>()?;
            draw::of_series(&lines.concat(), overlay)?
        }
    };
    if let Some(log) = call.get("log").optional(Arg::flag)? {
        draw::set_logarithmic(&mut plot, log);
    }
    titled(call, plot)
}

/// A panel for each series in `s`, or for each site's residuals.
fn each_sample(
    call: &Call,
    what: &str,
    draw: impl Fn(String, Named) -> Result<Panel>,
) -> Result<Output> {
    let s = call.get("s");
    let (frame, of) = match s.is::<Model>() {
        true => (s.model()?.fitted_and_residuals()?.1, "of the residuals of"),
        false => (s.frame()?, "of"),
    };
    require_values(&frame)?;
    let panel =
        |one: &Series| draw(format!("{what} {of} {}", one.name()), (one.name(), one.values()));
    let panels = draw::leading(frame.columns()).iter().map(panel).collect::<Result<_>>()?;
    titled(call, Plot::new(panels))
}

fn histogram(call: &Call) -> Result<Output> {
    let bins = call.get("bins").optional(Arg::count)?;
    if bins.is_some_and(|bins| !(1..=MOST_BINS).contains(&bins)) {
        return Err(call.get("bins").mismatch("from 1 to 1,000"));
    }
    each_sample(call, "Histogram", |title, sample| Ok(plots::histogram(title, sample, bins)))
}

fn probability_plot(call: &Call) -> Result<Output> {
    let marginal = marginal(call)?;
    each_sample(call, "Probability plot", |title, sample| {
        plots::probability_plot(title, sample, marginal)
    })
}
