//! The C++ that joins a Verilated class to the C interface.

use std::fmt::Write;
use std::path::Path;

use crate::error::{Error, Result, read, write};
use crate::idle_edges::{HotCode, without_input_logic};
use crate::ports::{Direction, Port};
use crate::verilate::{Job, Verilated};

/// The C interface, for `bindgen`.
pub const ABI_HEADER: &str = include_str!("../cpp/dotbench_abi.h");
/// The function that gives a shared library's `dotbench_api`.
pub const SHARED_ENTRY: &str = "dotbench_api_Vdesign";

pub(crate) const SUPPORT_FILES: [(&str, &str); 4] = [
    ("dotbench_abi.h", ABI_HEADER),
    ("dotbench_host.h", include_str!("../cpp/dotbench_host.h")),
    ("dotbench_host.cpp", include_str!("../cpp/dotbench_host.cpp")),
    ("dotbench_shim.h", include_str!("../cpp/dotbench_shim.h")),
];

pub(crate) fn write_support_files(folder: &Path) -> Result<()> {
    SUPPORT_FILES.iter().try_for_each(|(name, content)| write(&folder.join(name), content))
}

pub(crate) fn entry_point(prefix: &str) -> String {
    format!("dotbench_api_{prefix}")
}

/// The model and its shim as one translation unit, so that the clock loop inlines the design.
pub(crate) fn model_source(job: &Job, verilated: &Verilated, generated: &Path) -> Result<String> {
    let Job { prefix, model, .. } = job;
    let mut source = String::from("#include \"dotbench_host.h\"\n");
    let mut hot_source = String::new();
    for class in &verilated.classes {
        let text = read(&generated.join(format!("{class}.cpp")))?;
        source += &guard_loops(&text);
        if class != prefix && !class.ends_with("__Slow") {
            hot_source += &text;
        }
    }
    // eval() also sets up threads and frees class objects, which costs as much as a small design does.
    let root_eval = format!("{prefix}___024root___eval");
    let has_plain_eval = source.contains(&format!("{root_eval}(&(vlSymsp->TOP));")) && !source.contains("VL_NEW(");
    let evaluate = if has_plain_eval { format!("{root_eval}(top.rootp)") } else { "top.eval()".into() };
    let rise = without_input_logic(&source, &root_eval).filter(|_| has_plain_eval);
    let rise = rise.map_or("evaluate_settled(top);".into(), |body| format!("auto* const vlSelf = top.rootp;\n{body}"));
    let mut cases = String::new();
    for (index, port) in verilated.ports.iter().enumerate() {
        let _ = writeln!(cases, "    case {index}: return &top.{};", port.member);
    }
    let (hot_code, mut rising_only) = (HotCode::new(&hot_source), String::new());
    for Port { member, .. } in
        verilated.ports.iter().filter(|port| port.direction == Direction::Input && port.width() == 1)
    {
        if let Some(last) = hot_code.as_ref().and_then(|code| code.last_level(member)) {
            let _ = writeln!(rising_only, "    if (pin == &top.{member}) return &top.rootp->{last};");
        }
    }
    let switches = [verilated.has_delays, model.hierarchy, model.internals, model.coverage];
    let [timing, hierarchy, internals, coverage] = switches.map(u8::from);
    let entry = entry_point(prefix);
    let _ = write!(
        source,
        r#"
#define DOTBENCH_TIMING {timing}
#define DOTBENCH_HIERARCHY {hierarchy}
#define DOTBENCH_INTERNALS {internals}
#define DOTBENCH_COVERAGE {coverage}
using Top = {prefix};
static inline void evaluate_settled(Top& top) {{ {evaluate}; }}
static inline void evaluate_rise(Top& top) {{ {rise}
}}
static inline uint8_t* last_level_of(Top& top, const uint8_t* pin) {{
{rising_only}    return nullptr;
}}
static void* port_of(Top& top, size_t index) {{
    switch (index) {{
{cases}    default: return nullptr;
    }}
}}
#include "dotbench_shim.h"
extern "C" __attribute__((visibility("default"))) const dotbench_api* {entry}() {{ return &API; }}
"#
    );
    Ok(source)
}

/// Gives each of the design's loops a way out, since nothing else can safely stop one that never ends.
fn guard_loops(source: &str) -> String {
    // Verilator's scheduling loops are the hot path, and have a limit of their own.
    let is_verilators = |rest: &str| {
        (rest.contains("__V") && (rest.contains("Continue)") || rest.contains("PhaseResult)")))
            || rest.ends_with(" n));")
    };
    let mut guarded = String::with_capacity(source.len());
    for line in source.lines() {
        let _ = match line.split_once("while (") {
            Some((start, rest)) if matches!(start.trim(), "" | "}") && !is_verilators(rest) => {
                writeln!(guarded, "{start}while (dotbench::loop_turn(), {rest}")
            }
            _ => writeln!(guarded, "{line}"),
        };
    }
    guarded
}

/// One file of Verilator's runtime, with our hooks.
pub(crate) fn runtime_source(name: &str, include: &Path) -> Result<String> {
    let mut source = read(&include.join(format!("{name}.cpp")))?;
    if name == "verilated" {
        for counter in ["VerilatedContextImp::randSeedEpoch()", "VerilatedContextImp::s().s_randSeedEpoch"] {
            if !source.contains(counter) {
                return Err(Error(format!(
                    "the Verilator in {} seeds its random numbers in a way that dotbench does not know, so seeds \
                     would not replay; Verilator 5.006 and 5.048 are known to work",
                    include.display()
                )));
            }
            source = source.replace(counter, "dotbench::seed_epoch");
        }
        source = source.replace("std::fopen(", "dotbench::open_file(") + "\n#include \"dotbench_host.cpp\"\n";
    }
    Ok(format!("#include \"dotbench_host.h\"\n{source}"))
}

#[cfg(test)]
mod tests {
    use super::guard_loops;

    #[test]
    fn guards_the_designs_loops_and_leaves_text_and_scheduling_alone() {
        assert_eq!(guard_loops("  while (a) {"), "  while (dotbench::loop_turn(), a) {\n");
        assert_eq!(guard_loops("} while (a);"), "} while (dotbench::loop_turn(), a);\n");
        for untouched in ["while (__VnbaContinue) {\n", "VL_WRITEF(\"while (a)\");\n"] {
            assert_eq!(guard_loops(untouched), untouched);
        }
    }
}
