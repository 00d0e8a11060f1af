//! The size and checksum of a file, by which a reader can tell that theirs is the same.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use hmac_sha256::Hash;

use crate::control;
use crate::error::{Result, thousands};

/// A file up to this size is summed when it is read, which takes some hundredths of a second.
const SUMMED_AT_ONCE: u64 = 8 << 20;

/// What was read from a path.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fingerprint {
    /// Its size in bytes, and its SHA-256.
    Summed(u64, String),
    /// A large file, which is summed only if a document asks: its size, and when it was last changed.
    Deferred(u64, PathBuf, Option<SystemTime>),
    /// A pipe that was streamed, or a file that has gone.
    Unknown,
}

impl Fingerprint {
    /// Of the bytes that came from `path`.
    pub fn of_bytes(path: &Path, bytes: &[u8]) -> Self {
        match bytes.len() as u64 {
            size if size > SUMMED_AT_ONCE && path.is_file() => Self::deferred(path),
            size => Self::Summed(size, sha256(bytes)),
        }
    }

    /// Of the file that was just read.
    pub fn of_file(path: &Path) -> Result<Self> {
        match Self::deferred(path) {
            small @ Self::Deferred(..=SUMMED_AT_ONCE, ..) => small.summed(),
            other => Ok(other),
        }
    }

    fn deferred(path: &Path) -> Self {
        match path.metadata() {
            Ok(file) if file.is_file() => {
                Self::Deferred(file.len(), path.into(), file.modified().ok())
            }
            _ => Self::Unknown,
        }
    }

    /// With its checksum, unless the file has changed since it was read.
    pub fn summed(self) -> Result<Self> {
        let Self::Deferred(size, path, _) = &self else { return Ok(self) };
        let Some(mut file) = File::open(path).ok().filter(|_| Self::deferred(path) == self) else {
            return Ok(self);
        };
        let (mut hash, mut buffer) = (Hash::new(), vec![0; 1 << 16]);
        loop {
            control::check()?;
            match file.read(&mut buffer) {
                Ok(0) => return Ok(Self::Summed(*size, hexadecimal(hash.finalize()))),
                Ok(filled) => hash.update(&buffer[..filled]),
                Err(_) => return Ok(self),
            }
        }
    }

    /// The size and checksum in words.
    pub fn describe(&self) -> Result<String> {
        Ok(match self.clone().summed()? {
            Self::Summed(size, sum) => format!("{} bytes, SHA-256 {sum}", thousands(size)),
            Self::Deferred(size, ..) => {
                format!(
                    "{} bytes; no checksum, as it has changed since it was read",
                    thousands(size)
                )
            }
            Self::Unknown => "no size or checksum, as it was read from a pipe".to_string(),
        })
    }
}

/// As `sha256sum` prints it.
pub(super) fn sha256(bytes: &[u8]) -> String {
    hexadecimal(Hash::hash(bytes))
}

fn hexadecimal(digest: [u8; 32]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
