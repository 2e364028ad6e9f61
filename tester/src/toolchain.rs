//! Calls rustc directly, against libraries that are built once.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

use crate::ast::Edition;

/// An error or a warning from rustc.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub is_error: bool,
    /// The error's number or the lint's name; empty for a macro's own errors.
    pub code: String,
    pub message: String,
    pub rendered: String,
    /// The stems of the files that it points into, through macro calls too.
    pub files: Vec<String>,
}

/// A directory that is removed when this is dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("staged-tester-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = std::env::temp_dir().join(name);
        fs::create_dir_all(&path)?;
        Ok(Scratch(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // Nothing is lost if some temporary files stay.
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// `staged` and the support library, built and copied so that a later build cannot disturb a run.
pub struct Toolchain {
    libraries: Scratch,
    staged: PathBuf,
    /// The tester's own libraries, which programs may name.
    added: Vec<&'static str>,
}

impl Toolchain {
    /// The workspace that the tester was built in.
    pub fn own_workspace() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
    }

    /// Builds the `staged` of `workspace`.
    pub fn new(workspace: &Path) -> io::Result<Toolchain> {
        require_checkout(workspace)?;
        Toolchain::build(workspace, &["--package=staged", "--all-features"])
    }

    /// Takes the libraries from a `cargo build` in `directory`. `staged` must be among them.
    pub fn build(directory: &Path, arguments: &[&str]) -> io::Result<Toolchain> {
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.arg("build").args(arguments);
        cargo.arg("--message-format=json-render-diagnostics");
        let built = succeed(cargo.current_dir(directory))?;
        let libraries = Scratch::new()?;
        let mut staged = None;
        for message in json_lines(&built.stdout) {
            let files = message["filenames"].as_array().into_iter().flatten();
            for file in files.filter_map(Value::as_str).map(Path::new) {
                let extension = file.extension().unwrap_or_default();
                if extension == "rlib" || extension == std::env::consts::DLL_EXTENSION {
                    let copy = libraries.path().join(file.file_name().unwrap_or_default());
                    fs::copy(file, &copy)?;
                    if message["target"]["name"] == "staged" {
                        staged = Some(copy);
                    }
                }
            }
        }
        let staged = staged.ok_or_else(|| io::Error::other("cargo built no library named `staged`"))?;
        Toolchain { libraries, staged, added: Vec::new() }.with_library("support", include_str!("support.rs"), &[])
    }

    /// Compiles one more library for programs to use.
    pub fn with_library(mut self, name: &'static str, source: &str, dependencies: &[&str]) -> io::Result<Toolchain> {
        let file = format!("{name}.rs");
        fs::write(self.libraries.path().join(&file), source)?;
        let mut command = rustc();
        command.current_dir(self.libraries.path()).args([&file, "--crate-type=lib", "--edition=2021", "-L."]);
        succeed(command.args(dependencies.iter().map(|dependency| format!("--extern={dependency}"))))?;
        self.added.push(name);
        Ok(self)
    }

    /// A command that compiles `main.rs` in `directory`.
    pub fn command(&self, directory: &Path, edition: Edition) -> Command {
        let mut command = rustc();
        command.current_dir(directory).args(["main.rs", "--edition", edition.year()]);
        // As Cargo does, so that the macro reads the crate.
        command.args(["--crate-name", "main"]).env("CARGO_CRATE_NAME", "main");
        command.args(["-Ccodegen-units=1", "-Cdebug-assertions=off", "-Coverflow-checks=on", "-Cstrip=debuginfo"]);
        command.arg("-L").arg(self.libraries.path());
        command.args(self.added.iter().map(|name| format!("--extern={name}")));
        command.arg(format!("--extern=staged={}", self.staged.display()));
        command
    }

    /// Compiles `main.rs` in `directory` to `main`. If that fails, there is an error in the result.
    pub fn compile(&self, directory: &Path, edition: Edition) -> io::Result<Vec<Diagnostic>> {
        let output = self.command(directory, edition).arg("--error-format=json").output()?;
        let mut diagnostics: Vec<Diagnostic> = json_lines(&output.stderr).filter_map(diagnostic).collect();
        if !output.status.success() && !diagnostics.iter().any(|diagnostic| diagnostic.is_error) {
            diagnostics.push(Diagnostic {
                is_error: true,
                code: String::new(),
                message: format!("rustc crashed ({})", output.status),
                rendered: String::from_utf8_lossy(&output.stderr).lines().rev().take(20).collect(),
                files: Vec::new(),
            });
        }
        Ok(diagnostics)
    }
}

pub fn require_checkout(workspace: &Path) -> io::Result<()> {
    if !workspace.join("Cargo.toml").is_file() {
        return Err(io::Error::other(format!("{} is not a checkout of `staged`", workspace.display())));
    }
    Ok(())
}

pub fn rustc() -> Command {
    Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
}

/// Runs a command, and turns its failure into an error with what it printed.
pub fn succeed(command: &mut Command) -> io::Result<Output> {
    let output = command.output()?;
    if !output.status.success() {
        let (program, errors) = (command.get_program().display(), String::from_utf8_lossy(&output.stderr));
        return Err(io::Error::other(format!("{program} failed:\n{errors}")));
    }
    Ok(output)
}

fn json_lines(bytes: &[u8]) -> impl Iterator<Item = Value> + '_ {
    bytes.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok())
}

fn diagnostic(json: Value) -> Option<Diagnostic> {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let is_error = json["level"].as_str()?.starts_with("error");
    let mut files = Vec::new();
    for mut span in json["spans"].as_array()? {
        while let Some(file) = span["file_name"].as_str() {
            files.push(file.trim_end_matches(".rs").to_owned());
            span = &span["expansion"]["span"];
        }
    }
    let message = text(&json["message"]);
    let is_summary = files.is_empty() && (!is_error || message.starts_with("aborting due to"));
    let (code, rendered) = (text(&json["code"]["code"]), text(&json["rendered"]));
    (!is_summary).then_some(Diagnostic { is_error, code, message, rendered, files })
}
