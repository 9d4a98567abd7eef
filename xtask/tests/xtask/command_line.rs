use std::fs;
use std::process::Command;

pub(crate) fn xtask(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.args(args);
    command
}

/// The message of a run that must end as an error before any work.
pub(crate) fn refusal(args: &[&str]) -> String {
    let output = xtask(args).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(message.starts_with("error: "), "{message}");
    message
}

#[test]
fn bad_arguments_are_named() {
    assert!(refusal(&["reproduce", "nope"]).contains("no group \"nope\"; the groups are: tsallis"));
    assert!(refusal(&["docs", "nope"]).contains("no group \"nope\""));
    assert!(refusal(&["reproduce", "--threads", "0"]).contains("at least 1"));
    assert!(refusal(&["reproduce", "--scale", "0"]).contains("from 1 to"));
    assert!(refusal(&["reproduce", "--seed", "-1"]).contains("'-1' for '--seed"));
}

#[test]
fn an_unwritable_folder_is_found_before_the_work() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let out = file.path().to_str().unwrap();
    assert!(
        refusal(&["reproduce", "--out", out])
            .contains(&format!("cannot write to the folder {out}"))
    );
}

#[test]
fn groups_are_listed() {
    let output = xtask(&["reproduce", "--list"]).output().unwrap();
    assert!(output.status.success() && output.stdout.starts_with(b"tsallis "));
}

#[test]
#[ignore = "slow"]
fn the_gsa_study_has_its_documented_verdicts_even_with_nobody_reading() {
    let folder = tempfile::tempdir().unwrap();
    let (reader, closed) = std::io::pipe().unwrap();
    drop(reader);
    let out = folder.path().to_str().unwrap();
    let output = xtask(&["reproduce", "tsallis", "--seed", "2", "--out", out])
        .stdout(closed)
        .output()
        .unwrap();
    let progress = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{progress}");
    assert!(
        progress.lines().all(|line| line.starts_with("tsallis: ")),
        "{progress}"
    );

    let html = fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(html.contains("<svg") && !html.contains("src=") && !html.contains("<link"));
    assert_eq!(
        html.matches("<svg").count(),
        html.matches("<figcaption>").count()
    );
}
