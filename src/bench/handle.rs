//! What a test or a task does to a running design, with no time passing.

use std::cell::{RefCell, RefMut};
use std::ops::RangeBounds;
use std::rc::Rc;

use super::kernel::Kernel;
use super::tasks::Spawned;
use crate::sim::FromBits;
use crate::{Input, Output, Port, Result, Time, Value};

/// A handle to a running design, for reading, writing and waiting. Clones are cheap, and all mean the same run.
///
/// A task that wakes at a clock edge sees the design after that edge, and what it sets is taken by the next.
#[derive(Clone)]
pub struct Sim(pub(super) Rc<Shared>);

pub(super) struct Shared {
    kernel: RefCell<Kernel>,
    pub(super) spawned: RefCell<Vec<Spawned>>,
}

impl Sim {
    pub(super) fn new(kernel: Kernel) -> Self {
        Self(Rc::new(Shared { kernel: RefCell::new(kernel), spawned: RefCell::default() }))
    }

    #[inline]
    pub(super) fn kernel(&self) -> RefMut<'_, Kernel> {
        self.0.kernel.borrow_mut()
    }

    #[inline]
    pub(super) fn index(&self, port: impl Port) -> Result<usize> {
        self.kernel().index(port.handle())
    }

    #[inline]
    #[track_caller]
    pub(super) fn index_or_panic(&self, port: impl Port) -> usize {
        match self.index(port) {
            Ok(index) => index,
            Err(error) => panic!("{error}"),
        }
    }

    /// The simulated time.
    pub fn now(&self) -> Time {
        let mut kernel = self.kernel();
        if kernel.wishes.is_listening {
            kernel.wake_on_every_step();
        }
        kernel.instance.now()
    }

    /// A port's value, once all that has been set has settled.
    ///
    /// # Panics
    ///
    /// If the port is another design's.
    #[inline]
    #[track_caller]
    pub fn get<P: Port>(&self, port: P) -> P::Value {
        let (index, mut kernel) = (self.index_or_panic(port), self.kernel());
        kernel.settle();
        kernel.has_been_read = true;
        if kernel.wishes.is_listening {
            kernel.wake_on(index);
        }
        P::Value::from_bits(|| kernel.instance.read_narrow(index), || kernel.instance.read(index))
    }

    /// Drives an input from now on. A value that does not fit is an error.
    pub fn set<T>(&self, port: Input<T>, value: impl Into<Value>) -> Result<()>
    where
        Input<T>: Port,
    {
        let index = self.index(port)?;
        self.kernel().set(index, &value.into())
    }

    /// A signal inside the design, such as `i_timer.count_q`. The model must have been built with `internals`.
    pub fn signal(&self, path: &str) -> Result<Output<Value>> {
        let mut kernel = self.kernel();
        let index = kernel.find(path)?;
        Ok(Output::__new(kernel.handle(index).design, index))
    }

    /// A number from the run's seed.
    ///
    /// # Panics
    ///
    /// If the range is empty.
    pub fn random(&self, range: impl RangeBounds<u64>) -> u64 {
        self.kernel().random.u64(range)
    }
}

/// For scenario files, which name their ports, and are checked whole before they run.
#[cfg(feature = "cli")]
impl Sim {
    pub(crate) fn input<T>(&self, name: &str, value: &Value) -> Result<Input<T>> {
        let mut kernel = self.kernel();
        let index = kernel.find(name)?;
        kernel.check_write(index, value)?;
        Ok(Input::__new(kernel.handle(index).design, index))
    }

    /// A test of whether the signal has the bits of `value`.
    pub(crate) fn equality(&self, path: &str, value: Value) -> Result<impl Fn() -> Result<(), Value> + use<>> {
        let (signal, sim) = (self.signal(path)?, self.clone());
        let index = self.index(signal)?;
        self.kernel().check_fit(index, &value)?;
        let width = self.kernel().instance.ports()[index].width();
        Ok(move || Some(sim.get(signal)).filter(|found| !found.same_bits(&value, width)).map_or(Ok(()), Err))
    }
}
