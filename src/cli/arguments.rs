//! The command line, and the settings that it and the environment give.

use std::io::{IsTerminal, stderr, stdout};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{ArgGroup, ColorChoice, Parser, ValueHint};

use crate::render::Console;
use crate::script::{Settings, study_names};

const EXAMPLES: &str = "\
Examples:
  freshet                       Open the prompt; type help there
  freshet --demo                See what it does
  freshet study.rhai flows.csv  Run a script with an argument
  freshet -e 'read(\"flows.csv\").stats()'";

/// Fit, generate, forecast and compare stochastic models of hydrological time series.
#[derive(Debug, Parser)]
#[command(name = "freshet", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(group(ArgGroup::new("action").args(["eval", "demo", "study", "studies", "show_study", "completions", "reference"])))]
pub struct Arguments {
    /// A script and its arguments; with -e, --demo or --study, only arguments
    #[arg(value_name = "SCRIPT", value_hint = ValueHint::FilePath, allow_negative_numbers = true)]
    pub words: Vec<PathBuf>,
    /// Run this code and print its value
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true)]
    pub eval: Option<String>,
    /// Open the prompt afterwards, with the script's variables
    #[arg(short, long)]
    pub interactive: bool,
    /// Run the main study
    #[arg(long)]
    pub demo: bool,
    /// Run a shipped study
    #[arg(long, value_name = "NAME", value_parser = study_name(), hide_possible_values = true)]
    pub study: Option<String>,
    /// Also write what the script prints as a document, .html or .md
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["studies", "show_study", "completions", "reference"])]
    pub report: Option<PathBuf>,
    /// List the shipped studies
    #[arg(long)]
    pub studies: bool,
    /// Print a shipped study's script
    #[arg(long, value_name = "NAME", value_parser = study_name(), hide_possible_values = true)]
    pub show_study: Option<String>,
    /// Print the function reference as Markdown
    #[arg(long)]
    pub reference: bool,
    /// Print completions for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// The seed of every call that gives none
    #[arg(long, value_name = "N", value_parser = within(0, i64::MAX as usize))]
    seed: Option<usize>,
    /// Worker threads [default: one a core]
    #[arg(long, value_name = "N", value_parser = within(1, 1024))]
    threads: Option<usize>,
    /// On Linux, stop code that takes more megabytes than this [default: a third of the machine's]
    #[arg(long, value_name = "MB", value_parser = within(1, u32::MAX as usize))]
    pub memory: Option<usize>,
    /// Write only ASCII [default: where the locale is not UTF-8]
    #[arg(long)]
    ascii: bool,
    /// Columns of output [default: the terminal's, or 80]
    #[arg(long, value_name = "N", value_parser = within(*Console::WIDTHS.start(), *Console::WIDTHS.end()))]
    width: Option<usize>,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Hide the banner, notes and progress; warnings still show
    #[arg(short, long)]
    quiet: bool,
}

fn study_name() -> PossibleValuesParser {
    PossibleValuesParser::new(study_names())
}

fn within(least: usize, most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least as u64..=most as u64)
}

impl Arguments {
    /// The defaults for the run.
    pub fn settings(&self) -> Settings {
        let wants_color = enable_escapes() && variable("NO_COLOR").is_none() && !is_dumb_terminal();
        let color = |is_terminal: bool| match self.color {
            ColorChoice::Auto => is_terminal && wants_color,
            choice => choice == ColorChoice::Always,
        };
        let console = Console {
            width: self.width,
            fallback_width: variable("COLUMNS").and_then(|text| text.parse().ok()).unwrap_or(80),
            ascii: self.ascii || !locale_is_utf8(),
            color_results: color(stdout().is_terminal()),
            color_messages: color(stderr().is_terminal()),
            quiet: self.quiet,
            outlasts_reader: self.report.is_some(),
        };
        Settings { console, seed: self.seed.map(|seed| seed as u64), threads: self.threads }
    }
}

/// An environment variable that is set and not empty.
pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Whether the terminal knows no escapes.
pub fn is_dumb_terminal() -> bool {
    variable("TERM").is_some_and(|name| name == "dumb")
}

/// A Windows console shows escape codes as text until it is told otherwise, and an old one refuses.
#[cfg(windows)]
fn enable_escapes() -> bool {
    anstyle_query::windows::enable_ansi_colors() == Some(true)
}

#[cfg(not(windows))]
fn enable_escapes() -> bool {
    true
}

/// Windows sets no locale, and its console takes any character.
fn locale_is_utf8() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
    locale.map_or(cfg!(windows), |name| name.to_lowercase().replace('-', "").contains("utf8"))
}
