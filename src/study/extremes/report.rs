//! A frequency analysis as fields, a table, a plot and a few sentences.

use std::sync::Arc;

use super::frequency::{Frequency, Site};
use super::plot::{curve_periods, panel, plotting_periods};
use super::question::{FrequencyOptions, Question};
use crate::error::{Result, count};
use crate::numeric::digits::with_digits;
use crate::report::{Block, Plot, Report, Table, Value, percent, significant};
use crate::stats::correlation::{acf, anderson_limits};
use crate::stats::extremes::Distribution;
use crate::study::ensemble::Flows;
use crate::study::supply::site_table;
use crate::{control, limits};

const USUAL_PERIODS: [f64; 6] = [2.0, 5.0, 10.0, 20.0, 50.0, 100.0];
/// Added for an ensemble that has the years for them.
const LONG_PERIODS: [f64; 3] = [200.0, 500.0, 1000.0];

/// The levels that each year's extreme reaches once in so many years.
pub fn frequency(flows: &Flows, options: &FrequencyOptions) -> Result<Report> {
    let (report, warnings) = control::collect_warnings(|| describe(flows, options));
    let mut report = report?;
    warnings.iter().for_each(control::warn);
    report.field("warnings", warnings);
    Ok(report)
}

fn describe(flows: &Flows, options: &FrequencyOptions) -> Result<Report> {
    let distribution = options.distribution.unwrap_or(Distribution::Gev);
    let frequency = Frequency::new(flows, options, distribution)?;
    let Frequency { question, names, sites } = &frequency;
    let by_site = |value: &dyn Fn(&Site) -> Value| Value::by_name(names, sites.iter().map(value));
    let title = format!("Frequency of {} flows: {}", question.tail.name(), flows.subject());
    let mut report = Report::new("frequency", title + flows.in_units().as_str());
    let (name, method) = match flows {
        Flows::Record(_) => (distribution.name(), distribution.description()),
        Flows::Ensemble(_) => ("empirical", "The realisations' years are pooled and ranked"),
    };
    report
        .text(format!("Of {}. {method}.", question.in_words()))
        .field("distribution", name)
        .field("tail", question.tail.name())
        .field("span", question.span)
        .field("year_start", question.by_year.year_start as usize)
        .field("confidence", options.confidence)
        .field("n", by_site(&|site| site.n().into()))
        .field("coef", by_site(&|site| Value::map(coefficients(site))))
        .field("zero_share", by_site(&|site| zero_share(site).into()));
    report.block(parameters(&frequency));
    let periods = periods(&frequency, options);
    let (table, plot) = levels(flows, &frequency, options, &periods)?;
    report.table("table", table.note(meaning(&frequency, options, &periods)));
    for (name, site) in names.iter().zip(sites) {
        if options.periods.is_some() {
            site.warn_of_reach(name, &periods);
        }
        if let Site::Fitted(fitted) = site {
            fitted.warn_of_negative_levels(&periods);
        }
        let whose =
            if sites.len() == 1 { "The record's".to_string() } else { format!("At {name}, the") };
        report.blocks.extend(place_worst(flows, question, site, &whose).map(Block::Text));
    }
    report.field("worst", by_site(&|site| worst(flows, site).unwrap_or(Value::Null))).field(
        "extremes",
        by_site(&|site| extremes(question, site).map_or(Value::Null, Into::into)),
    );
    match sites.len() {
        1 => report.plot("plot", plot),
        _ => report.field("plot", plot),
    };
    report.stands_for = Some(Arc::new(frequency));
    Ok(report)
}

fn coefficients(site: &Site) -> Vec<(&'static str, f64)> {
    match site {
        Site::Fitted(fitted) => {
            fitted.curve.iter().flat_map(|curve| curve.coefficients()).collect()
        }
        Site::Pooled(_) => Vec::new(),
    }
}

