//! Tests of hypotheses.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "hypothesis", title: "Tests of hypotheses", functions: &[] };
