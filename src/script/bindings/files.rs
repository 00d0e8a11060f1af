//! Files and data sets.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "files", title: "Files and data sets", functions: &[] };
