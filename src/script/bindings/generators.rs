//! Flow generators.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "generators", title: "Flow generators", functions: &[] };
