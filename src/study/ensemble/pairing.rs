//! Arithmetic between two ensembles, realisation by realisation, or between one and a record.

use std::sync::Arc;

use super::recipe::{Cost, Ensemble};
use super::source::{Cursor, Negatives, Source};
use crate::control;
use crate::error::{Error, Result, count};
use crate::numeric::lanes::Lanes;
use crate::series::steps::{Arithmetic, Operator, Slice, Step};
use crate::series::{Frame, Layout};

impl Ensemble {
    /// Each realisation with the one in the same place in `other`, which is of the same size.
    pub(crate) fn combine(&self, operator: Operator, other: &Self) -> Result<Self> {
        let what = operator.described();
        if self.realizations != other.realizations {
            let (own, theirs) = (count(self.realizations, "realisation"), other.realizations);
            return Err(Error::argument(format!(
                "{what} pairs realisations, but one ensemble has {own} and the other {theirs}"
            ))
            .with_help("generate the same number of each"));
        }
        other.calendar().require_frequency_of(self.calendar(), &other.sites()[0])?;
        if (self.calendar(), self.steps()) != (other.calendar(), other.steps()) {
            let (own, theirs) = (self.layout.dates(), other.layout.dates());
            return Err(Error::argument(format!(
                "{what} pairs dates, but one ensemble runs from {own} and the other from {theirs}"
            ))
            .with_help(
                "generate both with the same start and years, or cut them to the same window()",
            ));
        }
        let mut both = self.paired(operator, other)?;
        both.reference = self.reference.combine(operator, &other.reference)?;
        both.history.push(format!("x {} another ensemble", operator.symbol()));
        if self.label != other.label {
            both.label = format!("{} {} {}", self.label, operator.symbol(), other.label);
        }
        if let Some((own, theirs)) = both.generation.as_mut().zip(other.generation) {
            own.ignores_uncertainty |= theirs.ignores_uncertainty;
        }
        Ok(both)
    }

    /// Each realisation with the same `record`, over the dates that they share. `record_first`
    /// puts it on the operator's left.
    pub(crate) fn combine_with_record(
        &self,
        operator: Operator,
        record: &Frame,
        record_first: bool,
    ) -> Result<Self> {
        let (layout, name) = (Layout::of(record), record.columns()[0].name());
        let [own, theirs] = self.layout.shared_steps(&layout).map_err(|error| {
            match layout.calendar.frequency == self.calendar().frequency {
                true => {
                    error.with_help("give the ensemble those dates, with generate's option start")
                }
                false => error,
            }
        })?;
        let cut = self.through(Slice(own.clone()), self.layout.slice(own))?;
        if cut.steps() < self.steps() {
            control::warn(format!(
                "\"{name}\" covers only {} of the ensemble's {}, so the rest is left out",
                cut.layout.dates(),
                self.layout.dates()
            ));
        }
        let repeated = Self::repeating(record.then(&Slice(theirs))?, self.realizations);
        let (both, history) = match record_first {
            true => (repeated.paired(operator, &cut)?, format!("{name} {} x", operator.symbol())),
            false => (cut.paired(operator, &repeated)?, format!("x {} {name}", operator.symbol())),
        };
        let reference = self.reference.changed(|own| {
            let changed = if record_first {
                record.combine(operator, own)
            } else {
                own.combine(operator, record)
            }?;
            // The mean of a part of the record would be another yardstick.
            match changed.len() == own.len() {
                true => Ok(changed),
                false => Err(Error::data("it covers only a part of the record")),
            }
        })?;
        let history = self.history.iter().cloned().chain([history]).collect();
        let Self { layout, source, cost, .. } = both;
        Ok(Self { layout, source, cost, reference, history, ..cut })
    }

    fn paired(&self, operator: Operator, other: &Self) -> Result<Self> {
        let step = Arithmetic::between(&self.layout, operator, &other.layout)?;
        let mut both = self.clone();
        both.cost = Cost {
            links: self.cost.links + other.cost.links,
            values: self.cost.values.max(other.cost.values),
        };
        let both = both.derived(
            Arc::new(SideBySide([self.clone(), other.clone()])),
            self.layout.beside(&other.layout),
        )?;
        let output = step.output(&both.layout)?;
        both.through(step, output)
    }
}

/// The sites of two ensembles of one size, as one.
struct SideBySide([Ensemble; 2]);

impl Source for SideBySide {
    fn open(self: Arc<Self>, index: usize, lanes: usize) -> Result<Box<dyn Cursor>> {
        let side = |ensemble: &Ensemble| -> Result<Side> {
            Ok(Side {
                cursor: ensemble.open(index, lanes)?,
                sites: ensemble.sites().len(),
                waiting: Vec::new(),
            })
        };
        Ok(Box::new(Zipping { sides: [side(&self.0[0])?, side(&self.0[1])?], out: Vec::new() }))
    }

    fn inputs(&self) -> Vec<&dyn Source> {
        self.0.iter().map(|ensemble| &*ensemble.source).collect()
    }
}

struct Side {
    cursor: Box<dyn Cursor>,
    sites: usize,
    /// What it has given beyond the other side, whose stretches may be shorter.
    waiting: Vec<Lanes>,
}

struct Zipping {
    sides: [Side; 2],
    out: Vec<Lanes>,
}

impl Cursor for Zipping {
    fn next_stretch(&mut self) -> Result<Option<&[Lanes]>> {
        for side in self.sides.iter_mut().filter(|side| side.waiting.is_empty()) {
            side.waiting.extend_from_slice(side.cursor.next_stretch()?.unwrap_or_default());
        }
        let steps =
            self.sides.iter().map(|side| side.waiting.len() / side.sites).min().unwrap_or(0);
        self.out.clear();
        for step in 0..steps {
            for side in &self.sides {
                self.out.extend_from_slice(&side.waiting[step * side.sites..][..side.sites]);
            }
        }
        for side in &mut self.sides {
            side.waiting.drain(..steps * side.sites);
        }
        Ok((steps > 0).then_some(&self.out))
    }

    fn negatives(&self) -> Negatives {
        let mut both = self.sides[0].cursor.negatives();
        both += self.sides[1].cursor.negatives();
        both
    }
}
