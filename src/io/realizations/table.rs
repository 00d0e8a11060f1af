//! From the rows of a file to an ensemble.

use std::collections::HashSet;
use std::fs::File;
use std::path::Path;

use super::dates::calendar;
use super::long::Long;
use super::rows::for_each_row;
use super::spool::{Contents, Spooler};
use super::wide::{Wide, number_in};
use crate::error::{Error, Result, count};
use crate::io::cell::Cell;
use crate::io::open::unreadable;
use crate::io::spelling::period_in;
use crate::series::Layout;
use crate::study::ensemble::Ensemble;
use crate::{control, limits};

/// Reads the realisations in a file, under the file's name. `period` is for steps without dates.
pub fn read_ensemble(path: &Path, name: Option<&str>, period: Option<usize>) -> Result<Ensemble> {
    let file = File::open(path).map_err(|cause| unreadable(path, &cause))?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let source = path.to_string_lossy();
    read(file, &source, name.unwrap_or(&stem), period).map_err(|error| error.within(&source))
}

enum Table {
    Long(Long),
    Wide(Wide),
}

fn read(file: File, source: &str, name: &str, period: Option<usize>) -> Result<Ensemble> {
    let mut spooler = Spooler::new();
    let (contents, headed_period) = contents(file, &mut spooler)?;
    let period = period.or(headed_period);
    let (realizations, sites) = (contents.realizations.len(), &contents.sites);
    let layout =
        Layout::new(sites.clone(), calendar(&contents.dates, period)?, contents.dates.len());
    control::note(format!(
        "read {source}: a {} table of {} of {}, {}, {}",
        contents.shape,
        count(realizations, "realisation"),
        if let [only] = &sites[..] { only.clone() } else { count(sites.len(), "site") },
        layout.calendar.frequency.name(),
        layout.dates()
    ));
    if spooler.gaps > 0 {
        let codes = (spooler.codes > 0)
            .then(|| format!(", {} of them written as a code such as -999", spooler.codes));
        control::warn(format!(
            "{source}: it has {}{}",
            count(spooler.gaps, "gap"),
            codes.unwrap_or_default()
        ));
    }
    // A shard keeps its realisations' numbers.
    let numbers = || contents.realizations.iter().map(|name| number_in(name));
    let first = numbers()
        .next()
        .flatten()
        .filter(|&first| first <= 1 << 52 && numbers().eq((first..).map(Some).take(realizations)));
    let (spool, gaps) = spooler.finish(&contents)?;
    Ok(Ensemble::stored(name, Layout { gaps, ..layout }, realizations, first.unwrap_or(0), spool))
}

/// What the file holds, and the period that its headings give to undated steps.
fn contents(file: File, spooler: &mut Spooler) -> Result<(Contents, Option<usize>)> {
    let (mut table, mut width, mut row, mut period) = (None, 0, 0, None);
    for_each_row(file, &mut |cells: &[Cell]| {
        control::check()?;
        row += 1;
        let taken = match &mut table {
            None => {
                let headings: Vec<String> =
                    cells.iter().map(|cell| cell.text().into_owned()).collect();
                table = Some(
                    Long::headed(&headings)
                        .map_or_else(|| Table::Wide(Wide::headed(&headings)), Table::Long),
                );
                width = cells.len();
                period = headings.iter().find_map(|heading| period_in(heading));
                Ok(())
            }
            Some(_) if cells.len() != width => Err(Error::data(format!(
                "it has {}, but there are {width} headings",
                count(cells.len(), "cell")
            ))
            .with_help("check that the file is whole, and that its first row is its headings")),
            Some(Table::Long(long)) => long.push(cells, spooler),
            Some(Table::Wide(wide)) => wide.push(cells, spooler),
        };
        taken.map_err(|error| error.within(format!("row {row}")))
    })?;
    let contents = match table {
        Some(Table::Long(long)) => Some(long.finish()?),
        Some(Table::Wide(wide)) => Some(wide.finish()),
        None => None,
    };
    let contents = contents
        .filter(|found| !found.dates.is_empty() && !found.sites.is_empty())
        .ok_or_else(|| {
            Error::data("it holds no flows")
                .with_help("a long file has the columns realization, date and one for each site")
        })?;
    limits::check("the number of columns", contents.sites.len(), limits::COLUMNS)?;
    for (kind, names) in [("site", &contents.sites), ("realisation", &contents.realizations)] {
        let mut seen = HashSet::new();
        if let Some(twice) = names.iter().find(|name| !seen.insert(*name)) {
            return Err(Error::data(format!("it has the {kind} \"{twice}\" twice"))
                .with_help("give each its own name or number"));
        }
    }
    Ok((contents, period))
}
