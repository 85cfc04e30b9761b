//! Each block of the RTL alone, against literal values and its golden waveform.

use dotbench::{Bench, Chip, Design, Input, Result, Units};

use crate::host::Host;
use crate::*;

fn golden<D: Design>(block: &str, clock: Input) -> Result<Bench<D>> {
    let mut bench = Bench::new()?;
    bench.golden(format!("../../waves/{block}.golden.vcd"))?;
    bench.clock(clock, 12.mhz())?;
    Ok(bench)
}

fn cycles<D: Design>(bench: &mut Bench<D>, count: i64) -> Result<()> {
    bench.run_for(1.us() * count / 12)
}

fn pulse<D: Design>(bench: &mut Bench<D>, port: Input) -> Result<()> {
    bench.set(port, 1)?;
    bench.run_for(100.ns())?;
    bench.set(port, 0)
}

#[test]
fn bcd_latcher() -> Result<()> {
    let io = BcdLatcher::PORTS;
    let mut bench = golden::<BcdLatcher>("bcd_latcher", io.clk_i)?;
    let chip = Chip::new("5082-7300").count(4).pin("enable", io.enable_no).pin("dp", io.dp_no);
    let digits = bench.attach(chip)?;
    bench.reset(io.rst_i)?;
    for (codes, points, text) in [(0x1984, 0b0000, "1984"), (0xd273, 0b0010, "-27.3")] {
        bench.set(io.codes_i, codes)?;
        bench.set(io.points_i, points)?;
        bench.run_until(2.us(), |sim| sim.get(io.busy_o) == 0)?;
        assert_eq!(digits.text(), text);
    }
    bench.finish()
}

#[test]
fn binary_to_bcd() -> Result<()> {
    let io = BinaryToBcd::PORTS;
    let mut bench = golden::<BinaryToBcd>("binary_to_bcd", io.clk_i)?;
    bench.reset(io.rst_i)?;
    for (value, outputs) in [(9999, [0x9999, 0, 0]), (-507, [0x0507, 1, 0]), (i32::MIN, [0x3648, 1, 1])] {
        bench.set(io.value_i, value.cast_unsigned())?;
        pulse(&mut bench, io.start_i)?;
        bench.run_until(3.us(), |sim| sim.get(io.busy_o) == 0)?;
        assert_eq!([io.digits_o, io.negative_o, io.overflow_o].map(|port| bench.get(port)), outputs);
    }
    bench.finish()
}

#[test]
fn digit_driver() -> Result<()> {
    let io = DigitDriver::PORTS;
    let mut bench = golden::<DigitDriver>("digit_driver", io.clk_i)?;
    let digits =
        bench.attach(Chip::new("til311").count(4).pin("enable", io.enable_no).pin("dp_right", io.dp_right_no))?;
    for (port, value) in
        [(io.codes_i, 0xface), (io.blank_i, 0b1000), (io.right_i, 0b0100), (io.hex_parts_i, 1), (io.pwm_i, 1)]
    {
        bench.set(port, value)?;
    }
    bench.reset(io.rst_i)?;
    cycles(&mut bench, 20)?;
    assert_eq!(digits.text(), " A.CE");
    bench.finish()
}

#[test]
fn display_controller() -> Result<()> {
    let mut bench = Bench::<Controller>::new()?;
    bench.golden("../../waves/display_controller.golden.vcd")?;
    let digits = bench.attach(bench.ports().numeric("5082-7300"))?;
    let mut host = Host::boot(&mut bench, 12.mhz())?;
    host.show(0, 42)?;
    assert_eq!(digits.text(), "  42");
    bench.finish()
}

