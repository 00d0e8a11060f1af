use super::{PRELUDE, value};
use crate::support::{freshet, numbers, outcome};

fn printed(flags: &[&str], code: &str) -> String {
    let ran = outcome(freshet().args(flags).args(["-e", &format!("{PRELUDE} {code}")]));
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    ran.stdout
}

#[test]
fn every_overlaid_set_has_its_own_dot_at_every_lag() {
    let code = "correlogram(sites, 12)";
    let text = printed(&["--ascii", "--width", "80"], &format!("print({code})"));
    let rows = text.lines().filter(|line| line.contains('|'));
    assert_eq!(rows.map(|row| row.matches('o').count()).sum::<usize>(), 3 * 12, "{text}");
    let [first, third] = [0, 2].map(|set| numbers(&value(code)["panels"][0]["layers"][set]["y"]));
    let gap = first.iter().zip(third).map(|(a, b)| (a - b).abs()).sum::<f64>() / 12.0;
    assert!(text.contains(&format!("flat_brook ({gap:.2})")), "{text}");
}

#[test]
fn a_forecasts_record_and_median_differ_in_more_than_colour() {
    for flags in [&["--color", "always"][..], &["--color", "never"], &["--ascii"]] {
        let text = printed(flags, "print(q.fit(thomas_fiering()).forecast(6).plot())")
            .replace("\x1b[0m", "");
        let legend = text.lines().last().unwrap();
        let symbol = |label: &str| legend.split_once(label).unwrap().0.chars().last();
        assert_ne!(symbol(" record"), symbol(" median"), "{legend}");
    }
}

#[test]
fn a_heat_maps_shades_change_at_its_contours() {
    let text =
        printed(&["--ascii"], r#"print(grid.heatmap(#{ z: "sum_of_both", contours: [30, 60] }))"#);
    for part in [". 20 .", "+ 30 +", "+ 50 +", "@ 60 @", ". under 30   + from 30   @ from 60"] {
        assert!(text.contains(part), "no {part} in\n{text}");
    }
}

#[test]
fn a_record_beyond_the_whiskers_is_crossed() {
    let crosses = |record: &str| {
        let code = format!(
            r#"print(ensemble([q, q * 1.1, q * 1.2, q * 1.3, q * 1.4]).verification_plot({record}, #{{ statistics: "mean" }}))"#
        );
        printed(&[], &code)
            .lines()
            .filter(|line| line.contains('\u{2524}') && line.contains('X'))
            .count()
    };
    assert_eq!((crosses("q * 1.021"), crosses("q * 1.019")), (0, 13));
}

#[test]
fn every_figure_fits_a_narrow_terminal_whatever_its_names() {
    let code = r#"let name = "\uacf5\uc8fc \x1b[2J a name that is far too long for any axis or legend that a narrow terminal has";
        let e = ensemble([q, q * 1.1, q * 1.2, q * 1.3, q * 1.4], #{ name: name });
        let t = sweep(#{ a: [name, "b"], b: [name, "c"] }, |p| p.a.len);
        for p in [t.heatmap(), t.plot(#{ by: "b" }), verification_plot([e, e], q), e.plot(#{ fan: true }),
            correlogram([q, q.rename(name), q.log()], 100), sweep(#{ a: 0..90, b: 0..50 }, |p| p.a).heatmap()] {
            print(p.plot(#{ x_label: name, y_label: name }));
        }"#;
    for (width, charset) in [(80, "--quiet"), (40, "--quiet"), (40, "--ascii")] {
        let text = printed(&["--width", &width.to_string(), charset], code);
        let too_long =
            text.lines().find(|line| unicode_width::UnicodeWidthStr::width(*line) > width);
        assert!(
            too_long.is_none()
                && !text.contains('\x1b')
                && (text.is_ascii() || charset != "--ascii"),
            "{too_long:?}\n{text}"
        );
    }
}
