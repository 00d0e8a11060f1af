//! The values of a NetCDF file, in the order that its header promises.

use super::conventions::{header, name_length};
use crate::error::Result;
use crate::io::replace::Sink;
use crate::io::write::pieces::for_each_piece;
use crate::limits;
use crate::series::{Frame, Layout};
use crate::study::ensemble::Ensemble;

/// The doubles in 2 GiB, which is the most that all readers take of a variable in one record.
const MOST_VALUES: usize = (1 << 28) - 1;
/// The values that are spelled at once.
const BLOCK: usize = 1 << 13;

pub fn record(record: &Frame, sink: &mut Sink) -> Result<()> {
    begin(&Layout::of(record), None, sink)?;
    record.columns().iter().try_for_each(|column| put(&mut column.values().iter().copied(), sink))
}

pub fn ensemble(ensemble: &Ensemble, sink: &mut Sink) -> Result<()> {
    let last = ensemble.first() as usize + ensemble.realizations() - 1;
    limits::check("the number of the last realisation in NetCDF", last, i32::MAX as usize)
        .map_err(|error| error.with_help("give generate() a smaller first, or write .parquet"))?;
    begin(ensemble.layout(), Some(ensemble), sink)?;
    let (steps, sites) = (ensemble.steps(), ensemble.sites().len());
    let (mut scratch, mut values) = (sink.scratch(), Vec::new());
    for_each_piece(ensemble, &mut |piece| {
        if piece.first_step == 0 {
            sink.put(&(piece.realization as i32).to_be_bytes())?;
        }
        let of_site = |site: usize| piece.values[site..].iter().step_by(sites).copied();
        let end = piece.first_step + piece.values.len() / sites;
        if sites == 1 || (piece.first_step, end) == (0, steps) {
            return (0..sites).try_for_each(|site| put(&mut of_site(site), sink));
        }
        // The file has one site after another, so a realisation that comes in pieces must wait.
        for site in 0..sites {
            scratch.write(site * steps + piece.first_step, &of_site(site).collect::<Vec<_>>())?;
        }
        for start in (0..steps * sites).step_by(BLOCK).filter(|_| end == steps) {
            scratch.read(start, BLOCK.min(steps * sites - start), &mut values)?;
            put(&mut values.iter().copied(), sink)?;
        }
        Ok(())
    })
}

/// Writes the header and the coordinates.
fn begin(layout: &Layout, ensemble: Option<&Ensemble>, sink: &mut Sink) -> Result<()> {
    let (calendar, steps) = (layout.calendar, layout.steps);
    // The bounds have two values a step.
    let largest = steps * layout.sites.len().max(2);
    limits::check("the number of values in a NetCDF realisation", largest, MOST_VALUES)
        .map_err(|error| error.with_help("write the sites apart, or write .parquet"))?;
    sink.put(&header(layout, ensemble).encode())?;
    if calendar.is_dated() {
        let first = calendar.date(0).day_number();
        let day = |step: usize| (calendar.date(step).day_number() - first) as f64;
        put(&mut (0..steps).map(day), sink)?;
        put(&mut (0..steps).flat_map(|step| [day(step), day(step + 1)]), sink)?;
    } else {
        put(&mut (0..steps).map(|step| calendar.position(step)), sink)?;
    }
    let Some(length) = name_length(layout) else { return Ok(()) };
    layout.sites.iter().try_for_each(|site| {
        sink.put(&site.bytes().chain(std::iter::repeat(0)).take(length).collect::<Vec<_>>())
    })
}

fn put(values: &mut impl Iterator<Item = f64>, sink: &mut Sink) -> Result<()> {
    loop {
        let block: Vec<[u8; 8]> = values.take(BLOCK).map(f64::to_be_bytes).collect();
        if block.is_empty() {
            return Ok(());
        }
        sink.put(block.as_flattened())?;
    }
}
