use dotbench::{Bench, Board, Check, Chip, Either, Options, Status, Units, Verdict, first, wave};

dotbench::include_models!();

#[test]
fn shows_a_word() -> dotbench::Result<()> {
    let mut bench = Bench::<MyDriver>::new()?;
    let io = bench.ports();
    bench.clock(io.clk, 24.mhz())?;
    let chips = Chip::new("hdsp-2000").count(2).pin("clock", io.sclk).pin("data", io.sdata).pin("col", !io.col_n);
    let display = bench.attach(chips)?;
    bench.reset(io.rst)?;
    bench.run_for(30.ms())?;
    assert_eq!(display.text(), "HELLO HP");
    bench.finish() // fails on a violation, and so does dropping the bench without it
}

fn display() -> Chip {
    Chip::new("hdsp-2000").count(2).pin("clock", "sclk").pin("data", "sdata").pin("col", "!col_n")
}

#[test]
fn data_one_cycle_before_the_edge_is_too_late() -> dotbench::Result<()> {
    let mut bench = Bench::<Hasty>::with(Options::new().no_waves())?;
    let io = bench.ports();
    bench.clock(io.clk, 24.mhz())?;
    bench.attach(display())?;
    bench.reset(io.rst)?;
    bench.run_for(10.ms())?;

    let report = bench.into_report()?;
    assert_eq!(report.parts[0].rule("setup").status, Status::Fail, "{report}");
    Ok(())
}

#[test]
fn loads_56_bits_before_a_column_comes_on() -> dotbench::Result<()> {
    let mut bench = Bench::<MyDriver>::new()?;
    let (io, sim) = (bench.ports(), bench.sim());
    bench.clock(io.clk, 24.mhz())?;
    bench.reset(io.rst)?;

    let counter = bench.spawn(async move {
        let mut bits = 0;
        while first(sim.falling(io.sclk), sim.changed(io.col_n)).await == Either::Left(()) {
            bits += 1;
        }
        Ok(bits)
    });
    assert_eq!(bench.run(1.ms(), async { Ok(counter.await) })?, 56);
    bench.finish()
}

#[test]
fn works_on_the_board_and_so_does_its_dump() -> dotbench::Result<()> {
    let board = Board::new().delay("all", 2.ns()..=9.ns()).fall_delay("col", 1.us()).high("all", 3.3.volts());
    let chips = display().board(board);

    let mut bench = Bench::<MyDriver>::with(Options::new().waves("waves/board.fst"))?;
    let io = bench.ports();
    bench.clock(io.clk, 24.mhz())?;
    bench.attach(chips.clone())?;
    bench.reset(io.rst)?;
    bench.run_for(30.ms())?;
    bench.finish()?;

    let report = Check::new(chips).from(1.ms()).run("waves/board.fst")?;
    assert_eq!(report.verdict, Verdict::Pass, "{report}");
    assert!(wave::signals("waves/board.fst")?.signals.iter().any(|signal| signal.name == "my_driver.sclk"));
    Ok(())
}
