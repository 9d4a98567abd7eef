use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::{CheckpointError, CheckpointFault};
use super::format::{Writer, decode, sections};
use super::identity::Identity;

/// A file that holds a run, and how often to rewrite it. Each run needs a path of its own.
///
/// It has a format version, a checksum and three parts: the run's [`Identity`]; a summary, such as
/// the best point and the counts, which can be read on its own; and the method's state. Every bit
/// of every float is kept.
///
/// ```
/// use replicas::{Checkpoint, Identity};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("sum.checkpoint");
///
/// let (checkpoint, identity) = (Checkpoint::new(&path, Default::default()), Identity::new("sum"));
/// let (mut sum, first): (u64, u64) = checkpoint.load(&identity)?.unwrap_or((0, 1));
/// for term in first..=10 {
///     sum += term;
///     checkpoint.save(&identity, &sum, &(term + 1))?;
/// }
/// assert_eq!(Checkpoint::summary::<u64>(&path)?, 55);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    path: PathBuf,
    interval: Duration,
}

impl Checkpoint {
    /// Names the file, without touching it.
    pub fn new(path: impl AsRef<Path>, interval: Duration) -> Self {
        Self {
            path: path.as_ref().to_owned(),
            interval,
        }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How long a run may go between saves.
    pub fn interval(&self) -> Duration {
        self.interval
    }

    /// Replaces the file atomically, by way of a synced `<path>.tmp`.
    ///
    /// # Errors
    /// If it cannot be written, or would not keep a `Some(None)` or `Some(())` apart from `None`.
    /// The previous file is then whole.
    pub fn save(
        &self,
        identity: &Identity,
        summary: &impl Serialize,
        state: &impl Serialize,
    ) -> Result<(), CheckpointError> {
        let write = || {
            let bytes = Writer::new()
                .section(identity)?
                .section(summary)?
                .section(state)?
                .seal();
            replace(&self.path, &bytes)
        };
        write().map_err(|error| self.error(CheckpointFault::Write(error)))
    }

    /// The summary and the state, or `None` if there is no file yet.
    ///
    /// # Errors
    /// If the file is unreadable, damaged, newer, or has another identity.
    pub fn load<U: DeserializeOwned, S: DeserializeOwned>(
        &self,
        identity: &Identity,
    ) -> Result<Option<(U, S)>, CheckpointError> {
        let read = || {
            let file = match fs::read(&self.path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
                other => other.map_err(CheckpointFault::Read)?,
            };
            let [stored, summary, state] = sections(&file)?;
            identity.admit(&decode(stored)?)?;
            Ok(Some((decode(summary)?, decode(state)?)))
        };
        read().map_err(|fault| self.error(fault))
    }

    /// The summary alone, whatever run the file is from.
    ///
    /// # Errors
    /// If the file is missing, unreadable, damaged or newer, or its summary is not a `U`.
    pub fn summary<U: DeserializeOwned>(path: impl AsRef<Path>) -> Result<U, CheckpointError> {
        let read = || {
            let file = fs::read(&path).map_err(CheckpointFault::Read)?;
            let [identity, summary, _] = sections(&file)?;
            let identity: Identity = decode(identity)?;
            // The checksum holds, so a summary of another shape is no damage.
            decode(summary).map_err(|_| CheckpointFault::Mismatch {
                name: "method".into(),
                stored: identity.value("method"),
                wanted: "another kind of result".into(),
            })
        };
        read().map_err(|fault| Self::new(&path, Duration::ZERO).error(fault))
    }

    /// The error for a loaded state that proves to be from another run.
    pub fn mismatch(
        &self,
        name: &str,
        stored: impl Display,
        wanted: impl Display,
    ) -> CheckpointError {
        let (name, stored, wanted) = (name.to_owned(), stored.to_string(), wanted.to_string());
        self.error(CheckpointFault::Mismatch {
            name,
            stored,
            wanted,
        })
    }

    /// The error for a loaded state that makes no sense.
    pub fn damaged(&self, reason: &str) -> CheckpointError {
        self.error(CheckpointFault::Damaged(reason.to_owned()))
    }

    fn error(&self, fault: CheckpointFault) -> CheckpointError {
        CheckpointError {
            path: self.path.clone(),
            fault: Box::new(fault),
        }
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming over a link would leave the file that it points to stale.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut draft = path.clone().into_os_string();
    draft.push(".tmp");
    let written = File::create(&draft)
        .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()))
        .and_then(|()| fs::rename(&draft, &path));
    if written.is_err() {
        let _ = fs::remove_file(&draft);
    }
    written?;
    // This makes the rename itself survive a power cut. Not every system can sync a folder.
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
    Ok(())
}
