//! The cells of an OpenDocument spreadsheet (OpenDocument 1.3, part 3, section 9).
//!
//! calamine holds every empty cell of one, out to the furthest stray, so its XML is streamed here.

use std::collections::HashSet;
use std::io::{BufReader, Cursor};

use calamine::Data;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::sparse::{Sparse, damaged};
use crate::error::Result;

/// A sheet's name, whether it is shown, and its cells.
pub type Table = ((String, bool), Sparse);

/// The sheets, or nothing if the file is another kind of workbook.
pub fn tables(bytes: &[u8]) -> Result<Option<Vec<Table>>> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
    let Ok(content) = archive.by_name("content.xml") else { return Ok(None) };
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let (mut book, mut buffer) = (Book::default(), Vec::new());
    loop {
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => book.start(&tag),
            Event::End(tag) => book.end(tag.name().as_ref())?,
            Event::Text(text) => book.write(&text.xml10_content()),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(letter) => book.write(&letter.to_string()),
                None => book.write(resolve_predefined_entity(&name.xml10_content()).unwrap_or("")),
            },
            Event::Eof => return Ok(Some(book.tables)),
            _ => {}
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let raw = tag.try_get_attribute(name).ok()??.value;
    Some(quick_xml::escape::unescape(&raw).ok()?.into_owned())
}

fn repeats(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|times| times.parse().ok()).unwrap_or(1)
}

/// What has been read, and where the reading stands.
#[derive(Default)]
struct Book {
    tables: Vec<Table>,
    style: String,
    hidden_styles: HashSet<String>,
    /// The first row and column of the present cell.
    place: (u32, u32),
    /// How many rows and columns it is repeated over.
    size: (u32, u32),
    /// Its value, if that is not the text that it shows.
    value: Option<Data>,
    shown: String,
    is_in_paragraph: bool,
    is_in_annotation: bool,
}

impl Book {
    fn start(&mut self, tag: &BytesStart) {
        match tag.name().as_ref() {
            "style:style" => self.style = attribute(tag, "style:name").unwrap_or_default(),
            "style:table-properties"
                if attribute(tag, "table:display").is_some_and(|is| is == "false") =>
            {
                self.hidden_styles.insert(self.style.clone());
            }
            "table:table" => {
                let style = attribute(tag, "table:style-name").unwrap_or_default();
                let name = attribute(tag, "table:name").unwrap_or_default();
                self.tables.push(((name, !self.hidden_styles.contains(&style)), Sparse::default()));
                self.place = (0, 0);
            }
            "table:table-row" => self.size.0 = repeats(tag, "table:number-rows-repeated"),
            "table:table-cell" | "table:covered-table-cell" => {
                self.size.1 = repeats(tag, "table:number-columns-repeated");
                self.shown.clear();
                let number = || attribute(tag, "office:value")?.parse().ok().map(Data::Float);
                let date = || attribute(tag, "office:date-value").map(Data::String);
                let time =
                    || attribute(tag, "office:time-value").map(|_| Data::String("--:--".into()));
                let text = || {
                    attribute(tag, "office:string-value")
                        .filter(|text| !text.is_empty())
                        .map(Data::String)
                };
                self.value = number().or_else(date).or_else(time).or_else(text);
            }
            "office:annotation" => self.is_in_annotation = true,
            "text:p" => {
                self.is_in_paragraph = true;
                self.write("\n");
            }
            "text:s" | "text:tab" | "text:line-break" => self.write(" "),
            _ => {}
        }
    }

    fn write(&mut self, text: &str) {
        if self.is_in_paragraph && !self.is_in_annotation {
            self.shown.push_str(text);
        }
    }

    fn end(&mut self, name: &str) -> Result<()> {
        let (row, column) = self.place;
        let (below, beyond) = (row.saturating_add(self.size.0), column.saturating_add(self.size.1));
        match name {
            "text:p" => self.is_in_paragraph = false,
            "office:annotation" => self.is_in_annotation = false,
            "table:table-row" => self.place = (below, 0),
            "table:table-cell" | "table:covered-table-cell" => {
                self.place.1 = beyond;
                let shown =
                    (!self.shown.trim().is_empty()).then(|| Data::String(self.shown.clone()));
                if let Some((value, (_, cells))) =
                    self.value.take().or(shown).zip(self.tables.last_mut())
                {
                    cells.reserve(self.size.0 as usize * self.size.1 as usize)?;
                    for row in row..below {
                        (column..beyond)
                            .try_for_each(|column| cells.add((row, column), value.clone()))?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}
