//! Compiles many modules as one binary, runs it, and tells what became of each.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::ast::Edition;
use crate::toolchain::{Diagnostic, Scratch, Toolchain};
use crate::transcript::Record;

/// A program runs in milliseconds, so one that prints nothing for this long is stuck.
const PATIENCE: Duration = Duration::from_secs(10);
/// Starts the binary with at most a gibibyte, since a stage 1 that runs away also allocates.
const LAUNCHER: &str = "ulimit -c 0; ulimit -v 1048576; exec ./main $0";

/// The names and sources of the files of a module `library`, which all the modules of a batch may use.
pub type Library = &'static [(&'static str, &'static str)];

/// The source of a module with a `pub fn run(early: usize)`.
pub struct Module {
    pub edition: Edition,
    pub source: String,
}

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub records: Vec<Record>,
}

pub fn run(toolchain: &Toolchain, modules: &[Module]) -> io::Result<Vec<Outcome>> {
    run_with(toolchain, modules, &[("mod.rs", "")])
}

pub fn run_with(toolchain: &Toolchain, modules: &[Module], library: Library) -> io::Result<Vec<Outcome>> {
    let scratch = Scratch::new()?;
    let folder = scratch.path().join("library");
    fs::create_dir(&folder)?;
    library.iter().try_for_each(|(name, source)| fs::write(folder.join(name), source))?;
    for (index, module) in modules.iter().enumerate() {
        fs::write(scratch.path().join(format!("program{index}.rs")), &module.source)?;
    }
    let outcomes = vec![Outcome::default(); modules.len()];
    let mut batch = Batch { toolchain, directory: scratch.path(), outcomes };
    for edition in [Edition::E2021, Edition::E2024] {
        let members = (0..modules.len()).filter(|&index| modules[index].edition == edition);
        batch.settle(edition, members.collect())?;
    }
    Ok(batch.outcomes)
}

struct Batch<'a> {
    toolchain: &'a Toolchain,
    directory: &'a Path,
    outcomes: Vec<Outcome>,
}

impl Batch<'_> {
    /// Compiles the members, leaving out those with errors until the rest build, and runs those.
    fn settle(&mut self, edition: Edition, mut members: Vec<usize>) -> io::Result<()> {
        while !members.is_empty() {
            fs::write(self.directory.join("main.rs"), main_source(&members))?;
            let diagnostics = self.toolchain.compile(self.directory, edition)?;
            let (errors, warnings): (Vec<_>, Vec<_>) =
                diagnostics.into_iter().partition(|diagnostic| diagnostic.is_error);
            if errors.is_empty() {
                for (index, warning) in attribute(warnings, &members) {
                    self.outcomes[index].warnings.push(warning);
                }
                return self.execute(&members);
            }
            let blamed = attribute(errors, &members);
            if blamed.is_empty() {
                let second_half = members.split_off(members.len() / 2);
                self.settle(edition, second_half)?;
            }
            for (index, error) in blamed {
                self.outcomes[index].errors.push(error);
            }
            members.retain(|&index| self.outcomes[index].errors.is_empty());
        }
        Ok(())
    }

    /// Runs the binary, and again from the next member whenever one brings it down.
    fn execute(&mut self, members: &[usize]) -> io::Result<()> {
        let mut position = 0;
        while position < members.len() {
            let (output, ending) = self.launch(position)?;
            for line in output.lines() {
                match line {
                    "done" => position += 1,
                    _ => self.outcomes[members[position]].records.push(Record::parse(line)),
                }
            }
            if let Some(&index) = members.get(position) {
                self.outcomes[index].records.push(Record::new("crash", Vec::new(), &ending));
                position += 1;
            }
        }
        Ok(())
    }

    /// What the binary printed, and how it ended.
    fn launch(&self, first: usize) -> io::Result<(String, String)> {
        let log = self.directory.join("output.txt");
        let mut command = Command::new("sh");
        command.current_dir(self.directory).args(["-c", LAUNCHER]);
        command.arg(first.to_string()).stdout(File::create(&log)?).stderr(Stdio::null());
        let (mut child, mut printed, mut since) = (command.spawn()?, 0, Instant::now());
        let ending = loop {
            if let Some(status) = child.try_wait()? {
                break status.to_string();
            }
            let length = fs::metadata(&log)?.len();
            if length > printed {
                (printed, since) = (length, Instant::now());
            } else if since.elapsed() > PATIENCE {
                child.kill()?;
                child.wait()?;
                break "timed out".to_owned();
            }
            std::thread::sleep(Duration::from_millis(5));
        };
        Ok((fs::read_to_string(log)?, ending))
    }
}

fn main_source(members: &[usize]) -> String {
    let modules: String = members.iter().map(|index| format!("mod program{index};\n")).collect();
    let entries: String = members.iter().map(|index| format!("program{index}::run, ")).collect();
    format!("#![forbid(unsafe_code)]\n#[macro_use]\nmod library;\n{modules}fn main() {{ support::run_all(&[{entries}]); }}\n")
}

/// Pairs each diagnostic with the member that it points into. A lone member gets them all.
fn attribute(diagnostics: Vec<Diagnostic>, members: &[usize]) -> Vec<(usize, Diagnostic)> {
    let owner = |diagnostic: &Diagnostic| match members {
        [only] => Some(*only),
        _ => diagnostic.files.iter().find_map(|file| file.strip_prefix("program")?.parse().ok()),
    };
    diagnostics.into_iter().filter_map(|diagnostic| Some((owner(&diagnostic)?, diagnostic))).collect()
}
