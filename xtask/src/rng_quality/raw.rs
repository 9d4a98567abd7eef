//! Raw little-endian 32-bit words, to and from other programs.

use std::io::{ErrorKind, Read, Write};

use anyhow::{Context, Result, ensure};

use super::source::{Source, fraction};
use super::subject::{Seeding, Subject};

/// The fewest words that can be judged.
pub(super) const FEWEST_WORDS: usize = 1_000_000;
/// The most words that are read.
pub(super) const MOST_WORDS: usize = 10_000_000;

const INTERLEAVED: usize = 64;
/// A pipe's usual capacity.
const BLOCK_WORDS: usize = 1 << 14;

/// Writes words until the reader goes. A seed scheme gives a word from each of 64 streams in turn.
pub(super) fn emit(subject: &Subject, seed: u64, mut out: impl Write) -> Result<()> {
    let mut sources = match subject.seeding {
        Seeding::Seeds(start) => {
            let refused = || format!("{} cannot start from seed {seed}", subject.name);
            vec![start(seed).with_context(refused)?]
        }
        Seeding::Scheme(_) | Seeding::Indices => subject.sources(seed, INTERLEAVED),
    };
    let mut block = vec![[0; 4]; BLOCK_WORDS];
    loop {
        interleave(&mut sources, &mut block);
        match out.write_all(block.as_flattened()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(()),
            result => result.context("cannot write to standard output")?,
        }
    }
}

fn interleave(sources: &mut [Box<dyn Source>], block: &mut [[u8; 4]]) {
    if let [only] = sources {
        return only.bytes(block.as_flattened_mut());
    }
    let mut lane = [[0; 4]; BLOCK_WORDS / INTERLEAVED];
    for (index, source) in sources.iter_mut().enumerate() {
        source.bytes(lane.as_flattened_mut());
        for (turn, word) in block.chunks_mut(INTERLEAVED).zip(lane) {
            turn[index] = word;
        }
    }
}

/// Reads words as fractions, in whole sequences of `length`, and says what was left over.
pub(super) fn read(input: impl Read, length: usize) -> Result<(Vec<Vec<f64>>, String)> {
    let mut bytes = Vec::new();
    let read = input.take(4 * MOST_WORDS as u64).read_to_end(&mut bytes);
    read.context("cannot read standard input")?;
    let (words, _) = bytes.as_chunks::<4>();
    ensure!(
        words.len() >= FEWEST_WORDS,
        "standard input ended after {} words ({} bytes), but at least {FEWEST_WORDS} little-endian \
         32-bit words are needed",
        words.len(),
        bytes.len()
    );
    let value = |&word: &[u8; 4]| fraction(u32::from_le_bytes(word));
    let sequences: Vec<Vec<f64>> = words
        .chunks_exact(length)
        .map(|words| words.iter().map(value).collect())
        .collect();
    let used = sequences.len() * length;
    let rest = match bytes.len() - 4 * used {
        0 if used == MOST_WORDS => ", which is the limit".to_owned(),
        0 => String::new(),
        left => format!(", leaving {left} bytes that do not fill a sequence"),
    };
    Ok((sequences, format!("{used} words from standard input{rest}")))
}
