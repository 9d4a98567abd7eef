use std::fmt;

/// Why a set of jobs did not run to its end.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The number of threads was set to zero.
    ZeroThreads,
    /// The operating system refused to start the threads.
    #[non_exhaustive]
    Spawn {
        /// How many threads were wanted.
        threads: usize,
        /// What the system said.
        reason: String,
    },
    /// There is not enough memory for one result per job.
    #[non_exhaustive]
    TooManyJobs {
        /// How many jobs were wanted.
        count: u64,
    },
    /// A job returned an error. Of several, this is the one with the lowest index.
    #[non_exhaustive]
    Job {
        /// The index of the job.
        index: u64,
        /// The job's own error.
        source: Box<dyn std::error::Error + Send + Sync>,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZeroThreads => write!(f, "the number of threads is 0; it must be at least 1"),
            Self::Spawn { threads, reason } => {
                write!(f, "could not start {threads} threads: {reason}")
            }
            Self::TooManyJobs { count } => {
                write!(f, "the results of {count} jobs do not fit in memory")
            }
            Self::Job { index, source } => write!(f, "job {index} failed: {source}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Job { source, .. } => Some(source.as_ref()),
            _ => None,
        }
    }
}
