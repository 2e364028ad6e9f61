//! Each file in `rules/` shows one splitting rule, and the `.expanded.rs` beside it is the
//! code that the rule generates, without derived impls and lint levels.
//!
//! `MACROTEST=overwrite cargo test -p staged-expand` rewrites the expansions.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Pinned, because another version may lay the same code out differently.
const CARGO_EXPAND_VERSION: &str = "1.0.127";

/// The pinned `cargo-expand`, which is installed first if it is missing.
fn pinned_cargo_expand() -> PathBuf {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("cargo-expand-{CARGO_EXPAND_VERSION}"));
    let program = root.join("bin").join(format!("cargo-expand{}", env::consts::EXE_SUFFIX));
    if !program.exists() {
        let status = Command::new(env!("CARGO"))
            .args(["install", "cargo-expand", "--locked", "--debug"])
            .args(["--version", CARGO_EXPAND_VERSION, "--root"])
            .arg(&root)
            // It is built for one run of a few seconds, so the less code the better.
            .env("CARGO_PROFILE_DEV_DEBUG", "false")
            .env("CARGO_PROFILE_DEV_DEBUG_ASSERTIONS", "false")
            .env("CARGO_PROFILE_DEV_OVERFLOW_CHECKS", "false")
            .env("CARGO_PROFILE_DEV_PANIC", "abort")
            .status()
            .expect("cargo should start");
        assert!(status.success(), "cargo-expand {CARGO_EXPAND_VERSION} failed to install");
    }
    program
}

/// Makes `cargo expand` run the program in `folder`, whatever else is installed.
fn prefer_subcommands_in(folder: PathBuf) {
    let path = env::var_os("PATH").unwrap_or_default();
    // Cargo searches its own `bin` first, unless `PATH` gives it a place.
    let cargo_bin = env::var_os("CARGO_HOME").map(|home| Path::new(&home).join("bin"));
    let folders = [folder].into_iter().chain(env::split_paths(&path)).chain(cargo_bin);
    env::set_var("PATH", env::join_paths(folders).expect("no folder has a separator in its name"));
}

#[test]
fn each_rule_expands_as_recorded() {
    env::set_var("PINNED_CARGO_EXPAND", pinned_cargo_expand());
    let trim = Path::new(env!("CARGO_BIN_EXE_cargo-expand"));
    prefer_subcommands_in(trim.parent().expect("a program is in a folder").to_owned());
    let cases = "rules/*.rs";
    if env::var_os("MACROTEST").is_some() {
        macrotest::expand(cases);
    } else {
        macrotest::expand_without_refresh(cases);
    }
}
