//! Users' own chips.

use crate::common::{Desk, five, vcd};

fn with_example() -> Desk {
    let desk = Desk::new();
    desk.copy("examples/74hc595.toml");
    desk
}

#[test]
fn each_rule_of_the_example_passes_at_its_limit_and_fails_past_it() {
    let [clock, data, latch] = ["0=0 100=1 120=0 150=1 170=0", "0=0 75=1 105=0", "0=0 170=1"];
    let cases = [
        (None, clock, data, latch, "0=1"),
        (Some("setup"), clock, "0=0 76=1 105=0", latch, "0=1"),
        (None, clock, "0=0 76=1 105=0", latch, "0=0 110=1"),
        (Some("hold"), clock, "0=0 75=1 104=0", latch, "0=1"),
        (Some("clock-high"), "0=0 100=1 119=0 150=1 170=0", data, latch, "0=1"),
        (Some("clock-rate"), "0=0 100=1 120=0 149=1 170=0", data, latch, "0=1"),
        (Some("shift-to-latch"), clock, data, "0=0 169=1", "0=1"),
        (Some("shift-to-latch"), clock, data, "0=0 2000000=0", "0=1"),
    ];
    for (broken, clock, data, latch, clear) in cases {
        let wave = vcd(&[("clock", clock), ("data", data), ("latch", latch), ("clear", clear)]);
        let report = with_example().write("w", wave).run("check w --part 74hc595.toml --json").json();
        let rules = report["parts"][0]["rules"].as_array().unwrap().iter();
        let failed: Vec<_> = rules.filter(|rule| rule["status"] == "fail").map(|rule| &rule["id"]).collect();
        assert_eq!(failed, Vec::from_iter(broken));
    }
}

#[test]
fn a_mistake_is_an_error_at_its_line() {
    let mistakes = [
        ("while =", "whilst =", ":16:", "unknown field `whilst`"),
        ("\"high clear\"", "\"high claer\"", ":16:", "did you mean `clear`"),
        ("\"25 ns\"", "\"25\"", ":17:", "needs a unit"),
        ("pulse = \"high clock\"", "edge = \"rising clock\"", ":27:", "has no `edge`"),
        ("format = 1", "format = 2", ":2:", "upgrade"),
    ];
    for (old, new, line, cure) in mistakes {
        with_example().edit("74hc595.toml", old, new).run("parts 74hc595.toml").exits(2).says(&[line, cure]);
    }
}

#[test]
fn a_file_can_extend_a_part_and_keep_its_model() {
    let own = "\u{feff}name = 'slow'\r\nextends = 'til311'\r\n[rules.enable-width]\r\nmax = '99 ns'\r\n";
    let desk = Desk::new();
    desk.write("slow.toml", own).write("w", five());
    desk.run("check w --part slow.toml").exits(1).says(&["shows \"5\"", "40 ns to 99 ns (slack -1 ns)"]);
}

#[test]
fn a_font_file_names_glyphs_and_its_mistakes_have_their_line() {
    let desk = Desk::new();
    desk.write("w", five()).write("font", "S\n####\n#...\n#...\n###.\n...#\n...#\n###.\n");
    desk.run("check w --part til311 --font font").exits(0).says(&["shows \"S\""]);
    desk.edit("font", "####", "###").run("check w --part til311 --font font").exits(2).says(&["font:2:"]);
}
