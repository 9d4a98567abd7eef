//! Minimises what another program prints, four processes at a time.
//!
//! `cargo run --release --example external_program [PROGRAM [ARGUMENT…]]` appends two coordinates to
//! the command and reads one number from its output. With no command, this example runs itself as
//! a stand-in simulator.

use std::error::Error;
use std::process::{Child, Command, Stdio};

const SIMULATE: &str = "--simulate";

fn main() -> Result<(), Box<dyn Error>> {
    let mut command: Vec<String> = std::env::args().skip(1).collect();
    match &command[..] {
        [flag, x, y] if flag == SIMULATE => return simulate(x.parse()?, y.parse()?),
        [] => {
            command = vec![
                std::env::current_exe()?.display().to_string(),
                SIMULATE.into(),
            ]
        }
        _ => {}
    }
    let launch = |x: &[f64]| {
        let arguments = command[1..]
            .iter()
            .cloned()
            .chain(x.iter().map(f64::to_string));
        Command::new(&command[0])
            .args(arguments)
            .stdout(Stdio::piped())
            .spawn()
    };

    let settings = anneal::Hybrid::new().ask_tell(&[(-5.0, 5.0); 2]);
    let mut state = settings.batch(4).seed(7).max_evals(300).begin()?;
    loop {
        let running: Vec<Child> = state.ask_batch().map(launch).collect::<Result<_, _>>()?;
        if running.is_empty() {
            break;
        }
        // A crash or an unreadable answer marks the point as not allowed, and the search goes on.
        let values: Vec<f64> = running
            .into_iter()
            .map(|child| answer(child).unwrap_or(f64::NAN))
            .collect();
        state.tell_batch(&values)?;
    }
    let best = state.outcome()?;
    println!("{best}\n{} runs of the program failed", best.not_allowed);
    Ok(())
}

fn answer(child: Child) -> Option<f64> {
    let output = child
        .wait_with_output()
        .ok()
        .filter(|output| output.status.success())?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}

/// Himmelblau's function, which fails on part of the box as simulators do.
fn simulate(x: f64, y: f64) -> Result<(), Box<dyn Error>> {
    if x + y < 0.0 {
        std::process::exit(1);
    }
    println!("{}", (x * x + y - 11.0).powi(2) + (x + y * y - 7.0).powi(2));
    Ok(())
}
