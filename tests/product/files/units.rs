//! Units, from where they are given to where they are kept.

use serde_json::json;

use super::Folder;

#[test]
fn units_stay_with_values_that_are_only_picked_or_padded() {
    let units = Folder::new().json(
        r#"let q = dataset("delaware");
           let short = q[0].window("1950", "1951").with_units("ft^3/s");
           [q.units, q.select([1]).units, q[0].rename("x").units, frame([short, q[1]])[0].units,
            frame([short, q[1]]).units, q.with_units(()).units, q[0].log().units,
            dataset("fulda")["rain"].units]"#,
    );
    assert_eq!(units, json!(["m3/s", "m3/s", "m3/s", "cfs", null, null, null, "mm"]));
}

#[test]
fn units_are_given_to_read_and_saved_with_a_model() {
    let folder = Folder::new();
    folder.run(
        r#"dataset("nile").write("f.csv");
           read("f.csv", #{ units: "acre-ft" }).fit(ar(1)).save("a.json");
           load("a.json").save("b.json");"#,
    );
    assert!(folder.text("b.json").contains(r#""units": "af""#));
}

#[test]
fn a_column_named_units_is_still_a_column() {
    let code = r#"frame([series([1, 2], #{ name: "units" }), series([3, 4])]).units.values"#;
    assert_eq!(Folder::new().json(code), json!([1.0, 2.0]));
}
