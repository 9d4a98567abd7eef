use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::error::CheckpointFault;

/// What a run is, as named facts. A checkpoint resumes only a run with the same facts.
///
/// ```
/// let identity = replicas::Identity::new("my search").with("dimension", 2).with_digest("box", &[(0.0, 1.0); 2]);
/// assert_ne!(identity, replicas::Identity::new("my search"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
pub struct Identity(Vec<(String, String)>);

impl Identity {
    /// Begins with the name of the method.
    pub fn new(method: &str) -> Self {
        Self(Vec::new()).with("method", method)
    }

    /// Adds a fact. Errors show it, and the first that differs is the one named.
    pub fn with(mut self, name: &str, value: impl Display) -> Self {
        self.0.push((name.to_owned(), value.to_string()));
        self
    }

    /// Adds a fact that may be unset. A file that lacks the fact agrees with an unset one.
    pub fn with_optional(self, name: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Adds the checksum of a fact that is too long to show.
    pub fn with_digest(self, name: &str, value: &(impl Serialize + ?Sized)) -> Self {
        let bytes = rmp_serde::to_vec(value).unwrap_or_default();
        self.with(
            name,
            format_args!("the one with checksum {:08x}", crc32fast::hash(&bytes)),
        )
    }

    pub(super) fn value(&self, name: &str) -> String {
        let facts = self.0.iter().filter(|fact| fact.0 == name);
        let values: Vec<&str> = facts.map(|fact| fact.1.as_str()).collect();
        if values.is_empty() {
            "none".into()
        } else {
            values.join(", ")
        }
    }

    pub(super) fn admit(&self, stored: &Self) -> Result<(), CheckpointFault> {
        for (name, _) in self.0.iter().chain(&stored.0) {
            let (stored, wanted) = (stored.value(name), self.value(name));
            if stored != wanted {
                return Err(CheckpointFault::Mismatch {
                    name: name.clone(),
                    stored,
                    wanted,
                });
            }
        }
        Ok(())
    }
}

impl Default for Identity {
    /// The identity of plain [`Replicas`](crate::Replicas).
    fn default() -> Self {
        Self::new("replicas")
    }
}
