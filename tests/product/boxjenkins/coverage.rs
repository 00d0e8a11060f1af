//! On records simulated from a known model, 95% intervals hold 93% to 97% of what follows.

use super::{normals, record, recursion};
use crate::support::*;

const RECORDS: u64 = 500;
/// Steps to forget the start, and steps that are kept.
const RUN_IN: usize = 40;
const KEPT: usize = 240;

#[track_caller]
fn assert_covers(shares: &[f64]) {
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!((0.93..=0.97).contains(&mean), "coverage {mean}");
}

#[test]
fn a_seasonal_arima_model() {
    let simulate = |seed: u64| {
        let differences =
            recursion(&[0.5], &[1.0, 0.0, 0.0, 0.0, -0.6], &normals(seed, RUN_IN + KEPT));
        (format!("y{seed}"), recursion(&[0.0, 0.0, 0.0, 1.0], &[1.0], &differences[RUN_IN..]))
    };
    let (_folder, data) = record(&(0..RECORDS).map(simulate).collect::<Vec<_>>());
    let table = json(&format!("{data}.backtest(arima([1, 0, 0], [0, 1, 1]), #{{ holdout: 8 }})"));
    // Every other row is the baseline's.
    assert_covers(&numbers(&column(&table, "coverage")).into_iter().step_by(2).collect::<Vec<_>>());
}

#[test]
fn a_transfer_function_with_its_input_known_or_forecast() {
    let simulate = |seed: u64| {
        let x = recursion(&[0.6], &[1.0], &normals(2 * seed, RUN_IN + KEPT));
        let noise = recursion(&[0.5], &[1.0], &normals(2 * seed + 1, RUN_IN + KEPT));
        let y =
            recursion(&[0.6], &[0.0, 1.5], &x).into_iter().zip(noise).map(|(v, n)| 10.0 + v + n);
        [(format!("x{seed}"), x[RUN_IN..].to_vec()), (format!("y{seed}"), y.skip(RUN_IN).collect())]
    };
    let (_folder, data) = record(&(0..RECORDS).flat_map(simulate).collect::<Vec<_>>());
    let shares = json(&format!(
        r#"let f = {data}; let shares = [[], []];
        for i in 0..{RECORDS} {{
            let x = f[2 * i]; let y = f[2 * i + 1];
            let input = transfer(x.window((), "1957"), #{{ r: 1, s: 0, b: 1, prewhiten: [1, 0, 0] }});
            let m = y.window((), "1957").fit(tfn(input, #{{ noise: [1, 0, 0] }}));
            for (ahead, k) in [m.forecast(8, #{{ inputs: x, observed: y }}), m.forecast(8, #{{ observed: y }})] {{
                shares[k].push(ahead.table.rows.filter(|r| r.lower <= r.observed && r.observed <= r.upper).len() / 8);
            }}
        }}
        shares"#
    ));
    assert_covers(&numbers(&shares[0]));
    assert_covers(&numbers(&shares[1]));
}
