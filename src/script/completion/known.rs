//! What is known of the value before a dot, without running anything slow or with an effect.

use std::sync::Arc;

use rhai::{Array, Dynamic};

use crate::models::{Model, Spec};
use crate::report::{Plot, Report, Table};
use crate::script::hints::Surroundings;
use crate::script::scan::{self, Token, TokenKind};
use crate::script::sorts::{Gives, RECORD, Sort};
use crate::script::{Session, bindings, fields, object};
use crate::series::{Frame, Series};
use crate::study::ensemble::Ensemble;

/// The fields whose names tell what they hold.
const FIELDS: [(&str, &[Sort]); 7] = [
    ("table scores unfitted risk annual percentiles tests candidates events", &[Sort::Table]),
    ("fitted residuals content supplied outflow series", RECORD),
    ("plot", &[Sort::Drawn]),
    ("values", &[Sort::Array, Sort::Numbers]),
    ("names dates rows columns sites warnings", &[Sort::Array]),
    ("len period missing realizations statistic p_value", &[Sort::Number]),
    ("name start end frequency label best verdict", &[Sort::Text]),
];

/// A value, as far as it is known.
pub struct Known {
    sorts: Vec<Sort>,
    /// Its fields.
    fields: Vec<String>,
    /// Its columns, sites or keys.
    pub keys: Vec<String>,
}

impl Known {
    /// The value of the chain that ends these tokens: a variable or its part as it is, and the
    /// result of a call as its function declares.
    pub fn at_end(tokens: &[Token], session: &Session) -> Option<Self> {
        if let Some(value) = session.peek(tokens) {
            return Some(Self::of(&value));
        }
        let (last, inside) = tokens.split_last()?;
        if !matches!(last.text, ")" | "]") {
            let [owner @ .., dot] = inside else { return None };
            return (dot.text == ".").then(|| Self::field(Self::at_end(owner, session), last.text));
        }
        let open = *scan::open_brackets(inside).last()?;
        let (before, within) = (&tokens[..open], &inside[open + 1..]);
        match (last.text, before) {
            ("]", [.., end]) if end.ends_operand() => {
                let [key] = within else { return None };
                let owner = Self::at_end(before, session)?;
                (key.kind != TokenKind::Name).then(|| owner.part(key.kind == TokenKind::Text))?
            }
            ("]", _) => Some(Self::sorted(&[Sort::Array, Sort::Numbers, Sort::Records])),
            (_, [earlier @ .., name]) if !session.defines(&format!("{}()", name.text)) => {
                let gives = bindings::find(name.text)?.result();
                let first = match earlier {
                    [owner @ .., dot] if dot.text == "." => owner,
                    _ => first_argument(within),
                };
                Self::given_by(gives, || Self::at_end(first, session))
            }
            _ => None,
        }
    }

    /// Whether it is any of these.
    pub fn is(&self, sorts: &[Sort]) -> bool {
        sorts.iter().any(|sort| *sort == Sort::Any || self.sorts.contains(sort))
    }

    /// Every name that can follow its dot.
    pub fn names(&self) -> Vec<String> {
        [&self.keys[..], &self.fields].concat()
    }

    fn of(value: &Dynamic) -> Self {
        let (keys, mut fields) = (fields::keys(value), fields::names(value));
        fields.retain(|name| !keys.contains(name));
        // Too long to be among its fields, they are made when asked for.
        fields.extend(value.is::<Ensemble>().then(|| "dates".to_string()));
        Self { sorts: sorts_of(value), fields, keys }.without_one_column_fields()
    }

    fn sorted(sorts: &[Sort]) -> Self {
        let fields = [Sort::Series, Sort::Frame, Sort::Table].into_iter();
        let fields = fields.filter(|sort| sorts.contains(sort)).flat_map(fields::fixed);
        let fields = fields.map(String::from).collect();
        Self { sorts: sorts.to_vec(), fields, keys: Vec::new() }.without_one_column_fields()
    }

    /// A frame has a series' `name` and `values` only if it has one column.
    fn without_one_column_fields(mut self) -> Self {
        if self.is(&[Sort::Frame]) && !self.is(&[Sort::Series]) {
            self.fields.retain(|name| name != "name" && name != "values");
        }
        self
    }

