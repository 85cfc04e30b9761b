//! A look at an attached chip in mid-run.

use super::Sim;
use crate::display::Model;
use crate::monitor::Monitor;
use crate::{Level, Metrics, Time};

/// What an attached chip shows, at whatever time it is asked.
#[derive(Clone)]
pub struct Readout {
    pub(super) sim: Sim,
    pub(super) index: usize,
}

impl Readout {
    /// The dots read from left to right; `?` for what cannot be read.
    pub fn text(&self) -> String {
        self.look(|monitor, model, now| monitor.text_of(model, now))
    }

    /// Seven rows of what an eye sees: `#` lit, `.` dark, `?` unknown, and a space between characters.
    pub fn dots(&self) -> Vec<String> {
        self.look(|monitor, model, now| monitor.mounted(model.face(now)).dots())
    }

    /// Light and power at present.
    pub fn metrics(&self) -> Metrics {
        self.look(|monitor, model, now| model.metrics(&monitor.hookup, now))
    }

    /// DATA OUT of a string's last package: unknown while it may be changing, and on parts that have none.
    pub fn data_out(&self) -> Level {
        let mut kernel = self.sim.kernel();
        if kernel.wishes.is_listening {
            kernel.wake_on_every_step();
        }
        drop(kernel);
        self.look(|_, model, now| model.data_out(now))
    }

    fn look<T>(&self, read: impl FnOnce(&Monitor, &Model, Time) -> T) -> T {
        let mut kernel = self.sim.kernel();
        kernel.settle();
        let now = kernel.instance.now();
        kernel.observers.move_to(now);
        if kernel.wishes.is_listening {
            kernel.wake_on_chip(self.index);
        }
        let monitor = &kernel.observers.monitors[self.index];
        monitor.look(|model, now| read(monitor, model, now))
    }
}
