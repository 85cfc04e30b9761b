//! The same RTL behind different boards.

use dotbench::{Board, Chip, PartReport, Status, Units};

use crate::host::{AnyController, Host, bits, register};
use crate::{At50, Controller, ControllerPorts, WithDeadTime, WithMargin, assert_says, bench};

fn run<D: AnyController>(megahertz: i32, chip: impl FnOnce(ControllerPorts) -> Chip) -> PartReport {
    let mut bench = bench::<D>();
    bench.attach(chip(bench.ports())).unwrap();
    let mut host = Host::boot(&mut bench, megahertz.mhz()).unwrap();
    host.write(register::PARTS, bits::HEX_PARTS).unwrap();
    host.print(&"PUSZ".repeat(4)).unwrap();
    host.show(0, 1234).unwrap();
    host.bench.run_for(16.ms()).unwrap();
    bench.into_report().unwrap().parts.remove(0)
}

fn with_board(part: &str, board: Board) -> PartReport {
    run::<Controller>(12, |io| {
        match part {
            "hdsp-2000" | "hdsp-2010" => io.string(part, 4),
            "til311" => io.til311(),
            _ => io.hexadecimal(part),
        }
        .board(board)
    })
}

#[test]
fn a_slow_level_shifter_breaks_hold_until_the_margin_is_raised() {
    let ideal = |io: ControllerPorts| io.hexadecimal("5082-7340");
    let shifted = |io| ideal(io).board(Board::new().delay("all", 2.ns()..=25.ns()));
    let hold = |part: &PartReport| (part.rule("hold").status, part.rule("hold").worst_slack.unwrap());

    assert_eq!(hold(&run::<At50>(50, ideal)), (Status::Pass, (3 * 20 - 50).ns()));

    let failing = run::<At50>(50, shifted);
    assert_eq!(hold(&failing), (Status::Fail, (3 * 20 - 23 - 50).ns()));
    let cure = failing.rule("hold").cure.as_ref().unwrap();
    assert_says(cure, &["one more cycle of hold at 50 MHz", "enable may lag data by at most 10 ns"]);

    let cured = run::<WithMargin>(50, shifted);
    assert_eq!(hold(&cured), (Status::Pass, (4 * 20 - 23 - 50).ns()));
    assert!(cured.rules.iter().all(|rule| rule.violations == 0));
    assert_eq!(cured.text, "1234");
}

#[test]
fn slow_columns_make_ghosts_until_the_dead_time_is_raised() {
    let ideal = |io: ControllerPorts| io.string("hdsp-2000", 4);
    let slow = |io| ideal(io).board(Board::new().fall_delay("col", 20.us()));
    let ghosts = |part: PartReport| (part.rule("shift-while-lit").status, part.metrics.ghost_ratio.unwrap());

    assert_eq!(ghosts(run::<Controller>(12, ideal)), (Status::Pass, 0.0));
    let (status, ratio) = ghosts(run::<Controller>(12, slow));
    // For 19 us of each 980 us of light the dots are others', and about half of those fall on dark places.
    assert!(status == Status::Warn && (0.005..0.02).contains(&ratio), "{status} {ratio}");
    assert_eq!(ghosts(run::<WithDeadTime>(12, slow)), (Status::Pass, 0.0));
}

#[test]
fn a_column_that_lingers_into_the_next_is_blamed_only_for_its_lateness() {
    let part = with_board("hdsp-2000", Board::new().fall_delay("col", 60.us()));
    // From the column's source going off to the first shift: 12 cycles of dead time, 4 to fetch a glyph, 2 high.
    let slack = part.rule("shift-while-lit").worst_slack.unwrap();
    assert_eq!(format!("{:.2}", slack + 60.us()), "1.5 us");
}

#[test]
fn an_oscillator_that_may_be_fast_breaks_an_exact_rate() {
    let part = with_board("hdsp-2000", Board::new().clock_tolerance(100.ppm()));
    assert_eq!((part.rule("clock-rate").status, part.rule("clock-rate").worst_slack), (Status::Fail, Some((-34).ps())));
}

#[test]
fn each_stated_figure_passes_at_its_limit_fails_past_it_and_is_otherwise_unobservable() {
    let board = Board::new;
    let levels = || board().high("all", 3.3.volts()).low("all", 0.4.volts());
    let points = |ohms: i32| board().supply(5.volts()).sink("all", 24.milliamps()).resistor("all", ohms.ohms());
    let cases = [
        ("5082-7340", "transition-time", [200, 201].map(|time| board().transition("enable", time.ns()))),
        ("5082-7340", "logic-level", [levels().high("blank", 3.5.volts()), levels()]),
        ("hdsp-2010", "logic-level", [0.6, 0.7].map(|low| levels().low("clock", low.volts()))),
        ("til311", "supply", [4.5, 4.4].map(|least| board().supply(least.volts()..=5.5.volts()))),
        ("hdsp-2000", "supply", [2.6, 2.5].map(|column| board().supply(5.volts()).column_voltage(column.volts()))),
        ("til311", "temperature", [0, -1].map(|least| board().temperature(least.celsius()..=85.celsius()))),
        // Four inputs of 1.6 mA on each line of the bus.
        ("hdsp-0762", "drive", [6.4, 6.3].map(|sink| board().sink("all", sink.milliamps()))),
        // 3.4 V across the resistor, and 20 mA at most.
        ("til311", "drive", [170, 169].map(points)),
    ];
    for (part, id, [good, bad]) in cases {
        let statuses = [good, bad, board()].map(|board| with_board(part, board).rule(id).status);
        assert_eq!(statuses, [Status::Pass, Status::Fail, Status::NotObservable], "{part} {id}");
    }
}

#[test]
fn power_warns_above_the_derated_rating() {
    let at = |degrees: i32| Board::new().supply(5.volts()).column_voltage(5.volts()).temperature(degrees.celsius());
    // 15 LEDs a character at 19 % duty: 5 V x (60 mA + 445 mA x 0.41) = 1.21 W, against 1.65 W less 16 mW a degree.
    let boards = [at(50), at(55), at(25).rated_power(1.2.watts()), Board::new()];
    let statuses = boards.map(|board| with_board("hdsp-2000", board).rule("power").status);
    assert_eq!(statuses, [Status::Pass, Status::Warn, Status::Warn, Status::NotObservable]);
}

#[test]
fn intensity_falls_with_temperature_as_the_datasheet_says() {
    let at = |degrees: i32| with_board("5082-7340", Board::new().temperature(degrees.celsius())).metrics.intensity_ucd;
    // 70 ucd x exp(-0.0188 x 50)
    assert_eq!([at(25), at(75)].map(|intensity| intensity.unwrap().round()), [70.0, 27.0]);
}
