//! The same record in each encoding and container.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use super::Folder;
use crate::support::{self, fails, freshet};

const KOREAN: &str = "\u{ACF5}\u{C8FC}";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn names_survive_every_encoding_and_line_end() {
    let (folder, accented) = (Folder::new(), "Vaz\u{E3}o m\u{B3}/s");
    let file = |name: &str, end: &str| format!("date,{name}{end}1990,1.5{end}1991,2{end}");
    let marked = format!("\u{FEFF}{}", file(KOREAN, "\r\n"));
    let files = [
        (KOREAN, marked.clone().into_bytes()),
        (KOREAN, utf16(&marked, u16::to_le_bytes)),
        (KOREAN, utf16(&marked, u16::to_be_bytes)),
        (KOREAN, utf16(&file(KOREAN, "\n"), u16::to_le_bytes)),
        (KOREAN, encoding_rs::EUC_KR.encode(&file(KOREAN, "\r")).0.into_owned()),
        (accented, encoding_rs::WINDOWS_1252.encode(&file(accented, "\r\r\n")).0.into_owned()),
        ("ESTA\u{C7}\u{C3}O 1", b"date,ESTA\xC7\xC3O 1\n1990,1.5\n1991,2\n\x1a".to_vec()),
    ];
    for (name, bytes) in files {
        folder.put("f.csv", bytes);
        assert_eq!(folder.json(r#"read("f.csv")"#)["columns"], json!({ name: [1.5, 2.0] }));
    }
}

#[test]
fn an_encoding_can_be_named() {
    let folder = Folder::new();
    folder.put("f.csv", b"rok,Wis\xB3a\n1990,1\n1991,2\n");
    assert_eq!(
        folder.json(r#"read("f.csv", #{ encoding: "windows-1250" }).names"#),
        json!(["Wis\u{142}a"])
    );
    folder.fails(r#"read("f.csv", #{ encoding: "utf-8" })"#, &["line 1 is not UTF-8"]);
    folder.fails(r#"read("f.csv", #{ encoding: "morse" })"#, &["no encoding"]);
}

#[test]
fn workbooks_give_their_dates_and_numbers() {
    let flows: Vec<_> =
        (0..24).map(|month| (month != 3).then_some(1.125 + f64::from(month))).collect();
    // The xlsx has a cover sheet and a margin, and the xls counts its days from 1904.
    for extension in ["xlsx", "xls", "ods"] {
        let frame = support::json(&format!("read(\"tests/data/files/book.{extension}\")"));
        assert_eq!(
            (&frame["start"], &frame["columns"]),
            (&json!("1990-01"), &json!({ KOREAN: flows }))
        );
    }
}

#[test]
fn a_sheet_is_chosen_by_name_or_number() {
    let read = |sheet: &str| {
        format!("read(\"tests/data/files/book.xlsx\", #{{ sheet: {sheet} }})[0].values")
    };
    for sheet in ["\"rain\"", "3"] {
        assert_eq!(support::json(&read(sheet)), json!([1.0, 2.0, 3.0]));
    }
    fails(&read("0"), &["from 1 to 3", "About, Flow, Rain"]);
}

#[test]
fn a_pipe_is_read_and_described() {
    let mut command = freshet();
    command.args(["-e", r#"read("-")[0][2]"#]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"month,q\n1990-01,1\n1990-03,7.5\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), "7.5");
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("q, monthly, 1990-01 to 1990-03, 1 gap")
    );
}

#[test]
fn wrong_paths_and_absurd_sizes_are_named() {
    let folder = Folder::new();
    folder.put("flows.csv", "1,".repeat(300_000));
    folder.fails(r#"read("flow.csv")"#, &["no file", "did you mean \"flows.csv\""]);
    folder.fails(r#"read("nile")"#, &["dataset(\"nile\")"]);
    folder.fails(r#"read(".")"#, &["is a folder"]);
    folder.fails(r#"read("flows.csv")"#, &["over the limit"]);
    std::fs::File::create(folder.path("huge.csv")).unwrap().set_len(3_000_000_000).unwrap();
    folder.fails(r#"read("huge.csv")"#, &["3,000,000,000, over the limit"]);
}

#[test]
fn the_data_sets_are_listed_and_whole() {
    let sizes = support::json(
        "datasets().rows.map(|row| { let d = dataset(row.name); [d.names.len, d[0].len, d[0].period] })",
    );
    assert_eq!(
        sizes,
        json!([
            [4, 960, 12],
            [2, 84, 12],
            [1, 100, 1],
            [3, 120, 12],
            [2, 296, 1],
            [1, 12, 1],
            [2, 14610, 365]
        ])
    );
    fails(r#"dataset("deleware")"#, &["did you mean \"delaware\""]);
}

#[test]
fn code_pages_are_told_apart() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    let folder = Folder::new();
    for (name, encoding) in [
        ("B\u{C9C0}\u{C810}", EUC_KR),
        ("K\u{B310}", EUC_KR),
        ("\u{89B3}\u{6E2C}\u{6240}\u{306E}\u{6D41}\u{91CF}", SHIFT_JIS),
        ("\u{957F}\u{6C5F}\u{6C34}\u{6587}\u{7AD9}\u{6D41}\u{91CF}", GBK),
        ("\u{420}\u{430}\u{441}\u{445}\u{43E}\u{434}", WINDOWS_1251),
        ("Przep\u{142}yw", WINDOWS_1250),
        ("D\u{E9}bit (m\u{B3}/s)", WINDOWS_1252),
    ] {
        folder.put("f.csv", encoding.encode(&format!("date,{name}\n1990,1\n1991,2\n")).0);
        assert_eq!(folder.json(r#"read("f.csv").names"#), json!([name]));
    }
    folder.put("f.csv", EUC_KR.encode(&format!("date,{KOREAN}\n1990,1\n1991,2\n")).0);
    assert_eq!(
        folder.json(r#"read("f.csv", #{ encoding: "ks_c_5601-1987" }).names"#),
        json!([KOREAN])
    );
}
