//! What a run has read, drawn and shown, kept for documents.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::{Source, studies};
use crate::control::Notice;
use crate::error::{Result, count};
use crate::io::{self, Fingerprint};
use crate::render::document::Entry;
use crate::report::{Block, Report, Value};

/// A document that `write` makes lists this many of the run's warnings.
const MOST_WARNINGS: usize = 30;

/// What a file was read as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    /// A record or an ensemble.
    Data,
    /// A saved model.
    Model,
}

/// Where a call's seed came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SeedOrigin {
    /// The call itself, or `use_seeds`.
    Script,
    /// `--seed`.
    CommandLine,
    /// Chance.
    Drawn,
}

/// The account of one run.
#[derive(Default)]
pub struct Journal {
    /// All that has been shown, if a report is being made of it.
    pub shown: Option<Vec<Entry>>,
    /// The script's arguments.
    pub args: Vec<String>,
    /// The code that is running, or ran last.
    pub running: Option<Source>,
    /// Whether other code ran before that, as at the prompt.
    pub is_session: bool,
    warnings: Vec<String>,
    unlisted_warnings: usize,
    /// The notes that the running code has shown.
    notes: BTreeSet<String>,
    datasets: BTreeSet<String>,
    files: BTreeSet<(Input, String, Fingerprint)>,
    /// By the function that took them, in order and with repeats.
    seeds: BTreeMap<(&'static str, SeedOrigin), Vec<u64>>,
    drawn: Vec<u64>,
}

impl Journal {
    /// Notes the code that starts to run.
    pub fn begin(&mut self, source: &Source) {
        self.is_session = self.running.replace(source.clone()).is_some();
        self.notes.clear();
    }

    /// Whether the running code has yet to show this note. A loop would repeat one without end.
    pub fn is_news(&mut self, note: &str) -> bool {
        const REMEMBERED: usize = 1_000;
        !self.notes.contains(note)
            && (self.notes.len() == REMEMBERED || self.notes.insert(note.to_string()))
    }

    /// Notes a value that was shown.
    pub fn value(&mut self, value: &Value) {
        if let Some(shown) = &mut self.shown {
            shown.push(Entry::Value(value.clone()));
        }
    }

    /// Notes a note or a warning.
    pub fn notice(&mut self, notice: Notice) {
        match &notice {
            Notice::Warning(text) if self.warnings.contains(text) => {}
            Notice::Warning(text) if self.warnings.len() < MOST_WARNINGS => {
                self.warnings.push(text.clone());
            }
            Notice::Warning(_) => self.unlisted_warnings += 1,
            Notice::Note(_) => {}
        }
        if let Some(shown) = &mut self.shown {
            shown.push(Entry::Notice(notice));
        }
    }

    /// Notes an embedded data set.
    pub fn dataset(&mut self, name: &str) {
        self.datasets.insert(name.to_string());
    }

    /// Notes a file that was read. For a report, even a large one is summed before it can change.
    pub fn file(&mut self, kind: Input, name: String, found: Fingerprint) -> Result<()> {
        let found = if self.shown.is_some() { found.summed()? } else { found };
        self.files.insert((kind, name, found));
        Ok(())
    }

    /// Notes the seed of a call.
    pub fn seed(&mut self, function: &'static str, origin: SeedOrigin, seed: u64) {
        let seeds = self.seeds.entry((function, origin)).or_default();
        seeds.extend((seeds.last() != Some(&seed)).then_some(seed));
        self.drawn.extend((origin == SeedOrigin::Drawn).then_some(seed));
    }

