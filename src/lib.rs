//! Co-simulation of Verilated RTL with LED display models and datasheet timing checks.

mod board;
mod check;
mod display;
mod error;
mod files;
mod level;
mod monitor;
mod part;
mod report;
mod suggest;
mod timing;
mod units;
pub mod wave;

pub use board::{Board, Chip, Signals};
pub use check::Check;
pub use display::Metrics;
pub use error::{Error, ErrorKind, Result};
pub use level::Level;
pub use monitor::{PartReport, PinReport};
pub use report::{Report, Verdict};
pub use timing::{Finding, RuleReport, Status};
pub use units::{Bounds, Current, Frequency, Power, Resistance, Temperature, Time, Tolerance, Units, Voltage};
