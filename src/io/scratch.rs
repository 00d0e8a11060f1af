//! Numbers that wait to be written in another order.

use std::io::{Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use tempfile::SpooledTempFile;

use crate::control;
use crate::error::{Error, Result};

const BYTES_IN_MEMORY: usize = 4 << 20;
const VALUE_BYTES: usize = size_of::<f64>();

/// An array of numbers in a file that has no name, and so is gone however the process ends.
pub struct Scratch {
    folder: PathBuf,
    file: SpooledTempFile,
    bytes: Vec<[u8; VALUE_BYTES]>,
}

impl Scratch {
    /// An empty one, which takes its room in `folder` once it outgrows a few megabytes.
    pub fn new(folder: PathBuf) -> Self {
        Self { file: SpooledTempFile::new_in(BYTES_IN_MEMORY, &folder), folder, bytes: Vec::new() }
    }

    /// An empty one in the same folder.
    pub fn another(&self) -> Self {
        Self::new(self.folder.clone())
    }

    /// Sets the values from the one at `start` on.
    pub fn write(&mut self, start: usize, values: &[f64]) -> Result<()> {
        self.seek(start)?;
        self.bytes.clear();
        self.bytes.extend(values.iter().map(|value| value.to_ne_bytes()));
        self.file.write_all(self.bytes.as_flattened()).map_err(|cause| self.failed(&cause))
    }

    /// Puts in `values` the `length` values from the one at `start`.
    pub fn read(&mut self, start: usize, length: usize, values: &mut Vec<f64>) -> Result<()> {
        self.seek(start)?;
        self.bytes.resize(length, [0; VALUE_BYTES]);
        self.file.read_exact(self.bytes.as_flattened_mut()).map_err(|cause| self.failed(&cause))?;
        values.clear();
        values.extend(self.bytes.iter().map(|bytes| f64::from_ne_bytes(*bytes)));
        Ok(())
    }

    fn seek(&mut self, start: usize) -> Result<()> {
        control::check()?;
        let place = SeekFrom::Start((start * VALUE_BYTES) as u64);
        self.file.seek(place).map(drop).map_err(|cause| self.failed(&cause))
    }

    fn failed(&self, cause: &std::io::Error) -> Error {
        Error::io(format!("cannot keep a scratch file in \"{}\": {cause}", self.folder.display()))
            .with_help("it needs 8 bytes for each value; any older file is unchanged")
    }
}
