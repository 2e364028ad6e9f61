//! What a user pays to build: a clean debug build of a crate with one staged function, against one
//! with one `async-trait` method. It needs the network if those crates are not yet downloaded.

use staged_benches::report::{Report, Unit};
use staged_benches::{Figures, Filter, Row};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

const ROUNDS: usize = 3;

const OURS: &str = "
use staged::{staged, Next};

#[staged]
pub fn power(base: Next<i64>, exp: u32) -> Next<i64> {
    if exp == 0 { next!(1) } else { next!(prev!(base) * prev!(power(base, exp - 1))) }
}";

const THEIRS: &str = "
#[async_trait::async_trait]
pub trait Power {
    async fn power(&self, base: i64, exp: u32) -> i64 { base.pow(exp) }
}";

fn main() -> io::Result<()> {
    if !Filter::from_args().wants_workload(Filter::BUILD) {
        return Ok(());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let ours = Crate::create("ours", &format!("staged = {{ path = {root:?} }}"), OURS)?;
    let theirs = Crate::create("theirs", "async-trait = \"0.1\"", THEIRS)?;
    let mut best = Figures { ours: f64::INFINITY, theirs: f64::INFINITY };
    for _ in 0..ROUNDS {
        best.ours = best.ours.min(ours.clean_build_seconds()?);
        best.theirs = best.theirs.min(theirs.clean_build_seconds()?);
    }
    let row = Row::new("clean, one function", "`async-trait`").goal(1.25);
    let mut report = Report::default();
    report.print(Filter::BUILD, &row, Unit::Seconds, best);
    report.finish();
    Ok(())
}

struct Crate {
    directory: PathBuf,
}

impl Crate {
    fn create(name: &str, dependency: &str, source: &str) -> io::Result<Self> {
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build").join(name);
        fs::create_dir_all(directory.join("src"))?;
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2021\"\n");
        let manifest = format!("{package}[dependencies]\n{dependency}\n[workspace]\n");
        fs::write(directory.join("Cargo.toml"), manifest)?;
        fs::write(directory.join("src/lib.rs"), source)?;
        let created = Self { directory };
        created.cargo(&["fetch"])?;
        Ok(created)
    }

    fn clean_build_seconds(&self) -> io::Result<f64> {
        self.cargo(&["clean"])?;
        let start = Instant::now();
        self.cargo(&["build", "--offline"])?;
        Ok(start.elapsed().as_secs_f64())
    }

    fn cargo(&self, args: &[&str]) -> io::Result<()> {
        let status = Command::new(env!("CARGO"))
            .args(args)
            .arg("--quiet")
            .current_dir(&self.directory)
            .env("CARGO_TARGET_DIR", "target")
            // Cargo would build `staged` incrementally here, as it does no crate from a registry.
            .env("CARGO_INCREMENTAL", "0")
            // A compiler cache would make the build anything but clean.
            .env("RUSTC_WRAPPER", "")
            .status()?;
        if status.success() {
            return Ok(());
        }
        Err(io::Error::other(format!("`cargo {}` failed", args.join(" "))))
    }
}
