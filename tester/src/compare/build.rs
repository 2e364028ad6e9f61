//! Builds a version of `staged` together with a serde format and the probes.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use crate::toolchain::{require_checkout, Toolchain};

pub const PROBE: &str = include_str!("probe.rs");

/// Where exported commits, their outcomes and the builds are kept.
pub fn default_store() -> PathBuf {
    let target = std::env::var_os("CARGO_TARGET_DIR").map(PathBuf::from);
    target.unwrap_or_else(|| Toolchain::own_workspace().join("target")).join("compare")
}

/// Builds the `staged` of `workspace` as the dependency of a package in `store`, so that it needs no format of its own.
pub fn toolchain(workspace: &Path, store: &Path) -> io::Result<Toolchain> {
    require_checkout(workspace)?;
    let workspace = workspace.canonicalize()?;
    let package = store.join("users").join(digest(&workspace));
    fs::create_dir_all(&package)?;
    fs::write(package.join("Cargo.toml"), manifest(&workspace))?;
    fs::write(package.join("lib.rs"), "")?;
    if !package.join("Cargo.lock").exists() {
        fs::copy(workspace.join("Cargo.lock"), package.join("Cargo.lock"))?;
    }
    // All versions share one target directory, and so one build of `syn`.
    let target = format!("--target-dir={}", std::path::absolute(store.join("build"))?.display());
    // In the tester, `support` is a module beside the probes.
    let probe = PROBE.replace("super::support", "support");
    Toolchain::build(&package, &[&target])?.with_library("probe", &probe, &["serde", "serde_json", "support"])
}

fn manifest(workspace: &Path) -> String {
    format!(
        r#"[package]
name = "user"
edition = "2021"

[lib]
path = "lib.rs"

[dependencies]
serde = "1"
serde_json = "1"
staged = {{ path = {workspace:?}, features = ["serde", "residual"] }}

[profile.dev]
debug = false

[workspace]
"#
    )
}

/// A file name for `value`.
pub fn digest(value: &impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
