//! Finds a short tour of the places in a file, and writes its stops and a drawing.

mod command;

use clap::Parser;

fn main() -> anyhow::Result<()> {
    command::run(&command::Arguments::parse(), true)
}
