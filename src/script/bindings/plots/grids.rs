//! Heat maps.

use super::shared::{CAPTIONS, captioned, source};
use crate::script::prelude::*;
use crate::study::draw::Heatmap;

pub const HEATMAP: Function = Function::new("heatmap(table)", heatmap)
    .summary("A heat map: one column of a table as colours with contours, over the grid of two others.")
    .details(
        "It draws what sweep gives, such as the response surface of a stress test. The grid may be uneven, and may lack cells. \
         A terminal shows shades, and the numbers where they fit. labels names the colour bar.",
    )
    .options(&[
        &[
            Opt::text("x", "The column along the x axis: numbers or names.").otherwise("the first"),
            Opt::text("y", "The column along the y axis.").otherwise("the next"),
            Opt::text("z", "The column of numbers that the colours show.").otherwise("the only other one"),
            Opt::other("by", "text or array", "The columns whose values each get a panel.").otherwise("none"),
            Opt::other("contours", "array of numbers", "The contours' levels; [] draws none.").otherwise("round ones"),
            Opt::flag("log_x", "Whether x is on a logarithmic axis.").default("false"),
            Opt::flag("log", "Whether y is.").default("false"),
        ],
        CAPTIONS,
    ])
    .known_as("heat map, contour plot, response surface")
    .on(&[Sort::Table])
    .gives(Gives::PLOT)
    .example(
        "let q = dataset(\"nile\");\n\
         let t = sweep(#{ capacity: [0, 200, 500], demand: [0.8, 0.9, 1.0] }, |p| q.reservoir(p).reliability);\n\
         heatmap(t, #{ x: \"capacity\", y: \"demand\", z: \"value\", labels: [\"reliability\"] })",
    );

fn heatmap(call: &Call) -> Result<Output> {
    let column = |option| call.get(option).optional(Arg::text);
    let heatmap = Heatmap {
        x: column("x")?,
        y: column("y")?,
        z: column("z")?,
        by: call.get("by").list(Arg::text)?,
        contours: call.get("contours").optional(|levels| levels.list(Arg::number))?,
        log: [call.get("log_x").flag()?, call.get("log").flag()?],
    };
    captioned(call, heatmap.of(&source(&call.get("table"))?)?)
}
