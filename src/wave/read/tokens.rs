//! A stream cut into words, through one buffer.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::input::Stream;
use crate::{Error, Result};

const CHUNK: usize = 1 << 17;
/// Room for the widest vector.
pub(super) const LONGEST_TOKEN: usize = 2 << 20;
/// Zeros after the text, so that a scan may read a word at a time.
const PADDING: usize = 32;

#[inline]
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(super) struct Tokens {
    pub(super) name: String,
    stream: Stream,
    pub(super) buffer: Vec<u8>,
    /// The first byte not yet taken, and the end of the text.
    pub(super) at: usize,
    filled: usize,
    lines_before: u64,
    token_start: usize,
    has_ended: bool,
    /// The stream itself knew that it ended early.
    pub(super) was_cut: bool,
}

impl Tokens {
    pub(super) fn new(stream: Stream, name: String) -> Self {
        Self {
            name,
            stream,
            buffer: vec![0; PADDING],
            at: 0,
            filled: 0,
            lines_before: 0,
            token_start: 0,
            has_ended: false,
            was_cut: false,
        }
    }

    /// Where the next word lies in the buffer, until the next call.
    pub(super) fn next(&mut self) -> Result<Option<Range<usize>>> {
        loop {
            let text = &self.buffer[..self.filled];
            self.at += text[self.at..].iter().take_while(|byte| is_space(**byte)).count();
            let end = self.at + text[self.at..].iter().take_while(|byte| !is_space(**byte)).count();
            if end > self.at {
                self.token_start = self.at;
            }
            if end - self.at > LONGEST_TOKEN {
                return Err(
                    self.error(format!("a word is past the limit of {LONGEST_TOKEN} bytes; is this a waveform?"))
                );
            }
            if end < self.filled || self.has_ended {
                return Ok(Some(std::mem::replace(&mut self.at, end)..end).filter(|token| !token.is_empty()));
            }
            self.refill()?;
        }
    }

    pub(super) fn next_owned(&mut self) -> Result<Option<Vec<u8>>> {
        Ok(self.next()?.map(|token| self.buffer[token].to_vec()))
    }

    /// Gives the last word back.
    pub(super) fn unread(&mut self) {
        self.at = self.token_start;
    }

    /// Whether the file ends in the last word, which may then be only the start of one.
    pub(super) fn is_at_bare_end(&self) -> bool {
        self.has_ended && self.at == self.filled && self.filled > 0 && !is_space(self.buffer[self.filled - 1])
    }

    fn refill(&mut self) -> Result<()> {
        self.lines_before += count_lines(&self.buffer[..self.at]);
        self.buffer.copy_within(self.at..self.filled, 0);
        (self.filled, self.at, self.token_start) = (self.filled - self.at, 0, 0);
        self.buffer.resize(self.buffer.len().max(self.filled + CHUNK + PADDING), 0);
        // A long word is scanned again after each refill, so small reads must not end one.
        let enough = (self.filled * 2).min(self.filled + CHUNK - 1);
        while self.filled <= enough && !self.has_ended {
            let room = self.buffer.len() - PADDING;
            match self.stream.read(&mut self.buffer[self.filled..room]) {
                Ok(0) => self.has_ended = true,
                Ok(count) => self.filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => (self.has_ended, self.was_cut) = (true, true),
                Err(error) => return Err(self.error(format!("cannot read on: {error}"))),
            }
        }
        self.buffer[self.filled..][..PADDING].fill(0);
        Ok(())
    }

    /// `file:line` of the last word.
    pub(super) fn place(&self) -> String {
        format!("{}:{}", self.name, 1 + self.lines_before + count_lines(&self.buffer[..self.token_start]))
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::unusable(message).at(self.place())
    }

    /// Skips the rest of a section, and says whether it had its `$end`.
    pub(super) fn skip_section(&mut self) -> Result<bool> {
        while let Some(token) = self.next()? {
            if self.buffer[token].ends_with(b"$end") {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}
