//! Running Verilator on a model.

use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::ast::{self, DeclaredPort};
use crate::error::{Context, Error, Result, read};
use crate::model::Model;
use crate::ports::{self, Port};
use crate::tools::{Outcome, Tools, run};

const FLAGS: &[&str] = &[
    "-O3",
    "--assert",
    "--timing",
    "--relative-includes",
    // These let a bench choose between zero and random power-up contents.
    "--x-assign",
    "unique",
    "--x-initial",
    "unique",
    "--timescale",
    "1ns/1ps",
    "--timescale-override",
    "/1ps",
    // Lint is advice, but a design's own elaboration checks are not.
    "-Wno-fatal",
    "-Werror-USERERROR",
    "-Werror-USERFATAL",
    // The generated ports are right whatever their names.
    "-Wno-SYMRSVDWORD",
];

/// A model with its patterns expanded, ready to run in `folder`.
pub(crate) struct Job<'a> {
    pub(crate) model: &'a Model,
    pub(crate) folder: &'a Path,
    /// The name of the C++ class.
    pub(crate) prefix: String,
    pub(crate) arguments: Vec<OsString>,
}

/// What Verilator wrote.
pub(crate) struct Verilated {
    pub(crate) ports: Vec<Port>,
    pub(crate) warnings: String,
    /// Every file of the user's that was read, includes too.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) classes: Vec<String>,
    pub(crate) runtime_files: Vec<String>,
    pub(crate) has_delays: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn new(model: &'a Model, folder: &'a Path, prefix: String) -> Result<Self> {
        if model.sources.is_empty() && model.file_lists.is_empty() {
            return Err(Error(format!("`{}` has no sources; name its files or a file list", model.top)));
        }
        let mut arguments: Vec<OsString> = FLAGS.iter().map(Into::into).collect();
        arguments.extend(["--top-module", &model.top, "--prefix", &prefix].map(Into::into));
        let optional: [(bool, &[&str]); 3] = [
            (model.hierarchy, &["--trace"]),
            (model.internals, &["--public-flat-rw"]),
            (model.coverage, &["--coverage-line", "--coverage-toggle"]),
        ];
        arguments.extend(optional.iter().filter(|(on, _)| *on).flat_map(|(_, flags)| *flags).map(Into::into));
        for include in &model.includes {
            fs::read_dir(folder.join(include)).cannot("read the include folder", &folder.join(include))?;
            arguments.push(format!("-I{}", include.display()).into());
        }
        arguments.extend(model.defines.iter().map(|(name, value)| format!("-D{name}={value}").into()));
        arguments.extend(model.parameters.iter().map(|(name, value)| format!("-G{name}={value}").into()));
        arguments.extend(model.flags.iter().map(Into::into));
        for list in &model.file_lists {
            arguments.extend(["-F".into(), as_operand(list)]);
        }
        let mut sources = Vec::new();
        for pattern in &model.sources {
            let found = expand(folder, pattern)?;
            sources.extend(found.into_iter().filter(|path| !sources.contains(path)).collect::<Vec<_>>());
        }
        arguments.extend(sources.iter().map(|path| as_operand(path)));
        Ok(Self { model, folder, prefix, arguments })
    }

    pub(crate) fn verilate(&self, tools: &Tools, output: &Path) -> Result<Verilated> {
        let outcome = self.run(tools, "--cc", output)?;
        if !outcome.succeeded {
            let (top, folder) = (&self.model.top, self.folder.display());
            return Err(Error(format!(
                "Verilator could not build `{top}` (paths are from {folder}):\n{}",
                outcome.messages
            )));
        }
        let generated = |ending: &str| read(&output.join(format!("{}{ending}", self.prefix)));
        let ports = ports::join(&self.declared_ports(tools, &output.join("ast"))?, &generated(".h")?, &self.model.top)?;
        let makefile = generated("_classes.mk")?.replace("\\\n", " ");
        let listed = |variables: &[&str]| -> Vec<String> {
            let lines = makefile.lines().filter(|line| variables.iter().any(|variable| line.starts_with(variable)));
            lines.flat_map(|line| line.split_whitespace().skip(2)).map(Into::into).collect()
        };
        Ok(Verilated {
            ports,
            warnings: outcome.messages,
            inputs: inputs(&generated("__verFiles.dat")?),
            classes: listed(&["VM_CLASSES_", "VM_SUPPORT_"]),
            runtime_files: listed(&["VM_GLOBAL_"]),
            has_delays: listed(&["VM_TIMING "]) == ["1"],
        })
    }

