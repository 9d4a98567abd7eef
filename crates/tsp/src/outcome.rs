use anneal::{Annealed, Invalid};

use crate::error::{FileError, InputError};

/// The result of a run: the tour `x`, its length or reward `value`, the counts and why it stopped.
///
/// The parameter is the annealer's details, or `()` for none.
pub type Outcome<D = Annealed<Vec<usize>>> = anneal::Outcome<D, Vec<usize>>;

/// Why a run has no outcome. With `?`, a bad instance or file becomes one too.
pub type Error = anneal::Error<Vec<usize>>;

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Invalid::Other(error.to_string()).into()
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        Invalid::Other(error.to_string()).into()
    }
}
