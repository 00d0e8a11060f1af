//! From one unit of water to another.

use super::step::{Row, Step, Stretch};
use crate::error::{Error, Result};
use crate::series::layout::Layout;
use crate::series::units::{Measure, Units};

/// Converts every site. Between a rate and a volume, each step has its true days.
#[derive(Debug, Clone)]
pub struct Convert(pub Units);

impl Layout {
    /// How much water a site's values stand for, which `who` needs to know in order to reach `wanted`.
    pub fn measure(&self, site: usize, wanted: Measure, who: &str) -> Result<Measure> {
        let name = &self.sites[site];
        let help = || {
            format!(
                "say what it is in, as with_units(x, \"m3/s\"); these convert: {}",
                Units::list(|_| true)
            )
        };
        let Some(units) = &self.units[site] else {
            return Err(Error::data(format!(
                "{who} needs the units of \"{name}\", but it has none"
            ))
            .with_help(help()));
        };
        let own = units.measure().ok_or_else(|| {
            Error::data(format!("{who} cannot convert \"{name}\", which is in \"{units}\""))
.with_help(match units.name() {
"mm" | "mm/day" | "mm/d" => "a depth needs the catchment's area: 1 mm on 1 km2 is 1 ML, so use (x * km2).with_units(\"ML\")".to_string(),
_ => help(), })
        })?;
        if self.calendar.is_dated() || units.is_volume() == matches!(wanted, Measure::Volume(_)) {
            return Ok(own);
        }
        Err(Error::data(format!("{who} needs the days in each step to go between a rate and a volume, but \"{name}\" has no dates"))
            .with_help("date it: series(s.values, #{ start: \"1990-01\" })"))
    }
}

impl Convert {
    /// Each site's measure, and the one wanted.
    fn measures(&self, input: &Layout) -> Result<(Vec<Measure>, Measure)> {
        let wanted = self.0.measure().ok_or_else(|| {
            Error::argument(format!("convert knows no units \"{}\"", self.0))
                .with_help(format!("choose from {}", Units::list(|_| true)))
        })?;
        let sites = (0..input.sites.len()).map(|site| input.measure(site, wanted, "convert"));
        Ok((sites.collect::<Result<_>>()?, wanted))
    }
}

impl Step for Convert {
    type State<const W: usize> = Option<(Vec<Measure>, Measure)>;

    fn name(&self) -> String {
        format!("to {}", self.0)
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        self.measures(input)?;
        let after = |before: &Option<Units>| match before.as_ref().is_some_and(Units::is_stored) {
            true => Some(self.0.stored()),
            false => Some(self.0.clone()),
        };
        Ok(Layout { units: input.units.iter().map(after).collect(), ..input.clone() })
    }

    fn start<const W: usize>(&self, input: &Layout) -> Self::State<W> {
        self.measures(input).ok()
    }

    fn push<const W: usize>(
        &self,
        measures: &mut Self::State<W>,
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        let (Some((sites, wanted)), calendar) = (measures, stretch.layout.calendar) else {
            return Ok(());
        };
        for (step, rows) in stretch.steps() {
            // Without dates the two are of one kind, and the days cancel.
            let days = if calendar.is_dated() { calendar.days_in(step) } else { 1.0 };
            for (row, own) in rows.iter().zip(&*sites) {
                let factor = own.in_step(days) / wanted.in_step(days);
                out.push(row.map(|value| value * factor));
            }
        }
        Ok(())
    }
}
