//! What a forecast is asked, and what a model answers.

use crate::control;
use crate::error::{Error, Result, count};
use crate::limits;
use crate::numeric::normal;
use crate::series::{Frame, Series, Transform};

/// What to forecast.
#[derive(Debug, Clone)]
pub struct ForecastRequest {
    /// Steps after the record's end.
    pub steps: usize,
    /// The probability that the interval holds the value.
    pub level: f64,
    /// Future values of the model's inputs, matched by name and date. May be empty.
    pub inputs: Vec<Series>,
    /// Whether values that a spec's input has after the record's end are taken as known.
    pub later_inputs: bool,
}

impl ForecastRequest {
    /// A forecast of `steps` steps with 95% intervals, and no inputs but the spec's own.
    pub fn new(steps: usize) -> Self {
        Self { steps, level: 0.95, inputs: Vec::new(), later_inputs: true }
    }

    /// Refuses a request that makes no sense.
    pub fn check(&self) -> Result<()> {
        if self.steps == 0 {
            return Err(
                Error::argument("a forecast of 0 steps is empty").with_help("ask for at least 1")
            );
        }
        if !(self.level > 0.0 && self.level < 1.0) {
            return Err(Error::argument(format!("level is {}", self.level))
                .with_help("give a probability between 0 and 1, such as 0.95"));
        }
        limits::check("the number of steps", self.steps, limits::FORECAST_STEPS)
    }

    /// The interval's half width, in standard errors.
    pub fn z(&self) -> f64 {
        normal::quantile(0.5 + self.level / 2.0)
    }

    /// For each of a model's `inputs`, its values at the steps after `record`, as far as they are
    /// known without a gap. Given values come before the input's own.
    pub fn future_inputs(&self, inputs: &[&Series], record: &Frame) -> Result<Vec<Vec<f64>>> {
        let future = record.calendar().advanced(record.len() as i64);
        let own = |input: &&Series| match self.later_inputs {
            true => input.values_on(future, self.steps),
            false => Ok(vec![f64::NAN; self.steps]),
        };
        let mut known: Vec<Vec<f64>> = inputs.iter().map(own).collect::<Result<_>>()?;
        let names: Vec<&str> = inputs.iter().map(|input| input.name()).collect();
        for (place, given) in self.matched(&names)? {
            for (value, new) in known[place].iter_mut().zip(self.given_values(given, record)?) {
                *value = if new.is_nan() { *value } else { new };
            }
        }
        for values in &mut known {
            values.truncate(values.iter().take_while(|value| !value.is_nan()).count());
        }
        Ok(known)
    }

    /// Each given series, with the place in `names` of the input that it is for. One for each input
    /// go in order if their names do not tell them apart, as those of plain arrays do not.
    fn matched(&self, names: &[&str]) -> Result<Vec<(usize, &Series)>> {
        let Some(first) = self.inputs.first().filter(|_| !names.is_empty()) else {
            return Ok(Vec::new());
        };
        if self.inputs.len() == names.len() && self.inputs.iter().all(|s| s.name() == first.name())
        {
            return Ok(self.inputs.iter().enumerate().collect());
        }
        let place = |given: &Series| names.iter().position(|&name| name == given.name());
        let matched: Vec<_> = self.inputs.iter().filter_map(|s| Some((place(s)?, s))).collect();
        // A frame may hold other columns too; but beside an input left out, one may be misspelt.
        match self.inputs.iter().find(|given| place(given).is_none()) {
            Some(stray) if matched.is_empty() => {
                return Err(Error::unknown("input", stray.name(), names));
            }
            Some(stray) if matched.len() < names.len() => control::warn(format!(
                "\"{}\" was not used, since the model's inputs are {}",
                stray.name(),
                names.join(", ")
            )),
            _ => {}
        }
        Ok(matched)
    }

    /// A series without dates is taken as the next steps, unless it is long enough to span the record.
    fn given_values(&self, given: &Series, record: &Frame) -> Result<Vec<f64>> {
        let (own, future) = (given.calendar(), record.calendar().advanced(record.len() as i64));
        let is_bare = !own.is_dated() && own.first == 0;
        // An undated record that was cut from a longer one counts from where that began.
        let past = if future.is_dated() { record.len() as i64 } else { future.first };
        let spans_record = given.len() != self.steps && given.len() as i64 >= past;
        if is_bare && !spans_record {
            return given.values_on(own, self.steps);
        }
        if is_bare && own.frequency != future.frequency {
            return Err(Error::data(format!(
                "the input \"{}\" has {} and no dates, so it may start with the record or after it",
                given.name(),
                count(given.len(), "value")
            ))
            .with_help(format!(
                "give just the {} from {} on, or date it with series(values, #{{ start: ... }})",
                count(self.steps, "value"),
                future.label(0)
            )));
        }
        let values = given.values_on(future, self.steps)?;
        if values.iter().all(|value| value.is_nan()) {
            let (name, start, end) = (given.name(), given.start(), given.end());
            return Err(Error::data(format!(
                "the forecast starts at {}, but the input \"{name}\" runs from {start} to {end}",
                future.label(0)
            ))
            .with_help("give its values at the dates to forecast, or as a plain array"));
        }
        Ok(values)
    }
}

/// One site's forecast, by step.
#[derive(Debug, Clone, Default)]
pub struct SiteForecast {
    /// In the data's units.
    pub median: Vec<f64>,
    /// In the data's units.
    pub mean: Vec<f64>,
    /// The interval's lower end.
    pub lower: Vec<f64>,
    /// The interval's upper end; infinite if it has none.
    pub upper: Vec<f64>,
    /// The standard error on the model's scale.
    pub se: Vec<f64>,
    /// Each input's name, and for how many steps it was taken as known. The rest were forecast.
    pub inputs: Vec<(String, usize)>,
    /// Each step's scale and its centre there, if it is normal on that scale; and else empty.
    pub normal: Vec<(Transform, f64)>,
}

/// The share of a change that is reached in `step`, if all of it takes `steps`.
pub fn share_reached(step: usize, steps: usize) -> f64 {
    ((step as f64 + 0.5) / steps as f64).min(1.0)
}

impl SiteForecast {
    /// The forecast that moves evenly from this one to `later` over `steps` steps.
    pub fn blended(mut self, later: &Self, steps: usize) -> Self {
        self.normal.clear();
        let parts = [
            (&mut self.median, &later.median),
            (&mut self.mean, &later.mean),
            (&mut self.lower, &later.lower),
            (&mut self.upper, &later.upper),
            (&mut self.se, &later.se),
        ];
        for (own, later) in parts {
            for (step, (own, later)) in own.iter_mut().zip(later).enumerate() {
                let share = share_reached(step, steps);
                *own = if share == 1.0 { *later } else { (1.0 - share) * *own + share * later };
            }
        }
        self
    }

    /// Adds a step that is normal on the scale of `transform`, with an interval of `z` standard errors.
    pub fn push_normal(&mut self, transform: Transform, centre: f64, se: f64, z: f64) {
        self.median.push(transform.inverse(centre));
        self.mean.push(transform.mean_of_inverse(centre, se));
        self.lower.push(transform.inverse(centre - z * se));
        self.upper.push(transform.inverse(centre + z * se));
        self.se.push(se);
        self.normal.push((transform, centre));
    }
}
