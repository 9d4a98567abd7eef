//! `cargo xtask rng-quality` and the generator study, as users run them.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use prng::Streams;
use rand_core::Rng;

use crate::command_line::{refusal, xtask};

const MILLION_WORDS: usize = 4_000_000;

/// The exit status, all that was printed, and the HTML report if there is one.
fn run(args: &[&str], stdin: impl Into<Stdio>) -> (Option<i32>, String, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let output = xtask(args)
        .arg("--out")
        .arg(folder.path())
        .stdin(stdin)
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let html = fs::read_to_string(folder.path().join("report.html")).ok();
    (output.status.code(), text, html)
}

fn judge(bytes: &[u8]) -> (Option<i32>, String, Option<String>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    run(&["rng-quality", "--stdin"], file.reopen().unwrap())
}

/// The first bytes of `--emit`, which must then end quietly as its pipe closes.
fn emitted(name: &str, seed: &str, count: usize) -> Vec<u8> {
    let mut command = xtask(&["rng-quality", "--emit", name, "--seed", seed]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut bytes = vec![0; count];
    child.stdout.take().unwrap().read_exact(&mut bytes).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
    bytes
}

#[test]
#[ignore = "slow"]
fn chosen_generators_are_judged_once_each() {
    let names = [
        "--generator=RANDU",
        "--generator=mwc64",
        "--generator=randu",
    ];
    let (status, text, html) = run(&[&["rng-quality"], &names[..]].concat(), Stdio::null());
    assert_eq!(status, Some(0), "{text}");
    assert!(text.contains("Passed: mwc64.\nFlagged: randu.\n"), "{text}");
    assert_eq!(html.unwrap().matches("<svg").count(), 6);
}

#[test]
fn emit_gives_the_reference_sequence() {
    let expected = [3_499_211_612_u32, 581_869_302].map(u32::to_le_bytes);
    assert_eq!(emitted("mt19937", "5489", 8), expected.as_flattened());
}

#[test]
fn emit_interleaves_64_streams_across_blocks() {
    let bytes = emitted("streams", "9", 64 * 4000);
    for index in [0, 1, 63] {
        let mut expected = [0; 4000];
        Streams::new(9).get(index as u64).fill_bytes(&mut expected);
        let found: Vec<&[u8]> = bytes.chunks(4).skip(index).step_by(64).collect();
        assert_eq!(found.concat(), expected);
    }
}

#[test]
fn good_words_pass_and_a_ragged_end_is_reported() {
    let (status, text, html) = judge(&emitted("mt19937", "3", MILLION_WORDS + 7));
    assert_eq!(status, Some(0), "{text}");
    assert!(
        text.contains("1000000 words") && text.contains("leaving 7 bytes"),
        "{text}"
    );
    assert!(html.unwrap().contains("<svg"));
}

#[test]
fn bad_words_fail_with_a_report() {
    let text = b"3499211612\n".repeat(MILLION_WORDS / 10);
    for bytes in [
        emitted("ripley", "1", MILLION_WORDS),
        vec![0; MILLION_WORDS],
        text,
    ] {
        let (status, text, html) = judge(&bytes);
        assert_eq!(status, Some(1), "{text}");
        assert!(text.contains("FAILED: stdin") && html.is_some(), "{text}");
    }
}

#[test]
#[ignore = "slow"]
fn endless_input_is_read_up_to_the_limit() {
    let mut command = xtask(&["rng-quality", "--emit", "mwc64"]);
    let mut source = command.stdout(Stdio::piped()).spawn().unwrap();
    let (status, text, _) = run(&["rng-quality", "--stdin"], source.stdout.take().unwrap());
    assert!(source.wait().unwrap().success());
    assert_eq!(status, Some(0), "{text}");
    assert!(
        text.contains("10000000 words from standard input, which is the limit"),
        "{text}"
    );
}

#[test]
fn too_little_input_is_an_error() {
    for (count, words) in [
        (0, "after 0 words"),
        (MILLION_WORDS - 1, "after 999999 words"),
    ] {
        let (status, text, html) = judge(&vec![1; count]);
        assert_eq!((status, html), (Some(2), None));
        assert!(
            text.contains(words) && text.contains("at least 1000000"),
            "{text}"
        );
    }
}

#[test]
fn bad_arguments_are_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (args, cause) in [
        (
            &["--generator", "nope"][..],
            "no generator \"nope\"; the names are: mwc64",
        ),
        (&["--emit", "nope"], "no generator \"nope\""),
        (
            &["--emit", "randu", "--seed", "2"],
            "randu cannot start from seed 2: the seed is even",
        ),
        (&["--emit", "mt19937", "--seed", "4294967296"], "below 2^32"),
        (&["--emit", "randu", "--stdin"], "cannot be used with"),
        (&["--stdin", "--generator", "randu"], "cannot be used with"),
        (
            &["--out", file.path().to_str().unwrap()],
            "cannot write to the folder",
        ),
    ] {
        let message = refusal(&[&["rng-quality"], args].concat());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
#[ignore = "slow"]
fn the_generator_study_has_its_documented_verdicts() {
    let (status, text, html) = run(&["reproduce", "generators", "--seed", "2"], Stdio::null());
    assert_eq!(status, Some(0), "{text}");
    assert_eq!(html.unwrap().matches("<svg").count(), 5);
}
