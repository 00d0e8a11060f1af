//! Whether a model's residuals are the white, normal noise that it assumes.

use super::forecast::by_site;
use crate::error::{Error, Result, count};
use crate::models::{Model, OneStep};
use crate::report::{Block, Format, Plot, Report, Table, Value};
use crate::series::Series;
use crate::stats::correlation::{acf, pacf};
use crate::stats::hypothesis::{
    LEVEL, Marginal, Test, box_pierce, ks_test, ljung_box, portmanteau_lags, shapiro_wilk,
};
use crate::stats::moments::{present_count, sd};
use crate::stats::plots::{acf_panel, pacf_panel, probability_plot};

/// The most values for which Shapiro and Wilk's p-value is known.
const MOST_FOR_SHAPIRO: usize = 5_000;

/// Tests the residuals of every site, over `lags` lags if that is given.
pub fn diagnose(model: &Model, lags: Option<usize>) -> Result<Report> {
    let record = model.basis().record("diagnose")?;
    let title = format!("Residuals of {}", model.label());
    let sites = model.one_step()?;
    if let ([series], [site]) = (record.columns(), &sites[..]) {
        return diagnose_site(title, series, site, lags, || model.further_checks());
    }
    let mut parts = Vec::new();
    for (series, site) in record.columns().iter().zip(&sites) {
        let own = || model.part(series.name()).map_or(Ok(Vec::new()), Model::further_checks);
        parts.push(diagnose_site(series.name().to_string(), series, site, lags, own)?);
    }
    Ok(gather(title, &record.names(), &parts, model.further_checks()?))
}

fn diagnose_site(
    title: String,
    series: &Series,
    site: &OneStep,
    lags: Option<usize>,
    further_checks: impl Fn() -> Result<Vec<Report>>,
) -> Result<Report> {
    let (residuals, name) = (&site.residuals[..], series.name());
    let n = present_count(residuals);
    if sd(residuals) <= 1e-12 * sd(series.values()).min(1.0) {
        return Err(Error::data(format!(
            "the model fits \"{name}\" exactly, so its residuals hold nothing to test"
        ))
        .with_help("there is no noise to diagnose; check that the right column was fitted"));
    }
    let lags = lags.unwrap_or_else(|| portmanteau_lags(n, series.period(), site.arma_terms));
    let within = |error: Error| error.within(format!("the residuals of \"{name}\""));
    let whiteness = ljung_box(residuals, lags, site.arma_terms).map_err(within)?;
    let plain = box_pierce(residuals, lags, site.arma_terms).map_err(within)?;
    let normality = normality(residuals).map_err(within)?;
    let (checks, correlations) = (further_checks()?, acf(residuals, lags));
    let failed: Vec<&Report> =
        checks.iter().filter(|check| number(check, "p_value") < LEVEL).collect();
    let mut verdict = vec![whiteness_verdict(&whiteness, &correlations, series.period())];
    verdict.extend(failed.iter().filter_map(|check| text(check, "verdict")));
    verdict.push(normality_verdict(&normality).to_string());
    let tests = [whiteness.report(), plain.report(), normality.report()];
    let named = ("residuals", residuals);
    let mut panels = vec![
        acf_panel("Residual ACF", &[named], lags),
        pacf_panel("Residual PACF", &[named], lags),
    ];
    panels.extend(checks.iter().filter_map(Report::main_plot).flat_map(|plot| plot.panels.clone()));
    panels.push(probability_plot("Normal probability plot", named, Marginal::Normal)?);
    let mut report = Report::new("diagnosis", title);
    report
        .plot("plot", Plot { panels })
        .table("tests", test_table(tests.iter().chain(&checks)))
        .text(verdict.join(" "))
        .field("verdict", verdict.join(" "))
        .field("adequate", !whiteness.rejects() && failed.is_empty());
    for (field, test) in ["ljung_box", "box_pierce", "normality"].into_iter().zip(tests) {
        report.field(field, test);
    }
    report.field("acf", correlations).field("pacf", pacf(residuals, lags)).field("checks", checks);
    Ok(report)
}

