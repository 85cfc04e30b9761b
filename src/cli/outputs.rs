//! The files that `run` and `check` write beside their results.

use std::io;
use std::path::{Path, PathBuf};

use super::args::ReportArgs;
use crate::files::StagedFile;
use crate::report::outcome::Outcome;
use crate::report::{html, junit, picture};
use crate::{Error, Report, Result};

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

/// Refuses a file that would replace an input or another output, or that cannot be written, before any work is done.
pub(super) fn check_targets<'a>(targets: impl Iterator<Item = &'a PathBuf>, inputs: &[&Path]) -> Result<()> {
    let identity =
        |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into());
    let mut taken: Vec<PathBuf> = inputs.iter().map(|input| identity(input)).collect();
    for target in targets.filter(|target| target.is_file() || target.is_dir() || !target.exists()) {
        if taken.contains(&identity(target)) {
            return Err(Error::io(
                "write",
                target,
                "it is named twice in this command; give each output a file of its own",
            ));
        }
        taken.push(identity(target));
        StagedFile::new(target)?;
    }
    Ok(())
}

/// Refuses a name that does not say which format is wanted. A device or a pipe takes the first.
pub(super) fn check_ending(path: Option<&PathBuf>, endings: [&str; 2]) -> Result<()> {
    match path
        .filter(|path| (path.is_file() || !path.exists()) && !endings.iter().any(|ending| has_ending(path, ending)))
    {
        Some(path) => Err(Error::io("write", path, format!("end its name in .{} or .{}", endings[0], endings[1]))),
        None => Ok(()),
    }
}

fn write(path: &Path, content: io::Result<Vec<u8>>) -> Result<()> {
    StagedFile::write(path, &content.map_err(|error| Error::io("write", path, error))?)
}

pub(super) fn write_picture(report: &Report, path: &Path) -> Result<()> {
    write(path, if has_ending(path, "gif") { picture::gif(report) } else { picture::png(report) })
}

impl ReportArgs {
    pub(super) fn targets(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.junit, &self.report, &self.picture].into_iter().flatten()
    }

    pub(super) fn check(&self) -> Result<()> {
        check_ending(self.picture.as_ref(), ["png", "gif"])
    }

    pub(super) fn is_filmed(&self) -> bool {
        self.picture.as_ref().is_some_and(|path| has_ending(path, "gif"))
    }

    pub(super) fn write_summaries(&self, outcomes: &[Outcome]) -> Result<()> {
        let junit = self.junit.iter().try_for_each(|path| write(path, junit::junit(outcomes)));
        junit.and(self.report.iter().try_for_each(|path| write(path, html::html(outcomes))))
    }
}
