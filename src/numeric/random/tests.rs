use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::*;
use crate::numeric::normal;

fn draw(mut streams: Streams, rows: usize) -> Vec<Lanes> {
    let mut drawn = vec![[0.0; LANES]; rows];
    streams.normals(&mut drawn);
    drawn
}

/// The correlation of two standard samples, in standard errors.
fn relation(a: impl Iterator<Item = f64>, b: impl Iterator<Item = f64>) -> f64 {
    let (n, sum) = a.zip(b).fold((0.0, 0.0), |(n, sum), (a, b)| (n + 1.0, sum + a * b));
    sum / f64::sqrt(n)
}

#[test]
fn each_lane_is_rands_xoshiro() {
    let mut state = Streams::new(42, 0).state;
    let bytes: Vec<u8> = state.iter().flat_map(|words| words[3].to_le_bytes()).collect();
    let mut reference = Xoshiro256PlusPlus::from_seed(bytes.try_into().unwrap());
    assert!((0..100).all(|_| next(&mut state, 3) == reference.next_u64()));
}

#[test]
fn the_portable_build_gives_the_same_bits_as_the_dispatched_one() {
    let mut portable = vec![[[0.0; LANES]; 2]; 500];
    fill_pairs(&mut Streams::new(5, 0).state, &mut portable);
    assert_eq!(portable.as_flattened(), draw(Streams::new(5, 0), 1000));
}

#[test]
fn a_lane_depends_on_its_realisation_alone() {
    let (mut streams, whole) = (Streams::new(7, 5), draw(Streams::new(7, 0), 9));
    let mut pieces = [[0.0; LANES]; 9];
    pieces.chunks_mut(3).for_each(|piece| streams.normals(piece));
    assert!(pieces.iter().zip(whole).all(|(piece, whole)| piece[..11] == whole[5..]));
}

#[test]
fn normals_have_the_right_distribution_tails_included() {
    const BINS_PER_SD: f64 = 8.0;
    let (mut streams, mut rows, mut counts) = (Streams::new(1, 0), [[0.0; LANES]; 1000], [0.0; 82]);
    for _ in 0..2000 {
        streams.normals(&mut rows);
        rows.as_flattened()
            .iter()
            .for_each(|z| counts[((z * BINS_PER_SD + 41.0) as usize).min(81)] += 1.0);
    }
    // The outermost bins hold everything beyond 5 sd, about nine values each.
    let n: f64 = counts.iter().sum();
    let under = |bin: usize| match bin {
        0 => 0.0,
        82 => 1.0,
        _ => normal::cdf((bin as f64 - 41.0) / BINS_PER_SD),
    };
    let excess = |bin: usize| {
        (counts[bin] - n * (under(bin + 1) - under(bin)))
            / (n * (under(bin + 1) - under(bin))).sqrt()
    };
    // 126 is the 99.9% point of chi-square on 81 degrees of freedom.
    let chi_square: f64 = (0..82).map(|bin| excess(bin).powi(2)).sum();
    assert!(chi_square < 126.0 && (0..82).all(|bin| excess(bin).abs() < 4.0), "{chi_square}");
}

#[test]
fn streams_are_independent_of_each_other_and_of_their_own_past() {
    const ROWS: usize = 20_000;
    let base = draw(Streams::new(1, 0), ROWS);
    let others = [
        base.clone(),
        draw(Streams::new(2, 0), ROWS),
        draw(Streams::new(1, 16), ROWS),
        draw(Streams::new(1, 0).fork(Branch::Site(0)), ROWS),
    ];
    let mut relations = Vec::new();
    // Squares show a dependence that has no sign, as a shared radius would leave.
    for view in [|z: f64| z, |z: f64| (z * z - 1.0) / 2f64.sqrt()] {
        let lane = |rows: &[Lanes], lane: usize| {
            rows.iter().map(|row| view(row[lane])).collect::<Vec<_>>().into_iter()
        };
        for i in 0..LANES {
            relations.extend((1..=4).map(|lag| relation(lane(&base, i), lane(&base[lag..], i))));
            for (set, other) in others.iter().enumerate() {
                relations.extend(
                    (0..LANES)
                        .filter(|&j| set > 0 || j > i)
                        .map(|j| relation(lane(&base, i), lane(other, j))),
                );
            }
        }
    }
    let mean_square = relations.iter().map(|r| r * r).sum::<f64>() / relations.len() as f64;
    assert!(
        relations.iter().all(|r| r.abs() < 4.7) && (mean_square - 1.0).abs() < 0.11,
        "{mean_square}"
    );
}

#[test]
fn the_first_draws_of_neighbouring_realisations_are_independent() {
    let firsts: Vec<f64> =
        (0..5000).flat_map(|batch| draw(Streams::new(1, batch * LANES as u64), 1)[0]).collect();
    assert!(
        (1..=32)
            .all(|lag| relation(firsts.iter().copied(), firsts[lag..].iter().copied()).abs() < 4.0)
    );
}
