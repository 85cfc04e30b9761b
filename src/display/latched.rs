//! Numeric and hexadecimal digits: a transparent latch, a decoder and 20 LEDs.

use super::font::latched_glyphs;
use super::glow::Glow;
use super::{Cell, Face, Led, ROWS};
use crate::board::{Change, Hookup, Line};
use crate::part::{Kind, Side};
use crate::timing::Breach;
use crate::{Level, Time};

pub(super) const WIDTH: usize = 4;
const POINT_BIT: usize = 4;

/// What the codes 0 to 15 show: `#` is the test pattern.
pub(super) fn decoded(kind: Kind) -> &'static str {
    if kind == Kind::Numeric { "0123456789#  -  " } else { "0123456789ABCDEF" }
}

#[derive(Clone)]
struct Digit {
    enable: Line,
    /// The code, lowest bit first, and then the point if it is latched.
    inputs: Vec<Line>,
    latch: [Level; 5],
    blank: Option<Line>,
    bare_points: [Option<Line>; 2],
}

#[derive(Clone)]
pub(crate) struct Latched {
    /// The rightmost first.
    digits: Vec<Digit>,
    levels: Vec<Level>,
    /// By line, for those that switch light directly. All of them light when low.
    glows: Vec<Option<Glow>>,
    patterns: [u64; 16],
    point: Side,
    pub(super) revision: u64,
}

impl Latched {
    pub(super) fn new(hookup: &Hookup) -> Option<Self> {
        let data = hookup.part.pins.get_index_of("data")?;
        let digit = |package| {
            let line = |name| hookup.line(name, package);
            let inputs = hookup.lines(data, package).chain(line("dp")).collect();
            let bare_points = [line("dp_left"), line("dp_right")];
            Some(Digit {
                enable: line("enable")?,
                inputs,
                latch: Default::default(),
                blank: line("blank"),
                bare_points,
            })
        };
        let digits: Vec<Digit> = (0..hookup.count).map(digit).collect::<Option<_>>()?;
        let mut glows = vec![None; hookup.wires.len()];
        for line in digits.iter().flat_map(|digit| digit.bare_points.iter().chain([&digit.blank])).flatten() {
            glows[*line] = Some(Glow::default());
        }
        let (labels, glyphs) = (decoded(hookup.part.kind?).as_bytes(), latched_glyphs());
        let patterns = std::array::from_fn(|code| glyphs.get(&char::from(labels[code])).copied().unwrap_or(0));
        Some(Self {
            digits,
            levels: vec![Level::Unknown; glows.len()],
            glows,
            patterns,
            point: hookup.part.point,
            revision: 0,
        })
    }

    pub(super) fn step(&mut self, now: Time, batch: &[Change], breaches: &[Breach]) {
        for change in batch {
            self.levels[change.line] = change.to;
            if let Some(glow) = &mut self.glows[change.line] {
                glow.set(now, !change.to);
                self.revision += 1;
            }
        }
        for digit in &mut self.digits {
            let (before, enable) = (digit.latch, self.levels[digit.enable]);
            for (held, line) in digit.latch.iter_mut().zip(&digit.inputs) {
                let is_spoilt = || {
                    breaches
                        .iter()
                        .any(|breach| breach.clock == digit.enable && breach.data.is_none_or(|data| data == *line))
                };
                *held = match enable {
                    Level::Low => self.levels[*line],
                    Level::High if !is_spoilt() => *held,
                    // Open or shut, a latch whose input agrees with it stays as it is.
                    Level::Unknown if *held == self.levels[*line] => *held,
                    _ => Level::Unknown,
                };
            }
            self.revision += u64::from(digit.latch != before);
        }
    }

    pub(super) fn face(&self, now: Time) -> Face {
        Face {
            cells: self.digits.iter().rev().map(|digit| self.cell(digit, now)).collect(),
            full_share: 1.0,
            is_turned: false,
        }
    }

    fn cell(&self, digit: &Digit, now: Time) -> Cell {
        let glow = |line: Option<Line>| self.glows[line?].as_ref();
        let light = glow(digit.blank).map_or(Led { seen: Level::High, share: 1.0 }, |glow| glow.lingering(now));
        let led = |wanted: Level| match (wanted, light.seen) {
            (Level::Low, _) | (_, Level::Low) => Led::DARK,
            (Level::High, _) => light,
            (Level::Unknown, _) => Led { seen: Level::Unknown, ..light },
        };
        // An LED is known if every code that the latch may hold agrees on it.
        let may_hold = |code: &usize| (0..POINT_BIT).all(|bit| digit.latch[bit] != Level::from(code >> bit & 1 == 0));
        let (always, ever) = (0..16)
            .filter(may_hold)
            .fold((u64::MAX, 0), |(all, any), code| (all & self.patterns[code], any | self.patterns[code]));
        let wanted = |bit: usize| {
            if (always ^ ever) >> bit & 1 == 1 { Level::Unknown } else { Level::from(always >> bit & 1 == 1) }
        };
        let mut points = digit.bare_points.map(|line| glow(line).map(|glow| glow.present(now)));
        if digit.inputs.len() > POINT_BIT {
            points[self.point as usize] = Some(led(!digit.latch[POINT_BIT]));
        }
        Cell { leds: (0..WIDTH * ROWS).rev().map(|bit| led(wanted(bit))).collect(), points }
    }
}
