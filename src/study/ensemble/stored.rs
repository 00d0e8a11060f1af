//! Values that exist already, in memory or in a file, as the source of an ensemble.

use std::ops::Range;
use std::sync::Arc;

use super::recipe::Ensemble;
use super::source::{Cursor, Source, stretch_steps};
use crate::error::{Error, Result};
use crate::numeric::lanes::{LANES, Lanes};
use crate::series::{Frame, Gaps, Layout, Series};

/// Rows that are fetched from a store at once, since a fetch from a file costs as much as many.
const FETCHED_ROWS: usize = 2048;

/// Realisations whose values can be looked up.
pub trait Store: Send + Sync + 'static {
    /// Fills `rows`, which has one for each site at each of `steps`, with a lane for each of the
    /// `realizations`.
    fn fetch(
        &self,
        realizations: Range<usize>,
        steps: Range<usize>,
        rows: &mut [Lanes],
    ) -> Result<()>;
}

/// Records of one layout. A single one stands for any number of realisations.
struct Records(Vec<Frame>);

impl Store for Records {
    fn fetch(
        &self,
        realizations: Range<usize>,
        steps: Range<usize>,
        rows: &mut [Lanes],
    ) -> Result<()> {
        for (lane, index) in realizations.enumerate() {
            let columns = self.0[index % self.0.len()].columns();
            for (site, column) in columns.iter().enumerate() {
                let own = rows[site..].iter_mut().step_by(columns.len());
                own.zip(&column.values()[steps.clone()])
                    .for_each(|(row, value)| row[lane] = *value);
            }
        }
        Ok(())
    }
}

impl Ensemble {
    /// The realisations in `store`, which `layout` describes and which are numbered from `first`.
    pub(crate) fn stored(
        label: &str,
        layout: Layout,
        realizations: usize,
        first: u64,
        store: impl Store,
    ) -> Self {
        let source = Stored { store, sites: layout.sites.len(), steps: layout.steps };
        Self { first, ..Self::new(label, layout, realizations, Arc::new(source)) }
    }

    /// The same record in every realisation.
    pub(super) fn repeating(record: Frame, realizations: usize) -> Self {
        Self::stored("", Layout::of(&record), realizations, 0, Records(vec![record]))
    }

    /// Each record as one realisation. They have the same dates and, if they have several, sites.
    pub(crate) fn of_records(label: &str, records: &[Frame]) -> Result<Self> {
        let Some(first) = records.first() else {
            return Err(Error::argument("an ensemble needs at least one realisation")
                .with_help("give an array of series or frames"));
        };
        let layout = Layout::of(first);
        let like_the_first = |(place, record): (usize, &Frame)| {
            like(&layout, record).map_err(|error| error.within(format!("realisation {place}")))
        };
        let records: Vec<Frame> =
            records.iter().enumerate().map(like_the_first).collect::<Result<_>>()?;
        let gaps = Gaps::in_columns(records.iter().flat_map(Frame::columns).map(Series::values));
        Ok(Self::stored(label, Layout { gaps, ..layout }, records.len(), 0, Records(records)))
    }
}

/// `record` with its sites in the order of `first`, provided that it has the same layout.
fn like(first: &Layout, record: &Frame) -> Result<Frame> {
    let own = Layout::of(record);
    own.calendar.require_frequency_of(first.calendar, &own.sites[0])?;
    if (own.calendar, own.steps) != (first.calendar, first.steps) {
        return Err(Error::data(format!(
            "it runs from {}, but the first from {}",
            own.dates(),
            first.dates()
        ))
        .with_help(
            "cut them to one window(), or date them alike with series(r.values, #{ start: ... })",
        ));
    }
    if own.sites.len() != first.sites.len() {
        let (own, first) = (own.sites.join(", "), first.sites.join(", "));
        return Err(Error::data(format!("it is of {own}, but the first of {first}"))
            .with_help("select() the same sites in each"));
    }
    // One site needs no name to be matched.
    let record = if own.sites.len() == 1 { record.clone() } else { record.select(&first.sites)? };
    for (column, units) in record.columns().iter().zip(&first.units) {
        if let Some((own, first)) =
            column.units().zip(units.as_ref()).filter(|(own, first)| own != first)
        {
            return Err(Error::data(format!("it is in {own}, but the first in {first}"))
                .with_help("bring them to the same units"));
        }
    }
    Ok(record)
}

struct Stored<S> {
    store: S,
    sites: usize,
    steps: usize,
}

impl<S: Store> Source for Stored<S> {
    fn open(self: Arc<Self>, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        Ok(Box::new(Fetching {
            source: self,
            realizations: index..index + lanes,
            step: 0,
            rows: Vec::new(),
            used: 0,
        }))
    }
}

struct Fetching<S> {
    source: Arc<Stored<S>>,
    realizations: Range<usize>,
    /// The first that has not been fetched.
    step: usize,
    rows: Vec<Lanes>,
    used: usize,
}

impl<S: Store> Cursor for Fetching<S> {
    fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        let &Stored { ref store, sites, steps } = &*self.source;
        if self.used == self.rows.len() {
            let next = self.step..steps.min(self.step + FETCHED_ROWS.div_ceil(sites));
            if next.is_empty() {
                return Ok(None);
            }
            self.rows.resize(next.len() * sites, [0.0; LANES]);
            (self.step, self.used) = (next.end, 0);
            store.fetch(self.realizations.clone(), next, &mut self.rows)?;
        }
        let start = self.used;
        self.used = self.rows.len().min(start + stretch_steps(sites) * sites);
        Ok(Some(&self.rows[start..self.used]))
    }
}
