//! The controller against every part, at every clock.

use dotbench::{Chip, Report, Result, Status, Units, Verdict};

use crate::host::{AnyController, Host, bits, register};
use crate::{At25, At27, At50, At100, Controller, Turned, bench};

#[test]
fn numeric_parts_show_all_their_codes_and_their_point() -> Result<()> {
    let right = ["5082-7300", "hdsp-0760", "hdsp-0770", "hdsp-0860", "hdsp-0960"];
    let left = ["5082-7302", "hdsp-0761", "hdsp-0771", "hdsp-0861", "hdsp-0961"];
    for (part, parts) in right.map(|part| (part, 0)).into_iter().chain(left.map(|part| (part, bits::LEFT_POINTS))) {
        let mut bench = bench::<Controller>();
        let digits = bench.attach(bench.ports().numeric(part))?;
        let mut host = Host::boot(&mut bench, 12.mhz())?;
        host.write(register::PARTS, parts)?;
        for (codes, text) in [(0x0123, "0123"), (0x4567, "4567"), (0x89ab, "89# "), (0xcdef, " -  ")] {
            host.show(bits::RAW, codes)?;
            assert_eq!(digits.text(), text, "{part}");
        }
        // The controller lights another digit's point for each side, so a model with the wrong side misplaces it.
        host.show(bits::point(2), 1234)?;
        assert_eq!(digits.text(), "12.34", "{part}");
        bench.finish()?;
    }
    Ok(())
}

#[test]
fn hexadecimal_parts_show_all_their_codes_and_keep_them_while_blanked() -> Result<()> {
    for part in ["til311", "5082-7340", "hdsp-0762", "hdsp-0772", "hdsp-0862", "hdsp-0962"] {
        let mut bench = bench::<Controller>();
        let digits = bench.attach(bench.ports().hexadecimal(part))?;
        let mut host = Host::boot(&mut bench, 12.mhz())?;
        host.write(register::PARTS, bits::HEX_PARTS)?;
        for (codes, text) in [(0x0123, "0123"), (0x4567, "4567"), (0x89ab, "89AB"), (0xcdef, "CDEF")] {
            host.show(bits::RAW, codes)?;
            assert_eq!(digits.text(), text, "{part}");
        }
        for (blank, text) in [(2, "    "), (0, "CDEF")] {
            host.write(register::BLANK, blank)?;
            host.bench.run_for(11.ms())?;
            assert_eq!(digits.text(), text, "{part}");
        }
        bench.finish()?;
    }
    Ok(())
}

#[test]
fn over_range_parts_show_all_their_symbols() -> Result<()> {
    let texts = ["  ", "? ", "- ", "+ ", " 1", "?1", "-1", "+1"];
    for part in ["5082-7304", "hdsp-0763", "hdsp-0863", "hdsp-0963"] {
        let mut bench = bench::<Controller>();
        let sign = bench.attach(bench.ports().over_range(part))?;
        let mut host = Host::boot(&mut bench, 12.mhz())?;
        for symbols in 0..16 {
            host.show(bits::RAW | symbols << 9, 0)?;
            host.bench.run_for(11.ms())?;
            assert_eq!(sign.text(), [texts[symbols as usize % 8], ["", "."][symbols as usize / 8]].concat(), "{part}");
        }
        bench.finish()?;
    }
    Ok(())
}

#[test]
fn strings_show_all_printable_ascii() -> Result<()> {
    for part in ["hdsp-2000", "hdsp-2010"] {
        let mut bench = bench::<Controller>();
        let string = bench.attach(bench.ports().string(part, 4))?;
        let mut host = Host::boot(&mut bench, 12.mhz())?;
        for page in Vec::from_iter((' '..='~').chain([' '])).chunks(16).map(String::from_iter) {
            host.print(&page)?;
            host.bench.run_for(11.ms())?;
            assert_eq!(string.text(), page);
        }
        bench.finish()?;
    }
    Ok(())
}

#[test]
fn a_string_mounted_upside_down_reads_only_if_the_bench_knows() -> Result<()> {
    let mut bench = bench::<Turned>();
    let chip = bench.ports().string("hdsp-2000", 1);
    let (upright, turned) = (bench.attach(chip.clone())?, bench.attach(chip.upside_down())?);
    let mut host = Host::boot(&mut bench, 12.mhz())?;
    host.print("F(O!")?;
    host.bench.run_for(11.ms())?;
    assert_eq!([turned.text(), upright.text()], ["F(O!", "?O)?"]);
    bench.finish()
}

#[test]
fn digits_that_were_never_strobed_are_unknown() -> Result<()> {
    let mut bench = bench::<Controller>();
    let io = bench.ports();
    let digits = Chip::new("til311").count(2).pin("data", io.digit_data_o).pin("enable", "digit_enable_no[0], 1");
    let digits = bench.attach(digits)?;
    Host::boot(&mut bench, 12.mhz())?.show(0, 7)?;
    assert_eq!(digits.text(), "?7");
    bench.finish()
}

fn every_family<D: AnyController>(megahertz: i32) -> Result<Report> {
    let mut bench = bench::<D>();
    let io = bench.ports();
    for chip in [io.string("hdsp-2000", 4), io.numeric("5082-7300"), io.numeric("hdsp-0760"), io.til311()] {
        bench.attach(chip)?;
    }
    let mut host = Host::boot(&mut bench, megahertz.mhz())?;
    host.print("At any clock 123")?;
    host.show(0, 1234)?;
    host.bench.run_for(11.ms())?;
    bench.into_report()
}

#[test]
fn meets_every_family_at_five_clocks_and_wastes_less_than_a_cycle() -> Result<()> {
    let runs = [
        (12, every_family::<Controller> as fn(_) -> _),
        (25, every_family::<At25>),
        (27, every_family::<At27>),
        (50, every_family::<At50>),
        (100, every_family::<At100>),
    ];
    for (megahertz, run) in runs {
        let report = run(megahertz)?;
        assert_eq!(report.verdict, Verdict::Pass, "{report}");
        assert_eq!([&report.parts[0].text, &report.parts[1].text], ["At any clock 123", "1234"]);
        for part in &report.parts {
            assert_eq!([part.rule("setup").status, part.rule("hold").status], [Status::Pass; 2]);
        }
        // These three set how long a bit and a digit take.
        for (part, id) in [(0, "clock-rate"), (1, "enable-width"), (1, "hold")] {
            let slack = report.parts[part].rule(id).worst_slack.unwrap();
            assert!(slack < megahertz.mhz().period(), "{id} has {slack} at {megahertz} MHz");
        }
    }
    Ok(())
}
