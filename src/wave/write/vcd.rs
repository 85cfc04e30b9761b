//! VCD, through the `vcd` crate.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use vcd::{IdCode, TimescaleUnit, VarType};

use super::{Declaration, Format, VERSION, real};
use crate::wave::SignalKind;

const BUFFER_BYTES: usize = 1 << 16;

struct Vcd {
    writer: vcd::Writer<BufWriter<File>>,
    /// By id: what stands before a value and after it. Formatting each change anew would slow a run by a tenth.
    frames: Vec<Option<Frame>>,
}

#[derive(Clone)]
struct Frame {
    code: IdCode,
    is_real: bool,
    is_vector: bool,
    ending: String,
}

pub(super) fn create(file: File, header: &[Declaration]) -> io::Result<Box<dyn Format>> {
    let (mut writer, mut frames) = (vcd::Writer::new(BufWriter::with_capacity(BUFFER_BYTES, file)), Vec::new());
    writer.version(VERSION)?;
    writer.timescale(1, TimescaleUnit::PS)?;
    for declaration in header {
        match declaration {
            Declaration::Scope(name) => writer.add_module(name)?,
            Declaration::Upscope => writer.upscope()?,
            Declaration::Variable(name, signal) => {
                let (code, is_real, is_vector) =
                    (IdCode::from(signal.id as u64), signal.kind == SignalKind::Real, signal.width > 1);
                writer.var_def(if is_real { VarType::Real } else { VarType::Wire }, signal.width, code, name, None)?;
                frames.resize(frames.len().max(signal.id + 1), None);
                frames[signal.id] = Some(Frame {
                    code,
                    is_real,
                    is_vector,
                    ending: format!("{}{code}\n", if is_vector { " " } else { "" }),
                });
            }
        }
    }
    writer.enddefinitions()?;
    Ok(Box::new(Vcd { writer, frames }))
}

impl Format for Vcd {
    fn time(&mut self, time: u64) -> io::Result<()> {
        let mut digits = itoa::Buffer::new();
        ["#", digits.format(time), "\n"].iter().try_for_each(|piece| self.writer.writer().write_all(piece.as_bytes()))
    }

    fn change(&mut self, id: usize, value: &[u8]) -> io::Result<()> {
        match &self.frames[id] {
            Some(Frame { code, is_real: true, .. }) => self.writer.change_real(*code, real(value)),
            Some(Frame { is_vector, ending, .. }) => {
                let output = self.writer.writer();
                if *is_vector {
                    output.write_all(b"b")?;
                }
                output.write_all(value)?;
                output.write_all(ending.as_bytes())
            }
            None => Ok(()),
        }
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.writer.flush()
    }
}
