//! Reads and replaces the statements of a script's function. Rhai exports neither the type of a
//! function's body nor a way to make one, so a new body is run by one word of custom syntax.

use std::sync::Arc;

use rhai::{
    AST, ASTNode, Dynamic, Engine, Expr, Expression, Module, Position, ScriptFuncDef, Stmt,
    StmtBlock,
};

/// The word that runs the statements which it was compiled with.
const WORD: &str = "__body";

/// The functions and closures in a module.
pub fn functions(module: &Module) -> impl Iterator<Item = &Arc<ScriptFuncDef>> {
    module.iter_script_fn_info().map(|(.., function)| function)
}

/// A copy of a function's statements.
pub fn body(function: &Arc<ScriptFuncDef>) -> Vec<Stmt> {
    let mut module = Module::new();
    module.set_script_fn(function.clone());
    let mut statements = Vec::new();
    AST::new([], module).walk(&mut |path| {
        if let [ASTNode::Stmt(outermost)] = path {
            statements.push(replaced(outermost).unwrap_or_else(|| Stmt::clone(outermost)));
        }
        true
    });
    statements
}

/// What a body that `with_body` made stands for.
fn replaced(statement: &Stmt) -> Option<Stmt> {
    let Stmt::Expr(only) = statement else { return None };
    let Expr::Custom(word, _) = &**only else { return None };
    Some(Stmt::Expr(Expr::clone(&*word.state.read_lock::<Arc<Expr>>()?).into()))
}

/// A copy of the code's own statements, and then of each function's.
pub fn all_blocks(code: &AST) -> impl Iterator<Item = Vec<Stmt>> {
    [code.statements().to_vec()].into_iter().chain(functions(code.shared_lib()).map(body))
}

/// Statements as one expression, whose value is that of the last.
pub fn as_expression(statements: Vec<Stmt>, position: Position) -> Expr {
    Expr::Stmt(StmtBlock::new(statements, position, position).into())
}

/// The function with other statements.
pub fn with_body(function: &ScriptFuncDef, statements: Vec<Stmt>) -> Arc<ScriptFuncDef> {
    let mut compiler = Engine::new_raw();
    teach(&mut compiler, Some(as_expression(statements, function.body.start_position()).into()));
    let shell = compiler.compile(format!("fn f() {{ {WORD} }}")).expect("the word was just taught");
    let body = functions(shell.shared_lib()).next().expect("it defines a function").body.clone();
    ScriptFuncDef { body, ..function.clone() }.into()
}

/// Lets an engine run such functions.
pub fn register(engine: &mut Engine) {
    teach(engine, None);
}

fn teach(engine: &mut Engine, body: Option<Arc<Expr>>) {
    engine.register_custom_syntax_with_state_raw(
        WORD,
        move |_, _, state| {
            *state = body.clone().map_or(Dynamic::UNIT, Dynamic::from);
            Ok(None)
        },
        false,
        |context, _, state| match state.read_lock::<Arc<Expr>>() {
            Some(body) => context.eval_expression_tree(&Expression::from(&**body)),
            None => Err(format!("{WORD} is a reserved name").into()),
        },
    );
}
