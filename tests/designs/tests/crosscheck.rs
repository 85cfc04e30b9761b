//! The synthesised netlist, simulated by Icarus, against the RTL in Verilator.

#[allow(dead_code)]
#[path = "../../../src/scenarios/host.rs"]
mod host;

use dotbench::wave::Diff;
use dotbench::{Bench, Check, Chip, Options, Result, Units, Verdict};
use host::{Host, bits, register};

dotbench::include_models!();

const NETLIST: &str = "../../target/synth/netlist.vcd";

#[test]
#[ignore = "needs Yosys and Icarus; `make crosscheck` runs it"]
fn the_netlist_gives_the_same_pins() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    // The stimulus is that of synth/netlist_tb.v, and then the same with one step more of brightness.
    for (brightness, is_same) in [(160, true), (161, false)] {
        let path = folder.path().join("verilator.vcd");
        let mut bench = Bench::<Controller>::with(Options::new().waves(&path))?;
        let mut host = Host::boot(&mut bench, 12.mhz())?;
        host.print("Netlist on iCE40")?;
        host.write(register::BRIGHTNESS, brightness)?;
        host.write(register::FORMAT, bits::point(2))?;
        host.write(register::VALUE, (-1234_i32).cast_unsigned().into())?;
        bench.run_for(12.ms() - bench.now())?;
        bench.finish()?;

        let pins = Diff::new().rename("tb", "display_controller").ignore("wb_*").ignore("*_i");
        let comparison = pins.from(42.ns()).compare(path, NETLIST)?;
        assert_eq!((comparison.is_same(), comparison.compared), (is_same, 14), "{comparison}");
    }
    Ok(())
}

#[test]
#[ignore = "needs Yosys and Icarus; `make crosscheck` runs it"]
fn the_netlist_meets_the_datasheets() -> Result<()> {
    let string = Chip::new("hdsp-2000").pin("clock", "shift_clk_o").pin("data", "shift_data_o");
    let digits =
        Chip::new("5082-7300").pin("data", "digit_data_o").pin("enable", "digit_enable_no").pin("dp", "digit_dp_no");
    for (chip, text) in [(string, "Netlist on iCE40"), (digits, "12.34")] {
        let report = Check::new(chip.count(4)).from(42.ns()).run(NETLIST)?;
        assert_eq!((report.verdict, &*report.parts[0].text), (Verdict::Pass, text), "{report}");
    }
    Ok(())
}
