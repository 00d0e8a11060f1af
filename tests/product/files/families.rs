//! The fits whose files and flows are kept in `tests/data/models`.
//!
//! For a new one, add a line and run the tests with `FRESHET_PIN=1`, which writes what is missing
//! and changes nothing that is there.

use std::path::PathBuf;

use super::Folder;

/// What the fits below start from.
pub const RECORDS: &str = r#"
    let f = dataset("delaware").window("1945", "1964").select(["trenton", "flat_brook"]).aggregate("quarterly", "mean");
    let q = f["trenton"];
    let fulda = dataset("fulda").window("1979", "1982");
let months = dataset("delaware").window("1950-04", "1961-10").select(["trenton", "flat_brook"]);
let m = months["trenton"];
let dry = series(m.values.map(|x, i| if i % 17 == 5 { () } else { max(x - 110.0, 0.0) }), #{ start: "1950-04", name: "dry" });
let annual = dataset("delaware").window("1995", "2024").aggregate("annual", "mean");
"#;

/// One fit of each family, under the name of its files.
pub const FAMILIES: &[(&str, &str)] = &[
    ("ar", r#"dataset("nile").fit(ar(2))"#),
    ("thomas_fiering", "q.fit(thomas_fiering())"),
    ("parma", "q.fit(parma(1, 1))"),
    ("matalas", "q.fit(matalas())"),
    (
        "from_moments",
        "from_moments(matalas(), #{ mean: 72552, sd: 45029, skew: 1.142, lag1: 0.1 })",
    ),
    ("each_site", "f.fit(thomas_fiering())"),
    ("multisite_ar", "f.fit(multisite_ar())"),
    ("multiscale", "f.fit(multiscale())"),
    ("adjusted", "q.fit(multiscale()).adjust(#{ mean: 0.9, sd: 1.2 })"),
    ("kirsch", "f.fit(kirsch())"),
    ("knn", "f.fit(knn())"),
    ("disaggregation", "q.fit(disaggregation(ar(1)))"),
    ("arima", r#"q.fit(arima([1, 0, 1], [0, 1, 1], #{ transform: "log" }))"#),
    ("auto_arima", r#"dataset("nile").fit(auto_arima())"#),
    (
        "tfn",
        r#"fulda["flow"].fit(tfn(transfer(fulda["rain"], #{ r: 1, s: 0, b: 0 }), #{ noise: [1, 0, 0] }))"#,
    ),
    ("varx", r#"fulda["flow"].fit(varx(1, #{ inputs: fulda["rain"] }))"#),
    ("trend", r#"dataset("city_demand").fit(trend("logistic"))"#),
    ("longterm", "f.fit(longterm())"),
    (
        "daily",
        r#"dataset("delaware_daily").window("1990-02-10", "1995-06").select(["flat_brook"]).fit(daily(longterm()))"#,
    ),
    ("arfima", "q.fit(arfima(1, 1)).adjust(#{ mean: 0.9 })"),
    ("hmm", r#"annual.select(["trenton", "flat_brook"]).fit(hmm(2))"#),
    (
        "wavelet",
        r#"frame([0, 1].map(|site| series(annual[site].values.map(|x, t| x + 90 * sin(1.2 * t)), #{ start: "1995", name: `${site}` }))).fit(wavelet())"#,
    ),
    ("phase", "f.fit(phase())"),
];

/// The families again, with other options, on months that start and end within a year.
pub const VARIETIES: &[(&str, &str)] = &[
    ("arma", r#"dataset("nile").fit(arma(1, 1, #{ transform: "none" }))"#),
    ("par", r#"m.fit(par(2, #{ transform: "sqrt" }))"#),
    ("thomas_fiering_box_cox", "m.fit(thomas_fiering(#{ lambda: 0.2 }))"),
    ("matalas_annual", r#"dataset("nile").fit(matalas())"#),
    ("multisite_ar_periodic", "months.fit(multisite_ar(#{ periodic: true }))"),
    ("multiscale_monthly", "months.fit(multiscale())"),
    ("multiscale_markov", "months.fit(multiscale(#{ annual: false }))"),
    ("multiscale_annual", r#"dataset("nile").fit(multiscale())"#),
    ("multiscale_dry", "dry.fit(multiscale())"),
    (
        "multiscale_moments",
        "from_moments(multiscale(), #{ mean: [9, 4, 2, 5], sd: 2, skew: 1, lag1: 0.3 })",
    ),
    ("kirsch_monthly", "months.fit(kirsch())"),
    ("knn_monthly", "m.fit(knn(#{ k: 3 }))"),
    ("disaggregation_joint", "f.fit(disaggregation(multisite_ar()))"),
    ("arima_stationary", r#"m.fit(arima([1, 0, 1], [1, 0, 0], #{ transform: "log" }))"#),
    ("arima_css", r#"dataset("nile").fit(arima([0, 1, 1], #{ method: "css", drift: true }))"#),
    ("arima_each_site", r#"annual.select(["trenton", "montague"]).fit(arima([1, 0, 0]))"#),
    ("varx_sites", r#"f.fit(varx(2, #{ transform: "log" }))"#),
    ("longterm_water_years", "frame([dry, months[1]]).fit(longterm(#{ year_start: 10 }))"),
    ("longterm_annual", r#"dataset("nile").fit(longterm(#{ hurst: 0.8 }))"#),
    (
        "longterm_lifted",
        r#"dataset("delaware")["port_jervis"].window("1985", "2004").fit(longterm())"#,
    ),
    (
        "daily_dry",
        r#"{ let days = dataset("delaware_daily").window("2000", "2005");
        let dry = days[1].values.map(|x, i| if i % 400 == 9 { () } else { max(x - 2.0, 0.0) });
        frame([days[0], series(dry, #{ start: "2000-01-01", name: "dry" })]).fit(daily(multiscale())) }"#,
    ),
    (
        "phase_daily",
        r#"{ let days = dataset("delaware_daily")["flat_brook"].window("1999-10-01", "2005-02");
        let dry = days.values.map(|x, i| if i == 9 { () } else { max(x - 1.0, 0.0) });
        series(dry, #{ start: "1999-10-01", name: "dry" }).fit(phase(#{ window: 30 })) }"#,
    ),
    ("updated", r#"m.head(100).fit(thomas_fiering()).update(m)"#),
    ("gradual", "f.fit(multisite_ar()).adjust(#{ mean: 0.8, sd: 1.1, over: 3 })"),
    ("trend_linear", r#"dataset("nile").fit(trend("linear"))"#),
    ("arfima_annual", r#"dataset("nile").fit(arfima())"#),
    ("arfima_dry", r#"dry.fit(arfima(0, 0, #{ d: 0.3, transform: "sqrt" }))"#),
    ("hmm_shared", r#"annual.fit(hmm(2, #{ covariance: "shared", transform: "sqrt" }))"#),
    ("hmm_seasons", "f.fit(disaggregation(hmm(2)))"),
];

/// Whether a fresh fit must give the kept file's flows. Only the specs of 0.1.0 promise that.
pub fn keeps_its_fit(name: &str) -> bool {
    !["longterm", "daily", "arfima", "hmm", "wavelet", "phase"]
        .iter()
        .any(|newer| name.starts_with(newer))
}

/// Whether missing files and hashes are to be written.
pub fn may_pin() -> bool {
    std::env::var_os("FRESHET_PIN").is_some()
}

pub fn kept(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data/models").join(name)
}

/// The file that was saved of a fit.
pub fn kept_model(name: &str, fit: &str) -> PathBuf {
    let path = kept(&format!("{name}.json"));
    if may_pin() && !path.exists() {
        let folder = Folder::new();
        folder.run(&format!("{RECORDS} let model = {fit}; model.save(\"m.json\");"));
        let saved: serde_json::Value = serde_json::from_str(&folder.text("m.json")).unwrap();
        std::fs::write(&path, format!("{saved}\n")).unwrap();
    }
    path
}
