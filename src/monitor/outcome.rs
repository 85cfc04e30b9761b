//! The report on one chip.

use serde::Serialize;

use super::{Film, Monitor, NEVER};
use crate::display::{Face, Metrics};
use crate::part::{Colour, Kind};
use crate::timing::{RuleReport, stated_rules};

/// What one display showed, and how its pins met the datasheet.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PartReport {
    /// The part number, in lower case, or the name in a part file.
    pub part: String,
    /// The number of packages.
    pub count: usize,
    /// The dots read from left to right; `?` for what cannot be read.
    pub text: String,
    /// Seven rows of what an eye sees at the end: `#` lit, `.` dark, `?` unknown.
    pub dots: Vec<String>,
    /// Every rule of the part.
    pub rules: Vec<RuleReport>,
    /// Light and power at the end.
    pub metrics: Metrics,
    /// What drove each pin.
    pub pins: Vec<PinReport>,
    #[serde(skip)]
    pub(crate) looks: Looks,
}

/// What a picture needs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Looks {
    pub(crate) kind: Option<Kind>,
    pub(crate) colour: Colour,
    pub(crate) face: Face,
    pub(crate) film: Film,
}

/// What drove one pin.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PinReport {
    /// The pin's name in the part.
    pub pin: String,
    /// Its signals, or its tied level.
    pub signals: String,
    /// False if the pin was matched by name or left at its default.
    pub given: bool,
}

impl PartReport {
    /// The rule called `id`.
    ///
    /// # Panics
    ///
    /// If the part has no such rule, so that a misspelt one cannot pass a test.
    #[track_caller]
    pub fn rule(&self, id: &str) -> &RuleReport {
        match self.rules.iter().find(|rule| rule.id == id) {
            Some(rule) => rule,
            None => panic!(
                "{} has no rule `{id}`; {}",
                self.part,
                crate::suggest::hint(id, self.rules.iter().map(|rule| &*rule.id))
            ),
        }
    }
}

impl Monitor {
    /// Ends the record at the source's present time. What is wrong beyond any one rule goes to the two lists.
    pub(crate) fn report(mut self, failures: &mut Vec<String>, warnings: &mut Vec<String>) -> PartReport {
        let end = self.close();
        self.pins.catch_up(end);
        self.pins.ledger.cut_diagrams(&self.pins.history, NEVER);
        let mut film = std::mem::take(&mut self.pins.film);
        film.shots = film.shots.into_iter().map(|shot| self.mounted(shot)).collect();

        let (hookup, pins, name) = (&self.hookup, &self.pins, &self.hookup.part.name);
        if !pins.ledger.has_timed_an_edge() && !pins.model.was_ever_lit() {
            let what = if hookup.part.rules.is_empty() {
                "nothing was ever lit"
            } else {
                "none of its timing rules was exercised"
            };
            failures
                .push(format!("{name}: {what}, and silence is not a pass; check the wiring, the clock and the reset"));
        }
        let floating: Vec<String> = pins.edges.floating_lines().map(|line| hookup.line_name(line)).collect();
        if !floating.is_empty() {
            warnings.push(format!("{name}: {} never had a known level; drive or tie each", floating.join(", ")));
        }
        let mut rules = pins.ledger.report(hookup, end);
        rules.extend(stated_rules(hookup, pins.model.busiest_share(end)));
        let face = self.mounted(pins.model.face(end));
        let wiring = hookup.part.pins.keys().zip(&hookup.pins);
        PartReport {
            part: name.clone(),
            count: hookup.count,
            text: face.text(&self.font),
            dots: face.dots(),
            rules,
            metrics: pins.model.metrics(hookup, end),
            pins: wiring
                .map(|(pin, wired)| PinReport {
                    pin: pin.clone(),
                    signals: wired.signals.clone(),
                    given: wired.is_given,
                })
                .collect(),
            looks: Looks { kind: hookup.part.kind, colour: hookup.part.colour, face, film },
        }
    }
}
