//! The light that each dot of a strobed string gave over one pass of the columns.

use std::collections::VecDeque;

use super::strobed::CHARACTERS_A_PACKAGE;
use super::{Cell, Face, Led, ROWS};
use crate::{Level, Time};

pub(super) const COLUMNS: usize = 5;
/// A dot reads as lit with this share of the brightest one's light.
const LIT_DIVISOR: i64 = 10;

#[derive(Clone, Copy, Default)]
struct Light {
    sure: Time,
    /// The sure light, and that which unknown bits or pins may have given.
    possible: Time,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) start: Option<Time>,
    pub(super) end: Time,
    /// A bit for each column that turned on.
    pub(super) columns: u8,
    column_times: [Time; COLUMNS],
    /// By stage of the register.
    dots: Vec<[Light; COLUMNS]>,
}

impl Frame {
    pub(super) fn new(stages: usize, start: Option<Time>) -> Self {
        Self {
            start,
            end: Time::ZERO,
            columns: 0,
            column_times: Default::default(),
            dots: vec![Default::default(); stages],
        }
    }

    pub(super) fn length(&self) -> Time {
        self.start.map_or(Time::ZERO, |start| self.end - start)
    }

    fn share(&self, time: Time) -> f64 {
        time.0 as f64 / self.length().0.max(1) as f64
    }

    pub(super) fn add(&mut self, column: usize, [sure, doubtful]: [Time; 2], register: &VecDeque<Level>) {
        if sure + doubtful == Time::ZERO {
            return;
        }
        self.column_times[column] += sure;
        for (stage, bit) in self.dots.iter_mut().zip(register) {
            stage[column].sure += if *bit == Level::High { sure } else { Time::ZERO };
            stage[column].possible += if *bit == Level::Low { Time::ZERO } else { sure + doubtful };
        }
    }

    pub(super) fn keep_columns(&mut self, keep: impl Fn(usize) -> bool) {
        for column in (0..COLUMNS).filter(|column| !keep(*column)) {
            self.dots.iter_mut().for_each(|stage| stage[column] = Light::default());
        }
    }

    /// Whether `column` has been lit about as long as the others were.
    pub(super) fn has_had_its_turn(&self, column: usize) -> bool {
        let others = (0..COLUMNS).filter(|other| *other != column).map(|other| self.column_times[other]);
        others.max().is_some_and(|longest| self.column_times[column] >= longest - longest / 100)
    }

    /// The mean share of the frame for which a column was lit.
    pub(super) fn duty(&self) -> f64 {
        self.column_times.iter().map(|time| self.share(*time)).sum::<f64>() / COLUMNS as f64
    }

    /// Each package's time-averaged share of lit drivers.
    pub(super) fn package_shares(&self) -> impl Iterator<Item = f64> {
        let share = |package: &[[Light; COLUMNS]]| {
            package.as_flattened().iter().map(|dot| self.share(dot.possible)).sum::<f64>() / package.len() as f64
        };
        self.dots.chunks(CHARACTERS_A_PACKAGE * ROWS).map(share)
    }

    pub(super) fn busiest_share(&self) -> f64 {
        self.package_shares().fold(0.0, f64::max)
    }

    pub(super) fn face(&self) -> Face {
        let brightest = self.dots.as_flattened().iter().map(|dot| dot.possible).max().unwrap_or_default();
        let is_seen = |time: Time| time > Time::ZERO && time * LIT_DIVISOR >= brightest;
        let led = |dot: &Light| {
            let seen = if is_seen(dot.sure) == is_seen(dot.possible) {
                Level::from(is_seen(dot.sure))
            } else {
                Level::Unknown
            };
            Led { seen, share: self.share(dot.possible) }
        };
        let cell = |character: &[[Light; COLUMNS]]| Cell {
            leds: character.as_flattened().iter().map(led).collect(),
            points: [None; 2],
        };
        Face { cells: self.dots.chunks(ROWS).map(cell).collect(), full_share: 1.0 / COLUMNS as f64, is_turned: false }
    }
}
