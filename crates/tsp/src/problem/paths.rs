//! Legs that fit together: paths that cover all cities, and could be joined into one tour.

#[derive(Clone, Debug)]
pub(crate) struct Paths {
    /// The cities after and before each city; under symmetric costs, in either order.
    links: Vec<[Option<u32>; 2]>,
    /// For a city at an end of its path, the other end.
    far_end: Vec<u32>,
    symmetric: bool,
    legs: usize,
}

impl Paths {
    /// Each city on its own.
    pub(crate) fn new(cities: usize, symmetric: bool) -> Self {
        Self {
            links: vec![[None; 2]; cities],
            far_end: (0..cities as u32).collect(),
            symmetric,
            legs: 0,
        }
    }

    /// The free link with which `city` can be left (side 0) or entered (side 1).
    pub(crate) fn slot(&self, city: usize, side: usize) -> Option<usize> {
        let mut slots = if self.symmetric { 0..2 } else { side..side + 1 };
        slots.find(|&slot| self.links[city][slot].is_none())
    }

    /// Whether a single path is left.
    pub(crate) fn is_whole(&self) -> bool {
        self.legs + 1 == self.links.len()
    }

    /// Adds a leg if it joins two paths, and says whether a tour along the paths can have it.
    pub(crate) fn join(&mut self, from: usize, to: usize) -> bool {
        let (Some(out), Some(into)) = (self.slot(from, 0), self.slot(to, 1)) else {
            return self.has(from, to);
        };
        if from == to || self.far_end[from] as usize == to {
            return self.has(from, to) || from != to && self.is_whole();
        }
        (self.links[from][out], self.links[to][into]) = (Some(to as u32), Some(from as u32));
        let (first, last) = (self.far_end[from], self.far_end[to]);
        (self.far_end[first as usize], self.far_end[last as usize]) = (last, first);
        self.legs += 1;
        true
    }

    fn has(&self, from: usize, to: usize) -> bool {
        let [after, before] = self.links[from].map(|link| link == Some(to as u32));
        after || self.symmetric && before
    }

    /// The paths one after another, each where `order` first has a city that it can begin with.
    pub(crate) fn end_to_end(&self, order: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut joined = Vec::with_capacity(self.links.len() + 1);
        let mut seen = vec![false; self.links.len()];
        for head in order.filter(|&city| self.slot(city, 1).is_some()) {
            let mut next = Some(head as u32).filter(|_| !seen[head]);
            while let Some(city) = next {
                seen[city as usize] = true;
                joined.push(city);
                let mut links = self.links[city as usize].into_iter().flatten();
                next = links.find(|&other| !seen[other as usize]);
            }
        }
        joined
    }
}
