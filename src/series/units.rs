//! What a series is measured in.

use std::fmt;
use std::mem::discriminant;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The units of a series: a rate of flow, a volume in each step, or any other text as a label.
#[derive(Debug, Clone, Eq, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub enum Units {
    /// `m3/s`
    CubicMetresPerSecond,
    /// `l/s`
    LitresPerSecond,
    /// `cfs`
    CubicFeetPerSecond,
    /// `ML/day`
    MegalitresPerDay,
    /// `mgd`, of US gallons.
    MillionGallonsPerDay,
    /// `m3`
    CubicMetres,
    /// `ML`
    Megalitres,
    /// `GL`
    Gigalitres,
    /// `Mm3`
    MillionCubicMetres,
    /// `af`
    AcreFeet,
    /// `kaf`
    ThousandAcreFeet,
    /// `maf`
    MillionAcreFeet,
    /// Text that is only shown, such as `mg/l`.
    Label(Arc<str>),
    /// A volume that is held, as in a reservoir, and does not pass in each step.
    Stored(Arc<Units>),
}

/// Water in store adds to water that flows in, so the two are like units.
impl PartialEq for Units {
    fn eq(&self, other: &Self) -> bool {
        match (self.unstored(), other.unstored()) {
            (Self::Label(own), Self::Label(other)) => own == other,
            (own, other) => discriminant(own) == discriminant(other),
        }
    }
}

/// Each unit's own name, and its other spellings as `folded` leaves them.
const KNOWN: [(Units, &str, &str); 12] = [
    (Units::CubicMetresPerSecond, "m3/s", "m3s1 m3s cms cumec cumecs cubicmeter/s cbm/s"),
    (Units::LitresPerSecond, "l/s", "ls1 lps liter/s"),
    (Units::CubicFeetPerSecond, "cfs", "ft3/s ft3s1 cusec cusecs cuft/s cubicfeet/s cubicfoot/s"),
    (Units::MegalitresPerDay, "ML/day", "ml/d mld mld1 megaliter/d"),
    (Units::MillionGallonsPerDay, "mgd", "mgal/d milliongallon/d"),
    (Units::CubicMetres, "m3", "cubicmeter"),
    (Units::Megalitres, "ML", "megaliter"),
    (Units::Gigalitres, "GL", "gigaliter"),
    (Units::MillionCubicMetres, "Mm3", "hm3 mcm 106m3 1e6m3 miom3 millionm3 millioncubicmeter"),
    (Units::AcreFeet, "af", "acft acreft acrefeet acrefoot"),
    (Units::ThousandAcreFeet, "kaf", "taf 1000af 1000acreft 1000acrefeet thousandacrefeet"),
    (Units::MillionAcreFeet, "maf", "millionacrefeet"),
];

/// A spelling without its case, spaces, raised digits and long words.
fn folded(text: &str) -> String {
    const SHORTER: [(&str, &str); 15] = [
        ("\u{33A5}", "m3"),
        ("\u{B3}", "3"),
        ("\u{2076}", "6"),
        ("\u{B9}", "1"),
        (" per ", "/"),
        ("metre", "meter"),
        ("litre", "liter"),
        ("meters", "meter"),
        ("liters", "liter"),
        ("gallons", "gallon"),
        ("second", "s"),
        ("/sec", "/s"),
        ("/seg", "/s"),
        ("/sek", "/s"),
        ("day", "d"),
    ];
    let short =
        SHORTER.iter().fold(text.to_lowercase(), |text, (long, short)| text.replace(long, short));
    short.replace([' ', '^', '*', '.', '-', '_', '\u{B7}', '\u{207B}'], "")
}

/// How much water one unit is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    /// In cubic metres a day.
    Rate(f64),
    /// In cubic metres.
    Volume(f64),
}

impl Measure {
    /// The cubic metres that a value of 1 stands for in a step of so many days.
    pub fn in_step(self, days: f64) -> f64 {
        match self {
            Self::Rate(daily) => daily * days,
            Self::Volume(size) => size,
        }
    }
}

impl Units {
    /// `None` for a label, which cannot be converted. Feet, acres and gallons are by their legal definitions.
    pub fn measure(&self) -> Option<Measure> {
        const SECONDS: f64 = 86_400.0;
        const CUBIC_FOOT: f64 = 0.028_316_846_592;
        const ACRE_FOOT: f64 = 43_560.0 * CUBIC_FOOT;
        Some(match self {
            Self::CubicMetresPerSecond => Measure::Rate(SECONDS),
            Self::LitresPerSecond => Measure::Rate(SECONDS / 1e3),
            Self::CubicFeetPerSecond => Measure::Rate(SECONDS * CUBIC_FOOT),
            Self::MegalitresPerDay => Measure::Rate(1e3),
            Self::MillionGallonsPerDay => Measure::Rate(3_785.411_784),
            Self::CubicMetres => Measure::Volume(1.0),
            Self::Megalitres => Measure::Volume(1e3),
            Self::Gigalitres | Self::MillionCubicMetres => Measure::Volume(1e6),
            Self::AcreFeet => Measure::Volume(ACRE_FOOT),
            Self::ThousandAcreFeet => Measure::Volume(1e3 * ACRE_FOOT),
            Self::MillionAcreFeet => Measure::Volume(1e6 * ACRE_FOOT),
            Self::Label(_) => return None,
            Self::Stored(volume) => return volume.measure(),
        })
    }

