//! The version to compare with, and a cache of what programs did there.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{self, Command};

use super::build::{self, digest, PROBE};
use super::Case;
use crate::batch::{self, Module};
use crate::support::EARLY_INPUTS;
use crate::toolchain::{require_checkout, rustc, succeed, Toolchain};
use crate::transcript::Record;

/// What a program that compiled there did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observed {
    pub records: Vec<Record>,
}

impl Observed {
    /// The stored boundary of each early input set.
    pub fn stored(&self) -> Vec<Option<String>> {
        let mut texts = vec![None; EARLY_INPUTS];
        for record in self.records.iter().filter(|record| record.label == "stored") {
            if let Ok((early, text)) = serde_json::from_str::<(usize, Option<String>)>(&record.result) {
                texts[early] = text;
            }
        }
        texts
    }

    pub fn has_loaded(&self) -> bool {
        self.records.iter().any(|record| record.label == "loaded")
    }
}

/// A record as it is cached: its label, events and result.
type Row = (String, Vec<String>, String);

pub struct Baseline {
    checkout: PathBuf,
    store: PathBuf,
    cache: PathBuf,
    /// Built only when a program is missing from the cache.
    toolchain: Option<Toolchain>,
}

impl Baseline {
    /// `name` is a directory with a checkout, or else a commit of `repository`.
    pub fn find(name: &str, repository: &Path, store: &Path) -> io::Result<Baseline> {
        let (checkout, version) = if Path::new(name).is_dir() {
            require_checkout(Path::new(name))?;
            (PathBuf::from(name), digest_of_sources(Path::new(name))?)
        } else {
            let commit = resolve(name, repository)?;
            (export(&commit, repository, store)?, commit)
        };
        let surroundings = (succeed(rustc().arg("-vV"))?.stdout, PROBE, include_str!("../support.rs"));
        let cache = store.join("outcomes").join(format!("{version}-{}", digest(&surroundings)));
        fs::create_dir_all(&cache)?;
        Ok(Baseline { checkout, store: store.to_owned(), cache, toolchain: None })
    }

    /// Whether any program had to be compiled there.
    pub fn was_built(&self) -> bool {
        self.toolchain.is_some()
    }

    /// What each case does there, or `None` if it does not compile.
    pub fn observe(&mut self, cases: &[Case]) -> io::Result<Vec<Option<Observed>>> {
        let mut observed = vec![None; cases.len()];
        let (mut missing, mut modules) = (Vec::new(), Vec::new());
        for (position, case) in cases.iter().enumerate() {
            let module = case.module(&[]);
            match self.recall(&module) {
                Some(rows) => observed[position] = rows.map(from_rows),
                None => {
                    missing.push(position);
                    modules.push(module);
                }
            }
        }
        if missing.is_empty() {
            return Ok(observed);
        }
        let outcomes = batch::run(self.toolchain()?, &modules)?;
        for ((position, module), outcome) in missing.into_iter().zip(&modules).zip(outcomes) {
            // A time-out or a killed rustc may be the machine's doing, and must not outlast this run.
            let is_repeatable = outcome.records.iter().all(|record| record.label != "crash")
                && outcome.errors.iter().all(|error| !error.files.is_empty());
            observed[position] = outcome.errors.is_empty().then_some(Observed { records: outcome.records });
            if is_repeatable {
                fs::write(self.entry(module), serde_json::to_vec(&observed[position].clone().map(into_rows))?)?;
            }
        }
        Ok(observed)
    }

    fn toolchain(&mut self) -> io::Result<&Toolchain> {
        let toolchain = self.toolchain.take().map_or_else(|| build::toolchain(&self.checkout, &self.store), Ok)?;
        Ok(self.toolchain.insert(toolchain))
    }

    fn entry(&self, module: &Module) -> PathBuf {
        self.cache.join(digest(&(module.edition.year(), &module.source)))
    }

    /// An entry that was cut short does not parse, and counts as missing.
    fn recall(&self, module: &Module) -> Option<Option<Vec<Row>>> {
        serde_json::from_slice(&fs::read(self.entry(module)).ok()?).ok()
    }
}

fn from_rows(rows: Vec<Row>) -> Observed {
    Observed { records: rows.into_iter().map(|(label, events, result)| Record { label, events, result }).collect() }
}

fn into_rows(observed: Observed) -> Vec<Row> {
    observed.records.into_iter().map(|Record { label, events, result }| (label, events, result)).collect()
}

fn resolve(name: &str, repository: &Path) -> io::Result<String> {
    let arguments = ["rev-parse", "--verify", "--end-of-options", &format!("{name}^{{commit}}")];
    let found = succeed(Command::new("git").current_dir(repository).args(arguments))
        .map_err(|error| io::Error::other(format!("`{name}` is neither a directory nor a commit: {error}")))?;
    Ok(String::from_utf8_lossy(&found.stdout).trim().to_owned())
}

/// The commit's files. They are moved into place whole, so no run sees a part of them.
fn export(commit: &str, repository: &Path, store: &Path) -> io::Result<PathBuf> {
    let checkout = std::path::absolute(store.join("commits").join(commit))?;
    if checkout.exists() {
        return Ok(checkout);
    }
    let partial = checkout.with_extension(process::id().to_string());
    fs::create_dir_all(&partial)?;
    let archive = partial.join("commit.tar");
    succeed(Command::new("git").current_dir(repository).args(["archive", commit, "--output"]).arg(&archive))?;
    succeed(Command::new("tar").current_dir(&partial).args(["-xf", "commit.tar"]))?;
    fs::remove_file(archive)?;
    match fs::rename(&partial, &checkout) {
        // Another run was quicker.
        Err(_) if checkout.exists() => fs::remove_dir_all(partial)?,
        renamed => renamed?,
    }
    Ok(checkout)
}

/// A directory may change between runs, so its Rust files and manifests stand for a commit's hash.
fn digest_of_sources(directory: &Path) -> io::Result<String> {
    let mut digests = Vec::new();
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() && name != "target" && !name.starts_with('.') {
            digests.push((name, digest_of_sources(&entry.path())?));
        } else if [".rs", ".toml", ".lock"].iter().any(|extension| name.ends_with(extension)) {
            digests.push((name, digest(&fs::read(entry.path())?)));
        }
    }
    digests.sort();
    Ok(digest(&digests))
}
