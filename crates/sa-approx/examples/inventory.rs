//! Tunes an (s, S) inventory policy, with and without common random numbers.
//!
//! Whenever stock on hand and on order falls below `s`, a shop orders up to `S`. Demand and
//! delivery times are random, and unmet demand waits.

use sa_approx::engine::Tally;
use sa_approx::{Error, Stream};

const DAYS: usize = 200;
const MEAN_DEMAND: f64 = 20.0;
const LONGEST_DELIVERY: usize = 4;
const ORDER_COST: f64 = 200.0;
/// Per unit and day.
const HOLDING_COST: f64 = 0.5;
const BACKLOG_COST: f64 = 6.0;

/// The mean daily cost of the policy `[s, S - s]`, in one simulated stretch.
fn daily_cost(policy: &[f64], seed: u64) -> f64 {
    let (reorder_at, order_up_to) = (policy[0], policy[0] + policy[1]);
    let mut rng = Stream::new(seed);
    let (mut stock, mut cost) = (order_up_to, 0.0);
    let mut arrivals = [0.0; LONGEST_DELIVERY];
    for _ in 0..DAYS {
        // Both are drawn every day, so that all policies meet the same days under one seed.
        let demand = -MEAN_DEMAND * libm::log(1.0 - rng.uniform());
        let delivery = rng.index(LONGEST_DELIVERY);

        stock += std::mem::take(&mut arrivals[0]) - demand;
        arrivals.rotate_left(1);
        let position = stock + arrivals.iter().sum::<f64>();
        if position < reorder_at {
            arrivals[delivery] += order_up_to - position;
            cost += ORDER_COST;
        }
        cost += (HOLDING_COST * stock).max(-BACKLOG_COST * stock);
    }
    cost / DAYS as f64
}

fn report(name: &str, policy: &[f64]) {
    let costs: Tally = (0..2000).map(|seed| daily_cost(policy, seed)).collect();
    let (low, high) = (policy[0], policy[0] + policy[1]);
    let (mean, error) = (costs.mean(), costs.std_error().unwrap_or(0.0));
    println!("{name:<24} s = {low:5.1}, S = {high:5.1}: {mean:6.2} ± {error:.2} a day");
}

fn main() -> Result<(), Error> {
    let (start, bounds) = ([20.0, 30.0], [(0.0, 500.0); 2]);
    report("first guess", &start);

    let common = sa_approx::minimize_simulation(daily_cost, &start);
    let common = common.bounds(&bounds).seed(7).max_evals(2000).run()?;
    report("common random numbers", &common.x);

    let mut seeds = Stream::new(1);
    let independent = sa_approx::minimize(|x| daily_cost(x, seeds.below(u64::MAX)), &start);
    let independent = independent.bounds(&bounds).seed(7).max_evals(2000).run()?;
    report("independent runs", &independent.x);

    let (with, without) = (common.details.noise, independent.details.noise);
    println!("noise in a comparison: {with:.2} with common random numbers, {without:.2} without");
    Ok(())
}
