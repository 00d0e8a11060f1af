//! From what was shown to the parts of a document.

use super::inert::{headings, inert};
use super::lines::as_markdown;
use super::part::{Document, Entry, Part};
use super::tables;
use crate::control::{self, Notice};
use crate::error::Result;
use crate::limits;
use crate::render::line::{heading, inline, summary};
use crate::render::report::fact;
use crate::render::{Style, picture, value};
use crate::report::{Block, Plot, Report, Table, Value};
use crate::series::Frame;

/// The level of heading of a result that stands under no deeper one of the user's.
const RESULT_LEVEL: usize = 3;

pub fn gather(entries: &[Entry], appendix: &Report) -> Result<Document> {
    let mut gatherer = Gatherer { level: RESULT_LEVEL, ..Gatherer::default() };
    for entry in entries {
        control::check()?;
        match entry {
            Entry::Value(value) => gatherer.value(value)?,
            Entry::Notice(notice) => gatherer.push(Part::Notice(notice.clone())),
        }
    }
    gatherer.end_text();
    let body = std::mem::take(&mut gatherer.parts);
    let is_new = |block: &Block| match block {
        Block::Warning(text) => !body.iter().any(|part| is_warning(part, text)),
        _ => true,
    };
    let mut appendix = appendix.clone();
    appendix.blocks.retain(is_new);
    gatherer.report(&appendix, 2)?;
    Ok(Document { title: gatherer.title, body, appendix: gatherer.parts })
}

fn is_warning(part: &Part, text: &str) -> bool {
    matches!(part, Part::Notice(Notice::Warning(own)) if own == text)
}

#[derive(Default)]
struct Gatherer {
    parts: Vec<Part>,
    /// Texts that follow one another, and may share a list, a table or their alignment.
    texts: Vec<String>,
    title: Option<String>,
    /// The level of heading of the next result.
    level: usize,
}

impl Gatherer {
    fn push(&mut self, part: Part) {
        self.end_text();
        self.parts.push(part);
    }

    fn end_text(&mut self) {
        let texts = std::mem::take(&mut self.texts);
        if texts.iter().all(|text| text.trim().is_empty()) {
            return;
        }
        let prose = inert(as_markdown(&texts));
        for (level, text) in headings(&prose) {
            self.level = RESULT_LEVEL.max(level + 1);
            self.title.get_or_insert(text);
        }
        self.parts.push(Part::Prose(prose));
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Null => self.texts.push(String::new()),
            Value::Text(text) => self.texts.push(text.clone()),
            Value::Bool(_) | Value::Int(_) | Value::Number(_) => self.texts.push(inline(value)),
            Value::Series(series) => self.record(&series.clone().into())?,
            Value::Frame(frame) => self.record(frame)?,
            Value::Table(table) => self.table(table.as_printed().clone())?,
            Value::Plot(plot) => self.plot(plot)?,
            Value::Report(report) => {
                self.withdraw_warnings_of(report);
                self.report(report, self.level)?;
            }
            Value::List(items) if value.holds_results() => {
                items.iter().try_for_each(|item| self.value(item))?;
            }
            Value::Map(entries) if value.holds_results() => self.sections(entries)?,
            Value::List(_) | Value::Map(_) => match (tables::of_collection(value), value) {
                (Some(table), _) => self.table(table)?,
                (None, Value::Map(entries)) if !entries.is_empty() => {
                    let term = |(name, item): &(String, Value)| (name.clone(), fact(item));
                    self.push(Part::Terms(entries.iter().map(term).collect()));
                }
                _ => self.push(Part::Paragraph(summary(value))),
            },
        }
        Ok(())
    }

    /// A warning that was given just before its result is printed stands once, with the result.
    fn withdraw_warnings_of(&mut self, report: &Report) {
        self.end_text();
        let recent = self.parts.iter().rev().take_while(|part| matches!(part, Part::Notice(_)));
        let mut recent = self.parts.split_off(self.parts.len() - recent.count());
        for block in &report.blocks {
            if let Block::Warning(text) = block {
                recent.retain(|part| !is_warning(part, text));
            }
        }
        self.parts.extend(recent);
    }

    /// Each of a map's values under its key.
    fn sections(&mut self, entries: &[(String, Value)]) -> Result<()> {
        self.end_text();
        let level = self.level;
        for (name, item) in entries {
            self.push(Part::Title(level, name.clone()));
            self.level = level + 1;
            self.value(item)?;
        }
        self.end_text();
        self.level = level;
        Ok(())
    }

    fn record(&mut self, frame: &Frame) -> Result<()> {
        require_readable(frame.len() * frame.columns().len())?;
        self.push(Part::Table(Table { title: heading(frame), ..tables::of_record(frame) }));
        Ok(())
    }

    fn table(&mut self, table: Table) -> Result<()> {
        require_readable(table.len() * table.columns.len())?;
        self.push(Part::Table(table));
        Ok(())
    }

    /// A plot that cannot be a picture must not cost the whole document, so it goes in as text.
    fn plot(&mut self, plot: &Plot) -> Result<()> {
        match picture::svg(plot) {
            Ok(svg) => {
                let titles: Vec<&str> = plot.panels.iter().map(|panel| &*panel.title).collect();
                self.push(Part::Figure(svg, titles.join("; ")));
            }
            Err(error) if error.is_interrupt() => return Err(error),
            Err(error) => {
                let warning = format!("a plot is shown as text, since {}", error.message());
                control::warn(&warning);
                self.push(Part::Notice(Notice::Warning(warning)));
                self.push(Part::Code(value(&plot.clone().into(), Style::PLAIN)));
            }
        }
        Ok(())
    }

    fn report(&mut self, report: &Report, level: usize) -> Result<()> {
        match report.title.clone() {
            title if title.is_empty() => {}
            title if report.blocks.is_empty() => self.push(Part::Paragraph(title)),
            title => self.push(Part::Title(level, title)),
        }
        for block in &report.blocks {
            match block {
                Block::Text(text) => self.push(Part::Paragraph(text.clone())),
                Block::Equation(text) | Block::Code(text) => self.push(Part::Code(text.clone())),
                Block::Terms(terms) => self.push(Part::Terms(terms.clone())),
                Block::Facts(facts) => {
                    let spelled = facts.iter().map(|(name, value)| (name.clone(), fact(value)));
                    self.push(Part::Facts(spelled.collect()));
                }
                Block::Table(table) => self.table(table.clone())?,
                Block::Plot(plot) => self.plot(plot)?,
                Block::Warning(text) => self.push(Part::Notice(Notice::Warning(text.clone()))),
                Block::Section(section) => self.report(section, level + 1)?,
            }
        }
        Ok(())
    }
}

fn require_readable(values: usize) -> Result<()> {
    limits::check("the number of values in a document's table", values, limits::PRINTED_VALUES)
        .map_err(|error| {
            error.with_help("write them to .csv or .xlsx, and show a part with head()")
        })
}
