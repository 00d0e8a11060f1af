//! Lall and Sharma's draw among nearest neighbours, the `j`-th with weight `1/j`.

/// The running sums of the weights of the `k` nearest.
pub fn rank_weights(k: usize) -> Vec<f64> {
    let running = |total: &mut f64, rank: usize| {
        *total += 1.0 / rank as f64;
        Some(*total)
    };
    (1..=k).scan(0.0, running).collect()
}

/// The place that a `uniform` number picks among weights with these running sums.
pub fn pick(running: &[f64], uniform: f64) -> usize {
    let last = running.len() - 1;
    running.partition_point(|&sum| sum < uniform * running[last]).min(last)
}

/// The items that may be drawn, with their weights.
#[derive(Debug, Clone, Default)]
pub struct Neighbours {
    items: Vec<usize>,
    running: Vec<f64>,
}

impl Neighbours {
    /// The `k` nearest. Those at equal distances share their weights alike, so that among dry
    /// months the record's earliest are not favoured.
    pub fn among(mut by_distance: Vec<(f64, usize)>, k: usize) -> Self {
        by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut near, mut total) = (Self::default(), 0.0);
        for tied in by_distance.chunk_by(|a, b| a.0 == b.0) {
            let taken = near.items.len();
            if taken >= k {
                break;
            }
            let ranks = taken + 1..=k.min(taken + tied.len());
            let each = ranks.map(|rank| 1.0 / rank as f64).sum::<f64>() / tied.len() as f64;
            for &(_, item) in tied {
                total += each;
                near.items.push(item);
                near.running.push(total);
            }
        }
        near
    }

    /// The item that a `uniform` number picks.
    pub fn pick(&self, uniform: f64) -> usize {
        self.items[pick(&self.running, uniform)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tied_neighbours_share_their_ranks_weights() {
        let near = Neighbours::among(vec![(2.0, 9), (1.0, 7), (0.0, 5), (1.0, 8)], 2);
        assert_eq!((near.items, near.running), (vec![5, 7, 8], vec![1.0, 1.25, 1.5]));
    }
}
