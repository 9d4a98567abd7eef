/// What [`minimize`](crate::minimize) found out, and the gains that it chose, at the end of a run.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tuned {
    /// The gain `a` of each coordinate: its mean step for a unit of its slope, per pair of probes.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub step: Vec<f64>,
    /// The gain `c` of each coordinate: the root mean square distance of a probe from the iterate.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub probe: Vec<f64>,
    /// The standard deviation of the noise, less what common random numbers cancel.
    #[cfg_attr(feature = "serde", serde(with = "optim_core::engine::float"))]
    pub noise: f64,
    /// The steps that were undone.
    pub refused: u64,
}
