//! What must hold for all files, tried on seeded random ones.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::Folder;
use super::cases::cases;

const PIECES: [&[u8]; 24] = [
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\r",
    b"\"",
    b"-",
    b".",
    b"/",
    b":",
    b"#",
    b"<",
    b"0",
    b"13",
    b"1990",
    b"99999999999999",
    b"1e999",
    b"Jan",
    b"Q",
    b"year",
    b"\xEC\x9B\x94",
    b"\xFF",
    b"\xC2\xA0",
];

fn damaged(mut bytes: Vec<u8>, random: &mut Random) -> Vec<u8> {
    for _ in 0..random.random_range(1..5) {
        let at = random.random_range(0..=bytes.len());
        let end = bytes.len().min(at + random.random_range(0..12));
        match random.random_range(0..8) {
            0 => bytes.truncate(at),
            1 | 2 => drop(bytes.drain(at..end)),
            3 => bytes[at..end].fill(random.random()),
            _ => drop(bytes.splice(at..at, PIECES.choose(random).unwrap().iter().copied())),
        }
    }
    bytes
}

#[test]
fn no_bytes_make_the_reader_panic() {
    const FILES: usize = 6000;
    let (folder, mut random) = (Folder::new(), Random::seed_from_u64(1));
    let texts =
        ["text", "dates", "values", "tables", "agencies", "accounts"].into_iter().flat_map(cases);
    let mut seeds: Vec<Vec<u8>> = texts.map(|case| case.file.into_bytes()).collect();
    for extension in ["xlsx", "xls", "ods"] {
        seeds.push(
            std::fs::read(format!(
                "{}/tests/data/files/book.{extension}",
                env!("CARGO_MANIFEST_DIR")
            ))
            .unwrap(),
        );
    }
    folder.run(r#"dataset("nile").write("nile.parquet"); dataset("gongju").write("gongju.json")"#);
    seeds.extend(
        ["nile.parquet", "gongju.json"].map(|name| std::fs::read(folder.path(name)).unwrap()),
    );
    for file in 0..FILES {
        let bytes = match file % 10 {
            0 => (0..40).flat_map(|_| *PIECES.choose(&mut random).unwrap()).copied().collect(),
            _ => damaged(seeds.choose(&mut random).unwrap().clone(), &mut random),
        };
        folder.put(&file.to_string(), bytes);
    }
    // A script can catch an error, but not a panic.
    let outcome = folder.attempt(&format!(
        "let options = [#{{}}, #{{}}, #{{ period: 12 }}, #{{ date_format: \"%d%m%y\" }}, #{{ separator: \" \", duplicates: \"mean\" }}];
         for file in 0..{FILES} {{ print(file); try {{ read(`${{file}}`, options[file % 5]); print(\"read\"); }} catch {{}} }}"
    ));
    let last = outcome.stdout.lines().rfind(|line| *line != "read").unwrap();
    let panic = outcome.stderr.find("panicked").map(|at| &outcome.stderr[at..]);
    let file = std::fs::read(folder.path(last)).unwrap();
    assert_eq!(outcome.status, Some(0), "{panic:?} on {:?}", String::from_utf8_lossy(&file));
    // Both readable and unreadable files must have been among them.
    assert!((FILES / 10..FILES * 9 / 10).contains(&outcome.stdout.matches("read").count()));
}

const NAMES: [&str; 22] = [
    "flow",
    "Port Jervis",
    "01434000",
    "1990",
    "=1+1",
    "-x",
    "'=quoted",
    "a,b",
    "a;b",
    "say \"hi\"",
    "\u{ACF5}\u{C8FC}",
    "#1",
    "month",
    "flag",
    "site",
    "Jan",
    "Feb",
    "Mar",
    "total",
    "m3/s",
    "NA",
    "q",
];
const CALENDARS: [&str; 11] = [
    r#"start: "1871""#,
    r#"start: "0001""#,
    r#"start: "9998""#,
    r#"start: "32874""#,
    r#"start: "1990-Q3""#,
    r#"start: "1990-11""#,
    r#"start: "9999-11""#,
    r#"start: "1992-02-27""#,
    r#"start: "12345-12-30""#,
    "period: 1",
    "period: 7",
];

fn value(random: &mut Random) -> String {
    let number: f64 = match random.random_range(0..8) {
        0 => return "()".to_string(),
        1 => *[-999.0, -99.9, -100.0, -1.0, 9999.0, 0.0, 1990.0].choose(random).unwrap(),
        2 => f64::from(random.random_range(-2000..2000)),
        3 => f64::from(random.random_range(1000..99_999)) / 1000.0,
        4 => random.random::<f64>() * 10_f64.powi(random.random_range(-200..200)),
        _ => random.random_range(-100.0..100.0),
    };
    format!("parse_float(\"{number:e}\")")
}

#[test]
fn what_is_written_reads_back() {
    let (folder, mut random) = (Folder::new(), Random::seed_from_u64(2));
    let mut script = String::new();
    for case in 0..400 {
        let (len, calendar) = (random.random_range(1..30), CALENDARS.choose(&mut random).unwrap());
        let kinds = ["f.csv", "f.tsv", "f.json", "f.parquet"];
        let count = random.random_range(1..4);
        let names: Vec<_> = NAMES.sample(&mut random, count).collect();
        let columns = names.iter().map(|name| {
            let values: Vec<String> = (0..len).map(|_| value(&mut random)).collect();
            format!("series([{}], #{{ {calendar}, name: {name:?} }})", values.join(", "))
        });
        let (columns, path) = (columns.collect::<Vec<_>>().join(", "), kinds[case % kinds.len()]);
        script += &format!(
            "{{ let f = frame([{columns}]); f.write({path:?}); print(to_json(f));
                try {{ print(to_json(read({path:?}))); }} catch (error) {{ print(to_json(error)); }} }}\n"
        );
    }
    folder.put("all.rhai", script);
    let outcome = crate::support::outcome(
        crate::support::freshet().current_dir(folder.path("")).arg("all.rhai"),
    );
    let lines: Vec<&str> = outcome.stdout.lines().collect();
    assert_eq!(lines.len(), 800, "{}", outcome.stderr);
    let faults: Vec<String> =
        lines.chunks(2).filter(|pair| pair[0] != pair[1]).map(|pair| pair.join("\n")).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn values_that_look_like_repeated_codes_read_back() {
    for code in [-1, -5, -100, -777] {
        let read = Folder::new().json(&format!(
            r#"series([{code}, {code}, {code}, 0.5, 1.5, 2.5, 3.5, 4.5], #{{ start: "1990" }}).write("f.csv");
               read("f.csv")[0].values"#
        ));
        assert_eq!(read[2], f64::from(code));
    }
}

#[test]
fn ensembles_tables_and_printed_json_read_back() {
    let folder = Folder::new();
    let wanted = folder.json(
        r#"let flows = dataset("delaware").select([0, 3]).fit(matalas()).generate(#{ years: 2, realizations: 3, seed: 1 });
           let rows = table(#{ year: [1990, 1992], q: [1.125, -999.0] });
           for kind in ["json", "parquet"] { flows.write(`e.${kind}`); rows.write(`t.${kind}`); }
           flows[2]["trenton"].values"#,
    );
    for kind in ["json", "parquet"] {
        assert_eq!(folder.json(&format!(r#"read("e.{kind}")["trenton_2"].values"#)), wanted);
        let table = folder.json(&format!(r#"read("t.{kind}")"#));
        assert_eq!(table["columns"], serde_json::json!({ "q": [1.125, null, -999.0] }));
    }
    for code in
        [r#"dataset("gongju")"#, r#"dataset("nile")[0]"#, "series([1, (), 3], #{ period: 7 })"]
    {
        folder.put("printed.json", folder.json(code).to_string());
        assert_eq!(
            folder.json(r#"read("printed.json")"#),
            folder.json(&format!("frame([{code}])"))
        );
    }
    folder.fails(
        r#"dataset("nile").fit(ar(1)).save("m.json"); read("m.json")"#,
        &["saved model", "load()"],
    );
    folder.put("cut.json", &folder.text("e.json")[..200]);
    folder.fails(r#"read("cut.json")"#, &["cut short"]);
}
