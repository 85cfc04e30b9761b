//! A walk over an FST's blocks. `fst-reader` allocates whatever a length field asks, and keeps the gaps to itself.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

/// No compression in the format does better.
const BEST_RATIO: u64 = 1100;

/// The ticks at which dumping was turned off. Refuses lengths that the file cannot back.
pub(super) fn gaps(file: &File) -> io::Result<Vec<u64>> {
    let (size, mut fields) = (file.metadata()?.len(), Fields(BufReader::new(file)));
    let (mut start, mut gaps) = (0, Vec::new());
    while start < size {
        fields.0.seek(SeekFrom::Start(start))?;
        let (kind, length) = (fields.byte()?, fields.fixed()?);
        if kind == 255 && length == 0 {
            break;
        }
        let end =
            (start + 1).checked_add(length).filter(|end| length >= 8 && *end <= size).ok_or_else(|| damaged(start))?;
        let mut claims = Vec::new();
        match kind {
            // Value changes: the frame's three figures, the signal count, and from the end the time table's three.
            1 | 5 | 8 => {
                fields.0.seek_relative(24)?;
                let frame = [fields.varying()?, fields.varying()?, fields.varying()?];
                fields.0.seek_relative(frame[1].min(length) as i64)?;
                claims.extend(frame.into_iter().chain([fields.varying()?]));
                fields.0.seek(SeekFrom::Start(end.saturating_sub(24)))?;
                let times = [fields.fixed()?, fields.fixed()?, fields.fixed()?];
                fields.0.seek(SeekFrom::Start(end.saturating_sub(32).saturating_sub(times[1])))?;
                claims.extend(times.into_iter().chain([fields.fixed()?]));
            }
            2 => {
                let mut tick = 0_u64;
                for _ in 0..fields.varying()? {
                    let is_active = fields.byte()? != 0;
                    tick = tick.saturating_add(fields.varying()?);
                    gaps.extend((!is_active).then_some(tick));
                }
            }
            3 => claims.extend([fields.fixed()?, fields.fixed()?]),
            4 | 6 => claims.push(fields.fixed()?),
            7 => claims.extend([fields.fixed()? / BEST_RATIO, fields.varying()?]),
            _ => {}
        }
        if claims.iter().any(|claim| claim / BEST_RATIO > size) {
            return Err(damaged(start));
        }
        start = end;
    }
    Ok(gaps)
}

fn damaged(start: u64) -> io::Error {
    io::Error::other(format!("the block at byte {start} is cut off or damaged"))
}

struct Fields<'a>(BufReader<&'a File>);

impl Fields<'_> {
    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes).map(|()| bytes)
    }

    fn byte(&mut self) -> io::Result<u8> {
        self.bytes().map(u8::from_be_bytes)
    }

    fn fixed(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_be_bytes)
    }

    /// Seven bits a byte, the lowest first.
    fn varying(&mut self) -> io::Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Ok(u64::MAX)
    }
}
