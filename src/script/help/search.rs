//! Finds functions by the words of the field, best first.

use crate::script::bindings;
use crate::script::function::Function;
use crate::script::signature::Kind;

/// Shorter words, such as SPI, must match whole: they start too many others.
const SHORTEST_START: usize = 4;

/// A function that a search found.
pub struct Hit {
    /// The function.
    pub function: &'static Function,
    /// The sentence or option that has the words, where its summary does not.
    pub passage: Option<String>,
    standing: Standing,
}

/// Where the words were found, from the most telling place to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Name,
    /// One of the function's other names, at this place among them.
    OtherName(usize),
    InName,
    InOtherName,
    InSummary,
    OptionName,
    InPassage,
    /// One of its other names is among the words, as in "how to do a Rippl analysis". The more
    /// words are left over, the worse.
    AmongWords(usize),
    ApartInSummary,
    Apart,
}

/// A word without the endings and spellings that differ from one writer to the next.
fn stem(word: &str) -> String {
    let word = word.to_lowercase().replace("iz", "is");
    let shorter =
        ["ations", "ation", "ing", "ies", "es", "ed", "s", "e", "y"].iter().find_map(|ending| {
            word.strip_suffix(ending).filter(|stem| stem.len() >= 3 && !word.ends_with("ss"))
        });
    shorter.map_or(word.clone(), String::from)
}

fn stems(text: &str) -> Vec<String> {
    let text = text.replace("'s ", " ");
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(stem).collect()
}

/// What is being looked for.
struct Query {
    words: Vec<String>,
    /// Without spaces, so that "change point", "change-point" and "changepoint" are one.
    joined: String,
    /// Whether a word may be only the start of one.
    is_loose: bool,
}

fn joined(text: &str) -> String {
    stem(&text.replace("'s ", " ").replace(|c: char| !c.is_alphanumeric(), ""))
}

impl Query {
    fn matches(&self, own: &str, found: &str) -> bool {
        own == found || (self.is_loose && own.len() >= SHORTEST_START && found.starts_with(own))
    }

    fn is_in(&self, text: &str) -> bool {
        let in_order = |run: &[String]| self.words.iter().zip(run).all(|(a, b)| self.matches(a, b));
        stems(text).windows(self.words.len()).any(in_order)
    }

    fn is_apart_in(&self, text: &str) -> bool {
        let found = stems(text);
        self.words.iter().all(|own| found.iter().any(|word| self.matches(own, word)))
    }

    /// How many of its words none of these names accounts for, if some name is among them.
    fn left_by(&self, names: &[&str]) -> Option<usize> {
        let mut is_left = vec![true; self.words.len()];
        for name in names.iter().map(|name| stems(name)) {
            if let Some(start) = self.words.windows(name.len()).position(|run| run == name) {
                is_left[start..start + name.len()].fill(false);
            }
        }
        is_left.contains(&false).then(|| is_left.iter().filter(|&&left| left).count())
    }

    fn hit(&self, function: &'static Function) -> Option<Hit> {
        let (name, others) = (function.name(), function.other_names());
        let sentences = function.prose().into_iter().skip(1).flat_map(|paragraph| {
            paragraph
                .split_inclusive(". ")
                .map(|sentence| sentence.trim().to_string())
                .collect::<Vec<_>>()
        });
        let options = function.all_options().flat_map(|option| {
            let words =
                matches!(option.kind, Kind::Choice(_)).then(|| option.kind.describe() + ".");
            let texts = [option.text.to_string()].into_iter().chain(words);
            texts.map(|text| format!("Option {}: {text}", option.name))
        });
        let passages: Vec<String> = options.chain(sentences).collect();
        let passage = passages.iter().find(|passage| self.is_in(passage));
        let everything =
            || [name, function.summary, &others.join(" "), &passages.join(" ")].join(" ");
        let left = || self.left_by(&[&others[..], &[name]].concat());
        let standing = if joined(name) == self.joined {
            Standing::Name
        } else if let Some(place) = others.iter().position(|other| joined(other) == self.joined) {
            Standing::OtherName(place)
        } else if self.is_in(name) {
            Standing::InName
        } else if others.iter().any(|other| self.is_in(other)) {
            Standing::InOtherName
        } else if self.is_in(function.summary) {
            Standing::InSummary
        } else if function.all_options().any(|option| joined(option.name) == self.joined) {
            Standing::OptionName
        } else if passage.is_some() {
            Standing::InPassage
        } else if let Some(left) = left() {
            Standing::AmongWords(left)
        } else if self.is_apart_in(function.summary) {
            Standing::ApartInSummary
        } else {
            self.is_apart_in(&everything()).then_some(Standing::Apart)?
        };
        let passage = passage.filter(|_| !self.is_in(function.summary)).cloned();
        Some(Hit { function, passage, standing })
    }
}

/// The functions that these words may mean, best first. Equals keep the order of the manual.
pub fn find(words: &str) -> Vec<Hit> {
    let with = |is_loose| {
        let query = Query { words: stems(words), joined: joined(words), is_loose };
        let functions = bindings::functions().filter(|_| !query.words.is_empty());
        functions.filter_map(|function| query.hit(function)).collect::<Vec<_>>()
    };
    let mut hits = Some(with(false)).filter(|hits| !hits.is_empty()).unwrap_or_else(|| with(true));
    hits.sort_by_key(|hit| hit.standing);
    // A part of the words is only a last resort.
    if hits.first().is_some_and(|best| best.standing <= Standing::InPassage) {
        hits.retain(|hit| !matches!(hit.standing, Standing::AmongWords(_)));
    }
    hits
}

/// The functions that have just these words as another name.
pub fn also_named(words: &str) -> Vec<&'static Function> {
    let is_named = |hit: &Hit| matches!(hit.standing, Standing::OtherName(_));
    find(words).into_iter().filter(is_named).map(|hit| hit.function).collect()
}
