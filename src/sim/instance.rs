//! One running model. It is not `Send`: Verilator wants a model made, run and destroyed on one thread.

use std::ffi::{CStr, CString, c_char};
use std::path::Path;
use std::ptr::NonNull;
use std::time::Duration;

use super::{Blueprint, Clock, News, PortInfo, Value, abi};
use crate::{Error, Frequency, Result, Time};

/// Changes that the C++ loop gathers before it comes back.
const BATCH: usize = 1024;
const WORD: usize = size_of::<u64>();

/// How a model starts.
pub(crate) struct Start<'a> {
    pub(crate) seed: u64,
    pub(crate) is_randomized: bool,
    pub(crate) hang_limit: Duration,
    pub(crate) data_folder: &'a Path,
}

pub(crate) struct Instance {
    api: &'static abi::dotbench_api,
    model: NonNull<abi::dotbench_model>,
    /// The ports, then any internal signals that were asked for.
    ports: Vec<PortInfo>,
    /// By port: the first of its bytes, which live as long as the model.
    data: Vec<NonNull<u8>>,
    clocks: Vec<Clock>,
    watches: Vec<abi::dotbench_watch>,
    changes: Vec<abi::dotbench_change>,
    run: abi::dotbench_run,
}

fn c_string(text: impl Into<Vec<u8>>) -> Result<CString> {
    CString::new(text).map_err(|_| Error::unusable("a name or a path holds a NUL character; remove it"))
}

fn c_path(path: &Path) -> Result<CString> {
    c_string(path.as_os_str().as_encoded_bytes())
}

/// An entry point that every model has.
macro_rules! entry {
    ($api:expr, $name:ident) => {
        $api.$name.expect("the shim defines it")
    };
}

impl Instance {
    /// Its inputs are zero, and it has not been evaluated.
    pub(crate) fn new(blueprint: &Blueprint, start: &Start) -> Result<Self> {
        let api = blueprint.api;
        if api.version != abi::DOTBENCH_ABI_VERSION {
            return Err(Error::unusable(
                "dotbench and dotbench-build are of different releases; give both the same version",
            ));
        }
        let folder = c_path(start.data_folder)?;
        let options = abi::dotbench_options {
            // Verilator takes zero to mean a seed of its own.
            seed: (start.seed % (i32::MAX as u64 - 1)) as i32 + 1,
            randomize: start.is_randomized.into(),
            hang_limit_ms: start.hang_limit.as_millis().try_into().unwrap_or(i64::MAX),
            data_folder: folder.as_ptr(),
        };
        let no_model = || Error::unusable(format!("Verilator could not make a model of `{}`", blueprint.top));
        // SAFETY: the options and their string outlive the call.
        let model = NonNull::new(unsafe { entry!(api, create)(&options) }).ok_or_else(no_model)?;
        let (data, clocks, watches, changes, run) = Default::default();
        let mut instance = Self { api, model, ports: blueprint.ports.clone(), data, clocks, watches, changes, run };
        for (index, port) in blueprint.ports.iter().enumerate() {
            // SAFETY: the model is alive, and the blueprint's ports are its own.
            let data = unsafe { entry!(api, port)(model.as_ptr(), index) };
            instance.data.push(NonNull::new(data.cast()).ok_or_else(no_model)?);
            if port.is_input {
                instance.write(index, &0.into());
            }
        }
        Ok(instance)
    }

    #[inline]
    pub(crate) fn ports(&self) -> &[PortInfo] {
        &self.ports
    }

    #[inline]
    pub(crate) fn now(&self) -> Time {
        Time(self.run.now)
    }

    /// The port's bits, lowest first.
    #[inline]
    pub(crate) fn bytes(&self, port: usize) -> &[u8] {
        // SAFETY: Verilator stores a signal in at least so many bytes, and only calls that take `&mut self` change them.
        unsafe { std::slice::from_raw_parts(self.data[port].as_ptr(), self.ports[port].width().div_ceil(8)) }
    }

