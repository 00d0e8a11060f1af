//! `plot`, which draws whatever it is given.

use super::shared::{CAPTIONS, captioned, source, subjects};
use crate::models::Model;
use crate::report::{Plot, Report, Value};
use crate::script::prelude::*;
use crate::study::draw::{self, Fan, Subject, Xy};
use crate::study::ensemble::Ensemble;

pub const PLOT: Function = Function::new("plot(data)", plot)
    .summary("Draws a series, a frame, an ensemble as a fan, a model with its fit, a table's columns, or a result's own plot.")
    .details(
        "A model's fit is one step ahead. An ensemble of 20 realisations or more is drawn as its median within shaded bands. \
         In an array, a model stands for its fitted values and an ensemble for its first realisation; an array of plots \
         becomes one figure with lettered panels.\n\n\
         With x, y or by, it draws the columns of a table or a frame against each other, as lines or points. \
         Given a plot, it changes its labels or size. write(plot, \"file.svg\") saves any plot.",
    )
    .options(&[
        &[
            Opt::text("x", "The column along the x axis: numbers, dates or names.").otherwise("a table's first"),
            Opt::other("y", "text or array", "The columns along the y axis.").otherwise("the only other one of numbers"),
            Opt::other("by", "text or array", "The columns whose values each get a line.").otherwise("none"),
            Opt::choice("kind", &["lines", "points"], "Whether a table's points are joined.").otherwise("lines, if the rows follow x"),
            Opt::flag("log_x", "Whether a table's x is on a logarithmic axis.").default("false"),
            Opt::flag("fan", "Whether an ensemble is shaded, or drawn as its first three realisations.").otherwise("from 20 realisations"),
            Opt::other("bands", "array of numbers", "The share of an ensemble within each shaded band.").otherwise("[0.5, 0.9]"),
            Opt::count("years", "The first years of an ensemble that are drawn.").otherwise("as many as can be made out"),
            Opt::flag("overlay", "Whether several series share one pair of axes.").otherwise("an array's do, a frame's do not"),
            Opt::flag("log", "Whether the values are on a logarithmic axis.").otherwise("as suits the plot"),
        ],
        CAPTIONS,
    ])
    .known_as("hydrograph, graph, chart, figure, time series plot, scatter, fan chart, axis label, legend")
    .on(&[Sort::Series, Sort::Frame, Sort::Ensemble, Sort::Numbers, Sort::Records, Sort::Predictor, Sort::Drawn, Sort::Table])
    .gives(Gives::PLOT)
    .example(r#"let q = dataset("nile")["flow"]; plot([q, q.moving_average(11)], #{ labels: ["each year", "11-year mean"] })"#);

const OF_TABLES: [&str; 5] = ["x", "y", "by", "kind", "log_x"];
const OF_ENSEMBLES: [&str; 3] = ["fan", "bands", "years"];

fn plot(call: &Call) -> Result<Output> {
    let data = call.get("data");
    let given =
        |options: &[&'static str]| options.iter().copied().find(|name| call.get(name).is_given());
    let value = data.value()?;
    let is_table = matches!(value, Value::Table(_)) || given(&OF_TABLES).is_some();
    let ensemble = ensemble_in(&data, &value).filter(|_| !is_table);
    if let (Some(option), None) = (given(&OF_ENSEMBLES), &ensemble) {
        return Err(Error::argument(format!("{option} is an option for plotting one ensemble"))
            .with_help("leave it out; window() picks the years of a record"));
    }
    let mut plot = match (ensemble, value) {
        _ if is_table => columns(call)?.of(&source(&data)?)?,
        (Some(ensemble), _) => draw::of_ensemble(&ensemble, &fan(call)?)?,
        _ if data.is::<Model>() => draw::of_model(&data.model()?)?,
        (_, Value::Plot(plot)) => Plot::clone(&plot),
        (_, Value::Report(report)) => of_report(&report)?,
        _ => match figure(&data)? {
            Some(figure) => figure,
            None => {
                let overlay = call.get("overlay").optional(Arg::flag)?.unwrap_or(data.is_array());
                let lines =
                    subjects(&data)?.iter().map(Subject::lines).collect::<Result<Vec<_>>>()?;
                draw::of_series(&lines.concat(), overlay)?
            }
        },
    };
    if let Some(log) = call.get("log").optional(Arg::flag)? {
        draw::set_logarithmic(&mut plot, log);
    }
    captioned(call, plot)
}

fn columns(call: &Call) -> Result<Xy> {
    Ok(Xy {
        x: call.get("x").optional(Arg::text)?,
        y: call.get("y").list(Arg::text)?,
        by: call.get("by").list(Arg::text)?,
        joined: call.get("kind").optional(Arg::text)?.map(|kind| kind == "lines"),
        log_x: call.get("log_x").flag()?,
    })
}

fn fan(call: &Call) -> Result<Fan> {
    Ok(Fan {
        is_shaded: call.get("fan").optional(Arg::flag)?,
        bands: call.get("bands").optional(Arg::numbers)?,
        years: call.get("years").optional(Arg::count)?,
    })
}

/// The ensemble that was given, or the contents of a reservoir on one.
fn ensemble_in(data: &Arg, value: &Value) -> Option<Ensemble> {
    let Value::Report(report) = value else { return None };
    match report.get("content") {
        Ok(Value::Report(content)) => content.stands_for.as_ref()?.downcast_ref().cloned(),
        _ => data.ensemble().ok(),
    }
}

fn of_report(report: &Report) -> Result<Plot> {
    let help = match (report.main_plot(), report.get("content")) {
        (Some(plot), _) => return Ok(plot.clone()),
        (None, Ok(Value::Frame(contents))) => return draw::of_series(contents.columns(), false),

        _ if report.main_table().is_some() => {
            "name two of its table's columns, as in #{ x: \"a\", y: \"b\" }"
        }
        _ => "print it, or plot one of its fields",
    };
    Err(Error::argument(format!("this {} has no plot", report.kind)).with_help(help))
}

/// One figure of the plots and results in an array; `None` if it holds things to be overlaid.
fn figure(data: &Arg) -> Result<Option<Plot>> {
    if data.is_numbers() {
        return Ok(None);
    }
    let own = |item: &Arg| match item.value()? {
        _ if item.is::<Model>() || item.is::<Ensemble>() => Ok(None),
        Value::Plot(plot) => Ok(Some(Plot::clone(&plot))),
        Value::Report(report) if report.main_plot().is_some() => of_report(&report).map(Some),
        _ => Ok(None),
    };
    let plots = data.list(own)?;
    match plots.iter().position(Option::is_none) {
        _ if plots.iter().all(Option::is_none) => Ok(None),
        Some(place) => Err(data.items()[place]
            .mismatch("a plot, like the others")
            .with_help("call plot() on it first")),
        None => Ok(Some(draw::joined(plots.into_iter().flatten().collect()))),
    }
}
