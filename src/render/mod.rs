//! Results as text for a terminal, as pictures, and as documents.

mod axis;
mod code;
#[cfg(feature = "prompt")]
mod console;
#[cfg(feature = "prompt")]
pub mod document;
mod line;
pub mod markdown;
#[cfg(feature = "pictures")]
pub mod picture;
mod plot;
#[cfg(feature = "prompt")]
pub mod progress;
mod prose;
mod record;
mod report;
mod style;
mod table;
mod value;

#[cfg(feature = "prompt")]
pub use console::Console;
pub use line::{inline, summary};
pub use prose::{prose, reflowed};
pub use style::{Ink, Style, shorten};
pub use value::{as_text, value};

#[cfg(not(feature = "pictures"))]
pub mod picture {
    pub use self::svg as png;

    pub fn svg(_: &crate::report::Plot) -> crate::error::Result<Vec<u8>> {
        Err(crate::error::Error::left_out("draw pictures", "pictures"))
    }
}
