//! The `freshet` command.

fn main() -> std::process::ExitCode {
    freshet::run_command_line()
}
