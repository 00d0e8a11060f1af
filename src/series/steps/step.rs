//! What a step must do.

use crate::error::{Error, Result};
use crate::series::layout::Layout;

/// One site's value at one date, in each of `W` realisations side by side. NaN is a gap.
pub type Row<const W: usize> = [f64; W];

/// A change to flows that reads them once, in time order. A record goes through it with `W` = 1,
/// and an ensemble with `W` = `LANES`.
///
/// A lane may depend on its own values only, and not on how they are split into stretches. The
/// step holds no dates of its own, since an ensemble's record goes through it too.
pub trait Step {
    /// What it remembers from one stretch to the next.
    type State<const W: usize>;

    /// Whether an ensemble's record goes through it. If not, the record stays as it is.
    const CHANGES_THE_RECORD: bool = true;

    /// A few words for a printed ensemble: `lag 2`.
    fn name(&self) -> String;

    /// The layout of what comes out, or why the step does not suit `input`.
    fn output(&self, input: &Layout) -> Result<Layout>;

    /// How many steps of each site it holds at once, so that a window too wide can be refused.
    fn steps_held(&self) -> usize {
        0
    }

    /// The state before the first value of an `input` that `output` has accepted.
    fn start<const W: usize>(&self, input: &Layout) -> Self::State<W>;

    /// Takes the next stretch, and appends whatever whole steps it completes to `out`, a row a
    /// site. By the input's end it must have given all the steps of its `output`.
    fn push<const W: usize>(
        &self,
        state: &mut Self::State<W>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()>;
}

/// Consecutive steps of the flows.
#[derive(Debug, Clone, Copy)]
pub struct Stretch<'a, const W: usize> {
    /// That of the whole input.
    pub layout: &'a Layout,
    /// The index in it of the first step here.
    pub first_step: usize,
    /// A row for each site, step after step.
    pub rows: &'a [Row<W>],
    /// How many lanes are in use. The rest hold anything, and must raise no error.
    pub lanes: usize,
    /// The number of the first lane's realisation; `None` for a record.
    pub realization: Option<u64>,
}

impl<'a, const W: usize> Stretch<'a, W> {
    /// Each step's index, and its row for each site.
    #[inline(always)]
    pub fn steps(&self) -> impl Iterator<Item = (usize, &'a [Row<W>])> + use<'a, W> {
        (self.first_step..).zip(self.rows.chunks_exact(self.layout.sites.len()))
    }

    /// Whether it ends the input.
    pub fn is_last(&self) -> bool {
        self.first_step + self.rows.len() / self.layout.sites.len() == self.layout.steps
    }

    /// The error for a `value` of which `what` gives infinity or NaN.
    pub fn no_finite_result(
        &self,
        what: &str,
        value: f64,
        step: usize,
        site: usize,
        lane: usize,
    ) -> Error {
        let (name, date) = (&self.layout.sites[site], self.layout.calendar.label(step));
        let (within, help) = match self.realization {
            Some(first) => (
                format!(" of realisation {}", first + lane as u64),
                "shift or bound the values first, as in (e + 1) or e.max(0.01)",
            ),
            None => (String::new(), "leave that date out with window(), or shift the values first"),
        };
        Error::data(format!(
            "{what} has no finite result for \"{name}\" at {date}{within}, where it is {value}"
        ))
        .with_help(help)
    }
}
