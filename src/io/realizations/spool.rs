//! A file's values, as numbers: in memory while they are few, and else in a temporary file.

use std::io::{BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use tempfile::SpooledTempFile;

use crate::error::{Error, Result};
use crate::io::cell::Cell;
use crate::io::spelling::{NOT_A_CODE, is_gap_code};
use crate::numeric::lanes::Lanes;
use crate::series::Gaps;
use crate::study::ensemble::Store;

const BYTES_IN_MEMORY: usize = 32 << 20;
const VALUE_BYTES: usize = size_of::<f64>();

/// Which changes slowest in a file. The site always changes fastest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    ByRealization,
    ByDate,
}

/// What a file has turned out to hold.
pub struct Contents {
    /// `long` or `wide`.
    pub shape: &'static str,
    pub order: Order,
    pub sites: Vec<String>,
    /// As the file spells them.
    pub dates: Vec<String>,
    /// Likewise.
    pub realizations: Vec<String>,
}

/// Takes values in the order of the file.
pub struct Spooler {
    file: BufWriter<SpooledTempFile>,
    /// By date: whether it has any value.
    has_value: Vec<bool>,
    pub gaps: usize,
    /// Those of the gaps that were written as a code such as -999.
    pub codes: usize,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::io(format!("cannot keep the ensemble in a temporary file: {cause}"))
        .with_help("set TMPDIR to a folder with room for it")
}

impl Spooler {
    pub fn new() -> Self {
        let file = BufWriter::with_capacity(1 << 16, SpooledTempFile::new(BYTES_IN_MEMORY));
        Self { file, has_value: Vec::new(), gaps: 0, codes: 0 }
    }

    /// Takes the next value, which is of the date at `step`.
    pub fn push(&mut self, step: usize, cell: &Cell) -> Result<()> {
        let is_gap =
            |text: &str| ["", "NA", "N/A", "null"].iter().any(|gap| gap.eq_ignore_ascii_case(text));
        let value = match cell {
            Cell::Number(number) => Some(*number),
            Cell::Text(text) => match text.parse::<f64>() {
                Ok(code) if code < 0.0 && is_gap_code(code) && !text.ends_with(NOT_A_CODE) => {
                    self.codes += 1;
                    Some(f64::NAN)
                }
                parsed => parsed.ok().or_else(|| is_gap(text).then_some(f64::NAN)),
            },
        };
        let value = value.filter(|value| !value.is_infinite()).ok_or_else(|| {
            let text: String = cell.text().chars().take(40).collect();
            Error::data(format!("\"{text}\" is not a finite number")).with_help(
                "beside the dates and the realisation's number, every column must hold flows",
            )
        })?;
        self.has_value.resize(self.has_value.len().max(step + 1), false);
        self.has_value[step] |= !value.is_nan();
        self.gaps += usize::from(value.is_nan());
        self.file.write_all(&value.to_ne_bytes()).map_err(failed)
    }

    /// All the values, ready to be fetched, and where their gaps are.
    pub fn finish(self, contents: &Contents) -> Result<(Spool, Gaps)> {
        let (sites, realizations) = (contents.sites.len(), contents.realizations.len());
        let leading = self.has_value.iter().take_while(|has| !**has).count();
        let trailing = self.has_value.iter().rev().take_while(|has| !**has).count();
        let elsewhere = self.gaps > (leading + trailing) * sites * realizations;
        let file = Mutex::new(self.file.into_inner().map_err(failed)?);
        let spool =
            Spool { file, order: contents.order, sites, steps: contents.dates.len(), realizations };
        Ok((spool, Gaps { leading, trailing, elsewhere }))
    }
}

/// The values of a whole file.
pub struct Spool {
    file: Mutex<SpooledTempFile>,
    order: Order,
    sites: usize,
    steps: usize,
    realizations: usize,
}

impl Store for Spool {
    fn fetch(
        &self,
        realizations: Range<usize>,
        steps: Range<usize>,
        rows: &mut [Lanes],
    ) -> Result<()> {
        let (outer, inner, inner_total) = match self.order {
            Order::ByRealization => (realizations, steps, self.steps),
            Order::ByDate => (steps, realizations, self.realizations),
        };
        let mut bytes = vec![0; inner.len() * self.sites * VALUE_BYTES];
        for (slow, index) in outer.enumerate() {
            let start = (index * inner_total + inner.start) * self.sites * VALUE_BYTES;
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(start as u64))
                .and_then(|_| file.read_exact(&mut bytes))
                .map_err(failed)?;
            drop(file);
            for (fast, values) in bytes.as_chunks().0.chunks_exact(self.sites).enumerate() {
                let (lane, step) =
                    if self.order == Order::ByRealization { (slow, fast) } else { (fast, slow) };
                for (row, value) in rows[step * self.sites..].iter_mut().zip(values) {
                    row[lane] = f64::from_ne_bytes(*value);
                }
            }
        }
        Ok(())
    }
}
