//! The controller's side of a testbench: its wiring, and a processor on its bus.

use std::fmt::Debug;

use dotbench::{Bench, Chip, Design, Error, Frequency, Result, Time, Units};

use super::ControllerPorts;

/// Word addresses.
pub(crate) mod register {
    pub(crate) const STATUS: u64 = 0;
    pub(crate) const COMMIT: u64 = 1;
    pub(crate) const BRIGHTNESS: u64 = 2;
    pub(crate) const BLANK: u64 = 3;
    pub(crate) const PARTS: u64 = 4;
    pub(crate) const FORMAT: u64 = 5;
    pub(crate) const VALUE: u64 = 6;
    pub(crate) const TEXT: u64 = 0x80;
}

/// Bits of the registers.
pub(crate) mod bits {
    pub(crate) const TEXT_PENDING: u64 = 1;
    pub(crate) const DIGITS_BUSY: u64 = 2;
    pub(crate) const OVERFLOW: u64 = 4;
    pub(crate) const HEX_PARTS: u64 = 1;
    pub(crate) const LEFT_POINTS: u64 = 2;
    pub(crate) const OVER_RANGE: u64 = 4;
    pub(crate) const HEX: u64 = 1;
    pub(crate) const RAW: u64 = 2;
    pub(crate) const ZEROS: u64 = 4;
    pub(crate) const PLUS: u64 = 8;

    /// A point with so many digits after it.
    pub(crate) const fn point(decimals: u64) -> u64 {
        0x100 | decimals << 4
    }
}

/// Anything that the controller can be.
pub(crate) trait AnyController: Design<Ports = ControllerPorts> {}
impl<D: Design<Ports = ControllerPorts>> AnyController for D {}

impl ControllerPorts {
    pub(crate) fn string(self, part: &str, packages: usize) -> Chip {
        let chip = Chip::new(part).count(packages).pin("clock", self.shift_clk_o).pin("data", self.shift_data_o);
        chip.pin("col", self.col_o).pin("vb", self.vb_o)
    }

    fn latches(self, part: &str) -> Chip {
        Chip::new(part).count(4).pin("data", self.digit_data_o).pin("enable", self.digit_enable_no)
    }

    pub(crate) fn numeric(self, part: &str) -> Chip {
        self.latches(part).pin("dp", self.digit_dp_no)
    }

    pub(crate) fn hexadecimal(self, part: &str) -> Chip {
        self.latches(part).pin("blank", self.digit_blank_o)
    }

    pub(crate) fn til311(self) -> Chip {
        self.hexadecimal("til311").pin("dp_left", self.digit_dp_left_no).pin("dp_right", self.digit_dp_right_no)
    }

    pub(crate) fn over_range(self, part: &str) -> Chip {
        Chip::new(part)
            .pin("plus", self.over_plus_o)
            .pin("minus", self.over_minus_o)
            .pin("one", self.over_one_o)
            .pin("dp", self.over_dp_o)
    }
}

pub(crate) struct Host<'a, D> {
    pub(crate) bench: &'a mut Bench<D>,
}

impl<'a, D: AnyController> Host<'a, D> {
    /// Starts the clock and resets the controller. The chips are attached first.
    pub(crate) fn boot(bench: &'a mut Bench<D>, clock: Frequency) -> Result<Self> {
        bench.clock(D::PORTS.clk_i, clock)?;
        bench.reset(D::PORTS.rst_i)?;
        Ok(Self { bench })
    }

    fn access(&mut self, address: u64, data: Option<u64>) -> Result<u64> {
        let (sim, io) = (self.bench.sim(), D::PORTS);
        let drive = |values: [u64; 5]| {
            let ports = [io.wb_cyc_i, io.wb_stb_i, io.wb_we_i, io.wb_adr_i, io.wb_dat_i];
            ports.into_iter().zip(values).try_for_each(|(port, value)| sim.set(port, value))
        };
        self.bench.run(100.us(), async {
            drive([1, 1, data.is_some().into(), address, data.unwrap_or(0)])?;
            sim.rising(io.wb_ack_o).await;
            let read = sim.get(io.wb_dat_o);
            sim.rising(io.clk_i).await;
            drive([0; 5]).map(|()| read)
        })
    }

    pub(crate) fn write(&mut self, address: u64, data: u64) -> Result<()> {
        self.access(address, Some(data)).map(drop)
    }

    pub(crate) fn read(&mut self, address: u64) -> Result<u64> {
        self.access(address, None)
    }

    /// Writes `text` from the left, and commits it.
    pub(crate) fn print(&mut self, text: &str) -> Result<()> {
        (register::TEXT..).zip(text.bytes()).try_for_each(|(address, code)| self.write(address, code.into()))?;
        self.write(register::COMMIT, 1)
    }

    /// Shows a number, and waits until it is latched.
    pub(crate) fn show(&mut self, format: u64, value: i32) -> Result<()> {
        self.write(register::FORMAT, format)?;
        self.write(register::VALUE, value.cast_unsigned().into())?;
        self.wait_while(bits::DIGITS_BUSY, 1.us())
    }

    /// Polls `STATUS` until none of `busy` is set.
    pub(crate) fn wait_while(&mut self, busy: u64, interval: Time) -> Result<()> {
        for _ in 0..200 {
            self.bench.run_for(interval)?;
            if self.read(register::STATUS)? & busy == 0 {
                return Ok(());
            }
        }
        Err(Error::failed(format!("STATUS still has a bit of {busy:#x} at {}", self.bench.now())))
    }

    pub(crate) fn expect<T: Debug + PartialEq<U>, U: Debug>(&self, what: &str, found: T, wanted: U) -> Result<()> {
        if found == wanted {
            Ok(())
        } else {
            Err(Error::failed(format!("at {}, {what} is {found:?}, not {wanted:?}", self.bench.now())))
        }
    }
}
