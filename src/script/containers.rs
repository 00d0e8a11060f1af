//! Rhai's arrays and strings, mended: they refuse absurd sizes and places, and sorting puts gaps
//! last and reports its errors.
//!
//! Rhai's own size limits measure a whole array at every `push`, which makes loops quadratic, so
//! only the operations that can multiply a size are checked.

use std::cmp::Ordering;

use rhai::{
    Array, Blob, Dynamic, Engine, EvalAltResult, FnPtr, FuncRegistration, ImmutableString,
    NativeCallContext, Position,
};

use super::object;
use super::outcome::{Outcome, finish};
use crate::error::Error;
use crate::limits;

type Order = fn(&Dynamic, &Dynamic) -> Outcome<Ordering>;

/// Registers the mended functions in place of Rhai's.
pub fn register(engine: &mut Engine) {
    let changing = |name: &str| FuncRegistration::new(name).with_purity(false);
    for name in ["+=", "append"] {
        changing(name).register_into_engine(engine, append_items);
        changing(name).register_into_engine(engine, append_text);
    }
    engine.register_fn("+", |mut a: Array, b: Array| append_items(&mut a, b).map(|()| a));
    engine.register_fn("+", |mut a: ImmutableString, b: ImmutableString| {
        append_text(&mut a, b).map(|()| a)
    });
    engine.register_fn("blob", |len: i64| blob(len, 0)).register_fn("blob", blob);
    changing("pad").register_into_engine(engine, pad_items);
    changing("pad").register_into_engine(engine, pad_text);
    changing("pad")
        .register_into_engine(engine, |text: &mut ImmutableString, len: i64, c: char| {
            pad_text(text, len, &c.to_string())
        });
    changing("replace").register_into_engine(engine, replace_text);
    changing("set").register_into_engine(engine, set_item);
    changing("set").register_into_engine(engine, set_letter);
    let orders =
        [("sort", "order", natural_order as Order), ("sort_desc", "order_desc", falling_order)];
    for (in_place, copying, order) in orders {
        changing(in_place)
            .register_into_engine(engine, move |items: &mut Array| sort(items, &order));
        engine
            .register_fn(copying, move |mut items: Array| sort(&mut items, &order).map(|()| items));
    }
    for name in ["sort", "sort_by"] {
        changing(name).register_into_engine(engine, sort_by);
    }
    for name in ["order", "order_by"] {
        engine.register_fn(name, |context: NativeCallContext, mut items: Array, by: FnPtr| {
            sort_by(context, &mut items, by).map(|()| items)
        });
    }
}

fn check_items(len: usize) -> Outcome<()> {
    finish(limits::check("the length of the array", len, limits::ARRAY_LENGTH))
}

fn check_text(len: usize) -> Outcome<()> {
    finish(limits::check("the length of the text", len, limits::TEXT_LENGTH))
}

fn append_items(items: &mut Array, more: Array) -> Outcome<()> {
    check_items(items.len() + more.len()).map(|()| items.extend(more))
}

fn append_text(text: &mut ImmutableString, more: ImmutableString) -> Outcome<()> {
    check_text(text.len() + more.len()).map(|()| *text += more)
}

fn pad_items(items: &mut Array, len: i64, item: Dynamic) -> Outcome<()> {
    let len = usize::try_from(len).unwrap_or(0);
    check_items(len.saturating_mul(item.as_array_ref().map_or(1, |inner| inner.len().max(1))))?;
    items.resize(len.max(items.len()), item);
    Ok(())
}

fn pad_text(text: &mut ImmutableString, len: i64, padding: &str) -> Outcome<()> {
    let len = usize::try_from(len).unwrap_or(0);
    check_text(len)?;
    let lacking = len.saturating_sub(text.chars().count());
    *text += padding.chars().cycle().take(lacking).collect::<String>();
    Ok(())
}

fn replace_text(text: &mut ImmutableString, old: &str, new: &str) -> Outcome<()> {
    check_text(text.matches(old).count().saturating_mul(new.len()))?;
    *text = text.replace(old, new).into();
    Ok(())
}

