//! Tables, records and ensembles as the rows of a sheet.

use std::io::Write;

use super::cells::{Cells, YEARS, require_room};
use super::contents::Content;
use super::styles::{self, Look, Styles};
use crate::control;
use crate::error::Result;
use crate::io::scratch::Scratch;
use crate::io::spelling::{REALIZATION, time_heading};
use crate::io::write::by_date::for_each_date;
use crate::io::write::pieces::for_each_piece;
use crate::io::write::tabular::headings;
use crate::report::{Column, Format, Table, Value};
use crate::series::{Calendar, Frame, Frequency, Layout, Units};
use crate::study::ensemble::Ensemble;

/// Refuses what does not fit a sheet, before anything is generated.
pub fn check(content: &Content, is_wide: bool) -> Result<()> {
    match content {
        Content::Table(table) => {
            headings(&[], &table.names())?;
            require_room(table.len() + 1, table.columns.len(), "write .csv or .parquet")
        }
        Content::Record(record) => {
            let names = headings(&[&time_heading(record.calendar())], &record.names())?;
            require_room(record.len() + 1, names.len(), "write .csv, .parquet or .nc")
        }
        Content::Ensemble(all) if is_wide => {
            let (rows, columns) =
                (all.steps() + wide_headings(all), all.sites().len() * all.realizations());
            require_room(rows, columns + 1, "write fewer realisations or sites, or write .csv")
        }
        Content::Ensemble(all) => {
            let names = headings(&[REALIZATION, &time_heading(all.calendar())], all.sites())?;
            let help = "try #{ layout: \"wide\" }, or write .csv, .parquet or .nc";
            require_room(all.steps() * all.realizations() + 1, names.len(), help)
        }
    }
}

/// Where one sheet's XML goes.
pub struct Sheet<'a> {
    pub out: &'a mut dyn Write,
    pub styles: &'a mut Styles,
}

impl<'a> Sheet<'a> {
    pub fn table(self, table: &Table) -> Result<()> {
        let width = |column: &Column| {
            let length = |cell: &Value| if let Value::Text(text) = cell { text.len() } else { 0 };
            column.cells.iter().map(length).fold(column.name.len(), usize::max)
        };
        let widths: Vec<usize> = table.columns.iter().map(width).collect();
        let are_dates: Vec<bool> = table.columns.iter().map(holds_dates).collect();
        let mut cells = Cells::new(self.out, table.len() + 1, &widths, 1);
        table.columns.iter().try_for_each(|column| cells.text(&column.name, styles::HEADING))?;
        for row in 0..table.len() {
            cells.next_row()?;
            for (column, &is_date) in table.columns.iter().zip(&are_dates) {
                let look =
                    if column.format == Format::Percent { styles::PERCENT } else { styles::PLAIN };
                match &column.cells[row] {
                    Value::Null => cells.number(f64::NAN, look),
                    Value::Number(number) => cells.number(*number, look),
                    Value::Int(whole) => cells.whole(*whole, look),
                    Value::Bool(flag) => cells.flag(*flag),
                    Value::Text(text) if is_date => {
                        Dates { calendar: Calendar::parse(text)?, are_text: false }
                            .put(0, &mut cells)?;
                    }
                    Value::Text(text) => cells.text(text, styles::PLAIN)?,
                    other => cells.text(&other.to_json().to_string(), styles::PLAIN)?,
                }
            }
        }
        cells.finish()
    }

    pub fn record(self, record: &Frame) -> Result<()> {
        let layout = Layout::of(record);
        let (mut cells, dates) = (self.headed(&[], &layout, record.len())?, Dates::of(&layout));
        for step in 0..record.len() {
            cells.next_row()?;
            dates.put(step, &mut cells)?;
            record.columns().iter().for_each(|own| cells.number(own.values()[step], styles::PLAIN));
        }
        cells.finish()
    }

    pub fn long(self, ensemble: &Ensemble) -> Result<()> {
        let (layout, rows) = (ensemble.layout(), ensemble.steps() * ensemble.realizations());
        let (mut cells, dates) = (self.headed(&[REALIZATION], layout, rows)?, Dates::of(layout));
        for_each_piece(ensemble, &mut |piece| {
            for (step, row) in
                (piece.first_step..).zip(piece.values.chunks_exact(layout.sites.len()))
            {
                cells.next_row()?;
                cells.whole(piece.realization as i64, styles::PLAIN);
                dates.put(step, &mut cells)?;
                row.iter().for_each(|&value| cells.number(value, styles::PLAIN));
            }
            Ok(())
        })?;
        cells.finish()
    }

