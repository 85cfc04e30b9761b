//! `steady MS`, `task MS` or `parse FILE.vcd`.

use std::fs::File;
use std::io::BufReader;

use dotbench::{Bench, Chip, Options, Result, Time, Units};

dotbench::include_models!();

const TEXT: &str = "Hello, dotbench!";

fn simulate(duration: Time, options: Options, has_task: bool) -> Result<()> {
    let mut bench = Bench::<DisplayController>::with(options)?;
    let (io, sim) = (bench.ports(), bench.sim());
    let chips = Chip::new("hdsp-2000").count(4).pin("clock", io.shift_clk_o).pin("data", io.shift_data_o);
    let display = bench.attach(chips)?;
    bench.clock(io.clk_i, 12.mhz())?;
    bench.reset(io.rst_i)?;
    for (address, data) in (0x80..).zip(TEXT.bytes()).chain([(1, 1)]) {
        let ports = [io.wb_cyc_i, io.wb_stb_i, io.wb_we_i, io.wb_adr_i, io.wb_dat_i];
        ports.into_iter().zip([1, 1, 1, address, data]).try_for_each(|(port, value)| bench.set(port, value))?;
        bench.run_for(5.us())?;
    }
    bench.set(io.wb_cyc_i, 0)?;
    if has_task {
        bench.background(async move {
            loop {
                sim.changed(io.clk_i).await;
                assert!(sim.get(io.col_o).count_ones() <= 1);
            }
        });
    }
    bench.run_for(duration)?;
    assert_eq!(display.text(), TEXT);
    bench.finish()
}

fn parse(path: &str) -> std::io::Result<usize> {
    let mut parser = vcd::Parser::new(BufReader::with_capacity(1 << 17, File::open(path)?));
    parser.parse_header()?;
    parser.try_fold(0, |count, command| command.map(|_| count + 1))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [work, path] if work == "parse" => println!("{} commands", parse(path)?),
        // A test's default options write a dump, to keep if it fails.
        [work, length] if work == "steady" => simulate(length.parse::<i64>()?.ms(), Options::new(), false)?,
        [work, length] if work == "task" => simulate(length.parse::<i64>()?.ms(), Options::new().no_waves(), true)?,
        _ => return Err("give `steady MS`, `task MS` or `parse FILE.vcd`".into()),
    }
    Ok(())
}
