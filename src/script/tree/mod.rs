//! Mends to Rhai's syntax tree, made after parsing. The source text is never rewritten, so strings,
//! comments and the positions in errors stay as they were written.

mod bodies;
mod captures;
mod changes;
mod helpers;
mod in_place;
mod walk;

use rhai::{AST, Engine, Module, Stmt};

use self::changes::Changes;
use self::helpers::Helpers;
pub use self::helpers::{GETTER_FOR_CHANGE, PREFIX as HELPER_PREFIX, is_key_for_change};
pub use self::walk::Node;

/// Registers what mended code calls.
pub fn register(engine: &mut Engine) {
    bodies::register(engine);
    helpers::register(engine);
}

/// The code, ready to run. `earlier` holds the functions that it can call besides its own.
pub fn mended(code: &AST, earlier: &AST) -> AST {
    let (helpers, changes) = (Helpers::new(), Changes::new(&[earlier, code]));
    let mend = |statements: &mut [Stmt]| {
        let mut is_mended = false;
        walk::block(statements, &mut |node| match node {
            Node::Assigned(place, _) => is_mended |= in_place::mark_assigned(place, &helpers),
            Node::Chain(chain) => {
                is_mended |= in_place::mark_changed(chain, &helpers, &changes);
                is_mended |= captures::unlock(chain, &helpers, &changes);
            }
            Node::Other(_) | Node::Call(..) => {}
        });
        is_mended
    };
    let mut functions = Module::new();
    for function in bodies::functions(code.shared_lib()) {
        let mut body = bodies::body(function);
        let is_mended = mend(&mut body);
        functions.set_script_fn(match is_mended {
            true => bodies::with_body(function, body),
            false => function.clone(),
        });
    }
    let mut statements = code.statements().to_vec();
    mend(&mut statements);
    AST::new(statements, functions)
}

/// Visits a copy of all the code, its functions and closures included.
pub fn each_node(code: &AST, visit: &mut dyn FnMut(Node)) {
    bodies::all_blocks(code).for_each(|mut block| walk::block(&mut block, visit));
}
