//! Each case makes one mistake, and the `.stderr` beside it is all that the user sees.
//!
//! `TRYBUILD=overwrite cargo test -p staged-ui` rewrites the messages.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The names in `directory`, less their extensions, of the entries that `keep` accepts.
fn names(directory: &str, keep: impl Fn(&Path) -> bool) -> BTreeSet<String> {
    let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| keep(path)).map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

fn topics() -> BTreeSet<String> {
    names(".", |path| path.is_dir() && !["followed", "target", "wip"].iter().any(|other| path.ends_with(other)))
}

/// The modules at the top level of `followed/FILE.rs`.
fn modules(file: &str) -> BTreeSet<String> {
    let source = fs::read_to_string(format!("followed/{file}.rs")).unwrap_or_default();
    let names = source.lines().filter_map(|line| line.strip_prefix("mod ")?.split([' ', ';']).next());
    names.map(|name| name.trim_start_matches("r#").to_owned()).collect()
}

#[test]
fn each_mistake_gets_its_message() {
    let cases = trybuild::TestCases::new();
    for topic in topics() {
        cases.compile_fail(format!("{topic}/*.rs"));
    }
}

#[test]
fn each_help_is_followed() {
    let has_help = |path: &Path| {
        path.extension().is_some_and(|extension| extension == "stderr")
            && fs::read_to_string(path).unwrap().contains("help: ")
    };
    assert_eq!(modules("main"), topics(), "`followed/main.rs` needs a module for each topic");
    let mut faults = Vec::new();
    for topic in topics() {
        let followed = modules(&topic);
        for case in names(&topic, has_help).difference(&followed) {
            faults.push(format!("`followed/{topic}.rs` needs `mod {case}`, which does what that case's help says"));
        }
        for module in followed.difference(&names(&topic, Path::is_file)) {
            faults.push(format!("`followed/{topic}.rs` has `mod {module}`, but there is no such case"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
