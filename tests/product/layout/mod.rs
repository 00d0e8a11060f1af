//! The layout of the source: imports point down the layers, and no two files import each other.

mod imports;

use std::path::Path;

use self::imports::{Import, imports};
use crate::support::files_under;

/// The crate's modules, from the top. Each imports only from those after it.
const LAYERS: &[&str] = &[
    "main", "lib", "cli", "script", "api", "render", "io", "study", "models", "stats", "report",
    "series", "numeric", "control", "limits", "error",
];

type Files = Vec<(String, String)>;

fn source() -> Files {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: &Path| {
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        (name, std::fs::read_to_string(path).unwrap())
    };
    files_under(&root, "rs").iter().map(|path| read(path)).collect()
}

fn layer(file: &str) -> usize {
    let module = file.split(['/', '.']).next().unwrap();
    let place = LAYERS.iter().position(|layer| *layer == module);
    place.unwrap_or_else(|| panic!("give {module} a place among the layers"))
}

fn upward_imports(files: &Files) -> Vec<String> {
    let upward =
        imports(files).into_iter().filter(|import| layer(&import.to) < layer(&import.from));
    let mut found: Vec<String> = upward
        .map(|Import { from, to, item, .. }| format!("{from} takes {item} from {to}"))
        .collect();
    found.dedup();
    found
}

/// Each pair of files that need each other, with the items that each takes.
fn circles(files: &Files) -> Vec<String> {
    let mut needs = std::collections::BTreeMap::<_, Vec<String>>::new();
    for import in imports(files).into_iter().filter(|import| import.is_needed) {
        needs.entry((import.from, import.to)).or_default().push(import.item);
    }
    let pairs = needs.iter().filter(|((a, b), _)| a < b);
    let circle = |((a, b), items): (&(String, String), &Vec<String>)| {
        let back = needs.get(&(b.clone(), a.clone()))?;
        Some(format!("{a} takes {}; {b} takes {}", items.join(", "), back.join(", ")))
    };
    pairs.filter_map(circle).collect()
}

#[test]
fn imports_point_down_the_layers() {
    let upward = upward_imports(&source());
    assert!(upward.is_empty(), "{}", upward.join("\n"));
}

#[test]
fn no_two_files_import_each_other() {
    let circles = circles(&source());
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

/// A small crate in which `series/a.rs` has the given code.
fn made_up(code: &str) -> Files {
    [
        ("lib.rs", "mod io; mod series; pub use io::Sink;"),
        ("io/mod.rs", "mod sink; pub use sink::{Sink, sink};"),
        ("io/sink.rs", "pub struct Sink; pub const fn sink() {}"),
        ("series/mod.rs", "mod a; mod b; pub use a::A; pub(crate) use b::{B as Renamed, b};"),
        ("series/b.rs", "use super::A; pub struct B(A); pub fn b() {}"),
        ("series/a.rs", &format!("pub struct A; {code}")),
    ]
    .map(|(file, text)| (file.to_string(), text.to_string()))
    .into()
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    for code in [
        "use crate::io::Sink;",
        "use crate::{io, series}; fn f(_: io::Sink) {}",
        "use crate::{\n series::{self},\n io::{sink::Sink as S},\n};",
        "use super::super::io::*; fn f(_: Sink) {}",
        "pub use crate::Sink;",
        "fn f() { println!(\"{:?}\", crate::io::Sink::default()) }",
        "#[cfg(test)] mod tests { use crate::io::Sink; }",
    ] {
        let found = upward_imports(&made_up(code));
        assert_eq!(found, ["series/a.rs takes Sink from io/sink.rs"], "{code}");
    }
    let only_words = "// use crate::io::Sink;\nconst A: &str = \"crate::io::Sink\";";
    assert_eq!(upward_imports(&made_up(only_words)), [""; 0]);
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for (code, item) in [
        ("use super::b::B;", "B"),
        ("use super::Renamed;", "B"),
        ("use crate::series::{self, A as _}; fn f() { series::b() }", "b"),
        ("use super::*; fn f(_: Renamed) {}", "B"),
        ("fn f() { for _ in 0..super::b::b() {} }", "b"),
    ] {
        let circle = format!("series/a.rs takes {item}; series/b.rs takes A");
        assert_eq!(circles(&made_up(code)), [circle], "{code}");
    }
    for code in [
        "",
        "use super::*; fn f(b: A) { 1.b() }",
        "use super::*; fn f() { let b = 1; b }",
        "mod tests { use crate::series::b; }",
    ] {
        assert_eq!(circles(&made_up(code)), [""; 0], "{code}");
    }
}

#[test]
fn a_folder_s_own_file_is_a_party_once_it_uses_what_it_re_exports() {
    let with_root = |code: &str| {
        let mut files = made_up("use super::Shared;");
        files[3].1 += code;
        circles(&files)
    };
    assert_eq!(with_root("pub struct Shared;"), [""; 0]);
    assert_eq!(
        with_root("pub struct Shared(A);"),
        ["series/a.rs takes Shared; series/mod.rs takes A"]
    );
}
