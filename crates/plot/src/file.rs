//! Writes a picture in the format that its path names.

use std::io::{self, ErrorKind};
use std::path::Path;

/// The kind of file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    /// One picture.
    Svg,
    /// A page with its pictures inside it.
    Html,
}

/// Writes what `contents` makes for the format of `path`. An error names the path and the cause.
pub fn write(path: &Path, contents: impl FnOnce(Format) -> String) -> io::Result<()> {
    let written = Format::of(path).and_then(|format| std::fs::write(path, contents(format)));
    written.map_err(|error| {
        let message = format!("cannot write {}: {error}", path.display());
        io::Error::new(error.kind(), message)
    })
}

impl Format {
    /// By the extension, in any case.
    pub fn of(path: &Path) -> io::Result<Self> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("html" | "htm") => Ok(Self::Html),
            _ => Err(io::Error::new(
                ErrorKind::InvalidInput,
                "the name of a picture must end in .svg or .html",
            )),
        }
    }
}
