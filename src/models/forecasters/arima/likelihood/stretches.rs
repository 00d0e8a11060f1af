//! A long record as its stretches without gaps, and the Kalman filter's leaps over them.

use std::ops::Range;

use super::arma::Arma;
use super::kalman::Kalman;
use super::lagged::LaggedProducts;
use super::leap::Leap;
use super::pack::Pack;
use super::strands::Layout;
use super::sums::Sums;
use crate::models::forecasters::arima::order::Terms;
use crate::numeric::lanes::vectorised;

/// The columns of one evaluation, by rows.
pub struct Record<'a> {
    /// As the Kalman filter takes them.
    pub rows: &'a [Pack],
    /// After any differencing that the filter does itself.
    pub differences: &'a [Pack],
    pub layout: Layout,
    /// Whether lagged products may stand in for them. The columns must not depend on the
    /// parameters, and a few more digits are lost.
    pub may_skip: bool,
}

/// The stretches, and how far an evaluation has come.
#[derive(Debug, Clone)]
pub struct Stretches {
    all: Vec<(Range<usize>, Option<LaggedProducts>)>,
    steps: usize,
    /// The stretch that is due.
    due: usize,
    /// The values of each stretch that the filter takes one by one, before it can leap.
    lags: usize,
    leap: Leap,
}

impl Stretches {
    /// Those of `response`.
    pub fn new(response: &[f64], period: usize) -> Self {
        let (mut all, mut start) = (Vec::new(), 0);
        for stretch in response.split(|value| value.is_nan()) {
            all.extend((!stretch.is_empty()).then_some((start..start + stretch.len(), None)));
            start += stretch.len() + 1;
        }
        Self { all, steps: response.len(), due: 0, lags: 0, leap: Leap::new(period) }
    }

    /// Begins an evaluation, and gives the step of its first `leap`.
    pub fn start(
        &mut self,
        arma: &Arma<Pack>,
        terms: Terms,
        parameters: &[Pack],
        lags: usize,
    ) -> usize {
        self.leap.start(arma, terms, parameters, self.steps);
        (self.due, self.lags) = (0, lags);
        self.next_leap()
    }

    /// Passes over stretches that are too short. After the last, it gives the record's end.
    fn next_leap(&mut self) -> usize {
        let shortest = self.lags + self.leap.shortest();
        self.due += self.all[self.due..].iter().take_while(|own| own.0.len() < shortest).count();
        self.all.get(self.due).map_or(self.steps, |own| own.0.start + self.lags)
    }

    /// Takes the filter through the stretch that is due, as far as precision allows. Gives the step
    /// that it has reached, and that of the next leap.
    pub fn leap(
        &mut self,
        record: &Record,
        arma: &Arma<Pack>,
        kalman: &mut Kalman<Pack>,
        sums: &mut Sums,
    ) -> (usize, usize) {
        let reached = leap_in_pieces(self, record, arma, kalman, sums);
        self.due += 1;
        (reached, self.next_leap())
    }
}

vectorised! {
    fn leap_in_pieces(
        this: &mut Stretches,
        record: &Record,
        arma: &Arma<Pack>,
        kalman: &mut Kalman<Pack>,
        sums: &mut Sums,
    ) -> usize {
        let (leap, (stretch, lagged)) = (&mut this.leap, &mut this.all[this.due]);
        let (width, size, mut step) = (record.layout.width, arma.ma.len(), stretch.start + this.lags);
        let (whole, own) = (stretch.end - step, &mut leap.carryover);
        kalman.pause(&record.rows[..step * width], size, &mut own.means, &mut own.covariance);
        let mut piece = whole;
        while piece >= leap.shortest() {
            let rows = &record.differences[(step - arma.ar.len()) * width..(step + piece) * width];
            let lagged = (record.may_skip && piece == whole && leap.skips_within(piece))
                .then(|| lagged.get_or_insert_with(|| LaggedProducts::new(rows, width)));
            if leap.over(arma, (rows, record.layout), lagged, step + piece == this.steps, sums) {
                step += piece;
                piece = piece.min(stretch.end - step);
            } else {
                piece /= 4;
            }
        }
        let own = &leap.carryover;
        kalman.resume(&record.rows[..step * width], size, &own.means, &own.covariance);
        step
    }
}
