//! Reading users' text files, and writing files whole or not at all.

mod staged;
mod text;
mod toml_file;

pub(crate) use staged::StagedFile;
pub(crate) use text::read_text;
pub(crate) use toml_file::{TomlFile, one_or_many};
