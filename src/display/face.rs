//! What an eye sees, and how it reads as dots and text.

use super::Font;
use crate::Level;

pub(crate) const ROWS: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Led {
    /// High if it reads as lit. A ghost has some light and reads as dark.
    pub(crate) seen: Level,
    /// The share of the time for which it was, or may have been, on.
    pub(crate) share: f64,
}

impl Led {
    pub(crate) const DARK: Self = Self { seen: Level::Low, share: 0.0 };

    pub(crate) fn mark(self) -> char {
        match self.seen {
            Level::High => '#',
            Level::Low => '.',
            Level::Unknown => '?',
        }
    }
}

/// One character.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    /// Row by row from the top left.
    pub(crate) leds: Vec<Led>,
    /// The left and the right point, where the part has them.
    pub(crate) points: [Option<Led>; 2],
}

impl Cell {
    pub(crate) fn width(&self) -> usize {
        self.leds.len() / ROWS
    }

    /// A bit a lit LED, the first highest; `None` if any is unknown.
    fn pattern(&self) -> Option<u64> {
        self.leds
            .iter()
            .try_fold(0, |pattern, led| led.seen.is_known().then(|| pattern << 1 | u64::from(led.seen == Level::High)))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Face {
    /// Left to right.
    pub(crate) cells: Vec<Cell>,
    /// An LED's share at full brightness: a fifth where five columns take turns.
    pub(crate) full_share: f64,
    /// Its points are then at the top.
    pub(crate) is_turned: bool,
}

impl Face {
    pub(crate) fn turned(mut self) -> Self {
        self.cells.reverse();
        for cell in &mut self.cells {
            cell.leds.reverse();
            cell.points.reverse();
        }
        Self { is_turned: !self.is_turned, ..self }
    }

    pub(crate) fn dots(&self) -> Vec<String> {
        let row_of = |cell: &Cell, row: usize| {
            cell.leds[row * cell.width()..][..cell.width()].iter().map(|led| led.mark()).collect()
        };
        let rows = if self.cells.is_empty() { 0 } else { ROWS };
        (0..rows)
            .map(|row| self.cells.iter().map(|cell| row_of(cell, row)).collect::<Vec<String>>().join(" "))
            .collect()
    }

    pub(crate) fn text(&self, font: &Font) -> String {
        let mut text = String::new();
        for cell in &self.cells {
            let [left, right] = cell.points.map(|point| point.map_or(Level::Low, |led| led.seen));
            let pattern = cell.pattern().filter(|_| left.is_known() && right.is_known());
            let point = |level| if level == Level::High { "." } else { "" };
            text.extend([point(left), pattern.and_then(|pattern| font.read(pattern)).unwrap_or("?"), point(right)]);
        }
        text
    }
}
