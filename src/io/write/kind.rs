//! The formats that are written.

use std::path::Path;

use crate::error::{Error, Result};

/// What a path's extension asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// Comma-separated text.
    Csv,
    /// Tab-separated text.
    Tsv,
    /// JSON.
    Json,
    /// Apache Parquet.
    Parquet,
    /// An Excel workbook.
    Workbook,
    /// NetCDF, by the CF conventions.
    NetCdf,
    /// Markdown, for readers.
    Markdown,
    /// A web page, for readers.
    Html,
    /// A vector picture.
    Svg,
    /// A bitmap picture.
    Png,
}

impl FileKind {
    /// The kind that the extension names, in any letter case. Standard output, `-`, takes CSV.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match extension.as_str() {
            _ if path == Path::new("-") => Self::Csv,
            "csv" | "txt" => Self::Csv,
            "tsv" => Self::Tsv,
            "json" => Self::Json,
            "parquet" => Self::Parquet,
            "xlsx" => Self::Workbook,
            "nc" => Self::NetCdf,
            "md" | "markdown" => Self::Markdown,
            "html" | "htm" => Self::Html,
            "svg" => Self::Svg,
            "png" => Self::Png,
            _ => {
                return Err(Error::argument(format!(
                    "the extension of \"{}\" names no format that freshet writes",
                    path.display()
                ))
                .with_help("use .csv, .tsv, .json, .parquet, .xlsx or .nc; for a document, .html or .md; for a picture, .svg or .png"));
            }
        })
    }

    /// Whether it holds text, results and plots together.
    pub fn is_document(self) -> bool {
        matches!(self, Self::Html | Self::Markdown)
    }
}
