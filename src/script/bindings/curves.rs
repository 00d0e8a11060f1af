//! Trend curves and VARX.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "curves", title: "Trend curves and VARX", functions: &[] };
