//! A script may define a function only once, but a session may do so again and again. In a saved
//! session the earlier versions get numbered names. Rhai's tree says where they are called.

use std::collections::{BTreeMap, BTreeSet};

use rhai::{Engine, Expr, OptimizationLevel, Position};

use super::tree::{self, Node};
use super::{Source, bindings, scan};
use crate::{control, limits};

/// A function's name and its number of parameters, which together tell it from others.
type Function = (String, usize);

/// What one statement has to do with functions.
#[derive(Default)]
struct Outline {
    defines: Option<Function>,
    /// The function that each call may reach, and the byte of its name. The definition is one.
    calls: Vec<(Function, Option<usize>)>,
    /// Variables and texts, any of which may stand for a function, as in `a.map(f)` or `Fn("f")`.
    words: Vec<String>,
}

impl Outline {
    fn of(code: &str, engine: &Engine, built_in: &BTreeSet<Function>) -> Self {
        let mut outline = Self::default();
        let Ok(parsed) = engine.compile(code) else { return outline };
        let is_named = |name: &str| name.chars().all(scan::is_name_part);
        if let Some(own) = parsed.iter_functions().find(|function| is_named(function.name)) {
            let tokens = scan::code_tokens(code);
            let name = tokens.windows(2).find(|pair| pair[1].text == "(").map(|pair| pair[0].start);
            outline.defines = Some((own.name.to_string(), own.params.len()));
            outline.calls.extend(outline.defines.clone().zip(Some(name)));
        }
        let source = Source::new("", code);
        let byte = |name: &str, position: Position| {
            source.offset(position).filter(|&byte| code[byte..].starts_with(name))
        };
        tree::each_node(&parsed, &mut |node| match node {
            Node::Call(call, position, is_method) if !call.is_qualified() => {
                let (name, count) = (call.name.to_string(), call.args.len());
                let byte = byte(&name, position);
                // `x.f(y)` reaches `fn f(y)` or else `fn f(x, y)`, unless that is built in.
                let chained = Some((name.clone(), count + 1));
                let chained = chained.filter(|function| is_method && !built_in.contains(function));
                outline.calls.extend(chained.into_iter().chain([(name, count)]).map(|f| (f, byte)));
            }
            Node::Other(Expr::Variable(parts, ..)) => outline.words.push(parts.1.to_string()),
            Node::Other(Expr::StringConstant(text, _)) => outline.words.push(text.to_string()),
            _ => {}
        });
        outline
    }

    fn calls_to(&self, function: &Function) -> impl Iterator<Item = Option<usize>> {
        self.calls.iter().filter(move |(called, _)| called == function).map(|&(_, byte)| byte)
    }
}

fn built_in_functions(engine: &Engine) -> BTreeSet<Function> {
    let rhai = engine.collect_fn_metadata(
        None,
        |f| Some((f.metadata.name.to_string(), f.metadata.num_params)),
        true,
    );
    let declared = bindings::functions()
        .flat_map(|function| function.arity().map(|count| (function.name().to_string(), count)));
    declared.chain(rhai).collect()
}

/// Renames what needs it in the statements of each entry, and warns where that is not enough.
pub fn keep_functions_apart(entries: &mut [Vec<String>]) {
    let mut engine = Engine::new();
    engine.set_optimization_level(OptimizationLevel::None);
    engine.set_max_expr_depths(limits::PARSER_DEPTH, limits::PARSER_DEPTH);
    let built_in = built_in_functions(&engine);
    // Each statement with the place of its entry, and the names to add to at some of its bytes.
    let mut statements: Vec<_> = (entries.iter_mut().enumerate())
        .flat_map(|(entry, codes)| codes.iter_mut().map(move |code| (entry, code)))
        .map(|(entry, code)| (entry, Outline::of(code, &engine, &built_in), BTreeMap::new(), code))
        .collect();
    let mut versions = BTreeMap::<Function, Vec<usize>>::new();
    for (entry, outline, ..) in &statements {
        outline
            .defines
            .iter()
            .for_each(|own| versions.entry(own.clone()).or_default().push(*entry));
    }
    for (function @ (name, _), defined_at) in &versions {
        for (entry, outline, suffixes, _) in &mut statements {
            let calls: Vec<Option<usize>> = outline.calls_to(function).collect();
            let within = outline.defines.as_ref().filter(|own| *own != function);
            match (defined_at.partition_point(|at| at <= entry), within) {
                (version, _) if version == defined_at.len() => {}
                (0, None) if !calls.is_empty() && built_in.contains(function) => {
                    control::warn(format!(
                        "{name} was called before you defined your own; in the script, that call may reach yours"
                    ));
                }
                (_, Some((other, _))) if !calls.is_empty() && defined_at.len() > 1 => {
                    control::warn(format!(
                        "{name} was defined more than once; in the script, {other} always calls the last"
                    ));
                }
                (0, _) => {}
                (version, _) => {
                    if calls.contains(&None) || outline.words.contains(name) {
                        control::warn(format!(
                            "{name} was defined more than once; where the script passes it by name, that is the last"
                        ));
                    }
                    let ends = calls.into_iter().flatten().map(|byte| byte + name.len());
                    suffixes.extend(ends.map(|end| (end, defined_at[version - 1] + 1)));
                }
            }
        }
    }
    for (_, _, suffixes, code) in statements {
        suffixes
            .iter()
            .rev()
            .for_each(|(&end, number)| code.insert_str(end, &format!("_{number}")));
    }
}
