//! A first scenario file, guessed from the names and widths of a design's ports.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use dotbench_build::Model;
use dotbench_build::internal::{Direction, Port, read_ports};

use crate::files::StagedFile;
use crate::{Error, Result, printable};

pub(crate) struct Sketch {
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) includes: Vec<PathBuf>,
    pub(crate) top: String,
}

/// Never replaces a file.
pub(crate) fn write_sketch(sketch: &Sketch, target: &Path) -> Result<()> {
    if target.symlink_metadata().is_ok() {
        return Err(Error::io("write", target, "it exists, and init never overwrites; name another with --output"));
    }
    let (lists, sources): (Vec<&PathBuf>, Vec<&PathBuf>) =
        sketch.sources.iter().partition(|path| path.extension().is_some_and(|ending| ending == "f"));
    let model = lists.iter().fold(sources.iter().fold(Model::new(&sketch.top), Model::source), Model::file_list);
    let ports = read_ports(&sketch.includes.iter().fold(model, Model::include), Path::new("."));
    let ports = ports.map_err(|error| Error::unusable(error.to_string()))?;

    let mut text = format!(
        "# A first guess from the ports of {}: check each line. Paths are relative to this file.\nformat = 1\n\n[design]\n",
        printable(&sketch.top)
    );
    for (key, paths) in [("sources", sources), ("file_lists", lists), ("includes", sketch.includes.iter().collect())] {
        let paths: Vec<String> = paths
            .iter()
            .map(|path| relative(path, target).map(|path| quoted(&path.to_string_lossy())))
            .collect::<Result<_>>()?;
        if !paths.is_empty() {
            let _ = writeln!(text, "{key} = [{}]", paths.join(", "));
        }
    }
    let _ = writeln!(text, "top = {}\n# parameters = {{ ClkHz = 12_000_000 }}", quoted(&sketch.top));
    StagedFile::write_new(target, (text + &Guesser { free: ports.iter().collect() }.sections()).as_bytes())
}

/// `path` as seen from the folder of `file`.
fn relative(path: &Path, file: &Path) -> Result<PathBuf> {
    let resolved = |path: &Path| {
        let absolute = std::path::absolute(path).map_err(|error| Error::io("find", path, error))?;
        let real = absolute
            .ancestors()
            .skip(1)
            .find_map(|folder| Some(folder.canonicalize().ok()?.join(absolute.strip_prefix(folder).ok()?)));
        Ok(real.unwrap_or(absolute))
    };
    let (path, mut folder): (PathBuf, PathBuf) = (resolved(path)?, resolved(file)?);
    folder.pop();
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let from_here: PathBuf =
        folder.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect();
    Ok(if from_here.as_os_str().is_empty() { ".".into() } else { from_here })
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn key(name: &str) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') { name.into() } else { quoted(name) }
}

fn is_active_low(port: &Port) -> bool {
    let name = port.name.to_lowercase();
    let ends = ["_n", "_ni", "_no", "_n_i", "_n_o", "rstn", "resetn", "_b", "rstb"];
    ends.iter().any(|end| name.ends_with(end)) || ["nrst", "nreset", "n_"].iter().any(|start| name.starts_with(start))
}

/// The port as an active-high signal.
fn active_high(port: &Port) -> String {
    format!("{}{}", if is_active_low(port) { "!" } else { "" }, port.name)
}

struct Guesser<'a> {
    /// The ports that have no role yet.
    free: Vec<&'a Port>,
}

