//! A model's forecast as a report: arrays, a table, and a plot beside the record.

use crate::error::{Error, Result, count};
use crate::models::Model;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::report::{Block, Layer, Mark, Panel, Plot, Report, Table, Value};
use crate::series::{Calendar, Frame, Series};
use crate::stats::plots::time_axes;
use crate::study::draw::words;

/// The sites whose panels are printed. The `plot` field has them all.
const PRINTED_PANELS: usize = 4;

/// One of a forecast's arrays, under its name.
type Part = (&'static str, fn(&SiteForecast) -> &[f64]);

const PARTS: [Part; 5] = [
    ("median", |site| &site.median),
    ("mean", |site| &site.mean),
    ("lower", |site| &site.lower),
    ("upper", |site| &site.upper),
    ("se", |site| &site.se),
];

/// Forecasts every site from the record's end. `observed` is shown beside the forecast.
pub fn forecast(
    model: &Model,
    request: &ForecastRequest,
    observed: Option<&Frame>,
) -> Result<Report> {
    let record = model.record("a forecast")?;
    let sites = checked_forecast(model, request)?;
    let future = record.calendar().advanced(record.len() as i64);
    let observed =
        observed.map(|frame| aligned(frame, record, future, request.steps)).transpose()?;
    let names = record.names();
    let subject = if let [only] = &names[..] { only.clone() } else { count(names.len(), "site") };
    let steps = count(request.steps, "step");
    let mut report =
        Report::new("forecast", format!("Forecast of {subject} by {}, {steps}", model.label()));
    report.is_its_table = true;
    for (name, part) in PARTS {
        let arrays = sites.iter().map(|site| Value::from(part(site)));
        report.field(name, Value::by_name(&names, arrays));
    }
    let dates: Vec<String> = (0..request.steps).map(|step| future.label(step)).collect();
    let units = record.units();
    let in_units = units.as_ref().map_or(String::new(), |units| format!(", in {units}"));
    let percent = (request.level * 1e6).round() / 1e4;
    let table = table(&names, &dates, &sites, observed.as_deref()).note(format!(
        "lower and upper bound the {percent}% interval{in_units}; se is on the model's scale."
    ));
    report.field("dates", dates).field("level", request.level).field("model", model.label());
    report.field("sites", names).table("table", table);
    report.field("units", units);
    report.field("known_inputs", Value::map(sites[0].inputs.iter().cloned()));
    for (name, known) in &sites[0].inputs {
        report.text(input_remark(name, *known, request.steps));
    }
    if sites.iter().flat_map(|site| site.upper.iter().chain(&site.mean)).any(|x| x.is_infinite()) {
        report.text(
            "An infinite bound or mean is unbounded: the transform has no inverse that far out.",
        );
    }
    let panel = |(place, (past, site)): (usize, (&Series, &SiteForecast))| {
        let title = format!("Forecast of {} by {}", past.name(), words::model(&model.label()));
        panel(title, past, site, observed.as_ref().map(|all| &all[place][..]), percent)
    };
    let panels: Vec<Panel> = record.columns().iter().zip(&sites).enumerate().map(panel).collect();
    report.block(Block::Plot(Plot::new(panels.iter().take(PRINTED_PANELS).cloned().collect())));
    report.field("plot", Plot::new(panels));
    Ok(report)
}

/// Each site's forecast, provided that it is a number and that no given input was ignored.
pub fn checked_forecast(model: &Model, request: &ForecastRequest) -> Result<Vec<SiteForecast>> {
    let sites = model.forecast_sites(request)?;
    if !request.inputs.is_empty() && sites.iter().all(|site| site.inputs.is_empty()) {
        return Err(Error::argument(format!("{} has no inputs to give values for", model.label()))
            .with_help("leave out inputs, or fit a model that has some: tfn(), varx(), or arima() with regressors"));
    }
    let first_lost = |site: &SiteForecast| {
        site.median.iter().zip(&site.se).position(|(median, se)| median.is_nan() || se.is_nan())
    };
    match sites.iter().filter_map(first_lost).min() {
        Some(step) => {
            Err(Error::fit(format!("{} has no forecast at step {}", model.label(), step + 1))
                .with_help("ask for fewer steps, or fit a simpler model"))
        }
        None => Ok(sites),
    }
}

fn input_remark(name: &str, known: usize, steps: usize) -> String {
    match known {
        0 => format!("{name} is forecast by its own model, whose error is in the interval."),
        _ if known >= steps => {
            format!("{name} is taken as known, so the interval leaves out its error.")
        }
        _ => format!("{name} is taken as known for {}, and then forecast.", count(known, "step")),
    }
}

/// Each site's observed values at the forecast's dates.
fn aligned(
    observed: &Frame,
    record: &Frame,
    future: Calendar,
    steps: usize,
) -> Result<Vec<Vec<f64>>> {
    let of_site = |site: &Series| {
        let column = match (observed.columns(), record.columns()) {
            ([only], [_]) => only,
            _ => observed.column(site.name())?,
        };
        column.values_on(future, steps)
    };
    let values: Vec<Vec<f64>> = record.columns().iter().map(of_site).collect::<Result<_>>()?;
    if values.iter().flatten().all(|value| value.is_nan()) {
        return Err(Error::data(format!(
            "the observed series has no value from {} on",
            future.label(0)
        ))
        .with_help("fit the model to an earlier window(), or leave out observed"));
    }
    Ok(values)
}

fn table(
    names: &[String],
    dates: &[String],
    sites: &[SiteForecast],
    observed: Option<&[Vec<f64>]>,
) -> Table {
    let mut table = Table::new("");
    if names.len() > 1 {
        let repeated =
            names.iter().flat_map(|name| std::iter::repeat_n(name.as_str(), dates.len()));
        table = table.column("site", repeated).keys(2);
    }
    table = table.column("date", names.iter().flat_map(|_| dates).cloned());
    for (name, part) in PARTS {
        table = table.column(name, sites.iter().flat_map(part).copied());
    }
    match observed {
        Some(observed) => table.column("observed", observed.concat()),
        None => table,
    }
}

/// The forecast after enough of the record to judge it by.
fn panel(
    title: String,
    past: &Series,
    site: &SiteForecast,
    observed: Option<&[f64]>,
    percent: f64,
) -> Panel {
    let (steps, end) = (site.median.len(), past.len());
    let first = end.saturating_sub((4 * steps).max(3 * past.period().min(60)).max(40));
    let axis =
        |range: std::ops::Range<usize>| range.map(|step| past.calendar().position(step)).collect();
    let ahead = |label: &str, mark, values: &[f64]| {
        Layer::new(label, mark, axis(end..end + steps), values.to_vec())
    };
    let line = if steps == 1 { Mark::Points } else { Mark::Line };
    let mut panel = time_axes(title, past, past.name())
        .layer(ahead(&format!("{percent}% interval"), Mark::Band(site.upper.clone()), &site.lower))
        .layer(Layer::new("record", Mark::Line, axis(first..end), past.values()[first..].to_vec()))
        .layer(ahead("median", line, &site.median));
    panel.layers.extend(observed.map(|values| ahead("observed", Mark::Points, values)));
    panel
}
