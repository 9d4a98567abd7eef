//! What `progress` draws on a terminal, and that it changes nothing else.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

const BOX: [(f64, f64); 2] = [(-1.0, 2.0); 2];

/// Slow enough for several drawings in a run.
fn slow_dome(x: &[f64]) -> f64 {
    std::thread::sleep(Duration::from_millis(2));
    5.0 - x[0].abs().floor() - x[1].abs().floor()
}

fn run(scenario: &str) {
    let climb = || anneal::minimize(slow_dome, &BOX).maximize().seed(1);
    match scenario {
        "optimiser" => drop(climb().max_evals(300).progress().run().unwrap()),
        "multistart" => {
            let starts = anneal::multistart(3, |_| climb().max_evals(100).progress());
            starts.seed(1).threads(1).progress().run().unwrap();
        }
        "tour" => {
            let cities = tsp::Instance::from_points(&[[0.0], [3.0], [1.0], [4.0]]).unwrap();
            let run = tsp::solve(&cities).max_time(Duration::from_millis(600));
            run.progress().run().unwrap();
        }
        "failure" => {
            let run = anneal::try_minimize(|_: &[f64]| Err::<f64, _>("broken"), &BOX);
            run.progress().run().unwrap_err();
        }
        _ => {
            let sample = |density: fn(&[f64]) -> f64| {
                let run = mcmc::sample(density, &[0.0; 2]).bounds(&BOX).seed(1);
                run.chains(1).warmup(400).draws(400)
            };
            let shown = sample(slow_dome).progress().run().unwrap();
            let dome = |x: &[f64]| 5.0 - x[0].abs().floor() - x[1].abs().floor();
            assert_eq!(shown, sample(dome).run().unwrap());
        }
    }
}

fn child(scenario: &str) -> Command {
    let mut child = optim_rules::child(scenario, Path::new(""));
    child.env("TERM", "xterm");
    child
}

fn on_a_terminal(scenario: &str) -> String {
    let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&terminal).and(unlockpt(&terminal)).unwrap();
    let name = ptsname(&terminal, []).unwrap().into_string().unwrap();
    let line = File::options().write(true).open(name).unwrap();
    let mut screen = File::from(terminal);
    let reading = std::thread::spawn(move || {
        let mut drawn = Vec::new();
        // It ends in an error when the other side is closed.
        let _ = screen.read_to_end(&mut drawn);
        String::from_utf8(drawn).unwrap()
    });
    let status = child(scenario).stderr(line).output().unwrap().status;
    let drawn = reading.join().unwrap();
    assert!(status.success(), "{drawn}");
    drawn
}

#[test]
fn a_bar_is_drawn_on_a_terminal_and_nowhere_else() {
    if let Some((scenario, _)) = optim_rules::as_child() {
        return run(&scenario);
    }
    for (scenario, on_the_way, at_the_end) in [
        ("optimiser", " left, best ", "best 5, 300 evals"),
        ("multistart", " left, best ", "best 5, 300 evals"),
        ("tour", " left, best 8, ", "out of time after 0:0"),
        ("sampler", " left, warming up, ", "budget spent after 0:0"),
        ("failure", "0%", "failed after 0:0"),
    ] {
        let drawn = on_a_terminal(scenario);
        let last = drawn.rsplit('%').next().unwrap();
        assert!(drawn.contains(on_the_way), "{drawn}");
        assert!(last.contains(at_the_end), "{drawn}");
        // Each bar ends with one such line, so the runs of the multistart had none.
        let before = &drawn[..drawn.find(" after ").unwrap()];
        assert_eq!(
            before.matches(" left").count(),
            drawn.matches(" left").count()
        );
    }
    let piped = child("optimiser").output().unwrap();
    assert!(piped.status.success() && piped.stderr.is_empty());
}

#[test]
fn a_run_that_is_stepped_by_hand_refuses_a_bar() {
    let refusal = anneal::Gsa::new().ask_tell(&BOX).progress().begin();
    assert!(
        refusal
            .unwrap_err()
            .to_string()
            .contains("`progress` needs `run`")
    );
}
