//! One row for each type, trait and module of std's that the macro knows by name.

use proc_macro2::Ident;
use Quality::*;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Class {
    Integer,
    Float,
    Bool,
    Char,
    Str,
    String,
    Option,
    Result,
    /// `Vec` and `VecDeque`.
    Vec,
    /// `Box`, `Rc` and `Arc`.
    Pointer,
    Map,
    Set,
    Range,
    Ordering,
    /// A struct or enum of the block that has `Next` inside.
    Mixed,
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quality {
    /// A path that starts with it is std's, and so is not a staged function.
    Root,
    /// Its functions only compute.
    Computing,
    /// It can change behind a shared reference.
    Cell,
    /// It is `Clone`, whatever it contains.
    Clonable,
    /// It has a lifetime that may be left out.
    Borrowing,
    /// A trait that holds of a closure if it holds of each stage's part.
    Marker,
    /// A trait whose argument is the type of an item.
    Iterating,
    Callable,
    /// A variant of `atomic::Ordering`.
    MemoryOrder,
    /// It counts its clones.
    Counted,
    /// It exists only behind a pointer.
    Unsized,
}

/// A type with a class other than `Other` is also `Root` and `Computing`.
fn row(name: &str) -> (Class, &'static [Quality]) {
    match name {
        "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => (Class::Integer, &[]),
        "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => (Class::Integer, &[]),
        "f32" | "f64" => (Class::Float, &[]),
        "bool" => (Class::Bool, &[]),
        "char" => (Class::Char, &[]),
        "str" => (Class::Str, &[]),
        "String" => (Class::String, &[]),
        "Option" => (Class::Option, &[]),
        "Result" => (Class::Result, &[]),
        "Vec" | "VecDeque" => (Class::Vec, &[]),
        "Box" => (Class::Pointer, &[]),
        "Rc" | "Arc" => (Class::Pointer, &[Clonable, Counted]),
        "Weak" => (Class::Other, &[Counted]),
        "HashMap" | "BTreeMap" => (Class::Map, &[]),
        "HashSet" | "BTreeSet" => (Class::Set, &[]),
        "Range" | "RangeInclusive" => (Class::Range, &[]),
        "Ordering" => (Class::Ordering, &[]),
        "Path" | "OsStr" | "CStr" => (Class::Other, &[Unsized]),
        "Cow" => (Class::Other, &[Borrowing]),
        "Duration" => (Class::Other, &[Computing, Clonable]),
        "ParseIntError" | "ParseFloatError" => (Class::Other, &[Clonable]),
        "Cell" | "RefCell" | "UnsafeCell" | "OnceCell" | "OnceLock" | "Mutex" | "RwLock" => (Class::Other, &[Cell]),
        "Sender" | "SyncSender" | "Receiver" => (Class::Other, &[Cell]),
        _ if name.starts_with("Atomic") => (Class::Other, &[Cell]),
        "Relaxed" | "Acquire" | "Release" | "AcqRel" | "SeqCst" => (Class::Other, &[MemoryOrder]),
        "std" | "core" | "alloc" | "process" | "panic" | "hint" | "Into" => (Class::Other, &[Root]),
        "mem" | "cmp" | "iter" | "Default" | "From" => (Class::Other, &[Root, Computing]),
        "array" | "BinaryHeap" => (Class::Other, &[Computing]),
        "Clone" => (Class::Other, &[Root, Marker]),
        "Copy" | "Send" | "Sync" => (Class::Other, &[Marker]),
        "IntoIterator" | "Iterator" | "DoubleEndedIterator" | "ExactSizeIterator" => (Class::Other, &[Iterating]),
        "Fn" | "FnMut" | "FnOnce" => (Class::Other, &[Callable]),
        _ => (Class::Other, &[]),
    }
}

impl Class {
    pub fn of(name: &str) -> Self {
        row(name).0
    }

    pub fn is_primitive(self) -> bool {
        matches!(self, Class::Integer | Class::Float | Class::Bool | Class::Char)
    }
}

impl Quality {
    /// Whether what std calls `name` has this quality.
    pub fn of(self, name: &Ident) -> bool {
        self.of_name(&name.to_string())
    }

    pub fn of_name(self, name: &str) -> bool {
        let (class, qualities) = row(name);
        qualities.contains(&self) || (class != Class::Other && matches!(self, Root | Computing))
    }
}

/// Whether `name` is a trait of std's that does not have `Clone` for a supertrait.
pub fn is_trait_without_clone(name: &Ident) -> bool {
    const TRAITS: &str =
        "AsMut AsRef Borrow BufRead Debug Display Eq Fn FnMut FnOnce Hash Into IntoIterator Iterator Ord \
                          PartialEq PartialOrd Read Send Sized Sync ToString Write";
    TRAITS.split(' ').any(|own| name == own)
}
