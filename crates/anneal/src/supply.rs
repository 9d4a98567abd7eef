use optim_core::Stream;
use variates::BoxMuller;

/// Values of one law, drawn a block at a time because the vector path is several times faster
/// than single draws.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Supply {
    block: Vec<f64>,
    used: usize,
}

impl Supply {
    const BLOCK: usize = 256;

    pub(crate) fn new() -> Self {
        Self {
            block: vec![0.0; Self::BLOCK],
            used: Self::BLOCK,
        }
    }

    /// Writes the next values, times `scale`, into `out`. `draw` fills a slice with fresh ones.
    #[inline]
    pub(crate) fn fill(&mut self, out: &mut [f64], scale: f64, mut draw: impl FnMut(&mut [f64])) {
        if out.len() > self.block.len() {
            draw(out);
            return out.iter_mut().for_each(|value| *value *= scale);
        }
        if out.len() > self.block.len().saturating_sub(self.used) {
            draw(&mut self.block);
            self.used = 0;
        }
        for (value, standard) in out.iter_mut().zip(self.block.iter().skip(self.used)) {
            *value = scale * standard;
        }
        self.used += out.len();
    }

    /// For a supply of normal values: fills `out` from `N(0, std_dev²)`.
    #[inline]
    pub(crate) fn normals(&mut self, rng: &mut Stream, out: &mut [f64], std_dev: f64) {
        self.fill(out, std_dev, |block| BoxMuller::STANDARD.fill(rng, block));
    }
}
