//! A closed tour that finds any city, and its neighbours on the tour, in constant time.

/// Changes are noted in blocks of this many positions.
const BLOCK: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct ArrayTour {
    pub(crate) order: Vec<u32>,
    position: Vec<u32>,
    /// A bit for each block that may have changed since the last [`save`](Self::save).
    changed: Vec<u64>,
}

impl ArrayTour {
    /// `order` must be a permutation.
    pub(crate) fn new(order: Vec<u32>) -> Self {
        let mut position = vec![0; order.len()];
        for (&site, index) in order.iter().zip(0..) {
            position[site as usize] = index;
        }
        let changed = vec![u64::MAX; order.len().div_ceil(64 * BLOCK)];
        Self {
            order,
            position,
            changed,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// Brings a position below twice the length back into range.
    #[inline(always)]
    pub(crate) fn wrap(&self, position: usize) -> usize {
        position.min(position.wrapping_sub(self.len()))
    }

    /// The site at a position below twice the length.
    #[inline(always)]
    pub(crate) fn at(&self, position: usize) -> usize {
        self.order[self.wrap(position)] as usize
    }

    #[inline(always)]
    pub(crate) fn position(&self, site: usize) -> usize {
        self.position[site] as usize
    }

    /// The sites before and after `site`.
    #[inline]
    pub(crate) fn neighbours(&self, site: u32) -> [u32; 2] {
        let position = self.position(site as usize);
        [
            self.at(position + self.len() - 1) as u32,
            self.at(position + 1) as u32,
        ]
    }

    /// Whether two sites are neighbours.
    #[inline]
    pub(crate) fn has_leg(&self, a: u32, b: u32) -> bool {
        let apart = self
            .position(a as usize)
            .abs_diff(self.position(b as usize));
        apart == 1 || apart == self.len() - 1
    }

    /// Takes another order of the same sites.
    pub(crate) fn refill(&mut self, order: impl Iterator<Item = u32>) {
        self.order.clear();
        self.order.extend(order);
        self.note(0, self.len());
    }

    /// Reverses `count` positions from `first` on, around the end if need be.
    pub(crate) fn reverse(&mut self, first: usize, count: usize) {
        let (len, first) = (self.len(), self.wrap(first));
        let wrapped = (first + count).saturating_sub(len);
        if wrapped == 0 {
            self.order[first..first + count].reverse();
        } else {
            let (front, back) = self.order.split_at_mut(first);
            let (front, pairs) = (&mut front[..wrapped], wrapped.min(back.len()));
            back.iter_mut()
                .zip(front.iter_mut().rev())
                .for_each(|(a, b)| std::mem::swap(a, b));
            back[pairs..].reverse();
            front[..wrapped - pairs].reverse();
            self.note(0, wrapped);
        }
        self.note(first, first + count - wrapped);
    }

    /// Records that the positions `start..end` hold new sites.
    fn note(&mut self, start: usize, end: usize) {
        self.locate(start, end);
        for block in start / BLOCK..end.div_ceil(BLOCK) {
            self.changed[block / 64] |= 1 << (block % 64);
        }
    }

    fn locate(&mut self, start: usize, end: usize) {
        let position = self.position.as_mut_slice();
        for (&site, index) in self.order[start..end].iter().zip(start as u32..) {
            position[site as usize] = index;
        }
    }

    /// Makes `copy` equal to this cycle, in time proportional to what has changed in either.
    pub(crate) fn save(&mut self, copy: &mut Self) {
        for word in 0..self.changed.len() {
            let mut blocks =
                std::mem::take(&mut self.changed[word]) | std::mem::take(&mut copy.changed[word]);
            while blocks != 0 {
                let start =
                    ((64 * word + blocks.trailing_zeros() as usize) * BLOCK).min(self.len());
                let end = (start + BLOCK).min(self.len());
                copy.order[start..end].copy_from_slice(&self.order[start..end]);
                copy.locate(start, end);
                blocks &= blocks - 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reversals_wrap_and_saving_misses_nothing() {
        let mut rng = anneal::Stream::new(1);
        for len in [1, 5, 33, 2100] {
            let mut plain: Vec<u32> = (0..len as u32).collect();
            let (mut cycle, mut copy) =
                (ArrayTour::new(plain.clone()), ArrayTour::new(plain.clone()));
            for _ in 0..300 {
                let (first, count) = (rng.index(len), rng.index(len + 1) >> rng.below(6));
                cycle.reverse(first, count);
                copy.reverse(rng.index(len), len.min(2));
                plain.rotate_left(first);
                plain[..count].reverse();
                plain.rotate_right(first);
                cycle.save(&mut copy);
                let expected = ArrayTour::new(plain.clone());
                for found in [&cycle, &copy] {
                    assert_eq!(
                        (&found.order, &found.position),
                        (&expected.order, &expected.position)
                    );
                }
            }
        }
    }
}
