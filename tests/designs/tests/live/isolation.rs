//! Benches in one process leave each other alone, and leave nothing behind.

use std::process::Command;

use dotbench::{Bench, Options, Report, Units, Verdict};

use crate::endings::run_into;
use crate::{Troubled, assert_says, rerun};

/// The power-up contents, the design's random number, the bench's, and the report.
fn roll(seed: u64, is_randomized: bool, trouble: u8) -> ([u64; 3], Report) {
    let mut bench = Bench::<Troubled>::with(Options::new().no_waves().seed(seed).randomize(is_randomized)).unwrap();
    let io = bench.ports();
    bench.clock(io.clk_i, 100.mhz()).unwrap();
    bench.set(io.trouble_i, trouble).unwrap();
    assert_eq!(bench.run_for(200.us()).is_err(), trouble == 3);
    let numbers = [bench.get(io.unreset_o), bench.get(io.dice_o), bench.random(..)];
    let mut report = bench.into_report().unwrap();
    report.scenario = None;
    (numbers, report)
}

#[test]
fn registers_start_at_zero_or_at_random_by_the_seed() {
    assert_eq!(roll(5, false, 0).0[0], 0);
    let ((five, report), six) = (roll(5, true, 0), roll(6, true, 0).0);
    assert!((0..3).all(|index| five[index] != six[index]));
    assert_eq!(five, roll(5, true, 0).0);
    assert_says(report, &["seed 5, random registers"]);
}

#[test]
fn two_hundred_benches_on_eight_threads_end_as_they_do_one_at_a_time() {
    let share = |thread: u64| {
        Vec::from_iter((thread * 25..thread * 25 + 25).map(|seed| roll(seed, true, [3, 0, 0, 0][seed as usize % 4])))
    };
    let alone: Vec<_> = (0..8).flat_map(share).collect();
    let threads: Vec<_> = (0..8).map(|thread| std::thread::spawn(move || share(thread))).collect();
    let together: Vec<_> = threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect();
    assert_eq!(alone.iter().filter(|(_, report)| report.verdict == Verdict::Fail).count(), 50);
    assert!(alone == together);
}

#[test]
fn a_bench_can_follow_one_that_failed() {
    let verdicts = [3, 0, 8, 0, 5, 0].map(|trouble| run_into(trouble).verdict);
    assert_eq!(verdicts[..], [Verdict::Fail, Verdict::Pass].repeat(3));
}

#[test]
fn a_bad_seed_in_the_environment_is_refused() {
    let (passed, text) = rerun("endings::printing_is_no_failure", |test| test.env("DOTBENCH_SEED", "soon"));
    assert!(!passed);
    assert_says(text, &["DOTBENCH_SEED is `soon`"]);
}

#[test]
#[ignore = "needs valgrind; `make leaks` runs it"]
fn valgrind_finds_nothing_when_benches_are_made_run_failed_and_dropped() {
    let output = Command::new("valgrind")
        .args(["--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"])
        .arg(std::env::current_exe().unwrap())
        .args([
            "--test-threads=1",
            "can_follow_one",
            "nobody_looks_at",
            "after_a_delay",
            "wide_signed",
            "internal_signals",
        ])
        .output()
        .expect("valgrind is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_says(String::from_utf8_lossy(&output.stdout), &["5 passed"]);
}
