//! The Rust API gives what scripts give.

use freshet::{
    CompareOptions, Contender, Error, ErrorKind, Frame, GenerateOptions, Model, Reliability,
    Series, Spec, SpecOption, SupplyOptions,
};
use serde_json::{Value, json};

use crate::support::{assert_relative, json};

fn small(realizations: usize) -> GenerateOptions {
    let mut options = GenerateOptions::default();
    (options.years, options.realizations, options.seed) = (5, realizations, Some(3));
    options
}

fn assert_same_flows(record: &Frame, in_script: &str, spec: &Spec, code: &str) {
    let flows = spec.fit(record).unwrap().generate(&small(1)).unwrap().realization(0).unwrap();
    let scripted = json(&format!(
        "let m = {in_script}.fit({code}); [m.generate(#{{ years: 5, seed: 3 }})[0].values, m.label]"
    ));
    assert_eq!(
        json!([flows.columns()[0].values(), spec.fit(record).unwrap().label()]),
        scripted,
        "{code}"
    );
}

#[test]
fn each_rust_spec_is_the_scripts_spec() {
    let record = freshet::dataset("nile").unwrap();
    for (spec, code) in [
        (Spec::longterm(), "longterm()"),
        (Spec::multiscale(), "multiscale()"),
        (Spec::thomas_fiering(), "thomas_fiering()"),
        (Spec::matalas(), "matalas()"),
        (Spec::arma(1, 1), "arma(1, 1)"),
        (Spec::parma(1, 1), "parma(1, 1)"),
        (Spec::multisite_ar(), "multisite_ar()"),
        (Spec::kirsch(), "kirsch()"),
        (Spec::knn(), "knn()"),
        (Spec::arfima(0, 0), "arfima(0, 0)"),
        (Spec::hmm(2), "hmm(2)"),
        (Spec::wavelet(), "wavelet()"),
        (Spec::phase(), "phase()"),
        (Spec::arima([1, 0, 1], [0; 3]), "arima([1, 0, 1])"),
        (Spec::auto_arima(), "auto_arima()"),
    ] {
        assert_same_flows(&record, r#"dataset("nile")"#, &spec, code);
    }
    let days =
        freshet::dataset("delaware_daily").unwrap().columns()[0].window("1985", "1994").unwrap();
    let in_script = r#"dataset("delaware_daily")[0].window("1985", "1994")"#;
    assert_same_flows(&days.into(), in_script, &Spec::daily(Spec::matalas()), "daily(matalas())");
}

#[test]
fn each_option_is_the_scripts_option() {
    use SpecOption::*;
    let record =
        freshet::dataset("delaware").unwrap().columns()[0].window("1945", "1974").unwrap().into();
    let (arima, nile) = (|| Spec::arima([0, 1, 1], [0; 3]), freshet::dataset("nile").unwrap());
    for (spec, options, code) in [
        (
            Spec::longterm(),
            vec![Name("a".into()), YearStart(10), Hurst(0.8)],
            r#"longterm(#{ name: "a", year_start: 10, hurst: 0.8 })"#,
        ),
        (Spec::longterm(), vec![Paleo(nile)], r#"longterm(#{ paleo: dataset("nile") })"#),
        (Spec::multiscale(), vec![YearStart(10)], "multiscale(#{ year_start: 10 })"),
        (Spec::multiscale(), vec![Annual(false)], "multiscale(#{ annual: false })"),
        (Spec::matalas(), vec![Skew(false)], r#"matalas(#{ marginal: "lognormal2" })"#),
        (
            Spec::thomas_fiering(),
            vec![Sqrt(1.0)],
            r#"thomas_fiering(#{ transform: "sqrt", shift: 1 })"#,
        ),
        (Spec::arma(1, 1), vec![Likelihood(true)], r#"arma(1, 1, #{ method: "ml" })"#),
        (
            Spec::arfima(1, 0),
            vec![Hurst(0.75), Sqrt(0.0)],
            r#"arfima(1, 0, #{ d: 0.25, transform: "sqrt" })"#,
        ),
        (
            Spec::disaggregation(Spec::hmm(2).with(Untransformed).unwrap()),
            vec![],
            r#"disaggregation(hmm(2, #{ transform: "none" }))"#,
        ),
        (Spec::parma(1, 0), vec![Harmonics(2)], "parma(1, 0, #{ harmonics: 2 })"),
        (
            Spec::multisite_ar(),
            vec![Harmonics(3), Periodic(true), Log(2.0)],
            "multisite_ar(#{ harmonics: 3, periodic: true, shift: 2 })",
        ),
        (
            Spec::kirsch(),
            vec![BoxCox { lambda: Some(0.3), shift: 0.0 }],
            "kirsch(#{ lambda: 0.3 })",
        ),
        (Spec::knn(), vec![Neighbours(3), Untransformed], r#"knn(#{ k: 3, transform: "none" })"#),
        (
            Spec::disaggregation(Spec::arma(1, 0)),
            vec![Sqrt(0.0)],
            r#"disaggregation(arma(1, 0), #{ transform: "sqrt" })"#,
        ),
        (
            arima(),
            vec![Drift(true), Log(0.0)],
            r#"arima([0, 1, 1], #{ drift: true, transform: "log" })"#,
        ),
        (
            Spec::auto_arima(),
            vec![Drift(false), Fast(true), Log(0.0)],
            r#"auto_arima(#{ drift: false, fast: true, transform: "log" })"#,
        ),
    ] {
        let spec = options.into_iter().fold(spec, |spec, option| spec.with(option).unwrap());
        assert_same_flows(&record, r#"dataset("delaware")[0].window("1945", "1974")"#, &spec, code);
    }
    for (spec, option) in [
        (Spec::longterm(), Log(0.0)),
        (Spec::arma(1, 1), Harmonics(2)),
        (Spec::thomas_fiering(), Likelihood(true)),
    ] {
        assert_eq!(spec.with(option).unwrap_err().kind(), ErrorKind::Unsupported);
    }
    assert_eq!(arima().with(Log(f64::NAN)).unwrap_err().kind(), ErrorKind::Argument);
    for (spec, option) in [
        (Spec::longterm(), Hurst(f64::NAN)),
        (Spec::multiscale(), YearStart(13)),
        (Spec::knn(), Neighbours(0)),
    ] {
        assert_eq!(
            spec.with(option).unwrap().fit(&record).unwrap_err().kind(),
            ErrorKind::Argument
        );
    }
}

#[test]
fn a_comparison_says_whether_its_risk_was_judged_on_unseen_years() {
    let (nile, mut options) = (freshet::dataset("nile").unwrap(), CompareOptions::default());
    (options.generate.realizations, options.generate.seed) = (40, Some(3));
    let judged = |contender: Contender| {
        let found = freshet::compare(&nile, [contender], &options).unwrap();
        (found.best_for_risk.is_some(), found.risk_is_unseen)
    };
    let model = Spec::thomas_fiering().fit(&nile).unwrap();
    assert_eq!(judged(Spec::thomas_fiering().into()), (true, true));
    assert_eq!(judged(model.generate(&options.generate).unwrap().into()), (true, false));
}

#[test]
fn a_comparison_has_the_scripts_scores_and_names_what_it_left_out() {
    let (nile, mut options) = (freshet::dataset("nile").unwrap(), CompareOptions::default());
    (options.generate.realizations, options.generate.seed) = (40, Some(3));
    let contenders: [Contender; 3] = [
        Spec::matalas().fit(&nile).unwrap().into(),
        Spec::daily(Spec::knn()).into(),
        Spec::longterm().into(),
    ];
    let found = freshet::compare(&nile, contenders, &options).unwrap();
    let scripted = json(
        r#"let q = dataset("nile"); q.compare([q.fit(matalas()), daily(knn()), longterm()], #{ realizations: 40, seed: 3 })"#,
    );
    assert_eq!(serde_json::from_str::<Value>(&found.json).unwrap(), scripted);
    assert_eq!(
        json!([found.best, found.best_for_risk]),
        json!([scripted["best"], scripted["best_for_risk"]])
    );
    assert_eq!(found.scores.len(), 2);
    for (row, own) in found.scores.iter().enumerate() {
        let errors =
            [own.mean, own.sd, own.skew, own.lag1, own.cross, own.annual_sd, own.annual_lag1];
        let names = ["mean", "sd", "skew", "lag1", "cross", "annual_sd", "annual_lag1"];
        assert_eq!(json!(errors), json!(names.map(|name| &scripted["scores"][row][name])));
        let risk = &scripted["risk"][row];
        assert_eq!(
            json!([own.label, own.drier, own.wetter]),
            json!([risk["model"], risk["drier"], risk["wetter"]])
        );
    }
    assert!(found.warnings[0].contains("is left out"), "{:?}", found.warnings);
}

#[test]
fn storage_and_yield_are_the_scripts() {
    let record = freshet::dataset("delaware").unwrap();
    let ensemble = Spec::matalas().fit(&record).unwrap().generate(&small(40)).unwrap();
    let mut options = SupplyOptions::default();
    options.volume = Some("Mm3".into());
    options.pattern = Some((1..=12).map(f64::from).collect());
    let got = [
        record.storage(0.7, &options),
        record.firm_yield(50.0, Reliability::Steps(0.9), &options),
        record.capacity_for(0.7, Reliability::Years(0.9), &options),
        ensemble.storage(0.7, 0.9, &options),
        ensemble.firm_yield(50.0, Reliability::Years(0.9), &options),
        ensemble.capacity_for(0.7, Reliability::Realizations(0.9), &options),
    ];
    let scripted = json(
        r#"let q = dataset("delaware"); let e = q.fit(matalas()).generate(#{ years: 5, realizations: 40, seed: 3 });
        let o = #{ volume: "Mm3", pattern: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12] };
        let by_site = |found| q.names.map(|site| found[site]);
        let tabled = e.storage(o + #{ demand: 0.7, reliability: 0.9 }).table.rows.map(|row| row.p90);
        [by_site.call(q.storage(o + #{ demand: 0.7 })),
         by_site.call(q.firm_yield(o + #{ capacity: 50, reliability: 0.9, by: "step" })),
         by_site.call(q.capacity_for(o + #{ demand: 0.7, reliability: 0.9 })),
         tabled,
         by_site.call(e.firm_yield(o + #{ capacity: 50, reliability: 0.9 })),
         by_site.call(e.capacity_for(o + #{ demand: 0.7, reliability: 0.9, by: "run" }))]"#,
    );
    assert_eq!(json!(got.map(Result::unwrap)), scripted);
    assert!(
        freshet::take_warnings().iter().any(|warning| warning.contains("parameter uncertainty"))
    );
    options.absolute = true;
    assert_eq!(record.storage(f64::NAN, &options).unwrap_err().kind(), ErrorKind::Argument);
    let unreliable = ensemble.firm_yield(50.0, Reliability::Years(f64::NAN), &options);
    assert_eq!(unreliable.unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn a_programs_own_values_have_true_volumes_once_they_have_units() {
    let flows = Series::from_values("q", "2001", vec![3.0, 1.0, 3.0]).unwrap();
    let mut options = SupplyOptions::default();
    (options.absolute, options.volume) = (true, Some("m3".into()));
    assert!(Frame::from(flows.clone()).storage(2.0, &options).is_err());
    assert_eq!(
        Frame::from(flows.measured_in("m3/s")).storage(2.0, &options).unwrap(),
        [365.0 * 86_400.0]
    );
}

#[test]
fn realisations_come_as_slices_in_order_until_the_callers_error() {
    let model = Spec::kirsch().fit(&freshet::dataset("delaware").unwrap()).unwrap();
    let (ensemble, mut seen) = (model.generate(&small(40)).unwrap(), Vec::new());
    let ended = ensemble.for_each(|index, sites| {
        let whole = ensemble.realization(index)?;
        assert_eq!(sites, Vec::from_iter(whole.columns().iter().map(Series::values)));
        seen.push(index);
        if index < 17 { Ok(()) } else { Err(Box::<dyn std::error::Error>::from("enough")) }
    });
    assert_eq!(
        (ended.unwrap_err().to_string(), seen),
        ("enough".to_string(), Vec::from_iter(0..18))
    );
    assert_eq!(ensemble.for_each(|_, _| Ok::<_, Error>(())), Ok(()));
}

#[test]
fn a_rust_program_saves_writes_reads_and_forecasts() {
    let folder = tempfile::tempdir().unwrap();
    let (saved, written) = (folder.path().join("model.json"), folder.path().join("flows.csv"));
    let model = Spec::arima([1, 0, 1], [0; 3]).fit(&freshet::dataset("nile").unwrap()).unwrap();
    model.save(&saved).unwrap();
    let loaded = Model::load(&saved).unwrap();
    assert_eq!(loaded.to_json(), model.to_json());
    assert_relative(&json!(loaded.forecast(1, 0.95).unwrap()[0].mean), &json!(800.365), 1e-4);

    let ensemble = loaded.generate(&GenerateOptions::default()).unwrap();
    ensemble.write(&written).unwrap();
    assert_eq!(
        freshet::read(&written).unwrap().columns()[0].values(),
        ensemble.realization(0).unwrap().columns()[0].values()
    );

    let short = Series::from_values("q", "2000", vec![1.0, 2.0]).unwrap();
    assert_eq!(Spec::matalas().fit(&short.into()).unwrap_err().kind(), ErrorKind::Data);
}
