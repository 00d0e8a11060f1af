//! Sizes beyond which freshet refuses at once, each far above real use.

use crate::error::{Error, Result, thousands};

/// Values in one series.
pub const SERIES_LENGTH: usize = 50_000_000;
/// Values in one frame, all columns together.
pub const FRAME_VALUES: usize = 500_000_000;
/// Columns in one frame.
pub const COLUMNS: usize = 20_000;
/// Bytes in a file that is read.
pub const FILE_BYTES: usize = 2_000_000_000;
/// Cells in one row of a file that is read.
pub const ROW_CELLS: usize = 200_000;
/// Columns in a wide file that is written.
pub const WIDE_COLUMNS: usize = 1_000_000;
/// Cells in one sheet of a workbook that is written, which keeps its XML under 4 GB.
pub const SHEET_CELLS: usize = 50_000_000;
/// Files in a folder that is written.
pub const FOLDER_FILES: usize = 10_000_000;
/// Panels in one picture file.
pub const PANELS: usize = 120;
/// Seasons in a year.
pub const PERIOD: usize = 10_000;
/// Sites in one joint model.
pub const SITES: usize = 1_000;
/// The order of an autoregressive or moving-average polynomial.
pub const ORDER: usize = 60;
/// Differences of one kind in an ARIMA model.
pub const DIFFERENCES: usize = 4;
/// The longest lag of an ARIMA model, once its factors are multiplied out.
pub const ARIMA_LAG: usize = 1_200;
/// Values of the response and of its regression terms in one ARIMA model.
pub const ARIMA_VALUES: usize = 10_000_000;
/// Steps in a record for `phase`, whose transform takes 128 bytes a step on each thread.
pub const PHASE_STEPS: usize = 400_000;
/// Steps times sites in that record. Each thread holds 16 paths of them, in 72 bytes a value.
pub const PHASE_VALUES: usize = 4_000_000;
/// Lags in a correlogram.
pub const LAGS: usize = 100_000;
/// Lags times values in a correlogram.
pub const LAGGED_PRODUCTS: usize = 4_000_000_000;
/// Rows times columns in one regression.
pub const REGRESSION_CELLS: usize = 100_000_000;
/// Years in one realisation.
pub const YEARS: usize = 10_000_000;
/// Realisations in one ensemble.
pub const REALIZATIONS: usize = 1_000_000_000;
/// Steps in one forecast.
pub const FORECAST_STEPS: usize = 100_000;
/// Levels of arrays and maps in a value that is printed or written.
pub const NESTING: usize = 100;
/// Script functions that are running at once.
pub const CALL_DEPTH: usize = 1_000;
/// Levels of brackets and blocks in a script.
pub const BRACKET_DEPTH: usize = 500;
/// Levels in Rhai's parser. A bracket takes up to eight, and each operator or dot in a row one.
pub const PARSER_DEPTH: usize = 10 * BRACKET_DEPTH;
/// Bytes of stack for a script. Only the pages that are used cost memory.
pub const STACK_BYTES: usize = 256 << 20;
/// Items in one of a script's arrays.
pub const ARRAY_LENGTH: usize = 50_000_000;
/// Bytes in one of a script's strings.
pub const TEXT_LENGTH: usize = 200_000_000;
/// Values in a series, frame or table that is printed whole.
pub const PRINTED_VALUES: usize = 2_000_000;
/// Bytes in a script.
pub const SCRIPT_LENGTH: usize = 20_000_000;

/// Refuses `size` when it is over `limit`.
pub fn check(what: &str, size: usize, limit: usize) -> Result<()> {
    if size <= limit {
        return Ok(());
    }
    let (size, limit) = (thousands(size as u64), thousands(limit as u64));
    Err(Error::limit(format!("{what} is {size}, over the limit of {limit}"))
        .with_help("ask for less, or split the work into parts"))
}
