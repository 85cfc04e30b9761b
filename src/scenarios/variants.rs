//! The builds of the controller that the named scenarios use. The build script reads this file too.

use dotbench_build::Model;

const VARIANTS: [(&str, &[(&str, u32)]); 4] = [
    ("Controller", &[]),
    ("Controller80", &[("Chars", 80)]),
    ("Controller24", &[("Chars", 24), ("RefreshHz", 100)]),
    ("AgilentController", &[("ClkHz", 20_000_000), ("LatchWidthNs", 100)]),
];

/// Each with the name of its Rust type.
pub(crate) fn variants() -> impl Iterator<Item = (&'static str, Model)> {
    VARIANTS.into_iter().map(|(name, parameters)| {
        let model = Model::new("display_controller").name(name).source("rtl/*.sv").include("rtl");
        (name, parameters.iter().fold(model, |model, (parameter, value)| model.parameter(parameter, value)))
    })
}
