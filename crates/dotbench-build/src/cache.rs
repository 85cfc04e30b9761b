//! Build products, kept by what they were made from.
//!
//! A shelf holds the entries made with one set of tools and flags. An entry appears by a rename, so it is whole or
//! absent whenever a build is killed, and a lock on the shelf keeps two builds from doing the same work.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sha2::{Digest, Sha256};

use crate::error::{Context, Result};

const DRAFT_PREFIX: &str = "draft-";
const ENTRIES_KEPT: usize = 8;
/// A younger entry may be about to be loaded by another process.
const SAFE_TO_REMOVE_AFTER: Duration = Duration::from_secs(60 * 60);

pub(crate) fn digest(content: impl AsRef<[u8]>) -> String {
    Sha256::digest(content)[..12].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The folder named by `DOTBENCH_CACHE`, if any.
pub(crate) fn chosen_folder() -> Option<PathBuf> {
    std::env::var_os("DOTBENCH_CACHE").filter(|folder| !folder.is_empty()).map(Into::into)
}

pub(crate) struct Shelf(PathBuf);

impl Shelf {
    pub(crate) fn new(cache: &Path, label: &str, key: &str) -> Result<Self> {
        let folder = std::path::absolute(cache).cannot("find", cache)?.join(format!("{label}-{}", digest(key)));
        fs::create_dir_all(&folder).cannot("create (set DOTBENCH_CACHE to a folder that you can write)", &folder)?;
        Ok(Self(folder))
    }

    /// The first entry that `fits`, or else a new one that `make` fills in and names.
    pub(crate) fn find_or_make(
        &self,
        fits: impl Fn(&Path) -> bool,
        make: impl FnOnce(&Path) -> Result<String>,
    ) -> Result<PathBuf> {
        let find = || self.folders().into_iter().find(|folder| !is_draft(folder) && fits(folder));
        if let Some(found) = find() {
            return Ok(found);
        }
        let lock_path = self.0.join("lock");
        let lock = File::create(&lock_path).cannot("create", &lock_path)?;
        lock.lock().cannot("lock", &lock_path)?;
        if let Some(found) = find() {
            return Ok(found);
        }
        self.tidy();
        let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).tempdir_in(&self.0).cannot("write in", &self.0)?;
        let entry = self.0.join(make(draft.path())?);
        // One of the same name is damaged, or it would have fitted.
        let _ = fs::remove_dir_all(&entry);
        fs::rename(draft.path(), &entry).cannot("create", &entry)?;
        Ok(entry)
    }

    /// Newest first.
    fn folders(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let mut folders: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
        folders.sort_by_cached_key(|folder| age(folder));
        folders
    }

    /// With the lock held, any draft is what a killed build left.
    fn tidy(&self) {
        for (rank, folder) in self.folders().iter().enumerate() {
            if is_draft(folder) || (rank >= ENTRIES_KEPT && age(folder) > SAFE_TO_REMOVE_AFTER) {
                let _ = fs::remove_dir_all(folder);
            }
        }
    }
}

fn is_draft(folder: &Path) -> bool {
    folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(DRAFT_PREFIX))
}

fn age(path: &Path) -> Duration {
    let modified = fs::metadata(path).and_then(|found| found.modified());
    modified.ok().and_then(|time| SystemTime::now().duration_since(time).ok()).unwrap_or_default()
}
