//! The HTML report in a real browser.

mod common;

use std::os::unix::fs::MetadataExt;

use common::{Desk, vcd};

const HOSTILE: &str = "\"'><img/src=x/onerror=document.title='owned'><script>document.body.remove()</script>";

/// Measures the page from a frame around it, and writes what it finds into its own body.
const PROBE: &str = r#"<body><iframe src="report.html" width="1100" onload="
    const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    document.body.textContent = JSON.stringify({
      title: page.title,
      verdicts: all('#verdicts td:first-child').map(cell => cell.textContent),
      pictures: all('img').map(image => image.naturalWidth > 0),
      scripts: all('script').length,
      fetched: this.contentWindow.performance.getEntriesByType('resource').length,
      windows: all('svg .window').filter(shade => shade.getBBox().width > 0).length,
      broken: all('figure.broken b').map(name => name.textContent),
      overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
      text: encodeURIComponent(page.body.innerText),
    })"></iframe>"#;

fn probe(desk: &Desk) -> serde_json::Value {
    desk.write("probe.html", PROBE);
    let is_root = desk.path("probe.html").metadata().unwrap().uid() == 0;
    let page = desk.tool(&format!(
        "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
         --disable-component-update --disable-sync --user-data-dir=profile --allow-file-access-from-files {} \
         --dump-dom probe.html",
        if is_root { "--no-sandbox" } else { "" }
    ));
    serde_json::from_str(page.out.split_once("<body>").unwrap().1.split_once("</body>").unwrap().0).unwrap()
}

#[test]
#[ignore = "needs Chromium; `make page` runs it"]
fn a_batch_shows_its_verdicts_and_pictures_and_fetches_nothing() {
    let desk = Desk::new();
    desk.write("bad.toml", "nonsense").run("run hello bad.toml eighty-characters --report report.html").exits(2);
    let page = probe(&desk);
    assert_eq!(page["verdicts"], serde_json::json!(["PASS", "ERROR", "PASS"]));
    assert_eq!(page["pictures"], serde_json::json!([true, true]));
    assert!(page["fetched"] == 0 && page["overflows"] == false, "{page}");
}

#[test]
#[ignore = "needs Chromium; `make page` runs it"]
fn a_hostile_signal_name_is_shown_as_text_beside_its_diagram() {
    let desk = Desk::new();
    desk.write("w", vcd(&[("data", "0=0000 170=0101 260=1111"), (HOSTILE, "0=1 100=0 200=1")]));
    desk.run(&format!("check w --part til311 --pin enable={HOSTILE} --report report.html")).exits(1);
    let page = probe(&desk);
    assert!(page["title"] == "dotbench: 0 passed, 1 failed" && page["scripts"] == 0 && page["windows"] == 3, "{page}");
    assert_eq!((&page["broken"], &page["pictures"]), (&serde_json::json!(["setup"]), &serde_json::json!([true])));
    assert!(page["text"].as_str().unwrap().contains("%3Cscript%3Edocument.body.remove()%3C%2Fscript%3E"));
}
