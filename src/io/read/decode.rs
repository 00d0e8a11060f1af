//! From bytes to text.

use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::findings::Findings;
use crate::error::{Error, Result};

/// How other kinds of file begin, what they are, and the way to a file that can be read.
const SIGNATURES: [(&[u8], &str, &str); 7] = [
    (b"PAR1", "Parquet, which freshet only writes", "convert it to CSV, with DuckDB or pandas"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it, or pipe it from zcat into read(\"-\")"),
    (b"%PDF", "a PDF document", "copy the table into a spreadsheet or a CSV file"),
    (b"CDF\x01", "NetCDF", "export the series as CSV"),
    (b"CDF\x02", "NetCDF", "export the series as CSV"),
    (b"\x89HDF", "HDF5 or NetCDF", "export the series as CSV"),
    (b"\x89PNG", "a picture", "read() takes text files and workbooks"),
];

/// The text of a file, with `\n` for every kind of line end.
pub fn text(bytes: Vec<u8>, label: Option<&str>, findings: &mut Findings) -> Result<String> {
    if let Some((_, what, help)) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Error::data(format!("the file is {what}")).with_help(*help));
    }
    let encoding = match (Encoding::for_bom(&bytes), label.map(encoding_named).transpose()?) {
        (Some((marked, _)), _) => Some(marked),
        (None, named) => named.or_else(|| utf16_without_mark(&bytes)),
    };
    let mut text = match encoding {
        Some(encoding) => decode(&bytes, encoding)?,
        None => String::from_utf8(bytes).unwrap_or_else(|not| legacy(not.as_bytes(), findings)),
    };
    // DOS ended files with Ctrl-Z, and loggers pad them with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    check_is_table(&text)?;
    if text.contains('\r') {
        // Text that was converted twice ends its lines with CR CR LF.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let label = label.to_lowercase().replace('_', "-");
    let standard = match label.as_str() {
        "cp949" | "ms949" | "uhc" | "euckr" => "euc-kr",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "latin-1" | "ansi" => "latin1",
        "utf-8-sig" => "utf-8",
        "utf16" => "utf-16",
        other => other,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or_else(|| {
        Error::argument(format!("there is no encoding \"{label}\""))
            .with_help("try \"utf-8\", \"utf-16\", \"cp949\", \"windows-1252\" or \"shift_jis\"")
    })
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let (text, is_malformed) = encoding.decode_with_bom_removal(bytes);
    if !is_malformed {
        return Ok(text.into_owned());
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER));
    let help = match encoding == UTF_8 {
        true => "save it again in one encoding, or name the right one with the encoding option",
        false => "the file may be cut short, or need another encoding option",
    };
    Err(Error::data(format!("line {} is not {}", line.unwrap_or(0) + 1, encoding.name()))
        .with_help(help))
}

/// In UTF-16, every digit and separator has a zero byte on the same side.
fn utf16_without_mark(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |side: usize| {
        2 * pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs().count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| mostly_zero(*side)).map(|(_, e)| e)
}

/// Text that is not UTF-8. Only names can differ between the two code pages; numbers cannot.
fn legacy(bytes: &[u8], findings: &mut Findings) -> String {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let sound: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    if sound > 3 * bytes.utf8_chunks().count() {
        findings.note("text taken as UTF-8, with stray bytes of Windows-1252");
        return bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())])
            .collect();
    }
    let korean = EUC_KR.decode_without_bom_handling_and_without_replacement(bytes);
    if let Some(text) = korean.filter(|_| has_korean_word(bytes)) {
        findings.note("text taken as CP949");
        return text.into_owned();
    }
    findings.note("text taken as Windows-1252");
    western(bytes).into_owned()
}

/// Accented letters can pair up as a syllable too, but then they stand within a Latin word.
fn has_korean_word(bytes: &[u8]) -> bool {
    let starts_word = |lead: u8, trail: u8| {
        // The common syllables, and the signs for units such as cubic metres.
        matches!(lead, 0xB0..=0xC8 | 0xA1 | 0xA7) && trail >= 0xA1
    };
    let first = matches!(bytes, [lead, trail, ..] if starts_word(*lead, *trail));
    first
        || bytes.windows(3).any(|three| {
            three[0].is_ascii()
                && !three[0].is_ascii_alphabetic()
                && starts_word(three[1], three[2])
        })
}

fn check_is_table(text: &str) -> Result<()> {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(16).collect();
    let starts = |any: &[&str]| any.iter().any(|one| start.to_lowercase().starts_with(one));
    let (cause, help) = if start.is_empty() {
        ("the file is empty", "export or download it again")
    } else if text.contains('\0') {
        ("the file is not text", "read() takes text files and workbooks (xlsx, xls, ods)")
    } else if starts(&["{\"", "[{", "[["]) {
        ("the file is JSON, not a table", "load() opens a saved model; export a record as CSV")
    } else if starts(&["<!doctype", "<html", "<?xml", "<table", "<meta"]) {
        (
            "the file is a web page or XML, not a table",
            "if it holds the record, open it in a spreadsheet and save it as CSV or xlsx",
        )
    } else {
        return Ok(());
    };
    Err(Error::data(cause).with_help(help))
}
