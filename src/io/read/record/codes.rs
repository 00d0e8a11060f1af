//! Numbers such as -999 that stand for a gap.

use super::observations::Observations;
use crate::io::read::findings::{Findings, short};
use crate::io::read::scan::number;
use crate::io::spelling::{is_gap_code, is_usual_code};

/// What is known of a table's codes before its values are looked at.
pub struct Known<'a> {
    /// The user's own. An empty list keeps all others as values.
    pub given: Option<&'a [String]>,
    /// Those that the file declares.
    pub declared: &'a [f64],
    /// Whether the file has another way to mark gaps, and so means every number.
    pub are_literal: bool,
    /// Whether `write` cannot have made the file. It marks only the values that `is_gap_code`.
    pub is_foreign: bool,
}

/// Turns codes into gaps: the user's, the file's, the usual ones, and repeated impossible ones.
pub fn remove(observations: &mut Observations, known: &Known, findings: &mut Findings) {
    let own: Vec<f64> = known
        .given
        .into_iter()
        .flatten()
        .filter_map(|code| Some(number::parse(code)?.value))
        .collect();
    for &code in &own {
        blank_all(observations, code);
    }
    if known.given.is_some_and(<[String]>::is_empty) {
        return;
    }
    for &code in known.declared {
        if blank_all(observations, code) {
            findings.note(format!("{} taken as a gap, as the file says", spelled(code)));
        }
    }
    let (mut removed, mut kept) = (Vec::new(), None);
    for column in &mut observations.columns {
        let mut codes: Vec<f64> =
            column.values.iter().copied().filter(|&value| is_usual_code(value)).collect();
        codes.sort_by(f64::total_cmp);
        let mut gaps = Vec::new();
        for same in codes.chunk_by(|a, b| a == b) {
            let stands_apart = stands_apart(same[0], same.len(), &column.values);
            if stands_apart && !known.are_literal {
                gaps.push(same[0]);
            } else if stands_apart || is_extreme(same[0], &column.values) || same[0] <= -999.0 {
                kept = kept.or(Some((same[0], column.heading.to_string())));
            }
        }
        for &code in &gaps {
            blank(&mut column.values, code);
        }
        removed.extend(gaps);
    }
    removed.sort_by(f64::total_cmp);
    removed.dedup();
    for code in removed {
        let text = format!("{} taken as a gap", spelled(code));
        match code < 0.0 {
            true => findings.note(text),
            false => findings.warn(format!("{text}; #{{ missing: [] }} keeps it as a value")),
        }
    }
    if let Some((code, name)) = kept {
        findings.warn(kept_as_a_value(code, &name));
    }
    if !known.are_literal {
        remove_impossible(observations, known.is_foreign, findings);
    }
}

/// The warning for a value that may be a code.
pub fn kept_as_a_value(code: f64, name: &str) -> String {
    let (code, within) = (
        spelled(code),
        if name.is_empty() { String::new() } else { format!(" in {}", short(name)) },
    );
    format!("{code}{within} is kept as a value; if it marks a gap, pass #{{ missing: {code} }}")
}

/// Whether there was any such code to make a gap of.
fn blank_all(observations: &mut Observations, code: f64) -> bool {
    observations.columns.iter_mut().map(|column| blank(&mut column.values, code)).sum::<usize>() > 0
}

/// Makes gaps of a code, and counts them.
fn blank(values: &mut [f64], code: f64) -> usize {
    values.iter_mut().filter(|value| **value == code).map(|value| *value = f64::NAN).count()
}

fn spelled(code: f64) -> String {
    if code.abs() < 1e10 { code.to_string() } else { format!("{code:e}") }
}

/// Each ordinary value as a multiple of the code.
fn ratios(code: f64, values: &[f64]) -> impl Iterator<Item = f64> {
    values
        .iter()
        .filter(|value| !value.is_nan() && !is_usual_code(**value))
        .map(move |value| value / code)
}

fn is_extreme(code: f64, values: &[f64]) -> bool {
    ratios(code, values).all(|ratio| ratio < 1.0) && !(0.0..9999.0).contains(&code)
}

/// Whether a code lies far outside the other values, or is much commoner than its neighbours.
/// A flood may well be 999, so a positive code must lie further out, and above all others.
fn stands_apart(code: f64, times: usize, values: &[f64]) -> bool {
    let nearest = ratios(code, values).fold(f64::NEG_INFINITY, f64::max);
    let neighbours = ratios(code, values).filter(|ratio| (0.9..1.1).contains(ratio)).count();
    let is_common = times >= 3 && times > 2 * neighbours;
    match code < 0.0 {
        true => nearest < 0.5 || is_common,
        false => nearest.is_finite() && (nearest < 0.2 || is_common && nearest < 0.9),
    }
}

