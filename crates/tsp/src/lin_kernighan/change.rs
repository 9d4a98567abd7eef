/// A change in length, summed without losing the small terms beside a penalty such as 1e20.
///
/// Each addition keeps its rounding error, by Knuth's two-sum.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Change {
    sum: f64,
    error: f64,
}

impl Change {
    #[inline]
    pub(super) fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        self.error += (self.sum - (sum - taken)) + (term - taken);
        self.sum = sum;
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.add(other.sum);
        self.add(other.error);
    }

    pub(super) fn value(self) -> f64 {
        self.sum + self.error
    }
}