    /// The same volume as one that is held. Other units stay as they are.
    pub fn stored(&self) -> Self {
        if self.is_volume() { Self::Stored(self.unstored().clone().into()) } else { self.clone() }
    }

    /// Whether it is a volume that is held.
    pub fn is_stored(&self) -> bool {
        matches!(self, Self::Stored(_))
    }

    /// The same volume as one that passes in each step.
    pub fn unstored(&self) -> &Self {
        if let Self::Stored(volume) = self { volume } else { self }
    }

    /// Whether it is a volume.
    pub fn is_volume(&self) -> bool {
        matches!(self.measure(), Some(Measure::Volume(_)))
    }

    /// The names of those that convert and of which `wanted` holds, for a message.
    pub fn list(wanted: fn(&Self) -> bool) -> String {
        KNOWN
            .iter()
            .filter(|(units, ..)| wanted(units))
            .map(|(_, name, _)| *name)
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Whether `factor` looks like a change of units by hand, as 2.63 does for monthly m3/s, and not
    /// like more or less water. `period` is the number of steps in a year.
    pub fn is_converted_by(&self, factor: f64, period: usize) -> bool {
        let is_near =
            |ratio: f64| (ratio - 1.0).abs() > 0.01 && (factor.abs() / ratio - 1.0).abs() < 0.004;
        let lengths = [365.25 / period as f64, 360.0 / period as f64, 1.0];
        let to_known = |own: Measure| {
            let mut others = KNOWN.iter().filter_map(|(units, ..)| units.measure());
            others.any(|other| {
                lengths.iter().any(|&days| is_near(own.in_step(days) / other.in_step(days)))
            })
        };
        let is_by_days = lengths.iter().any(|&days| is_near(days) || is_near(days.recip()));
        !(0.02..50.0).contains(&factor.abs()) || is_by_days || self.measure().is_some_and(to_known)
    }

    /// The unit that `text` spells, or else `text` as a label. Blank text is no unit.
    pub fn parse(text: &str) -> Option<Self> {
        Some(text.trim()).filter(|text| !text.is_empty()).map(|text| text.to_string().into())
    }

    /// The name that scripts see.
    pub fn name(&self) -> &str {
        match self {
            Self::Label(text) => text,
            _ => KNOWN.iter().find(|(units, ..)| units == self).map_or("", |(_, name, _)| name),
        }
    }
}

impl From<String> for Units {
    fn from(text: String) -> Self {
        let spelling = folded(&text);
        let known = KNOWN.into_iter().find(|(_, name, others)| {
            name.eq_ignore_ascii_case(&spelling) || others.split(' ').any(|one| one == spelling)
        });
        known.map_or_else(|| Self::Label(text.into()), |(units, ..)| units)
    }
}

impl From<Units> for String {
    fn from(units: Units) -> Self {
        units.name().to_string()
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_spellings_give_the_one_name() {
        for (name, spellings) in [
            ("m3/s", "m\u{B3}/s|m^3/s|M3/SEC|cumecs|m3 s-1|cubic metres per second|\u{33A5}/s"),
            ("cfs", "ft3/s|ft^3/s|CFS|cubic feet per second|cusecs"),
            ("l/s", "L/s|litres per second"),
            ("ML/day", "Ml/d|megalitres per day"),
            ("Mm3", "hm\u{B3}|MCM|10^6 m3|Mio. m\u{B3}"),
            ("af", "acre-ft|ac-ft|Acre-Feet"),
            ("kaf", "TAF"),
        ] {
            for spelling in spellings.split('|') {
                assert_eq!(Units::parse(spelling).unwrap().name(), name, "{spelling}");
            }
        }
    }

    #[test]
    fn each_name_is_its_own_unit_and_other_text_is_a_label() {
        for (units, name, _) in KNOWN {
            assert_eq!(Units::parse(name), Some(units));
        }
        for text in ["mg/l", "1e8 m3", "mm", "m", "ft", "m3/day", "l/s/km2"] {
            assert_eq!(Units::parse(text), Some(Units::Label(text.into())));
        }
        assert_eq!(Units::parse(" "), None);
    }
}
