//! Combinatorial problems whose state is a list of small numbers.

use std::cell::RefCell;

use anneal::{Problem, Stream};

type Cost = Box<dyn Fn(&[usize]) -> f64>;
type Delta = Box<dyn Fn(&[usize], usize, usize) -> f64>;

/// What a move `(i, j)` does.
#[derive(Clone, Copy)]
enum Moves {
    Swap,
    Reverse,
    /// Gives entry `i` the label `j`, out of so many.
    Relabel(usize),
    /// Flips bit `i`, and bit `j` if there is one.
    Flip,
}

pub(super) struct Instance {
    size: usize,
    moves: Moves,
    cost: Cost,
    delta: Option<Delta>,
    scratch: RefCell<Vec<usize>>,
}

impl Instance {
    fn new(size: usize, moves: Moves, cost: impl Fn(&[usize]) -> f64 + 'static) -> Self {
        Self {
            size,
            moves,
            cost: Box::new(cost),
            delta: None,
            scratch: RefCell::default(),
        }
    }

    fn priced(mut self, delta: impl Fn(&[usize], usize, usize) -> f64 + 'static) -> Self {
        self.delta = Some(Box::new(delta));
        self
    }

    /// A random order or labelling, or no bit set.
    pub(super) fn start(&self, seed: u64) -> Vec<usize> {
        let mut rng = Stream::new(!seed);
        match self.moves {
            Moves::Flip => vec![0; self.size],
            Moves::Relabel(labels) => (0..self.size).map(|_| rng.index(labels)).collect(),
            Moves::Swap | Moves::Reverse => {
                let mut order: Vec<usize> = (0..self.size).collect();
                (1..self.size).for_each(|i| order.swap(i, rng.index(i + 1)));
                order
            }
        }
    }
}

impl Problem for Instance {
    type State = Vec<usize>;
    type Move = (usize, usize);

    fn cost(&self, x: &Vec<usize>) -> f64 {
        (self.cost)(x)
    }

    fn propose(&self, x: &Vec<usize>, rng: &mut Stream, _: f64) -> (usize, usize) {
        let (n, i) = (self.size, rng.index(self.size));
        match self.moves {
            Moves::Swap | Moves::Reverse => {
                let j = rng.index(n);
                (i.min(j), i.max(j))
            }
            Moves::Relabel(labels) => (i, (x[i] + 1 + rng.index(labels - 1)) % labels),
            Moves::Flip => (i, rng.index(2 * n)),
        }
    }

    fn delta(&self, x: &Vec<usize>, change: &(usize, usize)) -> f64 {
        if let Some(delta) = &self.delta {
            return delta(x, change.0, change.1);
        }
        let mut changed = self.scratch.borrow_mut();
        changed.clone_from(x);
        self.apply(&mut changed, change);
        self.cost(&changed) - self.cost(x)
    }

    fn apply(&self, x: &mut Vec<usize>, &(i, j): &(usize, usize)) {
        match self.moves {
            Moves::Swap => x.swap(i, j),
            Moves::Reverse => x[i..=j].reverse(),
            Moves::Relabel(_) => x[i] = j,
            Moves::Flip => [i, j]
                .iter()
                .filter(|&&k| k < self.size)
                .for_each(|&k| x[k] ^= 1),
        }
    }
}

/// Quadratic assignment, from QAPLIB's numbers: the size, and two symmetric matrices with empty
/// diagonals.
pub(super) fn assignment(numbers: &[f64]) -> Instance {
    let n = numbers[0] as usize;
    let (a, b) = (
        numbers[1..][..n * n].to_vec(),
        numbers[1 + n * n..].to_vec(),
    );
    let (flows, distances) = (a.clone(), b.clone());
    let cost = move |p: &[usize]| (0..n * n).map(|k| a[k] * b[p[k / n] * n + p[k % n]]).sum();
    Instance::new(n, Moves::Swap, cost).priced(move |p, i, j| {
        let term = |k: usize| {
            (flows[i * n + k] - flows[j * n + k])
                * (distances[p[j] * n + p[k]] - distances[p[i] * n + p[k]])
        };
        2.0 * (0..n).filter(|&k| k != i && k != j).map(term).sum::<f64>()
    })
}

