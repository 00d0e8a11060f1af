//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::findings::Findings;
use crate::error::{Error, Result};

/// The text of a file, with `\n` for every kind of line end.
pub fn text(bytes: Vec<u8>, label: Option<&str>, findings: &mut Findings) -> Result<String> {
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
    if text.contains('\r') {
        // Text that was converted twice ends its lines with CR CR LF.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let dashed = label.to_lowercase().replace('_', "-");
    let standard = match dashed.as_str() {
        "cp949" | "ms949" | "uhc" | "euckr" => "euc-kr",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "latin-1" | "ansi" => "latin1",
        "utf-8-sig" => "utf-8",
        "utf16" => "utf-16",
        other => other,
    };
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label).or_else(|| known(standard)).ok_or_else(|| {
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

/// Text that is not UTF-8. Only names can differ between code pages; numbers cannot.
fn legacy(bytes: &[u8], findings: &mut Findings) -> String {
    let sound: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    if sound > 3 * bytes.utf8_chunks().count() {
        findings.note("text taken as UTF-8, with stray bytes of Windows-1252");
        let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        return bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())])
            .collect();
    }
    let encoding = code_page(bytes);
    let name =
        if encoding == EUC_KR { "CP949".into() } else { encoding.name().replace("win", "Win") };
    findings.note(format!("text taken as {name}"));
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// The detector is made for pages of prose, and a table may have one word. So a code page that
/// the bytes plainly suit comes first, and Windows-1252 stands unless there is evidence against it.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    const SAMPLED_LINES: usize = 200;
    const ENOUGH_BYTES: usize = 8;
    let mut lines: Vec<&[u8]> = bytes
        .split_inclusive(|byte| b"\r\n".contains(byte))
        .filter(|line| !line.is_ascii())
        .collect();
    lines.truncate(SAMPLED_LINES);
    let sample = lines.concat();
    // Each run of bytes beyond ASCII, between the bytes on either side of it.
    let (mut runs, mut at) = (Vec::new(), 0);
    for run in sample.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let byte = |index: usize| sample.get(index).copied().unwrap_or(b' ');
        if !run.is_ascii() {
            runs.push((byte(usize::wrapping_sub(at, 1)), run, byte(at + run.len())));
        }
        at += run.len();
    }
    let is_korean = runs.iter().any(|&(before, run, after)| is_korean_word(before, run, after))
        && EUC_KR.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    if is_korean && runs.iter().all(|(_, run, _)| run.chunks(2).all(is_common_korean)) {
        return EUC_KR;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_unlike_western = runs.iter().any(|&(before, run, after)| {
        let is_in_word = before.is_ascii_alphabetic() && after.is_ascii_alphabetic();
        run.len() >= 4 || is_in_word && matches!(run, [0xA1..=0xAF | 0xB3 | 0xB9 | 0xBC..=0xBF])
    });
    let has_cubic_metres = runs.iter().any(|run| matches!(run, (b'm', [0xB2 | 0xB3], _)));
    let evidence: usize = runs.iter().map(|(_, run, _)| run.len()).sum();
    if is_korean && evidence < ENOUGH_BYTES {
        EUC_KR
    } else if is_unlike_western || evidence >= ENOUGH_BYTES && !has_cubic_metres {
        guess
    } else {
        WINDOWS_1252
    }
}

/// One of the 2,350 syllables of KS X 1001, or one of its signs, such as that for cubic metres.
fn is_common_korean(pair: &[u8]) -> bool {
    matches!(pair, [0xB0..=0xC8 | 0xA1..=0xA3 | 0xA7, 0xA1..=0xFE])
}

/// Two accented letters can pair up as a syllable too, but then they stand within a Latin word.
fn is_korean_word(before: u8, run: &[u8], after: u8) -> bool {
    let are_capitals = run.iter().all(|byte| (0xC0..=0xDE).contains(byte));
    let is_in_word = before.is_ascii_alphabetic()
        && run.len() == 2
        && (after.is_ascii_alphabetic() || are_capitals);
    run.get(..2).is_some_and(is_common_korean) && !is_in_word
}
