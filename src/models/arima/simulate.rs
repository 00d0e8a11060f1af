//! Realisations of a regression with ARIMA noise.
//!
//! The level and the inputs follow the dates. Stationary noise starts from its stationary
//! distribution. Integrated noise has none, so it starts from the level and seasonal pattern at
//! the record's end, whatever the dates.

use std::collections::VecDeque;
use std::sync::Arc;

use super::effect::Effect;
use super::likelihood::Kalman;
use super::process::Process;
use super::sarimax::{Sarimax, output};
use crate::control;
use crate::error::{Error, Result};
use crate::models::Basis;
use crate::models::latent::Margin;
use crate::models::simulate::{Paths, Plan, Simulator};
use crate::numeric::lanes::{LANES, Lanes, add_scaled, vectorised};
use crate::numeric::matrix::{Matrix, lower_root};
use crate::numeric::polynomial::{self, factor};
use crate::numeric::random::Streams;
use crate::series::Series;

/// The most steps for which a filter runs before a realisation, to forget its start.
const LONGEST_RUN_IN: f64 = 20_000.0;

impl Sarimax {
    /// As `Fitted::simulator`.
    pub fn simulator(&self, basis: &Basis, plan: &Plan) -> Result<Arc<dyn Simulator>> {
        let record = output(basis)?;
        let (start, noise) =
            (plan.calendar.first - record.calendar().first, self.noise_of(record)?);
        if !plan.conditional && !plan.replica && self.noise.differencing.count() > 0 {
            control::note(
                "a differenced model has no fixed level: each realisation starts from the level at the record's end, and wanders from there",
            );
        }
        let noise = match plan.conditional {
            true => Source::after(&self.noise, &noise, start)?,
            false => Source::fresh(&self.noise, &noise, start)?,
        };
        let feeds = self.effects.iter().map(|effect| Feed::new(effect, record, start, plan));
        Ok(Arc::new(Recipe {
            margin: Margin::Normal { transform: self.transform, mean: 0.0, sd: 1.0 },
            noise,
            feeds: feeds.collect::<Result<_>>()?,
        }))
    }
}

/// An ARIMA process with the distribution of its state at a step.
struct Source {
    process: Process,
    /// The weights of a value, and of a standard normal, in each part of the next state.
    weights: Vec<(f64, f64)>,
    state: Vec<f64>,
    /// The square root of the state's covariance.
    root: Matrix,
    step: i64,
}

impl Source {
    fn new(process: &Process, filter: &Kalman<f64>, step: i64) -> Self {
        let (size, sd) = (filter.state().len(), process.sigma2.sqrt());
        let (ar, ma) = (process.integrated_operator(), process.ma_operator());
        let weight = |operator: &[f64], lag: usize| operator.get(lag).copied().unwrap_or(0.0);
        Self {
            process: process.clone(),
            weights: (0..size)
                .map(|part| (-weight(&ar, part + 1), sd * weight(&ma, part)))
                .collect(),
            state: filter.state().to_vec(),
            root: lower_root(&Matrix::from_fn(size, size, |i, j| filter.covariance(i, j))) * sd,
            step,
        }
    }

    /// Goes on from `values`, as if they ended just before `step`, in the right season.
    fn after(process: &Process, values: &[f64], step: i64) -> Result<Self> {
        let (_, mut filter) = process.filter(values)?;
        if process.differencing.seasonal > 0 {
            let period = process.differencing.period as i64;
            (0..(step - values.len() as i64).rem_euclid(period)).for_each(|_| filter.skip());
        }
        Ok(Self::new(process, &filter, step))
    }

    /// Takes no more from `values` than a level to start from, if it needs one.
    fn fresh(process: &Process, values: &[f64], step: i64) -> Result<Self> {
        match process.differencing.count() {
            0 => Ok(Self::new(process, &process.start(), step)),
            _ => Self::after(process, values, step),
        }
    }
}

/// A source under way.
struct Flow {
    streams: Streams,
    /// With one more part than the source has, which stays zero.
    state: Vec<Lanes>,
    step: i64,
}

impl Flow {
    fn start(source: &Source, mut streams: Streams) -> Self {
        let mut normals = vec![[0.0; LANES]; source.state.len()];
        streams.normals(&mut normals);
        let mut state: Vec<Lanes> = source.state.iter().map(|&mean| [mean; LANES]).collect();
        for (part, row) in state.iter_mut().enumerate() {
            (0..=part)
                .for_each(|other| add_scaled(row, source.root[(part, other)], &normals[other]));
        }
        state.push([0.0; LANES]);
        Self { streams, state, step: source.step }
    }

    fn fill(&mut self, source: &Source, rows: &mut [Lanes]) {
        self.streams.normals(rows);
        for row in rows {
            let (value, shock, level) = (self.state[0], *row, source.process.level(self.step));
            for (part, &(of_value, of_shock)) in source.weights.iter().enumerate() {
                let mut next = self.state[part + 1];
                add_scaled(&mut next, of_value, &value);
                add_scaled(&mut next, of_shock, &shock);
                self.state[part] = next;
            }
            *row = value.map(|value| value + level);
            self.step += 1;
        }
    }
}

/// One input's effect: known at first, and then driven by the input's own model.
struct Feed {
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
    fn new(effect: &Effect, record: &Series, start: i64, plan: &Plan) -> Result<Self> {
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
            let rate = polynomial::persistence(&factor(-1.0, &effect.delta, 1));
            let fading = (libm::log(1e-6) / libm::log(rate)).abs().min(LONGEST_RUN_IN);
            let run_in = effect.reach() + fading.ceil() as usize;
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
struct Filter {
    flow: Option<Flow>,
    denominator: Vec<f64>,
    inputs: VecDeque<Lanes>,
    outputs: VecDeque<Lanes>,
    /// Known steps that have been used.
    used: usize,
}

impl Filter {
    fn start(feed: &Feed, streams: Streams) -> Self {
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

    fn next(&mut self, feed: &Feed) -> Lanes {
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

struct Recipe {
    margin: Margin,
    noise: Source,
    feeds: Vec<Feed>,
}

impl Simulator for Recipe {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let feeds = self.feeds.iter().zip(0..);
        let filters =
            feeds.map(|(feed, branch)| Filter::start(feed, streams.fork(branch))).collect();
        Ok(Box::new(Realisations {
            noise: Flow::start(&self.noise, streams),
            filters,
            recipe: self,
        }))
    }
}

struct Realisations {
    recipe: Arc<Recipe>,
    noise: Flow,
    filters: Vec<Filter>,
}

impl Paths for Realisations {
    fn advance(&mut self, rows: &mut [Lanes]) -> Result<()> {
        self.noise.fill(&self.recipe.noise, rows);
        for (filter, feed) in self.filters.iter_mut().zip(&self.recipe.feeds) {
            rows.iter_mut().for_each(|row| add_scaled(row, 1.0, &filter.next(feed)));
        }
        to_data_units(&self.recipe.margin, rows);
        Ok(())
    }
}

vectorised! {
    fn to_data_units(margin: &Margin, rows: &mut [Lanes]) {
        for row in rows {
            margin.map_row(row);
        }
    }
}
