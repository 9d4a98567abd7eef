//! The stored format, apart from the working types: the frozen shapes of `v1`, the current ones of
//! `v2`, what to `rebuild` because it is not stored, and how to `validate` what was loaded.

mod delta_state;
mod rebuild;
mod v1;
mod v2;
pub(crate) mod validate;
pub(crate) mod validate_plan;
