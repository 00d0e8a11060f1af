//! A scene as PNG.

use ab_glyph::Font;
use plotters::prelude::*;

use super::font::{Fonts, advance};
use super::scene::{Anchor, INK, Label, Point, Scene, Shape, scaled, undrawable};
use crate::control;
use crate::error::Result;

/// Dots in one of the scene's pixels.
const DOTS: usize = 2;
/// plotters draws hard edges, so shapes are drawn this much larger and then averaged down.
const OVERSAMPLING: usize = 2;
/// A scene of more pixels than this is drawn at its own size, to spare memory.
const MOST_OVERSAMPLED: f64 = 4e6;
/// Dots in a metre, at 96 of the scene's pixels to the inch.
const RESOLUTION: u32 = 7559;

struct Image {
    width: usize,
    height: usize,
    /// Red, green and blue, row after row.
    bytes: Vec<u8>,
}

pub fn encode(scene: &Scene) -> Result<Vec<u8>> {
    let mut image = match scene.width * scene.height <= MOST_OVERSAMPLED {
        true => shapes(scene, DOTS * OVERSAMPLING)?.averaged(),
        false => shapes(scene, DOTS)?,
    };
    let fonts =
        Fonts::covering(&scene.labels.iter().map(|label| label.text.as_str()).collect::<String>());
    scene.labels.iter().for_each(|label| image.letter(label, &fonts));
    if let Some(label) = scene.labels.iter().find(|label| !fonts.covers(&label.text)) {
        control::warn(format!(
            "no font was found with the letters of \"{}\", so the PNG shows boxes; write an SVG, or install Noto Sans CJK",
            label.text
        ));
    }
    image.png().map_err(undrawable)
}

fn shapes(scene: &Scene, dots: usize) -> Result<Image> {
    let (scale, whole) = (dots as f64, |pixels: f64| pixels as usize * dots);
    let (width, height) = (whole(scene.width), whole(scene.height));
    let mut bytes = vec![u8::MAX; 3 * width * height];
    let mut backend = BitMapBackend::with_buffer(&mut bytes, (width as u32, height as u32));
    for (shape, colour) in &scene.shapes {
        control::check()?;
        let mut fill = |points: &[Point]| {
            backend.fill_polygon(
                points.iter().map(|&point| scaled(point, scale)).collect::<Vec<_>>(),
                colour,
            )
        };
        let drawn = match shape {
            // plotters fills a polygon's edge too, which adds one dot to its width.
            Shape::Line(points, width) => points
                .windows(2)
                .try_for_each(|ends| fill(&stroke(ends[0], ends[1], width - 1.0 / scale))),
            Shape::Area(points) => fill(points),
            Shape::Dot(centre, radius) => {
                backend.draw_circle(scaled(*centre, scale), (radius * scale) as u32, colour, true)
            }
        };
        drawn.map_err(undrawable)?;
    }
    drop(backend);
    Ok(Image { width, height, bytes })
}

/// The outline of one stretch of a line. Its blunt tips fill the corners, where plotters' own
/// thick lines grow spikes that would pass for data.
fn stroke(from: Point, to: Point, width: f64) -> [Point; 6] {
    let length = (to.0 - from.0).hypot(to.1 - from.1).max(1e-9);
    let (dx, dy) = ((to.0 - from.0) / length * width / 2.0, (to.1 - from.1) / length * width / 2.0);
    let moved = |(x, y): Point, by: Point| (x + by.0, y + by.1);
    let (left, right) = ((dy, -dx), (-dy, dx));
    [
        moved(from, (-dx, -dy)),
        moved(from, left),
        moved(to, left),
        moved(to, (dx, dy)),
        moved(to, right),
        moved(from, right),
    ]
}

impl Image {
    fn averaged(&self) -> Self {
        let (width, height) = (self.width / OVERSAMPLING, self.height / OVERSAMPLING);
        let mut bytes = Vec::with_capacity(3 * width * height);
        for rows in self.bytes.chunks_exact(3 * self.width * OVERSAMPLING) {
            let mut sums = vec![0; 3 * width];
            for row in rows.chunks_exact(3 * self.width) {
                for (x, dot) in row.chunks_exact(3).enumerate() {
                    (0..3).for_each(|channel| {
                        sums[x / OVERSAMPLING * 3 + channel] += usize::from(dot[channel])
                    });
                }
            }
            bytes.extend(sums.into_iter().map(|sum| (sum / OVERSAMPLING.pow(2)) as u8));
        }
        Self { width, height, bytes }
    }

    /// Draws a label letter by letter, since one name may need two fonts.
    fn letter(&mut self, label: &Label, fonts: &Fonts) {
        const HALF_CAPITAL: f64 = 0.36;
        let (em, (x, y)) = (label.size * DOTS as f64, scaled(label.at, DOTS as f64));
        let step = |letter| em * advance(fonts.with(letter), letter);
        let length: f64 = label.text.chars().map(step).sum();
        let mut pen = match label.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => -length / 2.0,
            Anchor::End => -length,
        };
        for letter in label.text.chars() {
            let font = fonts.with(letter);
            let line = em as f32 * font.height_unscaled() / font.units_per_em().unwrap_or(1000.0);
            let origin = (pen as f32, (HALF_CAPITAL * em).round() as f32);
            if let Some(outline) =
                font.outline_glyph(font.glyph_id(letter).with_scale_and_position(line, origin))
            {
                let corner = outline.px_bounds().min;
                outline.draw(|along, down, cover| {
                    let (along, down) =
                        (corner.x as i32 + along as i32, corner.y as i32 + down as i32);
                    match label.anchor {
                        Anchor::Upright => self.darken(x + down, y - along, cover),
                        _ => self.darken(x + along, y + down, cover),
                    }
                });
            }
            pen += step(letter);
        }
    }

    fn darken(&mut self, x: i32, y: i32, cover: f32) {
        if (0..self.width as i32).contains(&x) && (0..self.height as i32).contains(&y) {
            let at = 3 * (y as usize * self.width + x as usize);
            for (channel, ink) in self.bytes[at..at + 3].iter_mut().zip([INK.0, INK.1, INK.2]) {
                *channel = (f32::from(*channel)
                    + cover.min(1.0) * (f32::from(ink) - f32::from(*channel)))
                    as u8;
            }
        }
    }

    fn png(&self) -> std::result::Result<Vec<u8>, png::EncodingError> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: RESOLUTION,
            yppu: RESOLUTION,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.bytes)?;
        writer.finish()?;
        Ok(file)
    }
}
