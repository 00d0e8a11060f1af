//! Results as meaning. Everything that prints is first one of these, and is formatted last.

mod assemble;
mod number;
mod plot;
mod table;
mod value;

pub use number::{Notation, percent, percentile_name, significant, with_digits};
pub use plot::{Layer, Mark, Panel, PanelKind, Plot};
pub use table::{Column, Format, Table};
pub use value::Value;

use crate::error::{Error, Result};

/// One part of a printed report.
#[derive(Debug, Clone)]
pub enum Block {
    /// A paragraph, wrapped to the width.
    Text(String),
    /// An equation: indented, and broken at spaces only if it must be.
    Equation(String),
    /// Code to be copied: indented, and never broken.
    Code(String),
    /// Terms, each with a text that explains it.
    Terms(Vec<(String, String)>),
    /// Named values, flowed along a line: `loglik 244.7, aic -483.4`.
    Facts(Vec<(String, Value)>),
    /// A table.
    Table(Table),
    /// A plot.
    Plot(Plot),
    /// A repair, fallback or clipping that the reader must know of.
    Warning(String),
    /// Another report, as for one site of several.
    Section(Report),
}

/// A result with fields for scripts, and blocks for readers.
#[derive(Debug, Clone)]
pub struct Report {
    /// What it is, in one word: `test`, `forecast`, `comparison`.
    pub kind: &'static str,
    /// The first line printed.
    pub title: String,
    /// What `report.name` and `to_json` give, in order.
    pub fields: Vec<(String, Value)>,
    /// What is printed under the title.
    pub blocks: Vec<Block>,
    /// Whether its main table holds the whole result, so that even a JSON file gets just the rows.
    pub is_its_table: bool,
}

impl Report {
    /// A report with nothing in it yet.
    pub fn new(kind: &'static str, title: impl Into<String>) -> Self {
        Self {
            kind,
            title: title.into(),
            fields: Vec::new(),
            blocks: Vec::new(),
            is_its_table: false,
        }
    }

    /// Sets a field, in place of any of that name.
    pub fn field(&mut self, name: &str, value: impl Into<Value>) -> &mut Self {
        match self.fields.iter_mut().find(|(known, _)| known == name) {
            Some((_, known)) => *known = value.into(),
            None => self.fields.push((name.to_string(), value.into())),
        }
        self
    }

    /// Adds a printed block.
    pub fn block(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    /// Adds a printed paragraph.
    pub fn text(&mut self, text: impl Into<String>) -> &mut Self {
        self.block(Block::Text(text.into()))
    }

    /// Adds values that are both fields and printed on one line.
    pub fn facts<'a>(&mut self, facts: impl IntoIterator<Item = (&'a str, Value)>) -> &mut Self {
        let facts: Vec<(String, Value)> =
            facts.into_iter().map(|(name, value)| (name.to_string(), value)).collect();
        for (name, value) in &facts {
            self.field(name, value.clone());
        }
        self.block(Block::Facts(facts))
    }

    /// Adds a table that is both a field and printed.
    pub fn table(&mut self, name: &str, table: Table) -> &mut Self {
        self.field(name, table.clone()).block(Block::Table(table))
    }

    /// Adds a plot that is both a field and printed.
    pub fn plot(&mut self, name: &str, plot: Plot) -> &mut Self {
        self.field(name, plot.clone()).block(Block::Plot(plot))
    }

    /// The field of that name.
    pub fn get(&self, name: &str) -> Result<&Value> {
        let found = self.fields.iter().find(|(known, _)| known == name).map(|(_, value)| value);
        found.ok_or_else(|| {
            let names: Vec<&str> = self.fields.iter().map(|(name, _)| name.as_str()).collect();
            Error::unknown(&format!("{} field", self.kind), name, &names)
        })
    }

    /// The first table among the fields: what `write` puts in a CSV file.
    pub fn main_table(&self) -> Option<&Table> {
        self.fields.iter().find_map(|(_, value)| {
            if let Value::Table(table) = value { Some(&**table) } else { None }
        })
    }

    /// The first plot among the fields: what `plot` shows, and `write` puts in a picture.
    pub fn main_plot(&self) -> Option<&Plot> {
        self.fields
            .iter()
            .find_map(|(_, value)| if let Value::Plot(plot) = value { Some(&**plot) } else { None })
    }
}