    /// The lowest 64 bits, sign-extended if the port is signed.
    #[inline]
    pub(crate) fn read_narrow(&self, port: usize) -> u64 {
        let (bytes, unused) = (self.bytes(port), 64_usize.saturating_sub(self.ports[port].width()));
        let bits = bytes.iter().take(WORD).rev().fold(0, |bits, byte| bits << 8 | u64::from(*byte)) << unused;
        if self.ports[port].is_signed { (bits as i64 >> unused) as u64 } else { bits >> unused }
    }

    pub(crate) fn read(&self, port: usize) -> Value {
        Value::from_bytes(self.bytes(port), self.ports[port].width(), self.ports[port].is_signed)
    }

    /// Keeps only the bits that the port has: a stray one would corrupt the model's results.
    #[inline]
    pub(crate) fn write(&mut self, port: usize, value: &Value) {
        let width = self.ports[port].width();
        // SAFETY: as for `bytes`; `&mut self` makes this the only reference.
        value.store(unsafe { std::slice::from_raw_parts_mut(self.data[port].as_ptr(), width.div_ceil(8)) }, width);
    }

    /// Toggles the port's lowest bit from now on. `None` if no clock can have that frequency.
    pub(crate) fn add_clock(&mut self, port: usize, frequency: Frequency) -> Option<()> {
        let clock = Clock::new(self.data[port].as_ptr(), frequency, self.now())?;
        self.clocks.retain(|other| other.pin != clock.pin);
        self.clocks.push(clock);
        Some(())
    }

    pub(crate) fn clocks(&self) -> &[Clock] {
        &self.clocks
    }

    #[inline]
    pub(crate) fn clock_of(&self, port: usize) -> Option<&Clock> {
        self.clocks.iter().find(|clock| clock.pin == self.data[port].as_ptr())
    }

    /// The watch that covers a bit of a port, and the bit's place in the watched word.
    pub(crate) fn locate(&mut self, port: usize, bit: usize) -> (usize, usize) {
        let byte = &raw const self.bytes(port)[bit / 8];
        let word = byte.map_addr(|address| address & !(WORD - 1)).cast::<u64>();
        let watch = self.watches.iter().position(|watch| watch.word == word).unwrap_or(self.watches.len());
        if watch == self.watches.len() {
            self.watches.push(abi::dotbench_watch { word, ..Default::default() });
        }
        (watch, byte.addr() % WORD * 8 + bit % 8)
    }

    /// The watched word as it stands.
    #[inline]
    pub(crate) fn word(&self, watch: usize) -> u64 {
        // SAFETY: the word is aligned and holds part of a signal, so it lies within the model's own aligned storage.
        unsafe { self.watches[watch].word.read_volatile() }
    }

    /// From now on, changes of the `recorded` bits are kept, and one of the `waking` bits ends a run.
    #[inline]
    pub(crate) fn watch(&mut self, watch: usize, recorded: u64, waking: u64) {
        let last = self.word(watch) & (recorded | waking);
        self.watches[watch] = abi::dotbench_watch { recorded, waking, last, ..self.watches[watch] };
    }

    /// What the last call recorded: the time, the watch and its word.
    #[inline]
    pub(crate) fn changes(&self) -> impl Iterator<Item = (Time, usize, u64)> {
        self.changes[..self.run.change_count].iter().map(|change| (Time(change.time), change.watch, change.value))
    }

    /// Whether a waking bit ended the last run.
    #[inline]
    pub(crate) fn was_woken(&self) -> bool {
        self.run.woken != 0
    }

    #[inline]
    fn call(
        &mut self,
        entry: unsafe extern "C" fn(*mut abi::dotbench_model, *mut abi::dotbench_run) -> i32,
    ) -> Option<News> {
        if self.changes.len() < BATCH + self.watches.len() {
            self.changes.resize(BATCH + self.watches.len(), Default::default());
        }
        let run = &mut self.run;
        (run.clocks, run.clock_count) = (self.clocks.as_mut_ptr(), self.clocks.len());
        (run.watches, run.watch_count) = (self.watches.as_mut_ptr(), self.watches.len());
        (run.changes, run.change_count, run.batch_size, run.woken) = (self.changes.as_mut_ptr(), 0, BATCH, 0);
        // SAFETY: each array is as long as the interface asks, and clocks and watches point into this model.
        (unsafe { entry(self.model.as_ptr(), run) } != 0).then(|| self.take_news())
    }

