//! What a fitted `hmm` shows of itself.

use super::baum_welch::{Forward, Posterior};
use super::parameters::{Parameters, within};
use super::regimes::{Regime, shares};
use super::years::Years;
use crate::error::Result;
use crate::models::Basis;
use crate::models::generators::latent::Margin;
use crate::models::summary::{Criterion, criteria};
use crate::report::{Block, Format, Report, Table, Value};
use crate::series::{Frame, Series, Transform};

/// `regime1`, `regime2` and so on.
fn name(state: usize) -> String {
    format!("regime{}", state + 1)
}

/// By site, then regime: something of the distribution of the flows.
fn each(model: &Parameters, of: &dyn Fn(usize, Margin) -> f64) -> Vec<Vec<f64>> {
    let of_site = |(site, margin)| {
        model.regimes.iter().map(|regime| of(site, within(margin, regime, site))).collect()
    };
    model.flow_margins().iter().enumerate().map(of_site).collect()
}

fn show_regimes(model: &Parameters, basis: &Basis, report: &mut Report) {
    let (regimes, states) = (&model.regimes, 0..model.regimes.len());
    let flows = each(model, &|_, margin| margin.moments().mean);
    let lengths = states.clone().map(|state| 1.0 / (1.0 - regimes[state].next[state]));
    let mut table = Table::new("Regimes, from dry to wet").column("regime", 1..=regimes.len());
    if let [only] = &flows[..] {
        table = table.column("mean_flow", only.clone());
    }
    table = table.formatted("share", Format::Percent, shares(regimes)).formatted(
        "mean_years",
        Format::Decimals(1),
        lengths,
    );
    for to in states.clone() {
        let chances = regimes.iter().map(|from| from.next[to]);
        table = table.formatted(format!("to_{}", to + 1), Format::Decimals(3), chances);
    }
    let note = "mean_years is the length of a spell, and to_1 the chance of regime 1 next year.";
    report.table("regimes", table.note(note));
    if flows.len() > 1 {
        let by_site = states
            .fold(Table::new("Mean flows").column("site", basis.sites.clone()), |table, state| {
                table.column(name(state), flows.iter().map(|site| site[state]))
            });
        report.block(Block::Table(by_site));
    }
    let on_scale = |pick: fn((f64, f64)) -> f64| {
        Value::by_name(
            &basis.sites,
            each(model, &|site, margin| pick(margin.on_scale(model.transforms[site]))),
        )
    };
    let mut coefficients = vec![
        ("transition", regimes.iter().map(|from| from.next.clone()).collect::<Vec<_>>().into()),
        ("share", shares(regimes).into()),
        ("mean", on_scale(|(mean, _)| mean)),
        ("sd", on_scale(|(_, sd)| sd)),
    ];
    if flows.len() > 1 {
        coefficients.push((
            "correlation",
            regimes.iter().map(Regime::correlation).collect::<Vec<_>>().into(),
        ));
    }
    report
        .field("coef", Value::map(coefficients))
        .field("mean_flow", Value::by_name(&basis.sites, flows));
}

/// Sets the fields that say which regimes the record went through.
fn show_path(model: &Parameters, record: &Frame, years: &Years, report: &mut Report) -> Result<()> {
    let chances = Posterior::of(&Forward::through(years, &model.regimes), &model.regimes).chances;
    let likeliest = |year: usize| {
        (1..chances.len()).fold(0, |best, state| {
            if chances[state][year] > chances[best][year] { state } else { best }
        })
    };
    let series = |name: &str, values: Vec<f64>| -> Result<Series> {
        Ok(record.columns()[0].with_values(values)?.renamed(name))
    };
    let by_regime =
        chances.iter().enumerate().map(|(state, own)| series(&name(state), own.clone()));
    let path =
        series("regime", (0..years.len()).map(|year| (likeliest(year) + 1) as f64).collect())?;
    report
        .field("path", Value::record(path.into()))
        .field("chances", Value::record(Frame::new(by_regime.collect::<Result<_>>()?)?));
    Ok(())
}

/// As `Fitted::describe`.
pub fn describe(model: &Parameters, basis: &Basis, report: &mut Report) -> Result<()> {
    let record = basis.record("hmm")?;
    let years = Years::of(record, &model.margins);
    let scale = match model.transforms[..] {
        [Transform::BoxCox { .. }, _, ..] => "each site's Box-Cox power".to_string(),
        _ => model.transforms[0].formula("x"),
    };
    let spread =
        if model.shared { "with the same spread in all" } else { "with a spread of its own" };
    report.text(format!("Each year is in one regime. Within it {scale} is normal, {spread}, and owes nothing to the year before."));
    show_regimes(model, basis, report);
    show_path(model, record, &years, report)?;
    let lambda = |transform: &Transform| match transform {
        Transform::BoxCox { lambda, .. } => Some(*lambda),
        _ => None,
    };
    if let Some(powers) = model.transforms.iter().map(lambda).collect::<Option<Vec<f64>>>() {
        report.field("lambda", Value::by_name(&basis.sites, powers));
    }
    let Some([fit, single]) = model.fits else { return Ok(()) };
    let (own, alone) = (fit.score(Criterion::Bic), single.score(Criterion::Bic));
    if model.regimes.len() > 1 {
        let verdict = if own < alone {
            "so the regimes earn their parameters"
        } else {
            "so the record gives little evidence of regimes"
        };
        report.text(format!(
            "Independent years of a single regime would have a bic of {alone:.1}, {verdict}."
        ));
    }
    if model.regimes.iter().any(|regime| years.blurred(regime).is_some()) {
        report.text("Some flows hardly vary within a regime, or hardly differ between sites. The likelihood takes them as blurred; generated flows are not.");
    }
    report.facts(criteria(fit.loglik, fit.parameters, fit.nobs).chain([("nobs", fit.nobs.into())]));
    Ok(())
}
