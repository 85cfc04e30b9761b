//! A few wires around one moment, and their drawing in text.

use std::ops::RangeInclusive;

use crate::{Level, Time};

const COLUMNS: usize = 48;

/// Some lines around one measurement.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagram {
    pub(crate) view: RangeInclusive<Time>,
    /// The datasheet's window. It has no length for a rule that only forbids an overlap.
    pub(crate) window: RangeInclusive<Time>,
    pub(crate) measured: RangeInclusive<Time>,
    pub(crate) traces: Vec<Trace>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trace {
    pub(crate) name: String,
    /// In time order; the first may lie before the view. Nothing is known before it.
    pub(crate) steps: Vec<Step>,
}

/// A line goes to `level` somewhere from `early` to `late`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Step {
    pub(crate) early: Time,
    pub(crate) late: Time,
    pub(crate) level: Level,
}

impl Diagram {
    /// Where `time` lies in the view, from 0 to 1 if inside it.
    pub(crate) fn share(&self, time: Time) -> f64 {
        (time - *self.view.start()).0 as f64 / (*self.view.end() - *self.view.start()).0.max(1) as f64
    }

    fn column(&self, time: Time) -> i64 {
        (self.share(time) * (COLUMNS - 1) as f64).round().clamp(-1.0, COLUMNS as f64) as i64
    }

    /// A line a trace, then a ruler under the window, or under what was measured if there is none.
    pub(crate) fn draw(&self) -> Vec<String> {
        let margin = self.traces.iter().map(|trace| trace.name.chars().count()).max().unwrap_or(0);
        let mut lines: Vec<String> =
            self.traces.iter().map(|trace| format!("{:margin$}  {}", trace.name, self.wave(trace))).collect();
        let span = if self.window.start() == self.window.end() { &self.measured } else { &self.window };
        let [left, right] =
            [span.start(), span.end()].map(|time| self.column(*time).clamp(0, COLUMNS as i64 - 1) as usize);
        let length = format!("{:.3}", *span.end() - *span.start());
        let ruler = match (right - left).checked_sub(3) {
            Some(room) if room >= length.len() => format!("|<{length:-^room$}>|"),
            _ if span.start() == span.end() => "^".into(),
            _ => format!("|{}| {length}", "-".repeat((right - left).saturating_sub(1))),
        };
        lines.push(format!("{:margin$}  {:left$}{ruler}", "", ""));
        lines
    }

    fn wave(&self, trace: &Trace) -> String {
        let mut cells = [' '; COLUMNS];
        for (index, step) in trace.steps.iter().enumerate() {
            let (edge, flat) = match step.level {
                Level::High => ('/', '‾'),
                Level::Low => ('\\', '_'),
                Level::Unknown => ('x', 'x'),
            };
            let (early, late) = (self.column(step.early), self.column(step.late));
            let is_crowded = index > 1 && self.column(trace.steps[index - 1].late) >= early;
            for (cell, column) in cells.iter_mut().zip(0..).filter(|(_, column)| *column >= early) {
                *cell = match (column <= late && index > 0, is_crowded) {
                    (true, true) => '|',
                    (true, false) => edge,
                    (false, _) => flat,
                };
            }
        }
        cells.iter().collect()
    }
}
