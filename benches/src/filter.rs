//! Which rows the command line asks for.

use crate::workloads;

/// Patterns of the form `WORKLOAD` or `WORKLOAD/TEXT`. With none, every row is wanted.
#[derive(Debug, Default)]
pub struct Filter {
    patterns: Vec<Pattern>,
}

#[derive(Debug)]
struct Pattern {
    workload: String,
    text: String,
}

impl Filter {
    /// The workload that has a program of its own.
    pub const BUILD: &'static str = "build";

    /// Reads the command line, skipping flags such as the `--bench` that Cargo adds.
    /// Exits with a message if it names an unknown workload.
    pub fn from_args() -> Self {
        let args = std::env::args().skip(1).filter(|arg| !arg.starts_with('-'));
        Self::parse(args).unwrap_or_else(|message| {
            eprintln!("error: {message}");
            std::process::exit(2)
        })
    }

    fn parse(args: impl Iterator<Item = String>) -> Result<Self, String> {
        let names = workloads::ALL.iter().map(|&(name, _)| name);
        let known: Vec<&str> = names.chain([Self::BUILD]).collect();
        let mut patterns = Vec::new();
        for arg in args {
            let (workload, text) = arg.split_once('/').unwrap_or((&arg, ""));
            if !known.contains(&workload) {
                let known = known.join(", ");
                return Err(format!("no workload `{workload}`; there are: {known}"));
            }
            patterns.push(Pattern { workload: workload.to_owned(), text: text.to_owned() });
        }
        Ok(Self { patterns })
    }

    /// Whether any row of `workload` may be wanted.
    pub fn wants_workload(&self, workload: &str) -> bool {
        self.patterns.is_empty() || self.patterns.iter().any(|p| p.workload == workload)
    }

    pub(crate) fn wants_row(&self, workload: &str, title: &str) -> bool {
        let matches = |p: &Pattern| p.workload == workload && title.contains(&p.text);
        self.patterns.is_empty() || self.patterns.iter().any(matches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(arg: &str) -> Result<Filter, String> {
        Filter::parse([arg.to_owned()].into_iter())
    }

    #[test]
    fn text_after_the_slash_picks_rows_of_one_workload() {
        let filter = parse("build/clean").unwrap();
        assert!(filter.wants_row("build", "a clean build"));
        assert!(!filter.wants_row("build", "a rebuild"));
        assert!(!filter.wants_row("sparse", "a clean build"));
    }

    #[test]
    fn an_unknown_workload_is_refused() {
        assert!(parse("biuld").unwrap_err().contains("no workload `biuld`"));
    }
}
