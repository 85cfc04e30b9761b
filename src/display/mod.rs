//! Behavioural models of the chips. They know only their pins, add up each LED's light, and read the text from it.

mod face;
mod font;
mod frame;
mod glow;
mod glyphs;
mod latched;
mod metrics;
mod over_range;
mod strobed;

pub(crate) use face::{Cell, Face, Led, ROWS};
pub(crate) use font::Font;
pub(crate) use glyphs::{glyphs, has_led};
pub use metrics::Metrics;
pub(crate) use strobed::CHARACTERS_A_PACKAGE;

use crate::board::{Change, Hookup};
use crate::part::Kind;
use crate::timing::Breach;
use crate::{Level, Time};
use latched::Latched;
use over_range::OverRange;
use strobed::Strobed;

/// The model for a part's kind.
#[derive(Clone)]
pub(crate) enum Model {
    Strobed(Box<Strobed>),
    Latched(Latched),
    OverRange(OverRange),
    /// A chip that has only rules.
    None,
}

impl Model {
    pub(crate) fn new(hookup: &Hookup) -> Self {
        let model = hookup.part.kind.and_then(|kind| match kind {
            Kind::Strobed => Strobed::new(hookup).map(|model| Self::Strobed(Box::new(model))),
            Kind::Numeric | Kind::Hexadecimal => Latched::new(hookup).map(Self::Latched),
            Kind::OverRange => OverRange::new(hookup).map(Self::OverRange),
        });
        model.unwrap_or(Self::None)
    }

    /// Takes the changes of one instant, and the captures that they spoil.
    #[inline]
    pub(crate) fn step(&mut self, now: Time, batch: &[Change], breaches: &[Breach]) {
        match self {
            Self::Strobed(model) => model.step(now, batch, !breaches.is_empty()),
            Self::Latched(model) => model.step(now, batch, breaches),
            Self::OverRange(model) => model.step(now, batch),
            Self::None => {}
        }
    }

    /// What an eye sees at `now`, with pin 1 at the lower left.
    pub(crate) fn face(&self, now: Time) -> Face {
        match self {
            Self::Strobed(model) => model.face(now),
            Self::Latched(model) => model.face(now),
            Self::OverRange(model) => model.face(now),
            Self::None => Face::default(),
        }
    }

    pub(crate) fn metrics(&self, hookup: &Hookup, now: Time) -> Metrics {
        match self {
            Self::Strobed(model) => metrics::strobed(hookup, model.running_frame(now)),
            Self::Latched(_) => metrics::latched(hookup, &self.face(now)),
            Self::OverRange(_) => metrics::over_range(hookup, &self.face(now)),
            Self::None => Metrics::default(),
        }
    }

    /// Goes up whenever the face may have changed, other than by fading. For a strobed part it counts whole frames.
    #[inline]
    pub(crate) fn revision(&self) -> u64 {
        match self {
            Self::Strobed(model) => model.frames,
            Self::Latched(model) => model.revision,
            Self::OverRange(model) => model.revision,
            Self::None => 0,
        }
    }

    /// The greatest lit share of one package's drivers over any frame.
    pub(crate) fn busiest_share(&self, now: Time) -> Option<f64> {
        if let Self::Strobed(model) = self { model.busiest_share(now) } else { None }
    }

    /// DATA OUT of the last package of a string.
    pub(crate) fn data_out(&self, now: Time) -> Level {
        if let Self::Strobed(model) = self { model.data_out(now) } else { Level::Unknown }
    }

    /// Whether a part with no timing rules has been driven at all.
    pub(crate) fn was_ever_lit(&self) -> bool {
        matches!(self, Self::OverRange(model) if model.was_ever_lit)
    }
}
