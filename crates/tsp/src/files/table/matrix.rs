//! Costs that were read from a table, and the marks that people use for costs that are missing.

use std::hash::{DefaultHasher, Hasher};

use crate::files::text::quote;
use crate::problem::costs::Costs;
use crate::problem::instance::Instance;
use crate::problem::warning::Warning;

/// What fills the unused side of a triangle.
const FILLERS: [f64; 3] = [f64::INFINITY, 0.0, -1.0];

pub(super) struct Matrix {
    pub(super) cities: usize,
    /// Row after row, with zeros on the diagonal.
    pub(super) entries: Vec<f64>,
    /// One for each city, or none.
    pub(super) names: Vec<String>,
    pub(super) warnings: Vec<Warning>,
}

/// Each pair of numbers below `cities` once, the greater first.
pub(super) fn pairs(cities: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..cities).flat_map(|a| (0..a).map(move |b| (a, b)))
}

impl Matrix {
    pub(super) fn cost(&self, from: usize, to: usize) -> f64 {
        self.entries[from * self.cities + to]
    }

    pub(super) fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Warning(message.into()));
    }

    /// For a message.
    pub(super) fn leg(&self, from: usize, to: usize) -> String {
        match self.names.is_empty() {
            true => format!("from city {} to city {} (counted from 1)", from + 1, to + 1),
            false => format!(
                "from {} to {}",
                quote(&self.names[from]),
                quote(&self.names[to])
            ),
        }
    }

    /// A side of the diagonal that holds only a filler can only be meant as a mirror of the other.
    pub(super) fn mirror_triangle(&mut self) {
        let (cities, entries) = (self.cities, &mut self.entries);
        let pairs = || pairs(cities).map(|(a, b)| [a * cities + b, b * cities + a]);
        let holds = |side: usize, filler: f64| pairs().all(|pair| entries[pair[side]] == filler);
        // One number is no sign of a filler.
        let fillers = &FILLERS[..if cities > 2 { FILLERS.len() } else { 1 }];
        let is_empty = |side: usize| fillers.iter().any(|&filler| holds(side, filler));
        if let Some(empty) = (0..2).find(|&side| is_empty(side) && !is_empty(1 - side)) {
            pairs().for_each(|pair| entries[pair[empty]] = entries[pair[1 - empty]]);
            self.warn(
                "only one side of the diagonal has costs, so they are taken to hold in both directions",
            );
        }
    }

    pub(super) fn into_instance(mut self) -> Instance {
        for mark in self.marks() {
            self.doubt(mark);
        }
        let mut instance = Instance::new(Costs::of_matrix(self.entries, self.cities));
        (instance.city_names, instance.warnings) = (self.names, self.warnings);
        instance
    }

    /// The numbers that may stand for no road: among positive costs, zero and an only negative one.
    fn marks(&self) -> Vec<f64> {
        let mut negative = self.entries.iter().copied().filter(|&cost| cost < 0.0);
        let first = negative.next();
        let has_positive = self
            .entries
            .iter()
            .any(|&cost| cost > 0.0 && cost.is_finite());
        match has_positive && negative.all(|cost| Some(cost) == first) {
            true => first.into_iter().chain([0.0]).collect(),
            false => Vec::new(),
        }
    }

    /// Warns of the legs that cost `mark`. Two stops at one address have the same row, and rightly
    /// no cost between them.
    fn doubt(&mut self, mark: f64) {
        let legs = pairs(self.cities).flat_map(|(a, b)| [(b, a), (a, b)]);
        let mut legs = legs
            .filter(|&(from, to)| self.cost(from, to) == mark)
            .peekable();
        if legs.peek().is_none() {
            return;
        }
        let digests = Vec::from_iter(self.entries.chunks(self.cities).map(|row| {
            let mut hasher = DefaultHasher::new();
            row.iter().for_each(|cost| hasher.write_u64(cost.to_bits()));
            hasher.finish()
        }));
        let mut doubtful = legs.filter(|&(from, to)| digests[from] != digests[to]);
        if let Some((from, to)) = doubtful.next() {
            let others = match doubtful.count() {
                0 => String::new(),
                count => format!(", like {count} more"),
            };
            self.warn(format!(
                "the leg {} costs {mark}{others}, so tours will favour it; if {mark} means that \
                 there is no road, leave those cells empty or write `inf`",
                self.leg(from, to)
            ));
        }
    }
}
