//! Co-simulation of Verilated RTL with LED display models and datasheet timing checks.

mod error;
mod files;
mod level;
mod suggest;
mod units;
pub mod wave;

pub use error::{Error, ErrorKind, Result};
pub use level::Level;
pub use units::{Current, Frequency, Power, Resistance, Temperature, Time, Tolerance, Units, Voltage};