    /// What is needed to repeat the run. `scripts` are the main one and then its imports.
    pub fn appendix(&self, seed: Option<u64>, scripts: &[Source]) -> Result<Report> {
        let mut appendix = Report::new("appendix", "To repeat this");
        let made = format!("Made with freshet {}", env!("CARGO_PKG_VERSION"));
        match self.command(seed) {
            Some(command) => appendix.text(made + ", by the command").block(Block::Code(command)),
            None => appendix.text(made + "."),
        };
        for text in &self.warnings {
            appendix.block(Block::Warning(text.clone()));
        }
        if self.unlisted_warnings > 0 && self.shown.is_none() {
            let more = count(self.unlisted_warnings, "more warning");
            appendix.block(Block::Warning(format!("the run gave {more}")));
        }
        let mut section = |title: &str, blocks: Vec<Block>| {
            let is_empty = matches!(&blocks[..], [Block::Terms(terms)] if terms.is_empty());
            if !is_empty {
                appendix.block(Block::Section(Report { blocks, ..Report::new("appendix", title) }));
            }
        };
        let credit = |name: &String| (name.clone(), io::dataset_credit(name).unwrap_or_default());
        section("Embedded data", vec![Block::Terms(self.datasets.iter().map(credit).collect())]);
        section("Data files", vec![self.listing(Input::Data)?]);
        section("Saved models", vec![self.listing(Input::Model)?]);
        section("Seeds", self.seed_blocks());
        for (place, script) in scripts.iter().enumerate() {
            let kind = if place == 0 { "Script" } else { "Imported script" };
            let name = script.name.trim_start_matches(studies::PREFIX);
            let title = if name.is_empty() { kind.to_string() } else { format!("{kind}: {name}") };
            section(&title, vec![Block::Code(script.text.trim_matches('\n').to_string())]);
        }
        Ok(appendix)
    }

    /// Without the options that change no result. Code that was typed needs no command of its own.
    fn command(&self, seed: Option<u64>) -> Option<String> {
        let name = &self.running.as_ref().filter(|_| !self.is_session)?.name;
        let mut words = vec!["freshet".to_string()];
        words.extend(seed.map(|seed| format!("--seed {seed}")));
        words.push(match name.strip_prefix(studies::PREFIX) {
            Some(study) => format!("--study {study}"),
            None if name.is_empty() && self.args.is_empty() && seed.is_none() => return None,
            None if name.is_empty() => "-e SCRIPT".to_string(),
            None => for_shell(name),
        });
        words.extend(self.args.iter().any(|arg| arg.starts_with('-')).then(|| "--".to_string()));
        words.extend(self.args.iter().map(|arg| for_shell(arg)));
        Some(words.join(" "))
    }

    fn listing(&self, wanted: Input) -> Result<Block> {
        let files = self.files.iter().filter(|(kind, ..)| *kind == wanted);
        let terms = files.map(|(_, name, found)| Ok((name.clone(), found.describe()?)));
        Ok(Block::Terms(terms.collect::<Result<_>>()?))
    }

    fn seed_blocks(&self) -> Vec<Block> {
        if self.seeds.is_empty() {
            return vec![Block::Text("No call took a seed.".to_string())];
        }
        let term = |((function, origin), seeds): (&(&str, SeedOrigin), &Vec<u64>)| {
            let mut seen = HashSet::new();
            let seeds = seeds.iter().filter(|seed| seen.insert(**seed)).map(u64::to_string);
            let origin = match origin {
                SeedOrigin::Script => "given in the script",
                SeedOrigin::CommandLine => "from --seed",
                SeedOrigin::Drawn => "drawn",
            };
            (function.to_string(), format!("{} ({origin})", seeds.collect::<Vec<_>>().join(", ")))
        };
        let mut blocks = vec![Block::Terms(self.seeds.iter().map(term).collect())];
        // A session's script has such lines already.
        if !self.drawn.is_empty() && !self.is_session {
            blocks.push(Block::Text("To draw the same again, start the script with".to_string()));
            blocks.push(Block::Code(format!("use_seeds({:?});", self.drawn)));
        }
        blocks
    }
}

/// The word in quotes, if a shell would make anything else of it.
fn for_shell(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=:,+".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_string(),
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}
