//! The CSV of Saleae Logic (a row a transition) and of sigrok (a row a sample, under `;` comments).

use std::io::{self, Read};

use csv::{ByteRecord, ReaderBuilder, Terminator};

use super::declarations::Declarations;
use super::input::Stream;
use super::sink::{STATES, Sink};
use super::tokens::LONGEST_TOKEN;
use super::vcd_header::period_of;
use super::{Opened, Overrides, cut_off, quoted};
use crate::wave::SignalKind;
use crate::wave::tick::{FS_A_SECOND, scaled, unit_fs};
use crate::{Error, Frequency, Result};

/// The comments, the labels and the first rows must lie within this.
const PREVIEW_BYTES: u64 = 1 << 18;
const PREVIEW_ROWS: usize = 16;
const FS_MILLIHERTZ: i128 = FS_A_SECOND * 1000;

/// How a row's time is found. A `period` is the first number over the second, in femtoseconds.
#[derive(Clone, Copy)]
enum Clock {
    /// The time column counts so many femtoseconds.
    Column(i128),
    /// The time column rises by `step` a sample.
    Summed { period: (i128, i128), step: i128 },
    /// Each row is a sample. There is no time column, or one of zeros.
    Counted { period: (i128, i128), has_zeros: bool },
}

#[derive(Default)]
struct Preamble {
    rate: Option<Frequency>,
    channels: Vec<String>,
    bytes: usize,
    lines: u64,
    separator: Option<u8>,
    /// The CR of a CR LF is trimmed with its field.
    line_end: u8,
}

impl Preamble {
    fn read(text: &[u8]) -> Self {
        let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        let mut preamble = Self { line_end, ..Self::default() };
        for line in text.split_inclusive(|byte| *byte == line_end) {
            let words = String::from_utf8_lossy(line);
            let (key, value) =
                words.split_once(':').map_or((words.trim(), ""), |(key, value)| (key.trim(), value.trim()));
            match key {
                "; Samplerate" => preamble.rate = value.parse().ok().or(preamble.rate),
                "META samplerate" => preamble.rate = format!("{value} Hz").parse().ok(),
                _ if key.starts_with("; Channels") => preamble.channels = value.split(", ").map(Into::into).collect(),
                _ if key.starts_with("sep=") => preamble.separator = line.get(4).copied(),
                _ if words.trim().is_empty() || key.starts_with([';', '#']) || key.starts_with("FRAME-") => {}
                _ => {
                    let count = |separator: &u8| memchr::memchr_iter(*separator, line).count();
                    preamble.separator = preamble.separator.or([b'|', b'\t', b';', b','].into_iter().max_by_key(count));
                    break;
                }
            }
            (preamble.bytes, preamble.lines) = (preamble.bytes + line.len(), preamble.lines + 1);
        }
        Self { rate: preamble.rate.filter(|rate| rate.0 > 0), ..preamble }
    }

    /// sigrok's channels may be named by bare numbers.
    fn is_labels(&self, row: &ByteRecord) -> bool {
        let fields = || row.iter().map(<[u8]>::trim_ascii);
        fields().any(|field| number(field).is_none() && !field.is_empty())
            || fields().eq(self.channels.iter().map(String::as_bytes))
    }

    fn reader<R: Read>(&self, rows: R) -> csv::Reader<R> {
        let mut builder = ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .terminator(Terminator::Any(self.line_end))
            .comment(Some(b';'))
            .delimiter(self.separator.unwrap_or(b','));
        builder.from_reader(rows)
    }
}

fn number(field: &[u8]) -> Option<f64> {
    str::from_utf8(field).ok()?.trim().replace(',', ".").parse().ok()
}

fn is_blank(row: &ByteRecord) -> bool {
    row.as_slice().trim_ascii().is_empty()
}

fn state(field: &[u8]) -> Option<u8> {
    if let [state] = field.trim_ascii() { Some(STATES[usize::from(*state)]).filter(|state| *state != 0) } else { None }
}

