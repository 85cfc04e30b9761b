//! Glyphs as dot art, and the text that each stands for.

use std::collections::HashMap;
use std::path::Path;

use super::ROWS;
use crate::files::read_text;
use crate::part::Kind;
use crate::{Error, Result};

const LATCHED: &str = include_str!("../../fonts/4x7.txt");
const STROBED: [&str; 2] = [include_str!("../../fonts/5x7.txt"), include_str!("../../fonts/5x7-variants.txt")];

/// Only an exact match is read: the nearest glyph would pass a wrong or missing dot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Font(HashMap<u64, String>);

impl Font {
    /// The glyphs in `own` come before the built-in ones.
    pub(crate) fn new(kind: Option<Kind>, own: Option<&Path>) -> Result<Self> {
        let (width, built_in): (usize, &[&str]) = match kind {
            Some(Kind::Strobed) => (5, &STROBED),
            Some(Kind::Numeric | Kind::Hexadecimal) => (4, &[LATCHED]),
            Some(Kind::OverRange) => return Ok(Self(super::over_range::readings().collect())),
            None => return Ok(Self::default()),
        };
        let mut glyphs = vec![(' ', 0)];
        if let Some(path) = own {
            let refuse = |(line, message)| Error::unusable(format!("{}:{line}: {message}", path.display()));
            glyphs.extend(parse(&read_text(path)?, width).map_err(refuse)?);
        }
        glyphs.extend(built_in.iter().flat_map(|art| parse(art, width).unwrap_or_default()));
        Ok(Self(glyphs.into_iter().rev().map(|(label, pattern)| (pattern, label.to_string())).collect()))
    }

    pub(super) fn read(&self, pattern: u64) -> Option<&str> {
        self.0.get(&pattern).map(String::as_str)
    }
}

/// The patterns of the latched digits, by label.
pub(super) fn latched_glyphs() -> HashMap<char, u64> {
    parse(LATCHED, 4).unwrap_or_default().into_iter().collect()
}

/// Blocks of a line of labels over seven rows, with space between glyphs. An error has its line.
fn parse(art: &str, width: usize) -> Result<Vec<(char, u64)>, (usize, String)> {
    let mut lines = art.lines().zip(1..).filter(|(line, _)| !line.starts_with("//") && !line.trim().is_empty());
    let mut glyphs = Vec::new();
    while let Some((labels, first_line)) = lines.next() {
        let mut block: Vec<(char, u64)> =
            labels.chars().filter(|c| !c.is_whitespace()).map(|label| (label, 0)).collect();
        for _ in 0..ROWS {
            let (row, line) = lines.next().ok_or((first_line, format!("these labels need {ROWS} rows under them")))?;
            let pieces: Vec<&str> = row.split_whitespace().collect();
            if pieces.len() != block.len()
                || pieces.iter().any(|piece| piece.len() != width || piece.contains(|c| !"#.".contains(c)))
            {
                let count = block.len();
                return Err((
                    line,
                    format!("this row needs {width} of `#` or `.` for each of the {count} labels on line {first_line}"),
                ));
            }
            for ((_, pattern), piece) in block.iter_mut().zip(pieces) {
                *pattern = piece.chars().fold(*pattern, |pattern, dot| pattern << 1 | u64::from(dot == '#'));
            }
        }
        glyphs.extend(block);
    }
    if glyphs.is_empty() {
        Err((1, "there are no glyphs; write a line of labels over seven rows of dots".into()))
    } else {
        Ok(glyphs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_built_in_pattern_has_two_readings() {
        let glyphs: Vec<(char, u64)> = STROBED.iter().flat_map(|art| parse(art, 5).unwrap()).collect();
        assert_eq!(glyphs[..94].iter().map(|glyph| glyph.0).collect::<String>(), ('!'..='~').collect::<String>());
        for (label, pattern) in &glyphs {
            assert_eq!(glyphs.iter().filter(|other| other.1 == *pattern).count(), 1, "{label}");
        }
        assert_eq!(latched_glyphs().len(), 18);
    }
}
