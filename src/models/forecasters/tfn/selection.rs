//! Chooses the orders that a `tfn` leaves out, by BIC: the transfers under a stand-in for the
//! noise, then the noise, and then the transfers again under that noise.

use super::fitted::{FittedTfn, shape};
use super::spec::Tfn;
use crate::control;
use crate::error::Result;
use crate::models::forecasters::arima::{
    AutoArima, Choice, Differencing, Effect, Evidence, Fitting, Order, Outline, Search, Terms,
    TriedModel, choose_differencing, seasonal_period,
};
use crate::models::summary::Criterion;
use crate::series::{Fill, Series};
use crate::stats::moments::mean;

/// `[r, s, b]` for each input.
type Shapes = Vec<[usize; 3]>;

/// The highest r, s and b that are tried.
const HIGHEST: [usize; 3] = [2, 3, 12];
/// Noise whose shocks fade at a lower rate than this is not differenced.
const SLOW: f64 = 0.85;
/// Changes to `[r, s, b]`: one at a time, and those that trade one for another.
const MOVES: [[isize; 3]; 12] = [
    [-1, 0, 0],
    [0, -1, 0],
    [0, -1, 1],
    [0, 1, 0],
    [0, 1, -1],
    [0, 2, -2],
    [1, 0, 0],
    [0, 0, -1],
    [0, 0, 1],
    [1, -1, 0],
    [-1, 1, 0],
    [0, 2, 0],
];

pub struct Selection<'a> {
    spec: &'a Tfn,
    record: &'a Series,
    /// With each input's transform and own model, but no orders yet.
    base: Outline,
    period: usize,
}

impl<'a> Selection<'a> {
    pub fn new(spec: &'a Tfn, record: &'a Series) -> Result<Self> {
        let mut base = spec.common.outline(record, "tfn")?;
        let is_given = spec.noise.is_some() || spec.seasonal.is_some();
        let own = if is_given { record.period() } else { seasonal_period(record) };
        let period = spec.common.period.unwrap_or(own);
        Order::new(spec.noise.unwrap_or_default(), spec.seasonal.unwrap_or_default(), period)
            .check_for(record)?;
        let effects = spec.transfers.iter().map(|transfer| transfer.effect(record, &spec.common));
        base.effects = effects.collect::<Result<_>>()?;
        Ok(Self { spec, record, base, period })
    }

    pub fn fit(&self) -> Result<FittedTfn> {
        let spec = self.spec;
        let opening = |orders: [Option<usize>; 3]| {
            std::array::from_fn(|i| orders[i].unwrap_or(usize::from(i == 0)))
        };
        let mut shapes: Shapes =
            spec.transfers.iter().map(|transfer| opening(transfer.orders)).collect();
        let mut noise = self.stand_in(self.base.transform.apply(self.record)?.values(), true);
        let mut transfer_candidates = self.choose_shapes(&mut shapes, noise)?;
        let mut candidates = Vec::new();
        if spec.noise.is_none() {
            (noise, candidates) = self.choose_noise(&shapes, noise)?;
            transfer_candidates = self.choose_shapes(&mut shapes, noise)?;
        }
        let outline =
            Outline { objective: spec.objective, ..self.outline(&shapes, noise.differencing)? };
        let model = outline.fit(self.record, noise.terms)?;
        let inputs: Vec<String> =
            model.effects.iter().map(|e| shape(e.name(), e.orders())).collect();
        let label = spec.label_with(&inputs, Some(noise));
        let choice = Choice { label, criterion: Criterion::Bic, candidates };
        Ok(FittedTfn { model, choice, transfer_candidates })
    }

    /// The noise as it was given, or else one that soaks up most kinds of persistence in `values`.
    fn stand_in(&self, values: &[f64], may_wander: bool) -> Order {
        let Tfn { noise, seasonal, common, .. } = self.spec;
        if let Some(noise) = noise {
            return Order::new(*noise, seasonal.unwrap_or_default(), self.period);
        }
        let fixed = (common.constant.mean == Some(true)).then_some(0);
        let given =
            [fixed.or((!may_wander).then_some(0)), seasonal.map(|[_, times, _]| times).or(fixed)];
        let found = choose_differencing(values, self.period, given, Evidence::BothTests);
        let regular = if found.regular == 0 { [2, 0, 0] } else { [1, found.regular, 1] };
        let by_season =
            if found.seasonal == 0 { [usize::from(self.period > 1), 0, 0] } else { [0, 1, 1] };
        Order::new(regular, seasonal.unwrap_or(by_season), self.period)
    }

