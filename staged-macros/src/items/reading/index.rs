//! Where each item of one target is declared. It is plain data, so it can be kept from one expansion to the next.

use super::file::SourceFile;
use super::impls::Impls;
use super::lookup::PathMeaning;
use super::mentions::Mentioned;
use quote::quote;
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

/// The key of every glob import.
pub const GLOB: &str = "*";
/// The key of every macro call that stands where an item could.
pub const INVOCATION: &str = "!";

#[derive(Default)]
pub struct CrateIndex {
    pub namespaces: Vec<Namespace>,
    pub entries: Vec<Entry>,
    by_name: HashMap<String, Vec<usize>>,
    /// Otherwise it has only the staged item, and its root is whatever surrounds that.
    pub is_whole: bool,
    /// Whether the root has `no_std`, even under a `cfg_attr`.
    pub may_lack_std: bool,
    pub(super) impls: OnceLock<Impls>,
    /// What has been looked up before.
    pub(super) resolved: Mutex<HashMap<String, PathMeaning>>,
    /// Every path that was tried, and what was there.
    pub stamps: Vec<(PathBuf, Stamp)>,
}

pub type Stamp = Option<(SystemTime, u64)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NamespaceId(pub usize);

pub const ROOT: NamespaceId = NamespaceId(0);

/// A module, or a block with items in it.
pub struct Namespace {
    pub parent: Option<NamespaceId>,
    /// A block has none.
    pub name: Option<String>,
    /// The entry of each glob import, and what it imports from.
    pub globs: Vec<(usize, PathMeaning)>,
}

/// One item, or one name that a `use` imports.
#[derive(Clone)]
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
    /// The numbers of the namespaces inside it.
    pub inner_namespaces: Range<usize>,
    pub(super) mentions: OnceLock<Vec<Mentioned>>,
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
    /// A name that the macro call here may declare.
    Made,
}

pub fn stamp(path: &Path) -> Stamp {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}

impl CrateIndex {
    pub fn is_current(&self) -> bool {
        self.stamps.iter().all(|(path, seen)| stamp(path) == *seen)
    }

    pub fn add(&mut self, entry: Entry) -> usize {
        let id = self.entries.len();
        if entry.name == GLOB {
            self.namespaces[entry.namespace.0].globs.push((id, PathMeaning::Absent));
        }
        self.by_name.entry(entry.name.clone()).or_default().push(id);
        self.entries.push(entry);
        id
    }

    /// What is written directly inside an impl or a trait.
    pub fn members_in(&self, container: usize) -> impl Iterator<Item = usize> + '_ {
        let inside = (container + 1..self.entries.len())
            .take_while(move |id| self.entries[container].contains(&self.entries[*id]));
        inside.filter(move |id| self.entries[*id].container == Some(container))
    }

    pub fn blocks_in(&self, id: usize) -> impl Iterator<Item = NamespaceId> + '_ {
        self.entries[id].inner_namespaces.clone().filter(|at| self.namespaces[*at].name.is_none()).map(NamespaceId)
    }

    /// The generic parameters of an entry, and those of its impl or trait.
    pub fn parameters_in_scope(&self, id: usize) -> Vec<String> {
        let mut parameters = self.entries[id].parameters();
        parameters.extend(self.entries[id].container.map(|outer| self.entries[outer].parameters()).unwrap_or_default());
        parameters
    }

    pub fn named(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The `extern crate` in the root that lets every module use this name.
    pub fn extern_crate(&self, name: &str) -> Option<usize> {
        let is_it = |entry: &Entry| entry.namespace == ROOT && entry.file.text(entry.keyword) == "crate";
        self.named(name).iter().copied().find(|id| is_it(&self.entries[*id]))
    }

    /// The module that `namespace` is, or is a block of.
    pub fn module_of(&self, namespace: NamespaceId) -> NamespaceId {
        match &self.namespaces[namespace.0] {
            Namespace { name: None, parent: Some(parent), .. } => self.module_of(*parent),
            _ => namespace,
        }
    }
}

impl Entry {
    /// All of it but its attributes.
    pub fn range(&self) -> Range<usize> {
        self.attributes.end..self.end
    }

    /// The position of `name` in each `#[name…]`.
    pub fn attributes_named<'e>(&'e self, name: &'e str) -> impl Iterator<Item = usize> + 'e {
        self.attributes
            .clone()
            .filter(move |at| self.file.initial(at.wrapping_sub(1)) == b'[' && self.file.text(*at) == name)
    }

    /// Whether it has `pub` in any form. No other keyword starts with that letter.
    pub fn is_exported(&self) -> bool {
        self.file.initial(self.attributes.end) == b'p'
    }

    pub fn is_conditional(&self) -> bool {
        self.attributes.start < self.attributes.end && self.attributes_named("cfg").next().is_some()
    }

    /// The names of its generic parameters, lifetimes with their apostrophe.
    pub fn parameters(&self) -> Vec<String> {
        let (file, mut found, mut depth) = (&self.file, Vec::new(), 0);
        let mut at = self.keyword + if let EntryKind::Impl(_) = self.kind { 1 } else { 2 };
        while at < self.body && (depth > 0 || file.initial(at) == b'<') {
            depth += file.angle(at);
            if depth == 1 && matches!(file.initial(at), b'<' | b',') {
                let name = file.after_attributes(at + 1);
                found.push(file.text(name + usize::from(file.text(name) == "const")).to_owned());
            }
            at = file.after(at);
        }
        found
    }

    /// The positions of an enum's variants.
    pub fn variants(&self) -> Vec<usize> {
        let (file, mut found, mut at) = (&self.file, Vec::new(), self.body);
        while at + 1 < self.end && file.text(self.keyword) == "enum" {
            if at == self.body || file.initial(at) == b',' {
                at = file.after_attributes(at + 1);
                found.extend(file.name(at).map(|_| at));
            }
            at = file.after(at);
        }
        found
    }

    pub fn has_variant(&self, name: &str) -> bool {
        self.variants().into_iter().any(|at| self.file.name(at) == Some(name))
    }

    /// Whether its signature or its fields have a `Next<…>`. The crate then has something else in its place.
    pub fn mentions_next(&self) -> bool {
        let end = if self.kind == EntryKind::Function { self.body } else { self.end };
        (self.keyword..end).any(|at| self.file.initial(at + 1) == b'<' && self.file.text(at) == "Next")
    }

    /// The item without its visibility, and without any code or members.
    pub fn parse(&self) -> Option<syn::Item> {
        let (end, rest) = match self.kind {
            EntryKind::Function | EntryKind::Impl(_) => (self.body, quote!({})),
            EntryKind::Constant | EntryKind::Static => (self.body, quote!(= 0;)),
            _ => (self.end, quote!()),
        };
        let rust = self.file.tokens(self.keyword..end).filter(|_| self.file.is_shallow(self.keyword..end))?;
        syn::parse2(quote!(#rust #rest)).ok()
    }

    pub fn contains(&self, other: &Entry) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.range().contains(&other.keyword)
    }
}
