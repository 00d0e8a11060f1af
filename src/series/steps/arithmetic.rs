//! Arithmetic between sites, or with a number.

use std::array::from_fn;

use super::step::{Row, Step, Stretch};
use crate::error::{Error, Result};
use crate::numeric::lanes::{at_least, at_most, vectorised};
use crate::series::layout::{Gaps, Layout};
use crate::series::units::Units;

/// What makes one value of two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

impl Operator {
    /// As scripts write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "**",
            Self::Min => "min",
            Self::Max => "max",
        }
    }

    /// What errors call it.
    pub fn described(self) -> String {
        match self {
            Self::Min | Self::Max => self.symbol().to_string(),
            _ => format!("the operator {}", self.symbol()),
        }
    }

    /// The units of what it makes of sites `a` and `b`. A site without units takes the other's.
    fn units_of(self, sites: &Layout, a: usize, b: usize) -> Result<Option<Units>> {
        Ok(match (self, &sites.units[a], &sites.units[b]) {
            (Self::Power, ..) | (Self::Divide, _, Some(_)) | (Self::Multiply, Some(_), Some(_)) => {
                None
            }
            (_, Some(own), Some(other))
                if own != other
                    && (own.measure().is_none() || own.measure() != other.measure()) =>
            {
                let (what, a, b) = (self.described(), &sites.sites[a], &sites.sites[b]);
                return Err(Error::data(format!(
                    "{what} needs like units, but \"{a}\" is in {own} and \"{b}\" in {other}"
                ))
                .with_help(
                    "convert() one to the other's; or take its units away, with with_units(x, ())",
                ));
            }
            (_, own, other) => own.clone().or_else(|| other.clone()),
        })
    }

    /// Applies it lane by lane.
    #[inline(always)]
    pub fn apply<const W: usize>(self, a: &Row<W>, b: &Row<W>) -> Row<W> {
        match self {
            Self::Add => from_fn(|lane| a[lane] + b[lane]),
            Self::Subtract => from_fn(|lane| a[lane] - b[lane]),
            Self::Multiply => from_fn(|lane| a[lane] * b[lane]),
            Self::Divide => from_fn(|lane| a[lane] / b[lane]),
            Self::Power => from_fn(|lane| libm::pow(a[lane], b[lane])),
            Self::Min => from_fn(|lane| at_most(a[lane], b[lane])),
            Self::Max => from_fn(|lane| at_least(a[lane], b[lane])),
        }
    }
}

/// An operator and what it is applied to. A gap on either side gives a gap.
#[derive(Debug, Clone)]
pub struct Arithmetic {
    operator: Operator,
    operands: Operands,
}

#[derive(Debug, Clone)]
enum Operands {
    /// Each site, and then this number.
    NumberAfter(f64),
    /// This number, and then each site.
    NumberBefore(f64),
    /// For each site that comes out, the two that go in.
    Pairs(Vec<(usize, usize)>, Layout),
}

impl Arithmetic {
    /// `flows operator number`.
    pub fn number_after(operator: Operator, number: f64) -> Self {
        Self { operator, operands: Operands::NumberAfter(number) }
    }

    /// `number operator flows`.
    pub fn number_before(number: f64, operator: Operator) -> Self {
        Self { operator, operands: Operands::NumberBefore(number) }
    }

    /// For the input `left.beside(right)`. Sites are paired by name, and a single one meets each
    /// of the other side's.
    pub fn between(left: &Layout, operator: Operator, right: &Layout) -> Result<Self> {
        let (own, others) = (left.sites.len(), right.sites.len());
        let (named, pairs): (_, Vec<_>) = match (own, others) {
            (_, 1) => (left, (0..own).map(|site| (site, own)).collect()),
            (1, _) => (right, (0..others).map(|site| (0, 1 + site)).collect()),
            _ if own == others => {
                let pair = |site: usize| Ok((site, own + right.site(&left.sites[site])?));
                (left, (0..own).map(pair).collect::<Result<_>>()?)
            }
            _ => {
                let what = operator.described();
                return Err(Error::argument(format!(
                    "{what} pairs columns by name, but the two sides have {own} and {others}"
                ))
                .with_help("give both the same columns with select()"));
            }
        };
        let gaps = Gaps {
            leading: left.gaps.leading.max(right.gaps.leading),
            trailing: left.gaps.trailing.max(right.gaps.trailing),
            elsewhere: left.gaps.elsewhere || right.gaps.elsewhere,
        };
        let both = left.beside(right);
        let units =
            pairs.iter().map(|&(a, b)| operator.units_of(&both, a, b)).collect::<Result<_>>()?;
        Ok(Self {
            operator,
            operands: Operands::Pairs(pairs, Layout { gaps, units, ..named.clone() }),
        })
    }

