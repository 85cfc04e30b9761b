//! Binds the models' C interface and, for the command line, Verilates the controller.

#[path = "src/scenarios/variants.rs"]
mod variants;

use std::env;
use std::path::Path;

use dotbench_build::internal::{ABI_HEADER, install_hint, stop};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    bind_the_interface();
    if env::var_os("CARGO_FEATURE_CLI").is_some() {
        dotbench_build::build(variants::variants().map(|(_, model)| model));
    }
}

fn bind_the_interface() {
    // bindgen would panic, with a page of search paths.
    if clang_sys::load().is_err() {
        let cure = install_hint("libclang-dev", "clang-devel", "llvm");
        return println!("cargo::error=libclang is not installed, or LIBCLANG_PATH is wrong. {cure}");
    }
    let builder =
        bindgen::builder().header_contents("dotbench_abi.h", ABI_HEADER).allowlist_item("(dotbench|DOTBENCH)_.*");
    let bindings = builder.prepend_enum_name(false).derive_default(true).generate().unwrap_or_else(|error| stop(error));
    let folder = env::var_os("OUT_DIR").unwrap_or_else(|| stop("OUT_DIR is not set; build with cargo"));
    bindings.write_to_file(Path::new(&folder).join("abi.rs")).unwrap_or_else(|error| stop(error));
}
