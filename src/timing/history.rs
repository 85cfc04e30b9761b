//! The last few changes of each line, from which timing diagrams are cut.

use std::ops::RangeInclusive;

use crate::board::{Change, Line};
use crate::{Level, Time};

const DEPTH: usize = 64;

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

#[derive(Clone)]
struct Ring {
    steps: [Step; DEPTH],
    count: usize,
}

#[derive(Clone)]
pub(crate) struct History(Vec<Ring>);

impl History {
    pub(crate) fn new(lines: usize) -> Self {
        Self(vec![Ring { steps: [Step::default(); DEPTH], count: 0 }; lines])
    }

    #[inline]
    pub(crate) fn push(&mut self, change: &Change) {
        let ring = &mut self.0[change.line];
        ring.steps[ring.count % DEPTH] = Step { early: change.stamp.early, late: change.stamp.late, level: change.to };
        ring.count += 1;
    }

    /// The steps of `line` that bear on `view`.
    pub(super) fn cut(&self, line: Line, view: &RangeInclusive<Time>) -> Vec<Step> {
        let ring = &self.0[line];
        let kept = (ring.count.saturating_sub(DEPTH)..ring.count).map(|index| ring.steps[index % DEPTH]);
        let mut steps: Vec<Step> = kept.filter(|step| step.early <= *view.end()).collect();
        steps.drain(..steps.iter().rposition(|step| step.late <= *view.start()).unwrap_or(0));
        steps
    }
}
