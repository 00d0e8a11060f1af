//! Which source file uses which: every path is followed to the file that defines its item.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// A path such as `crate::series::Frame`, or a module's own path from the crate's root.
type Names = Vec<String>;

/// The keywords that the name of a new item follows.
const DEFINERS: [&str; 8] = ["fn", "struct", "enum", "trait", "type", "const", "static", "union"];

/// One file's use of an item that another defines.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Import {
    pub from: String,
    pub to: String,
    pub item: String,
    /// Whether the file's own code needs it. A re-export does not, nor does a unit test.
    pub is_needed: bool,
}

#[derive(Default)]
struct Module {
    file: String,
    is_test: bool,
    defined: BTreeSet<String>,
    /// The variables met so far, which may have the name of an import.
    locals: BTreeSet<String>,
    /// What each `use` calls its item, with the path. A glob is called `*`.
    uses: Vec<(String, Names)>,
    /// Every path in the module, with whether it is only re-exported.
    mentions: BTreeSet<(Names, bool)>,
}

enum Found {
    Module(Names),
    Item { module: Names, name: String },
}

struct Tree(BTreeMap<Names, Module>);

/// Every import among these files, each given by its path under `src` and its text.
pub fn imports(files: &[(String, String)]) -> BTreeSet<Import> {
    let mut tree = Tree(BTreeMap::new());
    for (file, text) in files {
        let parts = file.trim_end_matches(".rs").split('/');
        let path: Names =
            parts.filter(|part| !["mod", "lib"].contains(part)).map(Into::into).collect();
        tree.add(path, file, false, text.parse().unwrap());
    }
    let mut imports = BTreeSet::new();
    for (path, module) in &tree.0 {
        for (mention, is_reexport) in &module.mentions {
            let Some(Found::Item { module: home, name }) = tree.follow(path, mention, false, 0)
            else {
                continue;
            };
            let (from, to) = (module.file.clone(), tree.0[&home].file.clone());
            let is_needed = !is_reexport && !module.is_test;
            imports.extend((from != to).then_some(Import { from, to, item: name, is_needed }));
        }
    }
    imports
}

fn word(tokens: &[TokenTree], place: usize) -> String {
    match tokens.get(place) {
        Some(TokenTree::Ident(name)) => name.to_string(),
        Some(TokenTree::Punct(mark)) => mark.to_string(),
        _ => String::new(),
    }
}

fn is_double_colon(tokens: &[TokenTree], place: usize) -> bool {
    let is_joined = matches!(tokens.get(place), Some(TokenTree::Punct(mark)) if mark.spacing() == Spacing::Joint);
    is_joined && word(tokens, place) == ":" && word(tokens, place + 1) == ":"
}

/// Each name that a `use` brings in, with its path. Groups may nest.
fn flatten(prefix: &[String], tokens: &[TokenTree]) -> Vec<(String, Names)> {
    let (mut path, mut alias) = (prefix.to_vec(), None);
    for (place, token) in tokens.iter().enumerate() {
        match (token, word(tokens, place).as_str()) {
            (TokenTree::Group(group), _) => {
                let members: Vec<TokenTree> = group.stream().into_iter().collect();
                let members = members.split(|token| token.to_string() == ",");
                let members = members.filter(|member| !member.is_empty());
                return members.flat_map(|member| flatten(&path, member)).collect();
            }
            (_, "*") => return vec![("*".into(), path)],
            (_, "as") => {
                alias = Some(word(tokens, place + 1));
                break;
            }
            (_, "self") if !path.is_empty() => {}
            (_, ":") => {}
            (_, name) => path.push(name.into()),
        }
    }
    vec![(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path)]
}

impl Tree {
    fn add(&mut self, path: Names, file: &str, is_test: bool, code: TokenStream) {
        let mut module = Module { file: file.into(), is_test, ..Module::default() };
        self.read(&path, &mut module, code, true);
        self.0.insert(path, module);
    }

