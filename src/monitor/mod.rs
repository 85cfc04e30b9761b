//! One attached chip. Timed pin changes go in, from a simulation or a file alike, and its report comes out.

mod film;
mod outcome;

use std::sync::Arc;

pub(crate) use film::Film;
pub use outcome::{PartReport, PinReport};

use crate::board::{Change, Chip, DelayLine, Drift, Hookup, Line, Stamp};
use crate::display::{CHARACTERS_A_PACKAGE, Face, Font, Model};
use crate::part::Kind;
use crate::timing::{EdgeRules, History, Judging, Ledger, ScanRules};
use crate::wave::Wire;
use crate::{Level, Result, Time};

const NEVER: Time = Time(i64::MAX);

#[derive(Clone)]
pub(crate) struct Monitor {
    pub(crate) hookup: Arc<Hookup>,
    font: Arc<Font>,
    is_upside_down: bool,
    /// The source's time, at which `staged` changes.
    now: Time,
    /// By line: the source's level before `now`, and at it. Of several changes at one time the last counts.
    levels: Vec<[Level; 2]>,
    staged: Vec<Line>,
    delay_line: Option<DelayLine>,
    batch: Vec<Change>,
    pins: Pins,
}

/// All that sees the changes as they reach the chip.
#[derive(Clone)]
struct Pins {
    now: Time,
    edges: EdgeRules,
    scan: Option<ScanRules>,
    ledger: Ledger,
    history: History,
    model: Model,
    film: Film,
}

impl Pins {
    #[inline]
    fn step(&mut self, now: Time, batch: &[Change]) {
        if now > self.ledger.next_cut.min(self.film.next_shot) {
            self.catch_up(now);
        }
        self.now = now;
        batch.iter().for_each(|change| self.history.push(change));
        if let Some(scan) = &mut self.scan {
            scan.step(batch, &mut self.ledger);
        }
        self.model.step(now, batch, self.edges.step(batch, &mut self.ledger));
    }

    #[cold]
    fn catch_up(&mut self, now: Time) {
        self.ledger.cut_diagrams(&self.history, now);
        self.film.shoot_until(now, &self.model);
    }
}

impl Monitor {
    pub(crate) fn new(chip: &Chip, hookup: Hookup, judging: Judging, is_filmed: bool) -> Result<Self> {
        let font = Font::new(hookup.part.kind, chip.font.as_ref().map(|font| chip.folder.join(font)).as_deref())?;
        let mut ledger = Ledger::new(judging, Drift(hookup.board.clock_tolerance));
        let (edges, scan) = (EdgeRules::new(&hookup, &mut ledger), ScanRules::new(&hookup, &mut ledger));
        let (lines, model) = (hookup.wires.len(), Model::new(&hookup));
        Ok(Self {
            font: Arc::new(font),
            is_upside_down: chip.upside_down,
            now: Time::ZERO,
            levels: vec![Default::default(); lines],
            staged: Vec::new(),
            delay_line: DelayLine::new(&hookup),
            batch: Vec::new(),
            pins: Pins {
                now: Time::ZERO,
                edges,
                scan,
                ledger,
                history: History::new(lines),
                model,
                film: Film::new(is_filmed),
            },
            hookup: Arc::new(hookup),
        })
    }

    pub(crate) fn judging(&mut self) -> &mut Judging {
        &mut self.pins.ledger.judging
    }

    /// Begins the record at `time`, with the tied pins at their levels.
    pub(crate) fn start(&mut self, time: Time) {
        (self.now, self.pins.now) = (time, time);
        self.pins.film.start(time);
        for change in self.tied_levels() {
            self.set(change.line, change.to);
        }
    }

    fn tied_levels(&self) -> Vec<Change> {
        let tied = |(line, wire): (Line, &Wire)| match *wire {
            Wire::Tied(to) => Some(Change { line, to, stamp: Stamp::exact(self.now) }),
            Wire::Bit { .. } => None,
        };
        self.hookup.wires.iter().enumerate().filter_map(tied).collect()
    }

