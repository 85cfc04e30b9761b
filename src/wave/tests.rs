//! Properties of the readers and writers, on random waveforms.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::{Diff, Event, Reader, Signal, Writer, signals};
use crate::Time;

/// By signal: its values in time order, each unlike the one before, and the first at zero.
type Traces = Vec<Vec<(i64, String)>>;

fn traces() -> impl Strategy<Value = Traces> {
    let trace = |width: usize| {
        let value = prop_oneof![3 => Just("[01]"), 1 => Just("[01xz]")]
            .prop_flat_map(move |state| prop::string::string_regex(&format!("{state}{{{width}}}")).unwrap());
        prop::collection::vec((prop_oneof![1..4_i64, 1..1_i64 << 40], value), 1..24).prop_map(|mut steps| {
            steps.dedup_by(|a, b| a.1 == b.1);
            let mut now = 0;
            steps.iter_mut().for_each(|(time, _)| (now, *time) = (now + *time, now));
            steps
        })
    };
    prop::collection::vec(prop_oneof![Just(1), 1..70_usize].prop_flat_map(trace), 1..5)
}

fn write(folder: &Path, format: &str, traces: &Traces) -> PathBuf {
    let declare = |(id, trace): (usize, &Vec<(i64, String)>)| {
        Signal::bits(format!("top.s{id}"), trace[0].1.len() as i64 - 1, 0, id)
    };
    let path = folder.join(format!("wave.{format}"));
    let mut writer = Writer::create(&path, &Vec::from_iter(traces.iter().enumerate().map(declare))).unwrap();
    let mut changes = Vec::new();
    for (id, trace) in traces.iter().enumerate() {
        changes.extend(trace.iter().map(|(time, value)| (Time(*time), id, value)));
    }
    changes.sort();
    changes.iter().for_each(|(time, id, value)| writer.change(*time, *id, value.as_bytes()));
    writer.close(changes[changes.len() - 1].0).unwrap().commit().unwrap();
    path
}

fn read(path: &Path) -> Traces {
    let mut reader = Reader::open(&path.into()).unwrap();
    let (mut traces, mut now) = (vec![Vec::new(); reader.signals().len()], 0);
    (0..traces.len()).for_each(|id| reader.watch(id));
    while let Some(event) = reader.next().unwrap() {
        match event {
            Event::Time(tick) => now = tick.time().0,
            Event::Change(id, value) => traces[id].push((now, String::from_utf8_lossy(value).into())),
            Event::DumpOff => panic!("there is no gap"),
        }
    }
    traces
}

fn read_with_wellen(path: &Path) -> Traces {
    let mut wave = wellen::simple::read(path).unwrap();
    let ids: Vec<_> = wave.hierarchy().all_vars().map(|var| wave.hierarchy()[var].signal_ref()).collect();
    wave.load_signals(&ids);
    let trace = |id| {
        let changes = wave.get_signal(id).unwrap().iter_changes();
        changes
            .map(|(index, value)| (wave.time_table()[index as usize] as i64, value.to_bit_string().unwrap()))
            .collect()
    };
    ids.into_iter().map(trace).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_we_write_reads_back_the_same(traces in traces()) {
        let folder = tempfile::tempdir().unwrap();
        for format in ["vcd", "fst"] {
            prop_assert_eq!(&read(&write(folder.path(), format, &traces)), &traces, "{}", format);
        }
    }

    #[test]
    fn our_reader_agrees_with_wellen(traces in traces(), line_end in "\n|\r\n|\n\n") {
        let folder = tempfile::tempdir().unwrap();
        let path = write(folder.path(), "vcd", &traces);
        // Other tools leave out leading states, which each reader must put back.
        let shortened = fs::read_to_string(&path).unwrap().replace("b00", "b0").replace("b01", "b1").replace("bzz", "bz");
        fs::write(&path, shortened.replace('\n', &line_end)).unwrap();
        prop_assert_eq!(read(&path), read_with_wellen(&path));
    }

    #[test]
    fn a_mangled_file_is_read_or_refused_by_name(
        traces in traces(),
        edits in prop::collection::vec((any::<Index>(), 0..3_usize, prop::collection::vec(any::<u8>(), 0..3)), 1..4),
        cut in prop::option::of(any::<Index>()),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let (csv, mangled) = (folder.path().join("wave.csv"), folder.path().join("mangled"));
        fs::write(&csv, "; Samplerate: 1 MHz\nTime [s],a,b\n-0.5,0,1\n0.000001,1,1\n2e-3,1,0\n").unwrap();
        for path in [write(folder.path(), "vcd", &traces), write(folder.path(), "fst", &traces), csv] {
            let mut bytes = fs::read(&path).unwrap();
            for (place, removed, added) in &edits {
                let start = place.index(bytes.len() - removed);
                bytes.splice(start..start + removed, added.iter().copied());
            }
            fs::write(&mangled, &bytes[..cut.map_or(bytes.len(), |cut| cut.index(bytes.len()))]).unwrap();
            let listed = signals(&mangled).map(drop);
            if let Err(error) = &listed {
                prop_assert!(error.to_string().contains("mangled") && !error.to_string().contains("parser stopped"), "{error}");
            }
            let is_same = Diff::new().compare(&path, &mangled).is_ok_and(|comparison| comparison.is_same());
            prop_assert!(listed.is_ok() || !is_same);
        }
    }
}
