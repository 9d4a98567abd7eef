//! Peers that run in a process of their own, and time themselves one turn at a time.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::timing::{TURN, Turn};

const ARRAY_PEER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/array_peer.py");

/// A workload of `rand_peers`, built with link-time optimisation.
pub(crate) fn with_lto(name: &str, parameter: f64) -> Result<Turn> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args("run --quiet --profile lto --package rand-peers --".split(' '));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    start(cargo.args([name, &parameter.to_string()])).context("rand-peers does not build")
}

/// A law of `MKL` or `NumPy`, in the Python that `PYTHON` names.
pub(crate) fn in_python(library: &str, law: &str, parameter: f64) -> Result<Turn> {
    let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    python.args([ARRAY_PEER, library, law, &parameter.to_string()]);
    start(python.env("MKL_NUM_THREADS", "1"))
        .with_context(|| format!("Python lacks {library}: pip install mkl_random numpy"))
}

/// A program that ends when its input is closed, as `wait` does.
struct Program(Child);

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

fn start(command: &mut Command) -> Result<Turn> {
    let mut program = Program(
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?,
    );
    let mut output = BufReader::new(program.0.stdout.take().context("it has no output")?);
    let mut turn = move || {
        let (program, mut line) = (&mut program, String::new());
        let input = program.0.stdin.as_mut().context("it has no input")?;
        input.write_all(format!("{}\n", TURN.as_secs_f64()).as_bytes())?;
        ensure!(output.read_line(&mut line)? > 0, "the program ended");
        Ok(line.trim().parse()?)
    };
    turn()?;
    Ok(Box::new(turn))
}
