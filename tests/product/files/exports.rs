//! Wide files, RiverWare's traces, and standard output.

use serde_json::json;

use super::Folder;
use crate::support::{assert_relative, freshet, outcome};

/// Two realisations of two sites, over a leap year's February and March.
pub const SMALL: &str = r#"
    fn pair(a, b) {
        let from = #{ start: "2024-02" };
        frame([series(a, from).rename("up"), series(b, from).rename("low, er")]).with_units("m3/s")
    }
    let e = ensemble([pair([1, 2], [3, 4]), pair([5, 6.5], [7, 8])]);"#;

#[test]
fn a_wide_file_has_pywr_s_layout() {
    let ran = Folder::new().run(&format!(
        r#"{SMALL} for x in [e["up"], e] {{ x.write("-", #{{ layout: "wide" }}); }}"#
    ));
    let one = "date,0,1\n2024-02,1.0,5.0\n2024-03,2.0,6.5\n";
    let two = "date,up,up,\"low, er\",\"low, er\"\nrealization,0,1,0,1\n\
               2024-02,1.0,5.0,3.0,7.0\n2024-03,2.0,6.5,4.0,8.0\n";
    assert_eq!((ran.stdout, ran.stderr), ([one, two].concat(), String::new()));
}

#[test]
fn a_wide_file_reads_back_whatever_its_steps() {
    let folder = Folder::new();
    let flows = |record: &str, options: &str| {
        format!("{record}.fit(multisite_ar()).generate(#{{ seed: 1, {options} }})")
    };
    let two = r#"dataset("delaware").select(["trenton", "montague"])"#;
    let undated = r#"series(dataset("delaware")[0].values, #{ period: 6 }).rename("flow")"#;
    let days = r#"ensemble([dataset("delaware_daily").head(70)])"#.to_string();
    let gappy = flows(two, "years: 2, realizations: 3, first: 7") + ".lag(1)";
    let named_run = format!(r#"{two}.rename(["run", "=x"])"#);
    for ensemble in [
        days,
        gappy,
        flows(&named_run, "years: 1, realizations: 2"),
        flows(r#"dataset("nile")"#, "years: 3, realizations: 2"),
        flows(undated, "years: 3, realizations: 2"),
        // Three groups, of which the last is one realisation, and three stretches of dates.
        flows(two, "years: 2100, realizations: 41"),
    ] {
        let same = folder.json(&format!(
            r#"let e = {ensemble}; e.write("w.tsv", #{{ layout: "wide" }}); let back = read_ensemble("w.tsv");
               let whole = |e| to_json([e.first, e.len, e.period, e[0], e[to_int(e.len * 0.6)], e[e.len - 1]]);
               whole.call(back) == whole.call(e)"#
        ));
        assert_eq!(same, true, "{ensemble}");
    }
}

#[test]
fn what_pywr_would_misread_is_said() {
    let folder = Folder::new();
    for (flows, words) in [
        (r#"e.convert("Mm3")"#, "totals in Mm3"),
        ("e.lag(1)", "gaps"),
        (r#"dataset("nile").fit(ar(1)).generate(#{ years: 392, seed: 1 })"#, "1678 to 2261"),
        ("series([1, 2])", "needs dates"),
    ] {
        let ran = folder.run(&format!(r#"{SMALL} {flows}.write("w.csv", #{{ layout: "wide" }})"#));
        assert!(ran.stderr.contains(words), "{}", ran.stderr);
    }
    folder
        .fails(&format!(r#"{SMALL} e.write("w.nc", #{{ layout: "wide" }})"#), &["no wide layout"]);
}

#[test]
fn standard_output_takes_what_a_csv_file_would() {
    let folder = Folder::new();
    for value in ["e", "e[0]", r#"table(#{ a: ["=x"], b: [1] })"#] {
        let ran =
            folder.run(&format!(r#"{SMALL} for to in ["-", "x.csv"] {{ {value}.write(to); }}"#));
        assert_eq!((ran.stdout, folder.names().len()), (folder.text("x.csv"), 1));
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ran = outcome(freshet().args(["-e", r#"dataset("nile").write("-")"#]).stdout(writer));
    assert_eq!((ran.status, &*ran.stderr), (Some(0), ""));
}

#[test]
fn parquet_keeps_the_period_of_undated_steps() {
    let periods = Folder::new().json(
        r#"let s = series([3, 1, 4, 1.5, 9, 2, 6], #{ period: 5 }).rename("q");
           s.write("s.parquet"); ensemble([s, s * 2]).write("e.parquet");
           [to_json(read("s.parquet")[0]) == to_json(s), read("e.parquet").period, read_ensemble("e.parquet").period]"#,
    );
    assert_eq!(periods, json!([true, 5, 5]));
}

fn traces(flows: &str) -> String {
    format!(r#"{SMALL} {flows}.write("t", #{{ layout: "riverware" }})"#)
}

#[test]
fn traces_have_riverware_s_dates_and_units() {
    let folder = Folder::new();
    folder.run(&traces("e"));
    assert_eq!(
        folder.text("t/trace2/low, er"),
        "start_date: 2024-2-29 24:00\nunits: cms\n7.0\n8.0\n"
    );
    for (start, own, end, units, values) in [
        ("2025-01", "af", "2025-1-31", "acre-ft/month", [1.0, 2.0]),
        ("2025", "kaf", "2025-12-31", "acre-ft/year", [1e3, 2e3]),
        ("2025-03-09", "cfs", "2025-3-9", "cfs", [1.0, 2.0]),
        ("2025-03-09", "l/s", "2025-3-9", "cms", [1e-3, 2e-3]),
        ("2024-02", "Mm3", "2024-2-29", "cms", [1e6 / (29.0 * 86_400.0), 2e6 / (31.0 * 86_400.0)]),
        ("2025", "ft", "2025-12-31", "ft", [1.0, 2.0]),
    ] {
        folder.run(&traces(&format!(
            r#"series([1, 2, ()], #{{ start: "{start}" }}).rename("q").with_units("{own}")"#
        )));
        let text = folder.text("t/trace1/q");
        let body =
            text.strip_prefix(&format!("start_date: {end} 24:00\nunits: {units}\n")).expect(&text);
        let numbers: Vec<f64> =
            body.strip_suffix("NaN\n").unwrap().lines().map(|line| line.parse().unwrap()).collect();
        assert_relative(&json!(numbers), &json!(values), 1e-14);
    }
    assert!(!folder.path("t/trace2").exists());
    folder.fails(&traces("series([1, 2])"), &["undated"]);
    folder.fails(&traces(r#"series([1, 2], #{ start: "2000" })"#), &["with_units"]);
    folder.fails(&traces("e.stats()"), &["only a series"]);
}

#[test]
fn a_long_trace_of_a_shard_is_whole() {
    let folder = Folder::new();
    let flows =
        r#"dataset("delaware").fit(multisite_ar()).generate(#{ years: 3000, first: 4, seed: 1 })"#;
    let wanted = folder.json(&format!(r#"let e = {flows}; for twice in 0..2 {{ e.write("t/", #{{ layout: "riverware" }}); }} e[0]["trenton"].values"#));
    let text = folder.text("t/trace5/trenton");
    assert_eq!(
        json!(text.lines().skip(2).map(|line| line.parse().unwrap()).collect::<Vec<f64>>()),
        wanted
    );
}

#[test]
fn a_site_s_file_stays_in_its_folder() {
    let folder = Folder::new();
    let names = r#"["../../x", "/a", "NUL.txt", "..", "Q", "q", "_a"]"#;
    let ran = folder.run(&traces(&format!(r#"frame({names}.map(|name| e[0][0].rename(name)))"#)));
    let files = std::fs::read_dir(folder.path("t/trace1")).unwrap();
    let mut files: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    files.sort();
    assert_eq!(files, ["Q", "_", "_.._x", "_NUL.txt", "_a", "_a_2", "q_2"]);
    assert!(folder.names() == ["t"] && ran.stderr.contains(r#""/a" is "_a_2""#), "{}", ran.stderr);
}

#[test]
fn a_folder_with_anyone_else_s_files_is_kept() {
    let folder = Folder::new();
    folder.run(&traces("e"));
    for name in ["notes.txt", "trace2/run.control"] {
        folder.put(&format!("t/{name}"), "mine");
        folder.fails(&traces("e"), &[name, "did not write"]);
        std::fs::remove_file(folder.path(&format!("t/{name}"))).unwrap();
    }
    let own = folder.text("t/trace1/up");
    folder.put("t/trace1/up", own.replace("1.0", "1.5"));
    folder.fails(&traces("e"), &["trace1/up", "has been changed"]);
    // Another program's traces look just the same, but have no manifest.
    folder.put("t/trace1/up", &own);
    std::fs::remove_file(folder.path("t/.freshet")).unwrap();
    folder.fails(&traces("e"), &["did not write"]);
    assert_eq!((folder.text("t/trace1/up"), folder.names().len()), (own, 1));
}

#[test]
fn a_reservoir_s_content_is_not_taken_for_a_flow() {
    let folder = Folder::new();
    let content = r#"e["up"].reservoir(#{ capacity: 2, demand: 0.5, absolute: true, volume: "Mm3" }).content"#;
    folder.run(&traces(content));
    assert!(folder.text("t/trace1/content").ends_with("units: m3\n2000000.0\n2000000.0\n"));
    let ran = folder.run(&format!(
        r#"{SMALL} let c = {content}; c.write("c.nc"); c.write("c.csv", #{{ layout: "wide" }})"#
    ));
    let netcdf = String::from_utf8_lossy(&std::fs::read(folder.path("c.nc")).unwrap()).into_owned();
    assert!(
        netcdf.contains("in store")
            && !netcdf.contains("time: sum")
            && !ran.stderr.contains("totals")
    );
}
