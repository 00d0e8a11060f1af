//! Results as CSV, JSON, Markdown and Parquet, and what happens to an older file.

use parquet::data_type::Int64Type;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::record::Field;
use serde_json::{Value, json};

use super::Folder;
use crate::support::column;

const MODEL: &str = r#"dataset("delaware").select(["trenton", "montague"]).fit(multisite_ar())"#;

/// A Parquet file's rows, as JSON objects.
pub fn parquet_rows(path: &std::path::Path) -> Vec<Value> {
    let reader = SerializedFileReader::new(std::fs::File::open(path).unwrap()).unwrap();
    let cell = |field: &Field| match field {
        Field::Long(whole) => json!(whole),
        Field::Double(number) => json!(number),
        Field::Str(text) => json!(text),
        Field::Null => Value::Null,
        other => panic!("{other:?} is of a type that is never written"),
    };
    let row = |row: parquet::record::Row| {
        row.get_column_iter().map(|(name, field)| (name.clone(), cell(field))).collect()
    };
    reader.get_row_iter(None).unwrap().map(|found| Value::Object(row(found.unwrap()))).collect()
}

#[test]
fn an_ensemble_has_the_same_rows_in_every_format() {
    let folder = Folder::new();
    let last = folder.json(&format!(
        r#"let e = {MODEL}.generate(#{{ years: 2, realizations: 3, first: 5, seed: 1 }});
           for kind in ["csv", "json", "parquet"] {{ e.write(`e.${{kind}}`); }}
           e[2]["montague"].values"#
    ));
    let rows: Vec<Value> = serde_json::from_str(&folder.text("e.json")).unwrap();
    assert_eq!(rows, parquet_rows(&folder.path("e.parquet")));
    assert_eq!(column(&json!(rows[48..]), "montague"), last);
    let csv = folder.text("e.csv");
    assert!(csv.starts_with("realization,date,trenton,montague\n5,1945-01,"));
    assert!(
        csv.ends_with(&format!("\n7,1946-12,{},{}\n", rows[71]["trenton"], rows[71]["montague"]))
    );
    assert_eq!(folder.json(r#"read("e.csv")["montague_7"].values"#), last);
}

#[test]
fn a_long_realisation_passes_the_year_9999_in_order() {
    let folder = Folder::new();
    let same = folder.json(&format!(
        r#"let e = {MODEL}.generate(#{{ years: 9000, seed: 1 }});
           e.write("e.csv"); e.write("e.parquet");
           to_json(read("e.csv")) == to_json(e[0])"#
    ));
    assert_eq!(same, true);
    let rows = parquet_rows(&folder.path("e.parquet"));
    assert_eq!(
        (&rows[0]["date"], &rows[107_999]["date"]),
        (&json!("01945-01"), &json!("10944-12"))
    );
    assert!(rows.is_sorted_by_key(|row| row["date"].as_str()));
}

#[test]
fn a_forecast_reads_back() {
    let folder = Folder::new();
    let pair = folder.json(
        r#"let f = dataset("gongju")["tn"].fit(thomas_fiering()).forecast(5);
           f.write("f.csv");
           let back = read("f.csv")["upper"];
           [back.start, back.values, f.upper]"#,
    );
    assert_eq!((&pair[0], &pair[1]), (&json!("1997-01"), &pair[2]));
}

#[test]
fn a_table_keeps_its_text_as_text() {
    let folder = Folder::new();
    folder.run(
        r#"let t = table([["=SUM(A1)", 1, 0.123456789], ["a|b, <i>", 20, ()]], #{ columns: ["@name", "n", "x"] });
           for kind in ["csv", "md", "json", "parquet"] { t.write(`t.${kind}`); }"#,
    );
    assert_eq!(folder.text("t.csv"), "'@name,n,x\n'=SUM(A1),1,0.123456789\n\"a|b, <i>\",20,\n");
    let markdown = folder.text("t.md");
    assert!(
        markdown.contains("| a\\|b, \\<i\\> |  20 |") && markdown.contains("0.1235 |"),
        "{markdown}"
    );
    let rows = json!([{ "@name": "=SUM(A1)", "n": 1, "x": 0.123456789 }, { "@name": "a|b, <i>", "n": 20, "x": null }]);
    assert_eq!(serde_json::from_str::<Value>(&folder.text("t.json")).unwrap(), rows);
    assert_eq!(json!(parquet_rows(&folder.path("t.parquet"))), rows);
}

#[test]
fn what_cannot_be_written_says_why() {
    let folder = Folder::new();
    folder.fails(r#"dataset("nile").write("n.docx")"#, &["no format", ".csv"]);
    folder.fails(r#"dataset("nile").write("n.png")"#, &["plot(x)"]);
    folder.fails(r#"dataset("nile").write("no/n.csv")"#, &["no folder \"no\""]);
    folder.fails(r#"write("n.csv", dataset("nile"))"#, &["the value to write"]);
    assert!(folder.names().is_empty());
}

#[cfg(unix)]
mod replacing {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};

    use super::{Folder, MODEL};
    use crate::support::freshet;

    #[test]
    fn permissions_and_links_are_kept() {
        let folder = Folder::new();
        folder.put("real.csv", "old");
        let (real, mode) = (folder.path("real.csv"), Permissions::from_mode);
        fs::set_permissions(&real, mode(0o640)).unwrap();
        symlink("real.csv", folder.path("link.csv")).unwrap();
        folder.run(r#"dataset("nile").write("link.csv")"#);
        assert!(
            folder.path("link.csv").is_symlink()
                && folder.text("real.csv").starts_with("date,flow\n")
        );
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        fs::set_permissions(&real, mode(0o440)).unwrap();
        folder.fails(r#"dataset("fulda").write("real.csv")"#, &["read-only"]);
        assert_eq!(folder.names(), ["link.csv", "real.csv"]);
    }

    /// Sends a signal once a vast ensemble is being written, and gives the exit status.
    fn signal_while_writing(folder: &Folder, name: &str, signal: &str) -> Option<i32> {
        folder.put(name, "old");
        let code =
            format!("{MODEL}.generate(#{{ realizations: 100000, seed: 1 }}).write({name:?})");
        signal_during(folder, &code, signal)
    }

    /// Sends a signal once the code has added to a folder of one entry.
    fn signal_during(folder: &Folder, code: &str, signal: &str) -> Option<i32> {
        let mut child = freshet()
            .current_dir(folder.path(""))
            .args(["-e", code])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while folder.names().len() == 1 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap();
        child.wait().unwrap().code()
    }

    #[test]
    fn ctrl_c_leaves_the_old_file_and_nothing_else() {
        for name in ["e.csv", "e.parquet", "e.nc"] {
            let folder = Folder::new();
            assert_eq!(signal_while_writing(&folder, name, "INT"), Some(130));
            assert_eq!(
                (folder.names(), folder.text(name)),
                (vec![name.to_string()], "old".to_string())
            );
        }
    }

    #[test]
    fn a_signal_leaves_the_old_traces_and_nothing_else() {
        let write = |size: usize| {
            format!(
                r#"{MODEL}.generate(#{{ realizations: {size}, seed: {size} }}).write("t", #{{ layout: "riverware" }})"#
            )
        };
        let folder = Folder::new();
        folder.run(&write(1));
        let old = folder.text("t/trace1/trenton");
        for signal in ["INT", "TERM"] {
            assert_ne!(signal_during(&folder, &write(100_000), signal), Some(0));
            assert_eq!(
                (folder.names(), folder.text("t/trace1/trenton")),
                (vec!["t".to_string()], old.clone())
            );
        }
    }

    #[test]
    fn a_killed_run_leaves_only_a_hidden_file() {
        let folder = Folder::new();
        assert_eq!(signal_while_writing(&folder, "e.parquet", "KILL"), None);
        let left = &folder.names()[0];
        assert!(left.starts_with(".e.parquet.") && left.ends_with(".tmp"), "{left}");
        assert_eq!(folder.text("e.parquet"), "old");
    }
}

#[test]
fn no_format_takes_two_columns_of_one_name() {
    let folder = Folder::new();
    let dated = r#"dataset("nile")[0].rename("date")"#;
    for value in [dated, &format!("table({dated})"), r#"table(#{ a: [1] }).select(["a", "a"])"#] {
        for name in ["x.csv", "x.json", "x.parquet", "x.xlsx"] {
            folder.fails(&format!("{value}.write({name:?})"), &["two columns named", "rename()"]);
        }
    }
    assert!(folder.names().is_empty());
}

/// Two realisations of three months, dated in nanoseconds as pandas does, `hours` from midnight.
fn put_timed_parquet(folder: &Folder, is_utc: bool, hours: i64) {
    let schema = format!(
        "message m {{ required int64 realization; required int64 date (TIMESTAMP(NANOS,{is_utc})); \
         required int64 q; }}"
    );
    let schema = parquet::schema::parser::parse_message_type(&schema).unwrap();
    let file = std::fs::File::create(folder.path("t.parquet")).unwrap();
    let mut file = SerializedFileWriter::new(file, schema.into(), Default::default()).unwrap();
    let mut group = file.next_row_group().unwrap();
    let times = [0, 31, 59, 0, 31, 59].map(|day| (24 * day + hours) * 3_600_000_000_000);
    for values in [[0, 0, 0, 1, 1, 1], times, [1, 2, 3, 4, 5, 6]] {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int64Type>().write_batch(&values, None, None).unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    file.close().unwrap();
}

#[test]
fn parquet_times_date_an_ensemble_and_a_zone_is_warned_of() {
    for (is_utc, hours, warns) in [(false, 9, false), (true, 0, false), (true, 5, true)] {
        let folder = Folder::new();
        put_timed_parquet(&folder, is_utc, hours);
        let ran = folder.run(r#"let e = read_ensemble("t.parquet"); `${e[1].end} ${e.mean()}`"#);
        assert_eq!((&*ran.stdout, ran.stderr.contains("UTC")), ("1970-03 3.5\n", warns), "{ran:?}");
    }
}

#[test]
fn a_gap_among_texts_is_null_in_parquet() {
    let folder = Folder::new();
    folder.run(r#"write([#{ name: "a", n: 1 }, #{ n: 2 }], "t.parquet")"#);
    assert_eq!(column(&parquet_rows(&folder.path("t.parquet")).into(), "name"), json!(["a", null]));
}
