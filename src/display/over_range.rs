//! The over-range digit: a sign, a 1 and a point, each switched by its own pin.

use super::glow::Glow;
use super::{Cell, Face, Led};
use crate::board::{Change, Hookup, Line};
use crate::{Level, Time};

/// Each LED is marked with its pin's place in `PINS`.
pub(super) const LAYOUT: &str = "\
    ....2\
    ....2\
    .0..2\
    111.2\
    .0..2\
    ....2\
    ....2";
pub(super) const PINS: [&str; 4] = ["plus", "minus", "one", "dp"];

fn pin_at(mark: char) -> Option<usize> {
    mark.to_digit(10).map(|pin| pin as usize)
}

/// Each pattern with its two characters. The upright alone is no sign.
pub(super) fn readings() -> impl Iterator<Item = (u64, String)> {
    (0..8_usize).map(|lit| {
        let pattern = LAYOUT
            .chars()
            .fold(0, |pattern, mark| pattern << 1 | pin_at(mark).map_or(0, |pin| (lit >> pin & 1) as u64));
        (pattern, [[' ', '?', '-', '+'][lit & 3], [' ', '1'][lit >> 2]].iter().collect())
    })
}

#[derive(Clone)]
pub(crate) struct OverRange {
    /// The rightmost first.
    packages: Vec<[Line; 4]>,
    glows: Vec<Glow>,
    pub(super) revision: u64,
    pub(super) was_ever_lit: bool,
}

impl OverRange {
    pub(super) fn new(hookup: &Hookup) -> Option<Self> {
        let lines = |package| {
            let [plus, minus, one, dp] = PINS.map(|name| hookup.line(name, package));
            Some([plus?, minus?, one?, dp?])
        };
        let packages = (0..hookup.count).map(lines).collect::<Option<_>>()?;
        Some(Self { packages, glows: vec![Glow::default(); hookup.wires.len()], revision: 0, was_ever_lit: false })
    }

    pub(super) fn step(&mut self, now: Time, batch: &[Change]) {
        for change in batch {
            self.glows[change.line].set(now, change.to);
            self.was_ever_lit |= change.to == Level::High;
        }
        self.revision += 1;
    }

    pub(super) fn face(&self, now: Time) -> Face {
        let cell = |lines: &[Line; 4]| {
            let lights = lines.map(|line| self.glows[line].present(now));
            let leds = LAYOUT.chars().map(|mark| pin_at(mark).map_or(Led::DARK, |pin| lights[pin])).collect();
            Cell { leds, points: [None, Some(lights[3])] }
        };
        Face { cells: self.packages.iter().rev().map(cell).collect(), full_share: 1.0, is_turned: false }
    }
}

/// Each pin's name and light, read back from a cell.
pub(super) fn lights(cell: &Cell) -> impl Iterator<Item = (&'static str, Led)> {
    let led_of = |pin| LAYOUT.chars().position(|mark| pin_at(mark) == Some(pin)).map(|place| cell.leds[place]);
    PINS.into_iter().enumerate().filter_map(move |(pin, name)| Some((name, led_of(pin).or(cell.points[1])?)))
}
