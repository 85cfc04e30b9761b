//! Reading users' text files, and writing files whole or not at all.

mod staged;

pub(crate) use staged::StagedFile;
