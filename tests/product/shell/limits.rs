//! Each limit is the one that its error names, and a process that is ended leaves nothing behind.

use super::{folder_with, run_in};
use crate::support::{fails, json, run};

#[test]
fn brackets_and_blocks_of_every_kind_nest_to_the_stated_depth() {
    for (open, close) in [
        ("(", ")"),
        ("[", "][0]"),
        ("{ ", " }"),
        ("abs(", ")"),
        ("#{ a: ", " }.a"),
        ("if true { let x = 0 + ", "; x }"),
        ("[1].map(|x| ", ")[0]"),
    ] {
        let nested = |depth: usize| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        // Each of the last kind is three calls too.
        let depth = if open.contains('|') { 300 } else { 500 };
        assert_eq!(run(&nested(depth)).stdout, "1\n", "{open}");
        fails(&nested(501), &["nested over 500 levels"]);
    }
    assert_eq!(json(&vec!["1"; 2_000].join(" + ")), 2_000);
    fails(&vec!["1"; 9_000].join("+"), &["too many operators"]);
}

#[test]
fn a_recursion_goes_to_the_stated_depth_however_it_is_written() {
    for call in ["f(n - 1)", "(n - 1).f()", "Fn(\"f\").call(n - 1)"] {
        let code = |calls: usize| {
            format!("fn f(n) {{ if n == 1 {{ 1 }} else {{ 1 + {call} }} }} f({calls})")
        };
        assert_eq!(run(&code(1_000)).stdout, "1000\n", "{call}");
        fails(&code(1_001), &["over 1,000 calls"]);
    }
}

#[test]
fn deep_code_in_a_deep_recursion_is_an_error_and_no_crash() {
    let code = format!("fn f(n) {{ f(n){} }} f(1)", " + 1".repeat(4_000));
    let ran = run_in(folder_with(&[]).path(), &["-e", &code]);
    assert!(ran.status == Some(1) && ran.stderr.contains("recursion is too deep"), "{ran:?}");
}

#[cfg(unix)]
mod processes {
    use std::os::unix::process::ExitStatusExt;
    use std::path::Path;
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    use super::folder_with;
    use crate::support::outcome;

    const LONG_WRITE: &str = r#"dataset("nile").fit(ar(1))
        .generate(#{ years: 1000, realizations: 1e6, seed: 1 }).write("flows.csv")"#;

    /// The binary running `code`, once the shell has run `setting`.
    fn under(setting: &str, code: &str, folder: &Path) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{setting}; exec \"$0\" --threads 1 -e \"$1\"")]);
        command
            .args([env!("CARGO_BIN_EXE_freshet"), code])
            .current_dir(folder)
            .stdin(Stdio::null());
        command
    }

    fn files(folder: &Path) -> usize {
        folder.read_dir().unwrap().count()
    }

    /// Starts to write over the folder's one file, and waits until the temporary one is there.
    fn writing(setting: &str, folder: &Path) -> Child {
        let mut child = under(setting, LONG_WRITE, folder).spawn().unwrap();
        while files(folder) < 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(2));
        }
        child
    }

    fn send(child: &Child, signal: Signal) {
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
    }

    #[track_caller]
    fn assert_untouched(folder: &Path) {
        let old = std::fs::read_to_string(folder.join("flows.csv")).unwrap();
        assert_eq!((files(folder), old.as_str()), (1, "old"));
    }

    #[test]
    fn a_signal_removes_the_unfinished_file_and_ends_the_process() {
        for signal in [Signal::SIGTERM, Signal::SIGUSR1, Signal::SIGALRM] {
            let folder = folder_with(&[("flows.csv", "old")]);
            let mut child = writing(":", folder.path());
            send(&child, signal);
            assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
            assert_untouched(folder.path());
        }
    }

    /// Of two signals that wait, the hang-up is taken first.
    #[test]
    fn a_hang_up_does_the_same_except_under_nohup() {
        let inherited = Command::new("sh").args(["-c", "kill -HUP $$"]).status().unwrap();
        let plain = if inherited.success() { Signal::SIGTERM } else { Signal::SIGHUP };
        for (setting, ending) in [(":", plain), ("trap '' HUP", Signal::SIGTERM)] {
            let folder = folder_with(&[("flows.csv", "old")]);
            let mut child = writing(setting, folder.path());
            send(&child, Signal::SIGHUP);
            send(&child, Signal::SIGTERM);
            assert_eq!(child.wait().unwrap().signal(), Some(ending as i32));
            assert_untouched(folder.path());
        }
    }

    #[test]
    fn a_limit_on_a_file_s_size_is_an_ordinary_error() {
        let folder = folder_with(&[("flows.csv", "old")]);
        let ran = outcome(&mut under("ulimit -f 100", LONG_WRITE, folder.path()));
        assert!(ran.status == Some(1) && ran.stderr.contains("cannot write"), "{ran:?}");
        assert_untouched(folder.path());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn code_that_keeps_growing_is_stopped_short_of_ulimit() {
        let code = "let row = []; row.pad(1000, 0); let a = []; loop { a.push(row) }";
        for setting in ["ulimit -v 1200000", "ulimit -d 600000"] {
            let ran = outcome(&mut under(setting, code, Path::new(".")));
            assert!(ran.status == Some(1) && ran.stderr.contains("ulimit"), "{setting}: {ran:?}");
        }
    }
}
