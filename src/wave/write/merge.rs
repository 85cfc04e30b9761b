//! Several dumps of one run, written as one.

use std::collections::HashSet;
use std::path::Path;

use super::Writer;
use crate::wave::signal::id_count;
use crate::wave::{Event, Reader, Signal, SignalKind};
use crate::{Result, Time};

/// `rename` gives a signal's name in the result, or `None` to leave it out. Of two with one name the first is kept.
pub(crate) fn merge(inputs: &[&Path], target: &Path, rename: impl Fn(&str) -> Option<String>) -> Result<()> {
    let (mut signals, mut names, mut sources) = (Vec::new(), HashSet::new(), Vec::new());
    let mut first_id = 0;
    for input in inputs {
        let mut reader = Reader::open(&input.into())?;
        let mut widths = vec![usize::MAX; id_count(reader.signals())];
        for signal in reader.signals().to_vec() {
            let is_writable = matches!(signal.kind, SignalKind::Bits | SignalKind::Real);
            if let Some(name) = rename(&signal.name).filter(|name| is_writable && names.insert(name.clone())) {
                reader.watch(signal.id);
                if signal.kind == SignalKind::Bits {
                    widths[signal.id] = signal.width as usize;
                }
                signals.push(Signal { name, id: first_id + signal.id, ..signal });
            }
        }
        let count = widths.len();
        sources.push((Some(Time::ZERO), reader, first_id, widths));
        first_id += count;
    }
    // A viewer shows a scope twice if it is opened twice.
    signals.sort_by_cached_key(|signal| {
        signal.name.rsplit_once('.').map(|(scope, _)| scope.split('.').map(String::from).collect::<Vec<_>>())
    });
    let mut writer = Writer::create(target, &signals)?;
    while let Some((next, reader, first_id, widths)) =
        sources.iter_mut().filter(|source| source.0.is_some()).min_by_key(|source| source.0)
    {
        let now = next.take().unwrap_or_default();
        while next.is_none()
            && let Some(event) = reader.next()?
        {
            match event {
                Event::Time(tick) => *next = Some(tick.time()),
                Event::Change(id, value) => writer.change(now, *first_id + id, &value[..value.len().min(widths[id])]),
                Event::DumpOff => {}
            }
        }
    }
    writer.close(sources.iter().map(|source| source.1.end()).max().unwrap_or_default())?.commit()
}
