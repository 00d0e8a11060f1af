//! ARIMA and transfer-function specs.

use crate::script::prelude::*;

pub const TOPIC: Topic =
    Topic { name: "arima", title: "ARIMA and transfer-function specs", functions: &[] };
