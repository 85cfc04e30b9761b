//! Waveforms as other tools write them.

use std::io::Write;
use std::process::Stdio;

use flate2::write::GzEncoder;
use serde_json::{Value, json};

use crate::common::{Desk, Ran, five};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn signals(wave: impl AsRef<[u8]>, flags: &str) -> Ran {
    Desk::new().write("wave", wave).run(&format!("signals wave --json {flags}"))
}

/// The end in picoseconds, and each signal's name, width and changes.
fn listing(wave: impl AsRef<[u8]>) -> Value {
    let listing = signals(wave, "").exits(0).json();
    let rows = listing["signals"].as_array().unwrap().iter().map(|s| json!([s["name"], s["width"], s["changes"]]));
    json!([listing["end_ps"], Vec::from_iter(rows)])
}

#[test]
fn ordinary_encodings_and_a_pipe_all_read_the_same() {
    let text = five();
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [text.replace('\n', "\r\n"), text.replace('\n', " "), format!("\u{feff}{text}")];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, gzip(text.as_bytes())]) {
        assert_eq!(listing(&bytes), json!([260_000, [["tb.data", 4, 3], ["tb.enable", 1, 3]]]));
        let desk = Desk::new();
        let mut child =
            desk.command("check - --part til311").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&bytes).unwrap();
        Ran::from(child.wait_with_output().unwrap()).exits(0).says(&["shows \"5\""]);
    }
}

#[test]
fn the_oddities_of_real_vcds_read_correctly() {
    let wave = r"$timescale 10 fs $end $attrbegin misc 07 x 1 $end
        $scope vhdl_architecture top $end $var logic 1 ! nine $end $var wire 1 ! alias $end
        $scope module $end $var wire 1 ) inner $end $upscope $end $upscope $end
        $scope module top $end $var wire 1 # \odd.name $end $var reg 1 $ two words $end
        $var wire 1 a bus [1] $end $var wire 1 b bus [0] $end $var wire 8 % up [0:7] $end
        $var real 64 & volts $end $var string 1 ' state $end $var event 1 ( fired $end
        $upscope $end $enddefinitions $end
        U! 0a 0b b1 % r1.5 & sidle '
        #100 H! 1a 1b b00000001 % r1.50 & 1( 1#
        #300.0 L! 0a sbusy ' 1( 1$ #400";
    let expected = json!([
        ["top.nine", 1, 3],
        ["top.alias", 1, 3],
        ["top.inner", 1, 0],
        ["top.odd.name", 1, 1],
        ["top.two words", 1, 1],
        ["top.bus", 2, 3],
        ["top.up", 8, 1],
        ["top.volts", 64, 1],
        ["top.state", 1, 2],
        ["top.fired", 1, 2],
    ]);
    assert_eq!(listing(format!("{wave}\n")), json!([4, expected]));
}

#[test]
fn a_file_with_no_timescale_asks_for_one() {
    let wave = five().replace("$timescale 1ns $end", "");
    signals(&wave, "").exits(2).says(&["--timescale"]);
    assert_eq!(signals(&wave, "--timescale 1s").json()["end_ps"], 260_000_000_000_000_u64);
}

#[test]
fn a_cut_file_or_a_gap_warns_and_garbage_names_its_line() {
    let check = |ending: &str| Desk::new().write("w", five() + ending).run("check w --part til311");
    check("#300\nb10").exits(0).says(&["WARN", "cut off"]);
    check("#300\n$dumpoff bx c0 xc1 $end\n#900\n$dumpon b1 c0 1c1 $end\n")
        .exits(0)
        .says(&["dumping was off from 300 ns"]);
    check("#300\n?!\n#400\n").exits(2).says(&["w:20:", "`?!`"]);
    check("#250\n").exits(2).says(&["w:19:", "backwards"]);
    signals("", "").exits(2).says(&["empty"]);
    signals(b"PK\x03\x04", "").exits(2).says(&["export it as VCD or CSV"]);
}

#[test]
fn files_past_the_limits_are_refused() {
    let huge = ["$var wire 2000000 ! a $end ".into(), "$scope module m $end ".repeat(1001), "$".repeat(3 << 20)];
    for header in huge {
        signals(format!("$timescale 1ns $end {header} $enddefinitions $end\n"), "")
            .exits(2)
            .says(&["wave:1:", "limit"]);
    }
}

#[test]
fn saleaes_csv_may_start_before_zero_and_use_other_separators() {
    let csv = "Time [s],d,enable\n-0.000000200,0,1\n-0.000000100,1,0\n-0.000000030,1,1\n0.000000015,0,1\n";
    for csv in [csv.into(), csv.replace(',', ";").replace('.', ","), csv.replace(',', "\t")] {
        let ran = Desk::new().write("w", csv).run("check w --json --part til311 --pin data=d,d,0,0").exits(0);
        assert_eq!([&ran.rule("setup")["worst_slack_ps"], &ran.rule("hold")["worst_slack_ps"]], [20_000, 5_000]);
        assert_eq!(ran.json()["parts"][0]["text"], "3");
    }
}

#[test]
fn sigroks_sample_rate_comes_from_its_comment() {
    let csv = "; Channels (2/8): d, enable\n; Samplerate: 20 MHz\nlogic,logic\n0,1\n1,0\n1,1\n1,1\n0,1\n";
    let ran = Desk::new().write("w", csv).run("check w --json --part til311 --pin data=d,0,0,0").exits(0);
    assert_eq!([&ran.rule("setup")["status"], &ran.rule("hold")["status"]], ["uncertain", "pass"]);

    let vcd = format!("$comment\n  Acquisition with 5/8 channels at 8 MHz\n$end\n{}", five());
    assert_eq!(signals(vcd, "").json()["sample_period_ps"], 125_000);
    signals("a,b\n0,1\n1,1\n", "").exits(2).says(&["--sample-period"]);
}

#[test]
fn a_capture_that_went_through_a_spreadsheet_still_reads() {
    let csv = "d,Time [us],enable,note,\n1,0,1,idle,\n1,1,0,,\n,,,,\n1,2,1,latched,\n";
    let check = |data| Desk::new().write("w", csv).run(&format!("check w --part til311 --pin data={data},0,0,0"));
    check("d").exits(0).says(&["shows \"1\""]);
    check("note").exits(2).says(&["`note`"]);
    assert_eq!(listing(csv), json!([2_000_000, [["d", 1, 1], ["enable", 1, 3], ["note", 1, 3]]]));
}

#[test]
fn sigroks_conversions_have_no_times_and_need_every_row() {
    let csv = |rows| format!("; Channels (2/2): a, b\nMETA samplerate: 1000000\nsamples,logic,logic\n{rows}");
    assert_eq!(listing(csv("0,0,1\n0,0,1\n0,1,1\n"))[0], 3_000_000);
    signals(csv("0,0,1\n0,1,1\n0,0,1\n"), "").exits(2).says(&["without `dedup`"]);
}

#[test]
fn numbered_channels_are_not_taken_for_tied_levels() {
    let csv = "Time [s],0,1,2\n0,1,0,1\n1,1,0,0\n2,1,0,1\n";
    let check =
        |data| Desk::new().write("w", csv).run(&format!("check w --part til311 --pin enable=2 --pin data={data}"));
    check("0,1,0,0").exits(2).says(&["`0[0]` for the channel"]);
    check("0[0],1[0],1'b1,1'b0").exits(0).says(&["shows \"5\""]);
}
