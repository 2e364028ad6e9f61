//! The parts of std whose answer depends on when they are asked, or that change something outside the call.

use super::paths::is_std_crate;
use super::types::Quality;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Impurity {
    Cell,
    Static,
    Io,
    Clock,
    /// A `dyn` value, a function pointer or a foreign function.
    HiddenCode,
}

/// Methods that are impure on a type whose mere presence is not, by that type's module or name.
const IMPURE_METHODS: [(&str, Impurity, &[&str]); 3] = [
    ("time", Impurity::Clock, &["elapsed"]),
    ("Weak", Impurity::Cell, &["upgrade"]),
    (
        "path",
        Impurity::Io,
        &[
            "exists",
            "try_exists",
            "is_file",
            "is_dir",
            "is_symlink",
            "metadata",
            "symlink_metadata",
            "read_dir",
            "read_link",
            "canonicalize",
        ],
    ),
];

impl Impurity {
    /// Completes "`name` …".
    pub fn predicate(self) -> &'static str {
        match self {
            Impurity::Cell => "can change behind a shared reference",
            Impurity::Static => "is a static that can change",
            Impurity::Io => "does I/O",
            Impurity::Clock => "reads the clock",
            Impurity::HiddenCode => "can run any code",
        }
    }

    /// Of using the item at this whole path. If methods are given, it takes a call of one of them, too.
    pub fn of_path(path: &[String]) -> Option<(Self, &'static [&'static str])> {
        let names: Vec<&str> = path.iter().map(String::as_str).collect();
        let impurity = match names[..] {
            _ if names.iter().any(|name| Quality::Cell.of_name(name)) => Impurity::Cell,
            [root, ..] if !is_std_crate(root) => return None,
            [_, "io", "Error" | "ErrorKind" | "Result" | "Cursor", ..] | [_, "env", "consts" | "VarError", ..] => {
                return None
            }
            [_, "net", name, ..] if name.contains("Addr") && name != "ToSocketAddrs" => return None,
            [_, "fs" | "io" | "net" | "env" | "process" | "os" | "thread" | "backtrace", _, ..] => Impurity::Io,
            [_, "time", _, "now" | "elapsed"] => Impurity::Clock,
            [_, "sync", "Once" | "Condvar" | "Barrier", ..] | [_, "sync", "mpsc", _, ..] => Impurity::Cell,
            [.., "strong_count" | "weak_count"] => Impurity::Cell,
            _ => {
                let (_, impurity, methods) = IMPURE_METHODS.into_iter().find(|(owner, ..)| names.contains(owner))?;
                return Some((impurity, methods));
            }
        };
        Some((impurity, &[]))
    }

    /// What the name of a method suggests, where its receiver's type is not known.
    pub fn of_method(name: &str) -> Option<Self> {
        let listed = IMPURE_METHODS.into_iter().find(|(.., methods)| methods.contains(&name));
        listed.map(|(_, impurity, _)| impurity).or((name == "to_socket_addrs").then_some(Impurity::Io))
    }

    pub fn of_macro(name: &str) -> Option<Self> {
        match name {
            "print" | "println" | "eprint" | "eprintln" | "dbg" => Some(Impurity::Io),
            "asm" => Some(Impurity::HiddenCode),
            _ => None,
        }
    }
}

/// The function without `self` that std's method `name` may call on a type of the user's.
pub fn constructor_behind(name: &str) -> Option<&'static str> {
    match name {
        "parse" => Some("from_str"),
        "into" => Some("from"),
        "try_into" => Some("try_from"),
        "collect" => Some("from_iter"),
        "sum" => Some("sum"),
        "product" => Some("product"),
        "take" | "unwrap_or_default" | "or_default" => Some("default"),
        _ => None,
    }
}

/// Whether a `dyn` value of this trait is taken to have no code of note.
pub fn is_passive_trait(name: &str) -> bool {
    matches!(name, "Error" | "Any") || Quality::Marker.of_name(name)
}
