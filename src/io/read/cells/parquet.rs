//! From Parquet to a grid.

use super::grid::Grid;
use super::records::Records;
use crate::error::Result;
use crate::io::cell::Cell;
use crate::io::parquet::rows_in_bytes;

pub fn grid(bytes: Vec<u8>) -> Result<Grid> {
    let (mut records, mut names) = (Records::default(), None::<Vec<String>>);
    rows_in_bytes(bytes, &mut |cells| {
        let Some(names) = &names else {
            names = Some(cells.iter().map(|cell| cell.as_written().into_owned()).collect());
            return Ok(());
        };
        for (name, cell) in names.iter().zip(cells) {
            match cell {
                Cell::Text(text) => records.set(name, text),
                Cell::Number(value) => records.set_number(name, *value),
            }
        }
        records.end_record()
    })?;
    Ok(records.into_grid())
}
