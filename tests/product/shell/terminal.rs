//! The prompt on a real pseudo-terminal.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use super::{folder_with, run_in};

/// Generous, since it only bounds a test that is already failing.
const PATIENCE_MS: u64 = 60_000;
/// What the line editor writes as it starts to read.
const READING: &str = "\x1b[?2004h";

pub(super) struct Terminal {
    pty: PtySession,
    ready: &'static str,
}

impl Terminal {
    fn spawn(home: &Path, term: &str, args: &[&str]) -> Self {
        let mut command = Command::new("sh");
        command
            .args([
                "-c",
                "stty cols 60 rows 100; exec \"$0\" \"$@\"",
                env!("CARGO_BIN_EXE_freshet"),
            ])
            .args(args);
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).current_dir(home);
        command.env("HOME", home).env("TERM", term).env("LANG", "C.UTF-8").env("NO_COLOR", "1");
        let ready = if term == "dumb" { ">> " } else { READING };
        Self { pty: spawn_command(command, Some(PATIENCE_MS)).unwrap(), ready }
    }

    fn open(home: &Path) -> Self {
        Self::with(home, &[])
    }

    /// At its first prompt.
    pub(super) fn with(home: &Path, args: &[&str]) -> Self {
        let mut terminal = Self::spawn(home, "xterm", args);
        terminal.wait();
        terminal
    }

    /// The words that Tab lists after this code, which is then dropped.
    pub(super) fn completions(&mut self, code: &str) -> BTreeSet<String> {
        // The list stands between the bell and the line drawn again.
        self.press(code).press("\t").expect("\x07");
        let list = self.expect(">> ");
        self.press("\x03").wait();
        let words = list[..list.rfind('\n').unwrap()].split_whitespace();
        words.filter(|word| !word.contains('\x1b')).map(String::from).collect()
    }

    /// What is written before the next prompt.
    fn wait(&mut self) -> String {
        self.expect(self.ready)
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        self.pty.exp_string(text).unwrap()
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.pty.send(keys).unwrap();
        self.pty.flush().unwrap();
        self
    }

    /// Types the keys and Enter, and checks what comes back.
    #[track_caller]
    fn enter(&mut self, keys: &str, wanted: &str) -> &mut Self {
        let shown = self.press(keys).press("\r").wait();
        assert!(shown.contains(wanted), "{keys:?} gave {shown:?}");
        self
    }

    fn status(mut self) -> i32 {
        self.pty.exp_eof().unwrap();
        match self.pty.process().wait().unwrap() {
            WaitStatus::Exited(_, status) => status,
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn the_banner_has_three_lines_and_something_that_runs() {
    let home = folder_with(&[]);
    let mut terminal = Terminal::spawn(home.path(), "xterm", &[]);
    let banner = terminal.wait();
    assert!(banner.lines().count() == 3 && banner.lines().all(|line| line.len() <= 60), "{banner}");
    terminal.enter(banner.lines().find_map(|line| line.strip_prefix("Try ")).unwrap(), "2000");
    terminal.press("\x04");
    assert_eq!(terminal.status(), 0);
}

#[test]
fn tab_completes_every_kind_of_name() {
    let home = folder_with(&[("river.csv", "year,q\n2001,1\n2002,2\n2003,4\n")]);
    Terminal::open(home.path())
        .enter("dataset(\"gon\t).end", "1996-12")
        .enter("let gauges = dataset(\"delaware\")", "")
        .enter("gau\t[\"tre\t].miss\t + 700", "\n700\r")
        .enter("gauges.trenton.aggre\t\"ann\t, #{ year_s\t10 }).start", "\n1946\r")
        .enter("ar(1, #{ transf\t\"sq\t }).label", "sqrt\r")
        .enter("gauges.select(\"flat\t).names", "[\"flat_brook\"]")
        .enter("read(\"riv\t\").end", "\n2003\r")
        .enter("?moving_a\t", "Example")
        .enter(":va\t", "frame");
}

#[test]
fn a_signature_is_hinted_and_code_is_coloured() {
    let home = folder_with(&[]);
    let mut terminal = Terminal::spawn(home.path(), "xterm", &["--color", "always"]);
    terminal.wait();
    terminal.press("let a = diff(").expect("\x1b[35mlet\x1b[0m");
    terminal.expect("diff(x, lag = 1)");
}

#[test]
fn ctrl_c_stops_loops_and_generation_and_keeps_the_variables() {
    let home = folder_with(&[]);
    let mut terminal = Terminal::open(home.path());
    terminal.enter("let m = dataset(\"nile\").fit(ar(1)); let kept = 41", "");
    terminal.press("print(6 * 7); loop { try { loop {} } catch {} }\r").expect("\n42\r");
    assert!(terminal.press("\x03").wait().contains("interrupted"));
    terminal
        .press("m.generate(#{ years: 1e4, realizations: 1e9, seed: 1 }).mean()\r")
        .expect("%, ");
    assert!(terminal.press("\x03").wait().contains("interrupted"));
    terminal.enter("[1, 2,", "").press("\x03").wait();
    terminal.enter("fn f() { f() } f()", "recursion").enter("kept + 1", "\n42\r");
}

#[test]
fn ctrl_c_ends_a_script_with_130() {
    let home = folder_with(&[]);
    let mut terminal = Terminal::spawn(home.path(), "xterm", &["-e", "print(1); loop {}"]);
    terminal.expect("1");
    terminal.press("\x03");
    assert_eq!(terminal.status(), 130);
}

#[test]
fn pasted_lines_run_with_or_without_semicolons() {
    let home = folder_with(&[]);
    Terminal::open(home.path())
        .enter("\x1b[200~fn f(x) {\r\tx * 2\r}\rlet a = f(4);\ra + 100\x1b[201~", "\n108\r")
        .enter("\x1b[200~let s = series([1, 5])\r  .diff()\rs[0] + 100\r\x1b[201~", "\n104.0\r")
        .enter("\x1b[200~a = 0\r1 1\x1b[201~", "error")
        .enter("a + 100", "\n108\r");
}

#[test]
fn history_is_saved_at_once_and_can_be_searched() {
    let home = folder_with(&[]);
    let mut first = Terminal::open(home.path());
    first.enter("1234 + 1", "1235").enter("7", "7");
    Terminal::open(home.path()).enter("\x12123", "1235");
}

#[test]
fn only_what_worked_is_saved() {
    let home = folder_with(&[]);
    Terminal::open(home.path())
        .enter("let a = 1; nope; let b = 2", "error")
        .enter("1 1", "error")
        .enter("a + 1", "2")
        .enter(":save s.rhai", "saved");
    let again = run_in(home.path(), &["s.rhai"]);
    assert_eq!((again.status, again.stdout.as_str()), (Some(0), "2\n"));
}

#[test]
fn a_dumb_terminal_and_an_unwritable_home_work() {
    // A file in the folder's place stops even root.
    let home = folder_with(&[(".local", "")]);
    let mut terminal = Terminal::spawn(home.path(), "dumb", &[]);
    terminal.wait();
    terminal.enter("let a = 20", "history will not outlast");
    terminal.press("print(a + 1); loop {}\r").expect("21");
    terminal.press("\x03").wait();
    let shown = terminal.press("[a,\r2]\r").wait();
    assert!(
        shown.contains("[20, 2]") && !shown.contains('\x1b') && !shown.contains("history"),
        "{shown:?}"
    );
}

#[test]
fn lines_typed_ahead_are_all_run() {
    let home = folder_with(&[]);
    Terminal::spawn(home.path(), "xterm", &[])
        .press("let a = 100\rlet b = 23\ra + b\r")
        .expect("\n123\r");
}

#[test]
fn a_long_text_is_wrapped_but_json_is_not() {
    let home = folder_with(&[]);
    let mut terminal = Terminal::open(home.path());
    terminal
        .enter(
            "let text = \"\"; text.pad(100, \"word \"); text",
            &format!("\n{}word\r", "word ".repeat(11)),
        )
        .enter("text.to_json()", &"word ".repeat(20))
        .enter("print(text)", &"word ".repeat(20));
}
