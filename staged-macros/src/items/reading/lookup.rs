//! What a path means in a namespace, by rustc's rules for modules, imports, globs and privacy.

use super::index::{CrateIndex, Entry, EntryKind, NamespaceId, ROOT};
use crate::stdlib::paths::{is_primitive, is_std_crate, prelude_path};

#[derive(Clone, PartialEq, Eq)]
pub enum Meaning {
    Module(NamespaceId),
    /// The entry of this number.
    Item(usize),
    /// A variant or an associated item of that entry.
    Member(usize, String),
    /// The whole path of something in std or in a dependency.
    External(Vec<String>),
    /// A macro made it, `cfg` chooses it, or its file could not be read.
    Unknown,
    Absent,
}

/// A type and a function may have the same name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Types,
    Values,
}

/// What to make of an import under `cfg`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// Code that compiles uses the name, so an import with no rival is enabled.
    Written,
    /// The macro would like to write the name, so it must be there whatever is enabled.
    Proposed,
}

const LONGEST_IMPORT_CHAIN: usize = 12;

struct Search<'i> {
    index: &'i CrateIndex,
    trust: Trust,
    /// The imports that are being followed. None of them can be its own source.
    following: Vec<usize>,
}

/// All that one name could mean in one namespace.
#[derive(Default)]
struct Findings {
    meanings: Vec<Meaning>,
    /// The globs whose names are out of sight.
    opaque_globs: Vec<Meaning>,
    visited: Vec<NamespaceId>,
}

impl CrateIndex {
    pub fn resolve(&self, from: NamespaceId, path: &[String], space: Space, trust: Trust) -> Meaning {
        Search { index: self, trust, following: Vec::new() }.path(from, path, space)
    }

    /// What an entry declares or imports.
    pub fn meaning_of(&self, id: usize, space: Space) -> Meaning {
        Search { index: self, trust: Trust::Written, following: Vec::new() }.entry(id, space)
    }

    /// A glob's path may start with a name that another glob brings in, so this goes on until nothing changes.
    pub fn settle_globs(&mut self) {
        for _ in 0..LONGEST_IMPORT_CHAIN {
            let mut is_settled = true;
            for namespace in 0..self.namespaces.len() {
                for at in 0..self.namespaces[namespace].globs.len() {
                    let source = self.meaning_of(self.namespaces[namespace].globs[at].0, Space::Types);
                    let known = &mut self.namespaces[namespace].globs[at].1;
                    is_settled &= *known == source;
                    *known = source;
                }
            }
            if is_settled {
                return;
            }
        }
    }

    fn parent_module(&self, namespace: NamespaceId) -> Option<NamespaceId> {
        self.namespaces[self.module_of(namespace).0].parent.map(|parent| self.module_of(parent))
    }

    pub fn is_within(&self, inner: NamespaceId, outer: NamespaceId) -> bool {
        inner == outer || self.namespaces[inner.0].parent.is_some_and(|parent| self.is_within(parent, outer))
    }

    fn is_visible(&self, entry: &Entry, viewer: NamespaceId) -> bool {
        let (file, start) = (&entry.file, entry.attributes.end);
        let mut reach = self.module_of(entry.namespace);
        if file.text(start) == "pub" {
            if file.initial(start + 1) != b'(' {
                return true;
            }
            for word in file.words(file.inside(start + 1)) {
                reach = match word.as_str() {
                    "in" | "self" => reach,
                    "crate" => ROOT,
                    "super" => self.parent_module(reach).unwrap_or(ROOT),
                    // It can only name a module around the item.
                    _ => self.child_towards(reach, entry.namespace),
                };
            }
        }
        self.is_within(viewer, reach)
    }

    fn child_towards(&self, outer: NamespaceId, inner: NamespaceId) -> NamespaceId {
        let parent = self.parent_module(inner).filter(|parent| *parent != outer);
        parent.map_or(self.module_of(inner), |parent| self.child_towards(outer, parent))
    }
}

