//! The options that specs share.

use super::prelude::*;
use crate::models::{Method, Spec};
use crate::series::TransformSpec;

/// The option that every spec takes.
pub const SPEC_NAME: &[Opt] =
    &[Opt::text("name", "Its label in tables and plots.").otherwise("the family and transform")];

/// The transform options of a spec that takes logarithms unless told otherwise.
pub const TRANSFORM_LOG: &[Opt] = &[TRANSFORM.default("log"), LAMBDA, SHIFT];

/// The transform options of a spec that takes the values as they are unless told otherwise.
pub const TRANSFORM_NONE: &[Opt] = &[TRANSFORM.default("none"), LAMBDA, SHIFT];

const TRANSFORM: Opt = Opt::choice(
    "transform",
    &["none", "log", "sqrt", "box_cox"],
    "The scale on which the model is fitted. Results come back in the data's units.",
);
const LAMBDA: Opt = Opt::number("lambda", "The Box-Cox power.").otherwise("estimated");
const SHIFT: Opt = Opt::number("shift", "Added to the values before the transform.").default("0");

impl Call<'_> {
    /// The transform that the options ask for. A `lambda` on its own asks for Box-Cox.
    pub fn transform(&self) -> Result<TransformSpec> {
        let (lambda, shift) =
            (self.get("lambda").optional(Arg::number)?, self.get("shift").number()?);
        let word = match self.get("transform") {
            transform if lambda.is_some() && !transform.is_given() => "box_cox".to_string(),
            transform => transform.text()?,
        };
        let unused = |option: &str, needed: &str| {
            Err(Error::argument(format!("{option} does nothing when the transform is \"{word}\""))
                .within(self.name())
                .with_help(format!("leave it out, or pass #{{ transform: \"{needed}\" }}")))
        };
        match word.as_str() {
            "box_cox" => Ok(TransformSpec::BoxCox { lambda, shift }),
            _ if lambda.is_some() => unused("lambda", "box_cox"),
            "log" => Ok(TransformSpec::Log { shift }),
            "sqrt" => Ok(TransformSpec::Sqrt { shift }),
            _ if shift != 0.0 => unused("shift", "log"),
            _ => Ok(TransformSpec::None),
        }
    }

    /// The spec of `method`, under the `name` option if that was given.
    pub fn spec(&self, method: impl Method + 'static) -> Result<Output> {
        Ok(Spec::new(method).named(self.get("name").optional(Arg::text)?).into())
    }
}