    /// Evaluates changed inputs, with no time passing.
    #[inline]
    pub(crate) fn settle(&mut self) -> Option<News> {
        self.call(entry!(self.api, settle))
    }

    /// Runs through `until`, or stops sooner: with a full batch, news, a waking bit, or a single step taken.
    #[inline]
    pub(crate) fn run(&mut self, until: Time, is_single_step: bool) -> Option<News> {
        (self.run.until, self.run.single_step) = (until.0, is_single_step.into());
        self.call(entry!(self.api, run))
    }

    /// Runs the `final` blocks and closes any trace.
    pub(crate) fn finish(&mut self) -> Option<News> {
        // SAFETY: the model is alive.
        (unsafe { entry!(self.api, finish)(self.model.as_ptr()) } != 0).then(|| self.take_news())
    }

    #[cold]
    fn take_news(&mut self) -> News {
        // SAFETY: the model is alive, and its strings are copied before the next call on it.
        unsafe {
            let news = entry!(self.api, take_news)(self.model.as_ptr());
            let text = |start: *const c_char| CStr::from_ptr(start).to_string_lossy().into_owned();
            let output = String::from_utf8_lossy(std::slice::from_raw_parts(news.output.cast(), news.output_length))
                .into_owned();
            News { output, halt: news.halt, file: text(news.file), line: news.line, message: text(news.message) }
        }
    }

    /// Adds the signal at `path` below `top` to the ports, and gives its index.
    pub(crate) fn find_signal(&mut self, top: &str, path: &str) -> Result<usize> {
        let cure = "build the model with .internals(true), or with internals = true in a scenario file";
        let find = self
            .api
            .find_signal
            .ok_or_else(|| Error::unusable(format!("`{path}` is no port; to read inside the design, {cure}")))?;
        let full = format!("TOP.{top}.{}", path.strip_prefix(&format!("{top}.")).unwrap_or(path));
        let (scope, name) = full.rsplit_once('.').unwrap_or_default();
        let (scope, name) = (c_string(scope)?, c_string(name)?);
        // SAFETY: the model is alive, and both strings outlive the call.
        let found = unsafe { find(self.model.as_ptr(), scope.as_ptr(), name.as_ptr()) };
        let unknown =
            || Error::unusable(format!("`{top}` has no signal `{path}`; give its dotted path of instance names"));
        let data = NonNull::new(found.data.cast_mut().cast()).ok_or_else(unknown)?;
        if found.width == 0 {
            return Err(Error::unusable(format!("`{path}` is an array or is not made of bits; read a vector")));
        }
        self.ports.push(PortInfo {
            name: path.into(),
            is_input: false,
            left: i64::from(found.width) - 1,
            right: 0,
            is_signed: false,
        });
        self.data.push(data);
        Ok(self.ports.len() - 1)
    }

    /// Starts Verilator's own VCD of every signal.
    pub(crate) fn open_trace(&mut self, path: &Path) -> Result<()> {
        let cure = "build it with .hierarchy(true), or with DOTBENCH_WAVES=hierarchy set";
        self.write_file(
            self.api
                .open_trace
                .ok_or_else(|| Error::unusable(format!("this model cannot dump its hierarchy; {cure}")))?,
            path,
        )
    }

    pub(crate) fn counts_coverage(&self) -> bool {
        self.api.write_coverage.is_some()
    }

    /// Writes Verilator's own coverage file, if the model counts any.
    pub(crate) fn write_coverage(&mut self, path: &Path) -> Result<()> {
        self.api.write_coverage.map_or(Ok(()), |entry| self.write_file(entry, path))
    }

    fn write_file(
        &mut self,
        entry: unsafe extern "C" fn(*mut abi::dotbench_model, *const c_char) -> i32,
        path: &Path,
    ) -> Result<()> {
        // SAFETY: the model is alive, and the string outlives the call.
        match unsafe { entry(self.model.as_ptr(), c_path(path)?.as_ptr()) } {
            0 => Ok(()),
            _ => Err(Error::io("write", path, self.take_news().message)),
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the model is alive until here, and nothing uses it afterwards.
        unsafe { entry!(self.api, destroy)(self.model.as_ptr()) }
    }
}