    /// One row of results. `site` is the one that errors name, and `shown` its values.
    #[inline(always)]
    fn row<const W: usize>(
        &self,
        [a, b]: [&Row<W>; 2],
        shown: &Row<W>,
        stretch: &Stretch<W>,
        step: usize,
        site: usize,
    ) -> Result<Row<W>> {
        let mut results = self.operator.apply(a, b);
        // Zero times a value is zero unless the value is infinite or NaN.
        let is_plain = |lane: usize| 0.0 * results[lane] + 0.0 * a[lane] + 0.0 * b[lane] == 0.0;
        if !(0..W).fold(true, |all, lane| all & is_plain(lane)) {
            for lane in 0..stretch.lanes {
                if a[lane].is_nan() || b[lane].is_nan() {
                    results[lane] = f64::NAN;
                } else if !results[lane].is_finite() {
                    return Err(stretch.no_finite_result(
                        &self.operator.described(),
                        shown[lane],
                        step,
                        site,
                        lane,
                    ));
                }
            }
        }
        Ok(results)
    }
}

impl Step for Arithmetic {
    type State<const W: usize> = ();

    fn name(&self) -> String {
        let symbol = self.operator.symbol();
        match &self.operands {
            Operands::NumberAfter(number) => format!("x {symbol} {number}"),
            Operands::NumberBefore(number) => format!("{number} {symbol} x"),
            Operands::Pairs(..) => format!("x {symbol} y"),
        }
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        match &self.operands {
            Operands::Pairs(_, output) => Ok(output.clone()),
            Operands::NumberAfter(number) | Operands::NumberBefore(number) if number.is_nan() => {
                Err(Error::data(format!(
                    "{} has no finite result, since the number is missing",
                    self.operator.described()
                ))
                .with_help("find where that number came from; is_missing() tests for one"))
            }
            &Operands::NumberAfter(number) | &Operands::NumberBefore(number) => {
                let period = input.calendar.period();
                let keeps = |units: &Units| match (self.operator, &self.operands) {
                    (Operator::Power, _) | (Operator::Divide, Operands::NumberBefore(_)) => false,
                    (Operator::Multiply, _) => !units.is_converted_by(number, period),
                    (Operator::Divide, _) => !units.is_converted_by(1.0 / number, period),
                    _ => true,
                };
                Ok(Layout {
                    units: input.units.iter().map(|units| units.clone().filter(keeps)).collect(),
                    ..input.clone()
                })
            }
        }
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        calculate(self, &stretch, out)
    }
}

vectorised! {
    fn calculate<const W: usize>(sum: &Arithmetic, stretch: &Stretch<'_, W>, out: &mut Vec<Row<W>>) -> Result<()> {
        for (step, rows) in stretch.steps() {
            match &sum.operands {
                &Operands::NumberAfter(number) => for (site, row) in rows.iter().enumerate() {
                    out.push(sum.row([row, &[number; W]], row, stretch, step, site)?);
                },
                &Operands::NumberBefore(number) => for (site, row) in rows.iter().enumerate() {
                    out.push(sum.row([&[number; W], row], row, stretch, step, site)?);
                },
                Operands::Pairs(pairs, _) => for &(a, b) in pairs {
                    out.push(sum.row([&rows[a], &rows[b]], &rows[a], stretch, step, a)?);
                },
            }
        }
        Ok(())
    }
}
