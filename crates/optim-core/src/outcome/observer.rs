use std::ops::ControlFlow;

/// One step of a run, as its observer sees it. Values have the objective's own sign.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The steps so far, this one included.
    pub steps: u64,
    /// The evaluations so far.
    pub evals: u64,
    /// The share of the budget of evaluations or time that is spent, from 0 to 1.
    pub spent: f64,
    /// The value where the method now stands; infinitely bad until it finds an allowed point.
    pub current: f64,
    /// The best value so far. With noise, the method's estimate of it.
    pub best: f64,
    /// By how much the best point breaks the constraints in all; zero once one is feasible.
    pub violation: f64,
    /// The temperature of this step, if the method has one.
    pub temperature: Option<f64>,
    /// Whether the method moved.
    pub accepted: bool,
}

/// What a solver says about the step that it has just taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub(crate) current: f64,
    pub(crate) temperature: Option<f64>,
    pub(crate) accepted: bool,
}

impl Report {
    /// The loss where the solver now stands, and whether it moved.
    #[inline]
    pub fn new(current: f64, accepted: bool) -> Self {
        Self {
            current,
            temperature: None,
            accepted,
        }
    }

    /// Adds the step's temperature.
    #[inline]
    #[must_use]
    pub fn temperature(mut self, temperature: f64) -> Self {
        self.temperature = Some(temperature);
        self
    }
}

/// What an observing closure may return: nothing, or a [`ControlFlow`] that can end the run.
#[diagnostic::on_unimplemented(
    message = "an observer cannot return `{Self}`",
    note = "end its last line with `;`, or return `ControlFlow::Break(())` to stop the run and `ControlFlow::Continue(())` to go on"
)]
pub trait Flow {
    /// Whether the run goes on.
    fn into_flow(self) -> ControlFlow<()>;
}

impl Flow for () {
    #[inline]
    fn into_flow(self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Flow for ControlFlow<()> {
    #[inline]
    fn into_flow(self) -> ControlFlow<()> {
        self
    }
}

/// Something that sees each step: a closure, `()` for nobody, or a pair of observers.
pub trait Observer {
    /// Sees one step, and says whether the run goes on.
    fn observe(&mut self, step: &Step) -> ControlFlow<()>;
}

impl Observer for () {
    #[inline]
    fn observe(&mut self, _: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl<F: FnMut(&Step) -> R, R: Flow> Observer for F {
    #[inline]
    fn observe(&mut self, step: &Step) -> ControlFlow<()> {
        self(step).into_flow()
    }
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    #[inline]
    fn observe(&mut self, step: &Step) -> ControlFlow<()> {
        let first = self.0.observe(step);
        self.1.observe(step)?;
        first
    }
}
