//! Standard output, progress and files, with the failures that users meet.

use std::fs;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// The root of the checkout.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is a folder of the workspace")
}

/// The folder that the user gave for a task's files, or else the task's own under `target`.
pub fn folder(given: Option<&Path>, task: &str) -> PathBuf {
    given.map_or_else(|| workspace().join("target").join(task), Path::to_owned)
}

/// Prints a line. A reader that has gone, as after `| head`, is no error.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Prints a line to standard error, if anyone is there to read it.
pub fn status(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A bar over `total` jobs on a terminal, and one plain line in a log.
pub fn progress(label: &str, total: u64) -> ProgressBar {
    if !io::stderr().is_terminal() {
        status(&format!("{label}: {total} jobs"));
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar:.cyan} {pos}/{len}, {eta} left");
    ProgressBar::new(total)
        .with_style(style.expect("the template is valid"))
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}

/// A file that is replaced whole or not at all.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Creates the folder and proves that the file can be written. Call this before the work.
    pub fn prepare(path: PathBuf) -> Result<Self> {
        ensure!(
            !path.is_dir(),
            "cannot write {}: it is a folder",
            path.display()
        );
        let file = Self { path };
        let folder = file.path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(file.draft(), "\n"))
            .and_then(|()| fs::remove_file(file.draft()))
            .with_context(|| format!("cannot write to the folder {}", folder.display()))?;
        Ok(file)
    }

    /// Where the file goes.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the file's contents.
    pub fn write(&self, contents: &str) -> Result<()> {
        fs::write(self.draft(), contents)
            .and_then(|()| fs::rename(self.draft(), &self.path))
            .inspect_err(|_| drop(fs::remove_file(self.draft())))
            .with_context(|| format!("cannot write {}", self.path.display()))
    }

    fn draft(&self) -> PathBuf {
        self.path
            .with_extension(format!("{}.tmp", std::process::id()))
    }
}
