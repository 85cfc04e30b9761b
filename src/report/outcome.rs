//! How one entry of a batch ended, for the reports that cover many.

use std::time::Duration;

use super::{Report, Verdict};
use crate::Result;

pub(crate) struct Outcome {
    pub(crate) name: String,
    /// An error if it could not be done.
    pub(crate) report: Result<Report>,
    pub(crate) is_strict: bool,
    pub(crate) wall_time: Duration,
}

impl Outcome {
    pub(crate) fn passes(&self) -> bool {
        self.report.as_ref().is_ok_and(|report| report.verdict.passes(self.is_strict))
    }

    pub(crate) fn word(&self) -> &'static str {
        self.report.as_ref().map_or("ERROR", |report| report.verdict.word())
    }
}

/// Like `3 passed, 1 failed`.
pub(crate) fn tally(outcomes: &[Outcome]) -> String {
    let count = |verdict: Option<Verdict>| {
        outcomes.iter().filter(|outcome| outcome.report.as_ref().ok().map(|report| report.verdict) == verdict).count()
    };
    let others = [(Some(Verdict::Warn), "warned"), (Some(Verdict::Fail), "failed"), (None, "could not be run")];
    let others = others
        .into_iter()
        .filter(|(verdict, _)| count(*verdict) > 0)
        .map(|(verdict, word)| format!(", {} {word}", count(verdict)));
    format!("{} passed{}", count(Some(Verdict::Pass)), others.collect::<String>())
}
