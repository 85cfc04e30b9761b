//! Output that replaces its target only when it is complete.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// A file being written beside its target. Dropping it without [`commit`](Self::commit) removes it.
pub(crate) struct StagedFile {
    target: PathBuf,
    /// `None` for a device or pipe, which is written in place.
    draft: Option<TempPath>,
}

impl StagedFile {
    /// Creates the target's folder if need be.
    pub(crate) fn new(target: &Path) -> Result<Self> {
        let fail = |error| Error::io("write", target, error);
        match fs::metadata(target) {
            Ok(found) if found.is_dir() => return Err(Error::io("write", target, "it is a folder; name a file")),
            Ok(found) if !found.is_file() => return Ok(Self { target: target.into(), draft: None }),
            _ => {}
        }
        // Write through a symbolic link instead of replacing it.
        let target = if target.is_symlink() { fs::canonicalize(target).map_err(fail)? } else { target.into() };
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(fail)?;
        // `File::create_new` honours the umask, where a plain temporary file is private.
        let draft = tempfile::Builder::new()
            .prefix(".dotbench-")
            .suffix(".partial")
            .make_in(folder, |path| File::create_new(path))
            .map_err(fail)?;
        Ok(Self { target, draft: Some(draft.into_temp_path()) })
    }

    /// Where to write until the commit.
    pub(crate) fn draft(&self) -> &Path {
        self.draft.as_deref().unwrap_or(&self.target)
    }

    /// Opens the draft for writing.
    pub(crate) fn open(&self) -> Result<File> {
        File::create(self.draft()).map_err(|error| Error::io("write", &self.target, error))
    }

    pub(crate) fn commit(self) -> Result<()> {
        let Some(draft) = self.draft else { return Ok(()) };
        draft.persist(&self.target).map_err(|error| Error::io("write", &self.target, error.error))
    }

    /// Writes all of `content` to `target`, or leaves it as it was.
    pub(crate) fn write(target: &Path, content: &[u8]) -> Result<()> {
        Self::filled(target, content)?.commit()
    }

    /// The same, but only if there is no `target` yet.
    pub(crate) fn write_new(target: &Path, content: &[u8]) -> Result<()> {
        let persist =
            |draft: TempPath| draft.persist_noclobber(target).map_err(|error| Error::io("write", target, error.error));
        Self::filled(target, content)?.draft.map_or(Ok(()), persist)
    }

    fn filled(target: &Path, content: &[u8]) -> Result<Self> {
        let staged = Self::new(target)?;
        staged.open()?.write_all(content).map_err(|error| Error::io("write", target, error))?;
        Ok(staged)
    }
}
