//! The rules: what they measure on the pins, and how each comes out.

mod edges;
mod history;
mod ledger;
mod measure;
mod outcome;
mod scan;
mod stated;
mod wording;

pub(crate) use edges::EdgeRules;
pub(crate) use history::History;
pub(crate) use ledger::{Judging, Ledger};
pub(crate) use measure::Breach;
pub use outcome::{Finding, RuleReport, Status};
pub(crate) use scan::ScanRules;
pub(crate) use stated::stated_rules;
