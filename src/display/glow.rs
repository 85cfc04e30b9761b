//! The recent light of something that one pin switches, as an eye remembers it.

use std::collections::VecDeque;

use super::Led;
use crate::{Level, Time};

/// How long light lingers.
pub(super) const PERSISTENCE: Time = Time(10_000_000_000);
/// Pulses faster than this many in the window average out just as well over a shorter one.
const MOST_STEPS: usize = 1024;

/// High is on.
#[derive(Clone, Debug, Default)]
pub(super) struct Glow(VecDeque<(Time, Level)>);

impl Glow {
    pub(super) fn set(&mut self, now: Time, level: Level) {
        while self.0.len() >= MOST_STEPS || self.0.get(1).is_some_and(|(time, _)| *time <= now - PERSISTENCE * 2) {
            self.0.pop_front();
        }
        self.0.push_back((now, level));
    }

    fn level(&self) -> Level {
        self.0.back().map_or(Level::Unknown, |(_, level)| *level)
    }

    fn time_on(&self, from: Time, to: Time) -> Time {
        let ends = self.0.iter().skip(1).map(|(time, _)| *time).chain([to]);
        let on = self.0.iter().zip(ends).filter(|((_, level), _)| *level == Level::High);
        on.fold(Time::ZERO, |total, ((start, _), end)| total + (end.min(to) - from.max(*start)).max(Time::ZERO))
    }

    /// The share of its last few periods for which it is on, if it is being pulsed steadily and has not stopped.
    fn pulsed_share(&self, now: Time) -> Option<f64> {
        let turn_ons = self.0.iter().skip(1).rev().filter(|(_, level)| *level == Level::High).map(|(time, _)| *time);
        let turn_ons: Vec<Time> = turn_ons.collect();
        let [last, middle, third, ..] = turn_ons[..] else { return None };
        let (shorter, longer) = ((last - middle).min(middle - third), (last - middle).max(middle - third));
        let is_steady = shorter > Time::ZERO && longer <= shorter * 2 && longer <= PERSISTENCE && now - last <= longer;
        let first = turn_ons.iter().copied().rfind(|time| last - *time <= PERSISTENCE)?;
        is_steady.then(|| self.time_on(first, last).as_secs() / (last - first).as_secs())
    }

    /// Lit unless it has been off for the whole of the window.
    pub(super) fn lingering(&self, now: Time) -> Led {
        let from = self.0.front().map_or(now, |(first, _)| *first).max(now - PERSISTENCE);
        let time_on = self.time_on(from, now);
        match self.present(now) {
            Led { seen: Level::Low, .. } if time_on > Time::ZERO => {
                Led { seen: Level::High, share: time_on.as_secs() / (now - from).as_secs() }
            }
            present => present,
        }
    }

    /// Lit while it is on, or is being pulsed.
    pub(super) fn present(&self, now: Time) -> Led {
        match (self.level(), self.pulsed_share(now)) {
            (Level::Unknown, _) => Led { seen: Level::Unknown, share: 1.0 },
            (_, Some(share)) => Led { seen: Level::High, share },
            (Level::High, None) => Led { seen: Level::High, share: 1.0 },
            (Level::Low, None) => Led::DARK,
        }
    }
}
