//! Operators: on series, frames and ensembles, and on numbers where Rhai's own would be silently wrong.

use std::any::TypeId;

use rhai::{Array, Dynamic, Engine, ImmutableString, Map};

use super::native::define;
use super::object::{self, cast};
use super::outcome::finish;
use crate::error::{Error, Result};
use crate::series::steps::{Arithmetic, Operator};
use crate::series::{Frame, Series};
use crate::study::ensemble::Ensemble;

type Curve = fn(f64) -> f64;
type Operation = fn(f64, f64) -> f64;
type Comparison = fn(&f64, &f64) -> bool;

const OPERATORS: [Operator; 5] =
    [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide, Operator::Power];

const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", f64::eq),
    ("!=", f64::ne),
    ("<", f64::lt),
    ("<=", f64::le),
    (">", f64::gt),
    (">=", f64::ge),
];

/// Rhai has these only for floats.
const FLOAT_FUNCTIONS: [(&str, Curve); 9] = [
    ("ln", libm::log),
    ("sin", libm::sin),
    ("cos", libm::cos),
    ("tan", libm::tan),
    ("atan", libm::atan),
    ("tanh", libm::tanh),
    ("floor", f64::floor),
    ("ceiling", f64::ceil),
    ("ceil", f64::ceil),
];

/// Registers every operator.
pub fn register(engine: &mut Engine) {
    register_numbers(engine);
    register_flows(engine);
    refuse_comparisons(engine);
    let (int, float) = ([TypeId::of::<i64>()], [TypeId::of::<f64>()]);
    for (name, function) in FLOAT_FUNCTIONS {
        define(engine, name, &int, move |_, args| Ok(function(number(args[0])).into()));
    }
    define(engine, "ceil", &float, |_, args| Ok(number(args[0]).ceil().into()));
    define(engine, "is_nan", &int, |_, _| Ok(Dynamic::FALSE));
    for (name, own) in [("to_int", int), ("to_float", float)] {
        define(engine, name, &own, |_, args| Ok(args[0].flatten_clone()));
    }
    define(engine, "to_int", &float, |_, args| finish(to_int(number(args[0])).map(Dynamic::from)));
    register_extremes(engine);
}

/// An argument that Rhai has found to be a number.
fn number(value: &Dynamic) -> f64 {
    object::number(value).unwrap_or(f64::NAN)
}

/// Rhai's own makes 0 of a missing number.
fn to_int(x: f64) -> Result<i64> {
    // The largest whole number is just under this, and the smallest is its negative.
    const END: f64 = 9_223_372_036_854_775_808.0;
    match x {
        _ if x.is_nan() => Err(Error::argument("to_int was given a missing number")
            .with_help("test for it first, with is_missing(x)")),
        _ if !(-END..END).contains(&x) => Err(Error::argument(format!("to_int cannot hold {x:e}"))
            .with_help("whole numbers end near 9e18; floor(x) drops a fraction and stays a float")),
        _ => Ok(x as i64),
    }
}

/// A gap stays a gap, as it does in a series. In Rhai's own, `max(gap, 0)` is 0.
fn register_extremes(engine: &mut Engine) {
    let (int, float) = (TypeId::of::<i64>(), TypeId::of::<f64>());
    for (name, pick) in [("min", f64::min as Operation), ("max", f64::max)] {
        for types in [[float, float], [float, int], [int, float]] {
            define(engine, name, &types, move |_, args| {
                let (a, b) = (number(args[0]), number(args[1]));
                Ok(if a.is_nan() || b.is_nan() { f64::NAN } else { pick(a, b) }.into())
            });
        }
    }
}

/// Rhai answers false to a comparison of different types, which hides the slip.
fn refuse_comparisons(engine: &mut Engine) {
    let numbers = [TypeId::of::<i64>(), TypeId::of::<f64>()];
    let records = flow_types();
    let plain = [
        TypeId::of::<ImmutableString>(),
        TypeId::of::<char>(),
        TypeId::of::<bool>(),
        TypeId::of::<()>(),
        TypeId::of::<Array>(),
        TypeId::of::<Map>(),
    ];
    for (symbol, _) in COMPARISONS {
        // Other values may be asked whether they equal a number, as `x == ()` does.
        let others = match symbol.starts_with(['<', '>']) {
            true => [&plain[..], &object::own_types()].concat(),
            false => records.to_vec(),
        };
        let pairs = others.into_iter().flat_map(|other| numbers.map(|number| (other, number)));
        for types in pairs.flat_map(|(other, number)| [[other, number], [number, other]]) {
            define(engine, symbol, &types, |_, args| finish(Err(incomparable(args[0], args[1]))));
        }
    }
}

fn incomparable(left: &Dynamic, right: &Dynamic) -> Error {
    let help = match object::kind(if object::number(left).is_some() { right } else { left }) {
        "text" | "series" | "frame" | "array" | "nothing" => {
            "compare numbers: parse_float(text), or s.values.filter(|x| x > 0)"
        }
        "ensemble" => "count its values under a level with probability_below(e, level)",
        "flag" => "join comparisons with &&, as in 0 < x && x < 1",
        _ => "pick one of its numbers, as in x.name or x[\"site\"]; fields(x) lists them",
    };
    let (left, right) = (object::describe(left), object::describe(right));
    Error::argument(format!("{left} cannot be compared with {right}")).with_help(help)
}

