//! The displays as an eye sees them: a PNG of the end of a run, or a GIF of all of it.

use std::io;

use crate::display::{Face, Led, ROWS};
use crate::part::{Colour, Kind};
use crate::{Level, PartReport, Report};

/// In pixels, from one LED to the next.
const PITCH: usize = 8;
const MARGIN: usize = 2 * PITCH;
const LINE_HEIGHT: usize = (ROWS + 2) * PITCH;
const CELLS_A_LINE: usize = 20;
/// An eye sees a hundredth of the light as about a sixth as bright.
const EYE_EXPONENT: f64 = 0.4;
const UNLIT: f32 = 0.07;
const BACKGROUND: [f32; 3] = [14.0, 11.0, 11.0];
/// By [`Colour`], and last for what is unknown.
const INKS: [[f32; 3]; 5] =
    [[255.0, 36.0, 24.0], [255.0, 72.0, 20.0], [255.0, 196.0, 20.0], [110.0, 240.0, 40.0], [90.0, 170.0, 230.0]];
const UNKNOWN_INK: u8 = 4;
const SHADES: usize = 256 / INKS.len();
/// In hundredths of a second.
const SHOT_DELAY: u16 = 12;
const LAST_DELAY: u16 = 150;

/// Each pixel is an ink and its brightness.
struct Canvas {
    width: usize,
    pixels: Vec<(u8, f32)>,
}

/// An LED's light, and its centre in pixels.
type Spot = (Led, Colour, f64, [usize; 2]);

impl Canvas {
    /// `None` if no part has a face.
    fn new(parts: &[PartReport], faces: &[&Face]) -> Option<Self> {
        let spots = lay_out(parts, faces);
        let far = |axis: usize| spots.iter().map(|spot| spot.3[axis] + MARGIN).max();
        let (width, height) = (far(0)?, far(1)?);
        let mut canvas = Self { width, pixels: vec![(0, 0.0); width * height] };
        spots.into_iter().for_each(|spot| canvas.shine(spot));
        Some(canvas)
    }

    fn shine(&mut self, (led, colour, full_share, [x, y]): Spot) {
        let is_unknown = led.seen == Level::Unknown;
        let light = if is_unknown { 0.5 } else { (led.share / full_share).min(1.0).powf(EYE_EXPONENT) as f32 };
        let ink = if is_unknown { UNKNOWN_INK } else { colour as u8 };
        for (row, column) in
            (y - PITCH..y + PITCH).flat_map(|row| (x - PITCH..x + PITCH).map(move |column| (row, column)))
        {
            let distance = (column as f32 + 0.5 - x as f32).hypot(row as f32 + 0.5 - y as f32) / PITCH as f32;
            let (die, halo) = (((0.42 - distance) * 7.0).clamp(0.0, 1.0), (1.0 - distance).max(0.0).powi(2));
            let added = die * (UNLIT + 0.62 * light) + halo * 0.36 * light;
            let pixel = &mut self.pixels[row * self.width + column];
            *pixel = (if added >= pixel.1 { ink } else { pixel.0 }, pixel.1 + added);
        }
    }

    fn size<T: TryFrom<usize>>(&self) -> io::Result<(T, T)> {
        let size = T::try_from(self.width).ok().zip(T::try_from(self.pixels.len() / self.width).ok());
        size.ok_or_else(|| io::Error::other("the picture is too large"))
    }
}

fn rgb(ink: u8, brightness: f32) -> [u8; 3] {
    // The brightest light washes out towards white.
    let (body, glare) = ((brightness * 1.25).min(1.0), (brightness - 0.8).clamp(0.0, 0.2) * 1.6);
    std::array::from_fn(|channel| {
        let colour = BACKGROUND[channel] + (INKS[usize::from(ink)][channel] - BACKGROUND[channel]) * body;
        (colour + (255.0 - colour) * glare) as u8
    })
}

