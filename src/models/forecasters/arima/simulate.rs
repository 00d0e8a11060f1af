//! Realisations of a regression with ARIMA noise.
//!
//! The level and the inputs follow the dates. Stationary noise starts from its stationary
//! distribution. Integrated noise has none, so it starts from the level and seasonal pattern at
//! the record's end, whatever the dates.

use std::sync::Arc;

use super::feed::{Feed, Filter};
use super::sarimax::{Sarimax, output};
use super::source::{Flow, Source};
use crate::control;
use crate::error::Result;
use crate::models::simulate::{Paths, Plan, Simulator, invert_transform};
use crate::models::{Basis, Generate};
use crate::numeric::lanes::{Lanes, add_scaled, vectorised};
use crate::numeric::random::Streams;
use crate::series::{Frame, Transform};

impl Generate for Sarimax {
    fn can_go_on(&self) -> bool {
        true
    }

    fn simulator(
        &self,
        _: &Basis,
        history: Option<&Frame>,
        plan: &Plan,
    ) -> Result<Arc<dyn Simulator>> {
        let record = output(history)?;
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
            transform: self.transform,
            noise,
            feeds: feeds.collect::<Result<_>>()?,
        }))
    }
}

struct Recipe {
    transform: Transform,
    noise: Source,
    feeds: Vec<Feed>,
}

impl Simulator for Recipe {
    fn start(self: Arc<Self>, streams: Streams) -> Result<Box<dyn Paths>> {
        let feeds = self.feeds.iter().zip(0..);
        let filters =
            feeds.map(|(feed, input)| Filter::start(feed, streams.for_input(input))).collect();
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
        to_data_units(self.recipe.transform, rows);
        Ok(())
    }
}

vectorised! {
    fn to_data_units(transform: Transform, rows: &mut [Lanes]) {
        for row in rows {
            invert_transform(transform, 0.0, 1.0, row);
        }
    }
}
