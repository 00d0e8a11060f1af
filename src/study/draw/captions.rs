//! The words and the size that a user gives any plot.

use std::ops::RangeInclusive;

use super::words::reworded;
use crate::error::{Error, Result, count, thousands};
use crate::report::{Layer, Panel, PanelKind, Plot};

/// Pixels: from what leaves the lettering readable, to what a PNG can hold in little memory.
const WIDTHS: RangeInclusive<usize> = 200..=5_000;
const HEIGHTS: RangeInclusive<usize> = 125..=5_000;

/// New names for what is drawn.
#[derive(Debug, Clone)]
pub enum Labels {
    /// For the first data in the legend's order.
    InOrder(Vec<String>),
    /// Each old name with its new one, for legends, titles and axes alike.
    ByName(Vec<(String, String)>),
}

/// What is left out stays as the plot has it.
#[derive(Debug, Clone)]
pub struct Captions {
    /// Of the only panel, or else over them all.
    pub title: Option<String>,
    /// None, one for every panel, or one for each.
    pub x_label: Vec<String>,
    /// Likewise.
    pub y_label: Vec<String>,
    /// The names in the legend.
    pub labels: Option<Labels>,
    /// In pixels.
    pub width: Option<usize>,
    /// In pixels.
    pub height: Option<usize>,
}

impl Captions {
    /// The plot with these words and this size.
    pub fn apply(self, mut plot: Plot) -> Result<Plot> {
        plot.width = checked_size("width", self.width, WIDTHS)?.or(plot.width);
        plot.height = checked_size("height", self.height, HEIGHTS)?.or(plot.height);
        match self.labels {
            Some(Labels::InOrder(names)) => label_in_order(&mut plot, names)?,
            Some(Labels::ByName(pairs)) => label_by_name(&mut plot, &pairs)?,
            None => {}
        }
        name_axes(&mut plot, "x_label", self.x_label, |panel| &mut panel.x_label)?;
        name_axes(&mut plot, "y_label", self.y_label, |panel| &mut panel.y_label)?;
        match (self.title, &mut plot.panels[..]) {
            (Some(title), [only]) => (only.title, plot.title) = (title, String::new()),
            (Some(title), _) => plot.title = title,
            (None, _) => {}
        }
        Ok(plot)
    }
}

fn checked_size(
    option: &str,
    size: Option<usize>,
    range: RangeInclusive<usize>,
) -> Result<Option<usize>> {
    let Some(wrong) = size.filter(|size| !range.contains(size)) else { return Ok(size) };
    let (least, most) = (range.start(), thousands(*range.end() as u64));
    Err(Error::argument(format!(
        "{option} is {wrong}, but a picture's must be from {least} to {most} pixels"
    ))
    .with_help("there are 96 to an inch; in a terminal, plots follow its width or --width"))
}

fn name_axes(
    plot: &mut Plot,
    option: &str,
    names: Vec<String>,
    axis: fn(&mut Panel) -> &mut String,
) -> Result<()> {
    if names.len() > 1 && names.len() != plot.panels.len() {
        let (given, panels) = (names.len(), count(plot.panels.len(), "panel"));
        return Err(Error::argument(format!(
            "{option} has {given} texts, but the plot has {panels}"
        ))
        .with_help("give one text for them all, or one for each"));
    }
    plot.panels
        .iter_mut()
        .zip(names.iter().cycle())
        .for_each(|(panel, name)| axis(panel).clone_from(name));
    Ok(())
}

/// A layer without a label would pass for a part of the one before it.
fn refuse_empty<'a>(mut names: impl Iterator<Item = &'a String>) -> Result<()> {
    match names.any(|name| name.trim().is_empty()) {
        true => {
            Err(Error::argument("one of the labels is empty").with_help("give each a word or more"))
        }
        false => Ok(()),
    }
}

fn label_in_order(plot: &mut Plot, names: Vec<String>) -> Result<()> {
    refuse_empty(names.iter())?;
    // Each name once; and for a panel whose data have none, such as a histogram, its place.
    let mut slots: Vec<(String, Option<usize>)> = Vec::new();
    for (place, panel) in plot.panels.iter().enumerate() {
        let named =
            panel.legend().into_iter().map(|at| &panel.layers[at]).filter(|layer| layer.is_data());
        let mut own: Vec<_> = named.map(|layer| (layer.label.clone(), None)).collect();
        if own.is_empty() {
            own.push((panel.title.clone(), Some(place)));
        }
        own.retain(|slot| !slots.contains(slot));
        slots.extend(own);
    }
    if names.len() > slots.len() {
        let known: Vec<String> = slots.iter().map(|slot| format!("\"{}\"", slot.0)).collect();
        let (given, has) = (count(names.len(), "name"), slots.len());
        return Err(Error::argument(format!(
            "labels has {given}, but the plot has only {has} to name"
        ))
        .with_help(format!("in order, they stand for {}", known.join(", "))));
    }
    let mut pairs = Vec::new();
    let mut unnamed = Vec::new();
    for ((old, place), new) in slots.into_iter().zip(names) {
        match place {
            Some(place) => unnamed.push((place, new)),
            None => pairs.push((old, new)),
        }
    }
    for panel in &mut plot.panels {
        // The title and axis of a lone series carry its name, and no legend does.
        if panel.layers.iter().filter(|layer| layer.is_data()).count() == 1 {
            let own: Vec<_> = pairs
                .iter()
                .filter(|pair| panel.layers.iter().any(|layer| layer.label == pair.0))
                .cloned()
                .collect();
            panel.title = reworded(&panel.title, &own);
            if panel.kind == PanelKind::Timeline {
                panel.y_label = reworded(&panel.y_label, &own);
            }
        }
        for layer in &mut panel.layers {
            if let Some((_, new)) = pairs.iter().find(|(old, _)| *old == layer.label) {
                layer.label.clone_from(new);
            }
        }
    }
    for (place, name) in unnamed {
        if let Some(layer) =
            plot.panels[place].layers.iter_mut().find(|layer| Layer::is_data(layer))
        {
            layer.label = name;
        }
    }
    Ok(())
}

fn label_by_name(plot: &mut Plot, pairs: &[(String, String)]) -> Result<()> {
    refuse_empty(pairs.iter().map(|(_, new)| new))?;
    let layers = plot.panels.iter().flat_map(|panel| &panel.layers);
    let mut known: Vec<String> = Vec::new();
    for layer in layers.filter(|layer| !layer.label.is_empty()) {
        known.extend((!known.contains(&layer.label)).then(|| layer.label.clone()));
    }
    let mut texts = vec![&mut plot.title];
    for Panel { title, x_label, y_label, layers, x_ticks, y_ticks, .. } in &mut plot.panels {
        texts.extend([title, x_label, y_label]);
        texts.extend(layers.iter_mut().map(|layer| &mut layer.label));
        texts.extend(x_ticks.iter_mut().chain(y_ticks).map(|tick| &mut tick.1));
    }
    for (old, _) in pairs {
        let removal = [(old.clone(), String::new())];
        if texts.iter().all(|text| reworded(text, &removal) == **text) {
            return Err(Error::unknown("name", old, &known).within("labels"));
        }
    }
    texts.into_iter().for_each(|text| *text = reworded(text, pairs));
    Ok(())
}
