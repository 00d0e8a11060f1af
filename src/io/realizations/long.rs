//! A long file: a row for each realisation and date, and a column for each site.

use super::spool::{Contents, Order, Spooler};
use crate::error::{Error, Result, count};
use crate::io::cell::Cell;
use crate::io::spelling::period_in;

const REALIZATION_HEADINGS: &str =
    "realization realisation trace member scenario replicate run simulation sample";
const DATE_HEADINGS: &str = "date time datetime timestep month year t";

/// The rows of a long file so far. They come in blocks: all the dates of one realisation, or all
/// the realisations of one date.
pub struct Long {
    realization_column: usize,
    date_column: usize,
    /// Each site's column and name.
    sites: Vec<(usize, String)>,
    /// Known from the second row on.
    order: Option<Order>,
    /// What each block is of, and what each row of the first block is of.
    blocks: Vec<String>,
    within: Vec<String>,
    /// The rows of the last block.
    filled: usize,
}

impl Long {
    /// `None` if no column numbers the realisations.
    pub fn headed(headings: &[String]) -> Option<Self> {
        let find = |words: &str| {
            words
                .split(' ')
                .find_map(|word| headings.iter().position(|it| it.eq_ignore_ascii_case(word)))
        };
        // A heading that is repeated is that of a site in a wide file, whatever it is called.
        let is_single = |&column: &usize| !headings[column + 1..].contains(&headings[column]);
        let realization_column = find(REALIZATION_HEADINGS).filter(is_single)?;
        // A column without a heading is the row numbers that pandas and R write.
        let mut others = (0..headings.len())
            .filter(|&column| column != realization_column && !headings[column].is_empty());
        let steps = headings.iter().position(|heading| period_in(heading).is_some());
        let date_column = steps.or_else(|| find(DATE_HEADINGS)).or_else(|| others.next())?;
        let sites = others
            .filter(|&column| column != date_column)
            .map(|column| (column, headings[column].clone()))
            .collect();
        Some(Self {
            realization_column,
            date_column,
            sites,
            order: None,
            blocks: Vec::new(),
            within: Vec::new(),
            filled: 0,
        })
    }

    pub fn push(&mut self, cells: &[Cell], spooler: &mut Spooler) -> Result<()> {
        let (realization, date) =
            (cells[self.realization_column].text(), cells[self.date_column].text());
        if let (None, [first], [first_date]) = (self.order, &self.blocks[..], &self.within[..]) {
            let by_date = *first != realization && *first_date == date;
            self.order = Some(if by_date { Order::ByDate } else { Order::ByRealization });
            if by_date {
                std::mem::swap(&mut self.blocks, &mut self.within);
            }
        }
        let by_date = self.order == Some(Order::ByDate);
        let (block, item) = if by_date { (date, realization) } else { (realization, date) };
        if self.blocks.last().is_none_or(|last| *last != block) {
            self.require_whole_block()?;
            self.blocks.push(block.into_owned());
            self.filled = 0;
        }
        if self.blocks.len() == 1 && self.within.last().is_none_or(|last| *last != item) {
            self.within.push(item.into_owned());
        } else if self.within.get(self.filled).is_none_or(|due| *due != item) {
            let due = self
                .within
                .get(self.filled)
                .map_or("no more".to_string(), |due| format!("\"{due}\""));
            return Err(self.unlike(format!("has \"{item}\" where {due} should come")));
        }
        let step = if by_date { self.blocks.len() - 1 } else { self.filled };
        self.filled += 1;
        self.sites.iter().try_for_each(|(column, _)| spooler.push(step, &cells[*column]))
    }

    fn require_whole_block(&self) -> Result<()> {
        match self.filled == self.within.len() {
            true => Ok(()),
            false => Err(self.unlike(format!(
                "has {}, but the first has {}",
                count(self.filled, "row"),
                self.within.len()
            ))),
        }
    }

    fn unlike(&self, fault: String) -> Error {
        let kind = if self.order == Some(Order::ByDate) { "date" } else { "realisation" };
        Error::data(format!("{kind} \"{}\" {fault}", self.blocks[self.blocks.len() - 1]))
            .with_help("every realisation needs the same dates, once each, in rows sorted by realisation and date")
    }

    pub fn finish(self) -> Result<Contents> {
        self.require_whole_block()?;
        let order = self.order.unwrap_or(Order::ByRealization);
        let (realizations, dates) = if order == Order::ByDate {
            (self.within, self.blocks)
        } else {
            (self.blocks, self.within)
        };
        let sites = self.sites.into_iter().map(|(_, name)| name).collect();
        Ok(Contents { shape: "long", order, sites, dates, realizations })
    }
}
