//! The rules on random edges: against a naive checker that sees the whole trace, and against random delays.

use std::fmt::Write;

use dotbench::{Board, Check, Chip, PartReport, Time, Units};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const RULES: [&str; 5] = ["setup", "hold", "clock-high", "clock-low", "clock-rate"];

/// The times in nanoseconds at which a wire toggles. It starts low at zero.
fn toggles(gaps: std::ops::Range<i64>) -> impl Strategy<Value = Vec<i64>> {
    // Multiples of 5 ns often land on a limit, or on the other wire's edge.
    prop::collection::vec(gaps, 4..40).prop_map(|gaps| {
        let sums = gaps.into_iter().scan(0, |time, gap| Some(*time + 5 * gap).inspect(|sum| *time = *sum));
        sums.collect()
    })
}

fn check(clock: &[i64], data: &[i64], board: Board) -> PartReport {
    let mut changes = Vec::new();
    for (code, times) in [('c', clock), ('d', data)] {
        changes.extend([0].iter().chain(times).enumerate().map(|(index, time)| (*time, index % 2, code)));
    }
    changes.sort();
    let mut text =
        String::from("$timescale 1ns $end $var wire 1 c clock $end $var wire 1 d data $end $enddefinitions $end\n");
    changes.iter().for_each(|(time, level, code)| writeln!(text, "#{time} {level}{code}").unwrap());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Check::new(Chip::new("hdsp-2000").pin("col", "0").board(board)).run(&file).unwrap().parts.remove(0)
}

/// Every slack of each rule, from the HDSP-2000's datasheet.
fn naive(clock: &[i64], data: &[i64]) -> [Vec<Time>; 5] {
    let falls: Vec<i64> = clock.iter().copied().skip(1).step_by(2).collect();
    let setup = falls.iter().filter_map(|fall| Some(fall - data.iter().rfind(|time| *time < fall)?));
    let hold = falls.iter().enumerate().filter_map(|(index, fall)| {
        let change = data.iter().find(|time| *time >= fall)?;
        falls.get(index + 1).is_none_or(|next| change < next).then_some(change - fall)
    });
    let widths = |skipped| clock.windows(2).skip(skipped).step_by(2).map(|pair| pair[1] - pair[0]).collect();
    let periods = falls.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let measured: [(Vec<i64>, i64); 5] = [
        (setup.collect(), 70_000),
        (hold.collect(), 30_000),
        (widths(0), 75_000),
        (widths(1), 75_000),
        (periods, 333_333),
    ];
    measured.map(|(times, limit)| times.iter().map(|time| time.ns() - limit.ps()).collect())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_rules_agree_with_a_naive_checker(clock in toggles(1..60), data in toggles(1..80)) {
        let report = check(&clock, &data, Board::new());
        for (id, slacks) in RULES.into_iter().zip(naive(&clock, &data)) {
            let (rule, broken) = (report.rule(id), slacks.iter().filter(|slack| **slack < Time::ZERO).count());
            let expected = (slacks.len() as u64, broken as u64, slacks.into_iter().min());
            prop_assert_eq!((rule.checks, rule.violations, rule.worst_slack), expected, "{}", id);
        }
    }

    #[test]
    fn no_delay_within_the_ranges_is_worse_than_the_reported_corner(
        clock in toggles(9..60),
        data in toggles(9..80),
        // For the clock's rise and fall and then the data's: the least delay, the most, and the real one between.
        delays in prop::array::uniform4(prop::array::uniform3(0..40_i64)),
    ) {
        let [rise, fall, data_rise, data_fall] = delays.map(|mut three| {
            three.sort();
            (three[0].ns()..=three[2].ns(), three[1])
        });
        let delayed = |times: &[i64], delays: [i64; 2]| Vec::from_iter(times.iter().zip(delays.iter().cycle()).map(|(time, delay)| time + delay));
        let real = naive(&delayed(&clock, [rise.1, fall.1]), &delayed(&data, [data_rise.1, data_fall.1]));
        let board = Board::new().rise_delay("clock", rise.0).fall_delay("clock", fall.0);
        let report = check(&clock, &data, board.rise_delay("data", data_rise.0).fall_delay("data", data_fall.0));
        for (id, slacks) in RULES.into_iter().zip(real) {
            let (corner, least) = (report.rule(id).worst_slack, slacks.into_iter().min());
            prop_assert!(least.is_none() || (corner.is_some() && corner <= least), "{id}: {corner:?} > {least:?}");
        }
    }
}
