//! Bundles the specs in experiments/, and gives the crate a hash of its own source.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    hash_source()?;
    bundle_experiments()
}

/// Embeds the specs, so that adding a file to experiments/ bundles it.
fn bundle_experiments() -> io::Result<()> {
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

/// Tells apart the unfinished work of an edited dfrc, even when the version number is the same.
fn hash_source() -> io::Result<()> {
    let mut hash = 0xcbf2_9ce4_8422_2325;
    feed_source(Path::new("src"), &mut hash)?;
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=DFRC_SOURCE_HASH={hash:016x}");
    Ok(())
}

/// FNV-1a over the Rust files under `path`, the same on any machine and with any line ending.
fn feed_source(path: &Path, hash: &mut u64) -> io::Result<()> {
    if path.is_dir() {
        let entries = fs::read_dir(path)?.map(|entry| entry.map(|entry| entry.path()));
        let mut children = entries.collect::<io::Result<Vec<_>>>()?;
        children.sort();
        children.iter().try_for_each(|child| feed_source(child, hash))?;
    } else if path.is_file() && path.extension().is_some_and(|extension| extension == "rs") {
        for byte in fs::read(path)?.into_iter().filter(|byte| *byte != b'\r') {
            *hash = (*hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    Ok(())
}
