//! The bundled font, and the system's fonts for the letters that it lacks.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ab_glyph::{Font, FontArc, FontVec};

static BUNDLED: LazyLock<FontArc> = LazyLock::new(|| {
    FontArc::try_from_slice(include_bytes!("../../../assets/DejaVuSans-subset.ttf"))
        .expect("the bundled font is a font")
});

/// Parts of the file names of fonts that have Korean, Chinese, Japanese or many other scripts.
const WIDE_FONTS: [&str; 12] = [
    "notosanscjk-regular",
    "notosanskr",
    "nanumgothic.",
    "malgun.",
    "applesdgothic",
    "msyh.",
    "msgothic",
    "wqy-",
    "droidsansfallback",
    "arial unicode",
    "dejavusans.",
    "unifont",
];

fn has(font: &FontArc, letter: char) -> bool {
    font.glyph_id(letter).0 != 0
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
        for path in system_fonts() {
            let font = std::fs::read(path).ok().and_then(|bytes| FontVec::try_from_vec(bytes).ok());
            fonts.0.extend(font.map(FontArc::new));
            if fonts.covers(letters) {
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

fn system_fonts() -> Vec<PathBuf> {
    let system = [
        "/usr/share/fonts",
        "/usr/local/share/fonts",
        "/System/Library/Fonts",
        "C:\\Windows\\Fonts",
    ];
    let own = std::env::home_dir().into_iter().flat_map(|home| {
        [".fonts", ".local/share/fonts", "Library/Fonts"].map(|folder| home.join(folder))
    });
    let mut found = Vec::new();
    system
        .map(PathBuf::from)
        .into_iter()
        .chain(own)
        .for_each(|folder| search(&folder, 3, &mut found));
    found.sort();
    found.into_iter().map(|(_, path)| path).collect()
}

/// Collects the files that `WIDE_FONTS` names, each with its place in that list.
fn search(folder: &Path, depth: usize, found: &mut Vec<(usize, PathBuf)>) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().to_lowercase());
        if path.is_dir() && depth > 0 {
            search(&path, depth - 1, found);
        } else if let Some(rank) = WIDE_FONTS.iter().position(|part| name.starts_with(part)) {
            found.push((rank, path));
        }
    }
}
