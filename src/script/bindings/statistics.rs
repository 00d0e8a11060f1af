//! Statistics.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "statistics", title: "Statistics", functions: &[] };
