//! Saved models: they give the same values for ever, and a damaged one is refused.

use serde_json::{Value, json};

use super::Folder;
use super::families::{FAMILIES, RECORDS, VARIETIES, kept, kept_model, may_pin};
use crate::support::{self, assert_relative};

/// `values(model)` is some generated flows, then the forecast if the model has a record.
const VALUES: &str = r#"
    fn values(model) {
        let all = [];
        for site in frame([model.generate(#{ years: 2, realizations: 2, seed: 7 })[1]]) { all += site.values; }
        try {
            for row in table(model.forecast(3)) { all += [row.median, row.mean, row.lower]; }
        } catch {}
        all
    }
"#;

/// The value of code that may call `values` and use the records.
fn evaluate(folder: &Folder, code: &str) -> Value {
    serde_json::from_str(
        &folder.run(&format!("{VALUES} {RECORDS} print(to_json({{ {code} }}));")).stdout,
    )
    .unwrap()
}

#[test]
fn every_family_loads_as_it_was_saved() {
    let folder = Folder::new();
    for (name, fit) in FAMILIES.iter().chain(VARIETIES) {
        let code = format!(
            r#"let model = {fit}; model.save("m.json"); [model, load("m.json")].map(|m| [m, values(m)])"#
        );
        let pair = evaluate(&folder, &code);
        assert_eq!(pair[0], pair[1], "{name}");
    }
}

#[test]
fn kept_files_still_give_their_values() {
    let (folder, may_write) = (Folder::new(), may_pin());
    for (name, fit) in FAMILIES.iter().chain(VARIETIES) {
        let (model, pinned) = (kept_model(name, fit), kept(&format!("{name}.values")));
        let values = evaluate(&folder, &format!("values(load({model:?}))"));
        if may_write && !pinned.exists() {
            std::fs::write(&pinned, format!("{values}\n")).unwrap();
        }
        println!("{name}");
        let wanted = serde_json::from_slice(&std::fs::read(pinned).unwrap()).unwrap();
        assert_relative(&values, &wanted, 1e-9);
    }
}

/// Each way to spoil one part of `value`, with a word on what was done. Of an array's items only
/// the first is spoiled.
fn spoiled(value: &Value) -> Vec<(String, Value)> {
    let whole = |others: Vec<Value>| {
        others.into_iter().map(|other| (format!(" = {other}"), other)).collect()
    };
    let within = |place: String, part: &Value, put: &dyn Fn(Value) -> Value| {
        spoiled(part)
            .into_iter()
            .map(|(how, part)| (format!(".{place}{how}"), put(part)))
            .collect::<Vec<_>>()
    };
    match value {
        Value::Number(number) if number.is_f64() => {
            whole(vec![json!(0.0), json!(-3.0), json!(50.0), json!(1e308)])
        }
        Value::Number(_) => {
            whole(vec![json!(0), json!(3), json!(4_000_000_000_u64), json!(u64::MAX)])
        }
        Value::Bool(flag) => whole(vec![json!(!flag)]),
        Value::String(_) => whole(vec![json!("1990-01-01"), json!("none")]),
        Value::Array(items) if !items.is_empty() => {
            let mut ways =
                within("0".into(), &items[0], &|first| json!([&[first], &items[1..]].concat()));
            ways.push((" emptied".into(), json!([])));
            ways.push((" shorter".into(), json!(items[1..])));
            ways.push((" longer".into(), json!([&items[..], &items[..1]].concat())));
            ways
        }
        Value::Object(fields) => {
            let field = |(key, part): (&String, &Value)| {
                let with = |part| {
                    let mut all = value.clone();
                    all[key] = part;
                    all
                };
                let mut ways = within(key.clone(), part, &with);
                ways.push((format!(".{key} = null"), with(Value::Null)));
                ways
            };
            fields.iter().flat_map(field).collect()
        }
        _ => Vec::new(),
    }
}

/// The ways of spoiling a family's file that end in a panic, or in a NaN for a flow or forecast.
fn unnoticed(name: &str) -> Vec<String> {
    let saved: Value =
        serde_json::from_slice(&std::fs::read(kept(&format!("{name}.json"))).unwrap()).unwrap();
    let (folder, ways) = (
        Folder::new(),
        [vec![(" unspoiled".to_string(), saved.clone())], spoiled(&saved)].concat(),
    );
    ways.iter()
        .enumerate()
        .for_each(|(way, (_, file))| folder.put(&way.to_string(), file.to_string()));
    let (mut faults, mut next, mut printed) = (Vec::new(), 0, String::new());
    // A script can catch an error, but a panic ends it; it is then started again from the next file.
    while next < ways.len() {
        let outcome = folder.attempt(&format!(
            "{VALUES} for way in {next}..{} {{
                print(way);
                try {{ let model = load(`${{way}}`); to_string(model); if values(model).some(|x| x != x) {{ break; }} print(\"used\"); }} catch {{}}
                print(\"passed\");
            }}",
            ways.len()
        ));
        printed += &outcome.stdout;
        let Ok(way) = outcome.stdout.lines().last().unwrap().parse::<usize>() else { break };
        let cause =
            outcome.stderr.split_once("panicked").map_or("NaN or abort", |(_, cause)| cause);
        faults.push(format!("{name}{}: {cause:.140}", ways[way].0));
        next = way + 1;
    }
    // The script must be able to use a file, and `load` must be able to refuse one.
    let used = printed.lines().filter(|line| *line == "used").count();
    assert!(
        printed.starts_with("0\nused\n") && used > 10 && used + 10 < ways.len(),
        "{name}: {used} of {} were used",
        ways.len()
    );
    faults
}

#[test]
fn no_spoiled_file_panics_or_gives_nan() {
    let faults: Vec<String> = FAMILIES.iter().flat_map(|(name, _)| unnoticed(name)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn cut_inconsistent_newer_and_foreign_files_are_named() {
    let (folder, saved) =
        (Folder::new(), std::fs::read_to_string(kept("thomas_fiering.json")).unwrap());
    let files = [
        (saved[..saved.len() / 2].to_string(), "cut short"),
        (saved.replace("\"version\":1", "\"version\":3"), "newer than this freshet's 2"),
        (saved.replace("\"sites\":[", "\"sites\":[\"another\","), "inconsistent"),
        (saved.replace("\"family\":\"latent\"", "\"family\":\"future\""), "knows no \"future\""),
        (saved.replace("\"model\":", "\"model\""), "damaged"),
        ("date,flow\n1871,1120\n".to_string(), "not a saved model"),
    ];
    for (file, words) in files {
        folder.put("m.json", file);
        folder.fails(r#"load("m.json")"#, &["m.json", words]);
    }
    support::fails(r#"dataset("nile").save("m.json")"#, &["fitted model", "write(x, path)"]);
}

#[test]
fn deserialising_a_model_checks_it_as_load_does() {
    let saved: Value =
        serde_json::from_slice(&std::fs::read(kept("thomas_fiering.json")).unwrap()).unwrap();
    let read = |value: &Value| {
        serde_json::from_value::<freshet::Model>(value.clone()).map_err(|error| error.to_string())
    };
    let mut written = serde_json::to_value(read(&saved["model"]).unwrap()).unwrap();
    assert_eq!(
        read(&written).unwrap().to_json(),
        freshet::Model::load(kept("thomas_fiering.json")).unwrap().to_json()
    );
    written["parameters"]["dynamics"]["sites"][0]["sigma2"][0] = json!(-1.0);
    assert!(read(&written).unwrap_err().contains("stationary"));
    written["version"] = json!(3);
    assert!(read(&written).unwrap_err().contains("newer"));
}
