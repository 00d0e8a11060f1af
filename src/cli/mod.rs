//! The command line and the prompt.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::render::{self, Console, Style};
use crate::report::Value;
use crate::script::{Session, Settings};

#[derive(Parser)]
struct Arguments {
    script: Option<PathBuf>,
    args: Vec<String>,
    #[arg(short, allow_hyphen_values = true)]
    eval: Option<String>,
    #[arg(long)]
    demo: bool,
    #[arg(long)]
    seed: Option<u64>,
    #[arg(long)]
    threads: Option<usize>,
    #[arg(long)]
    ascii: bool,
    #[arg(long, default_value_t = 80)]
    width: usize,
    #[arg(long)]
    quiet: bool,
}

/// Runs the `freshet` command.
pub fn main() -> ExitCode {
    let Arguments { script, args, eval, demo, seed, threads, ascii, width, quiet } =
        Arguments::parse();
    let style = Style { width, ascii, color: false, brief: false };
    let console = Console { style, messages: style, quiet };
    let folder = script.as_ref().and_then(|path| path.parent()).unwrap_or(".".as_ref());
    let mut session =
        Session::new(Settings { console, seed, threads }, &args, &folder.to_string_lossy());
    let code = match script {
        _ if demo => Some(include_str!("../../scripts/demo.rhai").to_string()),
        Some(path) => std::fs::read_to_string(path).ok(),
        None => eval.clone(),
    };
    let Some(code) = code else { return ExitCode::from(2) };
    match session.run(&code) {
        Ok(value) if eval.is_none() || matches!(value, Value::Null) => ExitCode::SUCCESS,
        Ok(value) => {
            ExitCode::from(u8::from(console.print(&render::value(&value, style)).is_err()))
        }
        Err(failure) => {
            eprintln!("{}", failure.0);
            ExitCode::FAILURE
        }
    }
}
