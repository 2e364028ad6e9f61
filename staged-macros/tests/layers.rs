//! A module imports only from its own layer and from those before it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 12] =
    ["util", "syntax", "stdlib", "items", "lower", "desugar", "typing", "infer", "check", "plan", "emit", "backends"];

/// These stand above the layers. Unit tests may use `testing` to run every pass.
const DRIVERS: [&str; 3] = ["lib.rs", "compile.rs", "testing.rs"];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The top-level modules that `code` names, in a module `depth` levels below the crate's root.
fn named_modules(code: &str, depth: usize) -> Vec<String> {
    let mut found = Vec::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for rest in code.split(&root).skip(1) {
            let paths = rest
                .strip_prefix('{')
                .map_or(vec![rest], |group| group.split(';').next().unwrap().split(',').collect());
            let first_word =
                |path: &str| path.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
            found.extend(paths.into_iter().map(first_word));
        }
    }
    found
}

fn forbidden_imports(layer: usize, code: &str, depth: usize) -> Vec<String> {
    let is_later =
        |name: &String| LAYERS[layer + 1..].contains(&name.as_str()) || DRIVERS.contains(&&*format!("{name}.rs"));
    named_modules(code, depth).into_iter().filter(is_later).collect()
}

#[test]
fn no_module_imports_from_a_later_layer() {
    let mut faults = Vec::new();
    for (layer, name) in LAYERS.iter().enumerate() {
        for file in
            files_in(&source_folder().join(name)).iter().filter(|file| !file.to_string_lossy().ends_with("tests.rs"))
        {
            let (path, text) = (file.strip_prefix(source_folder()).unwrap(), fs::read_to_string(file).unwrap());
            let depth = path.components().count() - usize::from(path.ends_with("mod.rs"));
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            faults.extend(
                forbidden_imports(layer, code, depth).iter().map(|later| format!("{} uses {later}", path.display())),
            );
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn every_module_is_in_a_layer() {
    for entry in fs::read_dir(source_folder()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(LAYERS.contains(&name.as_str()) || DRIVERS.contains(&name.as_str()), "{name} is in no layer");
    }
}

#[test]
fn an_import_is_seen_in_a_group_and_through_super() {
    let code = "use crate::{util::names, emit}; fn f() { super::super::check::g(); crate::syntax::h() }";
    assert_eq!(forbidden_imports(1, code, 2), ["emit", "check"]);
}