    /// The source of `line` is at `level` now.
    #[inline]
    pub(crate) fn set(&mut self, line: Line, level: Level) {
        let [before, staged] = &mut self.levels[line];
        if *staged == *before && level != *before && !self.staged.contains(&line) {
            self.staged.push(line);
        }
        *staged = level;
    }

    /// Moves the source's time on, which settles what was set.
    #[inline]
    pub(crate) fn advance(&mut self, time: Time) {
        if !self.staged.is_empty() {
            self.send_staged();
        }
        self.now = time;
        if self.delay_line.is_some() {
            self.receive(time);
        }
    }

    #[inline]
    fn send_staged(&mut self) {
        self.batch.clear();
        for line in self.staged.drain(..) {
            let [before, to] = self.levels[line];
            if before != to {
                self.levels[line][0] = to;
                self.batch.push(Change { line, to, stamp: Stamp::exact(self.now) });
            }
        }
        match &mut self.delay_line {
            Some(delay_line) => self.batch.iter().for_each(|change| delay_line.send(change.line, change.to, self.now)),
            None if self.batch.is_empty() => {}
            None => self.pins.step(self.now, &self.batch),
        }
    }

    fn receive(&mut self, limit: Time) {
        while let Some(time) = self.delay_line.as_mut().and_then(|line| line.receive(limit, &mut self.batch)) {
            self.pins.step(time, &self.batch);
        }
    }

    /// Judges all that is still on its way or open, as if the record ended now, and gives the time at the pins.
    fn close(&mut self) -> Time {
        self.advance(self.now);
        self.receive(NEVER);
        let Pins { edges, scan, ledger, now, .. } = &mut self.pins;
        *now = self.now.max(*now);
        edges.close(*now, ledger);
        scan.iter_mut().for_each(|scan| scan.close(*now, ledger));
        *now
    }

    /// The record has a gap from now on: nothing is measured across it, and what the chip holds is unknown.
    pub(crate) fn lose_sight(&mut self) {
        self.close();
        for line in 0..self.levels.len() {
            if matches!(self.hookup.wires[line], Wire::Bit { .. }) {
                self.set(line, Level::Unknown);
            }
        }
        self.close();
        self.delay_line = DelayLine::new(&self.hookup);
        self.pins.model = Model::new(&self.hookup);
        let tied = self.tied_levels();
        self.pins.model.step(self.now, &tied, &[]);
    }

    /// Whatever `read` makes of the model with all that has reached the pins by now.
    pub(crate) fn look<T>(&self, read: impl FnOnce(&Model, Time) -> T) -> T {
        if self.staged.is_empty() && self.delay_line.is_none() {
            return read(&self.pins.model, self.now);
        }
        // More may yet be set at this time, so only a copy can take it as settled.
        let mut settled = self.clone();
        settled.advance(self.now);
        settled.receive(self.now + Time(1));
        read(&settled.pins.model, self.now)
    }

    /// The face as it is mounted.
    pub(crate) fn mounted(&self, face: Face) -> Face {
        if self.is_upside_down { face.turned() } else { face }
    }

    pub(crate) fn text_of(&self, model: &Model, now: Time) -> String {
        self.mounted(model.face(now)).text(&self.font)
    }

    /// The text at `time`, from what has settled so far.
    pub(crate) fn settled_text(&self, time: Time) -> String {
        self.text_of(&self.pins.model, time.max(self.pins.now))
    }

    /// The most characters that its text can have.
    pub(crate) fn longest_text(&self) -> usize {
        const DIGIT_AND_POINTS: usize = 3;
        self.hookup.count
            * self
                .hookup
                .part
                .kind
                .map_or(0, |kind| if kind == Kind::Strobed { CHARACTERS_A_PACKAGE } else { DIGIT_AND_POINTS })
    }

    /// The violations so far, and a number that goes up when the text may have changed.
    #[inline]
    pub(crate) fn progress(&self) -> (u64, u64) {
        (self.pins.ledger.violations, self.pins.model.revision())
    }
}
