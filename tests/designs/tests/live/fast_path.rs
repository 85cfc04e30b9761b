//! The batched clock loop against a test that sets each edge itself, with a full evaluation after each.

use dotbench::wave::Diff;
use dotbench::{Bench, Chip, Design, Input, Options, Result, Time, Units};

use crate::{FaultyController, PlainTwoClocks, RisingOnly};

/// Clocks, each with its frequency in megahertz.
type Clocks<'a> = &'a [(Input, i64)];

fn run_to<D: Design>(bench: &mut Bench<D>, clocks: Clocks, end: Time, is_stepped: bool) -> Result<()> {
    if is_stepped {
        let edge = |count: i64, megahertz: i64| (count * 500_000 / megahertz).ps();
        let next = |now: Time, megahertz: i64| {
            (now.as_ps() * megahertz / 500_000..).find(|count| edge(*count, megahertz) > now).unwrap()
        };
        loop {
            let now = bench.now();
            let soonest = clocks.iter().map(|&(_, rate)| edge(next(now, rate), rate)).min().unwrap();
            if soonest > end {
                break;
            }
            bench.run_for(soonest - now)?;
            for &(port, rate) in clocks.iter().filter(|&&(_, rate)| edge(next(now, rate), rate) == soonest) {
                bench.set(port, next(now, rate) % 2)?;
            }
            bench.run_for(Time::ZERO)?;
        }
    } else if bench.now() == Time::ZERO {
        clocks.iter().try_for_each(|&(port, rate)| bench.clock(port, rate.mhz()))?;
    }
    bench.run_for(end - bench.now())
}

#[test]
fn both_edges_and_two_clocks_give_the_same_waves() -> Result<()> {
    let (io, folder) = (PlainTwoClocks::PORTS, tempfile::tempdir().unwrap());
    for clocks in [&[(io.a_i, 27)][..], &[(io.a_i, 27), (io.b_i, 12)], &[(io.a_i, 50), (io.b_i, 50)]] {
        let [fast, stepped] = [false, true].map(|is_stepped| {
            let path = folder.path().join(format!("{is_stepped}.vcd"));
            let mut bench = Bench::<PlainTwoClocks>::with(Options::new().waves(&path)).unwrap();
            for _ in 0..40 {
                bench.set(io.step_i, bench.random(0..256)).unwrap();
                bench.set(io.rst_ni, bench.random(0..8) > 0).unwrap();
                let end = bench.now() + bench.random(1..30_000).ns();
                run_to(&mut bench, clocks, end, is_stepped).unwrap();
            }
            assert_ne!(bench.get(io.divided_o), 0);
            bench.finish().unwrap();
            path
        });
        let comparison = Diff::new().compare(fast, stepped)?;
        assert!(comparison.is_same() && comparison.compared == 9, "{comparison}");
    }
    Ok(())
}

#[test]
fn falling_edges_that_are_not_evaluated_change_nothing() {
    let io = RisingOnly::PORTS;
    // A dump would hold the clock, and so have every edge evaluated.
    let [fast, stepped] = [false, true].map(|is_stepped| {
        let mut bench = crate::bench::<RisingOnly>();
        let samples = Vec::from_iter((0..400).map(|_| {
            bench.set(io.step_i, bench.random(0..256)).unwrap();
            bench.set(io.rst_ni, bench.random(0..8) > 0).unwrap();
            let end = bench.now() + bench.random(1..400).ns();
            run_to(&mut bench, &[(io.clk_i, 27)], end, is_stepped).unwrap();
            [bench.get(io.clk_i), bench.get(io.next_o), bench.get(io.divided_o)]
        }));
        bench.finish().unwrap();
        samples
    });
    assert!(fast.iter().any(|[clock, _, divided]| *clock == 1 && *divided != 0));
    assert_eq!(fast, stepped);
}

#[test]
fn a_display_gets_the_same_report() {
    let io = FaultyController::PORTS;
    let [fast, stepped] = [false, true].map(|is_stepped| {
        let mut bench = crate::bench::<FaultyController>();
        bench.attach(Chip::new("hdsp-2000").pin("clock", io.sclk).pin("data", io.sdata)).unwrap();
        // At this clock the sound design breaks the rate, so there are violations to agree on.
        for (reset, end) in [(1, 100.ns()), (0, 5.ms())] {
            bench.set(io.rst_i, reset).unwrap();
            run_to(&mut bench, &[(io.clk_i, 108)], end, is_stepped).unwrap();
        }
        let part = bench.into_report().unwrap().parts.remove(0);
        let rules = part.rules.into_iter().map(|rule| (rule.checks, rule.violations, rule.first, rule.worst));
        (part.dots, part.metrics, Vec::from_iter(rules))
    });
    assert!(fast.2.iter().any(|rule| rule.1 > 100));
    assert!(fast == stepped);
}
