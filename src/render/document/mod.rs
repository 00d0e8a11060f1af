//! Text, results and plots as one document: an HTML file, or Markdown with its pictures beside it.
//! What was shown is first cut into plain parts, which either format then spells.

mod file;
mod html;
mod inert;
mod lines;
mod part;
mod parts;
mod source;
mod tables;

pub use file::{require_path, write};
pub use part::Entry;
