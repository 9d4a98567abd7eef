//! Many independent seeded jobs, with the same results on any number of threads.
