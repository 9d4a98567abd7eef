//! The timed rows under criterion. An iteration is one unit of work, such as a value or a step.

use std::time::Duration;

use benches::{Benchmark, time_per_unit};
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for benchmark in benches::all().benchmarks() {
        let Benchmark::Timed(row) = benchmark else {
            continue;
        };
        let mut group = criterion.benchmark_group(benchmark.name());
        for (side, setup) in row.sides() {
            let mut workload = match setup() {
                Ok(workload) => workload,
                Err(error) => {
                    eprintln!("{}/{side}: not run: {error:#}", benchmark.name());
                    continue;
                }
            };
            group.bench_function(side, |bencher| {
                bencher.iter_custom(|units| {
                    let each = time_per_unit(&mut workload, |_, done| done >= units)
                        .expect("the workload runs");
                    Duration::from_secs_f64(each * units as f64 / 1e9)
                });
            });
        }
    }
    criterion.final_summary();
}
