//! The other files of a program's crate, and the ways in which it names their items.

use std::collections::BTreeSet;

use super::program::Imports;
use crate::batch::Library;
use crate::plain::fixtures::{is_in_word, words};

const TYPES: &str = include_str!("library/model.rs");
const HELPERS: &str = include_str!("library/helpers.rs");
const EFFECTS: &str = include_str!("library/effects.rs");

pub const LIBRARY: Library = &[
    ("mod.rs", include_str!("library/mod.rs")),
    ("macros.rs", include_str!("library/macros.rs")),
    ("decoys.rs", include_str!("library/decoys.rs")),
    ("driver.rs", include_str!("library/driver.rs")),
    ("model.rs", TYPES),
    ("helpers.rs", HELPERS),
    ("effects.rs", EFFECTS),
];

/// `code` after the `use` items that it needs, with the library's names spelt to suit them.
pub fn import(code: &str, imports: Imports) -> String {
    let mentioned: BTreeSet<&str> = words(code).collect();
    let needed: Vec<(&str, &str)> = items().filter(|(_, name)| mentioned.contains(name)).collect();
    let listed = |entry: fn(&str, &str) -> String| -> String {
        let entries: Vec<String> = needed.iter().map(|(module, name)| entry(module, name)).collect();
        format!("{{decoys::*, {}}}", entries.join(", "))
    };
    let tree = match imports {
        Imports::Globs => "{effects::*, helpers::*, types::*}".to_owned(),
        Imports::Prelude => "prelude::*".to_owned(),
        Imports::Named => listed(|module, name| format!("{module}::{name}")),
        Imports::Renamed => listed(|module, name| format!("{module}::{name} as {name}2")),
        Imports::Paths => "{decoys::*, effects, helpers, types}".to_owned(),
    };
    let spelt = respell(code, |word| {
        let (module, name) = needed.iter().find(|(_, name)| *name == word)?;
        match imports {
            Imports::Globs | Imports::Prelude | Imports::Named => None,
            Imports::Renamed => Some(format!("{name}2")),
            Imports::Paths => Some(format!("{module}::{name}")),
        }
    });
    format!("use crate::library::{tree};\n{spelt}")
}

/// Replaces each whole word for which `spelling` has another.
pub fn respell(code: &str, spelling: impl Fn(&str) -> Option<String>) -> String {
    let respelt = code.split_inclusive(|letter| !is_in_word(letter)).map(|part| {
        let word = part.trim_end_matches(|letter| !is_in_word(letter));
        spelling(word).map_or_else(|| part.to_owned(), |new| new + &part[word.len()..])
    });
    respelt.collect()
}

/// The module and the name of each public item.
fn items() -> impl Iterator<Item = (&'static str, &'static str)> {
    [("types", TYPES), ("helpers", HELPERS), ("effects", EFFECTS)].into_iter().flat_map(|(module, source)| {
        source.lines().filter_map(move |line| Some((module, words(line.strip_prefix("pub ")?).nth(1)?)))
    })
}
