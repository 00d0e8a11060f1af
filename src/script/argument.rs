//! Typed readers for one argument or option. Their errors name it.

use std::any::Any;
use std::borrow::Cow;

use rhai::{Array, Dynamic, ImmutableString, Map};

use super::object::{self, Custom, Opaque};
use super::signature::Signature;
use crate::error::{Error, Result};
use crate::models::{Model, Spec};
use crate::report::Value;
use crate::series::{Calendar, Frame, Series};
use crate::study::ensemble::{Ensemble, Flows};

/// The name of a series that was given none.
pub const UNNAMED: &str = "x";

/// The largest whole number that a float holds exactly.
const LARGEST_EXACT: f64 = 9_007_199_254_740_992.0;

/// One argument or option, which may have been left out.
#[derive(Clone)]
pub struct Arg<'a> {
    function: &'static Signature,
    name: &'static str,
    /// Its place, if it is an item of the array that was given.
    item: Option<usize>,
    value: Option<Cow<'a, Dynamic>>,
    given: bool,
}

impl<'a> Arg<'a> {
    pub(super) fn new(
        function: &'static Signature,
        name: &'static str,
        value: Option<Cow<'a, Dynamic>>,
        given: bool,
    ) -> Self {
        Self { function, name, item: None, value, given }
    }

    /// Whether the caller gave it, rather than leaving it to its default.
    pub fn is_given(&self) -> bool {
        self.given
    }

    /// Whether it is a `Series`, `Frame`, `Spec`, `Model`, `Ensemble`, `bool` or `Opaque` type.
    pub fn is<T: Any + Clone + Send + Sync>(&self) -> bool {
        self.cast::<T>().is_some()
    }

    /// Whether it is an integer or a float.
    pub fn is_number(&self) -> bool {
        self.value.as_deref().and_then(object::number).is_some()
    }

    /// Whether it is text.
    pub fn is_text(&self) -> bool {
        self.value.as_deref().is_some_and(|value| value.is_string() || value.is_char())
    }

    /// Whether it is an array.
    pub fn is_array(&self) -> bool {
        self.value.as_deref().is_some_and(Dynamic::is_array)
    }

    /// Whether it is an array of numbers and gaps.
    pub fn is_numbers(&self) -> bool {
        let numeric = |item: &Dynamic| item.is_unit() || object::number(item).is_some();
        let array = self.value.as_deref().and_then(Dynamic::read_lock::<Array>);
        array.is_some_and(|items| items.iter().all(numeric))
    }

    /// Reads it with `read`, unless it was left out and has no default.
    pub fn optional<T>(&self, read: fn(&Self) -> Result<T>) -> Result<Option<T>> {
        self.value.as_ref().map(|_| read(self)).transpose()
    }

    /// Reads it with `read`, unless it was left out: the default is then the options' own.
    pub fn given<T>(&self, read: fn(&Self) -> Result<T>) -> Result<Option<T>> {
        self.given.then(|| read(self)).transpose()
    }

    /// Reads it into `option` if the caller gave it, and else leaves the default that is there.
    pub fn assign<T>(&self, option: &mut T, read: fn(&Self) -> Result<T>) -> Result<()> {
        if self.given {
            *option = read(self)?;
        }
        Ok(())
    }

    /// Reads each item of an array. Anything else is one item, and what was left out is none.
    pub fn list<T>(&self, read: fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for item in self.items() {
            items.push(read(&item)?);
        }
        Ok(items)
    }

    /// The items that `list` reads.
    pub fn items(&self) -> Vec<Self> {
        let Some(items) = self.cast::<Array>() else {
            return self.value.iter().map(|_| self.clone()).collect();
        };
        let item = |(place, value)| Self { item: Some(place), ..self.holding(value) };
        items.into_iter().enumerate().map(item).collect()
    }

    /// The keys and values of a map, in the order of the keys.
    pub fn entries(&self) -> Result<Vec<(String, Self)>> {
        let map = self.cast::<Map>().ok_or_else(|| self.mismatch("a map"))?;
        Ok(map.into_iter().map(|(key, value)| (key.to_string(), self.holding(value))).collect())
    }

