//! Embeds the specs in experiments/, so that adding a file there bundles it.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    if env::var_os("CARGO_FEATURE_CLARABEL").is_some() {
        println!("cargo::rustc-link-lib=openblas");
    }
    println!("cargo::rerun-if-changed=experiments");

    let mut names = Vec::new();
    for entry in fs::read_dir("experiments")? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        names.extend(
            file.strip_suffix(".yaml").filter(|_| !file.starts_with('.')).map(String::from),
        );
    }
    names.sort_by_key(|name| order(name));

    let entry = |name: &String| {
        let path = format!("/experiments/{name}.yaml");
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n")
    };
    let table = format!("&[\n{}]\n", names.iter().map(entry).collect::<String>());
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("experiments.rs"), table)
}

/// The paper's figures by number, and then the rest by name.
fn order(name: &str) -> (u32, String) {
    let digits = name.strip_prefix("fig").and_then(|rest| rest.split('-').next());
    (digits.and_then(|digits| digits.parse().ok()).unwrap_or(u32::MAX), name.to_owned())
}
