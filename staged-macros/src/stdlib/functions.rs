//! One row for each function and constant of std's that is called by a path, and what a call's path says of it.

use super::methods::Habit;
use super::types::Quality;
use super::Class;
use crate::syntax::tree::{Kind, Macro, Node, Range};
use crate::util::names;

/// The type of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Returns {
    Some,
    Ok,
    Err,
    /// The type before the `::`.
    Owner,
    OwnerOfArgument,
    /// A `Vec` or a set with nothing in it yet.
    EmptyOwner,
    EmptyMap,
    OptionOfOwner,
    ResultOfOwner,
    Usize,
    /// What the first argument points to.
    Pointee,
    /// The same, where it is moved out.
    Taken,
    Never,
    /// The type that the arguments share.
    Common,
}

/// What the function `name` of a type of class `owner` returns. `path` is all of its path.
pub fn function_row(path: &syn::Path, owner: Class, name: &str) -> Option<Returns> {
    use Class::{Char, Float, Integer, Map, Pointer, Set, String, Vec};
    Some(match (owner, name) {
        (_, "Some") => Returns::Some,
        (_, "Ok") => Returns::Ok,
        (_, "Err") => Returns::Err,
        (Pointer, "new") => Returns::OwnerOfArgument,
        (Pointer, "clone") => Returns::Pointee,
        (Vec | Set, "new" | "with_capacity") => Returns::EmptyOwner,
        (Map, "new" | "with_capacity") => Returns::EmptyMap,
        (String, "new" | "with_capacity" | "from") => Returns::Owner,
        (Integer | Float | Char, "from" | "min" | "max" | "from_bits" | "from_le_bytes" | "from_be_bytes") => {
            Returns::Owner
        }
        (Char, "from_digit" | "from_u32") => Returns::OptionOfOwner,
        (Integer, "try_from" | "from_str_radix") => Returns::ResultOfOwner,
        (_, "size_of" | "align_of") => Returns::Usize,
        _ if !is_std(path) => return None,
        (_, "take" | "replace") => Returns::Taken,
        (_, "exit" | "abort" | "panic_any" | "resume_unwind" | "unreachable_unchecked") => Returns::Never,
        (_, "min" | "max") => Returns::Common,
        _ => return None,
    })
}

/// The primitive type of a constant such as `u8::MAX` or `f64::consts::PI`.
pub fn constant_type(path: &syn::Path) -> Option<String> {
    let names: Vec<String> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    match names.iter().map(String::as_str).collect::<Vec<&str>>()[..] {
        [.., owner, "MAX" | "MIN" | "EPSILON" | "INFINITY" | "NEG_INFINITY" | "NAN"] | [.., owner, "consts", _] => {
            Class::of(owner).is_primitive().then(|| owner.to_owned())
        }
        _ => None,
    }
}

/// Whether `path` is evidently something of std's, and so not staged.
pub fn is_std(path: &syn::Path) -> bool {
    match path.segments.first() {
        Some(only) if path.segments.len() == 1 => only.ident == "drop",
        first => first.is_some_and(|first| Quality::Root.of(&first.ident)),
    }
}

/// Whether `call` is to one of std's functions that only compute.
pub fn only_computes(call: &Node) -> bool {
    call.owner_name().is_some_and(|owner| Quality::Computing.of(owner))
}

/// Whether `call` is to one of std's functions that only move or clone what they are given.
pub fn only_moves(call: &Node) -> bool {
    call.callee().as_path().is_some_and(is_std)
        && call
            .head_name()
            .is_some_and(|name| matches!(&*name.to_string(), "drop" | "swap" | "replace" | "take" | "clone"))
}

/// Whether `call` is `Vec::new()`, `Box::new(…)` or the like: it builds a container that can be mixed.
pub fn builds_container(call: &Node) -> bool {
    let (Some(owner), Some(name)) = (call.owner_name(), call.head_name()) else { return false };
    matches!(
        (Class::of(&owner.to_string()), &*name.to_string()),
        (Class::Vec, "new" | "with_capacity") | (Class::Pointer, "new")
    )
}

/// Whether `expr` does no more than put its parts together, so that building it costs what cloning it would.
pub fn is_constructor(expr: &Node) -> bool {
    match expr.kind {
        Kind::Tuple | Kind::Array | Kind::Repeat(_) | Kind::Struct(..) | Kind::Range(_) => true,
        Kind::Macro(Macro::Vec | Macro::VecRepeat) => true,
        Kind::Call => expr.head_name().is_some_and(|name| {
            names::is_capitalized(name) || (only_computes(expr) && (name == "new" || name == "with_capacity"))
        }),
        _ => false,
    }
}

/// Whether a `for` loop over `source` may be meant to end by a jump, and not by running out.
pub fn may_be_endless(source: &Node) -> bool {
    match &source.kind {
        Kind::Method(name, _) if name == "take" => false,
        Kind::Method(name, _) if name == "zip" => source.parts.iter().all(may_be_endless),
        Kind::Method(name, _) => Habit::Endless.of(name) || may_be_endless(source.receiver()),
        Kind::Range(Range::Partial) => true,
        Kind::Range(_) | Kind::Paren => source.parts.iter().any(may_be_endless),
        _ => source.head_name().is_some_and(|name| Habit::Endless.of(name)),
    }
}

/// What a function or a method tells that differs between a value and its copy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Identity {
    Address,
    /// How many `Rc`s or `Arc`s share it.
    Count,
    /// Whether two `Rc`s or `Arc`s are one. A clone keeps that, but one `new` cannot stand for several.
    Sharing,
}

/// What `name` asks, where `owner` is the name before it in a path, or the `raw` of `&raw const`.
pub fn identity_row(owner: &str, name: &str) -> Option<Identity> {
    match (owner, name) {
        ("ptr", _) | (_, "as_ptr" | "as_mut_ptr" | "as_ptr_range" | "addr_of" | "addr_eq" | "NonNull") => {
            Some(Identity::Address)
        }
        (_, "element_offset" | "subslice_range" | "substr_range") | ("raw", "const" | "mut") => Some(Identity::Address),
        (_, "strong_count" | "weak_count" | "try_unwrap" | "downgrade") => Some(Identity::Count),
        ("Rc" | "Arc", "get_mut" | "into_inner" | "is_unique") => Some(Identity::Count),
        ("Rc" | "Arc", "ptr_eq") => Some(Identity::Sharing),
        _ => None,
    }
}
