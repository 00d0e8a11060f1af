//! A record or an ensemble, for the verbs that take either.

use super::ensemble::Ensemble;
use crate::error::{Error, Result, count};
use crate::report::Value;
use crate::series::{Calendar, Frame};
use crate::stats::seasonal::SeasonalStats;
use crate::stats::sketch::Sketch;

/// Values that a pass over an ensemble may hold, so that their quantiles are exact.
pub const EXACT_VALUES: usize = 6_000_000;

/// Recorded or generated values.
#[derive(Debug, Clone)]
pub enum Flows {
    /// A series or a frame.
    Record(Frame),
    /// An ensemble.
    Ensemble(Ensemble),
}

impl Flows {
    /// The names of the sites.
    pub fn sites(&self) -> Vec<String> {
        match self {
            Self::Record(record) => record.names(),
            Self::Ensemble(ensemble) => ensemble.sites().to_vec(),
        }
    }

    /// The calendar of the record, or of every realisation.
    pub fn calendar(&self) -> Calendar {
        match self {
            Self::Record(record) => record.calendar(),
            Self::Ensemble(ensemble) => ensemble.calendar(),
        }
    }

    /// The record itself, or the one that the ensemble's model was fitted to.
    pub fn record(&self) -> Option<&Frame> {
        match self {
            Self::Record(record) => Some(record),
            Self::Ensemble(ensemble) => ensemble.record(),
        }
    }

    /// What they are, for a title: `flow, 1871 to 1970`.
    pub fn subject(&self) -> String {
        let sites = match &self.sites()[..] {
            [only] => only.clone(),
            several => count(several.len(), "site"),
        };
        match self {
            Self::Record(record) => {
                let head = &record.columns()[0];
                format!("{sites}, {} to {}", head.start(), head.end())
            }
            Self::Ensemble(ensemble) => format!(
                "{sites}, {} of {} from {}",
                count(ensemble.realizations(), "realisation"),
                count(ensemble.steps() / ensemble.calendar().period(), "year"),
                ensemble.label()
            ),
        }
    }

    /// One value for a single site, and a map by site for several.
    pub fn by_site<V: Into<Value>>(&self, values: Vec<V>) -> Value {
        let mut entries: Vec<(String, V)> = self.sites().into_iter().zip(values).collect();
        match entries.len() {
            1 => entries.remove(0).1.into(),
            _ => Value::map(entries),
        }
    }

    /// Each site's statistics by season, with all realisations pooled.
    pub fn seasonal_stats(&self) -> Result<Vec<SeasonalStats>> {
        match self {
            Self::Record(record) => Ok(record.columns().iter().map(SeasonalStats::of).collect()),
            Self::Ensemble(ensemble) => ensemble.seasonal_stats(),
        }
    }

    /// Each site's values, with all realisations pooled.
    pub fn sketches(&self) -> Result<Vec<Sketch>> {
        match self {
            Self::Record(record) => record_sketches(record),
            Self::Ensemble(ensemble) => ensemble_sketches(ensemble),
        }
    }
}

fn record_sketches(record: &Frame) -> Result<Vec<Sketch>> {
    require_values(record)?;
    let sketches = record.columns().iter().map(|column| {
        let mut sketch = Sketch::new(usize::MAX);
        sketch.extend(column.values());
        sketch
    });
    Ok(sketches.collect())
}

fn ensemble_sketches(ensemble: &Ensemble) -> Result<Vec<Sketch>> {
    // Where the whole cannot be exact, no thread need hold much.
    const HELD_BY_A_THREAD: usize = 1 << 16;
    let sites = ensemble.sites().len();
    let fits = ensemble.realizations().saturating_mul(ensemble.steps()) <= EXACT_VALUES / sites;
    let room = if fits { EXACT_VALUES } else { HELD_BY_A_THREAD.max(512 * sites) } / sites;
    let mut sketches = vec![Sketch::new(room); sites];
    ensemble.fold(
        "quantiles",
        || vec![Sketch::new(room); sites],
        |sketches, batch| {
            let lanes = batch.lanes();
            while let Some(stretch) = batch.next_stretch()? {
                for (row, site) in stretch.iter().zip((0..sites).cycle()) {
                    sketches[site].extend(&row[..lanes]);
                }
            }
            Ok(())
        },
        |share| {
            sketches.iter_mut().zip(share).for_each(|(sketch, own)| sketch.merge(own));
            Ok(())
        },
    )?;
    Ok(sketches)
}

/// Refuses a record with a column that has only gaps.
pub fn require_values(record: &Frame) -> Result<()> {
    match record.columns().iter().find(|column| column.missing() == column.len()) {
        Some(empty) => Err(Error::data(format!("\"{}\" has no values, only gaps", empty.name()))
            .with_help("leave it out with select(), or choose another window()")),
        None => Ok(()),
    }
}
