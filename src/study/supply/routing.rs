//! A reservoir as a step, so that what it holds and lets out are flows like any other.

use std::sync::Arc;

use super::meters::{Lake, Moment};
use super::volume::StepVolume;
use crate::error::{Error, Result};
use crate::numeric::lanes::vectorised;
use crate::series::steps::{Row, Step, Stretch};
use crate::series::{Layout, Units};

/// What is followed through time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Trace {
    /// The volume in store at the end of each step.
    Content,
    /// The flow that goes to the demand.
    Supplied,
    /// The flow that goes down the river.
    Outflow,
}

impl Trace {
    pub const NAMED: [(&str, Self); 3] =
        [("content", Self::Content), ("supplied", Self::Supplied), ("outflow", Self::Outflow)];
}

/// One site's reservoir and its demand by season.
pub(super) struct Operation {
    pub lake: Lake,
    pub demands: Vec<f64>,
    pub volume: StepVolume,
}

pub(super) struct Routing {
    /// By site.
    pub sites: Arc<[Operation]>,
    pub trace: Trace,
    /// That of the content.
    pub volume: Option<Units>,
}

impl Step for Routing {
    type State<const W: usize> = Vec<Row<W>>;

    fn name(&self) -> String {
        format!("a reservoir's {}", Trace::NAMED[self.trace as usize].0)
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        if input.gaps.elsewhere {
            return Err(Error::data("a reservoir cannot be followed through gaps")
                .with_help("fill() them, or take an unbroken window()"));
        }
        let mut output = input.clone();
        if let [only] = &mut output.sites[..] {
            *only = Trace::NAMED[self.trace as usize].0.to_string();
        }
        if self.trace == Trace::Content {
            output.units.fill(self.volume.as_ref().map(Units::stored));
        }
        Ok(output)
    }

    fn start<const W: usize>(&self, _: &Layout) -> Vec<Row<W>> {
        self.sites.iter().map(|site| [site.lake.initial; W]).collect()
    }

    fn push<const W: usize>(
        &self,
        contents: &mut Vec<Row<W>>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        route(self, contents, &stretch, out);
        Ok(())
    }
}

vectorised! {
    fn route<const W: usize>(routing: &Routing, contents: &mut [Row<W>], stretch: &Stretch<'_, W>, out: &mut Vec<Row<W>>) {
        let (calendar, inner) = (stretch.layout.calendar, stretch.layout.inner());
        for (step, rows) in stretch.steps() {
            if !inner.contains(&step) {
                out.extend_from_slice(rows);
                continue;
            }
            let (season, days) = (calendar.season(step), calendar.days_in(step));
            for ((site, content), inflows) in routing.sites.iter().zip(&mut *contents).zip(rows) {
                let now = Moment { season, volume: site.volume.over(days) };
                let balance = site.lake.pass(content, inflows, now, site.demands[season]);
                let as_flows = |volumes: Row<W>| std::array::from_fn(|lane| volumes[lane] / now.volume);
                out.push(match routing.trace {
                    Trace::Content => *content,
                    Trace::Supplied => as_flows(balance.supplied),
                    Trace::Outflow => as_flows(balance.outflow),
                });
            }
        }
    }
}
