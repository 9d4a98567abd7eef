//! Turns the blocks of Rust in the manual into tests.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../../README.md\ncargo::rerun-if-changed=../../docs");
    let mut pages = vec![PathBuf::from("../../README.md")];
    for folder in ["../../docs", "../../docs/reproductions"] {
        for entry in fs::read_dir(folder)? {
            pages.push(entry?.path());
        }
    }
    let mut code = String::new();
    for page in pages
        .iter()
        .filter(|page| page.extension().is_some_and(|it| it == "md"))
    {
        code += &tests(page, &fs::read_to_string(page)?);
    }
    fs::write(
        Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("blocks.rs"),
        code,
    )
}

fn tests(page: &Path, text: &str) -> String {
    let page = page
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .replace('-', "_");
    let (mut lines, mut code) = ((1..).zip(text.lines()), String::new());
    while let Some((number, line)) = lines.next() {
        let attribute = match line.strip_prefix("```rust") {
            None => continue,
            Some("") => "#[test]",
            Some(",no_run") => "",
            Some(",mpi") => r#"#[cfg(feature = "mpi")]"#,
            Some(other) => panic!("{page}, line {number}: unknown mark `{other}`"),
        };
        let body: Vec<&str> = lines
            .by_ref()
            .map(|(_, line)| line)
            .take_while(|line| *line != "```")
            .collect();
        code += &format!(
            "{attribute}\nfn {page}_line_{number}() -> Result<(), Box<dyn std::error::Error>> {{\n{}\nOk(())\n}}\n",
            body.join("\n")
        );
    }
    code
}
