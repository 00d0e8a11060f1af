//! What makes a study read well: prose, quiet loops, and numbers that do not round to nothing.

use super::piped;
use crate::support::{assert_within, column, fails, freshet, json, outcome, run};

#[test]
fn say_wraps_and_rules_markdown_and_print_leaves_it_alone() {
    let code = "let text = `# A title\n    ## Flow_a\n    It rose in\n    1996. Then it fell, and fell again.\n\n    - one item that is too long for a line\n    - \x1b`;";
    let ran = |verb: &str| {
        let code = format!("{code} {verb}(text); {verb}(2);");
        outcome(freshet().args(["--width", "30", "--ascii", "-e", &code])).stdout
    };
    assert_eq!(
        ran("say"),
        "A title\n=======\n\n== Flow_a ====================\n\nIt rose in 1996. Then it fell,\nand fell again.\n\n\
         - one item that is too long\n  for a line\n- \\u001b\n\n2\n\n"
    );
    assert!(ran("print").starts_with(
        "# A title\n    ## Flow_a\n    It rose in\n    1996. Then it fell, and fell again.\n"
    ));
}

#[test]
fn quietly_hands_over_what_would_have_been_shown() {
    let fit = r#"dataset("city_demand").fit(trend("linear"))"#;
    let ran = run(&format!(
        "let x = quietly(|| {{ series([1, (), 3]).fill(); {fit} }}); print([x.warnings == x.value.warnings, x.warnings.len, x.notes.len]);"
    ));
    assert_eq!((&*ran.stdout, &*ran.stderr), ("[true, 1, 1]\n", ""));
    let failed = run(&format!(
        "try {{ quietly(|| {{ {fit}; throw 1 }}) }} catch {{ }} series([1, (), 3]).fill();"
    ));
    assert!(failed.stderr.contains("errors persist") && failed.stderr.contains("filled"));
    fails("quietly(1)", &["closure"]);
}

#[test]
fn what_is_small_is_not_printed_as_nothing() {
    assert_eq!(
        json("[0, 0.0004, 0.05, 0.256, 0.987, 0.9996, 1].map(|p| chance(p))"),
        serde_json::json!(["0%", "under 0.1%", "5%", "26%", "98.7%", "over 99.9%", "100%"])
    );
    fails("chance(26)", &["from 0 to 1"]);
    let table = run(
        r#"print(table(#{ p: [0, 0.0001, 0.9999], q: [1.26, 2, 3] }, #{ formats: #{ p: "percent", q: 1 } }))"#,
    );
    let cells: Vec<&str> = table.stdout.split_whitespace().skip(4).collect();
    assert_eq!(cells, ["0.0%", "1.3", "<0.1%", "2.0", ">99.9%", "3.0"]);
    fails(r#"table(#{ p: [1] }, #{ formats: #{ q: 1 } })"#, &["column", "\"q\""]);
    fails(r#"table(#{ p: [1] }, #{ formats: #{ p: "%" } })"#, &["percent"]);

    // The record itself, as an ensemble, has no error at all.
    let printed = run(r#"let q = dataset("nile")[0]; let same = ensemble([q, q]);
        print(q.compare([same, ensemble([2 * q, 2 * q], #{ name: "twice" })]).summary);
        print(q.compare([same]).summary);
        print(q.fit(arima([1, 0, 0])));
        print(dataset("delaware_daily")[0].anderson_test());"#)
    .stdout;
    let words: Vec<&str> =
        printed.split([' ', '\n', ',', '*']).filter(|word| !word.is_empty()).collect();
    assert!(!words.iter().any(|word| ["0.000", "0.0000", "0.0%"].contains(word)), "{printed}");
    assert!(
        ["within", "<0.001", "<0.0001", "<1e-15"].iter().all(|word| words.contains(word)),
        "{printed}"
    );
}

#[test]
fn daily_statistics_print_by_month_and_keep_their_rows() {
    // Independent of stats(): the days of February, leap days too, and the day before each.
    let code = r#"let q = dataset("delaware_daily")[0].window("1999-03", "2005-02");
        let dates = q.dates; let now = []; let before = [];
        for i in 1..q.len { if dates[i].contains("-02-") { now.push(q[i]); before.push(q[i - 1]); } }
        let lag1 = cross_correlation([series(now), series(before)])[0][1];"#;
    let wanted = json(&format!("{code} [now.len, now.mean(), now.sd(), now.skew(), lag1]"));
    for flows in ["q", "ensemble([q])"] {
        let printed = run(&format!("{code} print({flows}.stats())")).stdout;
        let row = printed.lines().find_map(|line| line.strip_prefix("Feb")).unwrap();
        let cells: Vec<f64> = row.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
        let scale = |x: &[f64]| [x[0], x[1] / 100.0, x[2] / 100.0, x[3], x[4]];
        let wanted = scale(&crate::support::numbers(&wanted));
        assert_within(&scale(&cells).into(), &wanted.into(), 0.0006);
        assert!(printed.lines().count() < 20, "{printed}");
    }
    let both = json(&format!("{code} [q.stats(), ensemble([q]).stats()]"));
    assert_eq!(both[0].as_array().unwrap().len(), 365);
    assert_within(&column(&both[0], "lag1"), &column(&both[1], "lag1"), 1e-9);
    assert!(piped(&format!("{code} print(table(q.stats()))")).stdout.contains("Dec 31"));
}

#[test]
fn the_mean_of_what_is_stored_is_not_a_volume_a_month() {
    let units = json(
        r#"let q = dataset("delaware")["flat_brook"].head(48);
        let dam = #{ volume: "Mm3", capacity: 20 };
        let held = q.reservoir(dam).content;
        let passed = q.convert("Mm3");
        [held, held.convert("GL"), ensemble([q, q]).reservoir(dam).content, held + passed, held.diff(), passed]
            .map(|x| x.aggregate("annual", "mean").units)"#,
    );
    assert_eq!(units, serde_json::json!(["Mm3", "GL", "Mm3", "Mm3", "Mm3 a month", "Mm3 a month"]));
}

#[test]
fn a_study_offers_a_file_s_other_columns_and_asks_for_its_units() {
    let folder = super::folder_with(&[]);
    let ran = |arguments: &[&str]| {
        let ran = super::run_in(folder.path(), arguments);
        [ran.stdout, ran.stderr].concat().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    ran(&["-e", r#"dataset("delaware").select([0, 2]).tail(180).with_units(()).write("a.csv")"#]);
    let study = |more: &[&str]| ran(&[&["--study", "outlook", "a.csv"], more].concat());
    assert!(study(&[]).contains("give its units after the file's name"));
    assert!(study(&["cfs"]).contains("To study another, such as flat_brook"));
    let named = study(&["flat_brook", "cfs"]);
    assert!(
        named.contains("inflow is flat_brook in a.csv") && !named.contains("another"),
        "{named}"
    );
}
