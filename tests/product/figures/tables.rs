use serde_json::{Value, json};

use super::{labels, refused, value};
use crate::support::numbers;

#[test]
fn a_sweep_gives_a_line_for_each_group_in_the_order_of_x() {
    let panel = &value(r#"grid.plot(#{ x: "a", y: "sum_of_both", by: "b" })"#)["panels"][0];
    assert_eq!(labels(panel), ["b = 10", "b = 20", "b = 50"]);
    let line =
        json!({ "label": "b = 20", "mark": "line", "x": [0.0, 1.0, 4.0], "y": [20.0, 30.0, 60.0] });
    assert_eq!((&panel["layers"][1], &panel["title"]), (&line, &json!("Sum of both against a")));
}

#[test]
fn rows_that_do_not_follow_x_are_points_and_names_and_dates_are_axes() {
    let got = value(
        r#"[sites.plot(#{ x: "trenton", y: "montague" }), q.stats().plot(#{ y: ["mean", "sd"] }), q.table().plot()]"#,
    );
    let [scatter, seasons, dates] = [0, 1, 2].map(|place| &got[place]["panels"][0]);
    assert_eq!(
        json!([scatter["layers"][0]["mark"], scatter["x_label"]]),
        json!(["points", "trenton (m3/s)"])
    );
    assert_eq!(
        (&seasons["x_ticks"][11], labels(seasons)),
        (&json!([12.0, "Dec"]), vec!["mean", "sd"])
    );
    assert_eq!(json!([dates["kind"], dates["layers"][0]["x"][6]]), json!(["timeline", 1995.5]));
}

/// The points of a layer, without the gaps between them.
fn points(layer: &Value) -> Vec<(f64, f64)> {
    numbers(&layer["x"])
        .into_iter()
        .zip(numbers(&layer["y"]))
        .filter(|(x, _)| !x.is_nan())
        .collect()
}

#[test]
fn the_contours_of_a_plane_lie_on_it_however_uneven_the_grid() {
    let plot = value(r#"grid.heatmap(#{ x: "a", y: "b", z: "sum_of_both" })"#);
    let (cells, contours) = plot["panels"][0]["layers"].as_array().unwrap().split_first().unwrap();
    let wanted = json!([[10.0, 20.0, 50.0], [20.0, 30.0, 60.0], [50.0, 60.0, 90.0]]);
    assert_eq!(
        (&cells["mark"]["cells"]["values"], &cells["x"]),
        (&wanted, &json!([0.0, 1.0, 4.0]))
    );
    assert_eq!(contours.len(), 7);
    for contour in contours {
        let (level, points) = (contour["mark"]["contour"].as_f64().unwrap(), points(contour));
        assert!(
            !points.is_empty() && points.iter().all(|(a, b)| (10.0 * a + b - level).abs() < 1e-9),
            "{contour}"
        );
    }
}

#[test]
fn on_a_logarithmic_axis_a_contour_is_halfway_at_the_geometric_mean() {
    let plot = value(
        "sweep(#{ a: [1, 100], b: [0, 1] }, |p| p.a).heatmap(#{ log_x: true, contours: [50.5] })",
    );
    let points = points(&plot["panels"][0]["layers"][1]);
    assert!(points.len() == 2 && points.iter().all(|(a, _)| (a - 10.0).abs() < 1e-9), "{points:?}");
}

#[test]
fn a_contour_stops_at_a_missing_cell_and_parts_at_a_saddle() {
    let got = value(
        r#"let map = |rows, at| table(rows, #{ columns: ["x", "y", "z"] }).heatmap(#{ contours: [at] });
        let saddle = [[0, 0, 1], [1, 0, 0], [0, 1, 0], [1, 1, 1]];
        [map.call(saddle + [[2, 0, 1]], 0.25), map.call(saddle, 0.75)]"#,
    );
    let layers = |place: usize| &got[place]["panels"][0]["layers"];
    assert_eq!(layers(0)[0]["mark"]["cells"]["values"], json!([[1.0, 0.0, 1.0], [0.0, 1.0, null]]));
    // Under the middle's 0.5 the low corners are cut off, and over it the high ones.
    assert_eq!(points(&layers(0)[1]), [(0.75, 0.0), (1.0, 0.25), (0.25, 1.0), (0.0, 0.75)]);
    assert_eq!(points(&layers(1)[1]), [(1.0, 0.75), (0.75, 1.0), (0.0, 0.25), (0.25, 0.0)]);
}

#[test]
fn columns_that_cannot_be_drawn_say_why() {
    let cube = r#"sweep(#{ a: [1, 2], b: [1, 2], c: ["u", "v"] }, |p| p.a)"#;
    refused(&format!("{cube}.heatmap()"), &["rows 0 and 2", "c = u, a = 1", "by: \"b\""]);
    refused(
        &format!("{cube}.heatmap(#{{ z: \"c\" }})"),
        &["z must be a column of numbers", "\"u\""],
    );
    refused("grid.heatmap()", &["z could be any of other, sum_of_both"]);
    refused(r#"grid.plot(#{ x: "a", y: "othre" })"#, &["did you mean \"other\""]);
    refused(r#"grid.plot(#{ y: "other", log_x: true })"#, &["log_x needs numbers over 0"]);
    refused(r#"sites.plot(#{ y: "trenton", by: "date" })"#, &["over 30 groups"]);
}
