/// The result of a statistical test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TestResult {
    /// The test's own measure of the sample.
    pub statistic: f64,
    /// The chance of a statistic at least as extreme if the hypothesis holds.
    pub p_value: f64,
}

impl TestResult {
    pub(crate) fn new(statistic: f64, p_value: f64) -> Self {
        Self {
            statistic,
            p_value: p_value.clamp(0.0, 1.0),
        }
    }

    /// For K-S and chi-square tests, the p-value that also counts too close a fit as extreme.
    ///
    /// A generator that runs through much of its period fails in that way.
    pub fn two_sided_p_value(&self) -> f64 {
        2.0 * self.p_value.min(1.0 - self.p_value)
    }
}
