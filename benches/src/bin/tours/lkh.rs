//! Runs LKH through the Python that `PYTHON` names, which must have `elkai`.

use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The tour for the TSPLIB text `problem`; `None` if LKH had none in time.
pub(crate) fn tour(
    problem: &str,
    seconds: f64,
    seed: u64,
    optimum: f64,
) -> Result<Option<Vec<usize>>> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let mut peer = Command::new(python)
        .args(["-c", include_str!("lkh_peer.py")])
        .args([seconds.to_string(), seed.to_string(), optimum.to_string()])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .context("cannot start Python")?;
    let written = (peer.stdin.take().context("Python has no input")?).write_all(problem.as_bytes());
    let output = peer.wait_with_output()?;
    // The peer's timer ends it with a signal, and LKH's own limit with an empty tour.
    if output.status.code().is_none()
        || output.stdout.trim_ascii().is_empty() && output.status.success()
    {
        return Ok(None);
    }
    ensure!(
        output.status.success() && written.is_ok(),
        "LKH failed; is elkai installed?"
    );
    let labels = String::from_utf8(output.stdout)?;
    let cities = labels
        .split_whitespace()
        .map(|label| Ok(label.parse::<usize>()? - 1));
    cities.collect::<Result<_>>().map(Some)
}