#[test]
fn display_registers() -> Result<()> {
    let io = DisplayRegisters::PORTS;
    let mut bench = golden::<DisplayRegisters>("display_registers", io.clk_i)?;
    bench.reset(io.rst_i)?;
    let writes = [
        (2, io.brightness_o, 0xa5),
        (3, io.blank_o, 1),
        (4, io.parts_o, 5),
        (5, io.format_o, 0x5a5),
        (6, io.value_o, 0xa5a5),
    ];
    for (address, output, kept) in writes {
        for (port, value) in
            [(io.wb_cyc_i, 1), (io.wb_stb_i, 1), (io.wb_we_i, 1), (io.wb_adr_i, address), (io.wb_dat_i, 0xa5a5)]
        {
            bench.set(port, value)?;
        }
        bench.run_until(1.us(), |sim| sim.get(io.wb_ack_o) == 1)?;
        bench.run_for(100.ns())?;
        assert_eq!(bench.get(output), kept);
    }
    bench.finish()
}

#[test]
fn font_5x7() -> Result<()> {
    let io = Font5x7::PORTS;
    let mut bench = golden::<Font5x7>("font_5x7", io.clk_i)?;
    bench.set(io.read_i, 1)?;
    for (code, dots) in [(b'L', 11), (b'-', 5), (b'H', 17), (b' ', 0), (200, 0)] {
        bench.set(io.code_i, code)?;
        cycles(&mut bench, 1)?;
        assert_eq!(bench.get(io.glyph_o).count_ones(), dots);
    }
    bench.finish()
}

#[test]
fn number_formatter() -> Result<()> {
    let io = NumberFormatter::PORTS;
    let mut bench = golden::<NumberFormatter>("number_formatter", io.clk_i)?;
    bench.reset(io.rst_i)?;
    for (value, outputs) in [(-42, [0xfd42, 0b1000, 0]), (10_000, [0xdddd, 0, 1])] {
        bench.set(io.value_i, i32::cast_unsigned(value))?;
        pulse(&mut bench, io.start_i)?;
        bench.run_until(4.us(), |sim| sim.get(io.busy_o) == 0)?;
        assert_eq!([io.codes_o, io.blank_o, io.overflow_o].map(|port| bench.get(port)), outputs);
    }
    bench.finish()
}

#[test]
fn refresh_timer() -> Result<()> {
    let io = RefreshTimer::PORTS;
    let mut bench = golden::<RefreshTimer>("refresh_timer", io.clk_i)?;
    bench.set(io.brightness_i, 128)?;
    bench.reset(io.rst_i)?;
    bench.run_until(10.us(), |sim| sim.get(io.col_o) == 1)?;
    // 20 000 frames a second make a slot 10 us long.
    for columns in [0b00010, 0b00100, 0b01000, 0b10000, 0b00001] {
        let start = bench.now();
        bench.run_until(20.us(), |sim| sim.get(io.col_o) == columns)?;
        assert_eq!(bench.now() - start, 10.us());
    }
    bench.finish()
}

#[test]
fn shift_feeder() -> Result<()> {
    let io = ShiftFeeder::PORTS;
    let mut bench = golden::<ShiftFeeder>("shift_feeder", io.clk_i)?;
    let sim = bench.sim();
    bench.set(io.code_i, b'J')?;
    bench.reset(io.rst_i)?;
    pulse(&mut bench, io.start_i)?;
    let bits = bench.run(20.us(), async {
        let mut bits = String::new();
        for _ in 0..28 {
            sim.falling(io.shift_clk_o).await;
            bits += &sim.get(io.shift_data_o).to_string();
        }
        Ok(bits)
    })?;
    // The leftmost column of a J has rows 5 and 6, and row 7 goes first.
    assert_eq!(bits, "0110000".repeat(4));
    bench.finish()
}

#[test]
fn text_buffer() -> Result<()> {
    let io = TextBuffer::PORTS;
    let mut bench = golden::<TextBuffer>("text_buffer", io.clk_i)?;
    bench.reset(io.rst_i)?;
    bench.set(io.draft_code_i, b'Q')?;
    for (port, shown) in [(io.write_i, b' '), (io.frame_i, b' '), (io.commit_i, b' '), (io.frame_i, b'Q')] {
        cycles(&mut bench, 8)?;
        pulse(&mut bench, port)?;
        cycles(&mut bench, 2)?;
        assert_eq!(bench.get(io.shown_code_o), u64::from(shown));
    }
    bench.finish()
}
