//! How large a picture is, and how many columns its panels stand in.

use crate::error::{Error, Result, count};
use crate::report::{PanelKind, Plot};

/// A panel with less room than this is drawn smaller, lettering and all,
const SNUG: (f64, f64) = (400.0, 250.0);
/// down to this share of its size.
const LEAST_ZOOM: f64 = 0.5;

/// A picture's measures before it is zoomed to the size that was asked for.
pub struct Sheet {
    pub columns: usize,
    pub width: f64,
    /// That of the whole picture, if it was asked for.
    pub height: Option<f64>,
    /// Otherwise, the height of a panel without its title and legend.
    pub body: f64,
    pub zoom: f64,
}

impl Sheet {
    pub fn of(plot: &Plot) -> Result<Self> {
        let panels = plot.panels.len();
        let has_one_set_of_boxes = plot
            .panels
            .iter()
            .all(|panel| panel.kind == PanelKind::Boxes && panel.layers.len() == 2);
        let are_maps = plot.panels.iter().all(|panel| panel.kind == PanelKind::Heatmap);
        let (usual_columns, usual_width, usual_body) = match panels {
            1 => (1, 900.0, 456.0),
            2..=4 if has_one_set_of_boxes || are_maps => (2, 540.0, 290.0),
            2..=4 => (1, 900.0, 266.0),
            5..=12 => (2, 640.0, 256.0),
            _ => (3, 560.0, 216.0),
        };
        let [width, height] = [plot.width, plot.height].map(|size| size.map(|size| size as f64));
        let rows = |columns: usize| panels.div_ceil(columns) as f64;
        let columns = match (width, height) {
            // The columns that give the largest panels of a pleasing shape.
            (Some(width), Some(height)) => {
                let size =
                    |columns: &usize| (width / *columns as f64 / 1.6).min(height / rows(*columns));
                (1..=panels).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(1)
            }
            (Some(width), None) => ((width / SNUG.0) as usize).clamp(1, usual_columns),
            (None, _) => usual_columns,
        };
        let large = width.map_or(1.0, |width| width / (500.0 + 400.0 * columns as f64)).max(1.0);
        let width = width.unwrap_or(usual_width * columns as f64);
        let tall = height.map_or(f64::INFINITY, |height| height / rows(columns) / SNUG.1);
        let zoom = large.min(width / columns as f64 / SNUG.0).min(tall);
        if zoom < LEAST_ZOOM {
            return Err(too_small(plot));
        }
        let (width, height) = (width / zoom, height.map(|height| height / zoom));
        let body = (usual_body * width / columns as f64 / usual_width).clamp(216.0, usual_body);
        Ok(Self { columns, width, height, body, zoom })
    }
}

pub fn too_small(plot: &Plot) -> Error {
    let panels = count(plot.panels.len(), "panel");
    Error::argument(format!("the picture is too small for {panels} with readable lettering"))
        .with_help("give a greater width and height, or leave the height out")
}
