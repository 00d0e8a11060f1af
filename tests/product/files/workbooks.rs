//! Workbooks that are built here, cell by cell: early dates, stray cells and a sheet for each year.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use super::Folder;

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let options =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        zip.start_file(name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A sheet from rows parted by `/` and cells by spaces. `@` starts a date's day number, and
/// `C5=` puts a cell in that place.
fn sheet(rows: &str) -> String {
    let cell = |text: &str| {
        let (place, text) = text
            .split_once('=')
            .map_or((String::new(), text), |(at, rest)| (format!(r#" r="{at}""#), rest));
        match (text.strip_prefix('@'), text.parse::<f64>()) {
            (Some(days), _) => format!(r#"<c{place} s="1"><v>{days}</v></c>"#),
            (_, Ok(_)) => format!("<c{place}><v>{text}</v></c>"),
            _ => format!(r#"<c{place} t="inlineStr"><is><t>{text}</t></is></c>"#),
        }
    };
    let row =
        |row: &str| format!("<row>{}</row>", row.split_whitespace().map(cell).collect::<String>());
    format!(
        "<worksheet><sheetData>{}</sheetData></worksheet>",
        rows.split('/').map(row).collect::<String>()
    )
}

fn xlsx(sheets: &[(&str, &str)], counts_from_1904: bool) -> Folder {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut list, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="s{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="s{id}" Type="{TYPES}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        parts.push((format!("xl/worksheets/{id}.xml"), sheet(rows)));
    }
    let root =
        format!(r#"<Relationship Id="b" Type="{TYPES}/officeDocument" Target="xl/workbook.xml"/>"#);
    let book = format!(
        r#"<workbook xmlns:r="{TYPES}"><workbookPr date1904="{counts_from_1904}"/><sheets>{list}</sheets></workbook>"#
    );
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml".into(), book),
        ("xl/styles.xml".into(), styles.into()),
    ]);
    let folder = Folder::new();
    folder.put("f", archive(&parts));
    folder
}

/// The first date and the values of the first series.
fn first(folder: &Folder) -> Value {
    folder.json(r#"let s = read("f")[0]; [s.start, s.values]"#)
}

#[test]
fn dates_before_1900_and_from_1904() {
    for (rows, counts_from_1904, start) in [
        // As pandas writes the turn of 1900, by months and by days; and as LibreOffice does.
        ("date q/@-59 1/@-29 2/@1 3/@32 4", false, "1899-11"),
        ("date q/@-1 1/@0 2/@0 3/@1 4", false, "1899-12-29"),
        ("date q/@-30 1/@1 2/@32 3/@60 4", false, "1899-11"),
        ("date q/1899-11 1/1899-12 2/@1 3/@32 4", false, "1899-11"),
        ("date q/@-1 1/@0 2/@1 3/@2 4", true, "1903-12-31"),
        ("date q/31412 1/31413 2/31414 3/31415 4", true, "1990-01-01"),
        ("date time q/@32874 @0 1/@32875 @0.5 2/@32876 @0 3/@32877 @0.25 4", false, "1990-01-01"),
    ] {
        let folder = xlsx(&[("s", rows)], counts_from_1904);
        assert_eq!(first(&folder), json!([start, [1.0, 2.0, 3.0, 4.0]]), "{rows}");
    }
}

/// Held with all its empty cells, either sheet would have 17 billion.
#[test]
fn a_cell_in_the_far_corner_is_only_mentioned() {
    let folder = xlsx(&[("s", "year q/1990 1/1991 2/1992 3/XFD1048576=7")], false);
    assert_eq!(first(&folder), json!(["1990", [1.0, 2.0, 3.0]]));
    assert!(folder.run(r#"read("f");"#).stderr.contains("row 1048576"));

    let number = |value| format!(r#"<table:table-cell office:value="{value}"/>"#);
    let rows = [1990, 1991, 1992].map(|year| {
        format!("<table:table-row>{}{}</table:table-row>", number(year), number(year - 1989))
    });
    let content = format!(
        r#"<table:table table:name="s">{}<table:table-row table:number-rows-repeated="1048572"/>
           <table:table-row><table:table-cell table:number-columns-repeated="16383"/>{}</table:table-row></table:table>"#,
        rows.concat(),
        number(7)
    );
    folder.put("f", archive(&[("content.xml".into(), content)]));
    assert_eq!(first(&folder), json!(["1990", [1.0, 2.0, 3.0]]));
    assert!(folder.run(r#"read("f");"#).stderr.contains("row 1048576"));
}

#[test]
fn a_sheet_for_each_year_is_one_record() {
    let dated = [
        ("1991", "date q/1991-01 3/1991-02 4"),
        ("1990", "date q/1990-11 1/1990-12 2"),
        ("1992", "date q"),
    ];
    let by_month = [("Year 1990", "month q/Nov 1/Dec 2"), ("Year 1991", "month q/Jan 3/Feb 4")];
    let pages =
        [("Sheet1", "date q/1990-11 1/1990-12 2"), ("Sheet2", "date q/1991-01 3/1991-02 4")];
    for sheets in [&dated[..], &by_month, &pages] {
        assert_eq!(first(&xlsx(sheets, false)), json!(["1990-11", [1.0, 2.0, 3.0, 4.0]]));
    }
    let one = xlsx(&dated, false).json(r#"read("f", #{ sheet: "1990" })[0].values"#);
    assert_eq!(one, json!([1.0, 2.0]));
}

#[test]
fn sheets_of_other_sites_or_columns_are_not_joined() {
    let early = "date q/1990-11 1/1990-12 2";
    for (sheets, words) in [
        ([("Upper", early), ("Lower", "date q/1991-01 3/1991-02 4")], "there is also Lower"),
        ([("40123", early), ("40124", "date q/1991-01 3/1991-02 4")], "there is also 40124"),
        ([("1990", early), ("1991", "date level/1991-01 3/1991-02 4")], "has other columns"),
        (
            [("1990", early), ("1991", "date q/1991-01 3/1991-02 4.4.4")],
            "\"4.4.4\" (row 3, q) is not a number",
        ),
    ] {
        let folder = xlsx(&sheets, false);
        assert_eq!(first(&folder), json!(["1990-11", [1.0, 2.0]]));
        let said = folder.run(r#"read("f");"#).stderr;
        assert!(said.contains(words), "{said}");
    }
}
