//! What each kind of part can show, for its sheet and its picture.

use super::ROWS;
use super::font::latched_glyphs;
use super::latched::{WIDTH, decoded};
use super::over_range::{LAYOUT, PINS};
use crate::part::Kind;

/// Each code or pin, with the rows that it lights. A strobed part has none of its own.
pub(crate) fn glyphs(kind: Kind) -> Vec<(String, Vec<String>)> {
    let rows = |lit: Vec<bool>| {
        lit.chunks(lit.len() / ROWS).map(|row| row.iter().map(|lit| if *lit { '#' } else { '.' }).collect()).collect()
    };
    match kind {
        Kind::Strobed => Vec::new(),
        Kind::Numeric | Kind::Hexadecimal => {
            let patterns = latched_glyphs();
            let lit = |label: char| {
                (0..WIDTH * ROWS)
                    .rev()
                    .map(|bit| patterns.get(&label).is_some_and(|pattern| pattern >> bit & 1 == 1))
                    .collect()
            };
            decoded(kind).chars().enumerate().map(|(code, label)| (format!("code {code}"), rows(lit(label)))).collect()
        }
        Kind::OverRange => PINS
            .iter()
            .zip('0'..='2')
            .map(|(pin, mark)| (pin.to_string(), rows(LAYOUT.chars().map(|own| own == mark).collect())))
            .collect(),
    }
}

/// Whether there is an LED at this place of a cell, counted row by row.
pub(crate) fn has_led(kind: Kind, place: usize) -> bool {
    match kind {
        Kind::Strobed => true,
        Kind::Numeric | Kind::Hexadecimal => {
            (place / WIDTH).is_multiple_of(3) || [0, WIDTH - 1].contains(&(place % WIDTH))
        }
        Kind::OverRange => LAYOUT.as_bytes()[place] != b'.',
    }
}
