//! Workbooks that are written, as calamine reads them.

use calamine::{Data, Reader, Xlsx, open_workbook};

use super::Folder;
use super::exports::SMALL;

/// Each sheet as its name and then its rows. Text is in quotes, and a date is `@` and its day number.
fn sheets(folder: &Folder, code: &str) -> Vec<String> {
    folder.run(&format!("{SMALL} {code}"));
    let mut book: Xlsx<_> = open_workbook(folder.path("x.xlsx")).unwrap();
    let cell = |cell: &Data| match cell {
        Data::String(text) => format!("{text:?}"),
        Data::DateTime(date) => format!("@{}", date.as_f64()),
        other => other.to_string(),
    };
    let sheet = |name: String| {
        assert!(book.worksheet_formula(&name).unwrap().is_empty());
        let cells = book.worksheet_range(&name).unwrap();
        let rows = cells.rows().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(","));
        format!("{name}: {}", rows.collect::<Vec<_>>().join("; "))
    };
    open_workbook::<Xlsx<_>, _>(folder.path("x.xlsx"))
        .unwrap()
        .sheet_names()
        .into_iter()
        .map(sheet)
        .collect()
}

#[test]
fn a_map_gives_a_sheet_each_with_real_dates_and_numbers() {
    let code = r#"write(#{
        t: table([["=1+1", "2024-02-01", true, 0.1 + 0.2], ["<_x0041_>", "1900-01-01", false, 1.0 / 0.0]], #{ columns: ["@a", "on", "b", "x"] }),
        long: e["up"],
        gap: e[0][0].lag(1),
        years: series([7], #{ start: "1871" }).rename("q"),
        old: series([7], #{ start: "1899-12" }).rename("q"),
    }, "x.xlsx")"#;
    assert_eq!(
        sheets(&Folder::new(), code),
        [
            r#"gap: "date","up"; @45323,; @45352,1"#,
            r#"long: "realization","date","up"; 0,@45323,1; 0,@45352,2; 1,@45323,5; 1,@45352,6.5"#,
            r#"old: "date","q"; "1899-12",7"#,
            r#"t: "@a","on","b","x"; "=1+1",@45323,true,0.30000000000000004; "<_x0041_>",@1,false,"inf""#,
            r#"years: "date","q"; 1871,7"#,
        ]
    );
}

#[test]
fn an_ensemble_may_be_wide_and_a_result_gives_all_its_tables() {
    let folder = Folder::new();
    let rows = r#""date","up","up","low, er","low, er"; "realization",0,1,0,1; @45323,1,5,3,7; @45352,2,6.5,4,8"#;
    assert_eq!(
        sheets(&folder, r#"e.write("x.xlsx", #{ layout: "wide" })"#),
        [format!("sites: {rows}")]
    );
    let all = sheets(
        &folder,
        r#"dataset("nile").compare([ar(1)], #{ realizations: 2, seed: 1 }).write("x.xlsx")"#,
    );
    for name in ["scores: ", "by_season.sd: ", "fields: "] {
        assert!(all.iter().any(|sheet| sheet.starts_with(name)), "{name}");
    }
}

#[test]
fn a_record_reads_back() {
    let folder = Folder::new();
    for record in [
        r#"dataset("fulda")"#,
        r#"dataset("nile")"#,
        r#"dataset("delaware_daily").head(90)"#,
        r#"dataset("fulda").aggregate("quarterly", "mean")"#,
        r#"frame([series([1.5, (), 3, 4], #{ period: 3 })])"#,
        r#"frame([series([1.5, 2, 3, 4], #{ start: "1900-02-27" })])"#,
    ] {
        let code = format!(
            r#"let q = {record}; q.write("x.xlsx"); to_json(read("x.xlsx")) == to_json(q)"#
        );
        assert_eq!(folder.json(&code), true, "{record}");
    }
}

#[test]
fn excel_s_limits_get_a_repair_or_an_error() {
    let folder = Folder::new();
    let long = "x".repeat(31);
    let code = format!(
        r#"let t = table(#{{ a: [1] }}); write(#{{ "a/b": t, "History": t, "": t, "{long}1": t, "{long}2": t, "R&D": t }}, "x.xlsx")"#
    );
    let names: Vec<_> = sheets(&folder, &code)
        .iter()
        .map(|sheet| sheet.split(':').next().unwrap().to_string())
        .collect();
    assert_eq!(names, ["sheet", "History_2", "R&D", "a_b", &long, &format!("{}_2", &long[2..])]);
    assert!(folder.run(&code).stderr.contains(r#""a/b" is "a_b""#));

    folder.put("x.xlsx", "old");
    let flows =
        r#"dataset("nile").fit(ar(1)).generate(#{ realizations: 16384, years: 64, seed: 1 })"#;
    folder.fails(&format!(r#"{flows}.write("x.xlsx")"#), &["1,048,577 rows", "wide"]);
    folder
        .fails(&format!(r#"{flows}.write("x.xlsx", #{{ layout: "wide" }})"#), &["16,385 columns"]);
    folder.fails(r#"let t = ""; t.pad(32768, "x"); write([t], "x.xlsx")"#, &["32,767"]);
    assert_eq!((folder.text("x.xlsx"), folder.names().len()), ("old".to_string(), 1));
}
