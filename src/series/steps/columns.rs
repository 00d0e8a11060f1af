//! Choosing, naming and adding up sites.

use std::collections::HashSet;

use super::arithmetic::Operator;
use super::step::{Row, Step, Stretch};
use crate::error::{Error, Result};
use crate::series::layout::Layout;
use crate::series::units::Units;

/// Some of the sites, in any order and under any names.
#[derive(Debug, Clone)]
pub struct Columns {
    places: Vec<usize>,
    names: Vec<String>,
    /// What they are said to be in, if not in their own units.
    units: Option<Option<Units>>,
}

impl Columns {
    /// The sites of these names.
    pub fn named(input: &Layout, names: &[String]) -> Result<Self> {
        let places = names.iter().map(|name| input.site(name)).collect::<Result<_>>()?;
        Ok(Self { places, names: names.to_vec(), units: None })
    }

    /// Every site, with one new name for each.
    pub fn renamed(names: Vec<String>) -> Self {
        Self { places: (0..names.len()).collect(), names, units: None }
    }

    /// Every site, said to be in these units. Nothing is converted.
    pub fn with_units(input: &Layout, units: Option<Units>) -> Self {
        Self { units: Some(units), ..Self::renamed(input.sites.clone()) }
    }
}

impl Step for Columns {
    type State<const W: usize> = ();

    fn name(&self) -> String {
        match &self.units {
            Some(Some(units)) => format!("in {units}"),
            Some(None) => "without units".to_string(),
            None => self.names.join(" and "),
        }
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        let mut seen = HashSet::new();
        if let Some(twice) = self.names.iter().find(|name| !seen.insert(*name)) {
            return Err(Error::data(format!("two sites would be named \"{twice}\""))
                .with_help("name each once"));
        }
        if self.names.is_empty() {
            return Err(Error::argument("no site would be left").with_help("name one or more"));
        }
        let units = |&place: &usize| self.units.as_ref().unwrap_or(&input.units[place]).clone();
        let units = self.places.iter().map(units).collect();
        Ok(Layout { sites: self.names.clone(), units, ..input.clone() })
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        for (_, rows) in stretch.steps() {
            out.extend(self.places.iter().map(|&place| rows[place]));
        }
        Ok(())
    }
}

/// The sum of the sites, named `total`. A gap at any of them gives a gap.
#[derive(Debug, Clone, Copy)]
pub struct Total;

impl Step for Total {
    type State<const W: usize> = ();

    fn name(&self) -> String {
        "total".to_string()
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        let mut known = input
            .sites
            .iter()
            .zip(&input.units)
            .filter_map(|(site, units)| Some((site, units.as_ref()?)));
        let first = known.next();
        if let Some(((a, own), (b, other))) =
            first.zip(known.find(|site| Some(site.1) != first.map(|it| it.1)))
        {
            return Err(Error::data(format!(
                "total cannot add \"{a}\" in {own} to \"{b}\" in {other}"
            ))
            .with_help(
                "convert() the sites to the same units, or select() those that share them",
            ));
        }
        Ok(Layout {
            sites: vec![self.name()],
            units: vec![input.shared_units().cloned()],
            ..input.clone()
        })
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        let add = |sum: Row<W>, row: &Row<W>| Operator::Add.apply(&sum, row);
        out.extend(stretch.steps().map(|(_, rows)| rows[1..].iter().fold(rows[0], add)));
        Ok(())
    }
}
