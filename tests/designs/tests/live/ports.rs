//! Typed ports, and what a build can give a design.

use dotbench::{Chip, ErrorKind, Result, Units, Value};

use crate::{Delayed, Listed, OddPorts, PlainTwoClocks, Troubled, TwoClocks, assert_says, bench};

#[test]
fn wide_signed_packed_and_ascending_ports_carry_their_values() -> Result<()> {
    let bench = bench::<OddPorts>();
    let io = bench.ports();
    bench.set(io.wide_i, u128::MAX)?;
    bench.set(io.quad_i, 1)?;
    bench.set(io.small_i, -16)?;
    bench.set(io.packet_i, 0xa5c)?;
    bench.set(io.ascending_i, 0b1000)?;
    assert_eq!(bench.get(io.wide_o), "0x1_0000_0000_0000_0000_0000_0000_0000_0000".parse::<Value>()?);
    assert_eq!(bench.get(io.quad_o), 0xffff_ffff_ffff_fffe);
    assert_eq!(bench.get(io.tripled_o), -48);
    assert_eq!([bench.get(io.tag_o), bench.get(io.leftmost_o)], [0xa, 1]);
    bench.finish()
}

#[test]
fn mangled_and_keyword_names_reach_their_own_ports() -> Result<()> {
    let bench = bench::<OddPorts>();
    let io = bench.ports();
    for (port, bits) in [(io.a__b, 0b1000), (io.switch, 0b1100), (io.odd_name, 0b1110), (io.loop_, 0b1111)] {
        bench.set(port, true)?;
        assert_eq!(bench.get(io.match_), bits);
    }
    bench.finish()
}

#[test]
fn a_value_too_wide_names_port_width_and_value_and_changes_nothing() -> Result<()> {
    let bench = bench::<OddPorts>();
    let io = bench.ports();
    assert_says(bench.set(io.packet_i, 4096).unwrap_err(), &["4096", "`packet_i`", "12 bit"]);
    assert_says(bench.set(io.packet_i, -1).unwrap_err(), &["-1", "unsigned"]);
    assert_says(bench.set(io.small_i, -17).unwrap_err(), &["-17", "`small_i`", "5 bit"]);
    assert_eq!((bench.get(io.tag_o), bench.get(io.tripled_o)), (0, 0));
    bench.finish()
}

#[test]
fn misuse_is_an_error() -> Result<()> {
    let mut bench = bench::<Troubled>();
    let (io, foreign) = (bench.ports(), <OddPorts as dotbench::Design>::PORTS);
    assert_says(bench.set(foreign.switch, 1).unwrap_err(), &["not one of this bench's"]);
    assert_says(bench.clock(io.trouble_i, 1.mhz()).unwrap_err(), &["`trouble_i` has 4 bits"]);
    assert_says(bench.clock(io.clk_i, 0.hz()).unwrap_err(), &["cannot run at 0 Hz"]);
    bench.clock(io.clk_i, 1.mhz())?;
    assert_says(bench.set(io.clk_i, 1).unwrap_err(), &["driven by a clock"]);
    assert_eq!(bench.run_for((-1).ns()).unwrap_err().kind(), ErrorKind::Unusable);
    bench.run_for(1.us())?;
    assert_says(bench.attach(Chip::new("til311")).err().unwrap(), &["before time first passes"]);
    bench.finish()
}

#[test]
fn a_file_list_an_include_a_define_and_a_long_parameter_all_arrive() -> Result<()> {
    let bench = bench::<Listed>();
    assert_eq!(bench.get(bench.ports().sum_o), 5_000_000_123);
    bench.finish()
}

#[test]
fn internal_signals_are_read_by_path_on_request() -> Result<()> {
    let (mut open, closed) = (bench::<TwoClocks>(), bench::<PlainTwoClocks>());
    let (io, half) = (open.ports(), open.signal("half_q")?);
    open.clock(io.a_i, 1.mhz())?;
    open.run_until(1.us(), |sim| sim.get(half) == 1)?;
    assert_eq!(open.now(), 500.ns());
    assert_says(open.signal("i_none.half_q").unwrap_err(), &["has no signal `i_none.half_q`"]);
    assert_says(closed.signal("two_clocks.half_q").unwrap_err(), &["internals(true)"]);
    assert_eq!(closed.get(io.rises_o), 0);
    open.finish().and(closed.finish())
}

#[test]
fn delays_in_the_rtl_take_their_time() -> Result<()> {
    let mut bench = bench::<Delayed>();
    let (io, sim) = (bench.ports(), bench.sim());
    bench.run_for(1.ns())?;
    bench.set(io.in_i, 1)?;
    bench.run_until(1.us(), |sim| sim.get(io.late_o) == 1)?;
    assert_eq!(bench.now(), 8.ns());
    bench.run(1.us(), async {
        sim.cycles(io.tick_o, 3).await;
        Ok(())
    })?;
    assert_eq!(bench.now(), 62.5.ns());
    bench.finish()
}

#[test]
fn a_clock_gathers_no_rounding() -> Result<()> {
    let mut bench = bench::<Troubled>();
    let io = bench.ports();
    bench.clock(io.clk_i, 27.mhz())?;
    bench.run_until(2.ms(), |sim| sim.get(io.count_o) == 27_001)?;
    assert_eq!(bench.now(), 1.ms() + 18_518.ps());
    bench.finish()
}
