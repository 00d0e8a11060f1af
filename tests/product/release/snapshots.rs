//! Whole outputs, as a user sees them at 80 columns: the studies and the main errors.
//!
//! After a change that is meant, run `INSTA_UPDATE=always cargo test --test product snapshots`,
//! and read the difference in `tests/data/snapshots`.

use std::path::Path;

/// Results and messages in the order in which they appear, and the exit status.
fn screen(arguments: &[&str]) -> (u8, String) {
    freshet::capture_command_line(&[&["--seed", "1", "--width", "80"], arguments].concat())
}

#[track_caller]
fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../data/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

macro_rules! studies {
    ($($name:ident)*) => {
        const STUDIES: &[&str] = &[$(stringify!($name)),*];
        $(
            #[test]
            fn $name() {
                let (status, text) = screen(&["--study", stringify!($name)]);
                assert_eq!(status, 0, "{text}");
                assert_snapshot(stringify!($name), &text);
            }
        )*
    };
}

studies!(city_demand climate demo dry_decade extremes fulda gongju monthly_models multisite outlook quarterly_models reservoir size_and_yield two_reservoirs what_if);

#[test]
fn every_study_has_a_snapshot() {
    for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts").read_dir().unwrap() {
        let path = file.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(STUDIES.contains(&name), "add {name} to the studies in this file");
    }
}

/// Each line of code, followed by its error.
#[track_caller]
fn assert_errors(name: &str, lines: &str) {
    let shown = |code: &str| {
        let (status, text) = screen(&["-e", code]);
        assert_eq!(status, 1, "{code}\n{text}");
        format!(">> {code}\n{text}\n")
    };
    assert_snapshot(name, &lines.lines().map(str::trim).map(shown).collect::<String>());
}

#[test]
fn errors_of_the_language() {
    assert_errors(
        "errors_of_the_language",
        r#"x <- 1
        x = 1
        diff(series([1, 2]), lag=1)
        print('text')
        read("C:\data\q.csv")
        2 ^ 3
        let a = [1, 2
        serie([1])
        let flow = 1; flwo
        [1, 2] * 2
        [1, 2][2]
        "a" < 1
        let s = series([1]); s[0] = 2
        let y = 1; fn f() { y } f()
        fn f(x) { f(x) } f(1)
        throw "the gauge is dry""#,
    );
}

#[test]
fn errors_of_calls() {
    assert_errors(
        "errors_of_calls",
        r#"window(1)
        series([1, "a"])
        series([1], #{ peroid: 4 })
        series([1], #{ period: 1e12 })
        series([1]).vaules
        dataset("nil")
        dataset("delaware")["trentn"]
        dataset("nile").aggregate("monthly")
        dataset("nile").window("2001", "2010")
        dataset("nile") + dataset("fulda")
        series([1, 0, 2]).log()
        dataset("nile").write("nile.docx")
        arima(1, 0, 1)
        ar(1).generate()"#,
    );
}

#[test]
fn errors_of_models() {
    assert_errors(
        "errors_of_models",
        r#"dataset("fulda").temperature.fit(thomas_fiering())
        dataset("fulda").flow.head(30).fit(multiscale())
        series([1, 2, 3]).fit(arima([2, 1, 2]))
        dataset("nile").fit(ar(1, #{ transform: "none", shift: 1 }))
        dataset("fulda").flow.fit(kirsch()).residuals
        dataset("fulda").flow.fit(kirsch()).forecast()
        dataset("delaware")[0].fit(ar(1)).adjust(#{ mean: -1 })
        dataset("delaware")[0].fit(ar(1)).generate(#{ years: 0 })
        dataset("delaware")[0].fit(ar(1)).forecast(3, #{ level: 95 })
        from_moments(matalas(), #{ mean: 10, sd: -1 })
        dataset("nile").storage(#{ demand: 0.7, absolute: true, seasonal: true })
        dataset("nile").reservoir(#{ demand: 0.7 })"#,
    );
}