impl Search<'_> {
    fn path(&mut self, from: NamespaceId, path: &[String], space: Space) -> Meaning {
        let (index, module) = (self.index, self.index.module_of(from));
        let mut meaning = Meaning::Module(module);
        for (at, name) in path.iter().enumerate() {
            let is_last = at + 1 == path.len();
            let space = if is_last { space } else { Space::Types };
            meaning = match (meaning, name.as_str()) {
                (_, "") => Meaning::External(Vec::new()),
                (_, "crate") if index.is_whole => Meaning::Module(ROOT),
                (_, "crate") => Meaning::Unknown,
                (meaning, "self") => meaning,
                (Meaning::Module(inner), "super") => {
                    index.parent_module(inner).map_or(Meaning::Unknown, Meaning::Module)
                }
                _ if at == 0 => self.first_name(from, name, space, !is_last || !self.following.is_empty()),
                (Meaning::Module(inner), _) => {
                    let mut found = Findings::default();
                    self.collect(inner, name, space, module, &mut found);
                    found.agreed().unwrap_or_else(|| found.out_of_sight(name))
                }
                (Meaning::Item(id), _) => Meaning::Member(id, name.clone()),
                (Meaning::External(mut outer), _) => {
                    outer.push(name.clone());
                    Meaning::External(outer)
                }
                (Meaning::Member(..) | Meaning::Unknown, _) => Meaning::Unknown,
                (Meaning::Absent, _) => Meaning::Absent,
            };
        }
        match meaning {
            Meaning::Module(_) if space == Space::Values => Meaning::Absent,
            _ => meaning,
        }
    }

    /// Looks in each block around `from`, then in its module, then in the preludes.
    fn first_name(&mut self, from: NamespaceId, name: &str, space: Space, may_be_crate: bool) -> Meaning {
        let (index, mut found, mut namespace) = (self.index, Findings::default(), from);
        // `use std::str;` does not hide the type.
        while may_be_crate || !is_primitive(name) {
            self.collect(namespace, name, space, from, &mut found);
            match (found.agreed(), &index.namespaces[namespace.0]) {
                (Some(meaning), _) => return meaning,
                (None, block) if block.name.is_none() => namespace = block.parent.unwrap_or(ROOT),
                _ => break,
            }
        }
        if let Some(path) = prelude_path(name) {
            return Meaning::External(path);
        }
        let is_in_sight = index.is_whole && !found.opaque_globs.contains(&Meaning::Unknown);
        let is_all_of_std =
            |glob: &Meaning| matches!(glob, Meaning::External(path) if path.len() == 1 && is_std_crate(&path[0]));
        let could_be_crate =
            is_in_sight && !name.starts_with(char::is_uppercase) && !found.opaque_globs.iter().any(is_all_of_std);
        if !may_be_crate || !(could_be_crate || is_std_crate(name)) {
            return found.out_of_sight(name);
        }
        let is_extern_crate = |entry: &Entry| entry.namespace == ROOT && entry.file.text(entry.keyword) == "crate";
        match index.named(name).iter().find(|id| is_extern_crate(&index.entries[**id])) {
            Some(id) => self.entry(*id, space),
            None => Meaning::External(vec![name.to_owned()]),
        }
    }

    fn entry(&mut self, id: usize, space: Space) -> Meaning {
        let entry = &self.index.entries[id];
        match (&entry.kind, space) {
            (EntryKind::Import(_), _) if self.following.contains(&id) => Meaning::Absent,
            (EntryKind::Import(path), _) if path.is_empty() || self.following.len() > LONGEST_IMPORT_CHAIN => {
                Meaning::Unknown
            }
            (EntryKind::Import(path), _) => {
                self.following.push(id);
                let meaning = self.path(entry.namespace, path, space);
                self.following.pop();
                match &meaning {
                    // `use glob::glob;` imports a function or a macro, and leaves the crate in sight.
                    Meaning::External(path) if space == Space::Types && path.len() == 2 && path[0] == path[1] => {
                        Meaning::Absent
                    }
                    _ if self.trust == Trust::Proposed && entry.is_conditional() => Meaning::Unknown,
                    _ => meaning,
                }
            }
            (EntryKind::Module(namespace), Space::Types) => namespace.map_or(Meaning::Unknown, Meaning::Module),
            (EntryKind::Data | EntryKind::Alias | EntryKind::Trait, Space::Types) => Meaning::Item(id),
            (EntryKind::Data, Space::Values) if entry.file.initial(entry.body) == b';' => Meaning::Item(id),
            (EntryKind::Function | EntryKind::Constant | EntryKind::Static | EntryKind::ThreadLocal, Space::Values) => {
                Meaning::Item(id)
            }
            (EntryKind::Made, _) => Meaning::Unknown,
            _ => Meaning::Absent,
        }
    }

    fn collect(&mut self, namespace: NamespaceId, name: &str, space: Space, viewer: NamespaceId, found: &mut Findings) {
        let (index, before, mut hides_globs) = (self.index, found.meanings.len(), false);
        if found.visited.contains(&namespace) {
            return;
        }
        found.visited.push(namespace);
        for &id in index.named(name) {
            let entry = &index.entries[id];
            if entry.namespace.0 != namespace.0 || entry.container.is_some() {
                continue;
            }
            let meaning = self.entry(id, space);
            let is_made = entry.kind == EntryKind::Made;
            let is_enabled = meaning != Meaning::Absent && !is_made && !entry.is_conditional();
            // A rival would be an error. One of a dependency's is no rival if it is in the other space.
            let is_certain = is_enabled && !matches!(meaning, Meaning::External(_) | Meaning::Unknown);
            if is_certain {
                found.meanings.truncate(before);
            }
            if meaning != Meaning::Absent && if is_made { !hides_globs } else { index.is_visible(entry, viewer) } {
                found.meanings.push(meaning);
            }
            if is_certain {
                return;
            }
            hides_globs |= is_enabled;
        }
        // A glob passes on only what both its own module and the viewer may see.
        let mut both = namespace;
        while let (false, Some(parent)) = (index.is_within(viewer, both), index.namespaces[both.0].parent) {
            both = parent;
        }
        for (id, source) in &index.namespaces[namespace.0].globs {
            let glob = &index.entries[*id];
            if hides_globs || self.following.contains(id) || !index.is_visible(glob, viewer) {
                continue;
            }
            match source {
                _ if self.trust == Trust::Proposed && glob.is_conditional() => {
                    found.opaque_globs.push(Meaning::Unknown)
                }
                Meaning::Module(module) => self.collect(*module, name, space, both, found),
                Meaning::Item(data) if index.entries[*data].has_variant(name) => {
                    found.meanings.push(Meaning::Member(*data, name.to_owned()))
                }
                Meaning::Item(_) => {}
                Meaning::External(_) => found.opaque_globs.push(source.clone()),
                Meaning::Member(..) | Meaning::Unknown => found.opaque_globs.push(Meaning::Unknown),
                Meaning::Absent => {}
            }
        }
    }
}

impl Findings {
    fn agreed(&self) -> Option<Meaning> {
        let first = self.meanings.first()?;
        Some(if self.meanings.iter().all(|other| other == first) { first.clone() } else { Meaning::Unknown })
    }

    /// A name that nothing in sight declares can only come from an opaque glob.
    fn out_of_sight(&self, name: &str) -> Meaning {
        match self.opaque_globs.first() {
            None => Meaning::Absent,
            Some(first @ Meaning::External(source)) if self.opaque_globs.iter().all(|other| other == first) => {
                Meaning::External([&source[..], &[name.to_owned()]].concat())
            }
            Some(_) => Meaning::Unknown,
        }
    }
}
