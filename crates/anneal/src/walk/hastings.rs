use variates::math::ln;

/// The correction for a move that is not as likely as its reverse.
///
/// Without it, a walk lingers on states that have many neighbours. With it, the Metropolis rule at
/// a fixed temperature visits each state with its Boltzmann probability.
///
/// Source: Hastings, "Monte Carlo Sampling Methods Using Markov Chains and Their Applications"
/// (1970).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hastings(pub(crate) f64);

impl Hastings {
    /// No correction: the move and its reverse are equally likely.
    pub const SYMMETRIC: Self = Self(0.0);

    /// For a uniform choice among the `here` neighbours of the old state, where the new state has
    /// `there`: the factor `|N(x)| / |N(y)|`.
    #[inline]
    pub fn neighbours(here: usize, there: usize) -> Self {
        Self(ln(here as f64 / there as f64))
    }

    /// From `ln P(reverse move) - ln P(move)`.
    #[inline]
    pub fn from_ln_ratio(ln_ratio: f64) -> Self {
        Self(ln_ratio)
    }
}

impl From<()> for Hastings {
    #[inline]
    fn from((): ()) -> Self {
        Self::SYMMETRIC
    }
}

/// What a neighbour closure returns: nothing, or a [`Hastings`] term.
#[diagnostic::on_unimplemented(
    message = "a neighbour closure cannot return `{Self}`",
    label = "add `;` after the closure's last expression",
    note = "it changes the state in place, and returns nothing: write `|state, rng, _| {{ state.pop(); }}`"
)]
pub trait MoveResult {
    /// The correction for the move.
    fn into_hastings(self) -> Hastings;
}

#[diagnostic::do_not_recommend]
impl<H: Into<Hastings>> MoveResult for H {
    #[inline]
    fn into_hastings(self) -> Hastings {
        self.into()
    }
}
