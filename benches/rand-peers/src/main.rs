//! `rand-peers NAME PARAMETER`: for each line of input, which gives a time in seconds, runs the
//! workload that long and prints its nanoseconds per value.

use std::time::Instant;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let [_, name, parameter] = &std::env::args().collect::<Vec<_>>()[..] else {
        bail!("usage: rand-peers NAME PARAMETER");
    };
    let mut fill = rand_peers::workload(name, parameter.parse()?)?;
    for line in std::io::stdin().lines() {
        let (seconds, start, mut values): (f64, _, _) = (line?.parse()?, Instant::now(), 0);
        while values == 0 || start.elapsed().as_secs_f64() < seconds {
            values += fill();
        }
        println!("{}", start.elapsed().as_nanos() as f64 / values as f64);
    }
    Ok(())
}
