//! The Water Survey of Canada's exports, whose `PARAM` is 1 for flow and 2 for level.

use crate::io::read::roles::part::Part;
use crate::series::Units;

pub fn amend(part: &mut Part) {
    let table = &part.table;
    if let Some(parameter) = table.named("PARAM").filter(|_| table.names[0] == "ID") {
        part.keys.set_units(|row| match table.cell(row, parameter) {
            "1" => Some(Units::CubicMetresPerSecond),
            "2" => Units::parse("m"),
            _ => None,
        });
    }
}
