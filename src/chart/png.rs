//! A typeset chart as PNG.

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::Tree;

use super::fonts::Failure;

const PIXELS_PER_INCH: f32 = 96.0;
/// They take seven bytes each while they are drawn.
const MOST_DOTS: f32 = 150e6;

pub fn encode(tree: &Tree, dpi: u32) -> Result<Vec<u8>, Failure> {
    let size = tree.size();
    let [width, height] = [size.width(), size.height()].map(|side| (side * dpi as f32 / PIXELS_PER_INCH).round());
    let image = (width * height <= MOST_DOTS).then(|| Pixmap::new(width as u32, height as u32)).flatten();
    let mut image = image.ok_or_else(|| format!("{width} by {height} dots are too many; choose a lower --dpi"))?;
    image.fill(Color::WHITE);
    resvg::render(tree, Transform::from_scale(width / size.width(), height / size.height()), &mut image.as_mut());

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, image.width(), image.height());
    let per_metre = (f64::from(dpi) / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    // Without alpha, which some publishers refuse.
    encoder.set_color(png::ColorType::Rgb);
    let mut dots = Vec::with_capacity(image.data().len() / 4 * 3);
    image.data().chunks_exact(4).for_each(|dot| dots.extend_from_slice(&dot[..3]));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&dots)?;
    writer.finish()?;
    Ok(file)
}
