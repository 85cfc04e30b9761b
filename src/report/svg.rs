//! A timing diagram's geometry, for the page's template.

use std::fmt::Write;

use crate::diagram::{Diagram, Trace};
use crate::{Level, Time};

const LEFT: f64 = 84.0;
const WIDTH: f64 = 400.0;
const TOP: f64 = 24.0;
const SWING: f64 = 20.0;
const ROW: f64 = 34.0;

pub(super) struct Drawing {
    pub(super) height: f64,
    /// Where the traces end.
    pub(super) bottom: f64,
    /// `None` for a rule that only forbids an overlap.
    pub(super) window: Option<Span>,
    pub(super) measured: Span,
    pub(super) waves: Vec<Wave>,
}

pub(super) struct Span {
    pub(super) x: f64,
    pub(super) width: f64,
    pub(super) middle: f64,
    pub(super) length: String,
}

pub(super) struct Wave {
    pub(super) name: String,
    pub(super) label_y: f64,
    pub(super) line: String,
    /// Where the level is unknown, or the edge may be anywhere.
    pub(super) doubt: String,
}

impl Diagram {
    fn x(&self, time: Time) -> f64 {
        (LEFT + WIDTH * self.share(time).clamp(0.0, 1.0)).round()
    }

    pub(super) fn drawing(&self) -> Drawing {
        let span = |span: &std::ops::RangeInclusive<Time>| {
            let (left, right) = (self.x(*span.start()), self.x(*span.end()));
            Span {
                x: left,
                width: right - left,
                middle: (left + right) / 2.0,
                length: format!("{:.3}", *span.end() - *span.start()),
            }
        };
        let bottom = TOP + ROW * self.traces.len() as f64;
        Drawing {
            height: bottom + 22.0,
            bottom,
            window: (self.window.start() != self.window.end()).then(|| span(&self.window)),
            measured: span(&self.measured),
            waves: self
                .traces
                .iter()
                .zip(0..)
                .map(|(trace, row)| self.wave_at(trace, TOP + ROW * f64::from(row) + 4.0))
                .collect(),
        }
    }

    fn wave_at(&self, trace: &Trace, top: f64) -> Wave {
        let (mut line, mut doubt) = (String::new(), String::new());
        for (index, step) in trace.steps.iter().enumerate() {
            let (early, late) = (self.x(step.early), self.x(step.late));
            let end = trace.steps.get(index + 1).map_or(LEFT + WIDTH, |next| self.x(next.early)).max(late);
            let (y, doubt_end) = match step.level {
                Level::High => (top, late),
                Level::Low => (top + SWING, late),
                Level::Unknown => (top + SWING / 2.0, end),
            };
            let _ = write!(line, "{}{late} {y}H{end}", if index == 0 { 'M' } else { 'L' });
            if doubt_end > early {
                let _ = write!(doubt, "M{early} {top}H{doubt_end}v{SWING}H{early}z");
            }
        }
        Wave { name: trace.name.clone(), label_y: top + SWING - 5.0, line, doubt }
    }
}
