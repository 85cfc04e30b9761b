//! The files that a run writes, and what happens when it cannot.

use std::fs::{self, File};
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use crate::common::{Desk, Ran, five, vcd};
use crate::scenario_files::counter;

/// The brightest red of a PNG, and how many pixels are green or yellow rather than red.
fn colours(desk: &Desk, name: &str) -> (u8, usize) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(fs::read(desk.path(name)).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    (pixels.iter().step_by(3).copied().max().unwrap(), pixels.chunks(3).filter(|pixel| pixel[1] > 170).count())
}

#[test]
fn pictures_have_the_parts_colour_and_its_dimming() {
    let desk = Desk::new();
    desk.run("run hello dimming left-points --picture p.png").exits(0);
    let [red, dim, yellow] = ["hello", "dimming", "left-points"].map(|name| colours(&desk, &format!("p-{name}.png")));
    assert!(red.0 == 255 && dim.0 < 200 && red.1 == 0 && yellow.1 > 100, "{red:?} {dim:?} {yellow:?}");
}

#[test]
fn a_gif_has_a_frame_for_each_step_of_a_scroll() {
    let desk = Desk::new();
    desk.run("run scroll --picture p.gif").exits(0);
    let frames = gif::DecodeOptions::new().read_info(File::open(desk.path("p.gif")).unwrap()).unwrap().into_iter();
    assert!((47..=50).contains(&frames.count()));
}

#[test]
fn junit_tells_passes_failures_and_errors_apart_and_names_stay_text() {
    let desk = Desk::new();
    desk.write("<&>.toml", "nonsense").run("run hello <&>.toml --junit j.xml").exits(2);
    let batch = desk.read("j.xml");
    assert!(batch.contains(r#"tests="2" failures="0" errors="1""#) && batch.contains("&lt;&amp;&gt;.toml"), "{batch}");
    desk.write("w", five()).run("check w --part 5082-7340 --junit j.xml").exits(1);
    assert!(desk.read("j.xml").contains(r#"<failure message="5082-7340 enable-width"#));
}

#[test]
fn names_stay_text_on_the_page_and_in_the_terminal() {
    let desk = Desk::new();
    desk.write("<i>", vcd(&[("data", "0=0000"), ("<b>\x1b", "0=1 100=0 110=1")]));
    let ran = desk.run("check <i> --part til311 --pin enable=<b>\x1b --report r.html").exits(1);
    let page = desk.read("r.html");
    assert!(
        page.contains("&#60;b&#62;") && !page.contains("<b>\x1b") && !page.contains("<i>") && !ran.out.contains('\x1b')
    );
}

#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    let desk = Desk::new();
    for flag in ["--waves", "--junit", "--report", "--picture"] {
        desk.run(&format!("run hello {flag} /dev/full")).exits(2).says(&["/dev/full"]);
    }
    Ran::from(desk.command("run hello").stdout(File::create("/dev/full").unwrap()).output().unwrap()).exits(2);
    let (_, closed) = std::io::pipe().unwrap();
    Ran::from(desk.command("run hello").stdout(closed).output().unwrap()).exits(0);
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::new();
    desk.write("w", five()).run("check w --part til311 --junit w").exits(2).says(&["named twice"]);
    assert_eq!(desk.read("w"), five());
}

#[test]
fn ctrl_c_leaves_a_readable_dump() {
    let desk = counter();
    desk.edit("counter.toml", "run = \"1 us\"", "run = \"1000 s\"");
    let mut child = desk.command("run counter.toml --waves w.vcd").stdout(Stdio::null()).spawn().unwrap();
    let is_dumping = || {
        fs::read_dir(desk.path(""))
            .unwrap()
            .flatten()
            .any(|file| file.metadata().is_ok_and(|found| found.len() > 100_000))
    };
    while !is_dumping() && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(10));
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    desk.run("check w.vcd --part til311 --count 2 --strict").exits(0);
}
