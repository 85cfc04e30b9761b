//! A scratch folder to run the program in, and waveforms to give it.
#![allow(dead_code, unreachable_pub)]

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Desk(TempDir);

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    /// Its path has a space, as users' do.
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("my project").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into()
    }

    /// Copies a file of the repository in, under its own name.
    pub fn copy(&self, source: &str) -> &Self {
        self.write(Path::new(source).file_name().unwrap().to_str().unwrap(), fs::read(source).unwrap())
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        let text = self.read(name);
        assert!(text.contains(old), "no `{old}` in:\n{text}");
        self.write(name, text.replace(old, new))
    }

    /// The program, with the words of `line` as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dotbench"));
        let cache =
            std::env::var_os("DOTBENCH_CACHE").unwrap_or(concat!(env!("CARGO_TARGET_TMPDIR"), "/models").into());
        command.args(line.split_whitespace()).current_dir(&self.0).env("DOTBENCH_CACHE", cache);
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// Runs another program, which must be there and must succeed.
    pub fn tool(&self, line: &str) -> Ran {
        let mut words = line.split_whitespace();
        let output = Command::new(words.next().unwrap()).args(words).current_dir(&self.0).output();
        Ran::from(output.unwrap_or_else(|error| panic!("cannot run `{line}`: {error}"))).exits(0)
    }
}

impl From<Output> for Ran {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!err.contains("panicked"), "{err}");
        Self { status: status.code().unwrap_or(-1), out, err }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    /// On standard error if it could not be done, and else on standard output.
    #[track_caller]
    pub fn says(self, pieces: &[&str]) -> Self {
        for piece in pieces {
            let text = if self.status == 2 { &self.err } else { &self.out };
            assert!(text.contains(piece), "no `{piece}` in:\n{}{}", self.out, self.err);
        }
        self
    }

    pub fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.out.lines().count(), 1, "{}{}", self.out, self.err);
        self.lines().remove(0)
    }

    #[track_caller]
    pub fn rule(&self, id: &str) -> Value {
        rule(&self.json()["parts"][0], id)
    }
}

#[track_caller]
pub fn rule(part: &Value, id: &str) -> Value {
    part["rules"].as_array().unwrap().iter().find(|rule| rule["id"] == id).unwrap().clone()
}

/// A VCD in nanoseconds of the scope `tb`. Each signal is its name, and its changes as `time=bits`.
pub fn vcd(signals: &[(&str, &str)]) -> String {
    let (mut text, mut changes) = (String::from("$timescale 1ns $end\n$scope module tb $end\n"), Vec::new());
    for (code, (name, steps)) in signals.iter().enumerate() {
        let steps: Vec<_> = steps.split_whitespace().map(|step| step.split_once('=').unwrap()).collect();
        writeln!(text, "$var wire {} c{code} {name} $end", steps[0].1.len()).unwrap();
        changes.extend(steps.into_iter().map(|(time, bits)| (time.parse::<u64>().unwrap(), code, bits)));
    }
    changes.sort_by_key(|change| change.0);
    text += "$upscope $end\n$enddefinitions $end\n";
    changes.iter().for_each(|(time, code, bits)| writeln!(text, "#{time}\nb{bits} c{code}").unwrap());
    text
}

/// A TIL311 latching a 5 at 200 ns, with 10 ns to spare on setup, 20 on hold and 60 on width.
pub fn five() -> String {
    vcd(&[("data", "0=0000 140=0101 260=1111"), ("enable", "0=1 100=0 200=1")])
}
