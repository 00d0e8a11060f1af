//! Identifying, checking and forecasting.

use crate::script::prelude::*;

pub const TOPIC: Topic =
    Topic { name: "forecasting", title: "Identifying, checking and forecasting", functions: &[] };
