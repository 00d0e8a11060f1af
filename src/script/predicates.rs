//! Rhai takes any answer but `true` for "no", so `a.filter(|x| x % 2)` would keep nothing, and
//! `a.retain` would empty its array. Here an answer that is neither true nor false is an error.

use rhai::{Array, Dynamic, Engine, FnPtr, FuncRegistration, NativeCallContext};

use super::object;
use super::outcome::{Outcome, finish};
use crate::error::Error;

/// Registers the mended functions in place of Rhai's.
pub fn register(engine: &mut Engine) {
    type Context<'a> = NativeCallContext<'a>;
    engine.register_fn(
        "filter",
        |context: Context, items: &mut Array, test: FnPtr| -> Outcome<Array> {
            let answers = answers(&context, items, &test)?;
            Ok(items
                .iter()
                .zip(answers)
                .filter(|(_, passed)| *passed)
                .map(|(item, _)| item.clone())
                .collect())
        },
    );
    engine.register_fn("all", |context: Context, items: &mut Array, test: FnPtr| {
        first(&context, items, &test, false).map(|failed| failed.is_none())
    });
    engine.register_fn("some", |context: Context, items: &mut Array, test: FnPtr| {
        first(&context, items, &test, true).map(|passed| passed.is_some())
    });
    engine.register_fn("index_of", |context: Context, items: &mut Array, test: FnPtr| {
        first(&context, items, &test, true).map(|found| found.map_or(-1, |place| place as i64))
    });
    engine.register_fn("find", |context: Context, items: &mut Array, test: FnPtr| {
        let found = first(&context, items, &test, true);
        found.map(|found| found.map_or(Dynamic::UNIT, |place| items[place].clone()))
    });
    FuncRegistration::new("dedup").with_purity(false).register_into_engine(engine, dedup);
    for (name, kept) in [("retain", true), ("drain", false)] {
        let part = move |context: Context, items: &mut Array, test: FnPtr| -> Outcome<Array> {
            let mut answers = answers(&context, items, &test)?.into_iter();
            Ok(items.extract_if(.., |_| answers.next() != Some(kept)).collect())
        };
        FuncRegistration::new(name).with_purity(false).register_into_engine(engine, part);
    }
}

fn answers(context: &NativeCallContext, items: &mut Array, test: &FnPtr) -> Outcome<Vec<bool>> {
    items.iter_mut().enumerate().map(|(place, item)| passes(context, item, place, test)).collect()
}

/// The place of the first item for which the test gives `wanted`.
fn first(
    context: &NativeCallContext,
    items: &mut Array,
    test: &FnPtr,
    wanted: bool,
) -> Outcome<Option<usize>> {
    for (place, item) in items.iter_mut().enumerate() {
        if passes(context, item, place, test)? == wanted {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// As in Rhai, the test gets the item as `this` or as its argument, and may also take its place.
fn passes(
    context: &NativeCallContext,
    item: &mut Dynamic,
    place: usize,
    test: &FnPtr,
) -> Outcome<bool> {
    let (name, place) = (context.fn_name(), [Dynamic::from_int(place as i64)]);
    let answer = test.call_raw_with_extra_args(name, context, Some(item), [], place, Some(0))?;
    verdict(name, &answer)
}

/// Drops each item that the test finds the same as the last one kept. Rhai's own hides its errors.
fn dedup(context: NativeCallContext, items: &mut Array, is_same: FnPtr) -> Outcome<()> {
    let mut kept = Array::new();
    for item in &*items {
        let compare =
            |last: &Dynamic| is_same.call_raw(&context, None, [last.clone(), item.clone()]);
        let answer = kept.last().map_or(Ok(Dynamic::FALSE), compare)?;
        kept.extend((!verdict("dedup", &answer)?).then(|| item.clone()));
    }
    *items = kept;
    Ok(())
}

/// A test that gives nothing, as an `if` without `else` does, says no.
fn verdict(name: &str, answer: &Dynamic) -> Outcome<bool> {
    finish(answer.as_bool().ok().or(answer.is_unit().then_some(false)).ok_or_else(|| {
        Error::argument(format!("the test in {name} gave {}", object::describe(answer)))
            .with_help("it must give true or false, as |x| x % 2 == 1 does")
    }))
}
