//! Plots as SVG and PNG.

use super::Folder;

const BLUE: [u8; 3] = [0x00, 0x72, 0xB2];

/// The width, height and pixels of a PNG.
fn pixels(folder: &Folder, name: &str) -> (usize, usize, Vec<[u8; 3]>) {
    let file = std::io::Cursor::new(std::fs::read(folder.path(name)).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    (info.width as usize, info.height as usize, bytes.as_chunks().0.to_vec())
}

#[test]
fn a_line_rises_where_the_data_do_and_breaks_at_a_gap() {
    let folder = Folder::new();
    folder.run(r#"series([1, 2, 3, (), 5, 6, 7], #{ start: "1990" }).plot().write("p.png")"#);
    let (width, height, pixels) = pixels(&folder, "p.png");
    let row_of_line = |share: f64| {
        (height / 8..height)
            .find(|row| pixels[row * width + (share * width as f64) as usize] == BLUE)
    };
    assert!(row_of_line(0.2).unwrap() > row_of_line(0.3).unwrap());
    assert!(row_of_line(0.3).unwrap() > row_of_line(0.8).unwrap());
    assert_eq!(row_of_line(0.52), None);
}

#[test]
fn a_forecast_has_its_band_and_its_legend() {
    let folder = Folder::new();
    folder.run(r#"dataset("gongju")["tn"].fit(thomas_fiering()).forecast(12).write("f.svg")"#);
    let svg = folder.text("f.svg");
    for part in ["<polygon", "95%", "1996", "tn"] {
        assert!(svg.contains(part), "no {part}");
    }
}

#[test]
fn a_picture_has_the_size_that_was_asked_for_and_lettered_panels() {
    let folder = Folder::new();
    let plot = |size: &str| {
        format!(r#"let p = dataset("fulda").window("1979", "1979").plot(#{{ {size} }});"#)
    };
    folder
        .run(&format!(r#"{} p.write("p.svg"); p.write("p.png")"#, plot("width: 333, height: 451")));
    let (svg, (width, height, _)) = (folder.text("p.svg"), pixels(&folder, "p.png"));
    assert!(svg.contains(r#"width="333" height="451""#) && (width, height) == (666, 902));
    for part in ["(a) rain", "(c) ", "Jul\n"] {
        assert!(svg.contains(part), "no {part}");
    }
    // Pictures are set several to a page, where these would clash.
    assert!(!svg.contains(" id=") && !svg.contains("<style"));
    folder.fails(
        &format!(r#"{} p.write("q.svg")"#, plot("width: 200, height: 150")),
        &["too small for 3 panels"],
    );
}

#[test]
fn a_heat_map_is_dark_where_it_is_low() {
    let folder = Folder::new();
    folder.run(r#"sweep(#{ a: [0, 1], b: [0, 1] }, |p| p.a * p.b).heatmap(#{ width: 400, contours: [] }).write("p.png")"#);
    let (width, height, pixels) = pixels(&folder, "p.png");
    let at = |across: usize, down: usize| pixels[height * down / 10 * width + width * across / 10];
    let (low, high) = ([0x44, 0x01, 0x54], [0xFD, 0xE7, 0x25]);
    assert_eq!([at(3, 3), at(6, 3), at(3, 7), at(6, 7)], [low, high, low, low]);
}

#[test]
fn a_name_stays_text() {
    let folder = Folder::new();
    folder.run(r#"series([1, 2], #{ name: "<script>&\u0007" }).plot().write("p.svg")"#);
    let svg = folder.text("p.svg");
    assert!(
        svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{7}')
    );
}

#[test]
fn letters_that_no_font_has_are_reported() {
    let outcome =
        Folder::new().run(r#"series([1, 2], #{ name: "a\U0010FFF0" }).plot().write("p.png")"#);
    assert!(outcome.stderr.contains("the PNG shows boxes"), "{}", outcome.stderr);
}

#[test]
fn every_sort_of_plot_is_drawn_within_its_page() {
    let folder = Folder::new();
    let plots = [
        "q.correlogram()",
        "q.histogram()",
        "q.probability_plot()",
        "q.flow_duration()",
        "dataset(\"fulda\").plot()",
        "q.fit(thomas_fiering()).diagnose()",
        "series([7, 7, 7]).plot()",
        "series([1.0e300, -1.0e300]).plot()",
        "series([5]).plot()",
        "sweep(#{ a: [-1.0e308, 1.0e308], b: [1.0e-300, 1.0e300] }, |p| p.a).heatmap(#{ log: true })",
        "sweep(#{ a: [1, 2, 9], b: [3] }, |p| p.a).heatmap()",
        "ensemble([q, q, q, q, q]).verification_plot(q, #{ width: 400, height: 300 })",
    ];
    for plot in plots {
        folder
            .run(&format!("let q = dataset(\"delaware\")[0]; let p = {plot}; p.write(\"p.svg\");"));
        let svg = folder.text("p.svg");
        let numbers = |attribute: &str| -> Vec<f64> {
            let values = svg.split(attribute).skip(1).map(|rest| rest.split('"').next().unwrap());
            values
                .flat_map(|list| list.split([' ', ',']))
                .filter_map(|number| number.parse().ok())
                .collect()
        };
        let (page, points) = (numbers("viewBox=\""), numbers("points=\""));
        let is_within = |point: &[f64]| {
            point[0] > 0.0 && point[0] < page[2] && point[1] > 0.0 && point[1] < page[3]
        };
        assert!(!points.is_empty() && points.chunks(2).all(is_within), "{plot}");
    }
}

/// The bundled font, with a table of letters that has only this one, drawn as its 40th glyph.
#[cfg(unix)]
fn font_of(letter: u32) -> Vec<u8> {
    let mut font = include_bytes!("../../../assets/DejaVuSans-subset.ttf").to_vec();
    // One table of format 12, with one run of letters.
    let table =
        [1, 0x0003_000A, 12, 0x000C_0000, 28, 0, 1, letter, letter, 40].map(u32::to_be_bytes);
    let entry = font.windows(4).position(|tag| tag == b"cmap").unwrap();
    let place = [font.len() as u32, 4 * table.len() as u32].map(u32::to_be_bytes);
    font[entry + 8..entry + 16].copy_from_slice(place.as_flattened());
    font.extend(table.as_flattened());
    font
}

#[cfg(unix)]
#[test]
fn a_font_is_found_by_its_letters_whatever_its_name() {
    let code = r#"series([1, 2], #{ name: "a\U0010FFF0" }).plot().write("p.png")"#;
    for (name, letter) in [
        ("NotoSansCJKkr-Regular.otf", 0x10FFF0),
        ("NanumGothic-Regular.ttf", 0x10FFF0),
        ("x.TTF", 0x10FFF0),
        ("NanumGothic.ttf", 0x10FFF1),
    ] {
        let home = tempfile::tempdir().unwrap();
        let fonts = home.path().join(".local/share/fonts/own");
        std::fs::create_dir_all(&fonts).unwrap();
        std::fs::write(fonts.join(name), font_of(letter)).unwrap();
        let mut command = crate::support::freshet();
        let ran = crate::support::outcome(
            command.current_dir(&home).env("HOME", home.path()).args(["-e", code]),
        );
        assert_eq!(
            (ran.status, ran.stderr.contains("boxes")),
            (Some(0), letter != 0x10FFF0),
            "{name}: {ran:?}"
        );
    }
}