    /// Each release of Verilator has one of the two syntax-tree formats, or both.
    fn declared_ports(&self, tools: &Tools, output: &Path) -> Result<Vec<DeclaredPort>> {
        let tree = |ending: &str| read(&output.join(format!("{}{ending}", self.prefix)));
        if self.run(tools, "--json-only", output)?.succeeded {
            return ast::from_json(&tree(".tree.json")?);
        }
        match self.run(tools, "--xml-only", output)? {
            Outcome { succeeded: true, .. } => ast::from_xml(&tree(".xml")?),
            Outcome { messages, .. } => Err(Error(format!("Verilator could not list the ports:\n{messages}"))),
        }
    }

    fn run(&self, tools: &Tools, mode: &str, output: &Path) -> Result<Outcome> {
        let mut command = Command::new(&tools.verilator);
        let outcome = run(command.current_dir(self.folder).arg(mode).args(&self.arguments).arg("--Mdir").arg(output))?;
        Ok(Outcome { messages: self.with_whole_paths(outcome.messages), ..outcome })
    }

    /// Verilator 5.006 cuts a path off at its first space when it names a file.
    fn with_whole_paths(&self, messages: String) -> String {
        let paths = || self.arguments.iter().filter_map(|argument| argument.to_str());
        paths().filter_map(|path| path.split_once(' ')).fold(messages, |messages, (start, _)| {
            let candidates: Vec<&str> = paths().filter(|path| path.starts_with(&format!("{start} "))).collect();
            messages.replace(&format!(": {start}:"), &format!(": {}:", candidates.join(" or ")))
        })
    }
}

/// A path that Verilator cannot take for an option.
fn as_operand(path: &Path) -> OsString {
    if path.to_string_lossy().starts_with(['-', '+']) { Path::new(".").join(path).into() } else { path.into() }
}

fn expand(folder: &Path, pattern: &Path) -> Result<Vec<PathBuf>> {
    let mut found = vec![pattern.to_owned()];
    if !folder.join(pattern).is_file() {
        let rooted = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        // Editors leave hidden copies beside a file.
        let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let matches = glob::glob_with(&rooted.to_string_lossy(), options).cannot("understand the pattern", pattern)?;
        let files = matches.flatten().filter(|path| path.is_file());
        found = files.map(|path| path.strip_prefix(folder).map_or_else(|_| path.clone(), Into::into)).collect();
    }
    if found.is_empty() {
        let (pattern, folder) = (pattern.display(), folder.display());
        return Err(Error(format!("no source file matches `{pattern}`; the path is taken from {folder}")));
    }
    let mut ranked = Vec::new();
    for path in found {
        let (full, mut start) = (folder.join(&path), Vec::new());
        fs::File::open(&full).and_then(|file| file.take(1 << 16).read_to_end(&mut start)).cannot("read", &full)?;
        if start.starts_with(&[0xff, 0xfe]) || start.starts_with(&[0xfe, 0xff]) {
            return Err(Error(format!("{} is UTF-16, which Verilator cannot read; save it as UTF-8", full.display())));
        }
        // A package must be read before its users.
        let is_package = String::from_utf8_lossy(&start).lines().any(|line| line.trim_start().starts_with("package "));
        ranked.push((!is_package, path));
    }
    ranked.sort();
    Ok(ranked.into_iter().map(|(_, path)| path).collect())
}

/// Reads `V…__verFiles.dat`, which quotes its paths; the `.d` file does not, and so loses those with spaces.
fn inputs(listing: &str) -> Vec<PathBuf> {
    let sources = listing.lines().filter(|line| line.starts_with("S "));
    let paths =
        sources.filter_map(|line| line.strip_suffix('"')?.rsplit_once(" \"")).map(|(_, path)| PathBuf::from(path));
    paths.filter(|path| !path.ends_with("verilator_bin")).collect()
}