    fn read(&mut self, own: &Names, module: &mut Module, code: TokenStream, is_outermost: bool) {
        let tokens: Vec<TokenTree> = code.into_iter().collect();
        let before = |place: usize, back: usize| word(&tokens, place.wrapping_sub(back));
        let mut place = 0;
        while let Some(token) = tokens.get(place) {
            let (start, next) = (place, word(&tokens, place + 1));
            place += 1;
            match (token, word(&tokens, start).as_str(), tokens.get(start + 2)) {
                (TokenTree::Group(group), ..) => self.read(own, module, group.stream(), false),
                (_, "use", _) if next != "<" => {
                    place = (place..tokens.len()).find(|&at| word(&tokens, at) == ";").unwrap();
                    let is_restricted = before(start, 1).is_empty() && before(start, 2) == "pub";
                    let is_reexport = before(start, 1) == "pub" || is_restricted;
                    for (name, path) in flatten(&[], &tokens[start + 1..place]) {
                        module.mentions.insert((path.clone(), is_reexport));
                        module.uses.push((name, path));
                    }
                }
                (_, "mod", Some(TokenTree::Group(body)))
                    if body.delimiter() == Delimiter::Brace =>
                {
                    let is_test = module.is_test || next == "tests";
                    self.add([&own[..], &[next]].concat(), &module.file, is_test, body.stream());
                    place += 2;
                }
                (_, "mod", _) => place += 1,
                (_, keyword, _) if DEFINERS.contains(&keyword) => {
                    // Neither `'static`, `const fn` nor `fn(f64)` has a new name next.
                    let is_name = !DEFINERS.contains(&next.as_str()) && !next.is_empty();
                    let defines = is_name && before(start, 1) != "'";
                    module.defined.extend((defines && is_outermost).then_some(next));
                    place += usize::from(defines);
                }
                (TokenTree::Ident(first), ..) => {
                    let mut path = vec![first.to_string()];
                    while is_double_colon(&tokens, place) {
                        path.push(word(&tokens, place + 2));
                        place += 3;
                    }
                    let is_member = before(start, 1) == "." && before(start, 2) != ".";
                    let is_label = path.len() == 1 && next == ":";
                    if before(start, if before(start, 1) == "mut" { 2 } else { 1 }) == "let"
                        && path.len() == 1
                    {
                        module.locals.insert(first.to_string());
                    }
                    let is_call = matches!(tokens.get(place), Some(TokenTree::Group(_)));
                    let is_local = path.len() == 1 && !is_call && module.locals.contains(&path[0]);
                    module
                        .mentions
                        .extend((!is_member && !is_label && !is_local).then_some((path, false)));
                }
                _ => {}
            }
        }
    }

    /// What a path in a module stands for. A function and a module may share a name, so the
    /// caller says which it looks for. `depth` ends globs that lead round in a circle.
    fn follow(&self, from: &Names, path: &[String], as_module: bool, depth: u8) -> Option<Found> {
        let mut module = from.clone();
        for (place, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ => {
                    let as_module = as_module || place + 1 < path.len();
                    let look = |as_module| self.look_up(&module, name, as_module, depth);
                    match look(as_module).or_else(|| look(!as_module))? {
                        Found::Module(inner) => module = inner,
                        item => return Some(item),
                    }
                }
            }
        }
        Some(Found::Module(module))
    }

    fn look_up(&self, within: &Names, name: &str, as_module: bool, depth: u8) -> Option<Found> {
        const DEEPEST: u8 = 8;
        let module = self.0.get(within).filter(|_| depth < DEEPEST)?;
        let child = [&within[..], &[name.to_string()]].concat();
        if as_module && self.0.contains_key(&child) {
            return Some(Found::Module(child));
        }
        if !as_module && module.defined.contains(name) {
            return Some(Found::Item { module: within.clone(), name: name.into() });
        }
        let called = |wanted: &str| {
            let uses = module.uses.iter().filter(|(own, _)| own == wanted);
            uses.map(|(_, path)| path).collect::<Vec<_>>()
        };
        let named = called(name).into_iter().filter_map(|path| {
            self.follow(within, path, as_module, depth + 1)
                .filter(|found| matches!(found, Found::Module(_)) == as_module)
        });
        // A glob's own path is not looked for among the globs.
        let globs = called("*").into_iter().filter(|path| path[0] != name);
        let globbed =
            globs.filter_map(|path| match self.follow(within, path, true, depth + 1)? {
                Found::Module(other) => self.look_up(&other, name, as_module, depth + 1),
                Found::Item { .. } => None,
            });
        named.chain(globbed).next()
    }
}