/// A line for each part, but an over-range part leads the digits after it.
fn lay_out(parts: &[PartReport], faces: &[&Face]) -> Vec<Spot> {
    let (mut spots, mut left, mut top) = (Vec::new(), MARGIN, MARGIN);
    for (index, (part, face)) in parts.iter().zip(faces).enumerate() {
        let is_latched = |part: &PartReport| matches!(part.looks.kind, Some(Kind::Numeric | Kind::Hexadecimal));
        let leads_digits = part.looks.kind == Some(Kind::OverRange) && parts.get(index + 1).is_some_and(is_latched);
        let mut spot = |led: Led, x: usize, y: usize| spots.push((led, part.looks.colour, face.full_share, [x, y]));
        for line in face.cells.chunks(CELLS_A_LINE) {
            for cell in line {
                let (width, point_row) = (cell.width(), if face.is_turned { 0 } else { ROWS - 1 });
                let body = left + if is_latched(part) { PITCH * 3 / 2 } else { 0 };
                let is_there = |place: usize| {
                    part.looks.kind.is_none_or(|kind| {
                        crate::display::has_led(kind, if face.is_turned { cell.leds.len() - 1 - place } else { place })
                    })
                };
                for (place, led) in cell.leds.iter().enumerate().filter(|(place, _)| is_there(*place)) {
                    spot(*led, body + place % width * PITCH, top + place / width * PITCH);
                }
                let point_columns = [(body - PITCH * 3 / 2).max(PITCH), body + width * PITCH + PITCH / 2];
                cell.points
                    .iter()
                    .zip(point_columns)
                    .for_each(|(point, x)| point.iter().for_each(|led| spot(*led, x, top + point_row * PITCH)));
                left = body + (width + 2) * PITCH - if part.looks.kind == Some(Kind::Strobed) { PITCH / 2 } else { 0 };
            }
            if !leads_digits {
                (left, top) = (MARGIN, top + LINE_HEIGHT);
            }
        }
    }
    spots
}

fn no_face() -> io::Error {
    io::Error::other("there is no display with a model, so nothing to draw")
}

pub(crate) fn png(report: &Report) -> io::Result<Vec<u8>> {
    let faces: Vec<&Face> = report.parts.iter().map(|part| &part.looks.face).collect();
    let canvas = Canvas::new(&report.parts, &faces).ok_or_else(no_face)?;
    let ((width, height), mut file) = (canvas.size()?, Vec::new());
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(
        &canvas.pixels.iter().flat_map(|(ink, brightness)| rgb(*ink, *brightness)).collect::<Vec<u8>>(),
    )?;
    writer.finish()?;
    Ok(file)
}

/// In slow motion, since a run is seldom a second long.
pub(crate) fn gif(report: &Report) -> io::Result<Vec<u8>> {
    let shot_count = report.parts.iter().map(|part| part.looks.film.shots.len()).min().unwrap_or(0);
    let mut shots: Vec<(Vec<u8>, u16)> = Vec::new();
    let mut size = (0, 0);
    for shot in 0..=shot_count {
        let is_last = shot == shot_count;
        let faces: Vec<&Face> = report
            .parts
            .iter()
            .map(|part| if is_last { &part.looks.face } else { &part.looks.film.shots[shot] })
            .collect();
        let canvas = Canvas::new(&report.parts, &faces).ok_or_else(no_face)?;
        let index = |(ink, brightness): &(u8, f32)| {
            ink * SHADES as u8 + (brightness.min(1.0) * (SHADES - 1) as f32).round() as u8
        };
        let (indices, delay): (Vec<u8>, _) =
            (canvas.pixels.iter().map(index).collect(), if is_last { LAST_DELAY } else { SHOT_DELAY });
        size = canvas.size()?;
        match shots.last_mut().filter(|(before, _)| *before == indices) {
            Some((_, longer)) => *longer += delay,
            None => shots.push((indices, delay)),
        }
    }
    let palette: Vec<u8> = (0..INKS.len() * SHADES)
        .flat_map(|index| rgb((index / SHADES) as u8, (index % SHADES) as f32 / (SHADES - 1) as f32))
        .collect();
    let mut encoder = gif::Encoder::new(Vec::new(), size.0, size.1, &palette).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
    for (indices, delay) in shots {
        let frame =
            gif::Frame { width: size.0, height: size.1, delay, buffer: indices.into(), ..gif::Frame::default() };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }
    encoder.into_inner()
}