/// A job shop's makespan, from the numbers of jobs and machines and a (machine, time) pair for
/// each operation. An entry of the order stands for the next operation of its job.
pub(super) fn job_shop(numbers: &[f64]) -> Instance {
    const MOST: usize = 16;
    let (jobs, machines) = (numbers[0] as usize, numbers[1] as usize);
    let steps: Vec<usize> = numbers[2..].iter().map(|&it| it as usize).collect();
    let job_of: Vec<usize> = (0..jobs * machines).map(|it| it / machines).collect();
    Instance::new(jobs * machines, Moves::Swap, move |order| {
        let [mut done, mut job_free, mut machine_free] = [[0; MOST]; 3];
        for job in order.iter().map(|&entry| job_of[entry]) {
            let step = &steps[2 * (job * machines + done[job])..];
            job_free[job] = job_free[job].max(machine_free[step[0]]) + step[1];
            machine_free[step[0]] = job_free[job];
            done[job] += 1;
        }
        job_free.into_iter().max().unwrap_or(0) as f64
    })
}

/// Labels the nodes of a random graph. An edge costs its `weight` if its ends are alike, and each
/// label of each node has a price below `most_price`.
fn labelling(
    (nodes, edges, labels): (usize, usize, usize),
    most_price: f64,
    weight: impl Fn(&mut Stream) -> f64,
    seed: u64,
) -> Instance {
    let (mut rng, mut around) = (Stream::new(seed), vec![Vec::new(); nodes]);
    for _ in 0..edges {
        let (from, weight) = (rng.index(nodes), weight(&mut rng));
        let to = (from + 1 + rng.index(nodes - 1)) % nodes;
        around[from].push((to, weight));
        around[to].push((from, weight));
    }
    let prices: Vec<f64> = (0..nodes * labels)
        .map(|_| (most_price * rng.uniform()).floor())
        .collect();
    let share = move |x: &[usize], node: usize, label: usize, of_edges: f64| {
        let clash =
            |&(other, weight): &(usize, f64)| weight * f64::from(u8::from(x[other] == label));
        prices[node * labels + label] + of_edges * around[node].iter().map(clash).sum::<f64>()
    };
    let whole = share.clone();
    let cost = move |x: &[usize]| (0..nodes).map(|node| whole(x, node, x[node], 0.5)).sum();
    Instance::new(nodes, Moves::Relabel(labels), cost)
        .priced(move |x, node, label| share(x, node, label, 1.0) - share(x, node, x[node], 1.0))
}

/// The weight that is left uncut, with weights from 1 to `heaviest`.
pub(super) fn max_cut(nodes: usize, edges: usize, heaviest: usize, seed: u64) -> Instance {
    labelling(
        (nodes, edges, 2),
        0.0,
        |rng| (1 + rng.index(heaviest)) as f64,
        seed,
    )
}

/// The edges whose ends have one colour.
pub(super) fn colouring(nodes: usize, edges: usize, colours: usize, seed: u64) -> Instance {
    labelling((nodes, edges, colours), 0.0, |_| 1.0, seed)
}

/// A colouring in which a clash costs a million, and each choice of a slot up to 100.
pub(super) fn timetable(events: usize, clashes: usize, slots: usize, seed: u64) -> Instance {
    labelling((events, clashes, slots), 100.0, |_| 1e6, seed)
}

/// The value left out of a knapsack that holds a third of the weight. Each unit of excess weight
/// costs `penalty`, which may be NaN.
pub(super) fn knapsack(items: usize, penalty: f64, seed: u64) -> Instance {
    let mut rng = Stream::new(seed);
    let weights: Vec<usize> = (0..items).map(|_| 10 + rng.index(90)).collect();
    let values: Vec<usize> = weights
        .iter()
        .map(|weight| weight + rng.index(40))
        .collect();
    let (capacity, all) = (
        weights.iter().sum::<usize>() / 3,
        values.iter().sum::<usize>(),
    );
    Instance::new(items, Moves::Flip, move |x| {
        let packed = |of: &[usize]| of.iter().zip(x).map(|(it, bit)| it * bit).sum::<usize>();
        let left_out = (all - packed(&values)) as f64;
        match packed(&weights).saturating_sub(capacity) {
            0 => left_out,
            excess => left_out + penalty * excess as f64,
        }
    })
}