fn register_numbers(engine: &mut Engine) {
    let (int, float) = (TypeId::of::<i64>(), TypeId::of::<f64>());

    for types in [[float, float], [float, int], [int, float]] {
        // Rhai's own comparisons allow an epsilon, and call infinity equal to nothing.
        for (symbol, compare) in COMPARISONS {
            define(engine, symbol, &types, move |_, args| {
                Ok(compare(&number(args[0]), &number(args[1])).into())
            });
        }
    }
    // A gap may be written as (), so it must be found as () too.
    for (symbol, if_missing) in [("==", true), ("!=", false)] {
        let nothing = TypeId::of::<()>();
        for (place, types) in [[float, nothing], [nothing, float]].into_iter().enumerate() {
            define(engine, symbol, &types, move |_, args| {
                Ok((number(args[place]).is_nan() == if_missing).into())
            });
        }
    }
    for types in [[int, int], [float, float], [float, int], [int, float]] {
        for symbol in ["^", "^="] {
            define(engine, symbol, &types, |_, _| finish(Err(not_a_power())));
        }
    }
    // An exact quotient stays whole, so that it can index an array or end a range.
    let divide = |a: i64, b: i64| match a.checked_rem(b) {
        Some(0) => Dynamic::from_int(a / b),
        _ => Dynamic::from_float(a as f64 / b as f64),
    };
    let power = |base: i64, exponent: i64| {
        let exact = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
        exact.map_or_else(|| libm::pow(base as f64, exponent as f64).into(), Dynamic::from_int)
    };
    for (symbol, apply) in [("/", divide as fn(i64, i64) -> Dynamic), ("**", power)] {
        let of = move |args: &[&mut Dynamic]| {
            apply(args[0].as_int().unwrap_or(0), args[1].as_int().unwrap_or(0))
        };
        define(engine, symbol, &[int, int], move |_, args| Ok(of(args)));
        define(engine, &format!("{symbol}="), &[int, int], move |_, args| {
            *args[0] = of(args);
            Ok(Dynamic::UNIT)
        });
    }
}

fn not_a_power() -> Error {
    Error::argument("^ is not a power here").with_help("use **, as in 2 ** 3")
}

fn flow_types() -> [TypeId; 3] {
    [TypeId::of::<Series>(), TypeId::of::<Frame>(), TypeId::of::<Ensemble>()]
}

fn register_flows(engine: &mut Engine) {
    let flows = flow_types();
    let operands = [&flows[..], &[TypeId::of::<i64>(), TypeId::of::<f64>()]].concat();
    let pairs = operands.iter().flat_map(|&left| operands.iter().map(move |&right| [left, right]));
    for types in pairs.filter(|types| types.iter().any(|operand| flows.contains(operand))) {
        for operator in OPERATORS {
            define(engine, operator.symbol(), &types, move |_, args| {
                finish(combine(args[0], operator, args[1]))
            });
        }
        define(engine, "^", &types, |_, _| finish(Err(not_a_power())));
    }
    for flow in flows {
        define(engine, "-", &[flow], |_, args| {
            finish(combine(&Dynamic::from_int(0), Operator::Subtract, args[0]))
        });
    }
}

/// One side of an operator.
enum Operand {
    Number(f64),
    Record(Frame),
    Ensemble(Box<Ensemble>),
}

impl Operand {
    fn of(side: &Dynamic) -> Self {
        let record = cast::<Frame>(side).or_else(|| cast::<Series>(side).map(Frame::from));
        (record.map(Self::Record))
            .or_else(|| cast(side).map(Box::new).map(Self::Ensemble))
            .unwrap_or_else(|| Self::Number(number(side)))
    }
}

/// Applies an operator to numbers, series, frames or ensembles.
pub fn combine(left: &Dynamic, operator: Operator, right: &Dynamic) -> Result<Dynamic> {
    use Operand::{Ensemble, Number, Record};
    let record = |result: Frame| match left.is::<Frame>() || right.is::<Frame>() {
        true => Dynamic::from(result),
        false => Dynamic::from(result.columns()[0].clone()),
    };
    Ok(match (Operand::of(left), Operand::of(right)) {
        (Number(a), Number(b)) => operator.apply(&[a], &[b])[0].into(),
        (Record(a), Number(b)) => record(a.then(&Arithmetic::number_after(operator, b))?),
        (Number(a), Record(b)) => record(b.then(&Arithmetic::number_before(a, operator))?),
        (Record(a), Record(b)) => record(a.combine(operator, &b)?),
        (Ensemble(a), Number(b)) => Dynamic::from(a.then(Arithmetic::number_after(operator, b))?),
        (Number(a), Ensemble(b)) => Dynamic::from(b.then(Arithmetic::number_before(a, operator))?),
        (Ensemble(a), Record(b)) => Dynamic::from(a.combine_with_record(operator, &b, false)?),
        (Record(a), Ensemble(b)) => Dynamic::from(b.combine_with_record(operator, &a, true)?),
        (Ensemble(a), Ensemble(b)) => Dynamic::from(a.combine(operator, &b)?),
    })
}
