//! A Verilated model behind a safe interface. All of dotbench's `unsafe` is here.

#[cfg(target_endian = "big")]
compile_error!("dotbench finds a port's bits by their little-endian addresses");

#[allow(non_camel_case_types, unreachable_pub, dead_code, unsafe_code, clippy::undocumented_unsafe_blocks)]
mod abi {
    include!(concat!(env!("OUT_DIR"), "/abi.rs"));
}
#[allow(unsafe_code)]
mod blueprint;
mod clock;
#[allow(unsafe_code)]
mod instance;
mod news;
mod port;
mod value;

pub(crate) use blueprint::PortInfo;
pub use blueprint::{Blueprint, Design};
pub(crate) use clock::Clock;
pub(crate) use instance::{Instance, Start};
pub(crate) use news::News;
pub(crate) use port::{FromBits, Handle};
pub use port::{Input, Output, Port};
pub use value::Value;
