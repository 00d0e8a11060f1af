//! How cells are shown.

use quick_xml::escape::escape;

/// A cell's style, by its number in the workbook.
pub type Look = usize;

pub const PLAIN: Look = 0;
pub const HEADING: Look = 1;
pub const MONTH: Look = 2;
pub const DAY: Look = 3;
pub const PERCENT: Look = 4;
/// Stays text even when it is edited, though it starts as a formula does.
pub const QUOTED: Look = 5;

/// The number format and other attributes of each of those.
const FIXED: [(&str, &str); 6] = [
    ("", r#"fontId="0""#),
    ("", BOLD),
    ("yyyy\\-mm", r#"fontId="0""#),
    ("yyyy\\-mm\\-dd", r#"fontId="0""#),
    ("0.0%", r#"fontId="0""#),
    ("", r#"fontId="0" quotePrefix="1""#),
];
const BOLD: &str = r#"fontId="1" applyFont="1" quotePrefix="1""#;
/// Lower numbers are Excel's own formats.
const FIRST_OWN_FORMAT: usize = 164;
/// Excel holds only about 200 formats, of 255 characters.
const MOST_UNITS: usize = 150;
const LONGEST_UNITS: usize = 100;

/// The styles of one workbook.
#[derive(Default)]
pub struct Styles {
    /// The formats of headings that show units.
    units: Vec<String>,
}

impl Styles {
    /// A heading that a reader sees as `trenton (m3/s)`, while a program finds only `trenton`.
    pub fn heading(&mut self, units: Option<&str>) -> Look {
        let Some(units) = units else { return HEADING };
        let shown = units.chars().filter(|&c| c != '"' && !c.is_control() && c < '\u{fffe}');
        let format = format!("@\" ({})\"", shown.take(LONGEST_UNITS).collect::<String>());
        if !self.units.contains(&format) && self.units.len() < MOST_UNITS {
            self.units.push(format.clone());
        }
        self.units
            .iter()
            .position(|known| *known == format)
            .map_or(HEADING, |own| FIXED.len() + own)
    }

    /// What `styleSheet` holds.
    pub fn xml(&self) -> String {
        let all = FIXED.into_iter().chain(self.units.iter().map(|format| (&**format, BOLD)));
        let (mut formats, mut looks) = (Vec::new(), Vec::new());
        for (format, attributes) in all {
            let number = if format.is_empty() { 0 } else { FIRST_OWN_FORMAT + formats.len() };
            if number > 0 {
                formats.push(format!(
                    r#"<numFmt numFmtId="{number}" formatCode="{}"/>"#,
                    escape(format)
                ));
            }
            looks.push(format!(
                r#"<xf numFmtId="{number}" {attributes} fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>"#
            ));
        }
        let font =
            |weight: &str| format!(r#"<font>{weight}<sz val="11"/><name val="Calibri"/></font>"#);
        let fill =
            |pattern: &str| format!(r#"<fill><patternFill patternType="{pattern}"/></fill>"#);
        let one = |element: &str| vec![element.to_string()];
        let lists = [
            ("numFmts", formats),
            ("fonts", vec![font(""), font("<b/>")]),
            ("fills", vec![fill("none"), fill("gray125")]),
            ("borders", one("<border><left/><right/><top/><bottom/><diagonal/></border>")),
            ("cellStyleXfs", one(r#"<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>"#)),
            ("cellXfs", looks),
            ("cellStyles", one(r#"<cellStyle name="Normal" xfId="0" builtinId="0"/>"#)),
        ];
        let list = |(name, items): (&str, Vec<String>)| {
            format!(r#"<{name} count="{}">{}</{name}>"#, items.len(), items.concat())
        };
        lists.map(list).concat()
    }
}
