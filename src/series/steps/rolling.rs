//! The mean, sum or extreme of the steps that end at each date.

use std::array::from_fn;

use super::step::{Row, Step, Stretch};
use crate::error::{Error, Result, count};
use crate::numeric::lanes::vectorised;
use crate::series::aggregation::Reducer;
use crate::series::layout::Layout;

/// Reduces the `span` steps that end at each date. The first `span - 1` dates become gaps, as does
/// any whose window has one.
#[derive(Debug, Clone, Copy)]
pub struct Rolling {
    /// How many steps.
    pub span: usize,
    /// What is made of them.
    pub reducer: Reducer,
}

/// Van Herk's (1992) blocks of `span` steps. A window is the end of one block and the start of the
/// next, so a step costs the same for any span, and no sum drifts by subtracting what it once added.
pub struct Blocks<const W: usize> {
    /// By place in a block, then site. Up to the step that is due, this block's values; after it,
    /// the last block reduced from there to its end.
    rows: Vec<Row<W>>,
    /// By site: this block reduced so far.
    heads: Vec<Row<W>>,
    place: usize,
}

impl Rolling {
    /// Joins two parts of a window. A gap in either is a gap in both.
    #[inline(always)]
    fn join<const W: usize>(&self, a: &Row<W>, b: &Row<W>) -> Row<W> {
        let pick =
            |first: bool, lane: usize| if first | a[lane].is_nan() { a[lane] } else { b[lane] };
        match self.reducer {
            Reducer::Mean | Reducer::Sum => from_fn(|lane| a[lane] + b[lane]),
            Reducer::Min => from_fn(|lane| pick(a[lane] < b[lane], lane)),
            Reducer::Max => from_fn(|lane| pick(a[lane] > b[lane], lane)),
        }
    }
}

impl Step for Rolling {
    type State<const W: usize> = Blocks<W>;

    fn name(&self) -> String {
        format!("rolling {} of {}", self.reducer.name(), self.span)
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        if !(1..=input.steps).contains(&self.span) {
            let (span, values, name) =
                (count(self.span, "step"), count(input.steps, "value"), &input.sites[0]);
            return Err(Error::argument(format!(
                "a window of {span} does not fit the {values} of \"{name}\""
            ))
            .with_help("it must be at least 1 and at most the length"));
        }
        Ok(Layout {
            gaps: input.gaps.widened(self.span - 1, 0),
            ..self.reducer.keeping_units(input)
        })
    }

    fn steps_held(&self) -> usize {
        self.span
    }

    fn start<const W: usize>(&self, input: &Layout) -> Blocks<W> {
        let gaps = |steps: usize| vec![[f64::NAN; W]; steps * input.sites.len()];
        Blocks { rows: gaps(self.span), heads: gaps(1), place: 0 }
    }

    fn push<const W: usize>(
        &self,
        blocks: &mut Blocks<W>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        roll(self, blocks, &stretch, out);
        Ok(())
    }
}

vectorised! {
    fn roll<const W: usize>(rolling: &Rolling, blocks: &mut Blocks<W>, stretch: &Stretch<'_, W>, out: &mut Vec<Row<W>>) {
        let (Blocks { rows, heads, place }, span) = (blocks, rolling.span as f64);
        let sites = heads.len();
        for (_, step) in stretch.steps() {
            for (site, (row, head)) in step.iter().zip(heads.iter_mut()).enumerate() {
                *head = if *place == 0 { *row } else { rolling.join(head, row) };
                rows[*place * sites + site] = *row;
                let window = match rows.get((*place + 1) * sites + site) {
                    Some(tail) => rolling.join(tail, head),
                    None => *head,
                };
                out.push(if rolling.reducer == Reducer::Mean { from_fn(|lane| window[lane] / span) } else { window });
            }
            *place += 1;
            if *place == rolling.span {
                *place = 0;
                for index in (0..rows.len() - sites).rev() {
                    rows[index] = rolling.join(&rows[index], &rows[index + sites]);
                }
            }
        }
    }
}