pub(super) fn open(mut stream: Stream, overrides: Overrides) -> Result<Opened> {
    let mut preview = Vec::new();
    let was_cut = match stream.by_ref().take(PREVIEW_BYTES).read_to_end(&mut preview) {
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
            return Err(Error::io("read", overrides.name.as_ref(), error));
        }
        outcome => outcome.is_err(),
    };
    let preamble = Preamble::read(&preview);
    let refuse = |why: &str| Error::unusable(format!("{}:{}: {why}", overrides.name, preamble.lines + 1));
    let mut rows: Vec<ByteRecord> = preamble
        .reader(&preview[preamble.bytes..])
        .into_byte_records()
        .flatten()
        .filter(|row| !is_blank(row))
        .take(PREVIEW_ROWS)
        .collect();
    let has_labels = rows.first().is_some_and(|row| preamble.is_labels(row));
    let labels = if has_labels { rows.remove(0) } else { ByteRecord::new() };
    let labels: Vec<String> = labels.iter().map(|label| String::from_utf8_lossy(label).trim().into()).collect();
    let columns = if has_labels { labels.len() } else { rows.first().map_or(0, ByteRecord::len) };
    if !rows.first().is_some_and(|row| row.len() == columns && row.iter().any(|field| number(field).is_some())) {
        return Err(refuse("this is not VCD, FST, or CSV with labels over rows of samples; export it as one of those"));
    }
    let time_column =
        labels.iter().position(|label| time_unit(label).is_some() && !preamble.channels.contains(label)).unwrap_or(0);
    let times: Vec<&[u8]> = rows.iter().map(|row| row.get(time_column).unwrap_or_default()).collect();
    let clock = clock(&preamble, &overrides, labels.get(time_column), columns, &times).map_err(refuse)?;
    let has_time = !matches!(clock, Clock::Counted { has_zeros: false, .. });

    let (mut declarations, mut channels) = (Declarations::default(), Vec::new());
    let has_channels = preamble.channels.len() + usize::from(has_time) == columns;
    for (index, column) in (0..columns).filter(|column| !has_time || *column != time_column).enumerate() {
        let label = labels.get(column).filter(|label| !label.is_empty());
        let name = match label {
            _ if has_channels && label.is_none_or(|label| label == "logic" || !preamble.channels.contains(label)) => {
                preamble.channels[index].clone()
            }
            Some(label) if label != "logic" => label.clone(),
            _ => format!("D{index}"),
        };
        let kind = kind_of(rows.iter().filter_map(|row| row.get(column)));
        // A separator at the end of each row makes such a column.
        if kind == SignalKind::String && has_labels && label.is_none() {
            continue;
        }
        channels.push((column, kind));
        let slot = declarations.add_slot(kind, 1);
        slot.and_then(|slot| declarations.add_variable(&name, slot)).map_err(|why| refuse(&why))?;
    }
    let text = io::Cursor::new(preview.split_off(preamble.bytes)).chain(stream);
    let reader = preamble.reader(Lines { text: Box::new(text), length: 0, was_cut, has_ended: false });
    let body = Rows {
        name: overrides.name,
        reader,
        lines_before: preamble.lines,
        has_labels,
        clock,
        columns,
        time_column,
        channels,
    };
    Ok(Opened {
        declarations,
        sample_period: preamble.rate.and_then(period_of),
        body: Box::new(move |sink| body.read(sink)),
    })
}

/// A column of notes is text, so it is no obstacle and can drive no pin.
fn kind_of<'a>(mut fields: impl Iterator<Item = &'a [u8]> + Clone) -> SignalKind {
    if fields.clone().any(|field| field.trim_ascii().len() > 1 && number(field).is_some()) {
        SignalKind::Real
    } else if fields.any(|field| state(field).is_some() || number(field).is_some()) {
        SignalKind::Bits
    } else {
        SignalKind::String
    }
}

/// For the label of a time column: its unit in femtoseconds, if it has one.
fn time_unit(label: &str) -> Option<Option<i128>> {
    let label = label.to_lowercase();
    match label
        .strip_prefix("timestamp")
        .or(label.strip_prefix("time"))
        .map(|unit| unit.trim_matches(|c| " _[]()".contains(c)))
    {
        Some("") => Some(None),
        Some(unit) => unit_fs(unit).map(Some),
        None if label == "samples" => Some(None),
        None => unit_fs(&label).filter(|_| label.len() > 3).map(Some),
    }
}

fn clock(
    preamble: &Preamble,
    overrides: &Overrides,
    label: Option<&String>,
    columns: usize,
    times: &[&[u8]],
) -> Result<Clock, &'static str> {
    let label = label.map(|label| label.to_lowercase()).unwrap_or_default();
    let time_label = time_unit(&label);
    let named_unit = time_label.flatten();
    let has_column = time_label.is_some() || (preamble.channels.len() + 1 == columns && columns > 1);
    let stated = preamble.rate.map(|rate| (FS_MILLIHERTZ, i128::from(rate.0)));
    let period = stated.or(overrides.sample_period.map(|period| (i128::from(period.0) * 1000, 1)));
    if !has_column {
        let period = period.ok_or("there is neither a time column nor a sample rate; give --sample-period")?;
        return Ok(Clock::Counted { period, has_zeros: false });
    }
    let is_whole = times.iter().all(|time| time.trim_ascii().iter().all(u8::is_ascii_digit));
    match (overrides.timescale_fs, preamble.rate.filter(|_| is_whole)) {
        (Some(unit), _) => Ok(Clock::Column(unit)),
        // sigrok counts in the largest unit in which a sample lasts 1 or more.
        (None, Some(Frequency(rate))) if named_unit != Some(FS_A_SECOND) => {
            let fitting =
                (0..6).rev().map(|rank| 1000_i128.pow(rank)).find(|unit| unit * i128::from(rate) <= FS_MILLIHERTZ);
            let unit = named_unit.or(fitting).unwrap_or(1);
            let (period, step) = ((FS_MILLIHERTZ, i128::from(rate)), FS_MILLIHERTZ / unit / i128::from(rate));
            Ok(if label == "samples" && times.iter().all(|time| number(time) == Some(0.0)) {
                // When it converts a file, it has no period to add.
                Clock::Counted { period, has_zeros: true }
            } else if step > 0 && number(times[0]) == Some(step as f64) {
                // Release 0.5 adds up a period that it has rounded down, starting from one period.
                Clock::Summed { period, step }
            } else {
                Clock::Column(unit)
            })
        }
        (None, _) => named_unit
            .or(stated.map(|_| FS_A_SECOND))
            .map(Clock::Column)
            .ok_or("the time column has no unit; give one, as in --timescale 1s"),
    }
}

