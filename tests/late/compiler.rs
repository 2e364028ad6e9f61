//! Compiles a program against the `staged` that these tests were built with.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::OnceLock;
use std::{env, fs};

pub fn rustc() -> String {
    env::var("RUSTC").unwrap_or_else(|_| "rustc".to_owned())
}

/// Runs `compiler` on `source`. The program is left in [`directory`] as `main`.
pub fn compile(compiler: &str, name: &str, source: &str, arguments: &[&str]) -> Output {
    with_library(library(), compiler, name, source, arguments)
}

pub fn directory(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("late").join(name)
}

fn with_library(library: &Path, compiler: &str, name: &str, source: &str, arguments: &[&str]) -> Output {
    fs::create_dir_all(directory(name)).unwrap();
    fs::write(directory(name).join("main.rs"), source).unwrap();
    let mut command = Command::new(compiler);
    command.current_dir(directory(name)).args(["main.rs", "--edition=2021"]).args(arguments);
    command.arg(format!("--extern=staged={}", library.display())).arg("-L").arg(library.parent().unwrap());
    command.output().unwrap_or_else(|error| panic!("cannot run `{compiler}`: {error}"))
}

/// Cargo keeps a build for each set of features, so this is the newest that has `explain`.
fn library() -> &'static Path {
    static FOUND: OnceLock<PathBuf> = OnceLock::new();
    FOUND.get_or_init(|| {
        let files = fs::read_dir(env::current_exe().unwrap().parent().unwrap()).unwrap();
        let mut builds: Vec<PathBuf> = files.map(|file| file.unwrap().path()).collect();
        builds.retain(|path| {
            let name = path.file_name().unwrap().to_string_lossy();
            name.starts_with("libstaged-") && name.ends_with(".rlib")
        });
        builds.sort_by_key(|path| path.metadata().unwrap().modified().unwrap());
        let probe = "#[staged::staged(explain)] fn f() {} fn main() {}";
        let has_explain =
            |path: &PathBuf| with_library(path, &rustc(), "probe", probe, &["--emit=metadata"]).status.success();
        builds.into_iter().rfind(has_explain).expect("`staged` is built beside this test")
    })
}
