//! Documents, from `write` and from `--report`.

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::Folder;
use crate::support::{Outcome, freshet, outcome};

impl Folder {
    fn command(&self, words: &[&str]) -> Outcome {
        outcome(freshet().current_dir(self.path("")).args(words))
    }

    /// The report of a script.
    #[track_caller]
    fn report(&self, name: &str, script: &str) -> String {
        self.put("s.rhai", script);
        let ran = self.command(&["--report", name, "s.rhai"]);
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        self.text(name)
    }
}

/// A page without its appendix, which quotes the script.
fn body(page: &str) -> &str {
    page.split_once("<main>\n").unwrap().1.split_once("</main>").unwrap().0
}

#[track_caller]
fn assert_in_order(text: &str, pieces: &[&str]) {
    pieces.iter().fold(text, |rest, piece| {
        rest.split_once(piece).unwrap_or_else(|| panic!("no {piece:?} in its place in: {text}")).1
    });
}

#[test]
fn printed_text_is_markdown_that_keeps_its_lines() {
    let cases: &[(&[&str], &str)] = &[
        (&["# A *b*", "one", "two"], "<h1>A <em>b</em></h1><p>one</p><p>two</p>"),
        (&["a: 1\nb: 2"], "<p>a: 1<br />b: 2</p>"),
        (&["- a", "  - b", "- c", "d"], "<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul><p>d</p>"),
        (&["1. a", "2. b"], "<ol><li>a</li><li>b</li></ol>"),
        (&["1945. dry", "1950. wet"], "<p>1945. dry</p><p>1950. wet</p>"),
        (&["Left out:", "  why"], "<p>Left out:</p><pre><code>  why</code></pre>"),
        (
            &["long_name 1", "b         2", "So it is."],
            "<pre><code>long_name 1b         2</code></pre><p>So it is.</p>",
        ),
        (&["```", "# x", "", "y"], "<pre><code># xy</code></pre>"),
        (&["Done.  Next."], "<p>Done.  Next.</p>"),
        (&["Title", "====="], "<h1>Title</h1>"),
        (
            &["| a |", "|---|", "| 1 |"],
            "<table><thead><tr><th>a</th></tr></thead><tbody><tr><td>1</td></tr></tbody></table>",
        ),
        (&["[1]: USGS"], "<p>[1]: USGS</p>"),
        (&["[a](https://example.org)"], "<p><a href=\"https://example.org\">a</a></p>"),
    ];
    let folder = Folder::new();
    for (texts, wanted) in cases {
        let script: String = texts.iter().map(|text| format!("print({text:?});")).collect();
        assert_eq!(body(&folder.report("r.html", &script)).replace('\n', ""), *wanted);
    }
    let wrapped = format!("print(\"{} and\\nso on.\")", "word ".repeat(12));
    assert!(!body(&folder.report("r.html", &wrapped)).contains("<br"));
}

