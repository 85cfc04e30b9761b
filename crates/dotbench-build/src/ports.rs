//! The ports of a Verilated class.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::ast::DeclaredPort;
use crate::error::{Error, Result};

/// Which side drives a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The bench.
    Input,
    /// The design.
    Output,
}

/// One port of a top module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// As the RTL spells it.
    pub name: String,
    /// As the C++ class spells it.
    pub member: String,
    /// Which side drives it.
    pub direction: Direction,
    /// The declared index of its most significant bit.
    pub left: i64,
    /// The declared index of its least significant bit.
    pub right: i64,
    /// Whether it is two's complement.
    pub signed: bool,
}

impl Port {
    /// Its number of bits.
    pub fn width(&self) -> u64 {
        self.left.abs_diff(self.right) + 1
    }

    pub(crate) fn to_json(&self) -> Value {
        json!([self.name, self.member, self.direction == Direction::Input, self.left, self.right, self.signed])
    }

    pub(crate) fn from_json(value: &Value) -> Option<Self> {
        Some(Self {
            name: value[0].as_str()?.into(),
            member: value[1].as_str()?.into(),
            direction: if value[2].as_bool()? { Direction::Input } else { Direction::Output },
            left: value[3].as_i64()?,
            right: value[4].as_i64()?,
            signed: value[5].as_bool()?,
        })
    }
}

/// Finds each declared port in the class's header. One that a bench could not use is refused, never dropped.
pub(crate) fn join(declared: &[DeclaredPort], header: &str, top: &str) -> Result<Vec<Port>> {
    let members: HashMap<&str, (i64, i64)> = header.lines().filter_map(member).collect();
    let (mut ports, mut refused) = (Vec::new(), Vec::new());
    for DeclaredPort { name, mangled, direction, data_type } in declared {
        let direction = match direction.as_str() {
            "input" => Direction::Input,
            "output" => Direction::Output,
            other => {
                refused.push(format!("`{name}` is an {other} port: split it into an input, an output and an enable"));
                continue;
            }
        };
        let found = [mangled.clone(), format!("__SYM__{mangled}")]
            .into_iter()
            .find_map(|member| members.get(member.as_str()).map(|range| (member, *range)));
        match found {
            Some((member, (high, low))) if data_type.is_bits => {
                let (left, right) = if data_type.ascending { (low, high) } else { (high, low) };
                ports.push(Port { name: name.clone(), member, direction, left, right, signed: data_type.signed });
            }
            _ => refused.push(format!("`{name}` is an unpacked array or is not made of bits: pack it into a vector")),
        }
    }
    if refused.is_empty() {
        return Ok(ports);
    }
    Err(Error(format!("`{top}` has ports that a bench cannot reach. In a wrapper module:\n  {}", refused.join("\n  "))))
}

/// Reads `VL_IN8(&name,7,0);`.
fn member(line: &str) -> Option<(&str, (i64, i64))> {
    let (_, arguments) = line.trim().strip_prefix("VL_")?.strip_suffix(");")?.split_once('(')?;
    let mut arguments = arguments.strip_prefix('&')?.split(',');
    Some((arguments.next()?, (arguments.next()?.parse().ok()?, arguments.next()?.parse().ok()?)))
}
