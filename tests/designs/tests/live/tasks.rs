//! Concurrent tasks.

use std::cell::RefCell;
use std::rc::Rc;

use dotbench::{Bench, Either, Error, ErrorKind, Result, Units, first};

use crate::{TwoClocks, TwoClocksPorts, assert_says, bench};

/// `a_i` rises at 5, 15, 25 ns and so on, and `b_i` at 20, 60, 100 ns.
fn running() -> Result<(Bench<TwoClocks>, TwoClocksPorts)> {
    let mut bench = bench::<TwoClocks>();
    let io = bench.ports();
    bench.clock(io.a_i, 100.mhz())?;
    bench.clock(io.b_i, 25.mhz())?;
    bench.set(io.rst_ni, 1)?;
    bench.set(io.step_i, 1)?;
    Ok((bench, io))
}

#[test]
fn each_kind_of_wait_ends_at_its_moment() -> Result<()> {
    let (mut bench, io) = running()?;
    let sim = bench.sim();
    bench.run(1.us(), async {
        sim.rising(io.a_i).await;
        assert_eq!((sim.now(), sim.get(io.rises_o)), (5.ns(), 1));
        sim.falling(io.b_i).await;
        assert_eq!(sim.now(), 40.ns());
        sim.wait(2.ns()).await;
        sim.changed(io.rises_o).await;
        assert_eq!(sim.now(), 45.ns());
        sim.cycles(io.b_i, 2).await;
        assert_eq!(sim.now(), 100.ns());
        sim.until(|| sim.get(io.rises_o) == 20).await;
        assert_eq!(sim.now(), 195.ns());
        assert_eq!(first(sim.wait(11.ns()), sim.rising(io.a_i)).await, Either::Right(()));
        assert_eq!(first(sim.wait(10.ns()), sim.rising(io.a_i)).await, Either::Left(()));
        assert_eq!(sim.timeout(1.ns(), sim.rising(io.b_i)).await.unwrap_err().kind(), ErrorKind::TimedOut);
        assert_eq!(sim.now(), 216.ns());
        Ok(())
    })?;
    bench.finish()
}

#[test]
fn tasks_run_in_the_order_that_they_were_spawned() -> Result<()> {
    let (mut bench, io) = running()?;
    let log = Rc::new(RefCell::new(String::new()));
    for (mark, clock) in [('x', io.a_i), ('B', io.b_i), ('y', io.a_i)] {
        let (sim, log) = (bench.sim(), log.clone());
        bench.background(async move {
            loop {
                sim.falling(clock).await;
                log.borrow_mut().push(mark);
            }
        });
    }
    bench.run_for(50.ns())?;
    assert_eq!(*log.borrow(), "xyxyxyxByxy");
    bench.finish()
}

#[test]
fn a_task_drives_the_design_and_gives_its_result() -> Result<()> {
    let (mut bench, io) = running()?;
    let sim = bench.sim();
    let driver = bench.spawn(async move {
        for step in [10, 20, 30] {
            sim.set(io.step_i, step)?;
            sim.rising(io.a_i).await;
        }
        Ok(sim.get(io.rises_o))
    });
    assert_eq!(bench.run(1.us(), async { Ok(driver.await) })?, 60);
    assert_eq!(bench.now(), 25.ns());
    bench.finish()
}

#[test]
fn a_task_that_fails_or_never_ends_fails_the_run() -> Result<()> {
    let (mut bench, _) = running()?;
    let sim = bench.sim();
    bench.background(async move {
        sim.wait(7.ns()).await;
        Err(Error::failed("the scoreboard disagrees"))
    });
    assert!(bench.run_for(1.us()).is_err());
    assert_says(&bench.into_report()?.failures[0], &["tasks.rs:", "at 7 ns", "the scoreboard disagrees"]);

    let (mut bench, _) = running()?;
    bench.spawn(std::future::pending::<Result<()>>());
    bench.run_for(1.us())?;
    assert_says(&bench.into_report()?.failures[0], &["tasks.rs:", "never ended"]);
    Ok(())
}

#[test]
fn tasks_that_wake_each_other_for_ever_are_stopped() -> Result<()> {
    let (mut bench, io) = running()?;
    for level in [0, 1] {
        let sim = bench.sim();
        bench.background(async move {
            loop {
                sim.until(|| sim.get(io.step_i) == level).await;
                sim.set(io.step_i, 1 - level)?;
            }
        });
    }
    assert_says(bench.run_for(1.us()).unwrap_err(), &["keep waking each other"]);
    bench.into_report().map(drop)
}
