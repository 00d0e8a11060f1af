//! One series: its correlograms and tests under each differencing, and a suggested ARIMA model.

use super::suggestion::{
    call_code, check_given_lags, conclude, seasonal_code, shared_options, triple,
};
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::forecasters::arima::{
    AutoArima, Common, Differencing, Sarimax, candidate_table,
};
use crate::report::{Block, Format, Panel, Plot, Report, Table};
use crate::series::{Series, Transform, TransformSpec};
use crate::stats::correlation::{acf, pacf};
use crate::stats::hypothesis::{Deterministic, Test, adf, kpss};
use crate::stats::moments::{self, present_count};
use crate::stats::plots::{acf_panel, pacf_panel};
use crate::stats::scale::resolve_pooled;

/// The fewest values whose correlogram is worth a look.
const FEWEST: usize = 8;

/// The series under one choice of differencing.
struct View {
    differencing: Differencing,
    values: Vec<f64>,
}

impl View {
    fn lags(&self, wanted: usize) -> usize {
        wanted.min(present_count(&self.values) - 1)
    }

    fn panels(&self, name: &str, lags: usize) -> [Panel; 2] {
        let Differencing { regular, seasonal, period } = self.differencing;
        let taken = if regular + seasonal == 0 { "without" } else { "after" };
        let seasonal = if period > 1 { format!(", D = {seasonal}") } else { String::new() };
        let choice = format!("{taken} differencing (d = {regular}{seasonal})");
        let sets = [(name, &self.values[..])];
        [
            acf_panel(format!("Autocorrelation of {name} {choice}"), &sets, self.lags(lags)),
            pacf_panel(
                format!("Partial autocorrelation of {name} {choice}"),
                &sets,
                self.lags(lags),
            ),
        ]
    }
}

/// Identifies `series` over `lags` lags if that is given.
pub fn identify(series: &Series, common: &Common, lags: Option<usize>) -> Result<Report> {
    let (present, name) = (series.present(), series.name());
    if present.len() < FEWEST || moments::sd(&present) == 0.0 {
        let found = if present.len() < FEWEST {
            format!("has only {}", count(present.len(), "value"))
        } else {
            "is constant".to_string()
        };
        return Err(Error::data(format!("\"{name}\" {found}, so it has no correlogram to read"))
            .with_help(format!("identify needs at least {FEWEST} values that vary")));
    }
    check_given_lags(series, lags)?;
    let auto = AutoArima::new(common.clone());
    let (chosen, warnings) = control::collect_warnings(|| auto.choose(series));
    let (model, candidates) = chosen?;
    let (order, scaled) = (model.noise.order(), model.transform.apply(series)?);
    let period = order.differencing.period;
    let lags = lags.unwrap_or((2 * period + 2).max(16).min(present.len() / 2));
    let views = views(scaled.values(), order.differencing);
    let mut report = Report::new(
        "identification",
        format!("Identification of {}", model.transform.formula(name)),
    );
    let (mut printed, mut all) = (Vec::new(), Vec::new());
    for view in &views {
        let panels = view.panels(&model.transform.formula(name), lags);
        let is_chosen = view.differencing == order.differencing;
        printed.extend_from_slice(&panels[..1 + usize::from(is_chosen)]);
        all.extend(panels);
        if is_chosen {
            let (values, lags) = (&view.values, view.lags(lags));
            report.field("acf", acf(values, lags)).field("pacf", pacf(values, lags));
        }
    }
    report
        .block(Block::Plot(Plot::new(printed)))
        .field("plot", Plot::new(all))
        .table("differencing", differencing_table(&views, order.differencing))
        .field("order", &order.regular()[..])
        .field("seasonal", &order.seasonal()[..]);
    report.blocks.extend(transform_advice(series, common.transform).map(Block::Text));
    let candidates = candidate_table(&candidates, auto.search.criterion);
    conclude(&mut report, candidates, suggestion(&model, common), warnings);
    Ok(report)
}

/// The usual choices of differencing and the chosen one, where they leave something to look at.
fn views(values: &[f64], chosen: Differencing) -> Vec<View> {
    let seasonal = 0..=usize::from(chosen.period > 1);
    let usual = seasonal.flat_map(|seasonal| {
        (0..=2).map(move |regular| Differencing { regular, seasonal, ..chosen })
    });
    usual
        .filter(|&differencing| differencing.regular < 2 || differencing == chosen)
        .map(|differencing| View { differencing, values: differencing.apply(values) })
        .filter(|view| present_count(&view.values) > 3)
        .filter(|view| moments::sd(&view.values) > 1e-12 * moments::sd(values))
        .collect()
}

fn differencing_table(views: &[View], chosen: Differencing) -> Table {
    let each = |measure: &dyn Fn(&[f64]) -> f64| {
        views.iter().map(|view| measure(&view.values)).collect::<Vec<_>>()
    };
    let p_value = |test: Result<Test>| test.map_or(f64::NAN, |test| test.p_value);
    let correlation = |lag: usize| each(&|values| acf(values, lag)[lag - 1]);
    let mut table = Table::new("Each choice of differencing")
        .column("d", views.iter().map(|view| view.differencing.regular))
        .column("D", views.iter().map(|view| view.differencing.seasonal))
        .keys(2)
        .column("sd", each(&moments::sd))
        .formatted("lag1", Format::Decimals(2), correlation(1));
    if chosen.period > 1 {
        table = table.formatted("seasonal_lag", Format::Decimals(2), correlation(chosen.period));
    }
    table
        .formatted("adf_p", Format::Small(3), each(&|x| p_value(adf(x, Deterministic::Level, None))))
        .formatted("kpss_p", Format::Small(3), each(&|x| p_value(kpss(x, Deterministic::Level, None))))
        .column("chosen", views.iter().map(|view| view.differencing == chosen))
        .note("A stationary series has a low adf_p and a high kpss_p (0.1 at most). A lag1 near -0.5 and a rising sd mean one difference too many.")
}

/// Points to logarithms where positive values are skewed enough to want them.
fn transform_advice(series: &Series, asked: TransformSpec) -> Option<String> {
    let estimated =
        resolve_pooled(TransformSpec::BoxCox { lambda: None, shift: 0.0 }, series, "identify");
    let (TransformSpec::None, Ok(Transform::BoxCox { lambda, .. })) = (asked, estimated) else {
        return None;
    };
    // Over a narrow range every power is much the same.
    let is_wide = moments::max(series.values()) > 4.0 * moments::min(series.values());
    (lambda < 0.5 && is_wide).then(|| {
        format!("The likeliest Box-Cox power is {lambda:.2}, nearer 0 than 1: try again with #{{ transform: \"log\" }}.")
    })
}

fn suggestion(model: &Sarimax, common: &Common) -> String {
    let order = model.noise.order();
    let mut options = shared_options(common.transform, common.period);
    options.extend(common.fast.then(|| "fast: true".to_string()));
    options.extend(model.noise.drift.map(|_| "drift: true".to_string()));
    if model.noise.mean.is_none() && order.differencing.count() == 0 {
        options.push("mean: false".to_string());
    }
    call_code(
        "arima",
        [triple(order.regular())].into_iter().chain(seasonal_code(order)).collect(),
        &options,
    )
}
