//! ARIMA and transfer-function specs.

use crate::limits;
use crate::models::forecasters::arima::{
    Arima, AutoArima, Common, Constant, Objective, Order, Terms,
};
use crate::models::forecasters::tfn::{Tfn, Transfer};
use crate::models::summary::Criterion;
use crate::report::{Report, Value};
use crate::script::prelude::*;
use crate::series::{Frame, Series};

pub const TOPIC: Topic =
    Topic { name: "arima", title: "ARIMA and transfer-function specs", functions: FUNCTIONS };

const METHOD: &[Opt] = &[Opt::choice(
    "method",
    &["ml", "css"],
    "Exact maximum likelihood, or the conditional sum of squares.",
)
.default("ml")];
pub(super) const PERIOD: &[Opt] =
    &[Opt::count("period", "Steps in a seasonal cycle.").otherwise("the record's")];
pub(super) const FAST: &[Opt] = &[Opt::flag(
    "fast",
    "Shortcuts for a long record. The likelihood stays exact, but a search may end on other orders.",
)
.default("false")];
const MEAN: Opt = Opt::flag("mean", "Whether there is a mean.");
const DRIFT: Opt = Opt::flag("drift", "Whether the level changes by a fixed amount each step.");
const REGRESSORS: &[Opt] = &[Opt::other(
    "regressors",
    "series, frame, or map of series",
    "Inputs that act at once, aligned by date and not transformed.",
)];
const ORDER: &str = "[p, d, q]";