/// A value that may be a code in one series, and how often it comes there.
struct Suspect {
    column: usize,
    group: usize,
    code: f64,
    times: usize,
}

/// Makes gaps of negative codes such as -1 and -100, series by series. Once a code is certain in
/// one series, it need not be repeated in another.
fn remove_impossible(observations: &mut Observations, is_foreign: bool, findings: &mut Findings) {
    let Observations { columns, groups, group_of, .. } = observations;
    let mut suspects = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        let may_be_code = |&value: &f64| value < 0.0 && (is_foreign || is_gap_code(value));
        if !column.values.iter().any(may_be_code) {
            continue;
        }
        let mut by_group = vec![Vec::new(); groups.len()];
        let present =
            column.values.iter().zip(group_of.iter()).filter(|(value, _)| !value.is_nan());
        present.for_each(|(&value, &group)| by_group[group as usize].push(value));
        for (group, values) in by_group.into_iter().enumerate() {
            let suspect = |(code, times)| Suspect { column: index, group, code, times };
            suspects.extend(out_of_reach(values, is_foreign).into_iter().map(suspect));
        }
    }
    let is_repeated = |own: &&Suspect| own.times >= if own.code <= -9.0 { 2 } else { 3 };
    let mut certain: Vec<f64> = suspects.iter().filter(is_repeated).map(|own| own.code).collect();
    certain.sort_by(f64::total_cmp);
    certain.dedup();
    for code in certain {
        let mut is_coded = vec![Vec::new(); columns.len()];
        for own in suspects.iter().filter(|own| own.code == code) {
            is_coded[own.column].resize(groups.len(), false);
            is_coded[own.column][own.group] = true;
        }
        let mut times = 0;
        for (column, is_coded) in
            columns.iter_mut().zip(is_coded).filter(|(_, own)| !own.is_empty())
        {
            let cells = column.values.iter_mut().zip(group_of.iter());
            let coded =
                cells.filter(|(value, group)| **value == code && is_coded[**group as usize]);
            times += coded.map(|(value, _)| *value = f64::NAN).count();
        }
        findings.warn(format!(
            "{} comes {times} times, apart from all other values, and is taken as a gap; #{{ missing: [] }} keeps it",
            spelled(code)
        ));
    }
}

/// The lowest values of a series, and how often each comes, as far as they look like codes and
/// the other values do not come near them. A temperature of -1 has 0 or -0.9 beside it.
fn out_of_reach(mut values: Vec<f64>, is_foreign: bool) -> Vec<(f64, usize)> {
    const MOST_CODES: usize = 3;
    const FEWEST_OTHERS: usize = 5;
    // Most series with negative values have many of them, and need not be sorted to see that.
    let mut kinds = Vec::new();
    let are_many = values.iter().filter(|value| **value < 0.0).any(|value| {
        kinds.extend((!kinds.contains(&value)).then_some(value));
        kinds.len() > MOST_CODES
    });
    if are_many && !is_gap_code(values.iter().copied().fold(0.0, f64::min)) {
        return Vec::new();
    }
    values.sort_unstable_by(f64::total_cmp);
    let mut codes: Vec<(f64, usize)> =
        values.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect();
    let negatives = codes.partition_point(|(value, _)| *value < 0.0);
    let resolution =
        codes[negatives..].windows(2).map(|pair| pair[1].0 - pair[0].0).fold(1.0, f64::min);
    let is_apart = |code: f64, lowest: f64| lowest - code > 3.0 * resolution;
    let are_all_codes = is_foreign
        && negatives <= MOST_CODES
        && codes.get(negatives).is_some_and(|&(lowest, _)| {
            codes[..negatives]
                .iter()
                .all(|&(code, _)| code.fract() == 0.0 && is_apart(code, lowest))
        });
    let count = match are_all_codes {
        true => negatives,
        false => codes[..negatives].iter().take_while(|(value, _)| is_gap_code(*value)).count(),
    };
    let others = codes.split_off(count);
    if others.len() < FEWEST_OTHERS {
        return Vec::new();
    }
    let (lowest, highest) = (others[0].0, others[others.len() - 1].0);
    codes.retain(|&(code, _)| match lowest < 0.0 {
        true => code <= -50.0 && lowest - code > highest - lowest,
        false => is_apart(code, lowest),
    });
    codes
}
