//! A string of column-strobed characters: one long shift register, and five columns that light what it holds.

use std::collections::VecDeque;

use super::frame::{COLUMNS, Frame};
use super::glow::PERSISTENCE;
use super::{Face, ROWS};
use crate::board::{Change, Hookup, Line};
use crate::part::value;
use crate::{Level, Time};

pub(crate) const CHARACTERS_A_PACKAGE: usize = 4;
const ALL_COLUMNS: u8 = (1 << COLUMNS) - 1;

#[derive(Clone)]
pub(crate) struct Strobed {
    clock: Line,
    data: Line,
    vb: Line,
    first_column: Line,
    levels: Vec<Level>,
    /// The newest bit first: it is row 1 of the leftmost character.
    register: VecDeque<Level>,
    output_delay: Time,
    /// When the register last shifted, and the bit that fell out.
    last_shift: Option<(Time, Level)>,

    /// High, or unknown, for each column that gives light or may.
    light: [Level; COLUMNS],
    is_any_light: bool,
    /// Light up to here is in `frame`, or in `unspread`.
    counted_until: Time,
    /// Each column's sure and doubtful light since the register last changed, not yet spread over its dots.
    unspread: [[Time; 2]; COLUMNS],
    has_unspread: bool,

    frame: Frame,
    /// When the scan last moved on, and to which column.
    last_turn_on: Option<(Time, usize)>,
    whole: Option<Frame>,
    columns_before: u8,
    busiest_share: Option<f64>,
    pub(super) frames: u64,
}

impl Strobed {
    pub(super) fn new(hookup: &Hookup) -> Option<Self> {
        let stages = hookup.count * CHARACTERS_A_PACKAGE * ROWS;
        Some(Self {
            clock: hookup.line("clock", 0)?,
            data: hookup.line("data", 0)?,
            vb: hookup.line("vb", 0)?,
            first_column: hookup.line("col", 0)?,
            levels: vec![Level::Unknown; hookup.wires.len()],
            register: vec![Level::Unknown; stages].into(),
            output_delay: value(&hookup.part.figures.output_delay).unwrap_or_default(),
            last_shift: None,
            light: [Level::Low; COLUMNS],
            is_any_light: false,
            counted_until: Time::ZERO,
            unspread: Default::default(),
            has_unspread: false,
            frame: Frame::new(stages, None),
            last_turn_on: None,
            whole: None,
            columns_before: 0,
            busiest_share: None,
            frames: 0,
        })
    }

    #[inline]
    pub(super) fn step(&mut self, now: Time, batch: &[Change], is_spoilt: bool) {
        let (data_before, mut is_switched) = (self.levels[self.data], false);
        for change in batch {
            let before = std::mem::replace(&mut self.levels[change.line], change.to);
            if change.line == self.clock {
                match (before, change.to) {
                    (Level::High, Level::Low) => self.shift(now, data_before),
                    // It may have shifted any number of times.
                    (_, Level::Unknown) => self.spoil(now, self.register.len()),
                    _ => {}
                }
            } else if change.line != self.data {
                is_switched = true;
                let column = change.line.wrapping_sub(self.first_column);
                if column < COLUMNS && change.to == Level::High {
                    self.turn_on(now, column);
                }
            }
        }
        if is_spoilt {
            self.spoil(now, 1);
        }
        if is_switched {
            self.switch(now);
        }
    }

    #[inline]
    fn shift(&mut self, now: Time, bit: Level) {
        self.spread(now);
        self.last_shift = self.register.pop_back().map(|out| (now, out));
        self.register.push_front(bit);
    }

    fn spoil(&mut self, now: Time, newest_bits: usize) {
        self.spread(now);
        self.register.iter_mut().take(newest_bits).for_each(|bit| *bit = Level::Unknown);
    }

    fn switch(&mut self, now: Time) {
        self.count_light(now);
        self.frame.start.get_or_insert(now);
        self.light =
            std::array::from_fn(|column| match (self.levels[self.first_column + column], self.levels[self.vb]) {
                (Level::Low, _) | (_, Level::Low) => Level::Low,
                (Level::High, Level::High) => Level::High,
                _ => Level::Unknown,
            });
        self.is_any_light = self.light != [Level::Low; COLUMNS];
    }