/// The place from the start, of one that may count from the end. Rhai's `set` ignores a wrong one.
fn place_in(len: usize, place: i64) -> Option<usize> {
    let from_start = if place < 0 { place + len as i64 } else { place };
    usize::try_from(from_start).ok().filter(|&place| place < len)
}

fn set_item(items: &mut Array, place: i64, item: Dynamic) -> Outcome<()> {
    let outside = EvalAltResult::ErrorArrayBounds(items.len(), place, Position::NONE);
    let place = place_in(items.len(), place).ok_or(outside)?;
    items[place] = item;
    Ok(())
}

fn set_letter(text: &mut ImmutableString, place: i64, letter: char) -> Outcome<()> {
    let mut letters: Vec<char> = text.chars().collect();
    let outside = EvalAltResult::ErrorStringBounds(letters.len(), place, Position::NONE);
    let place = place_in(letters.len(), place).ok_or(outside)?;
    letters[place] = letter;
    *text = String::from_iter(letters).into();
    Ok(())
}

fn blob(len: i64, byte: i64) -> Outcome<Blob> {
    let len = usize::try_from(len).unwrap_or(0);
    check_items(len).map(|()| vec![byte as u8; len])
}

/// Numbers by value, with gaps last, and text by its characters.
fn natural_order(a: &Dynamic, b: &Dynamic) -> Outcome<Ordering> {
    let is_simple = a.is_string() || a.is_char() || a.is_bool();
    match (object::number(a), object::number(b)) {
        (Some(a), Some(b)) => Ok(a.partial_cmp(&b).unwrap_or(a.is_nan().cmp(&b.is_nan()))),
        _ if is_simple && a.type_id() == b.type_id() => Ok(a.to_string().cmp(&b.to_string())),
        _ => {
            let (a, b) = (object::describe(a), object::describe(b));
            finish(Err(Error::argument(format!("{a} and {b} have no order"))
                .with_help("say how to compare them, as in rows.sort(|a, b| a.rmse - b.rmse)")))
        }
    }
}

/// The reverse of the natural order, but with gaps still last.
fn falling_order(a: &Dynamic, b: &Dynamic) -> Outcome<Ordering> {
    let is_gap = |value| object::number(value).is_some_and(f64::is_nan);
    Ok(is_gap(a).cmp(&is_gap(b)).then(natural_order(a, b)?.reverse()))
}

/// Sorts by a function that gives a number with the sign of `a - b`, or whether `a` comes first.
fn sort_by(context: NativeCallContext, items: &mut Array, by: FnPtr) -> Outcome<()> {
    sort(items, &|a, b| {
        let answer = by.call_raw(&context, None, [a.clone(), b.clone()])?;
        let first = answer.as_bool().ok().map(|first| if first { -1.0 } else { 1.0 });
        let order = object::number(&answer).or(first).and_then(|sign| sign.partial_cmp(&0.0));
        finish(order.ok_or_else(|| {
            Error::argument(format!("the comparison gave {}", object::describe(&answer)))
                .with_help("it must give a number, as |a, b| a - b does, or true if a comes first")
        }))
    })
}

/// A stable merge sort. The standard one cannot stop at an error, and may panic at a careless order.
fn sort(
    items: &mut [Dynamic],
    order: &dyn Fn(&Dynamic, &Dynamic) -> Outcome<Ordering>,
) -> Outcome<()> {
    if items.len() < 2 {
        return Ok(());
    }
    let (left, right) = items.split_at_mut(items.len() / 2);
    sort(left, order)?;
    sort(right, order)?;
    let (mut left, mut right, mut merged) = (&*left, &*right, Vec::new());
    while let (Some(a), Some(b)) = (left.first(), right.first()) {
        let side = if order(b, a)?.is_lt() { &mut right } else { &mut left };
        merged.extend(side.split_off_first().cloned());
    }
    merged.extend(left.iter().chain(right).cloned());
    items.swap_with_slice(&mut merged);
    Ok(())
}
