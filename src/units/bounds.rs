//! A quantity known only to lie between two values.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::{Error, Result};

/// The least and the most that a quantity may be. Made from one value, from `a..=b`, or from text like `2ns..9ns`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds<T> {
    pub(crate) min: T,
    pub(crate) max: T,
}

impl<T: Copy> From<T> for Bounds<T> {
    fn from(value: T) -> Self {
        Self { min: value, max: value }
    }
}

impl<T: Copy> From<RangeInclusive<T>> for Bounds<T> {
    fn from(range: RangeInclusive<T>) -> Self {
        Self { min: *range.start(), max: *range.end() }
    }
}

impl<T: FromStr<Err = Error> + Ord> FromStr for Bounds<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (min, max) = text.split_once("..").unwrap_or((text, text));
        let bounds = Self { min: min.parse()?, max: max.trim_start_matches('=').parse()? };
        if bounds.min > bounds.max {
            return Err(Error::unusable(format!("`{text}` is the wrong way round; write MIN..MAX")));
        }
        Ok(bounds)
    }
}

impl<T: fmt::Display + PartialEq> fmt::Display for Bounds<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.min == self.max { write!(f, "{}", self.min) } else { write!(f, "{} to {}", self.min, self.max) }
    }
}

impl<'de, T: FromStr<Err = Error> + Ord> serde::Deserialize<'de> for Bounds<T> {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
    }
}
