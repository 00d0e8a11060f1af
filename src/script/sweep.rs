//! `sweep`, which calls a script's closure and so needs more of Rhai than a binding has.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use rhai::{Array, Dynamic, Engine, FnPtr, Map, NativeCallContext};

use super::context::Context;
use super::object::{describe, from_value, to_value};
use super::outcome::{Outcome, finish};
use crate::control::{self, Notice, Task};
use crate::error::{Error, Result, count};
use crate::limits;
use crate::report::{Table, Value};

/// Combinations in one sweep.
const MOST_CELLS: usize = 1_000_000;
/// The cells' warnings that are shown in full, and likewise their notes.
const SHOWN: usize = 2;

/// Registers it for exactly these types, ahead of the declaration that gives its help.
pub fn register(engine: &mut Engine, context: &Arc<Context>) {
    let context = context.clone();
    engine.register_fn("sweep", move |caller: NativeCallContext, grid: Map, function: FnPtr| {
        let mut notices = Vec::new();
        let table = SharedSeeds::open(&context).run(&caller, &grid, &function, &mut notices);
        sum_up(notices);
        context.show_notices();
        table
    });
}

/// While it lives, calls that give no seed get the same ones in every cell.
struct SharedSeeds<'a> {
    context: &'a Context,
    /// The seeds that had been asked for before, if this sweep is within another.
    outer: Option<usize>,
}

impl Drop for SharedSeeds<'_> {
    fn drop(&mut self) {
        if self.outer.is_none() {
            self.context.seeds().shared = None;
        }
    }
}

impl<'a> SharedSeeds<'a> {
    fn open(context: &'a Context) -> Self {
        let mut seeds = context.seeds();
        let outer = seeds.shared.is_some().then_some(seeds.asked);
        seeds.shared.get_or_insert_default();
        Self { context, outer }
    }

    fn run(
        self,
        caller: &NativeCallContext,
        grid: &Map,
        function: &FnPtr,
        notices: &mut Vec<Notice>,
    ) -> Outcome<Dynamic> {
        let axes = finish(axes(grid))?;
        let cells: usize = axes.iter().map(Vec::len).product();
        let (task, mut rows) = (Task::start("sweeping", cells as u64), Vec::new());
        for cell in 0..cells {
            // The last name changes fastest.
            let (mut point, mut rest) = (Map::new(), cell);
            for (name, values) in grid.keys().zip(&axes).rev() {
                point.insert(name.clone(), values[rest % values.len()].clone());
                rest /= values.len();
            }
            self.context.seeds().asked = self.outer.unwrap_or(0);
            let result = function.call_raw(caller, None, [point.clone().into()]);
            notices.extend(control::take_notices());
            rows.push(finish(row(&point, &result?))?);
            finish(task.advance(1))?;
        }
        let mut names: Vec<String> = Vec::new();
        for (name, _) in rows.iter().flatten() {
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        let rows: Vec<Value> = rows.into_iter().map(Value::Map).collect();
        Ok(from_value(&finish(Table::from_rows(&rows, Some(&names)))?.keys(grid.len()).into()))
    }
}

/// The values of an array or a range. Anything else is one value, the same in every cell.
fn listed(values: Dynamic) -> Array {
    let enough = |range: &mut dyn Iterator<Item = i64>| {
        range.take(MOST_CELLS + 1).map(Dynamic::from).collect()
    };
    if let Some(mut range) = values.clone().try_cast::<Range<i64>>() {
        return enough(&mut range);
    }
    match values.clone().try_cast::<RangeInclusive<i64>>() {
        Some(mut range) => enough(&mut range),
        None => values.try_cast_result().unwrap_or_else(|single| vec![single]),
    }
}

/// Each name's values.
fn axes(grid: &Map) -> Result<Vec<Array>> {
    let axes: Vec<Array> = grid.values().map(|values| listed(values.flatten_clone())).collect();
    if grid.is_empty() || axes.iter().any(Vec::is_empty) {
        return Err(Error::argument("sweep has nothing to try")
            .with_help("give each name one or more values, as in #{ mean: [0.9, 1.0] }"));
    }
    limits::check(
        "the number of combinations",
        axes.iter().fold(1, |cells: usize, values| cells.saturating_mul(values.len())),
        MOST_CELLS,
    )?;
    Ok(axes)
}

/// The cell's values, and then what the closure made of them.
fn row(point: &Map, result: &Dynamic) -> Result<Vec<(String, Value)>> {
    let mut row = Vec::new();
    for (name, given) in point {
        let value = to_value(given)?;
        // A spec or a model stands in the table by its label.
        let label = if let Value::Report(report) = &value {
            report.get("label").ok().cloned()
        } else {
            None
        };
        row.push((name.to_string(), label.unwrap_or(value)));
    }
    let found = match to_value(result)? {
        Value::Map(entries) => entries,
        single => vec![("value".to_string(), single)],
    };
    if result.is_unit() || !found.iter().all(|(_, value)| value.is_cell()) {
        return Err(Error::argument(format!("sweep's closure must give a number, or a map of numbers, but it gave {}", describe(result)))
            .with_help("end it with the figure that you want, such as run.annual_reliability, and no semicolon"));
    }
    if let Some((name, _)) = found.iter().find(|(name, _)| point.contains_key(name.as_str())) {
        return Err(Error::argument(format!(
            "sweep's closure gives \"{name}\", which is also a name that is swept"
        ))
        .with_help("give one another name"));
    }
    row.extend(found);
    Ok(row)
}

/// Passes on the first few of what the cells said, and counts the other warnings.
fn sum_up(notices: Vec<Notice>) {
    let (mut notes, mut warnings, mut others) = (Vec::new(), Vec::new(), 0);
    for notice in notices {
        match notice {
            Notice::Note(text) if notes.len() < SHOWN && !notes.contains(&text) => notes.push(text),
            Notice::Warning(text) if warnings.contains(&text) => {}
            Notice::Warning(text) if warnings.len() < SHOWN => warnings.push(text),
            Notice::Warning(_) => others += 1,
            Notice::Note(_) => {}
        }
    }
    notes.into_iter().for_each(control::note);
    warnings.into_iter().for_each(control::warn);
    if others > 0 {
        control::warn(format!(
            "the sweep's cells gave {}; run one alone to see its own",
            count(others, "more warning")
        ));
    }
}
