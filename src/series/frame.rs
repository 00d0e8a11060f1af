//! Several named series on one calendar.

use std::collections::HashSet;
use std::sync::Arc;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Calendar, Series, Units};
use crate::error::{Error, Result};
use crate::limits;
use crate::numeric::lanes::{LANES, Lanes};

/// One or more series with distinct names, on one calendar and of one length.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(into = "StoredFrame", try_from = "StoredFrame")]
pub struct Frame {
    columns: Arc<[Series]>,
}

impl Frame {
    /// Lines the series up by date. Each is padded with gaps to the span of them all.
    pub fn new(columns: Vec<Series>) -> Result<Self> {
        let Some(head) = columns.first() else {
            return Err(Error::argument("a frame needs at least one series")
                .with_help("give it one or more columns"));
        };
        limits::check("the number of columns", columns.len(), limits::COLUMNS)?;
        let mut names = HashSet::new();
        if let Some(twice) = columns.iter().find(|column| !names.insert(column.name())) {
            return Err(Error::data(format!("two columns are named \"{}\"", twice.name()))
                .with_help("give one another name with rename()"));
        }
        let (mut first, mut end) = (i64::MAX, i64::MIN);
        for column in &columns {
            column.values_on(head.calendar(), 0)?;
            first = first.min(column.calendar().first);
            end = end.max(column.calendar().first + column.len() as i64);
        }
        let (calendar, len) = (Calendar { first, ..head.calendar() }, (end - first) as usize);
        limits::check(
            "the number of values in the frame",
            len.saturating_mul(columns.len()),
            limits::FRAME_VALUES,
        )?;
        let pad = |column: Series| match column.len() == len {
            true => Ok(column),
            false => Series::new(column.name(), calendar, column.values_on(calendar, len)?)
                .map(|padded| padded.with_units(column.units().cloned())),
        };
        Ok(Self { columns: columns.into_iter().map(pad).collect::<Result<_>>()? })
    }

    /// The series, in order.
    pub fn columns(&self) -> &[Series] {
        &self.columns
    }

    /// The series of that name.
    pub fn column(&self, name: &str) -> Result<&Series> {
        let found = self.columns.iter().find(|column| column.name() == name);
        found.ok_or_else(|| Error::unknown("column", name, &self.names()))
    }

    pub(crate) fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name().to_string()).collect()
    }

    pub(crate) fn calendar(&self) -> Calendar {
        self.columns[0].calendar()
    }

    /// The units that all the columns share, if they do.
    pub(crate) fn units(&self) -> Option<&Units> {
        let first = self.columns[0].units();
        first.filter(|_| self.columns.iter().all(|column| column.units() == first))
    }

    /// Steps in each column.
    pub(crate) fn len(&self) -> usize {
        self.columns[0].len()
    }

    pub(crate) fn select<S: AsRef<str>>(&self, names: &[S]) -> Result<Self> {
        Self::new(
            names.iter().map(|name| self.column(name.as_ref()).cloned()).collect::<Result<_>>()?,
        )
    }

    /// The only column; `who` is the function that needs a single series.
    pub(crate) fn only(&self, who: &str) -> Result<&Series> {
        match &*self.columns {
            [series] => Ok(series),
            columns => Err(Error::argument(format!(
                "{who} takes one series, but the frame has {} columns",
                columns.len()
            ))
            .with_help(format!("pick one, as in data[\"{}\"]", columns[0].name()))),
        }
    }

    /// Whether it has the dates, the values and the gaps of `other`.
    pub(crate) fn has_values_of(&self, other: &Self) -> bool {
        let bits =
            |column: &Series| column.values().iter().map(|x| x.to_bits()).collect::<Vec<_>>();
        self.calendar() == other.calendar()
            && self.columns.iter().map(bits).eq(other.columns.iter().map(bits))
    }

    /// Hands `steps` to `push` one at a time, with a row for each column that has it in every lane.
    pub(crate) fn replay(&self, steps: Range<usize>, mut push: impl FnMut(&[Lanes])) {
        let mut rows = Vec::new();
        for step in steps {
            rows.clear();
            rows.extend(self.columns().iter().map(|site| [site.values()[step]; LANES]));
            push(&rows);
        }
    }

    /// Refuses a record with a column that has only gaps.
    pub(crate) fn require_values(&self) -> Result<()> {
        match self.columns.iter().find(|column| column.missing() == column.len()) {
            Some(empty) => {
                Err(Error::data(format!("\"{}\" has no values, only gaps", empty.name()))
                    .with_help("leave it out with select(), or choose another window()"))
            }
            None => Ok(()),
        }
    }

    /// Applies `change` to every column.
    pub(crate) fn map(&self, change: impl FnMut(&Series) -> Result<Series>) -> Result<Self> {
        Self::new(self.columns.iter().map(change).collect::<Result<_>>()?)
    }
}

impl From<Series> for Frame {
    fn from(series: Series) -> Self {
        Self { columns: Arc::new([series]) }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredFrame {
    calendar: Calendar,
    columns: Vec<StoredColumn>,
}

#[derive(Serialize, Deserialize)]
struct StoredColumn {
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    units: Option<Units>,
    values: Vec<Option<f64>>,
}

impl From<Frame> for StoredFrame {
    fn from(frame: Frame) -> Self {
        let store = |series: &Series| StoredColumn {
            name: series.name().to_string(),
            units: series.units().cloned(),
            values: series
                .values()
                .iter()
                .map(|&value| (!value.is_nan()).then_some(value))
                .collect(),
        };
        Self { calendar: frame.calendar(), columns: frame.columns.iter().map(store).collect() }
    }
}

impl TryFrom<StoredFrame> for Frame {
    type Error = Error;

    fn try_from(stored: StoredFrame) -> Result<Self> {
        if stored.columns.windows(2).any(|pair| pair[0].values.len() != pair[1].values.len()) {
            return Err(Error::data("the columns of a record differ in length"));
        }
        let restore = |column: &StoredColumn| {
            let values = column.values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
            Ok(Series::new(&column.name, stored.calendar, values)?.with_units(column.units.clone()))
        };
        Self::new(stored.columns.iter().map(restore).collect::<Result<_>>()?)
    }
}