    fn given_by(gives: Gives, first: impl FnOnce() -> Option<Self>) -> Option<Self> {
        match gives {
            Gives::Unknown => None,
            Gives::A(sorts) => Some(Self::sorted(sorts)),
            Gives::Fields(sorts, names) => Some(Self {
                fields: names.split(' ').map(String::from).collect(),
                ..Self::sorted(sorts)
            }),
            Gives::Figure => {
                first().filter(|it| !it.is(&[Sort::Frame])).map(|_| Self::sorted(&[Sort::Number]))
            }
            Gives::Same | Gives::Alike => {
                let (first, is_same) = (first()?, matches!(gives, Gives::Same));
                Some(match first {
                    _ if first.is(&[Sort::Tabled]) && !first.is(&[Sort::Model]) => {
                        Self::sorted(&[Sort::Table])
                    }
                    _ if is_same => first,
                    _ if first.is(&[Sort::Frame]) => Self::sorted(RECORD),
                    _ => Self { keys: Vec::new(), ..first },
                })
            }
        }
    }

    /// A field of what has not been computed, as far as its name tells.
    fn field(owner: Option<Self>, name: &str) -> Self {
        let is_part = |owner: &Self| {
            let is_column = owner.is(&[Sort::Frame, Sort::Table])
                && !owner.fields.iter().any(|field| field == name);
            is_column || owner.keys.iter().any(|key| key == name)
        };
        owner.filter(is_part).and_then(|owner| owner.part(true)).unwrap_or_else(|| {
            let known =
                FIELDS.iter().find(|(names, _)| names.split(' ').any(|field| field == name));
            Self::sorted(known.map_or(&[], |(_, sorts)| sorts))
        })
    }

    /// The item that a name or a number picks.
    fn part(self, by_name: bool) -> Option<Self> {
        match self {
            _ if self.is(&[Sort::Frame]) => Some(Self::sorted(&[Sort::Series])),
            _ if self.is(&[Sort::Ensemble]) && !by_name => Some(Self::sorted(RECORD)),
            _ if self.is(&[Sort::Ensemble]) => Some(Self { keys: Vec::new(), ..self }),
            _ if self.is(&[Sort::Table]) && by_name => {
                Some(Self::sorted(&[Sort::Array, Sort::Numbers]))
            }
            _ => None,
        }
    }
}

/// The first of a call's arguments.
pub fn first_argument<'a>(arguments: &'a [Token<'a>]) -> &'a [Token<'a>] {
    let ends =
        |&at: &usize| arguments[at].text == "," && scan::open_brackets(&arguments[..at]).is_empty();
    &arguments[..(0..arguments.len()).find(ends).unwrap_or(arguments.len())]
}

fn sorts_of(value: &Dynamic) -> Vec<Sort> {
    let (frame, model) = (object::cast::<Frame>(value), object::cast::<Model>(value));
    let can = model.as_ref().map(Model::abilities).unwrap_or_default();
    let result = object::report_of(value).filter(|_| model.is_none() && !value.is::<Spec>());
    let result_has = |test: fn(&Report) -> bool| result.as_deref().is_some_and(test);
    let all = |test: fn(&Dynamic) -> bool| {
        value.read_lock::<Array>().is_some_and(|items| items.iter().all(test))
    };
    let tests = [
        (
            Sort::Series,
            value.is::<Series>() || frame.as_ref().is_some_and(|it| it.columns().len() == 1),
        ),
        (Sort::Frame, frame.is_some()),
        (Sort::Ensemble, value.is::<Ensemble>()),
        (Sort::Table, value.is::<Arc<Table>>()),
        (Sort::Tabled, result_has(|report| report.main_table().is_some())),
        (
            Sort::Drawn,
            value.is::<Arc<Plot>>()
                || result_has(|report| {
                    report.main_plot().is_some() || report.get("content").is_ok()
                }),
        ),
        (Sort::Comparison, result_has(|report| report.get("correlogram").is_ok())),
        (Sort::Frequencies, object::kind(value) == "frequency"),
        (Sort::Spec, value.is::<Spec>()),
        (Sort::Model, model.is_some()),
        (Sort::Generator, can.generate.is_some()),
        (
            Sort::Predictor,
            can.predict.is_some() && model.as_ref().is_some_and(|it| it.history().is_some()),
        ),
        (Sort::Adjustable, can.adjust.is_some()),
        (Sort::Responsive, can.respond.is_some()),
        (Sort::Report, result.is_some() || model.is_some()),
        (Sort::Number, object::number(value).is_some()),
        (Sort::Numbers, all(|item| item.is_unit() || object::number(item).is_some())),
        (Sort::Records, all(|item| item.is::<Series>() || item.is::<Frame>())),
        (Sort::Array, value.is_array()),
        (Sort::Text, value.is_string()),
        (Sort::Map, value.is_map()),
    ];
    tests.into_iter().filter_map(|(sort, holds)| holds.then_some(sort)).collect()
}