    fn holding(&self, value: Dynamic) -> Self {
        Self { value: Some(Cow::Owned(value)), ..*self }
    }

    /// A finite number.
    pub fn number(&self) -> Result<f64> {
        let number = self.value.as_deref().and_then(object::number);
        number.filter(|number| number.is_finite()).ok_or_else(|| self.mismatch("a number"))
    }

    /// A whole number of either sign.
    pub fn integer(&self) -> Result<i64> {
        let whole = |x: &f64| x.fract() == 0.0 && x.abs() <= LARGEST_EXACT;
        let exact = self.value.as_deref().and_then(|value| value.as_int().ok());
        match (exact, self.number()) {
            (Some(integer), _) => Ok(integer),
            (None, Ok(x)) if whole(&x) => Ok(x as i64),
            (None, Ok(x)) if x.abs() > LARGEST_EXACT => Err(self.mismatch("within the limits")),
            _ => Err(self.mismatch("a whole number")),
        }
    }

    /// A whole number from 0.
    pub fn count(&self) -> Result<usize> {
        usize::try_from(self.integer()?).map_err(|_| self.mismatch("0 or more"))
    }

    /// The number of a month. Whoever counts the years checks it against their calendar.
    pub fn month(&self) -> Result<u32> {
        u32::try_from(self.integer()?).map_err(|_| self.mismatch("a month from 1 to 12"))
    }

    /// True or false.
    pub fn flag(&self) -> Result<bool> {
        self.cast().ok_or_else(|| self.mismatch("true or false"))
    }

    /// Text.
    pub fn text(&self) -> Result<String> {
        (self.cast::<ImmutableString>().map(String::from))
            .or_else(|| self.cast::<char>().map(String::from))
            .ok_or_else(|| self.mismatch("text in double quotes"))
    }

    /// A date as text. A year or a step may also be a number.
    pub fn date(&self) -> Result<String> {
        (self.text().or_else(|_| self.integer().map(|year| year.to_string())))
            .map_err(|_| self.mismatch("a date such as \"1990-01\""))
    }

    /// The place among `words` of the one that was given.
    pub fn word(&self, words: &[&str]) -> Result<usize> {
        let text = self.text()?;
        let unknown = || {
            let help =
                Error::unknown(self.name, &text, words).help().unwrap_or_default().to_string();
            let function = self.function.name();
            Error::argument(format!("{function}: \"{text}\" is not a choice for `{}`", self.name))
                .with_help(help)
        };
        words.iter().position(|word| *word == text).ok_or_else(unknown)
    }

