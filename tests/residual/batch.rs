//! Compiles many residual functions as one program, since to start rustc and link takes longer than any of them.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Adds the boundary's source to the batch, to be compared with its stage 2 on each list of arguments.
macro_rules! agree {
    ($batch:ident, $boundary:expr $(, ($($argument:expr),*))+) => {{
        let boundary = $boundary;
        let runs = [$((stringify!($($argument),*), $crate::world::observe(|| boundary.stage2($($argument),*)))),+];
        $batch.add(stringify!($boundary), &boundary.residual("specialized"), &runs);
    }};
}

#[derive(Default)]
pub struct Batch {
    modules: String,
    calls: String,
    /// What is called, and the line that it must print.
    expected: Vec<(String, String)>,
}

impl Batch {
    pub fn add(&mut self, name: &str, source: &str, runs: &[(&str, String)]) {
        let module = format!("case_{}", self.expected.len());
        writeln!(self.modules, "mod {module} {{\n#[allow(unused_imports)]\nuse crate::world::*;\n{source}}}").unwrap();
        for (arguments, outcome) in runs {
            writeln!(self.calls, "println!(\"{{}}\", observe(|| {module}::specialized({arguments})));").unwrap();
            self.expected.push((format!("{module}: {name} on ({arguments})"), outcome.clone()));
        }
    }

    /// The build is a debug one, in which LLVM turns no call into a jump.
    pub fn check(&self, name: &str) {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("residual").join(name);
        fs::create_dir_all(&directory).unwrap();
        let (modules, calls, world) = (&self.modules, &self.calls, include_str!("world.rs"));
        let main = format!(
            "#[allow(dead_code)]\nmod world {{\n{world}}}\nuse world::*;\n{modules}\nfn main() {{\n{calls}}}\n"
        );
        fs::write(directory.join("main.rs"), main).unwrap();

        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        succeed(rustc.current_dir(&directory).args(["main.rs", "--edition=2021", "-Dwarnings"]));
        let printed = succeed(&mut Command::new(directory.join("main")));
        assert_eq!(printed.lines().count(), self.expected.len());
        for (line, (case, expected)) in printed.lines().zip(&self.expected) {
            assert_eq!(line, expected, "{case}, in {}", directory.display());
        }
    }
}

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}
