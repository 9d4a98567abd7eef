//! The command `tempering-tour` without installing it. It writes only the files that you name.
//!
//! `cargo run --release --example solve -- pcb442.tsp --seconds 2 --svg pcb442.svg`

#[path = "../src/bin/tempering-tour/command/mod.rs"]
mod command;

use clap::Parser;

fn main() -> anyhow::Result<()> {
    command::run(&command::Arguments::parse(), false)
}
