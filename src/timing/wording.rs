//! From the ledger's numbers to a report in words: what happened, the limit, and the cure.

use super::ledger::{Kept, Ledger, Limit, Measure, Subject, Tally};
use super::{Finding, RuleReport, Status};
use crate::board::Hookup;
use crate::diagram::{Diagram, Trace};
use crate::part::{Rule, RuleKind, Severity};
use crate::units::PS_MILLIHERTZ;
use crate::{Frequency, Level, Time};

/// A passing rule is tight when its slack is under this share of its limit.
const TIGHT_DIVISOR: i64 = 10;

impl Ledger {
    /// `end` is where the record stops; diagrams show nothing past it.
    pub(crate) fn report(&self, hookup: &Hookup, end: Time) -> Vec<RuleReport> {
        self.tallies.iter().map(|tally| Wording { ledger: self, hookup, tally, end }.report()).collect()
    }

    /// Whether any of the part file's own rules measured anything.
    pub(crate) fn has_timed_an_edge(&self) -> bool {
        self.tallies.iter().any(|tally| matches!(tally.subject, Subject::Edges(_)) && tally.checks > 0)
    }
}

struct Wording<'a> {
    ledger: &'a Ledger,
    hookup: &'a Hookup,
    tally: &'a Tally,
    end: Time,
}

