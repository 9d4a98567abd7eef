//! The loop that one would write for `EUC_2D` alone: 2-opt and Or-opt on 8 nearest neighbours,
//! geometric cooling, and no thought for budgets, observers or the best tour so far.

use prng::Stream;

const NEIGHBOURS: usize = 8;

pub(super) struct ByHand {
    points: Vec<[f64; 2]>,
    near: Vec<[u32; NEIGHBOURS]>,
    order: Vec<u32>,
    position: Vec<u32>,
}

impl ByHand {
    /// Starts from the nearest-neighbour tour. It needs more than 8 cities.
    pub(super) fn new(points: Vec<[f64; 2]>) -> Self {
        let n = points.len();
        let mut this = Self {
            points,
            near: Vec::new(),
            order: (0..n as u32).collect(),
            position: vec![0; n],
        };
        for a in 0..n {
            let mut others: Vec<usize> = (0..n).filter(|&b| b != a).collect();
            others.select_nth_unstable_by_key(NEIGHBOURS - 1, |&b| this.distance(a, b));
            this.near
                .push(std::array::from_fn(|rank| others[rank] as u32));
        }
        for i in 1..n {
            let nearest = (i..n).min_by_key(|&j| this.distance(this.at(i - 1), this.at(j)));
            this.order.swap(i, nearest.unwrap_or(i));
            this.position[this.order[i] as usize] = i as u32;
        }
        this
    }

    /// Makes `moves` moves, and returns the length of the last tour.
    pub(super) fn anneal(&mut self, moves: u64, seed: u64) -> f64 {
        const STAGES: u64 = 200;
        let mut rng = Stream::new(seed);
        let leg = self.length() / self.order.len() as f64;
        for stage in 0..STAGES {
            let temperature = 0.4 * leg * 0.1f64.powf(stage as f64 / STAGES as f64);
            (0..moves / STAGES).for_each(|_| self.step(temperature, &mut rng));
        }
        self.length()
    }

    fn length(&self) -> f64 {
        let legs = (0..self.order.len()).map(|i| self.distance(self.at(i), self.at(i + 1)));
        legs.sum::<i64>() as f64
    }

    #[inline]
    fn step(&mut self, temperature: f64, rng: &mut Stream) {
        let n = self.order.len();
        let (i, dice) = (rng.index(n), rng.index(48));
        let a = self.at(i);
        let c = self.near[a][dice % NEIGHBOURS] as usize;
        let j = self.position[c] as usize;
        let mut accepts = |delta: i64| {
            let x = delta as f64 / temperature;
            delta <= 0 || x < 12.0 && rng.uniform() < (-x).exp()
        };
        let (d, ahead) = (self.at(j + 1), self.wrap(j + n - i));
        let join = self.distance(a, c) - self.distance(c, d);
        if dice < 24 {
            let b = self.at(i + 1);
            if b != c && d != a && accepts(join + self.distance(b, d) - self.distance(a, b)) {
                self.flip(i + 1, ahead);
            }
        } else {
            let count = dice / NEIGHBOURS - 2;
            let (before, last, after) = (
                self.at(i + n - 1),
                self.at(i + count - 1),
                self.at(i + count),
            );
            let close = self.distance(before, after)
                - self.distance(before, a)
                - self.distance(last, after);
            if ahead >= count && d != a && accepts(join + close + self.distance(last, d)) {
                // The section trades places with the shorter of the two stretches to `c`.
                if 2 * ahead < n {
                    self.reverse(i, ahead + 1);
                    self.reverse(i, ahead + 1 - count);
                    self.reverse(i + ahead + 1 - count, count);
                } else {
                    let behind = n - ahead - 1;
                    self.reverse(j + 1, behind + count);
                    self.reverse(j + 1, count);
                    self.reverse(j + 1 + count, behind);
                }
            }
        }
    }

    fn flip(&mut self, first: usize, count: usize) {
        let n = self.order.len();
        if 2 * count < n {
            self.reverse(first, count);
        } else {
            self.reverse(first + count, n - count);
        }
    }

    fn reverse(&mut self, first: usize, count: usize) {
        let first = self.wrap(first);
        for k in 0..count / 2 {
            let (i, j) = (self.wrap(first + k), self.wrap(first + count - 1 - k));
            self.order.swap(i, j);
            self.position[self.order[i] as usize] = i as u32;
            self.position[self.order[j] as usize] = j as u32;
        }
    }

    #[inline]
    fn wrap(&self, i: usize) -> usize {
        i.min(i.wrapping_sub(self.order.len()))
    }

    #[inline]
    fn at(&self, i: usize) -> usize {
        self.order[self.wrap(i)] as usize
    }

    #[inline]
    fn distance(&self, a: usize, b: usize) -> i64 {
        let ([ax, ay], [bx, by]) = (self.points[a], self.points[b]);
        (((ax - bx) * (ax - bx) + (ay - by) * (ay - by)).sqrt() + 0.5) as i64
    }
}
