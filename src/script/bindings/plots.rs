//! Plots.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "plots", title: "Plots", functions: &[] };
