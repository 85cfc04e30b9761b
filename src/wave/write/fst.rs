//! FST, through `fst-writer`.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType, FstVarDirection,
    FstVarType, FstWriteError,
};

use super::{Declaration, Format, VERSION, real};
use crate::wave::SignalKind;

/// Changes are held in memory until a block is written.
const BLOCK_BYTES: usize = 4 << 20;

struct Fst {
    body: FstBodyWriter<BufWriter<File>>,
    /// By id, each with whether it is a real.
    handles: Vec<Option<(FstSignalId, bool)>>,
    now: u64,
}

fn as_io(error: FstWriteError) -> io::Error {
    if let FstWriteError::Io(error) = error { error } else { io::Error::other(error) }
}

pub(super) fn create(file: File, header: &[Declaration]) -> io::Result<Box<dyn Format>> {
    let info = FstInfo {
        start_time: 0,
        timescale_exponent: -12,
        version: VERSION.into(),
        date: String::new(),
        file_type: FstFileType::Verilog,
    };
    let (mut writer, mut handles) = (FstHeaderWriter::new(BufWriter::new(file), &info).map_err(as_io)?, Vec::new());
    for declaration in header {
        match declaration {
            Declaration::Scope(name) => writer.scope(name, "", FstScopeType::Module).map_err(as_io)?,
            Declaration::Upscope => writer.up_scope().map_err(as_io)?,
            Declaration::Variable(name, signal) => {
                handles.resize(handles.len().max(signal.id + 1), None);
                let (alias, is_real) = (handles[signal.id].map(|(handle, _)| handle), signal.kind == SignalKind::Real);
                let (data, kind) = if is_real {
                    (FstSignalType::real(), FstVarType::Real)
                } else {
                    (FstSignalType::bit_vec(signal.width), FstVarType::Wire)
                };
                handles[signal.id] =
                    Some((writer.var(name, data, kind, FstVarDirection::Implicit, alias).map_err(as_io)?, is_real));
            }
        }
    }
    Ok(Box::new(Fst { body: writer.finish().map_err(as_io)?, handles, now: 0 }))
}

impl Format for Fst {
    fn time(&mut self, time: u64) -> io::Result<()> {
        if self.body.size() > BLOCK_BYTES {
            self.body.flush().map_err(as_io)?;
        }
        self.now = time;
        self.body.time_change(time).map_err(as_io)
    }

    fn change(&mut self, id: usize, value: &[u8]) -> io::Result<()> {
        match self.handles[id] {
            Some((handle, true)) => self.body.signal_change(handle, &real(value).to_le_bytes()).map_err(as_io),
            Some((handle, false)) => self.body.signal_change(handle, value).map_err(as_io),
            None => Ok(()),
        }
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        // The library keeps the first values only once time has moved.
        self.body.time_change(self.now.max(1)).map_err(as_io)?;
        self.body.finish().map_err(as_io)?.flush()
    }
}
