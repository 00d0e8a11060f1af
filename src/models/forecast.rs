//! What a forecast is asked, and what a model answers.

use crate::error::{Error, Result};
use crate::limits;
use crate::numeric::normal;
use crate::series::{Series, Transform};

/// What to forecast.
#[derive(Debug, Clone)]
pub struct ForecastRequest {
    /// Steps after the record's end.
    pub steps: usize,
    /// The probability that the interval holds the value.
    pub level: f64,
    /// Future values of the model's inputs, matched by name and date. May be empty.
    pub inputs: Vec<Series>,
}

impl ForecastRequest {
    pub(super) fn check(&self) -> Result<()> {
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
