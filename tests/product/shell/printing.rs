//! What results look like.

use unicode_width::UnicodeWidthStr;

use super::piped;
use crate::support::{freshet, outcome, run};

fn printed(options: &[&str], code: &str) -> String {
    let ran = outcome(freshet().args(options).args(["-e", code]));
    assert_eq!(ran.status, Some(0), "{code}\n{}", ran.stderr);
    ran.stdout
}

const EVERY_KIND: &str = "let d = dataset(\"delaware\"); let q = d[0].rename(\"\u{acf5}\u{c8fc} caf\u{e9}\");
    let m = q.fit(thomas_fiering()); let a = dataset(\"nile\").fit(arima([1, 0, 1]));
    for x in [d.head(), q.head(30), dataset(\"nile\"), stats(d), q.plot(), d.plot(), q.correlogram(),
        correlogram([d[0], d[1], d[2]]), q.histogram(), q.probability_plot(), m, m.coef, a, a.forecast(10),
        m.generate(#{ seed: 1 }), models(), help(), q.values.head(40)] { print(x) }";

#[test]
fn everything_fits_the_width_in_either_character_set() {
    for (width, charset) in [(80, "--quiet"), (60, "--quiet"), (80, "--ascii"), (60, "--ascii")] {
        let text = printed(&["--width", &width.to_string(), charset], EVERY_KIND);
        for line in text.lines() {
            assert!(line.width() <= width && line == line.trim_end(), "at {width}: {line:?}");
        }
        assert_eq!(text.is_ascii(), charset == "--ascii");
        assert!(!text.contains('\x1b'));
    }
}

#[test]
fn the_locale_and_the_colour_option_are_heeded() {
    let code = "series([1, 2], #{ start: \"1990-01\" })";
    assert!(outcome(freshet().env("LC_ALL", "C").args(["-e", code])).stdout.is_ascii());
    assert!(printed(&["--color", "always"], code).contains("\x1b[1m"));
}

#[test]
fn a_column_has_its_decimal_points_in_line() {
    let code = "table(#{ name: [\"a\", \"b\", \"c\"], big: [1241.56, 98.765, ()], r: [0.91234, -0.00001, 0 / 0], tiny: [1.2346e-9, 5e-8, 0.0] })";
    let wanted = "\
name     big       r      tiny
----  ------  ------  --------
a     1241.6  0.9123  1.235e-9
b       98.8  0.0000  5.000e-8
c                  -         0
";
    assert_eq!(printed(&["--ascii"], code), wanted);
}

#[test]
fn a_small_number_beside_large_ones_does_not_read_as_zero() {
    let text = printed(&[], "table(#{ x: [125000.0, 98000.5, 0.0123] })");
    assert!(text.contains("0.0123") && text.contains("125000"), "{text}");
}

#[test]
fn a_wide_table_comes_in_blocks_that_repeat_the_key() {
    let code = "let row = #{ site: \"gauge\" }; for i in 10..30 { row[`column_${i}`] = 1000.5 + i } table([row])";
    let text = printed(&["--width", "60"], code);
    assert_eq!(text.matches("gauge").count(), 4, "{text}");
    assert_eq!(
        text.split_whitespace().filter(|word| word.starts_with("10") && word.len() == 4).count(),
        20
    );
}

#[test]
fn a_monthly_series_prints_as_a_yearbook() {
    let wanted = "\
x: 3 monthly values, 1990-11 to 1991-01, 1 gap
year  Jan  Nov  Dec
----  ---  ---  ---
1990       1.5    -
1991  3.0
";
    assert_eq!(printed(&["--ascii"], "series([1.5, (), 3], #{ start: \"1990-11\" })"), wanted);
}

#[test]
fn a_correlogram_s_heavy_bars_are_those_beyond_the_limits() {
    let code = "correlogram(dataset(\"nile\"), #{ lags: 20, partial: false })";
    let layers = crate::support::json(code)["panels"][0]["layers"].clone();
    let [r, low, high] = [0, 1, 2].map(|layer| crate::support::numbers(&layers[layer]["y"]));
    let wanted: String =
        (0..20).map(|i| if r[i] < low[i] || r[i] > high[i] { '#' } else { '+' }).collect();
    let text = printed(&["--ascii"], code);
    let axis = text.lines().find_map(|line| line.trim_start().strip_prefix("0 +")).unwrap();
    assert_eq!(axis.replace('-', ""), wanted);
    assert!(wanted.contains('#') && wanted.contains('+'));
}

#[test]
fn a_line_breaks_at_a_gap_and_a_constant_lies_in_the_middle() {
    let text = printed(&["--ascii"], "series([5, 5, 5, (), (), (), 5, 5, 5]).plot()");
    let rows: Vec<&str> = text
        .lines()
        .filter_map(|line| line.split_once(" +").or(line.split_once(" |")))
        .map(|row| row.1)
        .collect();
    let drawn: Vec<usize> = (0..rows.len() - 1).filter(|&row| !rows[row].is_empty()).collect();
    assert_eq!(drawn, [(rows.len() - 1) / 2], "{text}");
    assert_eq!(rows[drawn[0]].split_whitespace().count(), 2, "{text}");
}

#[test]
fn text_cannot_command_the_terminal() {
    let name = r#""a\x1b[2J\x07\u202e\x9b""#;
    let code = format!(
        "let s = series([1, 2], #{{ name: {name} }}); print(s); print(s.name); print([s.name]); print(table(s)); print(s.plot()); s.diff(5)"
    );
    let ran = outcome(freshet().args(["-e", &code]));
    for text in [ran.stdout, ran.stderr] {
        assert!(
            text.contains("\\u001b") && !text.contains(['\x1b', '\x07', '\u{202e}', '\u{9b}']),
            "{text}"
        );
    }
}

#[test]
fn json_keeps_its_meaning_in_ascii() {
    let text = printed(&["--ascii"], "to_json([\"\u{acf5}\u{1f30a}\"])");
    assert_eq!(serde_json::from_str::<Vec<String>>(&text).unwrap(), ["\u{acf5}\u{1f30a}"]);
}

#[test]
fn the_prompt_shortens_what_print_shows_whole() {
    let brief = piped("dataset(\"delaware\")\nans[0].values\n").stdout;
    assert!(brief.lines().count() < 35 && brief.contains("2024-12"), "{brief}");
    assert!(brief.contains("all 960 dates") && brief.contains("all 960 items"), "{brief}");
    assert_eq!(run("print(dataset(\"delaware\"))").stdout.lines().count(), 963);
}

#[test]
fn long_headings_fold_and_an_error_stays_beside_its_model() {
    let code = "dataset(\"delaware\")[0].compare([thomas_fiering(), matalas(), par(2), kirsch()], #{ realizations: 2, seed: 1 }).by_season.sd";
    let text = printed(&["--width", "60"], code);
    assert!(!text.contains("thomas_fiering log"), "{text}");
    let headings: Vec<&str> = text.lines().filter(|line| line.starts_with("season")).collect();
    assert!(headings.len() > 1 && headings.iter().all(|line| line.ends_with(" error")), "{text}");
}

#[test]
fn a_histogram_s_bars_have_the_heights_of_their_counts() {
    let code = "dataset(\"nile\").histogram()";
    let counts =
        crate::support::numbers(&crate::support::json(code)["panels"][0]["layers"][0]["y"]);
    let text = printed(&["--ascii"], code);
    let rows: Vec<&str> = text.lines().skip(2).take_while(|line| !line.contains("+-")).collect();
    let top: f64 = rows[0].split_whitespace().next().unwrap().parse().unwrap();
    let tallest = counts.iter().copied().fold(0.0, f64::max) / top * rows.len() as f64;
    let drawn = rows.iter().filter(|row| row.contains('#')).count() as f64;
    assert!((drawn - tallest).abs() <= 0.6, "{tallest}\n{text}");
}
