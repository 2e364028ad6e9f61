//! Which target the macro is expanding in, and that target's index.

use super::index::CrateIndex;
use super::skim::skim;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The process that has loaded the macro.
pub enum HostProcess {
    /// rustc, clippy or rustdoc, which is here for one target.
    Compiler { root: PathBuf },
    /// rust-analyzer, which serves every target for as long as it runs, and does not say which one is meant.
    Editor,
    /// Anything else, such as the compiler of a doctest.
    Other,
}

impl HostProcess {
    pub fn current() -> &'static HostProcess {
        static HOST: OnceLock<HostProcess> = OnceLock::new();
        HOST.get_or_init(|| HostProcess::of(&arguments(), &env::var("CARGO_CRATE_NAME").unwrap_or_default()))
    }

    /// A doctest inherits the variables of its library, but is not compiled under that name.
    pub fn of(arguments: &[String], crate_name: &str) -> HostProcess {
        let program = arguments.first().and_then(|path| Path::new(path).file_name()?.to_str()).unwrap_or("");
        if program.contains("analyzer") || program.contains("proc-macro-srv") {
            return HostProcess::Editor;
        }
        let is_target = arguments.windows(2).any(|pair| pair[0] == "--crate-name" && pair[1] == crate_name);
        match arguments.iter().find(|argument| argument.ends_with(".rs") && !argument.starts_with('-')) {
            Some(root) if is_target => HostProcess::Compiler { root: root.into() },
            _ => HostProcess::Other,
        }
    }

    /// The files that may be the target's root, the likeliest first.
    pub fn roots(&self) -> Vec<PathBuf> {
        match (self, env::var_os("CARGO_MANIFEST_DIR")) {
            (HostProcess::Compiler { root }, _) => vec![root.clone()],
            (HostProcess::Editor, Some(package)) => {
                roots_of_package(Path::new(&package), &env::var("CARGO_CRATE_NAME").unwrap_or_default())
            }
            _ => Vec::new(),
        }
    }

    pub fn index(&self, root: &Path) -> Arc<CrateIndex> {
        static KNOWN: Mutex<Vec<(PathBuf, Arc<CrateIndex>)>> = Mutex::new(Vec::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(at) = known.iter().position(|(known, _)| known == root) {
            if !matches!(self, HostProcess::Editor) || known[at].1.is_current() {
                return known[at].1.clone();
            }
            known.swap_remove(at);
        }
        let index = Arc::new(skim(root));
        known.push((root.to_owned(), index.clone()));
        index
    }
}

/// Where Cargo looks for a target called `name`, and then every source file that the manifest names.
pub fn roots_of_package(package: &Path, name: &str) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    for folder in ["src/bin", "tests", "examples", "benches"] {
        for entry in package.join(folder).read_dir().into_iter().flatten().flatten() {
            let path = entry.path();
            if path.file_stem().is_some_and(|stem| stem.to_string_lossy().replace('-', "_") == name) {
                roots.push(if path.is_dir() { path.join("main.rs") } else { path });
            }
        }
    }
    let manifest = std::fs::read_to_string(package.join("Cargo.toml")).unwrap_or_default();
    let named = manifest.split(['"', '\'']).filter(|text| text.ends_with(".rs"));
    for file in ["src/lib.rs", "src/main.rs", "build.rs"].into_iter().chain(named) {
        roots.push(package.join(file));
    }
    roots.retain(|root| root.is_file());
    roots
}

/// The command line of the process, with each `@file` read.
fn arguments() -> Vec<String> {
    let mut arguments = Vec::new();
    for argument in env::args_os() {
        let argument = argument.to_string_lossy();
        match argument.strip_prefix('@').and_then(|list| std::fs::read_to_string(list).ok()) {
            Some(list) => arguments.extend(list.lines().map(str::to_owned)),
            None => arguments.push(argument.into_owned()),
        }
    }
    arguments
}

/// Whether an overflow panics in the crate that is being compiled. Stable Rust has no `cfg` for it.
pub fn checks_overflow() -> bool {
    static CHECKS: OnceLock<bool> = OnceLock::new();
    *CHECKS.get_or_init(|| overflow_setting(&arguments()))
}

pub(super) fn overflow_setting(arguments: &[String]) -> bool {
    let setting = |name: &str| {
        let spelled = |argument: &String| argument.replace('_', "-").replace("--codegen=", "").replace("-C", "");
        let mut options =
            arguments
                .iter()
                .rev()
                .map(|argument| if argument == "-O" { "opt-level=3".to_owned() } else { spelled(argument) });
        let value = options.find_map(|option| {
            Some(option.strip_prefix(name).filter(|rest| rest.is_empty() || rest.starts_with('='))?.to_owned())
        })?;
        Some(!["=0", "=n", "=no", "=off", "=false"].contains(&value.as_str()))
    };
    setting("overflow-checks")
        .or_else(|| setting("debug-assertions"))
        .unwrap_or_else(|| setting("opt-level") != Some(true))
}
