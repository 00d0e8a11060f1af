use serde_json::json;

use super::{labels, refused, value};

#[test]
fn every_plot_takes_labels_and_a_size() {
    let calls = [
        "plot(q, o)",
        "plot(sites, o)",
        "plot(m, o)",
        "plot(e, o)",
        "plot(q.plot(), o)",
        "plot([q.plot(), q.histogram()], o)",
        "plot(m.forecast(3), o)",
        "plot(m.diagnose(), o)",
        "plot(q.flow_duration(), o)",
        "plot(q.droughts(), o)",
        "plot(sites.reservoir(#{ capacity: 300, demand: 0.5 }), o)",
        "plot(e.reservoir(#{ capacity: 300, demand: 0.5 }), o)",
        "plot(grid, o + #{ x: \"a\", y: \"other\", by: \"b\" })",
        "heatmap(grid, o + #{ z: \"other\" })",
        "correlogram(q, o)",
        "cross_correlogram(q, sites[1], o)",
        "histogram(q, o)",
        "probability_plot(q, o)",
        "verification_plot(e, o)",
    ];
    let all = value(&format!(
        r#"let m = q.fit(thomas_fiering()); let e = m.generate(#{{ years: 20, realizations: 20, seed: 1 }});
        let o = #{{ x_label: "Across", y_label: "Upward", labels: ["Mine"], width: 700, height: 900 }};
        [{}].map(|p| [p, to_string(p)])"#,
        calls.join(", ")
    ));
    for (call, pair) in calls.iter().zip(all.as_array().unwrap()) {
        let (plot, printed) = (&pair[0], pair[1].as_str().unwrap());
        let panel = &plot["panels"][0];
        let got = json!([panel["x_label"], panel["y_label"], plot["width"], plot["height"]]);
        assert_eq!(got, json!(["Across", "Upward", 700, 900]), "{call}");
        assert!(labels(panel).contains(&"Mine"), "{call}");
        assert!(
            ["Across", "Upward", "Mine"].iter().all(|word| printed.contains(word)),
            "{call}\n{printed}"
        );
    }
}

#[test]
fn a_map_of_labels_renames_whole_words_everywhere_and_at_once() {
    let plot = value(
        r#"plot([q.rename("a"), q.rename("b"), q.rename("ab")], #{ labels: #{ a: "b", b: "a", value: "flow" } })"#,
    );
    let panel = &plot["panels"][0];
    assert_eq!(labels(panel), ["b", "a", "ab"]);
    assert_eq!(json!([panel["title"], panel["y_label"]]), json!(["b, a and ab", "flow (m3/s)"]));
}

#[test]
fn axes_have_units_and_titles_have_words() {
    let got = value(
        r#"let m = q.fit(thomas_fiering()); let e = m.generate(#{ years: 20, realizations: 4, seed: 1 });
        [q.histogram(), q.probability_plot(), q.flow_duration().plot, m.plot(), plot([q, q.convert("cfs").rename("us")]),
         e.storage(#{ demand: [0.5, 0.7], volume: "Mm3" }).plot]"#,
    );
    let panel = |place: usize| &got[place]["panels"][0];
    let axes =
        json!([panel(0)["x_label"], panel(1)["y_label"], panel(2)["y_label"], panel(5)["y_label"]]);
    assert_eq!(
        axes,
        json!(["port_jervis (m3/s)", "port_jervis (m3/s)", "flow (m3/s)", "storage (Mm3)"])
    );
    assert_eq!(
        panel(3)["title"],
        "port_jervis, and its fit one step ahead by the Thomas-Fiering log model"
    );
    assert_eq!(labels(panel(4)), ["port_jervis (m3/s)", "us (cfs)"]);
}

#[test]
fn wrong_captions_say_what_would_do() {
    refused("q.plot(#{ width: 0 })", &["width is 0", "200 to 5,000 pixels"]);
    refused("q.histogram(#{ height: 100000 })", &["height is 100000"]);
    refused(r#"q.plot(#{ labels: ["a", "b"] })"#, &["2 names", "only 1", "\"port_jervis\""]);
    refused(r#"q.plot(#{ labels: #{ port_jarvis: "a" } })"#, &["did you mean \"port_jervis\""]);
    refused(r#"sites.plot(#{ y_label: ["a", "b"] })"#, &["2 texts", "4 panels"]);
    refused("q.plot(#{ years: 3 })", &["years", "ensemble"]);
    refused("plot([q.plot(), q])", &["data[1] must be a plot"]);
}
