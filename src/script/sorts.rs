//! What a function works on and what it gives, as far as Tab needs to know.

use Sort::*;

/// Something that a value is, or can do. A value may be several: a frame of one column is a series too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    /// Every value.
    Any,
    /// A series.
    Series,
    /// A frame.
    Frame,
    /// An ensemble.
    Ensemble,
    /// A table.
    Table,
    /// A result that has a table.
    Tabled,
    /// A plot, or a result that has one.
    Drawn,
    /// What `compare` gives.
    Comparison,
    /// What `frequency` gives.
    Frequencies,
    /// A spec.
    Spec,
    /// Any fitted model.
    Model,
    /// A model that generates flows.
    Generator,
    /// A model that has forecasts and residuals.
    Predictor,
    /// A model that `adjust` can change.
    Adjustable,
    /// A model that has an impulse response.
    Responsive,
    /// Any result, model or ensemble: whatever prints as a report.
    Report,
    /// A number.
    Number,
    /// An array of numbers.
    Numbers,
    /// An array of series or frames.
    Records,
    /// Any array.
    Array,
    /// Text.
    Text,
    /// A map.
    Map,
}

/// A series or a frame.
pub const RECORD: &[Sort] = &[Series, Frame];
/// A record or an ensemble.
pub const FLOWS: &[Sort] = &[Series, Frame, Ensemble];
/// Those, or plain numbers without dates.
pub const VALUES: &[Sort] = &[Series, Frame, Ensemble, Numbers];
/// Those, or a single number.
pub const EACH_VALUE: &[Sort] = &[Series, Frame, Ensemble, Numbers, Number];
/// The values of one site.
pub const SEQUENCE: &[Sort] = &[Series, Numbers];
/// Those, or a model's residuals.
pub const TESTED: &[Sort] = &[Series, Numbers, Predictor];

/// What a function gives.
#[derive(Debug, Clone, Copy)]
pub enum Gives {
    /// It depends on the arguments.
    Unknown,
    /// What it was given, with the same columns.
    Same,
    /// What it was given, with other columns, or perhaps only one.
    Alike,
    /// A number, or for a frame a map of them.
    Figure,
    /// A value of these sorts.
    A(&'static [Sort]),
    /// A result of these sorts, with at least these fields, which are parted by spaces.
    Fields(&'static [Sort], &'static str),
}

impl Gives {
    /// A series.
    pub const SERIES: Self = Self::A(&[Series]);
    /// A frame, which may have one column.
    pub const FRAME: Self = Self::A(RECORD);
    /// A table.
    pub const TABLE: Self = Self::A(&[Table]);
    /// A plot.
    pub const PLOT: Self = Self::A(&[Drawn]);
    /// An array of numbers.
    pub const NUMBERS: Self = Self::A(&[Array, Numbers]);
    /// An ensemble.
    pub const ENSEMBLE: Self = Self::Fields(
        &[Ensemble, Report],
        "realizations len years period frequency names dates start end units",
    );
    /// A model, whose abilities are not known until it is fitted.
    pub const MODEL: Self = Self::Fields(
        &[Model, Generator, Predictor, Adjustable, Responsive, Report],
        "label sites coef units fitted residuals warnings",
    );
    /// A hypothesis test.
    pub const TEST: Self = Self::Fields(&[Report], "statistic p_value rejected verdict warnings");
}

/// What a first parameter of this name takes, unless its function says otherwise.
pub fn implied_by(parameter: &str) -> &'static [Sort] {
    match parameter {
        "x" => FLOWS,
        "s" | "y" => SEQUENCE,
        "data" => RECORD,
        "frame" => &[Frame],
        "ensemble" => &[Ensemble],
        "model" => &[Model],
        "spec" => &[Spec],
        "table" => &[Table, Tabled],
        _ => &[],
    }
}
