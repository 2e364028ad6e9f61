//! The tester's command line.

use std::error::Error;
use std::fmt::Debug;
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use staged_tester::campaign::Report;
use staged_tester::compare::{self, Baseline, Comparison};
use staged_tester::growth::{Shape, SIZES};
use staged_tester::mode::{Feature, Mode};
use staged_tester::plain::{self, kind::Kind, print::Dialect};
use staged_tester::toolchain::Toolchain;
use staged_tester::{generate, late, print, reference};

const USAGE: &str = "\
usage: staged-tester run MODE SEEDS [OPTIONS]    test programs, and shrink one for each fault
       staged-tester find MODE SEEDS [OPTIONS]   the same, without shrinking
       staged-tester show MODE SEEDS [OPTIONS]   print both forms and the expected events
       staged-tester growth [OPTIONS]            compare 300 stage-1 branches with 30
       staged-tester compare COMMIT MODE SEEDS [OPTIONS]
                                                 compare with a commit, or with a checkout in a directory

MODE   core, mixed, recursion, infer, residual, mutation, plain, plain-late or late
SEEDS  one seed, or a range such as 0..1000

--without FEATURE,..   leave these constructs out of the programs; in the last three modes, these kinds
--workspace DIRECTORY  test another checkout of `staged`";

type Fallible<T> = Result<T, Box<dyn Error>>;

struct Options<Construct = Feature> {
    excluded: Vec<Construct>,
    workspace: PathBuf,
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    dispatch(&arguments.iter().map(String::as_str).collect::<Vec<_>>()).unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(2)
    })
}

fn dispatch(arguments: &[&str]) -> Fallible<ExitCode> {
    match *arguments {
        ["-h" | "--help"] => println!("{USAGE}"),
        ["growth", ref rest @ ..] => growth(&options(rest)?)?,
        ["compare", baseline, mode, seeds, ref rest @ ..] => {
            return compare_with(baseline, named(mode, &Mode::ALL)?, range(seeds)?, &options(rest)?);
        }
        ["show", "late", seeds, ref rest @ ..] => {
            show_late(range(seeds)?, &options_among(rest, late::program::Kind::ALL)?);
        }
        [command @ ("run" | "find"), "late", seeds, ref rest @ ..] => {
            return test_late(range(seeds)?, &options_among(rest, late::program::Kind::ALL)?, command == "run");
        }
        ["show", mode @ ("plain" | "plain-late"), seeds, ref rest @ ..] => {
            show_plain(dialect(mode), range(seeds)?, &options_among(rest, Kind::ALL)?)
        }
        [command @ ("run" | "find"), mode @ ("plain" | "plain-late"), seeds, ref rest @ ..] => {
            return test_plain(dialect(mode), range(seeds)?, &options_among(rest, Kind::ALL)?, command == "run");
        }
        [command @ ("run" | "find" | "show"), mode, seeds, ref rest @ ..] => {
            let (mode, seeds, options) = (named(mode, &Mode::ALL)?, range(seeds)?, options(rest)?);
            if command != "show" {
                return test(mode, seeds, &options, command == "run");
            }
            seeds.for_each(|seed| show(mode, seed, &options));
        }
        _ => return Err(USAGE.into()),
    }
    Ok(ExitCode::SUCCESS)
}

fn options(arguments: &[&str]) -> Fallible<Options> {
    options_among(arguments, &Feature::ALL.map(|(feature, _)| feature))
}

fn options_among<T: Copy + Debug>(mut arguments: &[&str], constructs: &[T]) -> Fallible<Options<T>> {
    let mut options = Options { excluded: Vec::new(), workspace: Toolchain::own_workspace() };
    loop {
        match *arguments {
            [] => return Ok(options),
            ["--workspace", directory, ..] => options.workspace = directory.into(),
            ["--without", names, ..] => {
                for name in names.split(',') {
                    options.excluded.push(named(name, constructs)?);
                }
            }
            _ => return Err(USAGE.into()),
        }
        arguments = &arguments[2..];
    }
}

fn named<T: Copy + Debug>(name: &str, choices: &[T]) -> Fallible<T> {
    let found = choices.iter().find(|choice| format!("{choice:?}").eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| format!("`{name}` is not one of {choices:?}").into())
}

fn range(text: &str) -> Fallible<Range<u64>> {
    let bounds = match text.split_once("..") {
        Some((start, end)) => start.parse().ok().zip(end.parse().ok()),
        None => text.parse().ok().map(|seed: u64| (seed, seed.saturating_add(1))),
    };
    let seeds = bounds.map(|(start, end)| start..end).filter(|seeds| !seeds.is_empty());
    seeds.ok_or_else(|| format!("`{text}` is neither a seed nor a range with seeds in it, such as 0..1000").into())
}

