//! Scenarios that reproduce a datasheet's own figures from simulated pins.

use super::host::{Host, bits, register};
use super::{AgilentController, Controller24};
use crate::{Bench, Board, Error, Result, Units};

pub(super) fn duty_factor(bench: &mut Bench<Controller24>) -> Result<()> {
    let string = bench.attach(bench.ports().string("hdsp-2000", 6))?;
    let mut host = Host::boot(bench, 12.mhz())?;
    host.print("24 characters at 19.4 % ")?;
    host.bench.run_for(35.ms())?;
    host.expect("the text", string.text(), "24 characters at 19.4 % ")?;
    host.expect("the refresh rate", string.metrics().refresh_hz, Some(100.0))?;
    host.expect("the duty", format!("{:.1} %", string.metrics().duty.unwrap_or(0.0) * 100.0), "19.4 %")
}

pub(super) fn dissipation(bench: &mut Bench<Controller24>) -> Result<()> {
    const DATASHEET_WATTS: f64 = 0.66;
    let board = Board::new().column_voltage(2.6.volts());
    let string = bench.attach(bench.ports().string("hdsp-2000", 6).board(board))?;
    let mut host = Host::boot(bench, 12.mhz())?;
    host.print(&"PUSZ".repeat(6))?;
    host.bench.run_for(35.ms())?;
    host.expect("the number of lit LEDs", string.dots().concat().matches('#').count(), 24 * 15)?;
    match string.metrics().power_w {
        Some(watts) if (watts / DATASHEET_WATTS - 1.0).abs() <= 0.03 => Ok(()),
        other => Err(Error::failed(format!("a package dissipates {other:?} W, not within 3 % of {DATASHEET_WATTS} W"))),
    }
}

pub(super) fn array_rate(bench: &mut Bench<AgilentController>) -> Result<()> {
    let (io, sim) = (bench.ports(), bench.sim());
    let digits = bench.attach(io.hexadecimal("hdsp-0772"))?;
    let mut host = Host::boot(bench, 20.mhz())?;
    host.write(register::PARTS, bits::HEX_PARTS)?;
    host.show(bits::HEX, 0x1234)?;
    host.write(register::VALUE, 0x67ab)?;
    let mut moments = Vec::new();
    for enables in [0b1110, 0b1111, 0b1101, 0b1111, 0b1011, 0b1111, 0b0111, 0b1111] {
        host.bench.run_until(10.us(), |sim| sim.get(io.digit_enable_no) == enables)?;
        moments.push(sim.now());
    }
    // The next digit's data comes with its falling enable, so these are the width and the hold.
    let intervals: Vec<_> = moments.windows(2).map(|pair| pair[1] - pair[0]).collect();
    host.expect("the strobes' timing", intervals, [100, 50, 100, 50, 100, 50, 100].map(Units::ns))?;
    host.bench.run_for(1.ms())?;
    host.expect("the number", digits.text(), "67AB")
}
