//! A Markdown file and the pictures beside it, replaced together.
//!
//! A picture's name holds a checksum of its content. So no new picture overwrites one that the old
//! text shows, and an old one is removed only if it is still exactly what freshet wrote.

use std::fs;
use std::path::Path;

use super::fingerprint::sha256;
use super::open::folder_of;
use super::replace::{replace, require_writable};
use crate::error::Result;

/// The pictures of a text that is yet to be written.
pub struct Illustrated<'a> {
    path: &'a Path,
    pictures: Vec<(String, &'a [u8])>,
}

impl<'a> Illustrated<'a> {
    /// For the text at `path`.
    pub fn new(path: &'a Path) -> Self {
        Self { path, pictures: Vec::new() }
    }

    /// Takes the next picture, and gives the name that its file will have.
    pub fn add(&mut self, svg: &'a [u8]) -> String {
        let name = self.name(self.pictures.len() + 1, svg);
        self.pictures.push((name.clone(), svg));
        name
    }

    fn prefix(&self) -> String {
        format!("{}-figure", self.path.file_stem().unwrap_or_default().to_string_lossy())
    }

    fn name(&self, number: usize, svg: &[u8]) -> String {
        format!("{}{number}-{}.svg", self.prefix(), &sha256(svg)[..8])
    }

    /// Writes the pictures and then the text, and removes the older text's pictures.
    pub fn replace(self, text: &str) -> Result<()> {
        require_writable(self.path)?;
        let mut added = Vec::new();
        let pictures = self.pictures.iter().try_for_each(|(name, svg)| {
            let path = self.path.with_file_name(name);
            added.extend((!path.exists()).then(|| path.clone()));
            replace(&path, |sink| sink.put(svg))
        });
        let outcome = pictures.and_then(|()| replace(self.path, |sink| sink.put(text.as_bytes())));
        let unused = if outcome.is_ok() { self.older_pictures() } else { added };
        for picture in unused {
            // One that stays does no harm.
            let _ = fs::remove_file(picture);
        }
        outcome
    }

    fn older_pictures(&self) -> Vec<std::path::PathBuf> {
        let is_older = |path: &Path| {
            let name = path.file_name()?.to_str()?;
            let number = name.strip_prefix(&self.prefix())?.split_once('-')?.0.parse().ok()?;
            let is_current = self.pictures.iter().any(|(own, _)| own == name);
            Some(!is_current && path.is_file() && self.name(number, &fs::read(path).ok()?) == name)
        };
        let neighbours = fs::read_dir(folder_of(self.path)).into_iter().flatten().flatten();
        neighbours.map(|entry| entry.path()).filter(|path| is_older(path) == Some(true)).collect()
    }
}
