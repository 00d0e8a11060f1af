//! The command line and the prompt.

/// Runs the `freshet` command.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