fn test(mode: Mode, seeds: Range<u64>, options: &Options, shrinks: bool) -> Fallible<ExitCode> {
    let toolchain = Toolchain::new(&options.workspace)?;
    let mut report = Report::gather(&toolchain, mode, seeds, &options.excluded, |report| eprintln!("{report}"))?;
    println!("# {report}\n");
    let code = if report.findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    report.findings.sort_by_key(|finding| std::cmp::Reverse(finding.seeds.len()));
    for finding in report.findings {
        println!("{}", if shrinks { finding.shrink(&toolchain, mode)? } else { finding });
    }
    Ok(code)
}

fn compare_with(baseline: &str, mode: Mode, seeds: Range<u64>, options: &Options) -> Fallible<ExitCode> {
    let store = compare::default_store();
    let mut baseline = Baseline::find(baseline, &Toolchain::own_workspace(), &store)?;
    let toolchain = compare::toolchain(&options.workspace, &store)?;
    let progress = |comparison: &Comparison| eprintln!("{comparison}");
    let comparison = Comparison::gather(&mut baseline, &toolchain, mode, seeds, &options.excluded, progress)?;
    println!("# {comparison}\n");
    comparison.findings.iter().for_each(|finding| println!("{finding}"));
    Ok(if comparison.passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn show(mode: Mode, seed: u64, options: &Options) {
    let program = generate::program(mode, seed, &options.excluded);
    println!("// Seed {seed}, edition {}\n{}", program.edition.year(), print::marked(&program));
    println!("// Plain\n{}", print::plain(&program));
    for record in reference::split(&program).unwrap_or_default() {
        println!("// {record}");
    }
}

fn dialect(mode: &str) -> Dialect {
    if mode == "plain" {
        Dialect::Infer
    } else {
        Dialect::Late
    }
}

fn test_plain(dialect: Dialect, seeds: Range<u64>, options: &Options<Kind>, shrinks: bool) -> Fallible<ExitCode> {
    let toolchain = Toolchain::new(&options.workspace)?;
    let report =
        plain::report::Report::gather(&toolchain, dialect, seeds, &options.excluded, |counts| eprintln!("{counts}"))?;
    println!("{report}");
    let code = if report.findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    for finding in report.findings {
        println!("{}", if shrinks { finding.shrink(&toolchain)? } else { finding });
    }
    Ok(code)
}

fn show_plain(dialect: Dialect, seeds: Range<u64>, options: &Options<Kind>) {
    for seed in seeds {
        let program = plain::generate::program(seed, &options.excluded);
        println!("// Seed {seed}, edition {}, {:?}", program.edition.year(), program.kinds());
        println!("{}", plain::print::module(&program, dialect));
    }
}

fn test_late(seeds: Range<u64>, options: &Options<late::program::Kind>, shrinks: bool) -> Fallible<ExitCode> {
    let toolchain = Toolchain::new(&options.workspace)?;
    let report = late::report::Report::gather(&toolchain, seeds, &options.excluded, |counts| eprintln!("{counts}"))?;
    println!("{report}");
    let code = if report.findings.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    for finding in report.findings {
        println!("{}", if shrinks { finding.shrink(&toolchain)? } else { finding });
    }
    Ok(code)
}

fn show_late(seeds: Range<u64>, options: &Options<late::program::Kind>) {
    for seed in seeds {
        let program = late::generate::program(seed, &options.excluded);
        println!("// Seed {seed}, edition {}, {:?}", program.edition.year(), program.kinds());
        println!("{}", late::print::module(&program, late::print::Dialect::Late, 0));
    }
}

fn growth(options: &Options) -> Fallible<()> {
    let toolchain = Toolchain::new(&options.workspace)?;
    let [small, large] = SIZES;
    println!("| Shape | Tokens, {small} | Tokens, {large} | Ratio | Seconds, {small} | Seconds, {large} | Ratio |");
    println!("|---|---|---|---|---|---|---|");
    for shape in Shape::ALL {
        let (few, many) = (shape.tokens(&toolchain, small)?, shape.tokens(&toolchain, large)?);
        let quick = shape.build_time(&toolchain, small)?.as_secs_f64();
        let slow = shape.build_time(&toolchain, large)?.as_secs_f64();
        let (tokens, time) = (many as f64 / few as f64, slow / quick);
        println!("| {shape:?} | {few} | {many} | {tokens:.1} | {quick:.2} | {slow:.2} | {time:.1} |");
    }
    Ok(())
}
