//! The distribution of any number of values, in bounded memory.

use super::moments;

/// Bits of the mantissa that choose a bin, so a bin is at most 0.2% of its values wide.
const BIN_BITS: u32 = 9;
const BINS_IN_PAGE: usize = 1 << BIN_BITS;
/// A page for each sign and exponent.
const PAGES: usize = 1 << 12;
const SIGN: u64 = 1 << 63;

/// Collects values. They are kept as they are while there is room, and then counted in bins.
#[derive(Debug, Clone)]
pub struct Sketch {
    room: usize,
    held: Vec<f64>,
    /// By page, in ascending order of value: its place in `counts` from 1, or 0 if it is unused.
    pages: Vec<u16>,
    counts: Vec<[u64; BINS_IN_PAGE]>,
    n: u64,
    sum: f64,
    range: (f64, f64),
}

impl Sketch {
    /// A sketch that stays exact for up to `room` values.
    pub fn new(room: usize) -> Self {
        let (held, pages, counts) = Default::default();
        Self {
            room,
            held,
            pages,
            counts,
            n: 0,
            sum: 0.0,
            range: (f64::INFINITY, f64::NEG_INFINITY),
        }
    }

    /// Takes more values, leaving out the gaps.
    pub fn extend(&mut self, values: &[f64]) {
        for &value in values.iter().filter(|value| !value.is_nan()) {
            self.n += 1;
            self.sum += value;
            self.range = (self.range.0.min(value), self.range.1.max(value));
            self.held.push(value);
        }
        if self.held.len() > self.room {
            self.spill();
        }
    }

    /// Takes the values of another sketch.
    pub fn merge(&mut self, other: Self) {
        for (page, counts) in other.used_pages() {
            self.page(page).iter_mut().zip(counts).for_each(|(own, count)| *own += count);
        }
        self.n += other.n;
        self.sum += other.sum;
        self.range = (self.range.0.min(other.range.0), self.range.1.max(other.range.1));
        self.held.extend(other.held);
        if self.held.len() > self.room {
            self.spill();
        }
    }

    fn spill(&mut self) {
        let mut held = std::mem::take(&mut self.held);
        for value in held.drain(..) {
            // Adding zero makes a negative zero positive.
            let bits = (value + 0.0).to_bits();
            let ascending = if bits & SIGN == 0 { bits | SIGN } else { !bits };
            let bin = (ascending >> (52 - BIN_BITS)) as usize;
            self.page(bin / BINS_IN_PAGE)[bin % BINS_IN_PAGE] += 1;
        }
        self.held = held;
    }

    fn page(&mut self, page: usize) -> &mut [u64; BINS_IN_PAGE] {
        self.pages.resize(PAGES, 0);
        if self.pages[page] == 0 {
            self.counts.reserve_exact(1);
            self.counts.push([0; BINS_IN_PAGE]);
            self.pages[page] = self.counts.len() as u16;
        }
        &mut self.counts[usize::from(self.pages[page]) - 1]
    }

    fn used_pages(&self) -> impl Iterator<Item = (usize, &[u64; BINS_IN_PAGE])> {
        let used = self.pages.iter().enumerate().filter(|(_, place)| **place > 0);
        used.map(|(page, &place)| (page, &self.counts[usize::from(place) - 1]))
    }

    /// Whether quantiles are exact. If not, they are within 0.2%.
    pub fn is_exact(&self) -> bool {
        self.counts.is_empty()
    }

    /// The mean; NaN without values.
    pub fn mean(&self) -> f64 {
        self.sum / self.n as f64
    }

    /// The quantile at each probability; NaN without values.
    pub fn quantiles(self, probabilities: &[f64]) -> Vec<f64> {
        let ranks = self.ranks();
        probabilities.iter().map(|&p| ranks.quantile(p)).collect()
    }

    /// The median, which needs no sort.
    pub fn median(mut self) -> f64 {
        let Some(last) = self.held.len().checked_sub(1).filter(|_| self.is_exact()) else {
            return self.ranks().quantile(0.5);
        };
        let (_, &mut low, above) = self.held.select_nth_unstable_by(last / 2, f64::total_cmp);
        if last % 2 == 0 {
            low
        } else {
            moments::quantile_of_sorted(&[low, moments::min(above)], 0.5)
        }
    }

    /// The values in order, once there are no more to come.
    pub fn ranks(mut self) -> Ranks {
        match self.is_exact() {
            true => self.held.sort_unstable_by(f64::total_cmp),
            false => self.spill(),
        }
        Ranks(self)
    }

