//! Plots as data, to be drawn in a terminal or in a picture file.

use serde::Serialize;

use crate::series::Series;

/// How a layer's points are drawn.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    /// Joined, and broken at each NaN.
    Line,
    /// Not joined.
    Points,
    /// From zero to each value.
    Bars,
    /// A dashed line that is no data: a confidence limit, or the diagonal of a probability plot.
    Guide,
    /// The area from the layer's values up to these. An infinite edge runs off the plot.
    Band(Vec<f64>),
    /// A box about each value, which is its median: the quantiles at 5%, 25%, 75% and 95%.
    Boxes(Vec<[f64; 4]>),
    /// A grid of colours. The layer's `x` and `y` are the middles of its columns and rows, ascending.
    Cells {
        /// By row and then column; NaN where there is none.
        values: Vec<Vec<f64>>,
        /// The ends of the colour scale, which panels may share.
        range: (f64, f64),
    },
    /// Where a grid has this value, as pairs of points with a NaN after each pair.
    Contour(f64),
}

/// One set of points in a panel.
#[derive(Debug, Clone, Serialize)]
pub struct Layer {
    /// Its entry in the legend; empty for none.
    pub label: String,
    /// How it is drawn.
    pub mark: Mark,
    /// Ascending, except for `Points` and `Contour`.
    pub x: Vec<f64>,
    /// One for each `x`, except for `Cells`; NaN for a gap.
    pub y: Vec<f64>,
}

impl Layer {
    /// A layer of any points.
    pub fn new(label: impl Into<String>, mark: Mark, x: Vec<f64>, y: Vec<f64>) -> Self {
        Self { label: label.into(), mark, x, y }
    }

    /// A series against time, under its own name.
    pub fn series(series: &Series, mark: Mark) -> Self {
        let x = (0..series.len()).map(|index| series.calendar().position(index)).collect();
        Self::new(series.name(), mark, x, series.values().to_vec())
    }

    /// Whether it is data, and not a line that helps to read them.
    pub fn is_data(&self) -> bool {
        !matches!(self.mark, Mark::Guide | Mark::Contour(_))
    }

    /// Every value that the y axis must reach.
    pub fn heights(&self) -> impl Iterator<Item = f64> + '_ {
        let further: &[f64] = match &self.mark {
            Mark::Band(upper) => upper,
            Mark::Bars => &[0.0],
            Mark::Boxes(boxes) => boxes.as_flattened(),
            _ => &[],
        };
        self.y.iter().chain(further).copied()
    }
}

/// What a panel shows, which decides how it is best drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum PanelKind {
    /// Values against numbers.
    Chart,
    /// Values against years with their fraction, as `Calendar::position` gives them.
    Timeline,
    /// Values at whole lags about a zero axis. The first layer is bars, further ones are points
    /// laid over it, and guides are the limits.
    Correlogram,
    /// Counts in equal bins, as bars at the bins' centres.
    Histogram,
    /// Sets of boxes at the places in `x_ticks`, and last the points that are marked on each set.
    Boxes,
    /// A layer of cells, which is labelled with what its colours measure, and then its contours.
    Heatmap,
}

/// One pair of axes.
#[derive(Debug, Clone, Serialize)]
pub struct Panel {
    /// What it shows.
    pub kind: PanelKind,
    /// Printed above it.
    pub title: String,
    /// What `x` measures.
    pub x_label: String,
    /// What `y` measures.
    pub y_label: String,
    /// Whether `y` is drawn on a logarithmic axis, without the values that are not positive.
    pub log_y: bool,
    /// Likewise for `x`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub log_x: bool,
    /// Places on the x axis with their labels, ascending, such as return periods on a Gumbel scale.
    /// If there are none, round numbers are found. Those beyond the data are not drawn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub x_ticks: Vec<(f64, String)>,
    /// Likewise for the rows of a heat map.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub y_ticks: Vec<(f64, String)>,
    /// In the order of the legend.
    pub layers: Vec<Layer>,
}

impl Panel {
    /// What a time axis is called, until the user calls it something else.
    pub const YEAR: &str = "year";

    /// Whether `x` is time, and the user has given it no name of their own.
    pub fn has_plain_dates(&self) -> bool {
        self.kind == PanelKind::Timeline && self.x_label == Self::YEAR
    }

    /// A panel without layers.
    pub fn new(kind: PanelKind, title: impl Into<String>, x_label: &str, y_label: &str) -> Self {
        Self {
            kind,
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            log_y: false,
            log_x: false,
            x_ticks: Vec::new(),
            y_ticks: Vec::new(),
            layers: Vec::new(),
        }
    }

    /// Adds a layer.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// The places of the layers that have a label, with any further bands right after the first.
    pub fn legend(&self) -> Vec<usize> {
        let is_band = |place: &usize| matches!(self.layers[*place].mark, Mark::Band(_));
        let mut places: Vec<usize> =
            (0..self.layers.len()).filter(|&place| !self.layers[place].label.is_empty()).collect();
        let first_band = places.iter().copied().find(is_band);
        places.sort_by_key(|place| first_band.filter(|_| is_band(place)).unwrap_or(*place));
        places
    }

    /// Whether a legend would tell the reader anything: a lone name may be in the captions already.
    pub fn needs_legend(&self) -> bool {
        let is_told =
            |name: &str| [&self.title, &self.y_label].iter().any(|caption| caption.contains(name));
        match self.legend()[..] {
            [] => false,
            [only] => self.kind != PanelKind::Heatmap && !is_told(&self.layers[only].label),
            _ => true,
        }
    }

    /// A correlogram of named sets of correlations, each from `first_lag` on, with the 95% limits
    /// `(low, high)` at each lag.
    pub fn correlogram(
        title: impl Into<String>,
        y_label: &str,
        first_lag: i64,
        sets: Vec<(String, Vec<f64>)>,
        limits: impl Fn(i64) -> (f64, f64),
    ) -> Self {
        let lags = |count: usize| (first_lag..).take(count);
        let axis = |count: usize| lags(count).map(|lag| lag as f64).collect::<Vec<_>>();
        let longest = sets.iter().map(|(_, values)| values.len()).max().unwrap_or(0);
        let mut panel = Self::new(PanelKind::Correlogram, title, "lag", y_label);
        for (i, (label, values)) in sets.into_iter().enumerate() {
            let mark = if i == 0 { Mark::Bars } else { Mark::Points };
            panel.layers.push(Layer::new(label, mark, axis(values.len()), values));
        }
        let (low, high) = lags(longest).map(limits).unzip();
        panel.layer(Layer::new("95% limits", Mark::Guide, axis(longest), low)).layer(Layer::new(
            "",
            Mark::Guide,
            axis(longest),
            high,
        ))
    }
}

/// One or more panels.
#[derive(Debug, Clone, Serialize)]
pub struct Plot {
    /// Printed over all the panels; may be empty.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub title: String,
    /// In the order of reading.
    pub panels: Vec<Panel>,
    /// The width of its picture in pixels, if the user chose one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<usize>,
    /// Likewise, the height of all its panels together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<usize>,
}

impl Plot {
    /// These panels, at the size that suits them.
    pub fn new(panels: Vec<Panel>) -> Self {
        Self { title: String::new(), panels, width: None, height: None }
    }
}

impl From<Panel> for Plot {
    fn from(panel: Panel) -> Self {
        Self::new(vec![panel])
    }
}