fn zero_share(site: &Site) -> f64 {
    match site {
        Site::Fitted(fitted) => fitted.zero_share(),
        Site::Pooled(pooled) => {
            let n = site.n() as f64;
            ((pooled.all.count_up_to(0.0) + pooled.all.count_from(0.0) - n) / n).max(0.0)
        }
    }
}

/// Each site's years and coefficients, on a line or in a table.
fn parameters(Frequency { names, sites, .. }: &Frequency) -> Block {
    let has_zeros = sites.iter().any(|site| zero_share(site) > 0.0);
    let facts = |site: &Site| -> Vec<(String, Value)> {
        let numbers = coefficients(site)
            .into_iter()
            .chain(has_zeros.then(|| ("zero_share", zero_share(site))));
        let numbers = numbers.map(|(name, value)| (name.to_string(), value.into()));
        [("n".to_string(), site.n().into())].into_iter().chain(numbers).collect()
    };
    let rows: Vec<_> = sites.iter().map(facts).collect();
    let fullest = rows.iter().max_by_key(|row| row.len()).cloned().unwrap_or_default();
    if sites.len() == 1 {
        return Block::Facts(fullest);
    }
    Block::Table(fullest.into_iter().fold(
        Table::new("").column("site", names.clone()),
        |table, (key, _)| {
            let cell = |row: &Vec<(String, Value)>| {
                row.iter()
                    .find(|(own, _)| *own == key)
                    .map_or(f64::NAN.into(), |(_, cell)| cell.clone())
            };
            table.column(key.as_str(), rows.iter().map(cell))
        },
    ))
}

fn periods(frequency: &Frequency, options: &FrequencyOptions) -> Vec<f64> {
    let is_reached = |period: &f64| {
        frequency
            .sites
            .iter()
            .all(|site| matches!(site, Site::Pooled(_)) && *period <= site.reach())
    };
    let usual =
        || USUAL_PERIODS.into_iter().chain(LONG_PERIODS.into_iter().filter(is_reached)).collect();
    options.periods.clone().unwrap_or_else(usual)
}

/// The table and the plot, which share each site's bootstrap.
fn levels(
    flows: &Flows,
    frequency: &Frequency,
    options: &FrequencyOptions,
    periods: &[f64],
) -> Result<(Table, Plot)> {
    let Frequency { question, names, sites } = frequency;
    let (mut tabled, mut panels) = (Vec::new(), Vec::new());
    for ((name, site), units) in names.iter().zip(sites).zip(flows.layout().units) {
        let drawn = curve_periods(site, periods);
        let limits = site.limits(&[periods, &drawn].concat(), options)?;
        let (own, band) = limits.split_at(periods.len());
        tabled.extend_from_slice(own);
        let y_label =
            units.map_or(question.extreme(), |units| format!("{} ({units})", question.extreme()));
        let title = format!("Frequency of {} flows: {name}", question.tail.name());
        panels.push(panel(title, &y_label, (site, question, options), &drawn, band));
    }
    panels.truncate(limits::PANELS);
    let rows = || sites.iter().flat_map(|site| periods.iter().map(move |&period| (site, period)));
    let table = site_table("", names, periods.len())
        .column("period", rows().map(|(_, period)| period))
        .column("level", rows().map(|(site, period)| site.level(period)))
        .column("lower", tabled.iter().map(|limits| limits[0]))
        .column("upper", tabled.iter().map(|limits| limits[1]));
    Ok((table, Plot::new(panels)))
}