    fn count_light(&mut self, now: Time) {
        if self.is_any_light {
            for (light, times) in self.light.iter().zip(&mut self.unspread).filter(|(light, _)| **light != Level::Low) {
                times[usize::from(!light.is_known())] += now - self.counted_until;
            }
            self.has_unspread = true;
        }
        self.counted_until = now;
    }

    /// Called before the register changes. With the columns off, as they should be, it costs nothing.
    #[inline]
    fn spread(&mut self, now: Time) {
        if self.is_any_light || self.has_unspread {
            self.count_light(now);
            for (column, times) in std::mem::take(&mut self.unspread).into_iter().enumerate() {
                self.frame.add(column, times, &self.register);
            }
            self.has_unspread = false;
        }
    }

    /// A frame ends when the scan wraps round, or comes back to a column. Pulsing one column is neither.
    fn turn_on(&mut self, now: Time, column: usize) {
        let last = self.last_turn_on.map(|(_, last)| last);
        if last == Some(column) {
            return;
        }
        self.last_turn_on = Some((now, column));
        if last.is_none_or(|last| self.frame.columns >> column & 1 == 1 || last.abs_diff(column) == COLUMNS - 1) {
            self.spread(now);
            self.frame.end = now;
            let fresh = Frame::new(self.register.len(), Some(now));
            let ended = std::mem::replace(&mut self.frame, fresh);
            // A reset cuts one frame short; a driver that skips a column does so every time.
            let columns_before = std::mem::replace(&mut self.columns_before, ended.columns);
            if ended.length() > Time::ZERO
                && (ended.columns == ALL_COLUMNS || (ended.columns == columns_before && last.is_some()))
            {
                self.busiest_share = Some(ended.busiest_share().max(self.busiest_share.unwrap_or(0.0)));
                (self.whole, self.frames) = (Some(ended), self.frames + 1);
            }
        }
        self.frame.columns |= 1 << column;
    }

    fn frame_so_far(&self, now: Time) -> Frame {
        let mut frame = self.frame.clone();
        frame.end = now;
        for (column, mut times) in self.unspread.into_iter().enumerate() {
            if self.light[column] != Level::Low {
                times[usize::from(!self.light[column].is_known())] += now - self.counted_until;
            }
            frame.add(column, times, &self.register);
        }
        frame
    }

    /// The last whole frame, unless the scan has stalled since.
    pub(super) fn running_frame(&self, now: Time) -> Option<&Frame> {
        self.whole.as_ref().filter(|_| !self.has_stalled(now))
    }

    /// Whether the scan has stood still for so long that an eye has lost the last frame.
    fn has_stalled(&self, now: Time) -> bool {
        let frame_length = self.whole.as_ref().map_or(Time::ZERO, Frame::length);
        let last_progress = self.last_turn_on.map(|(time, _)| time).or(self.frame.start);
        last_progress.is_some_and(|time| now - time > frame_length.max(PERSISTENCE) * 2)
    }

    pub(super) fn face(&self, now: Time) -> Face {
        let mut open = self.frame_so_far(now);
        if self.has_stalled(now) {
            open.keep_columns(|column| self.light[column] != Level::Low);
            return open.face();
        }
        let is_open_whole =
            open.columns == ALL_COLUMNS && self.last_turn_on.is_some_and(|(_, last)| open.has_had_its_turn(last));
        self.whole.as_ref().filter(|_| !is_open_whole).unwrap_or(&open).face()
    }

    pub(super) fn busiest_share(&self, now: Time) -> Option<f64> {
        let stalled = self.has_stalled(now).then(|| self.frame_so_far(now).busiest_share());
        self.busiest_share.into_iter().chain(stalled).reduce(f64::max)
    }

    /// The datasheet gives no least delay, so the output is unknown from the edge until the most has passed.
    pub(super) fn data_out(&self, now: Time) -> Level {
        let settled = self.register.back().copied().unwrap_or_default();
        match self.last_shift {
            Some((time, before)) if time == now => before,
            Some((time, before)) if before != settled && now < time + self.output_delay => Level::Unknown,
            _ => settled,
        }
    }
}