/// Shapiro and Wilk's test, or Lilliefors' for a sample too large for that.
pub(super) fn normality(values: &[f64]) -> Result<Test> {
    match present_count(values) <= MOST_FOR_SHAPIRO {
        true => shapiro_wilk(values),
        false => ks_test(values, Marginal::Normal),
    }
}

fn whiteness_verdict(test: &Test, correlations: &[f64], period: usize) -> String {
    if !test.rejects() {
        return "The residuals could be white noise, so the model has caught the correlation in time.".to_string();
    }
    let size = |lag: &usize| correlations[lag - 1].abs();
    let worst = (1..=correlations.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(1);
    let remedy = if period > 1 && worst.is_multiple_of(period) {
        "a seasonal term"
    } else {
        "a higher order"
    };
    format!(
        "The residuals are autocorrelated, most at lag {worst} (r = {:.2}), so the model misses some structure: try {remedy}.",
        correlations[worst - 1]
    )
}

fn normality_verdict(test: &Test) -> &'static str {
    match test.rejects() {
        true => {
            "The residuals are not normal, so intervals and extremes may be off: look at the probability plot, and try another transform."
        }
        false => "They could be normal.",
    }
}

fn number(report: &Report, field: &str) -> f64 {
    report.get(field).ok().and_then(Value::number).unwrap_or(f64::NAN)
}

fn text(report: &Report, field: &str) -> Option<String> {
    if let Ok(Value::Text(text)) = report.get(field) { Some(text.clone()) } else { None }
}

/// One row for each test's report.
pub(super) fn test_table<'a>(tests: impl Iterator<Item = &'a Report> + Clone) -> Table {
    let field = |name: &'static str| {
        tests.clone().map(move |test| test.get(name).cloned().unwrap_or(f64::NAN.into()))
    };
    Table::new("")
        .column("test", tests.clone().map(|test| test.title.as_str()))
        .formatted("statistic", Format::Decimals(3), field("statistic"))
        .column("df", field("df"))
        .formatted("p_value", Format::Decimals(4), field("p_value"))
}

/// Several sites in one table, with each site's fields as maps by site.
fn gather(title: String, names: &[String], parts: &[Report], joint: Vec<Report>) -> Report {
    let p_values = |test: &'static str| {
        parts.iter().map(move |part| match part.get(test) {
            Ok(Value::Report(test)) => number(test, "p_value"),
            _ => f64::NAN,
        })
    };
    let is_adequate = |part: &Report| matches!(part.get("adequate"), Ok(Value::Bool(true)));
    let summary = Table::new("")
        .column("site", names.to_vec())
        .formatted("ljung_box_p", Format::Decimals(4), p_values("ljung_box"))
        .formatted("box_pierce_p", Format::Decimals(4), p_values("box_pierce"))
        .formatted("normality_p", Format::Decimals(4), p_values("normality"))
        .column("adequate", parts.iter().map(is_adequate));
    let mut report = Report::new("diagnosis", title);
    report.table("summary", summary).text(format!(
        "The residuals could be white noise at {} of {}. Each site's tests and plots are in .sites[\"{}\"].",
        parts.iter().filter(|part| is_adequate(part)).count(),
        count(parts.len(), "site"),
        names[0]
    ));
    let panels = parts.iter().filter_map(|part| {
        let mut panel = part.main_plot()?.panels.first()?.clone();
        panel.title = format!("{} of {}", panel.title, part.title);
        Some(panel)
    });
    report.field("plot", Plot { panels: panels.collect() });
    for (name, _) in parts[0].fields.iter().filter(|(name, _)| name != "plot") {
        let values = parts.iter().map(|part| part.get(name).cloned().unwrap_or(Value::Null));
        report.field(name, by_site(names, values.collect()));
    }
    report.field("sites", Value::map(names.iter().cloned().zip(parts.iter().cloned())));
    report.blocks.extend(joint.iter().cloned().map(Block::Section));
    report.field("joint_checks", joint);
    report
}
