//! The last few changes of each line, from which timing diagrams are cut.

use std::ops::RangeInclusive;

use crate::Time;
use crate::board::{Change, Line};
use crate::diagram::Step;

const DEPTH: usize = 64;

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
