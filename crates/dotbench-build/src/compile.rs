//! From a model to cached object code.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::cache::{Shelf, digest};
use crate::error::{Context, Error, Result, read, write};
use crate::ports::Port;
use crate::shim;
use crate::tools::{Tools, run};
use crate::verilate::{Job, Verilated};

const MANIFEST: &str = "manifest.json";
const HDL_ENDINGS: [&str; 4] = ["v", "sv", "vh", "svh"];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Product {
    /// An object file, to link with the runtime's.
    Object,
    /// A shared library with the runtime inside.
    Library,
}

pub(crate) struct Compiled {
    pub(crate) product: PathBuf,
    pub(crate) ports: Vec<Port>,
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) runtime_files: Vec<String>,
}

pub(crate) struct Compiler {
    pub(crate) tools: Tools,
    pub(crate) cache: PathBuf,
}

impl Compiler {
    /// `tell` hears of a build that the cache could not spare, with Verilator's warnings.
    pub(crate) fn model(&self, job: &Job, product: Product, tell: &dyn Fn(&str)) -> Result<Compiled> {
        // A new file in an include folder may hide one of the same name that was read before.
        let visible: Vec<_> = job.model.includes.iter().map(|include| hdl_files(&job.folder.join(include))).collect();
        let shelf = self.shelf("model", &format!("{product:?} {:?} {visible:?}", job.arguments))?;
        let entry = shelf.find_or_make(
            |entry| load(entry).is_some_and(|found| entry.ends_with(content_key(job.folder, &found.inputs))),
            |draft| self.make_model(job, product, draft, tell),
        )?;
        load(&entry).ok_or_else(|| Error(format!("{} is damaged; remove it", entry.display())))
    }

    fn make_model(&self, job: &Job, product: Product, draft: &Path, tell: &dyn Fn(&str)) -> Result<String> {
        let generated = draft.join("generated");
        let (verilated, key) = self.verilate_undisturbed(job, &generated)?;
        tell(&verilated.warnings);
        let source = shim::model_source(job, &verilated, &generated)?;
        let (object, runtime) = thread::scope(|scope| {
            let runtime = scope.spawn(|| self.runtime(&verilated.runtime_files));
            (self.compile(&source, &generated, verilated.has_delays, &[]), runtime.join())
        });
        let (object, runtime) = (object?, runtime.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        let target = draft.join("product.o");
        match product {
            Product::Object => fs::rename(&object, &target).cannot("write", &target)?,
            Product::Library => {
                let mut linker = self.tools.compiler();
                linker.args(["-shared", "-pthread", "-o"]).arg(draft.join("product.so")).arg(object).args(runtime);
                succeed(&mut linker)?;
            }
        }
        fs::remove_dir_all(&generated).cannot("remove", &generated)?;
        let ports: Vec<Value> = verilated.ports.iter().map(Port::to_json).collect();
        let manifest = json!({"ports": ports, "inputs": verilated.inputs, "runtime": verilated.runtime_files});
        write(&draft.join(MANIFEST), &manifest.to_string())?;
        Ok(key)
    }

    /// A file saved while Verilator read it would otherwise be cached under content that it was not built from.
    fn verilate_undisturbed(&self, job: &Job, generated: &Path) -> Result<(Verilated, String)> {
        for _ in 0..3 {
            let started = SystemTime::now();
            let mut verilated = job.verilate(&self.tools, generated)?;
            // Verilator 5.006 also lists the first word of a path with spaces.
            verilated.inputs.retain(|input| job.folder.join(input).is_file());
            let key = content_key(job.folder, &verilated.inputs);
            let during = started..=SystemTime::now();
            let modified = |input: &PathBuf| fs::metadata(job.folder.join(input)).and_then(|found| found.modified());
            if !verilated.inputs.iter().any(|input| modified(input).is_ok_and(|time| during.contains(&time))) {
                return Ok((verilated, key));
            }
        }
        Err(Error(format!("the sources of `{}` keep changing while they are read; try again", job.model.top)))
    }

    /// The object files of Verilator's runtime, which all designs share.
    pub(crate) fn runtime(&self, names: &[String]) -> Result<Vec<PathBuf>> {
        let object = |name: &String| {
            let file = format!("{name}.o");
            let entry = self.shelf(name, "")?.find_or_make(
                |entry| entry.join(&file).is_file(),
                |draft| {
                    let source = shim::runtime_source(name, &self.tools.verilator_include()?)?;
                    // Little of it is on the hot path, and this halves the first build.
                    let object = self.compile(&source, draft, name == "verilated_timing", &["-O1"])?;
                    fs::rename(&object, draft.join(&file)).cannot("rename", &object)?;
                    Ok("entry".into())
                },
            )?;
            Ok(entry.join(file))
        };
        names.iter().map(object).collect()
    }

    fn compile(&self, source: &str, folder: &Path, has_coroutines: bool, flags: &[&str]) -> Result<PathBuf> {
        shim::write_support_files(folder)?;
        write(&folder.join("unit.cpp"), source)?;
        let include = self.tools.verilator_include()?;
        let mut compiler = self.tools.compiler();
        compiler.current_dir(folder).arg(if has_coroutines { "-std=gnu++20" } else { "-std=gnu++17" });
        // Packing a design's scattered bytes into vectors costs more than it saves.
        compiler
            .args(["-w", "-fvisibility=hidden", "-fno-tree-slp-vectorize"])
            .args(flags)
            .arg("-I")
            .arg(&include)
            .arg("-I")
            .arg(include.join("vltstd"));
        succeed(compiler.args(["-c", "unit.cpp", "-o", "unit.o"]))?;
        Ok(folder.join("unit.o"))
    }

    fn shelf(&self, label: &str, key: &str) -> Result<Shelf> {
        let generator = (
            include_str!("shim.rs"),
            include_str!("compile.rs"),
            include_str!("ports.rs"),
            include_str!("ast.rs"),
            include_str!("idle_edges.rs"),
        );
        Shelf::new(
            &self.cache,
            label,
            &format!("{generator:?} {:?} {} {key}", shim::SUPPORT_FILES, self.tools.identity()),
        )
    }
}

fn succeed(compiler: &mut Command) -> Result<()> {
    let outcome = run(compiler)?;
    if outcome.succeeded { Ok(()) } else { Err(Error(format!("the C++ compiler failed:\n{}", outcome.messages))) }
}

fn content_key(folder: &Path, inputs: &[PathBuf]) -> String {
    let contents: Vec<_> = inputs.iter().map(|input| (input, fs::read(folder.join(input)).ok().map(digest))).collect();
    digest(format!("{contents:?}"))
}

fn hdl_files(folder: &Path) -> Vec<std::ffi::OsString> {
    let is_hdl = |name: &std::ffi::OsString| {
        HDL_ENDINGS.iter().any(|ending| Path::new(name).extension() == Some(ending.as_ref()))
    };
    let mut names: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name()).filter(is_hdl).collect();
    names.sort();
    names
}

fn load(entry: &Path) -> Option<Compiled> {
    let manifest: Value = serde_json::from_str(&read(&entry.join(MANIFEST)).ok()?).ok()?;
    Some(Compiled {
        product: ["product.o", "product.so"].map(|name| entry.join(name)).into_iter().find(|path| path.is_file())?,
        ports: manifest["ports"].as_array()?.iter().map(Port::from_json).collect::<Option<_>>()?,
        inputs: serde_json::from_value(manifest["inputs"].clone()).ok()?,
        runtime_files: serde_json::from_value(manifest["runtime"].clone()).ok()?,
    })
}