    pub fn wide(self, ensemble: &Ensemble, scratch: Scratch) -> Result<()> {
        let (layout, each, headings) =
            (ensemble.layout(), ensemble.realizations(), wide_headings(ensemble));
        let mut widths = vec![
            if headings > 1 { widest_heading(layout) } else { 0 };
            1 + layout.sites.len() * each
        ];
        // One site has no heading of its own to show its units.
        let shared = layout
            .shared_units()
            .filter(|_| headings == 1)
            .map(|units| format!("values in {units}"));
        widths[0] = shared.as_ref().map_or(REALIZATION.len(), |words| words.len() + 7);
        let mut cells = Cells::new(self.out, layout.steps + headings, &widths, headings);
        cells.text(&time_heading(layout.calendar), self.styles.heading(shared.as_deref()))?;
        if headings > 1 {
            for (site, look) in site_headings(layout, self.styles) {
                (0..each).try_for_each(|_| cells.text(site, look))?;
            }
            cells.next_row()?;
            cells.text(REALIZATION, styles::HEADING)?;
        }
        for index in (0..each).cycle().take(widths.len() - 1) {
            cells.whole(ensemble.first() as i64 + index as i64, styles::HEADING);
        }
        let dates = Dates::of(layout);
        for_each_date(ensemble, scratch, &mut |step, values| {
            cells.next_row()?;
            dates.put(step, &mut cells)?;
            values.iter().for_each(|&value| cells.number(value, styles::PLAIN));
            Ok(())
        })?;
        cells.finish()
    }

    /// Begins `rows` rows under the headings `keys`, the date and each site.
    fn headed(self, keys: &[&str], layout: &Layout, rows: usize) -> Result<Cells<'a>> {
        let mut widths = vec![0; keys.len() + 1];
        widths.extend(layout.sites.iter().map(|_| widest_heading(layout)));
        let (mut cells, time) =
            (Cells::new(self.out, rows + 1, &widths, 1), time_heading(layout.calendar));
        let keys = keys.iter().copied().chain([&*time]).map(|key| (key, styles::HEADING));
        keys.chain(site_headings(layout, self.styles))
            .try_for_each(|(name, look)| cells.text(name, look))?;
        Ok(cells)
    }
}

/// The rows of headings in a wide sheet: the realisations, under the sites if there are several.
fn wide_headings(ensemble: &Ensemble) -> usize {
    ensemble.sites().len().min(2)
}

fn site_headings<'a>(layout: &'a Layout, styles: &mut Styles) -> Vec<(&'a str, Look)> {
    let looks = layout.units.iter().map(|units| styles.heading(units.as_ref().map(Units::name)));
    layout.sites.iter().map(String::as_str).zip(looks).collect()
}

fn widest_heading(layout: &Layout) -> usize {
    let units = layout.units.first().into_iter().flatten().map(|units| units.name().len() + 3);
    layout.sites.iter().map(String::len).max().unwrap_or(0) + units.sum::<usize>()
}

/// Whether every text in the column is a date as freshet writes it, and one that Excel has. Four
/// digits may be a gauge's number, so they count only in a column that is named for dates.
fn holds_dates(column: &Column) -> bool {
    let is_date = |text: &str, calendar: Calendar| {
        calendar.label(0) == text
            && match calendar.frequency {
                Frequency::Annual => ["date", "year", "start", "end"].contains(&&*column.name),
                Frequency::Monthly | Frequency::Daily => YEARS.contains(&calendar.year(0)),
                _ => false,
            }
    };
    column.cells.iter().all(|cell| match cell {
        Value::Text(text) => Calendar::parse(text).is_ok_and(|calendar| is_date(text, calendar)),
        other => other.is_missing(),
    })
}

/// The dates of a column. Years and undated steps are numbers, and any other step is its first day.
struct Dates {
    calendar: Calendar,
    /// Whether some lie beyond Excel's. Then none is a date, so that they still sort.
    are_text: bool,
}

impl Dates {
    fn of(layout: &Layout) -> Self {
        let calendar = layout.calendar;
        let are_text = calendar.is_dated()
            && calendar.frequency != Frequency::Annual
            && ![0, layout.steps - 1].iter().all(|&step| YEARS.contains(&calendar.year(step)));
        if are_text {
            let (first, last, dates) = (YEARS.start(), YEARS.end(), layout.dates());
            control::warn(format!(
                "Excel has dates only from {first} to {last}, so those of {dates} are text"
            ));
        }
        Self { calendar, are_text }
    }

    fn put(&self, step: usize, cells: &mut Cells) -> Result<()> {
        let calendar = self.calendar;
        match calendar.frequency {
            _ if self.are_text => cells.text(&calendar.label(step), styles::PLAIN)?,
            Frequency::Annual | Frequency::Undated(_) => {
                cells.number(calendar.position(step), styles::PLAIN)
            }
            Frequency::Daily => cells.date(calendar.date(step), styles::DAY),
            Frequency::Monthly | Frequency::Quarterly => {
                cells.date(calendar.date(step), styles::MONTH)
            }
        }
        Ok(())
    }
}
