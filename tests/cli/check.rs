//! What the rules mean, on small files.

use serde_json::json;

use crate::common::{Desk, Ran, five, vcd};

fn check(wave: impl AsRef<[u8]>, flags: &str) -> Ran {
    Desk::new().write("wave", wave).run(&format!("check wave --json {flags}"))
}

fn latch(data: &str, enable: &str, flags: &str) -> Ran {
    check(vcd(&[("data", data), ("enable", enable)]), &format!("--part til311 {flags}"))
}

fn slacks(ran: &Ran) -> [i64; 3] {
    ["setup", "hold", "enable-width"].map(|id| ran.rule(id)["worst_slack_ps"].as_i64().unwrap() / 1000)
}

#[test]
fn pins_are_matched_by_name_and_the_report_says_so() {
    let desk = Desk::new();
    desk.write("wave", five()).run("check wave --part TIL311").exits(0).says(&["shows \"5\"", "data = tb.data"]);
    assert_eq!(slacks(&check(five(), "--part til311")), [10, 20, 60]);
}

#[test]
fn a_limit_met_exactly_passes() {
    assert_eq!(slacks(&latch("0=0000 150=0001 240=0000", "0=1 160=0 200=1", "").exits(0)), [0, 0, 0]);
}

#[test]
fn data_at_the_instant_of_the_edge_breaks_hold_and_is_unknown() {
    let ran = latch("0=0000 100=0001 200=0011", "0=1 100=0 200=1", "").exits(1);
    assert_eq!(slacks(&ran), [50, -40, 60]);
    assert_eq!(ran.json()["parts"][0]["text"], "?");
}

#[test]
fn of_several_changes_at_one_time_the_last_counts() {
    assert_eq!(slacks(&latch("0=0000 100=0001 190=0011 190=0001 300=0000", "0=1 100=0 200=1", "")), [50, 60, 60]);
}

#[test]
fn unknown_levels_fail_when_captured_or_on_a_control_pin() {
    let status = |data, enable| latch(data, enable, "").rule("unknown-level")["status"].clone();
    assert_eq!(status("0=xxxx 50=0001", "0=x 10=1 100=0 200=1"), "pass");
    assert_eq!(status("0=000z", "0=1 100=0 200=1"), "fail");
    assert_eq!(status("0=0001", "0=1 100=0 200=1 300=x"), "fail");
}

#[test]
fn data_that_first_leaves_x_or_z_owes_its_setup_time() {
    let setup = |data, flags| latch(data, "0=1 100=0 200=1", flags).exits(1).rule("setup")["worst_slack_ps"].clone();
    assert_eq!([setup("0=xxxx 195=0101", ""), setup("0=zzzz 195=0101", "")], [-45_000; 2]);
    assert_eq!(setup("0=xxxx 140=0101", "--delay data=30ns"), -20_000);
    // Where the clock is no older, the record has only just begun.
    latch("0=0101", "0=0 10=1 100=0 200=1", "--delay data=30ns").exits(0);
    latch("0=xxxx 5=0101", "0=x 5=0 10=1 100=0 200=1", "").exits(0);
}

#[test]
fn a_tied_pin_is_judged_if_it_lights_an_led_or_its_level_is_stated() {
    let point = |flags| check(five(), &format!("--part til311 --supply 5V --sink 8mA --low 0.4V {flags}"));
    // 5 V less the LED's 1.6 V.
    point("--pin dp_left=0 --resistor 10ohm").exits(1).says(&["340 mA"]);
    assert_eq!(point("--pin dp_left=0 --resistor 1000ohm").rule("drive")["status"], "pass");
    assert_eq!(point("--pin dp_left=0").rule("drive")["status"], "not-observable");
    assert_eq!(point("--pin dp_left=1 --resistor 10ohm").rule("drive")["status"], "pass");
    let sign = "--part 5082-7304 --pin one=enable --supply 5V --resistor 1000ohm --resistor minus=1ohm";
    check(five(), &format!("{sign} --pin minus=0")).exits(0);
    check(five(), &format!("{sign} --pin minus=1")).exits(1).says(&["each LED of minus"]);

    let level = |flags| check(five(), &format!("--part 5082-7340 --pin blank=1 --high 3.3V --low 0.4V {flags}"));
    assert_eq!(level("").rule("logic-level")["status"], "pass");
    assert_eq!(level("--high blank=3.3V").rule("logic-level")["status"], "fail");
}

