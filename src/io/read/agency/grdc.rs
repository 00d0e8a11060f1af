//! The Global Runoff Data Centre's station files. Their header declares the units and the gaps.

use crate::io::read::roles::part::{Part, Values};

pub fn amend(part: &mut Part) {
    let table = &mut part.table;
    if table.names[0] == "YYYY-MM-DD" {
        table.decimal_marks = b".";
    }
    // The centre gives its own values beside the provider's, to fill their gaps.
    let pair = table.named("Original").zip(table.named("Calculated"));
    if let (Some((original, calculated)), Values::Down(columns)) = (pair, &part.values)
        && columns.first() == Some(&original)
    {
        table.units[original] = table.common_units.clone();
        part.fallback = Some(calculated);
    }
}
