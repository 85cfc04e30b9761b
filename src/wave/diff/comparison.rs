//! How two waveforms differ.

use std::fmt;

use serde::Serialize;

use crate::diagram::Diagram;
use crate::{JSON_FORMAT, Time, printable};

const MOST_SHOWN: usize = 20;

/// The outcome of a [`Diff`](super::Diff). It displays as text and serialises as JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[must_use = "a comparison that nobody looks at passes everything"]
#[non_exhaustive]
pub struct Comparison {
    format: u32,
    verdict: &'static str,
    /// The number of signals found on both sides.
    pub compared: usize,
    /// One for each signal that differs, the earliest first.
    pub differences: Vec<Difference>,
    /// The signals that only the first file has.
    pub only_in_a: Vec<String>,
    /// The signals that only the second file has.
    pub only_in_b: Vec<String>,
    /// Such as that a file was cut off, or that one ends earlier.
    pub warnings: Vec<String>,
    #[serde(skip)]
    files: [String; 2],
}

/// How one signal differs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Its name, after any renaming.
    pub signal: String,
    /// The number of separate stretches in which it differs.
    pub count: u64,
    /// When the first begins.
    #[serde(rename = "first_ps")]
    pub first: Time,
    /// Its value then in the first file, or its width if the widths differ.
    pub a: String,
    /// The same for the second file.
    pub b: String,
    #[serde(skip)]
    pub(super) diagram: Option<Diagram>,
}

impl Comparison {
    /// Whether both files have every chosen signal, and agree on each.
    pub fn is_same(&self) -> bool {
        self.differences.is_empty() && self.only_in_a.is_empty() && self.only_in_b.is_empty()
    }

    pub(super) fn new(files: [String; 2]) -> Self {
        let [only_in_a, only_in_b, warnings] = Default::default();
        Self {
            format: JSON_FORMAT,
            verdict: "",
            compared: 0,
            differences: Vec::new(),
            only_in_a,
            only_in_b,
            warnings,
            files,
        }
    }

    pub(super) fn conclude(&mut self, pairs: impl ExactSizeIterator<Item = Option<Difference>>, ends: [Time; 2]) {
        self.compared = pairs.len();
        self.differences = pairs.flatten().collect();
        self.differences.sort_by_key(|difference| difference.first);
        self.verdict = if self.is_same() { "same" } else { "different" };
        if ends[0] != ends[1] {
            self.warnings
                .push(format!("a ends at {} and b at {}; the shorter is taken to stay as it ended", ends[0], ends[1]));
        }
    }

    pub(crate) fn name_files(&mut self, files: [String; 2]) {
        self.files = files;
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b] = self.files.each_ref().map(|file| printable(file));
        if self.is_same() {
            writeln!(f, "SAME  {} signal(s) agree in {a} and {b}", self.compared)?;
        } else {
            writeln!(
                f,
                "DIFFERENT  {} of {} shared signal(s) differ; a is {a}, b is {b}",
                self.differences.len(),
                self.compared
            )?;
        }
        for (rank, Difference { signal, count, first, a, b, diagram }) in
            self.differences.iter().take(MOST_SHOWN).enumerate()
        {
            let [signal, a, b] = [signal, a, b].map(|text| printable(text));
            writeln!(f, "  {signal}: first at {first}, a = {a}, b = {b}; {count} time(s) in all")?;
            for line in diagram.iter().filter(|_| rank == 0).flat_map(Diagram::draw) {
                writeln!(f, "      {line}")?;
            }
        }
        if self.differences.len() > MOST_SHOWN {
            writeln!(f, "  and {} more; the JSON has them all", self.differences.len() - MOST_SHOWN)?;
        }
        for (side, names) in
            [("a", &self.only_in_a), ("b", &self.only_in_b)].into_iter().filter(|(_, names)| !names.is_empty())
        {
            let more = if names.len() > MOST_SHOWN {
                format!(" and {} more", names.len() - MOST_SHOWN)
            } else {
                String::new()
            };
            writeln!(f, "  only in {side}: {}{more}", printable(&names[..names.len().min(MOST_SHOWN)].join(", ")))?;
        }
        if !self.only_in_a.is_empty() || !self.only_in_b.is_empty() {
            writeln!(f, "  pair signals with --rename OLD=NEW, or leave them out with --ignore or --only")?;
        }
        self.warnings.iter().try_for_each(|warning| writeln!(f, "warning: {}", printable(warning)))
    }
}
