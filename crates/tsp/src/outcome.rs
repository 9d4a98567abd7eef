use anneal::Annealed;

/// The result of a run: the tour `x`, its length or reward `value`, the counts and why it stopped.
///
/// The parameter is the annealer's details, or `()` for none.
pub type Outcome<D = Annealed<Vec<usize>>> = anneal::Outcome<D, Vec<usize>>;

/// Why a run has no outcome.
pub type Error = anneal::Error<Vec<usize>>;
