//! Units as UDUNITS spells them, which the CF conventions ask for.

use crate::series::Units;

/// Those that labels in hydrology are made of, and that mean the same to UDUNITS.
const SYMBOLS: &str = "m mm cm km ft in g mg ug kg t l L s h d day degC K % Pa hPa kPa W kW MW";

/// `None` for a label that UDUNITS may not know, or may take for something else.
pub fn spelling(units: &Units) -> Option<&str> {
    Some(match units {
        Units::CubicMetresPerSecond => "m3 s-1",
        Units::LitresPerSecond => "L s-1",
        Units::CubicFeetPerSecond => "ft3 s-1",
        Units::MegalitresPerDay => "1e3 m3 d-1",
        Units::MillionGallonsPerDay => "1e6 gallon d-1",
        Units::CubicMetres => "m3",
        Units::Megalitres => "1e3 m3",
        // To UDUNITS, Mm3 is a cubic megametre.
        Units::Gigalitres | Units::MillionCubicMetres => "1e6 m3",
        Units::AcreFeet => "acre_foot",
        Units::ThousandAcreFeet => "1e3 acre_foot",
        Units::MillionAcreFeet => "1e6 acre_foot",
        Units::Stored(volume) => return spelling(volume),
        Units::Label(label) => return Some(&**label).filter(|label| is_plain(label)),
    })
}

/// Whether it is a ratio of known symbols, perhaps squared or cubed, after any factor.
fn is_plain(label: &str) -> bool {
    let is_factor = |word: &str| word.parse::<f64>().is_ok_and(f64::is_normal);
    let ratio =
        label.split_once(' ').filter(|(first, _)| is_factor(first)).map_or(label, |(_, rest)| rest);
    ratio.split('/').all(|term| {
        let symbol = term.strip_suffix(['2', '3']).unwrap_or(term);
        SYMBOLS.split(' ').any(|known| known == symbol)
    })
}
