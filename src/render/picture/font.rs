//! The bundled font, and the system's fonts for the letters that it lacks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ab_glyph::{Font, FontArc, FontVec};

static BUNDLED: LazyLock<FontArc> = LazyLock::new(|| {
    FontArc::try_from_slice(include_bytes!("../../../assets/DejaVuSans-subset.ttf"))
        .expect("the bundled font is a font")
});

/// Parts of the names of fonts that cover many scripts, or that suit the bundled one. They are
/// tried first, and any other font only if it has a letter that these lack.
const PREFERRED: [&str; 12] = [
    "notosanscjk",
    "notosanskr",
    "nanumgothic",
    "malgun",
    "applesdgothic",
    "msyh",
    "msgothic",
    "wqy",
    "droidsansfallback",
    "arial unicode",
    "dejavusans",
    "sans",
];
/// Parts of the names of styles other than the regular one.
const STYLES: [&str; 9] =
    ["bold", "italic", "oblique", "light", "thin", "black", "medium", "condensed", "mono"];
/// How many folders deep fonts are looked for.
const DEPTH: usize = 4;

fn has(font: &FontArc, letter: char) -> bool {
    let glyph = font.glyph_id(letter);
    // A font of coloured pictures has no outlines to draw.
    glyph.0 != 0 && (letter.is_whitespace() || font.outline(glyph).is_some())
}

/// How far a letter moves the pen, in ems.
pub fn advance(font: &FontArc, letter: char) -> f64 {
    f64::from(
        font.h_advance_unscaled(font.glyph_id(letter)) / font.units_per_em().unwrap_or(1000.0),
    )
}

/// The width of text. A letter that the bundled font lacks counts as square.
pub fn text_width(text: &str, size: f64) -> f64 {
    let width = |letter| if has(&BUNDLED, letter) { advance(&BUNDLED, letter) } else { 1.0 };
    size * text.chars().map(width).sum::<f64>()
}

/// The fonts that one picture needs.
pub struct Fonts(Vec<FontArc>);

impl Fonts {
    /// The system's fonts are only looked for when the bundled one is not enough.
    pub fn covering(letters: &str) -> Self {
        let mut fonts = Self(vec![BUNDLED.clone()]);
        if fonts.covers(letters) {
            return fonts;
        }
        let mut lacking: BTreeSet<char> = letters.chars().collect();
        lacking.retain(|&letter| !has(&BUNDLED, letter));
        for font in system_fonts().into_iter().filter_map(|path| load(&path)) {
            let before = lacking.len();
            lacking.retain(|&letter| !has(&font, letter));
            fonts.0.extend((lacking.len() < before).then_some(font));
            if lacking.is_empty() {
                break;
            }
        }
        fonts
    }

    pub fn covers(&self, text: &str) -> bool {
        text.chars().all(|letter| has(self.with(letter), letter))
    }

    /// The first font that has the letter, or else the bundled one, which draws a box.
    pub fn with(&self, letter: char) -> &FontArc {
        self.0.iter().find(|font| has(font, letter)).unwrap_or(&self.0[0])
    }
}

fn load(path: &Path) -> Option<FontArc> {
    FontVec::try_from_vec(std::fs::read(path).ok()?).ok().map(FontArc::new)
}

/// Every font file of the user's and the system's, the likeliest to suit first.
fn system_fonts() -> Vec<PathBuf> {
    let system = [
        "/usr/share/fonts",
        "/usr/local/share/fonts",
        "/System/Library/Fonts",
        "/Library/Fonts",
        "C:\\Windows\\Fonts",
    ];
    let in_home =
        [".fonts", ".local/share/fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts"];
    let own =
        std::env::home_dir().into_iter().flat_map(|home| in_home.map(|folder| home.join(folder)));
    let data = std::env::var_os("XDG_DATA_HOME").map(|folder| Path::new(&folder).join("fonts"));
    let mut found = Vec::new();
    own.chain(data)
        .chain(system.map(PathBuf::from))
        .for_each(|folder| search(&folder, DEPTH, &mut found));
    found.sort_by_cached_key(|path| rank(path));
    found
}

/// Regular styles come first, then the preferred families, then the plainest name.
fn rank(path: &Path) -> (bool, usize, usize, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_styled = STYLES.iter().any(|style| name.contains(style));
    let family = PREFERRED.iter().position(|part| name.contains(part));
    (is_styled, family.unwrap_or(PREFERRED.len()), name.len(), name)
}

fn search(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.is_dir() && depth > 0 {
            search(&path, depth - 1, found);
        } else if ["ttf", "otf", "ttc", "otc"].contains(&ending.as_str()) {
            found.push(path);
        }
    }
}