impl Wording<'_> {
    fn rule(&self) -> Option<&Rule> {
        if let Subject::Edges(index) = self.tally.subject { self.hookup.part.rules.get(index) } else { None }
    }

    fn report(&self) -> RuleReport {
        let Tally { subject, checks, violations, uncertain, .. } = *self.tally;
        let (id, severity) = match subject {
            Subject::Edges(index) => {
                (self.hookup.part.rules[index].id.as_str(), self.hookup.part.rules[index].severity)
            }
            Subject::UnknownLevel => ("unknown-level", Severity::Fail),
            Subject::Refresh => ("refresh", Severity::Warn),
            Subject::ColumnOverlap => ("column-overlap", Severity::Warn),
            Subject::ShiftWhileLit => ("shift-while-lit", Severity::Warn),
            Subject::ColumnStuck => ("column-stuck", Severity::Warn),
        };
        let status = match (checks, violations, uncertain, severity) {
            (0, ..) => Status::NotExercised,
            (_, 1.., _, Severity::Fail) => Status::Fail,
            (_, 1.., _, Severity::Warn) => Status::Warn,
            (_, 0, 1.., _) => Status::Uncertain,
            (_, 0, 0, _) => Status::Pass,
        };
        let worst = self.tally.worst.as_ref().filter(|_| checks > 0);
        RuleReport {
            id: id.into(),
            status,
            checks,
            violations,
            worst_slack: worst.map(|worst| worst.measure.slack()),
            limit: self.limit(),
            cure: worst.or(self.tally.first.first()).and_then(|kept| self.cure(status, &kept.measure)),
            first: self.tally.first.iter().map(|kept| self.finding(kept)).collect(),
            worst: worst.map(|kept| self.finding(kept)),
        }
    }

    fn limit(&self) -> String {
        let refresh = self.hookup.part.figures.refresh.as_ref();
        match (self.rule(), self.tally.subject, refresh) {
            (Some(rule), ..) => rule.limit(),
            (_, Subject::Refresh, Some(rate)) => format!("at least {rate}"),
            (_, Subject::ColumnStuck, Some(rate)) => format!("at most {}", rate.value.period()),
            _ => "never".into(),
        }
    }

    fn finding(&self, Kept { measure, view, steps }: &Kept) -> Finding {
        let mut lines = vec![measure.start.0, measure.end.0];
        lines.dedup();
        let traces = lines.iter().zip(steps.iter().flatten());
        let diagram = Diagram {
            view: *view.start()..=(*view.end()).min(self.end).max(*measure.span().end()),
            window: measure.window(self.tally.is_setup),
            measured: measure.span(),
            traces: traces
                .map(|(line, steps)| Trace { name: self.hookup.line_name(*line), steps: steps.clone() })
                .collect(),
        };
        let is_timed = self.tally.subject != Subject::UnknownLevel;
        Finding {
            at: Some(measure.at),
            message: self.message(measure),
            pins: lines.iter().map(|line| self.hookup.route(*line)).collect::<Vec<_>>().join(", "),
            measured: is_timed.then_some(measure.measured),
            slack: is_timed.then(|| measure.slack()),
            diagram: Some(diagram),
        }
    }

    fn message(&self, measure: &Measure) -> String {
        let (start, end) = (self.hookup.line_name(measure.start.0), self.hookup.line_name(measure.end.0));
        let (time, slack) = (measure.measured, measure.slack());
        let size = time.max(-time);
        let is_clear = time >= Time::ZERO;
        let (Limit::Min(limit) | Limit::Max(limit)) = measure.limit;
        match (self.rule(), self.tally.subject) {
            (Some(rule), _) => {
                let [before, after] = if is_clear { ["before", "after"] } else { ["after", "before"] };
                let (from, to) = (self.hookup.part.edge_name(rule.start), self.hookup.part.edge_name(rule.end));
                let what = match rule.kind {
                    RuleKind::Setup => format!("{start} changed {size:.3} {before} the {from}"),
                    RuleKind::Hold if time == Time::ZERO => format!("{end} changed at the instant of the {from}"),
                    RuleKind::Hold => format!("{end} changed {size:.3} {after} the {from}"),
                    RuleKind::Width if rule.start.to == Some(Level::High) => format!("{start} was high for {time:.3}"),
                    RuleKind::Width => format!("{start} was low for {time:.3}"),
                    RuleKind::Period => format!("{time:.3} passed from one {from} to the next"),
                    RuleKind::Delay if start == end => format!("no {to} came within {time:.3} of the {from}"),
                    RuleKind::Delay => format!("the {to} came {size:.3} {after} the {from}"),
                };
                format!("{what}; the datasheet asks {} (slack {slack:.3})", rule.limit())
            }
            (_, Subject::Refresh) => {
                format!("{start} waited {time:.3} to turn on; the datasheet advises {limit} at most (slack {slack:.3})")
            }
            (_, Subject::ColumnStuck) => {
                format!("{start} stayed lit for {time:.3}; a whole frame is {limit} (slack {slack:.3})")
            }
            (_, Subject::ColumnOverlap) if is_clear => format!("{time:.3} passed between the light of two columns"),
            (_, Subject::ColumnOverlap) => {
                format!("{start} and {end} were lit together for {size:.3}; one at a time is advised")
            }
            (_, Subject::ShiftWhileLit) if is_clear => format!("{time:.3} lay between a shift and a lit column"),
            (_, Subject::ShiftWhileLit) => {
                format!("the register shifted {size:.3} inside a column's light, which smears it")
            }
            _ if start == end => format!("{start} went to an unknown level (x or z)"),
            _ => format!("{start} was unknown (x or z) when {end} captured it"),
        }
    }

    fn cure(&self, status: Status, measure: &Measure) -> Option<String> {
        let (slack, Limit::Min(limit) | Limit::Max(limit)) = (measure.slack(), measure.limit);
        let (start, end) = (self.hookup.line_name(measure.start.0), self.hookup.line_name(measure.end.0));
        let cure = match (status, self.rule(), self.tally.subject) {
            (Status::Uncertain, ..) => {
                format!(
                    "sample faster: a period of {} cannot tell a slack of {slack:.3} from none",
                    self.ledger.judging.sample_period
                )
            }
            (Status::Pass, ..) if slack >= limit / TIGHT_DIVISOR => return None,
            (_, Some(rule), _) => self.edge_cure(rule, measure),
            (Status::Pass, ..) => format!("tight: only {slack:.3} to spare"),
            (_, _, Subject::Refresh) => format!("turn {start} on at least every {limit}"),
            (_, _, Subject::ColumnStuck) => "keep the scan running, or take the columns or vb low when it stops".into(),
            (_, _, Subject::ColumnOverlap) => self.more(-slack, "of dead time between columns"),
            (_, _, Subject::ShiftWhileLit) => self.more(-slack, "of dead time between light and shifting"),
            _ if start == end => format!("drive {start} at all times, or pull it to a level"),
            _ => format!("reset what drives {start}, or start the checks after the reset"),
        };
        Some(cure)
    }

    fn edge_cure(&self, rule: &Rule, measure: &Measure) -> String {
        let (slack, part) = (measure.slack(), &self.hookup.part);
        let [start, end] = [measure.start.0, measure.end.0].map(|line| part.pin_name(self.hookup.pin_of(line)));
        let mut cure = match (measure.limit, slack < Time::ZERO) {
            (Limit::Max(_), true) => return format!("make it {:.3} shorter", -slack),
            (Limit::Min(_), true) if rule.max_rate.is_some() => {
                self.more(-slack, &format!("in each period of {start}"))
            }
            (Limit::Min(_), true) => self.more(-slack, &format!("of {}", rule.id)),
            (_, false) if slack == Time::ZERO => "tight: nothing to spare".into(),
            (_, false) => format!("tight: only {slack:.3} to spare"),
        };
        let board_lag = (measure.start.1.late - measure.start.1.source) - (measure.end.1.early - measure.end.1.source);
        let allowed_lag = slack + board_lag;
        if start != end && matches!(measure.limit, Limit::Min(_)) && allowed_lag >= Time::ZERO {
            let joint = if slack < Time::ZERO { "or on the board" } else { "on the board" };
            cure += &format!("; {joint}, {start} may lag {end} by at most {allowed_lag:.3}");
        }
        cure
    }

    /// `lack` in cycles of the design's clock where that is known.
    fn more(&self, lack: Time, what: &str) -> String {
        let Some(clock @ Frequency(rate)) = self.ledger.judging.clock else { return format!("{lack:.3} more {what}") };
        // Edges are rounded, so a picosecond over a whole cycle is still that cycle.
        match ((lack.0 - 1).max(1) as u128 * rate as u128).div_ceil(PS_MILLIHERTZ as u128) {
            1 => format!("one more cycle {what} at {clock}"),
            cycles => format!("{cycles} more cycles {what} at {clock}"),
        }
    }
}
