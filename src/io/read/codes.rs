//! Numbers such as -999 that stand for a gap.

use super::findings::{Findings, listed};
use super::number;
use super::table::Table;
use super::values::Values;
use crate::io::spelling::is_gap_code;

/// Codes in some archives, but ordinary values too often to be taken as gaps unasked.
const SUSPECTS: [f64; 4] = [-1.0, -9.0, -9.9, -9.99];

/// Turns the user's codes into gaps, and also the usual ones unless the user's list is empty.
/// `is_literal` says of a row and column that its number is certainly a value.
pub fn remove(
    table: &Table,
    columns: &mut [Values],
    given: Option<&[String]>,
    is_literal: impl Fn(usize, usize) -> bool,
    findings: &mut Findings,
) {
    let own: Vec<f64> =
        given.into_iter().flatten().filter_map(|code| Some(number::parse(code)?.value)).collect();
    let (mut removed, mut kept) = (Vec::new(), Vec::new());
    for Values { column, values } in columns {
        values.iter_mut().filter(|value| own.contains(value)).for_each(|value| *value = f64::NAN);
        if given.is_some_and(<[String]>::is_empty) {
            continue;
        }
        let rows: Vec<usize> = (0..values.len())
            .filter(|&row| is_gap_code(values[row]) && !is_literal(row, *column))
            .collect();
        let mut codes: Vec<f64> = rows.iter().map(|&row| values[row]).collect();
        codes.sort_by(f64::total_cmp);
        let mut gaps = Vec::new();
        for same in codes.chunk_by(|a, b| a == b) {
            match stands_apart(same[0], same.len(), values) {
                true => gaps.push(same[0]),
                false if is_extreme(same[0], values) || same[0] <= -999.0 => {
                    kept.push((same[0], *column))
                }
                false => {}
            }
        }
        for row in rows {
            if gaps.contains(&values[row]) {
                values[row] = f64::NAN;
            }
        }
        removed.extend(gaps);
        kept.extend(lone_negative(values).map(|code| (code, *column)));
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
    if let Some(&(code, column)) = kept.first() {
        let (code, name) = (spelled(code), listed(&[table.label(column)]));
        findings.warn(format!(
            "{code} in {name} is kept as a value; if it marks a gap, pass #{{ missing: {code} }}"
        ));
    }
}

fn spelled(code: f64) -> String {
    if code.abs() < 1e10 { code.to_string() } else { format!("{code:e}") }
}

/// Each ordinary value as a multiple of the code.
fn ratios(code: f64, values: &[f64]) -> impl Iterator<Item = f64> {
    values
        .iter()
        .filter(|value| !value.is_nan() && !is_gap_code(**value))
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

/// A suspect that is the only negative value in its column, and comes more than once.
fn lone_negative(values: &[f64]) -> Option<f64> {
    let mut negatives = values.iter().copied().filter(|value| *value < 0.0);
    let first = negatives.next().filter(|first| SUSPECTS.contains(first))?;
    (negatives.next() == Some(first) && negatives.all(|value| value == first)).then_some(first)
}
