//! The models and rules, run on a recorded waveform.

use crate::board::{Chip, Hookup, Line};
use crate::monitor::Monitor;
use crate::part::Load;
use crate::timing::Judging;
use crate::wave::{Event, Reader, Source, Wire};
use crate::{Error, Level, Report, Result, Time};

/// A check of a VCD, FST or CSV file, through the same models and rules as a live run.
///
/// ```no_run
/// use dotbench::{Check, Chip, Verdict};
/// let digits = Chip::new("til311").count(4).pin("data", "tb.bus").pin("enable", "tb.en");
/// let report = Check::new(digits).run("capture.vcd")?;
/// assert_eq!(report.verdict, Verdict::Pass, "{report}");
/// # Ok::<(), dotbench::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Check {
    chip: Chip,
    from: Option<Time>,
    to: Option<Time>,
    pub(crate) is_filmed: bool,
}

/// One bit of a signal that drives a line.
#[derive(Clone, Copy)]
struct Tap {
    /// Among the signal's states.
    place: usize,
    line: Line,
    is_inverted: bool,
    /// A bare LED's cathode that nothing drives is simply dark.
    is_dark_when_open: bool,
}

impl Tap {
    #[inline]
    fn level(self, states: &[u8]) -> Level {
        let state = states.get(self.place).copied().unwrap_or(b'x');
        match Level::from_state(state) {
            Level::Unknown if self.is_dark_when_open && state.eq_ignore_ascii_case(&b'z') => Level::High,
            level if self.is_inverted => !level,
            level => level,
        }
    }
}

impl Check {
    /// A check of `chip` over a whole file.
    pub fn new(chip: Chip) -> Self {
        Self { chip, from: None, to: None, is_filmed: false }
    }

    /// Blames nothing before `time`. The chip still takes in what came earlier.
    pub fn from(mut self, time: Time) -> Self {
        self.from = Some(time);
        self
    }

    /// Stops reading at `time`.
    pub fn to(mut self, time: Time) -> Self {
        self.to = Some(time);
        self
    }

    /// Streams the file through. A broken rule is in the report; an error means that the check could not be done.
    pub fn run(&self, source: impl Into<Source>) -> Result<Report> {
        if let Some((from, to)) = self.from.zip(self.to).filter(|(from, to)| from >= to) {
            return Err(Error::unusable(format!(
                "there is nothing from {from} to {to}; the window must end after it starts"
            )));
        }
        let (source, part) = (source.into(), Hookup::part_of(&self.chip)?);
        let mut reader = Reader::open(&source)?;
        let hookup =
            Hookup::new(&self.chip, part, reader.signals(), |_| true).map_err(|error| error.at(source.name()))?;
        let taps = watch(&mut reader, &hookup);
        let judging =
            Judging { from: self.from, sample_period: reader.sample_period().unwrap_or_default(), clock: None };
        let mut monitor = Monitor::new(&self.chip, hookup, judging, self.is_filmed)?;

        let (mut now, mut first_gap, mut stopped) = (None, None, None);
        while let Some(event) = reader.next()? {
            match event {
                Event::Time(tick) => {
                    let time = tick.time();
                    if now.is_none() {
                        monitor.start(self.to.map_or(time, |to| time.min(to)));
                    }
                    if self.to.is_some_and(|to| time > to) {
                        stopped = self.to;
                        break;
                    }
                    monitor.advance(time);
                    now = Some(time);
                }
                Event::Change(id, states) => taps[id].iter().for_each(|tap| monitor.set(tap.line, tap.level(states))),
                Event::DumpOff => {
                    first_gap = first_gap.or(now);
                    monitor.lose_sight();
                }
            }
        }
        let end = stopped.unwrap_or_else(|| reader.end());
        if let Some(from) = self.from.filter(|from| *from > end) {
            return Err(Error::unusable(format!("{} ends at {end}, before the check starts at {from}", source.name())));
        }
        monitor.advance(end);
        let mut warnings = reader.warnings().to_vec();
        warnings.extend(
            first_gap
                .map(|time| format!("{}: dumping was off from {time}; nothing in a gap was checked", source.name())),
        );
        let mut report = Report::new(vec![monitor], end, Vec::new(), warnings);
        report.waves = Some(source.name().into());
        Ok(report)
    }
}

/// The taps of each signal, by its id.
fn watch(reader: &mut Reader, hookup: &Hookup) -> Vec<Vec<Tap>> {
    let mut widths = vec![0; reader.signals().iter().map(|signal| signal.id + 1).max().unwrap_or(0)];
    reader.signals().iter().for_each(|signal| widths[signal.id] = signal.width as usize);
    let mut taps = vec![Vec::new(); widths.len()];
    for (line, wire) in hookup.wires.iter().enumerate() {
        if let Wire::Bit { id, offset, inverted } = *wire {
            let is_dark_when_open = !inverted && hookup.part.pins[hookup.pin_of(line)].load == Load::Led;
            let place = widths[id].wrapping_sub(1 + offset as usize);
            taps[id].push(Tap { place, line, is_inverted: inverted, is_dark_when_open });
            reader.watch(id);
        }
    }
    taps
}
