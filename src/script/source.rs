//! A piece of code, and where it came from.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rhai::{AST, Engine, ParseError, ParseErrorType, Position};

use super::{scan, tree};
use crate::error::{Error, Result};
use crate::limits;

/// Code with Unix line ends, and without a byte-order mark or shebang.
#[derive(Debug, Clone)]
pub struct Source {
    /// What errors call it; empty for what was just typed.
    pub name: String,
    /// The code.
    pub text: Arc<str>,
    /// How many lines of the same input came before it.
    pub lines_before: usize,
}

impl Source {
    /// Code under a name. A shebang's line is kept, empty, so that line numbers stay true.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let start = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        Self { name: name.into(), text: text[start..].into(), lines_before: 0 }
    }

    /// Reads a script in UTF-8, or in UTF-16 with a byte-order mark.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let most = limits::SCRIPT_LENGTH;
        File::open(path)
            .and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io(format!("cannot read the script {name}: {error}")))?;
        if bytes.len() > most {
            return Err(Error::limit(format!("{name} is too long to be a script"))
                .with_help("keep data in their own file, and load them with read()"));
        }
        match encoding_rs::UTF_8.decode(&bytes) {
            (text, _, false) => Ok(Self::new(name, &text)),
            _ => Err(Error::data(format!("{name} is not UTF-8 text"))
                .with_help("save the script as UTF-8; data files are loaded with read()")),
        }
    }

    /// The code, ready to run. `earlier` holds the functions that it can call besides its own.
    pub(super) fn compile(&self, engine: &Engine, earlier: &AST) -> Result<AST, ParseError> {
        // Rhai's own limit counts its parser's steps, of which a bracket takes two or more.
        if let Some(offset) = scan::bracket_beyond(&self.text, limits::BRACKET_DEPTH) {
            return Err(ParseError(ParseErrorType::ExprTooDeep.into(), self.position(offset)));
        }
        Ok(tree::mended(&engine.compile(&*self.text)?, earlier))
    }

    fn position(&self, offset: usize) -> Position {
        let lines = self.text[..offset].split('\n');
        let (line, column) = lines.fold((0, 0), |(n, _), text| (n + 1, text.chars().count() + 1));
        let short = |number: usize| u16::try_from(number).unwrap_or(u16::MAX);
        Position::new(short(line), short(column))
    }

    /// The byte at a position that Rhai reported. One past the last line is the end of the code.
    pub fn offset(&self, position: Position) -> Option<usize> {
        let (line, column) = (position.line()?, position.position().unwrap_or(1));
        let start: usize = self.text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let rest = self.text[start..].lines().next().unwrap_or_default();
        let within = rest.char_indices().nth(column - 1).map_or(rest.len(), |(byte, _)| byte);
        Some((start + within).min(self.text.trim_end().len()))
    }

    /// The number, from 1, of the line that holds a byte.
    pub fn line_number(&self, offset: usize) -> usize {
        self.lines_before + self.text[..offset].matches('\n').count() + 1
    }
}
