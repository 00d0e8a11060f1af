//! Droughts and storage.

use crate::script::prelude::*;

pub const TOPIC: Topic = Topic { name: "supply", title: "Droughts and storage", functions: &[] };