const FUNCTIONS: &[Function] = &[
    Function::new("arima(order, seasonal?)", arima)
        .summary("A seasonal ARIMA model of orders [p, d, q] and [P, D, Q].")
        .details(
            "The model's coef and se hold ar1.., ma1.., sar1.., sma1.., mean, drift and the \
             regressors by name. The moving average has R's sign: Box and Jenkins' theta is -ma1. \
             Its other fields are sigma2, loglik, aic, aicc, bic, nobs, order, seasonal, equation, \
             estimates, residuals, fitted and warnings. Gaps keep their place in time.\n\n\
             Regressors need future values to forecast: give forecast() its inputs, or fit with \
             regressors that run past the record.",
        )
        .options(&[
            METHOD,
            &[MEAN.otherwise("unless differenced"), DRIFT.otherwise("false")],
            REGRESSORS,
            PERIOD,
            FAST,
            TRANSFORM_NONE,
            SPEC_NAME,
        ])
        .use_when("Forecasting one series whose orders you know or have identified.")
        .known_as("SARIMA, Box-Jenkins, ARIMAX, intervention")
        .example(r#"dataset("gongju")["tn"].fit(arima([2, 0, 0], [0, 1, 1], #{ transform: "log" }))"#),
    Function::new("auto_arima()", auto_arima)
        .summary("A seasonal ARIMA model whose orders are chosen from the record.")
        .details(
            "D comes from the strength of the seasons and d from KPSS tests. The other orders, and \
             whether there is a mean or drift, are those with the lowest criterion by exact \
             maximum likelihood. The model's candidates field is the table of all that were tried.",
        )
        .options(&[
            &[
                Opt::flag("stepwise", "False tries every model of up to five ARMA terms.").default("true"),
                Opt::choice("criterion", &["aic", "aicc", "bic"], "What to minimise.").default("aicc"),
                Opt::flag("seasonal", "Whether to try seasonal terms.").default("true"),
                Opt::count("d", "Differences.").otherwise("by tests"),
                Opt::count("D", "Seasonal differences.").otherwise("by the seasons' strength"),
                Opt::count("max_p", "The highest p.").default("5"),
                Opt::count("max_q", "The highest q.").default("5"),
                Opt::count("max_P", "The highest P.").default("2"),
                Opt::count("max_Q", "The highest Q.").default("2"),
                MEAN.otherwise("chosen"),
                DRIFT.otherwise("chosen"),
            ],
            REGRESSORS,
            PERIOD,
            FAST,
            TRANSFORM_NONE,
            SPEC_NAME,
        ])
        .use_when("Forecasting one series, with the orders left to a search.")
        .example(r#"dataset("nile").fit(auto_arima()).candidates"#),
    Function::new("tfn(inputs)", tfn)
        .summary("A transfer function with ARIMA noise, from a transfer() or an array of them.")
        .details(
            "y = mean + (omega0 - omega1 B - ..) / (1 - delta1 B - ..) x[t-b] + noise, with Box and \
             Jenkins' signs and x measured from its mean. With several inputs a coefficient has its \
             input's name in front, as in rain_omega0. initial1.. are what the input before the \
             record still adds at its start. The noise's coefficients are as in arima(). The model \
             also has gain, r, s, b and transfers.\n\n\
             The transform and the differencing apply to inputs and output alike, unless a transfer \
             says otherwise. A plain series stands for a transfer with every order left out. Orders \
             that are left out are chosen by BIC.",
        )
        .options(&[
            &[
                Opt::other("noise", ORDER, "The orders of the noise.").otherwise("searched"),
                Opt::other("seasonal", "[P, D, Q]", "Its seasonal orders.")
                    .otherwise("searched if noise is, else none"),
                Opt::flag("initial_state", "Whether to estimate the filters' state at the start.")
                    .default("true"),
                MEAN.otherwise("unless differenced"),
                DRIFT.otherwise("if d is 1 and D is 0"),
            ],
            METHOD,
            PERIOD,
            FAST,
            TRANSFORM_NONE,
            SPEC_NAME,
        ])
        .use_when("An output driven by inputs with a delay and a decay, as runoff is by rain.")
        .known_as("rainfall-runoff, transfer function, rain, runoff")
        .example(
            "let furnace = dataset(\"gas_furnace\");\n\
             let gas = transfer(furnace[\"gas_rate\"], #{ r: 1, s: 2, b: 3 });\n\
             furnace[\"co2\"].fit(tfn(gas, #{ noise: [2, 0, 0] }))",
        ),
    Function::new("transfer(x)", transfer)
        .summary("One input of tfn(), with the shape of its filter.")
        .details(
            "The input is aligned with the output by date. Values that it has past the output's end \
             are taken as known in a forecast; beyond them it is forecast by its own ARIMA model, \
             which also prewhitens it.",
        )
        .options(&[
            &[
                Opt::count("r", "The order of the denominator: how the effect decays.").otherwise("searched"),
                Opt::count("s", "Direct lags after the first.").otherwise("searched"),
                Opt::count("b", "The delay, in steps.").otherwise("searched"),
                Opt::other("prewhiten", ORDER, "The orders of the input's own model.").otherwise("searched"),
                Opt::other("seasonal", "[P, D, Q]", "That model's seasonal orders.").otherwise("none"),
                Opt::flag("difference", "False lets the input itself act on the output's differences.")
                    .default("true"),
                Opt::choice("transform", &["none", "log", "sqrt", "box_cox"], "The input's scale.")
                    .otherwise("the output's"),
                Opt::number("lambda", "Its Box-Cox power.").otherwise("estimated"),
                Opt::number("shift", "Added to it before its transform.").default("0"),
            ],
        ])
        .on(&[Sort::Series])
        .example(r#"transfer(dataset("fulda")["rain"], #{ r: 1, s: 0, b: 0 })"#),
];

fn arima(call: &Call) -> Result<Output> {
    let order = triple(&call.get("order"))?;
    let seasonal = call.get("seasonal").optional(triple)?.unwrap_or_default();
    let common = with_regressors(call)?;
    let whole = Order::new(order, seasonal, common.period.unwrap_or(1));
    whole.check()?;
    common.constant.under(whole.differencing, false)?;
    call.spec(Arima { order, seasonal, objective: objective(call)?, common })
}

fn auto_arima(call: &Call) -> Result<Output> {
    let mut auto = AutoArima::new(with_regressors(call)?);
    let count = |name| call.get(name).count();
    auto.search.most = Terms([count("max_p")?, count("max_q")?, count("max_P")?, count("max_Q")?]);
    auto.search.most.0.iter().try_for_each(|&n| limits::check("an order", n, limits::ORDER))?;
    auto.search.stepwise = call.get("stepwise").flag()?;
    auto.search.criterion = call.get("criterion").choice(&Criterion::NAMED)?;
    auto.seasonal = call.get("seasonal").flag()?;
    auto.differences = [call.get("d").optional(Arg::count)?, call.get("D").optional(Arg::count)?];
    call.spec(auto)
}

fn tfn(call: &Call) -> Result<Output> {
    call.spec(Tfn {
        noise: call.get("noise").optional(triple)?,
        seasonal: call.get("seasonal").optional(triple)?,
        objective: objective(call)?,
        initial_state: call.get("initial_state").flag()?,
        ..Tfn::new(transfers(&call.get("inputs"))?, with_constant(call)?)?
    })
}

fn transfer(call: &Call) -> Result<Output> {
    let mut transfer = Transfer::new(call.get("x").series()?);
    let order = |name| call.get(name).optional(Arg::count);
    transfer.orders = [order("r")?, order("s")?, order("b")?];
    transfer.differenced = call.get("difference").flag()?;
    if ["transform", "lambda", "shift"].iter().any(|name| call.get(name).is_given()) {
        transfer.transform = Some(call.transform()?);
    }
    let seasonal = call.get("seasonal").optional(triple)?;
    if seasonal.is_some() || call.get("prewhiten").is_given() {
        transfer.prewhitening =
            Some([triple(&call.get("prewhiten"))?, seasonal.unwrap_or_default()]);
    }
    transfer.check()?;
    Ok(Output::opaque(transfer))
}

impl Opaque for Transfer {
    fn report(&self) -> Report {
        let mut report = Report::new("transfer", format!("Transfer from {}", self.label()));
        for (name, order) in ["r", "s", "b"].into_iter().zip(self.orders) {
            report.field(name, order.map_or(Value::Null, Value::from));
        }
        report.text("Give it to tfn(), which searches any of (r,s,b) that are left out.");
        report
    }
}

/// Transfers, or series that stand for them, alone or in an array.
pub(super) fn transfers(inputs: &Arg) -> Result<Vec<Transfer>> {
    let read = |item: &Arg| match item.is::<Series>() || item.is::<Frame>() || item.is_numbers() {
        true => Ok(item.columns()?.into_iter().map(Transfer::new).collect()),
        false => Ok(vec![item.opaque("a transfer() or a series")?]),
    };
    if inputs.is_numbers() && !inputs.items().is_empty() {
        read(inputs)
    } else {
        Ok(inputs.list(read)?.concat())
    }
}

/// Series as `Arg::columns` takes them, or a map from names to series or arrays.
pub(super) fn named_series(arg: &Arg) -> Result<Vec<Series>> {
    match arg.entries() {
        Ok(entries) => {
            entries.iter().map(|(name, item)| Ok(item.series()?.renamed(name))).collect()
        }
        Err(_) => arg.columns(),
    }
}

/// The transform, the period and the shortcuts.
pub(super) fn common(call: &Call) -> Result<Common> {
    Ok(Common {
        period: call.get("period").optional(Arg::count)?,
        fast: call.get("fast").flag()?,
        ..Common::new(call.transform()?)
    })
}

fn with_constant(call: &Call) -> Result<Common> {
    let flag = |name| call.get(name).optional(Arg::flag);
    Ok(Common {
        constant: Constant { mean: flag("mean")?, drift: flag("drift")? },
        ..common(call)?
    })
}

fn with_regressors(call: &Call) -> Result<Common> {
    let regressors = call.get("regressors").optional(named_series)?.map(Frame::new).transpose()?;
    Ok(Common { regressors, ..with_constant(call)? })
}

fn objective(call: &Call) -> Result<Objective> {
    call.get("method").choice(&[("ml", Objective::Ml), ("css", Objective::Css)])
}

fn triple(arg: &Arg) -> Result<[usize; 3]> {
    let wanted = || arg.mismatch("three whole numbers, as in [1, 0, 1]");
    if !arg.is_array() {
        return Err(wanted());
    }
    arg.list(Arg::count)?.try_into().map_err(|orders: Vec<usize>| match orders[..] {
        [p, d, q, period] => wanted().with_help(format!(
            "write [{p}, {d}, {q}]; the period is the record's, unless you pass #{{ period: {period} }}"
        )),
        _ => wanted(),
    })
}
