//! The stored formats, apart from the working state.

mod v1;
mod v2;
