//! Each rule against a fault in the RTL. Every slack is so many cycles against the datasheet's limit.

use dotbench::{Bench, Chip, Report, Status, Time, Units, Verdict};

use crate::{FaultyController, assert_says, bench};

const CYCLE: Time = Time::from_ps(10_000);

/// As in `faulty_controller.sv`.
#[derive(Clone, Copy)]
pub enum Fault {
    None,
    LateData,
    LateClock,
    ShortHigh,
    ShortLow,
    FastClock,
    LateBus,
    LateEnable,
    ShortEnable,
    SlowRefresh,
    Overlap,
    LateColumnOff,
    StuckColumn,
}

pub fn start(bench: &mut Bench<FaultyController>, fault: Fault) {
    let io = bench.ports();
    let string = Chip::new("hdsp-2000").pin("clock", io.sclk).pin("data", io.sdata).pin("col", io.col).pin("vb", io.vb);
    bench.attach(string).unwrap();
    bench.attach(Chip::new("til311").count(4).pin("data", io.bus).pin("enable", io.enable)).unwrap();
    bench.clock(io.clk_i, 100.mhz()).unwrap();
    bench.set(io.fault_i, fault as u8).unwrap();
    bench.reset(io.rst_i).unwrap();
}

fn run(fault: Fault, duration: Time) -> Report {
    let mut bench = bench();
    start(&mut bench, fault);
    bench.run_for(duration).unwrap();
    bench.into_report().unwrap()
}

/// The one rule that the fault breaks, of the string (0) or the digits (1).
#[track_caller]
fn assert_breaks_only(report: &Report, part: usize, id: &str, status: Status, slack: Time) {
    let rules = report.parts.iter().flat_map(|part| &part.rules);
    assert_eq!(rules.filter(|rule| rule.violations > 0).count(), 1, "{report}");
    let rule = report.parts[part].rule(id);
    assert_eq!((rule.status, rule.worst_slack), (status, Some(slack)), "{report}");
    assert_eq!(report.verdict, if status == Status::Fail { Verdict::Fail } else { Verdict::Warn });
}

#[test]
fn with_no_fault_it_passes_and_the_dots_stand_the_right_way_round() {
    let report = run(Fault::None, 11.ms());
    assert_eq!(report.verdict, Verdict::Pass, "{report}");
    assert_eq!(
        report.parts[0].dots,
        [
            "##### ..... ..#.. .##..",
            "#.... ..... ..... ..#..",
            "#.... .###. .##.. ..#..",
            "####. ....# ..#.. ..#..",
            "#.... .#### ..#.. ..#..",
            "#.... #...# ..#.. ..#..",
            "#.... .#### .###. ...##",
        ]
    );
    assert_eq!(
        report.parts[1].dots,
        [
            "...# ###. ###. #...",
            "...# ...# ...# #..#",
            "...# ...# ...# #..#",
            "...# .##. .##. ####",
            "...# #... ...# ...#",
            "...# #... ...# ...#",
            "...# #### ###. ...#",
        ]
    );
}

#[test]
fn late_data_breaks_setup_and_shows_as_unknown() {
    let report = run(Fault::LateData, 6.ms());
    assert_breaks_only(&report, 0, "setup", Status::Fail, CYCLE * (17 - 12) - 70.ns());
    assert_eq!(report.parts[0].text, "????");
    assert_says(
        report,
        &[
            "data changed 50 ns before the falling clock; the datasheet asks at least 70 ns (slack -20 ns)",
            "first at ",
            "sdata -> DATA IN (pin 12), sclk -> CLOCK (pin 10)",
            "‾‾‾\\___",
            "-70 ns-",
            "2 more cycles of setup at 100 MHz",
        ],
    );
}

#[test]
fn a_late_clock_breaks_hold() {
    assert_breaks_only(&run(Fault::LateClock, 2.ms()), 0, "hold", Status::Fail, CYCLE * (17 - 15) - 30.ns());
}

#[test]
fn a_short_pulse_breaks_clock_high() {
    assert_breaks_only(&run(Fault::ShortHigh, 2.ms()), 0, "clock-high", Status::Fail, CYCLE * (17 - 10) - 75.ns());
}

#[test]
fn a_short_gap_breaks_clock_low() {
    assert_breaks_only(&run(Fault::ShortLow, 2.ms()), 0, "clock-low", Status::Fail, CYCLE * (17 - 10) - 75.ns());
}

#[test]
fn four_megahertz_breaks_clock_rate() {
    assert_breaks_only(&run(Fault::FastClock, 2.ms()), 0, "clock-rate", Status::Fail, CYCLE * 25 - 333_333.ps());
}

#[test]
fn a_late_bus_breaks_the_latchs_setup() {
    assert_breaks_only(&run(Fault::LateBus, 1.ms()), 1, "setup", Status::Fail, CYCLE * (12 - 8) - 50.ns());
}

#[test]
fn a_late_enable_breaks_the_latchs_hold() {
    assert_breaks_only(&run(Fault::LateEnable, 1.ms()), 1, "hold", Status::Fail, CYCLE * (5 - 2) - 40.ns());
}

#[test]
fn a_short_strobe_breaks_enable_width() {
    let report = run(Fault::ShortEnable, 1.ms());
    assert_breaks_only(&report, 1, "enable-width", Status::Fail, CYCLE * (12 - 9) - 40.ns());
    assert_eq!(report.parts[1].text, "????");
}

#[test]
fn eighty_frames_a_second_warn_of_refresh() {
    assert_breaks_only(&run(Fault::SlowRefresh, 14.ms()), 0, "refresh", Status::Warn, 10.ms() - CYCLE * 1_250_000);
}

#[test]
fn two_columns_at_once_warn_of_overlap() {
    assert_breaks_only(&run(Fault::Overlap, 3.ms()), 0, "column-overlap", Status::Warn, -CYCLE * 3);
}

#[test]
fn a_column_that_lingers_warns_of_shifting_while_lit() {
    // Dead time, the cycle of `load_o`, three to fetch a glyph, and the clock's high phase.
    let first_shift = CYCLE * (100 + 1 + 3 + 17);
    let report = run(Fault::LateColumnOff, 3.ms());
    assert_breaks_only(&report, 0, "shift-while-lit", Status::Warn, first_shift - CYCLE * 125);
}

#[test]
fn a_scan_that_stops_warns_of_a_stuck_column() {
    let report = run(Fault::StuckColumn, 15.ms());
    // Column 3 comes on after two slots, the dead time, the load of 28 bits, and 1125 ns of settling.
    let lit_for = 15.ms() - CYCLE * (2 * 100_000 + 100 + 1 + 29 * 34 + 113);
    let rule = report.parts[0].rule("column-stuck");
    assert_eq!((rule.status, rule.worst_slack), (Status::Warn, Some(10.ms() - lit_for)), "{report}");
}
