//! One call of a declared function: its arguments and options, by name.

use std::borrow::Cow;

use rhai::{Dynamic, Map};

use super::argument::Arg;
use super::context::Context;
use super::signature::{Kind, Signature};
use crate::control;
use crate::error::{Error, Result};

/// What a binding is given.
pub struct Call<'a> {
    function: &'static Signature,
    arguments: &'a [&'a Dynamic],
    options: Option<&'a Map>,
    context: &'a Context,
}

impl<'a> Call<'a> {
    /// Checks the arguments and options against the declaration.
    pub(super) fn new(
        function: &'static Signature,
        arguments: &'a [&'a Dynamic],
        options: Option<&'a Map>,
        context: &'a Context,
    ) -> Result<Self> {
        let call = Self { function, arguments, options, context };
        let (name, usage) = (function.name(), || format!("call it as {}", function.usage()));
        if arguments.len() > function.parameters().count() {
            let takes_orders =
                function.parameters().next().is_some_and(|first| first.name == "order");
            let surplus = arguments[arguments.len() - 1];
            let first_option = function.all_options().next();
            let help = match first_option.filter(|option| option.kind.takes_a_number()) {
                _ if takes_orders && arguments.iter().all(|argument| argument.is_int()) => {
                    format!("put the orders in an array, as in {name}([1, 0, 1])")
                }
                Some(option) if surplus.is_int() || surplus.is_float() => format!(
                    "an option needs its name, as in #{{ {}: {surplus} }}; {}",
                    option.name,
                    usage()
                ),
                _ => usage(),
            };
            return Err(Error::argument(format!(
                "the last argument of {name} must be its options"
            ))
            .with_help(help));
        }
        for key in options.into_iter().flat_map(Map::keys) {
            call.check_option(key)?;
        }
        Ok(call)
    }

    fn check_option(&self, key: &str) -> Result<()> {
        let Some(option) = self.function.all_options().find(|option| option.name == key) else {
            if self.function.parameters().any(|parameter| parameter.name == key) {
                return Err(Error::argument(format!("{key} is not an option of {}", self.name()))
                    .with_help(format!("give it in its place: {}", self.function.usage())));
            }
            let known: Vec<&str> = self.function.all_options().map(|option| option.name).collect();
            return Err(Error::unknown("option", key, &known).within(self.name()));
        };
        let given = self.get(option.name);
        let place = self.function.parameters().position(|parameter| parameter.name == key);
        let in_place = place.and_then(|place| self.arguments.get(place));
        let as_option = self.options.and_then(|options| options.get(key));
        if let Some((first, second)) = in_place.zip(as_option)
            && !(first.is_unit() || second.is_unit())
            && first.to_string() != second.to_string()
        {
            control::warn(format!("{} was given {key} twice, and uses {first}", self.name()));
        }
        match option.kind {
            _ if !given.is_given() => Ok(()),
            Kind::Number => given.number().map(drop),
            Kind::Count => given.count().map(drop),
            Kind::Flag => given.flag().map(drop),
            Kind::Choice(words) => given.word(words).map(drop),
            Kind::Text | Kind::Other(_) => Ok(()),
        }
    }

    /// The name of the function, for messages.
    pub fn name(&self) -> &'static str {
        self.function.name()
    }

    /// The parameter or option of that name, or else its declared default. `()` counts as left out.
    pub fn get(&self, name: &'static str) -> Arg<'a> {
        let parameter = self.function.parameters().enumerate().find(|(_, p)| p.name == name);
        let option = self.function.all_options().find(|option| option.name == name);
        assert!(parameter.is_some() || option.is_some(), "{name} is not declared");
        let given = parameter
            .and_then(|(place, _)| self.arguments.get(place).copied())
            .filter(|value| !value.is_unit())
            .or_else(|| self.options?.get(name))
            .filter(|value| !value.is_unit());
        let default = || parameter.and_then(|(_, p)| p.default).or_else(|| option?.default);
        let value = given.map(Cow::Borrowed).or_else(|| default().map(literal).map(Cow::Owned));
        Arg::new(self.function, name, value, given.is_some())
    }

    /// The `seed` option, or else the run's default, or else one that is drawn and shown.
    pub fn seed(&self) -> Result<u64> {
        let given = self.get("seed").optional(Arg::count)?;
        Ok(self.context.seed(self.name(), given.map(|seed| seed as u64)))
    }

    pub(super) fn context(&self) -> &'a Context {
        self.context
    }
}

/// The value of a declared default.
fn literal(text: &str) -> Dynamic {
    if let Some(items) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        return items.split_terminator(',').map(|item| literal(item.trim())).collect();
    }
    (text.parse().map(Dynamic::from_int).ok())
        .or_else(|| text.parse().map(Dynamic::from_float).ok())
        .or_else(|| text.parse().map(Dynamic::from_bool).ok())
        .unwrap_or_else(|| text.trim_matches('"').into())
}
