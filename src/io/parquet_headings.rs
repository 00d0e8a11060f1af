//! The headings of a Parquet file, for the readers of records and of ensembles.

use parquet::file::metadata::FileMetaData;

use super::spelling::{PERIOD_KEY, steps_heading};

/// The columns' names. Undated steps are headed as in a text file, with their period.
pub fn headings(file: &FileMetaData) -> Vec<String> {
    let entry =
        file.key_value_metadata().into_iter().flatten().find(|entry| entry.key == PERIOD_KEY);
    let period = entry.and_then(|entry| entry.value.as_ref()?.parse().ok());
    let heading =
        |name: &str| period.filter(|_| name == "date").map_or(name.to_string(), steps_heading);
    file.schema().get_fields().iter().map(|field| heading(field.name())).collect()
}