/// Refuses an endless line, and notes how the text ended.
struct Lines {
    text: Stream,
    /// Of the line so far.
    length: usize,
    was_cut: bool,
    has_ended: bool,
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.text.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.was_cut = true;
                0
            }
            outcome => outcome?,
        };
        self.has_ended = count == 0;
        self.length =
            memchr::memrchr2(b'\n', b'\r', &buffer[..count]).map_or(self.length + count, |last| count - 1 - last);
        if self.length > LONGEST_TOKEN {
            return Err(io::Error::other(format!("a line is past the limit of {LONGEST_TOKEN} bytes")));
        }
        Ok(count)
    }
}

struct Rows {
    name: String,
    reader: csv::Reader<Lines>,
    lines_before: u64,
    has_labels: bool,
    clock: Clock,
    columns: usize,
    time_column: usize,
    /// By slot: its column, and what that holds.
    channels: Vec<(usize, SignalKind)>,
}

impl Rows {
    fn read(mut self, sink: &mut Sink) -> Result<Vec<String>> {
        let (mut row, mut before, mut samples) = (ByteRecord::new(), ByteRecord::new(), 0);
        let mut may_be_thinned = matches!(self.clock, Clock::Counted { has_zeros: true, .. });
        loop {
            let outcome = self.reader.read_byte_record(&mut row);
            let Lines { was_cut, has_ended, length, .. } = *self.reader.get_ref();
            let line = self.lines_before + self.reader.position().line() - u64::from(!has_ended && outcome.is_ok());
            let place = || format!("{}:{line}", self.name);
            if !outcome.map_err(|error| Error::unusable(error.to_string()).at(place()))? {
                if let Clock::Counted { period, .. } = self.clock {
                    sink.time(samples * period.0 / period.1).map_err(|why| Error::unusable(why).at(place()))?;
                }
                if may_be_thinned {
                    let why = "every time is 0 and no row repeats, so the times are lost; export it without `dedup`";
                    return Err(Error::unusable(why).at(&self.name));
                }
                return Ok(Vec::from_iter(was_cut.then(|| cut_off(place()))));
            }
            sink.go_on()?;
            if is_blank(&row)
                || std::mem::take(&mut self.has_labels)
                || row.get(0).is_some_and(|field| field.starts_with(b"FRAME-"))
            {
                continue;
            }
            match self.take(&row, &before, samples, sink) {
                Ok(()) => samples += 1,
                Err(_) if has_ended && length > 0 => return Ok(vec![cut_off(place())]),
                Err(why) => return Err(Error::unusable(why).at(place())),
            }
            may_be_thinned = may_be_thinned && row != before;
            std::mem::swap(&mut row, &mut before);
        }
    }

    /// Nothing of a bad row reaches the sink.
    fn take(&self, row: &ByteRecord, before: &ByteRecord, samples: i128, sink: &mut Sink) -> Result<(), String> {
        let columns = self.columns;
        if row.len() != columns {
            return Err(format!(
                "this row has {} fields where the first has {columns}; export the capture again",
                row.len()
            ));
        }
        let changed = || {
            let channels = self.channels.iter().enumerate();
            channels
                .filter(|(_, (column, _))| before.get(*column) != row.get(*column))
                .map(|(slot, (column, kind))| (slot, *kind, &row[*column]))
        };
        let is_bad = |(_, kind, field): &(usize, SignalKind, &[u8])| match kind {
            SignalKind::Bits => state(field).is_none(),
            SignalKind::Real => number(field).is_none(),
            _ => false,
        };
        if let Some((.., field)) = changed().find(is_bad) {
            return Err(format!("{} is no level; export the digital channels, a column each", quoted(field)));
        }
        let time = &row[self.time_column];
        let time_in = |unit| str::from_utf8(time).ok().and_then(|text| scaled(text.trim(), unit));
        let fs = match self.clock {
            Clock::Column(unit) => time_in(unit),
            Clock::Counted { period, .. } => Some(samples * period.0 / period.1),
            Clock::Summed { period, step } => {
                time_in(1).and_then(|count| Some((count / step - 1).checked_mul(period.0)? / period.1))
            }
        };
        sink.time(fs.ok_or_else(|| format!("{} is no time; export times as seconds, not as dates", quoted(time)))?)?;
        for (slot, kind, field) in changed() {
            match kind {
                _ if !sink.wants(slot) => {}
                SignalKind::Bits => sink.bits(slot, field.trim_ascii())?,
                SignalKind::Real => sink.real(slot, number(field).unwrap_or(f64::NAN)),
                _ => sink.text(slot, field),
            }
        }
        Ok(())
    }
}
