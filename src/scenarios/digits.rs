//! Scenarios for the latched digits.

use super::Controller;
use super::host::bits::{self, HEX, PLUS, RAW, ZEROS, point};
use super::host::{Host, register};
use super::text::TWO_FRAMES;
use crate::{Bench, Result, Units};

pub(super) fn hex_counter(bench: &mut Bench<Controller>) -> Result<()> {
    let digits = bench.attach(bench.ports().til311())?;
    let mut host = Host::boot(bench, 12.mhz())?;
    host.write(register::PARTS, bits::HEX_PARTS)?;
    for count in (0..0x100).chain((0..16).map(|digit| digit * 0x1111)) {
        host.show(HEX | ZEROS, count)?;
        host.expect("the count", digits.text(), format!("{count:04X}"))?;
        host.bench.run_for(100.us())?;
    }
    for (format, value, text) in
        [(HEX, 0x10000, "E   "), (0, -5, "E   "), (point(1), 5, "  0.5"), (HEX, 0xcafe, "CAFE")]
    {
        host.show(format, value)?;
        host.bench.run_for(TWO_FRAMES)?;
        host.expect("the number", digits.text(), text)?;
    }
    Ok(())
}

pub(super) fn signed_numbers(bench: &mut Bench<Controller>) -> Result<()> {
    let io = bench.ports();
    let (sign, digits) = (bench.attach(io.over_range("5082-7304"))?, bench.attach(io.numeric("5082-7300"))?);
    let mut host = Host::boot(bench, 12.mhz())?;
    let cases = [
        (0, 0, "     0"),
        (ZEROS, 42, "  0042"),
        (PLUS, 7, "+    7"),
        (0, -7, "-    7"),
        (point(2), 5, "   0.05"),
        (0, 19999, " 19999"),
        (0, 20000, "  ----"),
        (0, i32::MIN, "  ----"),
        (HEX, 0x1a, "  ----"),
        (RAW | 0b0100 << 9, 0x9adf, " 19#- "),
        (point(4), -12345, "-1.2345"),
    ];
    for (format, value, text) in cases {
        host.show(format, value)?;
        host.expect("the number", sign.text() + &digits.text(), text)?;
        let has_overflowed = host.read(register::STATUS)? & bits::OVERFLOW != 0;
        host.expect("the overflow bit", has_overflowed, text.ends_with("----"))?;
        host.bench.run_for(TWO_FRAMES)?;
    }
    for (blank, text) in [(2, "      "), (0, "-1.2345")] {
        host.write(register::BLANK, blank)?;
        host.bench.run_for(TWO_FRAMES)?;
        host.expect("the number", sign.text() + &digits.text(), text)?;
    }
    Ok(())
}

pub(super) fn left_points(bench: &mut Bench<Controller>) -> Result<()> {
    let digits = bench.attach(bench.ports().numeric("hdsp-0861"))?;
    let mut host = Host::boot(bench, 12.mhz())?;
    host.write(register::PARTS, bits::LEFT_POINTS)?;
    let cases = [
        (0, -7, "  -7"),
        (0, -1000, "----"),
        (0, 10000, "----"),
        (point(4), 1234, ".1234"),
        (point(3), -123, "-.123"),
        (point(1), -75, " -7.5"),
    ];
    for (format, value, text) in cases {
        host.show(format, value)?;
        host.expect("the number", digits.text(), text)?;
        host.bench.run_for(5.ms())?;
    }
    Ok(())
}
