//! The uncertainty of the inputs' own models.

use super::effect::Effect;
use super::feed::run_in;
use super::fitting::Outline;
use super::likelihood::Objective;
use super::process::Process;
use super::sarimax::Sarimax;
use super::source::{Flow, Source};
use crate::error::Result;
use crate::numeric::lanes::LANES;
use crate::numeric::random::Streams;
use crate::series::{Series, Transform};

impl Sarimax {
    /// As `Driven::run_in`.
    pub fn input_run_in(&self) -> usize {
        self.effects.iter().map(run_in).max().unwrap_or(0)
    }

    /// As `Driven::with_redrawn_inputs`.
    pub fn with_redrawn_inputs(&self, record: &Series, streams: &Streams) -> Result<Self> {
        let mut model = self.clone();
        for (effect, input) in model.effects.iter_mut().zip(0..) {
            effect.process = redrawn(effect, record, streams.for_input(input))?;
        }
        Ok(model)
    }
}

/// The input's model with the same orders, fitted to values that it generates at the real ones' dates.
fn redrawn(effect: &Effect, record: &Series, streams: Streams) -> Result<Option<Process>> {
    let Some(process) = &effect.process else { return Ok(None) };
    let real = effect.scaled_input(record)?;
    let (source, mut rows) =
        (Source::fresh(process, real.values(), 0)?, vec![[0.0; LANES]; real.len()]);
    Flow::start(&source, streams).fill(&source, &mut rows);
    let values = real
        .values()
        .iter()
        .zip(&rows)
        .map(|(real, row)| if real.is_nan() { f64::NAN } else { row[0] });
    let synthetic = real.with_values(values.collect())?;
    let outline = Outline {
        transform: Transform::None,
        differencing: process.differencing,
        mean: process.mean.is_some(),
        drift: process.drift.is_some(),
        effects: Vec::new(),
        objective: Objective::Ml,
        fast: false,
    };
    Ok(Some(outline.fit(&synthetic, process.order().terms)?.noise.levelled_at(synthetic.values())))
}