/// The length of a tour through random points.
pub(super) fn tour(n: usize, seed: u64) -> Instance {
    let mut rng = Stream::new(seed);
    let points: Vec<[f64; 2]> = (0..n).map(|_| [rng.uniform(), rng.uniform()]).collect();
    let leg = move |x: &[usize], from: usize, to: usize| {
        let ([a, b], [c, d]) = (points[x[from % n]], points[x[to % n]]);
        ((a - c).powi(2) + (b - d).powi(2)).sqrt()
    };
    let whole = leg.clone();
    let cost = move |x: &[usize]| (0..n).map(|i| whole(x, i, i + 1)).sum();
    Instance::new(n, Moves::Reverse, cost).priced(move |x, i, j| match j - i + 1 == n {
        true => 0.0,
        false => leg(x, i + n - 1, j) + leg(x, i, j + 1) - leg(x, i + n - 1, i) - leg(x, j, j + 1),
    })
}

/// The squared differences from the mean load, when random jobs are shared among machines.
pub(super) fn load_balance(jobs: usize, seed: u64) -> Instance {
    const MACHINES: usize = 8;
    let mut rng = Stream::new(seed);
    let times: Vec<f64> = (0..jobs).map(|_| (5.0 * rng.uniform()).exp()).collect();
    let mean = times.iter().sum::<f64>() / MACHINES as f64;
    Instance::new(jobs, Moves::Relabel(MACHINES), move |x| {
        let mut loads = [-mean; MACHINES];
        x.iter()
            .zip(&times)
            .for_each(|(&machine, time)| loads[machine] += time);
        loads.iter().map(|load| load * load).sum()
    })
}

/// The weighted tardiness of random jobs on one machine.
pub(super) fn tardiness(jobs: usize, seed: u64) -> Instance {
    let mut rng = Stream::new(seed);
    let mut job = |_| [1 + rng.index(100), 1 + rng.index(10), rng.index(30 * jobs)];
    let table: Vec<[usize; 3]> = (0..jobs).map(&mut job).collect();
    Instance::new(jobs, Moves::Swap, move |order| {
        let add = |(now, sum): (usize, usize), &job: &usize| {
            let [time, weight, due] = table[job];
            (now + time, sum + weight * (now + time).saturating_sub(due))
        };
        order.iter().fold((0, 0), add).1 as f64
    })
}

/// The clauses of a random 3-SAT formula that are false.
pub(super) fn max_sat(variables: usize, clauses: usize, seed: u64) -> Instance {
    let mut rng = Stream::new(seed);
    let mut clause = |_| [(); 3].map(|()| (rng.index(variables), rng.index(2)));
    let all: Vec<[(usize, usize); 3]> = (0..clauses).map(&mut clause).collect();
    let holding = |variable| {
        let holds = |clause: &&[(usize, usize); 3]| clause.iter().any(|it| it.0 == variable);
        all.iter().filter(holds).copied().collect()
    };
    let by_variable: Vec<Vec<_>> = (0..variables).map(holding).collect();
    let broken = |clauses: &[[(usize, usize); 3]], x: &[usize], flipped: Option<usize>| {
        let is_false = |&(it, wanted): &(usize, usize)| (x[it] == wanted) == (flipped == Some(it));
        clauses
            .iter()
            .filter(|clause| clause.iter().all(is_false))
            .count() as f64
    };
    Instance::new(variables, Moves::Relabel(2), move |x| broken(&all, x, None)).priced(
        move |x, i, _| broken(&by_variable[i], x, Some(i)) - broken(&by_variable[i], x, None),
    )
}
