//! No way for a run to end passes by mistake, or ends the process.

use std::time::Duration;

use dotbench::{Bench, ErrorKind, Options, Report, Result, Units, Verdict};

use crate::faults::{Fault, start};
use crate::{Controller, Delayed, Troubled, assert_says, bench, rerun};

/// The third rising edge is at 25 ns.
pub fn run_into(trouble: u8) -> Report {
    let options = Options::new().no_waves().hang_limit(Duration::from_millis(50));
    let mut bench = Bench::<Troubled>::with(options).unwrap();
    let io = bench.ports();
    bench.clock(io.clk_i, 100.mhz()).unwrap();
    bench.set(io.trouble_i, trouble).unwrap();
    // Even a test that throws the error away must fail.
    let _ = bench.run_for(1.us());
    bench.into_report().unwrap()
}

#[test]
fn each_trouble_fails_the_run_with_its_file_line_and_time() {
    let troubles: [(u8, &[&str]); 9] = [
        (2, &["troubled.sv:21", "25 ns", "a mild error"]),
        (3, &["troubled.sv:22", "25 ns", "a grave error"]),
        (4, &["troubled.sv:23", "$stop at 25 ns"]),
        (5, &["troubled.sv:24", "$finish at 25 ns"]),
        (6, &["troubled.sv:25", "$finish at 25 ns"]),
        (7, &["troubled.sv:30", "25 ns", "never_two"]),
        (8, &["troubled.sv:", "a combinational loop never settles at 25 ns"]),
        (9, &["hangs at 25 ns"]),
        (10, &["troubled.sv:32", "1 us", "a late error"]),
    ];
    for (trouble, pieces) in troubles {
        let report = run_into(trouble);
        assert_eq!(report.verdict, Verdict::Fail, "{trouble}");
        assert_says(&report.failures[0], pieces);
    }
}

#[test]
fn a_fatal_error_after_a_delay_fails_too() -> Result<()> {
    let mut bench = bench::<Delayed>();
    bench.set(bench.ports().fail_i, 1)?;
    assert_says(bench.run_for(1.us()).unwrap_err(), &["delayed.sv:13", "100 ns", "after a delay"]);
    assert_eq!(bench.into_report()?.verdict, Verdict::Fail);
    Ok(())
}

#[test]
fn printing_is_no_failure() {
    assert_eq!(run_into(1).verdict, Verdict::Pass);
}

#[test]
fn what_a_design_prints_is_captured_with_its_test() {
    let printed = |flags: &[&str]| rerun("endings::printing_is_no_failure", |test| test.args(flags)).1;
    assert!(!printed(&[]).contains("greetings"));
    assert_says(printed(&["--show-output"]), &["greetings from edge 3"]);
}

#[test]
#[should_panic(expected = "dropped without finish()")]
fn a_bench_that_nobody_looks_at_fails() {
    bench::<Troubled>().run_for(1.us()).unwrap();
}

#[test]
#[should_panic(expected = "FAIL  til311 hold")]
fn a_violation_fails_even_if_the_result_of_finish_is_dropped() {
    let mut bench = bench();
    start(&mut bench, Fault::LateEnable);
    bench.run_for(10.us()).unwrap();
    let _ = bench.finish();
}

#[test]
#[should_panic(expected = "allow_warnings")]
fn a_warning_fails_a_test_unless_it_is_allowed() {
    for options in [Options::new().allow_warnings(), Options::new()] {
        let mut bench = Bench::with(options.no_waves()).unwrap();
        start(&mut bench, Fault::Overlap);
        bench.run_for(2.ms()).unwrap();
        bench.finish().unwrap();
    }
}

#[test]
fn a_run_in_which_nothing_toggles_fails() -> Result<()> {
    let mut unclocked = bench::<Controller>();
    unclocked.attach(unclocked.ports().string("hdsp-2000", 4))?;
    unclocked.run_for(30.ms())?;
    assert_says(&unclocked.into_report()?.failures[0], &["silence is not a pass"]);
    assert_says(&bench::<Controller>().into_report()?.failures[0], &["nothing was tested"]);
    Ok(())
}

#[test]
fn a_condition_that_never_holds_times_out_at_its_line() -> Result<()> {
    let mut bench = bench::<Troubled>();
    let error = bench.run_until(3.us(), |_| false).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TimedOut);
    assert_says(error, &["endings.rs:", "timed out at 3 us"]);
    bench.finish()
}

#[test]
fn nothing_before_the_start_of_checking_is_blamed() -> Result<()> {
    // The faulty strobes are over within a microsecond.
    for (from, violations) in [(0, 3), (2, 0)] {
        let mut bench = bench();
        bench.check_from(from.us());
        start(&mut bench, Fault::LateEnable);
        bench.run_for(10.us())?;
        assert_eq!(bench.into_report()?.parts[1].rule("hold").violations, violations);
    }
    Ok(())
}
