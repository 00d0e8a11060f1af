//! Results as text for a terminal, as pictures, and as documents.

mod axis;
mod console;
pub mod document;
mod line;
pub mod markdown;
pub mod picture;
mod plot;
pub mod progress;
mod prose;
mod record;
mod report;
mod style;
mod table;
mod value;

pub use console::Console;
pub use line::{inline, summary};
pub use prose::{prose, reflowed};
pub use style::{Ink, Style, shorten};
pub use value::{as_text, value};
