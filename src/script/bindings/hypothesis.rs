//! Hypothesis tests.

use crate::models::Model;
use crate::script::prelude::*;
use crate::series::Series;
use crate::stats::hypothesis::{self, Deterministic, Marginal, Test};

pub const TOPIC: Topic = Topic { name: "tests", title: "Hypothesis tests", functions: FUNCTIONS };

/// The option of whatever holds values against a distribution; `marginal` reads it.
pub(super) const DISTRIBUTION: &[Opt] =
    &[Opt::choice("distribution", &["normal", "lognormal"], "What the values are held against.")
        .default("normal")];

const PORTMANTEAU: &[Opt] = &[
    Opt::count("lags", "The number of lags, if it is not given in its place.")
        .otherwise("10, or two cycles of seasons"),
    Opt::count("fitted", "The fitted ARMA terms, which are taken from the degrees of freedom.")
        .otherwise("a model's own, else 0"),
];

const ABOUT_TREND: Opt =
    Opt::flag("trend", "Whether the series may vary about a line, and not only a level.");

const FUNCTIONS: &[Function] = &[
    Function::new("skewness_test(x)", |call| plain(call, hypothesis::skewness_test))
        .summary("Tests normality by the skew g1, which is the statistic, against sqrt(6 / n).")
        .details(
            "Every test takes a series, an array, or a model, whose residuals it tests. It has \
             the fields statistic, p_value, rejected (at the 5% level) and verdict.",
        )
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("gongju")["tp"].skewness_test()"#),
    Function::new("ks_test(x, distribution?)", |call| {
        let marginal = marginal(call)?;
        test(call, &|series, _| hypothesis::ks_test(series.values(), marginal))
    })
    .summary("The Kolmogorov-Smirnov test of a normal or lognormal distribution.")
    .details(
        "The mean and sd come from the same values, so the p-value is Lilliefors'. The plain \
         one, as from R's ks.test, would be far too large.",
    )
    .options(&[DISTRIBUTION])
    .known_as("goodness of fit, Lilliefors, normality")
    .on(sorts::TESTED)
    .gives(Gives::TEST)
    .example(r#"dataset("nile").ks_test(#{ distribution: "lognormal" })"#),
    Function::new("shapiro_wilk(x)", |call| plain(call, hypothesis::shapiro_wilk))
        .summary("The Shapiro-Wilk test of normality; the statistic is W.")
        .known_as("normality, normality test")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").shapiro_wilk()"#),
    Function::new("anderson_test(x)", |call| plain(call, hypothesis::anderson_test))
        .summary("Anderson's test of independence; the statistic is the lag-1 correlation.")
        .known_as("independence")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").anderson_test()"#),
    Function::new("turning_point_test(x)", |call| plain(call, hypothesis::turning_point_test))
        .summary("Tests randomness by the number of peaks and troughs; the statistic is its z-score.")
        .known_as("randomness")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").turning_point_test()"#),
    Function::new("ljung_box(x, lags?)", |call| portmanteau(call, hypothesis::ljung_box))
        .summary("The Ljung-Box test that a series, or a model's residuals, are white noise.")
        .options(&[PORTMANTEAU])
        .known_as("white noise, portmanteau")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").ljung_box(10)"#),
    Function::new("box_pierce(x, lags?)", |call| portmanteau(call, hypothesis::box_pierce))
        .summary("The Box-Pierce test that a series, or a model's residuals, are white noise.")
        .options(&[PORTMANTEAU])
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").box_pierce(10)"#),
    Function::new("adf(x)", |call| unit_root(call, hypothesis::adf))
        .summary("The augmented Dickey-Fuller test. A small p-value speaks against a unit root.")
        .details("The defaults are those of R's adf.test; the p-value is MacKinnon's, as in statsmodels.")
        .options(&[&[
            ABOUT_TREND.default("true"),
            Opt::count("lags", "Lagged differences in the regression.").otherwise("the cube root of n - 1"),
        ]])
        .known_as("unit root, stationarity")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").adf(#{ trend: false })"#),
    Function::new("kpss(x)", |call| unit_root(call, hypothesis::kpss))
        .summary("The KPSS test. A small p-value speaks against stationarity.")
        .details("The p-value comes from a table, and so stays between 0.01 and 0.1.")
        .options(&[&[
            ABOUT_TREND.default("false"),
            Opt::count("lags", "The width of Bartlett's window.").otherwise("4 (n / 100)^0.25"),
        ]])
        .known_as("stationarity")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").kpss()"#),
    Function::new("mann_kendall(x)", mann_kendall)
        .summary("The Mann-Kendall test for a trend, with Sen's slope and its 95% interval.")
        .details(
            "The statistic is z, corrected for ties and continuity. sen_slope is per step, and \
             sen_intercept is at the first; a seasonal series also has slope_per_year.",
        )
        .options(&[&[Opt::flag("seasonal", "Compares each value only with others of its season.")
            .default("false")]])
        .known_as("trend, trend test, Sen's slope, Theil-Sen, seasonal Kendall, non-stationarity")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").mann_kendall()"#),
    Function::new("pettitt(x)", |call| test(call, &|series, _| hypothesis::pettitt(series)))
        .summary("Pettitt's test for a change point: one shift in the level, at an unknown date.")
        .details(
            "last_before is the last date before the shift, between mean_before and mean_after. \
             p_value takes the values as independent. p_persistent is how often a stationary river \
             with the usual long memory shows as sharp a step in its annual means.",
        )
        .known_as("change point, break point, step change, shift, homogeneity, regime shift")
        .on(sorts::TESTED)
        .gives(Gives::TEST)
        .example(r#"dataset("nile").pettitt()"#),
];

/// The distribution that `DISTRIBUTION` names.
pub(super) fn marginal(call: &Call) -> Result<Marginal> {
    call.get("distribution")
        .choice(&[("normal", Marginal::Normal), ("lognormal", Marginal::Lognormal)])
}

/// Runs a test on the series or the model's residuals. `run` is also given the fitted ARMA terms.
fn test(call: &Call, run: &dyn Fn(&Series, usize) -> Result<Test>) -> Result<Output> {
    let x = call.get("x");
    let (test, subject) = if x.is::<Model>() {
        let model = x.model()?;
        let residuals = model.fitted_and_residuals()?.1;
        let series = residuals.only(call.name()).map_err(|error| {
            error.with_help("test one site, as in model.residuals[0], or use diagnose(model)")
        })?;
        (run(series, model.one_step()?[0].arma_terms)?, format!("residuals of {}", model.label()))
    } else {
        let series = x.series()?;
        (run(&series, 0)?, series.name().to_string())
    };
    let mut report = test.report();
    if !x.is_numbers() {
        report.title = format!("{}: {subject}", report.title);
    }
    Ok(report.into())
}

fn plain(call: &Call, run: fn(&[f64]) -> Result<Test>) -> Result<Output> {
    test(call, &|series, _| run(series.values()))
}

fn portmanteau(call: &Call, run: fn(&[f64], usize, usize) -> Result<Test>) -> Result<Output> {
    let (lags, fitted) =
        (call.get("lags").optional(Arg::count)?, call.get("fitted").optional(Arg::count)?);
    test(call, &|series, own| {
        let (n, fitted) = (series.len() - series.missing(), fitted.unwrap_or(own));
        let lags = lags.unwrap_or_else(|| hypothesis::portmanteau_lags(n, series.period(), fitted));
        run(series.values(), lags, fitted)
    })
}

fn unit_root(
    call: &Call,
    run: fn(&[f64], Deterministic, Option<usize>) -> Result<Test>,
) -> Result<Output> {
    let about = if call.get("trend").flag()? { Deterministic::Trend } else { Deterministic::Level };
    let lags = call.get("lags").optional(Arg::count)?;
    test(call, &|series, _| run(series.values(), about, lags))
}

fn mann_kendall(call: &Call) -> Result<Output> {
    let seasonal = call.get("seasonal").flag()?;
    test(call, &|series, _| hypothesis::mann_kendall(series, seasonal))
}
