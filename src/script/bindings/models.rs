//! Fitting, generating and comparing.

use crate::script::prelude::*;

pub const TOPIC: Topic =
    Topic { name: "models", title: "Fitting, generating and comparing", functions: &[] };
