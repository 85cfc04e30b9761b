//! Exact conversion between decimal text with a unit and an integer count.

use std::fmt;

use crate::{Error, Result};

pub(super) const LARGEST: i64 = i64::MAX / 4;

/// The units of one quantity, each with the power of ten that turns it into the stored count.
pub(super) struct Scale {
    pub(super) what: &'static str,
    pub(super) example: &'static str,
    /// Smallest first.
    pub(super) shown: &'static [(&'static str, i32)],
    pub(super) also_read: &'static [(&'static str, i32)],
    pub(super) zero_unit: &'static str,
}

impl Scale {
    fn power_of(&self, unit: &str) -> Option<i32> {
        // Letter case is free, except where it would turn milli into mega.
        let is_millihertz = unit == "mHz";
        let mut units = self.shown.iter().chain(self.also_read);
        units.find(|(name, _)| name.eq_ignore_ascii_case(unit) && !is_millihertz).map(|(_, power)| *power)
    }

    pub(super) fn of_whole(&self, whole: i64, unit: &str) -> Option<i64> {
        let count = whole.checked_mul(10_i64.pow(self.power_of(unit)?.try_into().ok()?))?;
        (-LARGEST..=LARGEST).contains(&count).then_some(count)
    }

    pub(super) fn parse(&self, text: &str) -> Result<i64> {
        let Self { what, example, .. } = self;
        let refuse = |why: &str| Error::unusable(format!("`{text}` {why}"));
        let trimmed = text.trim().trim_start_matches('±');
        let unit_start = trimmed.rfind(|c: char| c.is_ascii_digit() || c == '.').map_or(0, |last| last + 1);
        let (number, unit) = (&trimmed[..unit_start], trimmed[unit_start..].trim());
        if number.contains(',') {
            return Err(refuse("has a comma; write a decimal point, and `_` between thousands"));
        }
        let (digits, exponent) =
            split_number(number).ok_or_else(|| refuse(&format!("is not a {what}; write one like `{example}`")))?;
        let power = match self.power_of(unit) {
            Some(power) => power,
            None if unit.is_empty() && digits == 0 && self.zero_unit != "°C" => 0,
            None if unit.is_empty() => return Err(refuse(&format!("needs a unit, as in `{example}`"))),
            None => {
                let units: Vec<&str> = self.shown.iter().map(|(name, _)| *name).collect();
                return Err(refuse(&format!("is not a {what}; the units are {}", units.join(", "))));
            }
        };
        let shift = exponent.saturating_add(power);
        let factor = 10_i128.checked_pow(shift.unsigned_abs());
        let count = if shift >= 0 {
            factor.and_then(|factor| digits.checked_mul(factor))
        } else {
            let finest = self.format(1, None);
            let exact = factor.filter(|factor| digits % factor == 0);
            Some(digits / exact.ok_or_else(|| refuse(&format!("is finer than {finest}; round it to that")))?)
        };
        count
            .and_then(|count| i64::try_from(count).ok())
            .filter(|count| (-LARGEST..=LARGEST).contains(count))
            .ok_or_else(|| refuse(&format!("is too large; the most is {}", self.format(LARGEST, Some(0)))))
    }

    pub(super) fn format(&self, count: i64, decimals: Option<usize>) -> String {
        if count == 0 {
            return format!("0 {}", self.zero_unit);
        }
        let size = u128::from(count.unsigned_abs());
        let fitting = self.shown.iter().rev().find(|(_, power)| size >= 10_u128.pow(power.unsigned_abs()));
        let (unit, power) = fitting.unwrap_or(&self.shown[0]);
        let power = power.unsigned_abs();
        let mut kept = decimals.map_or(power, |decimals| power.min(decimals as u32));
        if size < 10_u128.pow(power - kept) {
            kept = power;
        }
        let dropped = 10_u128.pow(power - kept);
        let (rounded, one) = ((size + dropped / 2) / dropped, 10_u128.pow(kept));
        let number = format!("{}.{:0width$}", rounded / one, rounded % one, width = kept as usize);
        let sign = if count < 0 { "-" } else { "" };
        format!("{sign}{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// `1.5e3` as its digits and their power of ten: (15, 2).
fn split_number(number: &str) -> Option<(i128, i32)> {
    let number = number.replace('_', "");
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((&number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    Some((format!("{whole}{fraction}").parse().ok()?, exponent))
}

impl serde::de::Visitor<'_> for &Scale {
    type Value = i64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a {} with its unit, in quotes, like \"{}\"", self.what, self.example)
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<i64, E> {
        self.parse(text).map_err(E::custom)
    }
}
