//! Models, dates and lists as a title words them.

use crate::error::{count, thousands};
use crate::series::{Calendar, Frequency};
use crate::study::ensemble::Ensemble;

/// The names in scripts that print writes otherwise, besides the initials that it writes in capitals.
const IN_PRINT: [(&str, &str); 10] = [
    ("auto_arima", "ARIMA"),
    ("disagg", "disaggregated"),
    ("hmm", "hidden Markov"),
    ("kirsch", "Kirsch"),
    ("knn", "k-NN"),
    ("longterm", "long-term"),
    ("matalas", "Matalas"),
    ("multisite_ar", "multisite AR"),
    ("tfn", "transfer function"),
    ("thomas_fiering", "Thomas-Fiering"),
];
const INITIALS: [&str; 7] = ["ar", "arfima", "arima", "arma", "par", "parma", "varx"];

/// The text with each of the first of `pairs` replaced by the second, wherever it is a whole word.
pub(super) fn reworded(text: &str, pairs: &[(String, String)]) -> String {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut done, mut rest, mut is_at_start) = (String::new(), text, true);
    while let Some(letter) = rest.chars().next() {
        let matches = |(old, _): &&(String, String)| {
            !old.is_empty()
                && rest
                    .strip_prefix(old.as_str())
                    .is_some_and(|after| !after.starts_with(is_in_word))
        };
        let found =
            pairs.iter().filter(|_| is_at_start).filter(matches).max_by_key(|(old, _)| old.len());
        let (old, new) = found.map_or_else(
            || (letter.len_utf8(), &rest[..letter.len_utf8()]),
            |(old, new)| (old.len(), new),
        );
        done += new;
        is_at_start = !rest[..old].ends_with(is_in_word);
        rest = &rest[old..];
    }
    done
}

/// A model's label as in `the Thomas-Fiering log model`.
pub fn model(label: &str) -> String {
    let names = IN_PRINT.iter().map(|&(name, words)| (name.to_string(), words.to_string()));
    let initials = INITIALS.iter().map(|name| (name.to_string(), name.to_uppercase()));
    // A model is taken to be of the values as they are, unless it says otherwise.
    let label = label.strip_suffix(" raw").unwrap_or(label);
    let curve = label.strip_prefix("trend(").and_then(|rest| rest.split_once(')'));
    let label = curve.map_or(label.to_string(), |(curve, rest)| format!("{curve} trend{rest}"));
    format!("the {} model", reworded(&label, &names.chain(initials).collect::<Vec<_>>()))
}

/// As in `3 of 10 realisations from the Kirsch log model`, where `drawn` are 3.
pub fn realizations(ensemble: &Ensemble, drawn: usize) -> String {
    let all = count(ensemble.realizations(), "realisation");
    let some = if drawn < ensemble.realizations() {
        format!("{} of ", thousands(drawn as u64))
    } else {
        String::new()
    };
    format!("{some}{all}{}", origin(ensemble))
}

/// As in ` from the Kirsch log model`, or ` from "flows"`; empty if it has no name of its own.
pub(super) fn origin(ensemble: &Ensemble) -> String {
    match (ensemble.drawn_from(), ensemble.label()) {
        (Some(_), label) => format!(" from {}", model(label)),
        (None, "ensemble") => String::new(),
        (None, label) => format!(" from \"{label}\""),
    }
}

/// The first and last of `steps` dates, as in `Jan 1945 to Dec 2024`.
pub fn dates(calendar: Calendar, steps: usize) -> String {
    let date = |index: usize| {
        let date = calendar.date(index);
        let month = Frequency::Monthly.season_name(date.month as usize - 1);
        match calendar.frequency {
            Frequency::Monthly => format!("{month} {}", date.year),
            Frequency::Daily => format!("{} {month} {}", date.day, date.year),
            _ => calendar.label(index),
        }
    };
    let steps_word = if calendar.is_dated() { "" } else { "steps " };
    format!("{steps_word}{} to {}", date(0), date(steps.saturating_sub(1)))
}

/// As in `a, b and c`; a long list ends in `and 5 more`.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 4;
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some(_) if names.len() > MOST => {
            format!("{} and {} more", names[..2].join(", "), names.len() - 2)
        }
        Some((last, first @ [_, ..])) => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}