impl<'a> Guesser<'a> {
    /// Takes the first port that has the earliest of `words` in its name. A width of zero is any.
    fn take(&mut self, direction: Direction, width: u64, words: &[&str]) -> Option<&'a Port> {
        let fits = |port: &&Port, word: &str| {
            port.direction == direction
                && (width == 0 || port.width() == width)
                && port.name.to_lowercase().contains(word)
        };
        let place = words.iter().find_map(|word| self.free.iter().position(|port| fits(port, word)))?;
        Some(self.free.remove(place))
    }

    fn sections(mut self) -> String {
        let reset = self.take(Direction::Input, 1, &["rst", "reset"]);
        let mut text = String::from("\n[clocks]\n");
        let enables: Vec<&Port> =
            std::iter::from_fn(|| self.take(Direction::Input, 1, &["_en", "clken", "_ce"])).collect();
        while let Some(clock) = self.take(Direction::Input, 1, &["clk", "clock", "osc"]) {
            let name = clock.name.to_lowercase();
            let stated = name
                .split_once("mhz")
                .and_then(|(start, _)| start.rsplit(|c: char| !c.is_ascii_digit()).next())
                .filter(|digits| !digits.is_empty());
            let _ = writeln!(
                text,
                "{} = \"{} MHz\"  # the board's real frequency decides every slack",
                key(&clock.name),
                stated.unwrap_or("12")
            );
        }
        self.free.extend(enables);
        let displays: String = [self.strobed(), self.latched()].into_iter().flatten().collect();
        text += if displays.is_empty() {
            "\n# No display pins were recognised. Wire one like this, or add an `expect` below.\n# [[display]]\n# part = \"til311\"\n# pins = { data = \"PORT\", enable = \"PORT\" }\n"
        } else {
            &displays
        };
        let inputs: Vec<String> = self
            .free
            .iter()
            .filter(|port| port.direction == Direction::Input)
            .map(|port| format!("{} = 0", key(&port.name)))
            .collect();
        text += "\n# Inputs start at 0. Within a step: set, reset, run, expect.\n[[step]]\n";
        text.extend((!inputs.is_empty()).then(|| format!("set = {{ {} }}\n", inputs.join(", "))));
        text.extend(reset.map(|port| {
            format!("reset = {}  # held for four cycles; a leading ! is active low\n", quoted(&active_high(port)))
        }));
        text + "run = \"30 ms\"\n# expect = { text = \"WHAT IT SHOULD SHOW\", ports = { PORT = 0 } }\n"
    }

    fn strobed(&mut self) -> Option<String> {
        let columns = self.take(Direction::Output, 5, &["col"])?;
        let clock = self.take(Direction::Output, 1, &["clk", "clock", "sck"]).map(|port| port.name.clone());
        let data = self
            .take(Direction::Output, 1, &["dat", "din", "sdo", "mosi", "ser", "dout", "sd"])
            .map(|port| port.name.clone());
        let vb = self.take(Direction::Output, 1, &["vb", "pwm"]).map(active_high);
        let pins = [("clock", clock), ("data", data), ("col", Some(active_high(columns))), ("vb", vb)];
        Some(display("hdsp-2000", "1  # packages of four characters", &pins))
    }

    fn latched(&mut self) -> Option<String> {
        let enable = self
            .take(Direction::Output, 0, &["enable", "strobe", "latch", "stb", "_en", "en_", "le_"])
            .or_else(|| {
                let place = self.free.iter().position(|port| {
                    port.direction == Direction::Output && ["en", "le"].contains(&&*port.name.to_lowercase())
                })?;
                Some(self.free.remove(place))
            })?;
        let data = self.take(Direction::Output, 4, &["dat", "bcd", "bus", "hex", "nibble", "digit", "code", ""])?;
        let blank = self.take(Direction::Output, 0, &["blank"]).map(active_high);
        let pins = [("data", Some(data.name.clone())), ("enable", Some(enable.name.clone())), ("blank", blank)];
        Some(display("til311", &enable.width().to_string(), &pins))
    }
}

fn display(part: &str, count: &str, pins: &[(&str, Option<String>)]) -> String {
    let pins: Vec<String> =
        pins.iter().filter_map(|(pin, port)| Some(format!("{pin} = {}", quoted(port.as_ref()?)))).collect();
    format!(
        "\n[[display]]\npart = \"{part}\"  # `dotbench parts` lists the others\ncount = {count}\npins = {{ {} }}\n\
         # delays = {{ all = \"2ns..9ns\" }}  # through a level shifter, say\n",
        pins.join(", ")
    )
}
