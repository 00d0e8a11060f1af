//! What a forecast is asked, and what a model answers.

use crate::error::{Error, Result};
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
        let is_only = inputs.len() == 1 && self.inputs.len() == 1;
        let mut matched = false;
        for given in &self.inputs {
            if let Some(place) = names.iter().position(|&name| is_only || name == given.name()) {
                matched = true;
                for (value, new) in known[place].iter_mut().zip(self.given_values(given, record)?) {
                    *value = if new.is_nan() { *value } else { new };
                }
            }
        }
        // A frame may hold other columns too, but one that holds no input is a mistake.
        if let (false, Some(given), Some(_)) = (matched, self.inputs.first(), names.first()) {
            return Err(Error::unknown("input", given.name(), &names));
        }
        for values in &mut known {
            values.truncate(values.iter().take_while(|value| !value.is_nan()).count());
        }
        Ok(known)
    }

    /// A series without dates is taken as the next steps, unless it spans an undated record.
    fn given_values(&self, given: &Series, record: &Frame) -> Result<Vec<f64>> {
        let (own, future) = (given.calendar(), record.calendar().advanced(record.len() as i64));
        let is_bare = !own.is_dated() && own.first == 0;
        let is_own_span = own.frequency == future.frequency && given.len() as i64 >= future.first;
        if is_bare && (given.len() == self.steps || !is_own_span) {
            return given.values_on(own, self.steps);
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
}

impl SiteForecast {
    /// Adds a step that is normal on the scale of `transform`, with an interval of `z` standard errors.
    pub fn push_normal(&mut self, transform: Transform, centre: f64, se: f64, z: f64) {
        self.median.push(transform.inverse(centre));
        self.mean.push(transform.mean_of_inverse(centre, se));
        self.lower.push(transform.inverse(centre - z * se));
        self.upper.push(transform.inverse(centre + z * se));
        self.se.push(se);
    }
}
