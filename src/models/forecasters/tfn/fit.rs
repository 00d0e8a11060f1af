//! From a record to a transfer function with noise.

use super::fitted::FittedTfn;
use super::selection::Selection;
use super::spec::{Tfn, Transfer};
use crate::error::Result;
use crate::models::forecasters::arima::Order;
use crate::models::{Fitted, Method, tagged};
use crate::series::{Frame, Series};

impl Tfn {
    /// Chooses the orders that were left out, and estimates everything together.
    pub fn estimate(&self, record: &Series) -> Result<FittedTfn> {
        self.check()?;
        let fitted = Selection::new(self, record)?.fit()?;
        fitted.warn_of_feedback(record)?;
        Ok(fitted)
    }
}

tagged!("tfn": Tfn as Method);

impl Method for Tfn {
    fn label(&self) -> String {
        let inputs: Vec<String> = self.transfers.iter().map(Transfer::label).collect();
        let noise = self.noise.map(|noise| Order::new(noise, self.seasonal.unwrap_or_default(), 1));
        self.label_with(&inputs, noise)
    }

    fn is_generator(&self) -> bool {
        false
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        Ok(Box::new(self.estimate(record.only("tfn")?)?))
    }
}
