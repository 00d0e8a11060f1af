//! How a pulse in an input, or a shock to an output, works through the outputs.

use super::fitted::FittedVarx;
use crate::control;
use crate::error::Result;
use crate::limits;
use crate::numeric::matrix::{Matrix, from_rows, lower_root};
use crate::report::{Block, Layer, Mark, Panel, PanelKind, Plot, Report, Table};

/// Rows in the table of responses.
const MOST_ROWS: usize = 2_000_000;
/// Pairs of impulse and response whose plots are printed.
const PRINTED_PANELS: usize = 9;

/// One output's response to one variable, by lag.
struct Response<'a> {
    impulse: &'a str,
    output: &'a str,
    /// To a change of 1.
    weights: Vec<f64>,
    /// To an orthogonal shock of one sd; NaN for an input.
    orthogonal: Vec<f64>,
}

impl FittedVarx {
    pub(super) fn responses(&self, sites: &[String], lags: usize) -> Result<Report> {
        let (names, layout) = (self.roles.names(sites), self.outputs.layout);
        limits::check(
            "the number of responses",
            names.len() * layout.responses * (lags + 1),
            MOST_ROWS,
        )?;
        let weights = self.weights_by_lag(lags)?;
        let root = lower_root(&from_rows(&self.outputs.covariance));
        let mut responses = Vec::new();
        for (from, impulse) in names.iter().enumerate() {
            for (to, output) in names.iter().enumerate().skip(layout.drivers) {
                let orthogonal = |at: &Matrix| match from.checked_sub(layout.drivers) {
                    Some(shock) => at
                        .row(to)
                        .columns(layout.drivers, layout.responses)
                        .tr_dot(&root.column(shock)),
                    None => f64::NAN,
                };
                responses.push(Response {
                    impulse,
                    output,
                    weights: weights.iter().map(|at| at[(to, from)]).collect(),
                    orthogonal: weights.iter().map(orthogonal).collect(),
                });
            }
        }
        let mut report =
            Report::new("impulse response", format!("Impulse responses of {}", self.label));
        report.text(
            "A weight is the change in an output, on the model's scale, after a change of 1 for one step: in an input, with its other values held, or in an output's error. The orthogonal response is to an error of one sd, which moves the outputs named after it at once.",
        );
        report
            .field("table", table(&responses, lags))
            .block(Block::Table(summary(&responses, lags)));
        let plot = Plot::new(responses.iter().take(PRINTED_PANELS).map(panel).collect());
        report.plot("plot", plot);
        Ok(report)
    }

    /// At each lag, entry `(i, j)` is the response of variable `i` to a unit pulse in variable `j`.
    fn weights_by_lag(&self, lags: usize) -> Result<Vec<Matrix>> {
        let system = self.driven_system();
        let mut states = system.instant.clone().resize_vertically(system.weights.ncols(), 0.0);
        let at_lag = |_| {
            control::check()?;
            let newest = states.rows(0, system.size()).into_owned();
            states = system.advanced(&states);
            Ok(newest)
        };
        (0..=lags).map(at_lag).collect()
    }
}

fn table(responses: &[Response], lags: usize) -> Table {
    let rows = || responses.iter().flat_map(|response| (0..=lags).map(move |lag| (response, lag)));
    let running = |sum: &mut f64, (response, lag): (&Response, usize)| {
        *sum = response.weights[lag] + if lag == 0 { 0.0 } else { *sum };
        Some(*sum)
    };
    Table::new("Impulse responses")
        .column("impulse", rows().map(|(response, _)| response.impulse))
        .column("response", rows().map(|(response, _)| response.output))
        .column("lag", rows().map(|(_, lag)| lag))
        .column("weight", rows().map(|(response, lag)| response.weights[lag]))
        .column("cumulative", rows().scan(0.0, running))
        .column("orthogonal", rows().map(|(response, lag)| response.orthogonal[lag]))
        .keys(3)
}

fn summary(responses: &[Response], lags: usize) -> Table {
    let peak = |response: &Response| {
        let size = |lag: usize| response.weights[lag].abs();
        (0..=lags).rev().max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0)
    };
    Table::new("")
        .column("impulse", responses.iter().map(|response| response.impulse))
        .column("response", responses.iter().map(|response| response.output))
        .column("peak_lag", responses.iter().map(peak))
        .column("peak", responses.iter().map(|response| response.weights[peak(response)]))
        .column("cumulative", responses.iter().map(|response| response.weights.iter().sum::<f64>()))
        .keys(2)
        .note(format!("Over lags 0 to {lags}; .table has each lag."))
}

fn panel(response: &Response) -> Panel {
    let lags = (0..response.weights.len()).map(|lag| lag as f64).collect();
    let title = format!("{} after a pulse in {}", response.output, response.impulse);
    Panel::new(PanelKind::Chart, title, "lag", "weight").layer(Layer::new(
        "",
        Mark::Bars,
        lags,
        response.weights.clone(),
    ))
}
