//! Ensembles from files.

use serde_json::{Value, json};

use super::{eval, refused};

/// The value of `code`, in which `path` is a file of this text.
#[track_caller]
fn with_file(text: &str, code: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    crate::support::json(&format!("let e = read_ensemble({}); {code}", json!(file.path())))
}

#[test]
fn what_is_written_reads_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let got = eval(&format!(
        r#"let odd = e.rename(["=a, \"b\"", "c;d"]).lag(1); let pairs = [];
        let shard = dataset("nile").fit(ar(1)).generate(#{{ years: 2500, realizations: 3, seed: 1, first: 40, start: 8000 }});
        for flows in [odd, shard, ensemble([[1, -999], [(), 4]])] {{
            for kind in ["csv", "tsv", "json", "parquet"] {{
                let path = {} + "/flows." + kind; flows.write(path);
                pairs.push([read_ensemble(path), flows].map(|x| [x.first, x.map(|r| r)]));
            }}
        }}
        pairs"#,
        json!(folder.path())
    ));
    for (place, pair) in got.as_array().unwrap().iter().enumerate() {
        assert!(pair[0] == pair[1], "file {place}");
    }
}

#[test]
fn long_and_wide_layouts_give_the_same_ensemble() {
    let wanted = json!([
        ["a", "b"],
        "2001-01",
        "monthly",
        [[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], [[7.0, 8.0, 9.0], [10.0, 11.0, 12.5]]]
    ]);
    for text in [
        "realization,date,a,b\n0,2001-01,1,4\n0,2001-02,2,5\n0,2001-03,3,6\n1,2001-01,7,10\n1,2001-02,8,11\n1,2001-03,9,12.5",
        "\u{FEFF};Date;Trace;a;b\r\n0;31.01.2001;x;1;4\r\n1;31.01.2001;y;7;10\r\n2;28.02.2001;x;2;5\r\n3;28.02.2001;y;8;11\r\n4;31.03.2001;x;3;6\r\n5;31.03.2001;y;9;12,5\r\n",
        "site,a,a,b,b\nrealization,0,1,0,1\ndate,,,,\n2001-01-01,1,7,4,10\n2001-02-01,2,8,5,11\n2001-03-01,3,9,6,12.5\n",
    ] {
        assert_eq!(
            with_file(
                text,
                "[e.sites, e.start, e.frequency, e.map(|r| [r[0].values, r[1].values])]"
            ),
            wanted,
            "{text}"
        );
    }
    let single = with_file(
        "date,trace_1,trace_2\n1990,1,-999\n1991,3,4\n",
        "[e.sites, e.first, e.map(|r| r.values), e.mean() * 3]",
    );
    assert_eq!(single, json!([["flow"], 1, [[1.0, 3.0], [null, 4.0]], 8.0]));
}

#[test]
fn compare_judges_an_ensemble_from_a_file_beside_a_spec() {
    let folder = tempfile::tempdir().unwrap();
    let scores = eval(&format!(
        "let path = {}; e.write(path); two.compare([read_ensemble(path), multisite_ar()], #{{ years: 6, realizations: 19, seed: 1 }}).scores",
        json!(folder.path().join("theirs.csv"))
    ));
    assert_eq!(
        (&scores[0]["model"], &scores[0]["cross"], &scores[0]["annual_sd"]),
        (&json!("theirs"), &scores[1]["cross"], &scores[1]["annual_sd"])
    );
}

#[test]
fn a_file_that_is_no_ensemble_is_refused_for_its_own_fault() {
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&str, &[&str]); 12] = [
        ("", &["no flows"]),
        ("realization,date,a\n", &["no flows"]),
        (
            "date,01434000,01438500\n1990,1,2\n",
            &["do not number realisations", "ensemble(read(path))"],
        ),
        (
            "realization,date,a\n0,1990,1\n0,1991,2\n1,1990,3\n",
            &["realisation \"1\" has 1 row", "the first has 2"],
        ),
        (
            "realization,date,a\n0,1990,1\n0,1991,2\n1,1990,3\n1,1992,4\n",
            &["row 5", "\"1992\" where \"1991\""],
        ),
        ("realization,date,a\n0,1990,1\n0,1990,2\n", &["row 3", "once each"]),
        ("realization,date,a\n0,1990,1\n0,1991,2\n0,1993,3\n", &["skip", "1993"]),
        ("realization,date,a\n0,1990,1\n0,1991,high\n", &["row 3", "\"high\""]),
        ("realization,date,a\n0,1990,1\n0,1991\n", &["row 3", "2 cells"]),
        ("realization,date,a,a\n0,1990,1,2\n", &["\"a\" twice"]),
        ("site,a,a,b\n,0,1,0\n1990,1,2,3\n", &["each site each realisation"]),
        ("[{\"realization\": 0, \"date\": \"1990\", \"a\": 1},", &["cannot be read"]),
    ];
    let calls = cases.iter().enumerate().map(|(place, (text, _))| {
        let path = folder.path().join(format!("{place}.csv"));
        std::fs::write(&path, text).unwrap();
        format!("read_ensemble({})", json!(path))
    });
    let calls: Vec<String> = calls.collect();
    refused(
        &calls
            .iter()
            .zip(cases)
            .map(|(call, (_, words))| (call.as_str(), words))
            .collect::<Vec<_>>(),
    );
}