#[test]
fn every_kind_of_value_has_its_form() {
    let page = Folder::new().report(
        "r.html",
        r#"let q = dataset("fulda"); let m = q["flow"].fit(thomas_fiering());
           print(q["flow"]); print(q.head(2)); print(dataset("nile")); print(m.forecast(2));
           print(m.generate(#{ seed: 4 })); print(#{ size: 2.5 }); print([#{ a: 7 }]);
           print([[1, 2], [3, 4]]); print([1, 2]); print(#{ figure: q.plot() });"#,
    );
    assert_in_order(
        body(&page),
        &[
            "120 monthly values in m3/s",
            "<th>Jan</th>",
            "<td>1988</td>",
            "(mm)</th>",
            "<th>+9</th>",
            "<td>1120</td><td>1160</td>",
            "<h3>Forecast",
            "<table>",
            "<h3>Ensemble",
            "<dt>size</dt><dd>2.5</dd>",
            "<td>7</td>",
            "<td>3</td><td>4</td>",
            "<p>[1, 2]</p>",
            "<h3>figure</h3>",
            "<svg",
        ],
    );
    assert!(!body(&page).contains("<pre"));
}

#[test]
fn a_table_too_wide_for_paper_repeats_its_keys_and_loses_no_cell() {
    let folder = Folder::new();
    folder.run(
        r#"let columns = #{ site: ["here"] };
           for i in 10..50 { columns[`c${i}`] = [1000000 + i]; }
           table(columns).write("t.html")"#,
    );
    let page = folder.text("t.html");
    let tables = page.matches("<table>").count();
    assert!(tables > 2 && body(&page).matches(">here<").count() == tables);
    assert!((1_000_010..1_000_050).all(|n| page.matches(&format!("<td>{n}</td>")).count() == 1));
}

#[test]
fn users_text_stays_text() {
    let texts = [
        "<script>alert(1)</script>",
        "<div>\n![a](http://example.org/a.png)",
        "a <img src=x onerror=alert(1)> b",
        "[a](javascript:alert(1)) [b](JaVa&#115;cript:x) <javascript:x> [c](data:text/html,x)",
        "[![a](//example.org/a.png)](vbscript:x)",
        "![a][r]",
        "[r]: http://example.org/a.png",
        "\"><svg onload=alert(1)>",
        "- a\n\n      <script>",
        "````\n```",
    ];
    let script = format!(
        "for t in {texts:?} {{
             print(t); print(table([[t]], #{{ columns: [t], title: t }}));
             let s = dataset(\"nile\")[0].head(3).rename(t);
             print(s.plot()); print(#{{ key: t }}); print(s.stats());
         }}"
    );
    let folder = Folder::new();
    let page = folder.report("r.html", &script);
    let tags = page.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0);
    for tag in tags {
        let name = tag.split(' ').next().unwrap();
        assert!(!["script", "img", "a", "link", "iframe"].contains(&name), "<{tag}>");
        let mut outside_quotes = tag.split('"').step_by(2);
        assert!(!outside_quotes.any(|words| words.contains(" on")), "<{tag}>");
    }
    assert!(body(&page).starts_with("<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>"));

    let (markdown, mut pictures) = (folder.report("r.md", &script), 0);
    for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Image { dest_url, .. }) if folder.path(&dest_url).exists() => {
                pictures += 1
            }
            Event::Html(_)
            | Event::InlineHtml(_)
            | Event::Start(Tag::Image { .. } | Tag::Link { .. }) => {
                panic!("{event:?}")
            }
            _ => {}
        }
    }
    assert_eq!(pictures, texts.len());
}

#[test]
fn a_report_ends_with_what_repeats_it() {
    let folder = Folder::new();
    folder.put("q.csv", "year,q\n2000,1\n2001,<0.5\n2002,2\n");
    folder.put("part.rhai", "fn two() { 2 }");
    folder.run(
        r#"let m = dataset("nile").fit(ar(1)); m.save("m.json"); m.generate().write("e.csv")"#,
    );
    let script = r#"import "part" as part;
        print("before"); let q = read("q.csv"); print("after"); q.write("q.csv"); read_ensemble("e.csv");
        dataset("fulda"); let m = load("m.json"); m.generate(#{ seed: 77 });
        print(sweep(#{ years: [1, 2] }, |p| m.generate(p).mean())); print(m.generate().mean());"#;
    let page = folder.report("r.html", script);
    // As sha256sum gives it.
    let sum = "31 bytes, SHA-256 e7fc1fa84db55b7e9a275f64b27e3b8a442eddd3418926580d87bfda1eaf856d";
    assert_in_order(
        &page,
        &[
            "before",
            "class=\"note\"",
            "class=\"warning\"",
            "after",
            "<footer>",
            env!("CARGO_PKG_VERSION"),
            "freshet s.rhai",
            "fulda",
            "spotpy",
            "e.csv",
            "SHA-256",
            "q.csv",
            sum,
            "Saved models",
            "m.json",
            "77 (given",
            "(drawn)",
            "m.generate(p)",
            "fn two()",
        ],
    );
    let seeds = &page[page.find("use_seeds(").unwrap()..];
    let again = folder.report("r.html", &[seeds.split_once("</code>").unwrap().0, script].concat());
    let results = |page: &str| -> Vec<String> {
        let lines =
            body(page).lines().filter(|line| line.starts_with("<tr>") || line.starts_with("<p>"));
        lines.map(String::from).collect()
    };
    assert_eq!(results(&again), results(&page));
}

#[test]
fn a_document_from_the_prompt_has_the_session_s_code_and_warnings() {
    let folder = Folder::new();
    folder.put("q.csv", "year,q\n2000,1\n2001,<0.5\n2002,2\n");
    folder.put("in", "let q = read(\"q.csv\");\nlet e = dataset(\"nile\").fit(ar(1)).generate();\nwrite([\"Text\", q], \"d.html\")\n");
    let input = std::fs::File::open(folder.path("in")).unwrap();
    assert_eq!(outcome(freshet().current_dir(folder.path("")).stdin(input)).status, Some(0));
    let pieces = [
        "<p>Text</p>",
        "<table>",
        "<footer>",
        "Warning:",
        "let q",
        "use_seeds(",
        "let e",
        "write(",
    ];
    assert_in_order(&folder.text("d.html"), &pieces);
}

#[test]
fn a_failed_script_leaves_the_old_report() {
    let folder = Folder::new();
    folder.put("r.html", "old");
    for (code, status) in [("print(1); nope()", 1), ("print(1); exit(3)", 3)] {
        let ran = folder.command(&["--report", "r.html", "-e", code]);
        assert!(ran.status == Some(status) && ran.stderr.contains("left as it was"), "{ran:?}");
        assert_eq!((folder.names().len(), &*folder.text("r.html")), (1, "old"));
    }
    for wrong in [&["r.pdf", "-e", "1"][..], &["no/r.html", "-e", "1"], &["r.html"]] {
        let ran = folder.command(&[&["--report"], wrong].concat());
        assert_eq!((ran.status, &*ran.stdout), (Some(2), ""), "{wrong:?}");
    }
    assert_eq!(folder.command(&["--report", "r.html", "-e", "print(5); exit()"]).stdout, "5\n");
    assert_eq!(body(&folder.text("r.html")), "<p>5</p>\n");
}

#[test]
fn a_report_is_written_though_the_reader_of_the_output_has_gone() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let words = ["--report", "r.md", "-e", "print(1); 2"];
    outcome(freshet().current_dir(folder.path("")).args(words).stdout(writer));
    assert!(folder.text("r.md").starts_with("1\n\n2\n"));
}

#[test]
fn markdown_replaces_only_its_own_pictures() {
    let folder = Folder::new();
    let write = |name: &str| {
        folder.run(&format!(r#"write(["Text", dataset("{name}").plot()], "my study.md")"#));
        folder.names()
    };
    let first = write("nile")[0].clone();
    assert!(folder.text("my study.md").contains(&format!("]({})", first.replace(' ', "%20"))));
    let second = write("fulda");
    assert!(second.len() == 2 && second[0] != first);
    folder.put(&second[0], "touched up by its author");
    assert_eq!(write("nile").len(), 3);
}

#[test]
fn plain_arrays_are_still_markdown_tables() {
    let folder = Folder::new();
    for (value, start) in [
        (r#"["a", 1]"#, "| value |"),
        ("[#{ a: 1 }]", "|   a |"),
        (r#"#{ a: dataset("nile")[0] }"#, "|    a |"),
        (r##"["# A", "b"]"##, "# A\n\nb\n\n## To repeat this"),
    ] {
        folder.run(&format!(r#"write({value}, "x.md")"#));
        assert!(folder.text("x.md").starts_with(start), "{value}");
    }
}
