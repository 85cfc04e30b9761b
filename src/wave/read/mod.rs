//! One stream of events from any format. The format's parser runs on a thread of its own, a few batches ahead.

mod csv;
mod declarations;
mod fst;
mod fst_layout;
mod input;
mod sink;
mod tokens;
mod vcd_body;
mod vcd_header;

use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

use super::signal::id_count;
use super::source::Progress;
use super::tick::{Tick, timescale_fs};
use super::{Signal, Source};
use crate::{Error, Result, Time};
use declarations::{Declarations, Storage};
use input::{Content, Position};
use sink::{Batch, Record, Sink};

const BATCHES_AHEAD: usize = 4;

#[derive(Debug, PartialEq)]
pub(crate) enum Event<'a> {
    /// Later than the one before. It comes first.
    Time(Tick),
    /// A watched signal's id and its value. Bits have a state each, and more only if the file gave text in their place.
    Change(usize, &'a [u8]),
    /// Nothing was recorded from here until the signals next have values.
    DumpOff,
}

/// What the user said about the file.
struct Overrides {
    name: String,
    timescale_fs: Option<i128>,
    sample_period: Option<Time>,
}

/// Reads the rest of a file into a sink, and gives its warnings.
type Body = Box<dyn FnOnce(&mut Sink) -> Result<Vec<String>> + Send>;

/// A file whose header has been read.
struct Opened {
    declarations: Declarations,
    sample_period: Option<Time>,
    body: Body,
}

pub(crate) struct Reader {
    name: String,
    signals: Vec<Signal>,
    sample_period: Option<Time>,
    watched: Vec<bool>,
    unstarted: Option<(Storage, Body)>,
    batches: Option<Receiver<Batch>>,
    batch: Batch,
    next_record: usize,
    progress: Option<(Progress, Position)>,
    end: Time,
    warnings: Vec<String>,
}

impl Reader {
    pub(crate) fn open(source: &Source) -> Result<Self> {
        let timescale = source.timescale.as_deref().map(|text| {
            timescale_fs(text)
                .ok_or_else(|| Error::unusable(format!("`{text}` is no timescale; write one like `1 ns`")))
        });
        if source.sample_period.is_some_and(|period| period <= Time::ZERO) {
            return Err(Error::unusable("the sample period must be above zero"));
        }
        let overrides = Overrides {
            name: source.name(),
            timescale_fs: timescale.transpose()?,
            sample_period: source.sample_period,
        };
        let (content, position) = input::open(source)?;
        let opened = match content {
            Content::Vcd(text) => vcd_header::open(text, overrides),
            Content::Csv(text) => csv::open(text, overrides),
            Content::Fst(file) => fst::open(file, overrides, position.clone()),
        }?;
        let (signals, storage) = opened.declarations.finish();
        Ok(Self {
            name: source.name(),
            watched: vec![false; id_count(&signals)],
            signals,
            sample_period: source.sample_period.or(opened.sample_period),
            unstarted: Some((storage, opened.body)),
            batches: None,
            batch: Batch::default(),
            next_record: 0,
            progress: source.progress.clone().map(|progress| (progress, position)),
            end: Time::ZERO,
            warnings: Vec::new(),
        })
    }

    pub(crate) fn signals(&self) -> &[Signal] {
        &self.signals
    }

    pub(crate) fn sample_period(&self) -> Option<Time> {
        self.sample_period
    }

    /// Asks for a signal's changes, before the first event.
    pub(crate) fn watch(&mut self, id: usize) {
        self.watched[id] = true;
    }

    /// The last timestamp, once the events have ended.
    pub(crate) fn end(&self) -> Time {
        self.end
    }

    /// Complete once the events have ended.
    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Timestamps at which no watched signal changes may be left out, but for the first.
    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Event<'_>>> {
        if self.next_record == self.batch.records.len() && !self.receive()? {
            return Ok(None);
        }
        self.next_record += 1;
        Ok(Some(match self.batch.records[self.next_record - 1] {
            Record::Time(tick) => Event::Time(tick),
            Record::Change { id, start, end } => {
                Event::Change(id as usize, &self.batch.values[start as usize..end as usize])
            }
            Record::DumpOff => Event::DumpOff,
        }))
    }

    #[cold]
    fn receive(&mut self) -> Result<bool> {
        if let Some((storage, body)) = self.unstarted.take() {
            let (sender, receiver) = sync_channel(BATCHES_AHEAD);
            let mut sink = Sink::new(storage, &self.watched, sender);
            let parse = move || {
                let outcome = body(&mut sink);
                sink.finish(outcome);
            };
            thread::Builder::new()
                .spawn(parse)
                .map_err(|error| Error::unusable(format!("cannot read {}: {error}", self.name)))?;
            self.batches = Some(receiver);
        }
        while self.next_record == self.batch.records.len() {
            if let Some(ending) = self.batch.ending.take() {
                self.batches = None;
                (self.end, self.warnings) = ending?;
            }
            let Some(batches) = &self.batches else { return Ok(false) };
            self.batch = batches
                .recv()
                .map_err(|_| Error::unusable(format!("cannot read {}: its parser stopped", self.name)))?;
            self.next_record = 0;
            if let Some((progress, position)) = &self.progress {
                progress(position.get(), position.length);
            }
        }
        Ok(true)
    }
}

fn cut_off(place: impl std::fmt::Display) -> String {
    format!("{place}: the file is cut off; it was read as far as it goes")
}

/// The start of a token, for a message.
fn quoted(token: &[u8]) -> String {
    const LONGEST: usize = 40;
    let dots = if token.len() > LONGEST { "..." } else { "" };
    format!("`{}{dots}`", crate::printable(&String::from_utf8_lossy(&token[..token.len().min(LONGEST)])))
}
