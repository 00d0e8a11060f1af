//! Building a report, and finding its fields.

use super::{Block, Plot, Report, Table, Value};
use crate::error::{Error, Result};

impl Report {
    /// A report with nothing in it yet.
    pub fn new(kind: &'static str, title: impl Into<String>) -> Self {
        Self {
            kind,
            title: title.into(),
            fields: Vec::new(),
            blocks: Vec::new(),
            is_its_table: false,
            stands_for: None,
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