    /// Each bin that has values, in ascending order: its two edges and its count.
    fn bins(&self) -> impl Iterator<Item = (f64, f64, u64)> {
        let edge = |bin: usize| {
            let ascending = (bin as u64) << (52 - BIN_BITS);
            f64::from_bits(if ascending & SIGN == 0 { !ascending } else { ascending ^ SIGN })
        };
        let (lowest, highest) = self.range;
        let bins = self.used_pages().flat_map(|(page, counts)| (page * BINS_IN_PAGE..).zip(counts));
        bins.filter(|(_, count)| **count > 0).map(move |(bin, &count)| {
            let low = edge(bin).max(lowest);
            // Zeros stay exact.
            (low, if low == 0.0 { 0.0 } else { edge(bin + 1).min(highest) }, count)
        })
    }

    /// The value of this rank, from 0, if each bin's values were evenly spread in it.
    fn ranked(&self, rank: u64) -> f64 {
        let mut below = 0;
        for (low, high, count) in self.bins().take_while(|_| rank + 1 < self.n) {
            if rank < below + count {
                return low + (high - low) * ((rank - below) as f64 / count as f64);
            }
            below += count;
        }
        self.range.1
    }
}

/// The values of a sketch, in order.
#[derive(Debug, Clone)]
pub struct Ranks(Sketch);

impl Ranks {
    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.n as usize
    }

    /// As `Sketch::is_exact`.
    pub fn is_exact(&self) -> bool {
        self.0.is_exact()
    }

    /// The quantile at a probability; NaN without values.
    pub fn quantile(&self, p: f64) -> f64 {
        if self.is_exact() {
            return moments::quantile_of_sorted(&self.0.held, p);
        }
        let place = p * (self.0.n - 1) as f64;
        let around = [place.floor(), place.ceil()].map(|rank| self.0.ranked(rank as u64));
        moments::quantile_of_sorted(&around, place.fract())
    }

    /// How many are at most `value`.
    pub fn count_up_to(&self, value: f64) -> f64 {
        let inside = self.count_under(value, |own| own <= value);
        if value >= self.0.range.0 { inside.max(1.0) } else { inside }
    }

    /// How many are at least `value`.
    pub fn count_from(&self, value: f64) -> f64 {
        let inside = self.0.n as f64 - self.count_under(value, |own| own < value);
        if value <= self.0.range.1 { inside.max(1.0) } else { inside }
    }

    /// The bin that holds `value` counts in proportion.
    fn count_under(&self, value: f64, is_under: impl Fn(f64) -> bool) -> f64 {
        let binned = self.0.bins().take_while(|bin| is_under(bin.0)).map(|(low, high, count)| {
            count as f64 * if is_under(high) { 1.0 } else { (value - low) / (high - low) }
        });
        self.0.held.partition_point(|&own| is_under(own)) as f64 + binned.sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::normal;

    #[test]
    fn the_median_is_the_middle_quantile() {
        for (room, n) in [(9, 1), (9, 6), (9, 7), (2, 7)] {
            let mut sketch = Sketch::new(room);
            sketch.extend(&[5.0, 1.0, 9.0, 4.0, 7.0, 2.0, 8.0][..n]);
            assert_eq!(sketch.clone().median(), sketch.quantiles(&[0.5])[0]);
        }
    }

    #[test]
    fn binned_quantiles_stay_close_to_the_exact_ones_and_keep_zeros_and_extremes() {
        let skewed = (1..20_000).map(|i| libm::exp(normal::quantile(f64::from(i) / 2e4)) - 0.3);
        let values: Vec<f64> = skewed.chain([0.0; 5000]).collect();
        let mut binned = Sketch::new(1000);
        for part in values.chunks(700) {
            let mut sketch = Sketch::new(500);
            sketch.extend(part);
            binned.merge(sketch);
        }
        assert!(!binned.is_exact() && (binned.mean() - moments::mean(&values)).abs() < 1e-12);
        let probabilities = [0.0, 0.01, 0.2, 0.5, 0.9, 0.9999, 1.0];
        let sorted = moments::sorted(&values);
        for (p, got) in probabilities.into_iter().zip(binned.quantiles(&probabilities)) {
            let exact = moments::quantile_of_sorted(&sorted, p);
            let allowed = if p.fract() == 0.0 { 0.0 } else { 0.002 * exact.abs() };
            assert!((got - exact).abs() <= allowed, "{p}: {got} against {exact}");
        }
    }
}