/// What the table's periods and limits mean, and what they leave out.
fn meaning(
    Frequency { question, sites, .. }: &Frequency,
    options: &FrequencyOptions,
    periods: &[f64],
) -> String {
    let share = percent(options.confidence);
    let mut text = "A level is reached in one year of period, on average. ".to_string();
    if question.span_years() > 1 {
        text += "The spans overlap, so one spell counts in several years. ";
    }
    text += &match &sites[0] {
        Site::Fitted(_) => {
            format!("The {share}% limits are from a bootstrap, and take the distribution as right.")
        }
        Site::Pooled(_) => format!(
            "The {share}% limits are for the ensemble's size alone, and not for the model's errors."
        ),
    };
    let persists = |site: &Site| matches!(site, Site::Fitted(fitted) if acf(&fitted.years.values(), 1)[0] > anderson_limits(site.n()).1);
    if question.span_years() == 1 && sites.iter().any(persists) {
        text += " The years persist, which makes the limits too narrow.";
    }
    let reach = sites.iter().map(Site::reach).fold(f64::INFINITY, f64::min);
    if periods.iter().any(|&period| period > reach) {
        text += &format!(" There are too few years to trust periods over {}.", significant(reach));
    }
    if sites.iter().any(|site| matches!(site, Site::Pooled(pooled) if !pooled.all.is_exact())) {
        text += " The levels come from fine bins, and are within 0.2%.";
    }
    text
}

/// The record's worst, and how rare it is.
fn worst(flows: &Flows, site: &Site) -> Option<Value> {
    let years = site.recorded()?;
    let worst = years.worst?;
    let mut fields = vec![("value", worst.value.into()), ("date", years.date(&worst).into())];
    let numbers = match (site, flows) {
        (Site::Pooled(pooled), Flows::Ensemble(ensemble)) => vec![
            ("period", site.n() as f64 / pooled.reached.years as f64),
            ("spell_period", site.n() as f64 / pooled.reached.spells as f64),
            ("run_share", pooled.reached.realizations as f64 / ensemble.realizations() as f64),
        ],
        _ => vec![("period", site.period(worst.value))],
    };
    fields.extend(numbers.into_iter().map(|(name, number)| (name, Value::Number(number))));
    Some(Value::map(fields))
}

/// The same in words. A curve that rules out what was recorded gets a warning instead.
fn place_worst(flows: &Flows, question: &Question, site: &Site, whose: &str) -> Option<String> {
    let years = site.recorded()?;
    let (worst, extreme) = (years.worst?, question.extreme());
    let found = format!(
        "{whose} {extreme} is {}, {} {}.",
        significant(worst.value),
        if question.span == 1 { "at" } else { "ending" },
        years.date(&worst)
    );
    let once_in = |times: u64| with_digits(site.n() as f64 / times as f64, 3);
    let rarity = match (site, flows) {
        (Site::Pooled(pooled), _) if pooled.reached.years == 0 => {
            format!("None of the {} reaches it.", count(site.n(), "generated year"))
        }
        (Site::Pooled(pooled), Flows::Ensemble(ensemble)) => {
            let spells = match question.span_years() {
                1 => String::new(),
                _ => format!(
                    ", and a separate spell does once in {} years",
                    once_in(pooled.reached.spells)
                ),
            };
            format!(
                "One generated year in {} reaches it{spells}. That is {}, in {}% of the realisations.",
                once_in(pooled.reached.years),
                count(
                    pooled.reached.spells as usize,
                    if spells.is_empty() { "year" } else { "spell" }
                ),
                with_digits(
                    100.0 * pooled.reached.realizations as f64 / ensemble.realizations() as f64,
                    2
                )
            )
        }
        (Site::Fitted(fitted), _) if fitted.chance(worst.value) == 0.0 => {
            control::warn(format!(
                "the {extreme} of \"{}\", {}, {}; try another distribution",
                years.series.name(),
                significant(worst.value),
                fitted.why_never(worst.value)
            ));
            "The curve rules it out.".to_string()
        }
        _ => format!("Its return period is {} years.", with_digits(site.period(worst.value), 3)),
    };
    Some(format!("{found} {rarity}"))
}

/// The record's years, each with the return period of its rank.
fn extremes(question: &Question, site: &Site) -> Option<Table> {
    let years = site.recorded()?;
    let table = Table::new(format!("{}: {}", years.series.name(), question.in_words()))
        .column("year", years.extremes.iter().map(|extreme| extreme.year))
        .column("date", years.extremes.iter().map(|extreme| years.date(extreme)))
        .column("value", years.values())
        .column("period", plotting_periods(years, question));
    Some(table)
}