    /// Tests what the transfers leave for its differencing, and searches its other orders.
    fn choose_noise(&self, shapes: &Shapes, stand_in: Order) -> Result<(Order, Vec<TriedModel>)> {
        let fitting = |order: Order| {
            let terms = Terms::of([0; 3], self.spec.seasonal.unwrap_or_default());
            Fitting::new(self.outline(shapes, order.differencing)?, self.record, terms)
        };
        // Under a regular difference the constant is a drift, which would leave a trend in the noise.
        let in_levels = Order::new([2, 0, 0], stand_in.seasonal(), self.period);
        let first = fitting(in_levels)?.sketch(in_levels.terms)?;
        // A few stray values can sway both tests, but not the rate at which shocks fade.
        let may_wander = first.noise.persistences()[0] > SLOW;
        let tested = self.stand_in(&first.noise_of(self.record)?, may_wander);
        let mut search = Search { criterion: Criterion::Bic, ..AutoArima::STEPWISE };
        if let Some([p, _, q]) = self.spec.seasonal {
            (search.least, search.most) = (Terms([0, 0, p, q]), Terms([5, 5, p, q]));
        }
        search.bound_for(self.record.len(), self.period);
        let (model, candidates) = control::quietly(|| search.run(&mut [fitting(tested)?]))?;
        Ok((model.noise.order(), candidates))
    }

    /// Improves one input's shape after another, and gives those that were tried.
    fn choose_shapes(&self, shapes: &mut Shapes, noise: Order) -> Result<Vec<TriedModel>> {
        let mut tried: Vec<(Shapes, f64)> = Vec::new();
        let transfers = &self.spec.transfers;
        if transfers.iter().all(|transfer| transfer.orders.iter().all(Option::is_some)) {
            return Ok(Vec::new());
        }
        let level = self.on_common_ground()?;
        let mut attempt = |shapes: Shapes| -> Result<Shapes> {
            if tried.iter().all(|(known, _)| *known != shapes) {
                let score = self.score(&shapes, noise, &level)?;
                tried.push((shapes, score));
            }
            let best = tried.iter().min_by(|a, b| a.1.total_cmp(&b.1));
            Ok(best.map(|(shapes, _)| shapes.clone()).unwrap_or_default())
        };
        *shapes = attempt(shapes.clone())?;
        let mut is_first_round = true;
        loop {
            let before = shapes.clone();
            for place in 0..transfers.len() {
                for shape in self.neighbours(place, shapes[place], is_first_round) {
                    let mut other = shapes.clone();
                    other[place] = shape;
                    *shapes = attempt(other)?;
                }
            }
            if *shapes == before && !is_first_round {
                break;
            }
            is_first_round = false;
        }
        Ok(tried.iter().map(|(shapes, score)| self.candidate(shapes, *score)).collect())
    }

    /// The shapes to try from this one: at first every delay, and later the `MOVES`.
    fn neighbours(&self, place: usize, shape: [usize; 3], every_delay: bool) -> Vec<[usize; 3]> {
        let (given, highest) = (self.spec.transfers[place].orders, self.highest(place));
        let moved = |change: &[isize; 3]| {
            let [r, s, b] = [0, 1, 2].map(|i| shape[i].checked_add_signed(change[i]));
            Some([r?, s?, b?])
        };
        let mut shapes: Vec<[usize; 3]> = match every_delay {
            true => (0..=highest[2]).map(|delay| [shape[0], shape[1], delay]).collect(),
            false => MOVES.iter().filter_map(moved).collect(),
        };
        shapes.retain(|shape| {
            (0..3).all(|i| given[i].map_or(shape[i] <= highest[i], |n| n == shape[i]))
        });
        shapes
    }

    fn highest(&self, place: usize) -> [usize; 3] {
        let given = self.spec.transfers[place].orders;
        std::array::from_fn(|i| given[i].unwrap_or(HIGHEST[i].min(1 + self.record.len() / 12)))
    }

