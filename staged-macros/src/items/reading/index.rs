//! Where each item of one target is declared. It is plain data, so it can be kept from one expansion to the next.

use super::file::SourceFile;
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

/// The key of every glob import.
pub const GLOB: &str = "*";
/// The key of every macro call that stands where an item could.
pub const INVOCATION: &str = "!";

#[derive(Default)]
pub struct CrateIndex {
    pub namespaces: Vec<Namespace>,
    pub entries: Vec<Entry>,
    pub by_name: HashMap<String, Vec<usize>>,
    /// Every path that was tried, and what was there.
    pub stamps: Vec<(PathBuf, Stamp)>,
}

pub type Stamp = Option<(SystemTime, u64)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NamespaceId(pub usize);

/// A module, or a block with items in it.
pub struct Namespace {
    pub parent: Option<NamespaceId>,
    /// A block has none.
    pub name: Option<String>,
}

/// One item, or one name that a `use` imports.
pub struct Entry {
    /// An impl has the name of its type.
    pub name: String,
    pub kind: EntryKind,
    pub namespace: NamespaceId,
    /// The impl or trait that it is a member of.
    pub container: Option<usize>,
    pub file: Arc<SourceFile>,
    pub attributes: Range<usize>,
    /// The position of its keyword.
    pub keyword: usize,
    /// The position of its braces, or of its `=` or `;`.
    pub body: usize,
    pub end: usize,
}

#[derive(Clone, PartialEq, Eq)]
pub enum EntryKind {
    /// It has no namespace if its file could not be read.
    Module(Option<NamespaceId>),
    /// A struct, an enum or a union.
    Data,
    Alias,
    Trait,
    /// With the name of its trait.
    Impl(Option<String>),
    Function,
    Constant,
    Static,
    ThreadLocal,
    Macro,
    /// A path that starts with `::` has an empty first name.
    Import(Vec<String>),
    Invocation,
}

pub fn stamp(path: &Path) -> Stamp {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}

impl CrateIndex {
    pub fn is_current(&self) -> bool {
        self.stamps.iter().all(|(path, seen)| stamp(path) == *seen)
    }

    pub fn named(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The module that `namespace` is, or is a block of.
    pub fn module_of(&self, namespace: NamespaceId) -> NamespaceId {
        match &self.namespaces[namespace.0] {
            Namespace { name: None, parent: Some(parent) } => self.module_of(*parent),
            _ => namespace,
        }
    }
}

impl Entry {
    /// All of it but its attributes.
    pub fn range(&self) -> Range<usize> {
        self.attributes.end..self.end
    }

    pub fn contains(&self, other: &Entry) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.range().contains(&other.keyword)
    }
}