#[test]
fn a_figure_given_twice_is_refused() {
    check(five(), "--part til311 --delay data=0ns..260ns --delay DATA=1ns").exits(2).says(&["--delay is given twice"]);
    check(five(), "--part til311 --high 1V --high 3.3V").exits(2).says(&["--high is given twice for `all`"]);
}

#[test]
fn silence_fails() {
    latch("0=0000 100=0001", "0=1", "").exits(1).says(&["silence is not a pass"]);
}

#[test]
fn each_rule_takes_its_own_worst_corner() {
    let ran = check(five(), "--part til311 --delay data=1ns..8ns --delay enable=2ns..5ns");
    assert_eq!(slacks(&ran), [10 - 8 + 2, 20 + 1 - 5, 60 - 3]);
    assert_eq!(slacks(&check(five(), "--part til311 --rise-delay enable=4ns")), [14, 16, 64]);
}

#[test]
fn a_coarse_capture_is_uncertain_which_only_strict_fails() {
    let ran = check(five(), "--part til311 --sample-period 20ns").exits(0);
    assert_eq!([&ran.rule("setup")["status"], &ran.rule("hold")["status"]], ["uncertain", "pass"]);
    check(five(), "--part til311 --sample-period 20ns --strict").exits(1);
}

#[test]
fn a_window_leaves_violations_out() {
    let run = |flags| latch("0=0000 190=0001 400=0010 790=0011", "0=1 100=0 200=1 400=0 500=1 700=0 800=1", flags);
    let violations =
        ["", "--from 300ns", "--from 300ns --to 600ns"].map(|flags| run(flags).rule("setup")["violations"].clone());
    assert_eq!(violations, [2, 1, 0]);
    run("--from 1ms").exits(2).says(&["ends at 800 ns"]);
}

#[test]
fn pins_take_slices_lists_tied_levels_and_inversion() {
    let wave = vcd(&[("bus [7:0]", "0=10010000"), ("up [0:3]", "0=0011"), ("le", "0=0 100=1 200=0")]);
    for (data, text) in [("bus[7:4]", "9"), ("!bus[7:4]", "6"), ("1,bus[7],0,!tb.bus[0]", "B"), ("up", "3")] {
        let ran = check(&wave, &format!("--part til311 --pin enable=!le --pin data={data}")).exits(0);
        assert_eq!(ran.json()["parts"][0]["text"], text);
    }
    check(&wave, "--part til311 --pin data=buss").exits(2).says(&["did you mean `tb.bus`"]);
    check(&wave, "--part til311 --pin data=bus --pin enable=le").exits(2).says(&["takes 4 bit(s), but `bus` has 8"]);
    check(vcd(&[("a.le", "0=0"), ("b.le", "0=0")]), "--part til311 --pin enable=le")
        .exits(2)
        .says(&["tb.a.le or tb.b.le"]);
}

#[test]
fn a_3v3_pin_drives_a_5082_7340s_data_but_not_its_blanking() {
    let wave = vcd(&[("data", "0=0001"), ("enable", "0=1 100=0 300=1"), ("dim", "0=0")]);
    let status = |flags| check(&wave, &format!("--part 5082-7340 {flags}")).rule("logic-level")["status"].clone();
    assert_eq!(status("--high 3.3V --low 0.4V"), "pass");
    assert_eq!(status("--high 3.3V --low 0.4V --pin blank=dim"), "fail");
    assert_eq!(status("--low 0.4V"), "not-observable");
}

#[test]
fn many_violations_make_a_short_report() {
    let strobes: String =
        (1..=50_000).map(|n| format!("{}=0 {}=1 ", n * 100, n * 100 + 30 - u32::from(n == 777))).collect();
    let ran = latch("0=0000", &format!("0=1 {strobes}"), "").exits(1);
    let width = ran.rule("enable-width");
    assert_eq!(json!([width["violations"], width["worst"]["at_ps"]]), json!([50_000, 77_729_000]));
    assert!(ran.out.len() < 5000);
}