    /// The record without the steps that the longest lags cannot reach, and the inputs without
    /// inner gaps, so that every shape is scored on the same values.
    fn on_common_ground(&self) -> Result<(Series, Vec<Series>)> {
        let (calendar, mut values) = (self.record.calendar(), self.record.values().to_vec());
        let mut inputs = Vec::new();
        for (place, effect) in self.base.effects.iter().enumerate() {
            let [_, s, b] = self.highest(place);
            let start = calendar.advanced(-((s + b) as i64));
            let known = effect.input().values_on(start, s + b + values.len())?;
            let input = Series::new(effect.name(), start, known)?.fill(Fill::Linear)?;
            for (value, lags) in values.iter_mut().zip(input.values().windows(s + b + 1)) {
                *value = if lags[0].is_nan() || lags[s + b].is_nan() { f64::NAN } else { *value };
            }
            inputs.push(input);
        }
        Ok((self.record.with_values(values)?, inputs))
    }

    /// Infinite for shapes that cannot be fitted. Exact fits are ranked by their size.
    fn score(
        &self,
        shapes: &Shapes,
        noise: Order,
        (record, inputs): &(Series, Vec<Series>),
    ) -> Result<f64> {
        let mut outline = self.outline(shapes, noise.differencing)?;
        outline
            .effects
            .iter_mut()
            .zip(inputs)
            .for_each(|(effect, input)| effect.replace_input(input));
        match Fitting::new(outline, record, noise.terms).and_then(|mut f| f.sketch(noise.terms)) {
            Ok(model) if model.estimation.loglik.is_none() => {
                Ok(model.coefficients().len() as f64 - 1e15)
            }
            Ok(model) => Ok(model.score(Criterion::Bic)),
            Err(error) if error.is_interrupt() => Err(error),
            Err(_) => Ok(f64::INFINITY),
        }
    }

    fn candidate(&self, shapes: &Shapes, score: f64) -> TriedModel {
        let inputs = self.base.effects.iter().zip(shapes);
        let names: Vec<String> =
            inputs.map(|(effect, orders)| shape(effect.name(), *orders)).collect();
        let objection = if score == f64::INFINITY { "cannot be fitted" } else { "" }.to_string();
        TriedModel {
            model: names.join(" + "),
            score: (score.abs() < 1e14).then_some(score),
            objection,
        }
    }

    fn outline(&self, shapes: &Shapes, differencing: Differencing) -> Result<Outline> {
        // A seasonal difference is there for the seasons, and is no reason to expect a trend.
        let [mean, drift] =
            self.spec.common.constant.under(differencing, differencing.seasonal == 0)?;
        let mut outline = Outline { differencing, mean, drift, ..self.base.clone() };
        let inputs = outline.effects.iter_mut().zip(&self.spec.transfers);
        for ((effect, transfer), &[r, s, b]) in inputs.zip(shapes) {
            (effect.delta, effect.numerator, effect.delay) = (vec![0.0; r], vec![0.0; s + 1], b);
            effect.initial = vec![0.0; if self.spec.initial_state { r } else { 0 }];
            effect.accumulation =
                (!transfer.differenced && differencing.count() > 0).then_some(differencing);
            effect.centre = self.centre(effect, differencing, mean || drift)?;
        }
        Ok(outline)
    }

    /// The line to measure an input from: such that, where the model has a constant, that is the
    /// mean of the differenced output, and such that a differenced input starts at rest.
    fn centre(
        &self,
        effect: &Effect,
        differencing: Differencing,
        has_constant: bool,
    ) -> Result<[f64; 2]> {
        let input = effect.scaled_input(self.record)?;
        let constant = |values: &[f64]| Some(mean(values)).filter(|m| has_constant && !m.is_nan());
        if differencing.count() == 0 || effect.accumulation.is_some() {
            return Ok([constant(input.values()).unwrap_or(0.0), 0.0]);
        }
        let slope = constant(&differencing.apply(input.values())).unwrap_or(0.0)
            / differencing.span() as f64;
        let first = input.values().iter().position(|value| !value.is_nan()).unwrap_or(0);
        Ok([input.values()[first] - slope * first as f64, slope])
    }
}