    /// What goes with the word that was given.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
        Ok(choices[self.word(&words)?].1)
    }

    /// A number, an array of numbers, or a series' values. A gap, `()` or NaN, is NaN.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        if self.is::<Series>() || self.is::<Frame>() {
            return Ok(self.series()?.values().to_vec());
        }
        let value = self.value.as_deref();
        let Some(items) = value.and_then(Dynamic::read_lock::<Array>) else {
            let number = value.and_then(object::number);
            return Ok(vec![number.ok_or_else(|| self.mismatch("an array of numbers"))?]);
        };
        let read = |(place, item): (usize, &Dynamic)| {
            object::number(item).or(item.is_unit().then_some(f64::NAN)).ok_or_else(|| {
                Self { item: Some(place), ..self.holding(item.clone()) }.mismatch("a number")
            })
        };
        items.iter().enumerate().map(read).collect()
    }

    /// A series, a frame of one column, or an array of numbers as an undated series.
    pub fn series(&self) -> Result<Series> {
        match (self.cast::<Series>(), self.cast::<Frame>()) {
            (Some(series), _) => Ok(series),
            (_, Some(frame)) => frame.only(self.function.name()).cloned(),
            _ if self.is_numbers() => Series::new(UNNAMED, Calendar::undated(1)?, self.numbers()?),
            _ => Err(self.mismatch("a series")),
        }
    }

    /// A frame, or anything that `columns` takes, lined up by date. Unnamed series get numbers.
    pub fn frame(&self) -> Result<Frame> {
        if let Some(frame) = self.cast() {
            return Ok(frame);
        }
        let mut columns = self.columns()?;
        let unnamed = columns.iter_mut().filter(|column| column.name() == UNNAMED);
        for (column, number) in unnamed.skip(1).zip(2..) {
            *column = column.renamed(&format!("{UNNAMED}_{number}"));
        }
        Frame::new(columns)
    }

    /// The series in a series, a frame or an array of those. They may differ in their calendars.
    pub fn columns(&self) -> Result<Vec<Series>> {
        match self.cast::<Frame>() {
            Some(frame) => Ok(frame.columns().to_vec()),
            None if self.is::<Series>() || self.is_numbers() => Ok(vec![self.series()?]),
            None if self.is_array() && self.item.is_none() => {
                Ok(self.list(Self::columns)?.concat())
            }
            None => Err(self.mismatch("a series or a frame")),
        }
    }

    /// A series, a frame or an ensemble.
    pub fn flows(&self) -> Result<Flows> {
        match self.cast() {
            Some(ensemble) => Ok(Flows::Ensemble(ensemble)),
            None if self.is::<Series>() || self.is::<Frame>() || self.is_array() => {
                self.frame().map(Flows::Record)
            }
            None => Err(self.mismatch("a series, a frame or an ensemble")),
        }
    }

    /// A spec.
    pub fn spec(&self) -> Result<Spec> {
        self.cast().ok_or_else(|| self.mismatch("a spec"))
    }

    /// A fitted model.
    pub fn model(&self) -> Result<Model> {
        self.cast().ok_or_else(|| self.mismatch("a fitted model"))
    }

    /// An ensemble.
    pub fn ensemble(&self) -> Result<Ensemble> {
        self.cast().ok_or_else(|| self.mismatch("an ensemble"))
    }

    /// A topic's own type; `wanted` names it in the error, as in "a transfer".
    pub fn opaque<T: Opaque + Clone>(&self, wanted: &str) -> Result<T> {
        self.cast().ok_or_else(|| self.mismatch(wanted))
    }

    /// Anything, as data: the way to tables, plots and reports. A model or ensemble is its report.
    pub fn value(&self) -> Result<Value> {
        self.value.as_deref().map_or(Ok(Value::Null), object::to_value)
    }

    pub(super) fn dynamic(&self) -> Dynamic {
        self.value.as_deref().cloned().unwrap_or_default()
    }

    fn cast<T: Any + Clone + Send + Sync>(&self) -> Option<T> {
        let value = self.value.as_deref()?;
        let custom = || value.read_lock::<Custom>()?.downcast::<T>().cloned();
        value.read_lock::<T>().map(|value| value.clone()).or_else(custom)
    }

    /// The error for an argument that is not what is `wanted`, as in "a series or a table".
    pub fn mismatch(&self, wanted: &str) -> Error {
        let function = self.function.name();
        let name = match self.item {
            Some(place) => format!("{}[{place}]", self.name),
            None => self.name.to_string(),
        };
        let message = match self.value.as_deref().map(object::describe) {
            Some(found) => format!("{function}: {name} must be {wanted}, but it is {found}"),
            None => format!("{function} needs {name}, which must be {wanted}"),
        };
        let help = if self.is::<Spec>() && wanted.contains("model") {
            "fit it first, as in data.fit(spec)".to_string()
        } else if self.is::<Ensemble>() && wanted.contains("series") {
            format!(
                "pick one realisation, as in e[0], or take each in turn with e.map(|r| r.{function}(..))"
            )
        } else if self.is::<Model>() && wanted.contains("ensemble") {
            "generate flows first, as in model.generate()".to_string()
        } else if self.is_text() && wanted.contains("a spec") {
            "a spec is a call without quotes, such as longterm(); models() lists them".to_string()
        } else if self.is_text() && wanted.contains("series") {
            "load the data first, with read(path) or dataset(name)".to_string()
        } else {
            format!("call it as {}", self.function.usage())
        };
        Error::argument(message).with_help(help)
    }
}
