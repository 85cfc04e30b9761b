//! Comparing two waveforms.

use serde_json::json;

use crate::common::{Desk, Ran, vcd};

const PULSES: &str = "0=0 100=1 200=0 300=1 400=0 900=0";

fn against_pulses(b: impl AsRef<[u8]>, flags: &str) -> Ran {
    Desk::new().write("a", vcd(&[("clk", PULSES)])).write("b", b).run(&format!("diff a b {flags}"))
}

#[test]
fn formats_and_timescales_do_not_matter() {
    let csv = "Time [s],clk\n0,0\n1e-7,1\n2e-7,0\n3e-7,1\n4e-7,0\n";
    against_pulses(csv, "--rename tb=").exits(0);
    against_pulses(vcd(&[("clk", "0=0 1=1 2=0 3=1 4=0")]).replace("1ns", "100ns"), "").exits(0);
}

#[test]
fn gives_the_first_difference_a_count_and_a_drawing() {
    let late = vcd(&[("clk", "0=0 100=1 205=0 300=1 403=0")]);
    let difference = json!({"signal": "tb.clk", "count": 2, "first_ps": 200_000, "a": "0", "b": "1"});
    assert_eq!(against_pulses(&late, "--json").exits(1).json()["differences"], json!([difference]));
    against_pulses(&late, "").says(&["‾\\_", "5 ns"]);
    let flags =
        ["--tolerance 5ns", "--tolerance 4ns", "--to 190ns", "--from 210ns --to 390ns", "--from 202ns --to 390ns"];
    assert_eq!(flags.map(|flags| against_pulses(&late, flags).status), [0, 1, 0, 0, 1]);
}

#[test]
fn a_glitch_is_a_difference_whatever_the_tolerance() {
    against_pulses(vcd(&[("clk", "0=0 100=1 200=0 300=1 400=0 600=1 601=0")]), "--tolerance 20ns").exits(1);
}

#[test]
fn an_offset_lines_two_recordings_up() {
    let early = vcd(&[("clk", "0=0 50=1 150=0 250=1 350=0")]);
    assert_eq!(["--offset 50ns", "--offset -50ns"].map(|flags| against_pulses(&early, flags).status), [0, 1]);
}

#[test]
fn a_signal_on_one_side_differs_unless_left_out() {
    let more = vcd(&[("clk", PULSES), ("extra", "0=1")]);
    against_pulses(&more, "").exits(1).says(&["only in b: tb.extra"]);
    against_pulses(&more, "--ignore extra").exits(0);
    against_pulses(&more, "--only c*").exits(0);
    against_pulses(&more, "--only clock").exits(2).says(&["no signal matches `clock`"]);
    against_pulses(&more, "--ignore *").exits(2).says(&["no signal to compare"]);
    against_pulses(vcd(&[("sck", PULSES)]), "--rename sck=clk").exits(0);
}
