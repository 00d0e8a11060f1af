//! Rhai takes any answer but `true` for "no", so `a.filter(|x| x % 2)` would keep nothing, and
//! `a.retain` would empty its array. Here an answer that is neither true nor false is an error.

use rhai::{Array, Dynamic, Engine, FnPtr, FuncRegistration, NativeCallContext};

use super::object;
use super::outcome::{Outcome, finish};
use crate::error::Error;

/// A method of arrays that takes a closure.
type Method = fn(NativeCallContext, &mut Array, FnPtr) -> Outcome;

/// Registers the mended functions in place of Rhai's.
pub fn register(engine: &mut Engine) {
    let readers: [(&str, Method); 5] = [
        ("filter", |context, items, test| {
            let answers = answers(&context, items, &test)?;
            let kept = items.iter().zip(answers).filter(|(_, passed)| *passed);
            Ok(Dynamic::from_array(kept.map(|(item, _)| item.clone()).collect()))
        }),
        ("all", |context, items, test| Ok(first(&context, items, &test, false)?.is_none().into())),
        ("some", |context, items, test| Ok(first(&context, items, &test, true)?.is_some().into())),
        ("index_of", |context, items, test| {
            Ok(first(&context, items, &test, true)?.map_or(-1, |place| place as i64).into())
        }),
        ("find", |context, items, test| {
            Ok(first(&context, items, &test, true)?
                .map_or(Dynamic::UNIT, |place| items[place].clone()))
        }),
    ];
    let changers: [(&str, Method); 3] = [
        ("dedup", |context, items, test| dedup(context, items, test).map(Dynamic::from)),
        ("retain", |context, items, test| take_out(&context, items, &test, false)),
        ("drain", |context, items, test| take_out(&context, items, &test, true)),
    ];
    for (methods, is_pure) in [(&readers[..], true), (&changers, false)] {
        for &(name, method) in methods {
            FuncRegistration::new(name).with_purity(is_pure).register_into_engine(engine, method);
        }
    }
}

/// Removes the items for which the test gives `wanted`, and gives them.
fn take_out(context: &NativeCallContext, items: &mut Array, test: &FnPtr, wanted: bool) -> Outcome {
    let mut answers = answers(context, items, test)?.into_iter();
    Ok(Dynamic::from_array(items.extract_if(.., |_| answers.next() == Some(wanted)).collect()))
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
