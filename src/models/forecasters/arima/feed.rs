//! Realisations of one input's effect.

use std::collections::VecDeque;

use super::effect::Effect;
use super::source::{Flow, Source};
use crate::control;
use crate::error::{Error, Result};
use crate::models::simulate::Plan;
use crate::numeric::lanes::{LANES, Lanes, add_scaled};
use crate::numeric::polynomial::{self, factor};
use crate::numeric::random::Streams;
use crate::series::Series;

/// The most steps for which a filter runs before a realisation, to forget its start.
const LONGEST_RUN_IN: f64 = 20_000.0;

/// One input's effect: known at first, and then driven by the input's own model.
pub struct Feed {
    effect: Effect,
    known: Vec<f64>,
    source: Option<Source>,
    /// Steps that the source runs before the first that is asked for.
    run_in: usize,
    /// The centred input and the effect before the source's first step, the latest first.
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

impl Feed {
    /// Known inputs are used if the plan goes on from the record or stands in for it.
    pub fn new(effect: &Effect, record: &Series, start: i64, plan: &Plan) -> Result<Self> {
        let (input, after) = (effect.input(), record.calendar().advanced(record.len() as i64));
        let beyond = (input.calendar().first + input.len() as i64 - after.first).max(0) as usize;
        let mut future = input.values_on(after, beyond)?;
        future.truncate(future.iter().take_while(|value| !value.is_nan()).count());
        let history = effect.history(record, &future)?;
        let known = effect.known(&history);
        let reached = record.len() + future.len();
        let Some(process) = &effect.process else {
            if start < 0 || start as usize + plan.steps > reached {
                return Err(beyond_regressor(effect, record, reached));
            }
            let path = effect.path(&effect.drive(&history)?).split_off(start as usize);
            return Ok(Self { known: path, ..Self::at_rest(effect) });
        };
        if !plan.conditional && !plan.replica {
            let run_in = run_in(effect).max(plan.input_run_in);
            let source = Some(Source::fresh(process, known, start - run_in as i64)?);
            return Ok(Self { source, run_in, ..Self::at_rest(effect) });
        }
        if plan.conditional && known.len() > start as usize {
            let (name, last) = (effect.name(), record.calendar().label(known.len() - 1));
            control::note(format!(
                "every realisation takes \"{name}\" as it is known, up to {last}"
            ));
        }
        let drive = &effect.drive(&history)?[..effect.reach() + known.len()];
        let (path, mut feed) = (effect.path(drive), Self::at_rest(effect));
        feed.inputs.iter_mut().zip(drive.iter().rev()).for_each(|(to, from)| *to = *from);
        feed.outputs.iter_mut().zip(path.iter().rev()).for_each(|(to, from)| *to = *from);
        feed.known = path.into_iter().skip(start as usize).collect();
        feed.source = Some(Source::after(process, known, known.len() as i64)?);
        feed.run_in = (start as usize).saturating_sub(known.len());
        Ok(feed)
    }

    fn at_rest(effect: &Effect) -> Self {
        Self {
            effect: effect.clone(),
            known: Vec::new(),
            source: None,
            run_in: 0,
            inputs: vec![0.0; effect.reach()],
            outputs: vec![0.0; effect.denominator().len() - 1],
        }
    }
}

fn beyond_regressor(effect: &Effect, record: &Series, reached: usize) -> Error {
    let (name, first, last) = (effect.name(), record.start(), record.calendar().label(reached - 1));
    Error::data(format!("the regressor \"{name}\" is known only from {first} to {last}")).with_help(
        "choose start and years within that, or fit with a longer regressor; tfn() generates its own inputs",
    )
}

/// A feed under way.
pub struct Filter {
    flow: Option<Flow>,
    denominator: Vec<f64>,
    inputs: VecDeque<Lanes>,
    outputs: VecDeque<Lanes>,
    /// Known steps that have been used.
    used: usize,
}

impl Filter {
    pub fn start(feed: &Feed, streams: Streams) -> Self {
        let rows = |values: &[f64]| values.iter().map(|&value| [value; LANES]).collect();
        let mut filter = Self {
            flow: feed.source.as_ref().map(|source| Flow::start(source, streams)),
            denominator: feed.effect.denominator(),
            inputs: rows(&feed.inputs),
            outputs: rows(&feed.outputs),
            used: 0,
        };
        for _ in 0..feed.run_in {
            filter.next(feed);
        }
        filter
    }

    pub fn next(&mut self, feed: &Feed) -> Lanes {
        if let Some(&known) = feed.known.get(self.used) {
            self.used += 1;
            return [known; LANES];
        }
        let (mut input, mut output) = ([[0.0; LANES]], [0.0; LANES]);
        // A regressor has no source, but it is known throughout the plan.
        let (Some(flow), Some(source)) = (&mut self.flow, &feed.source) else { return output };
        let centre = feed.effect.centre_at(flow.step);
        flow.fill(source, &mut input);
        self.inputs.push_front(input[0].map(|value| value - centre));
        for (&weight, row) in
            feed.effect.numerator.iter().zip(self.inputs.range(feed.effect.delay..))
        {
            add_scaled(&mut output, weight, row);
        }
        for (&weight, row) in self.denominator[1..].iter().zip(&self.outputs) {
            add_scaled(&mut output, -weight, row);
        }
        self.outputs.push_front(output);
        self.outputs.pop_back();
        self.inputs.pop_back();
        output
    }
}

/// The steps after which an effect has forgotten how its input started.
pub fn run_in(effect: &Effect) -> usize {
    let rate = polynomial::persistence(&factor(-1.0, &effect.delta, 1));
    let fading = (libm::log(1e-6) / libm::log(rate)).abs().min(LONGEST_RUN_IN);
    effect.reach() + fading.ceil() as usize
}
