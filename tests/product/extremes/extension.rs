//! Records extended from their neighbours.

use serde_json::json;

use super::{refused, saying, value};
use crate::support::{assert_relative, assert_within, column, numbers, reference};

const SHORT: &str = r#"let short = months.window("1985", "2024");"#;

#[test]
fn both_lines_match_numpy_s_and_keep_what_was_observed() {
    let known = &reference("extremes.json")["move1_flat_brook_from_1985_by_trenton"];
    let move1 = json!([known["1945-01"], known["1965-07"]]);
    // Hirsch's (1982) formulas in NumPy.
    let move2 = json!([2.434_459_968_239_738_5, 0.204_869_003_953_988_44]);
    for (arguments, wanted) in [
        (r#"delaware.select(["port_jervis", "trenton", "montague"])"#, &move1),
        (r#"delaware.trenton.convert("Mm3")"#, &move1),
        (r#"delaware.trenton, #{ method: "move2" }"#, &move2),
    ] {
        let got = saying(
            &format!(
                r#"{SHORT} let q = short.extend({arguments});
                   [[q["1945-01"], q["1965-07"]], q.window("1985", "2024").values == short.values, q.units, q.fit(thomas_fiering()).warnings]"#
            ),
            &["\"trenton\" correlates", "by 0.94", "over 40 years", "480 months", "gauged years"],
        );
        assert_relative(&got[0], wanted, 1e-9);
        assert_eq!(got.as_array().unwrap()[1..], [json!(true), json!("m3/s"), json!([])]);
    }
}

#[test]
fn the_equivalent_years_are_borne_out_by_the_error_of_the_mean() {
    // Logarithms of sd 1 that correlate by 0.8, gauged in 20 years of 80.
    let got = numbers(&value(
        r#"let white = from_moments(ar(1, #{ transform: "none" }), #{ mean: 0, sd: 1, lag1: 0 });
           let e = white.generate(#{ years: 160, realizations: 1000, seed: 1 });
           let runs = e.map(|r| {
               let x = series(r.values.extract(0, 80)); let noise = series(r.values.extract(80, 80));
               let result = (x * 0.8 + noise * 0.6).exp().window(1, 20).extend(x.exp(), #{ report: true });
               [result.series.log().mean() ** 2, result.equivalent_years]
           });
           [1 / runs.map(|run| run[0]).mean(), runs.map(|run| run[1]).median()]"#,
    ));
    assert!(got[0] > 28.0 && (got[1] / got[0] - 1.0).abs() < 0.15, "{got:?}");
}

#[test]
fn each_date_comes_from_the_best_donor_that_has_it() {
    let got = value(&format!(
        r#"{SHORT} let v = short.values; v[30] = ();
           let site = series(v, #{{ start: short.start, name: "site" }});
           let donors = [delaware.port_jervis, delaware.trenton.window("1970", "2024"), delaware.montague.window("1945", "1950")];
           site.extend(donors, #{{ report: true }})"#
    ));
    assert_eq!(column(&got["donors"], "donor"), json!(["trenton", "port_jervis"]));
    assert_eq!(column(&got["donors"], "added"), json!([181, 300]));
    assert_eq!((&got["series"]["len"], &got["series"]["missing"]), (&json!(960), &json!(0)));
}

#[test]
fn a_river_that_runs_dry_is_carried_over_with_its_zeros() {
    let got = value(
        r#"let donor = (months - 1).max(0).rename("donor"); let whole = donor * 3;
           [whole.window("1985", "2024").extend(donor).values, whole.values]"#,
    );
    assert_within(&got[0], &got[1], 1e-9);
    let zeros = |values| numbers(values).iter().filter(|&&flow| flow == 0.0).count();
    assert!(zeros(&got[0]) == zeros(&got[1]) && zeros(&got[0]) > 100);
}

#[test]
fn a_poor_donor_is_refused_or_warned_of() {
    // Other years of the same river share its seasons, and nothing else.
    let seasons = r#"series(delaware.trenton.values, #{ start: "1938-01", name: "other" })"#;
    saying(
        &format!("{SHORT} short.extend({seasons}).len"),
        &["without the seasons", "more the donor's"],
    );
    let unrelated = r#"series(delaware.trenton.values, #{ start: "1938-04", name: "other" })"#;
    refused(&format!("{SHORT} short.extend({unrelated})"), &["too little"]);
    refused(
        &format!(r#"{SHORT} short.extend(months.window("1945", "1984"))"#),
        &["shares 0 dates"],
    );
    refused(&format!("{SHORT} short.extend(nile)"), &["annual", "aggregate()"]);
    saying(
        r#"months.window("2023", "2024").extend(delaware.trenton).len"#,
        &["overlap by only 2 years"],
    );
    assert_eq!(saying("months.extend(delaware.trenton).len", &["nothing was added"]), 960);
}
