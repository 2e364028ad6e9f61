//! What a path means in a namespace, by rustc's rules for modules, imports, globs and privacy.

use super::index::{CrateIndex, Entry, EntryKind, NamespaceId, ROOT};
use crate::stdlib::paths::{is_primitive, is_std_crate, prelude_path};
use std::sync::PoisonError;

#[derive(Clone, PartialEq, Eq)]
pub enum PathMeaning {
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

struct NameSearch<'i> {
    index: &'i CrateIndex,
    trust: Trust,
    /// The imports that are being followed. None of them can be its own source.
    following: Vec<usize>,
}

/// All that one name could mean in one namespace.
struct Findings<'i> {
    name: &'i str,
    /// Every entry of that name.
    namesakes: &'i [usize],
    meanings: Vec<PathMeaning>,
    /// The globs whose names are out of sight.
    opaque_globs: Vec<PathMeaning>,
    /// For each namespace.
    is_visited: Box<[bool]>,
}

impl CrateIndex {
    pub fn resolve(&self, from: NamespaceId, path: &[String], space: Space, trust: Trust) -> PathMeaning {
        let mut resolved = self.resolved.lock().unwrap_or_else(PoisonError::into_inner);
        let question = format!("{} {} {} {}", from.0, space as u8, trust as u8, path.join(" "));
        if let Some(meaning) = resolved.get(&question) {
            return meaning.clone();
        }
        let meaning = NameSearch { index: self, trust, following: Vec::new() }.path(from, path, space);
        resolved.insert(question, meaning.clone());
        meaning
    }

    /// What an entry declares or imports.
    pub fn meaning_of(&self, id: usize, space: Space) -> PathMeaning {
        NameSearch { index: self, trust: Trust::Written, following: Vec::new() }.entry(id, space)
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

    fn common_ancestor(&self, one: NamespaceId, other: NamespaceId) -> NamespaceId {
        let parent = self.namespaces[one.0].parent.filter(|_| !self.is_within(other, one));
        parent.map_or(one, |parent| self.common_ancestor(parent, other))
    }

    fn is_visible(&self, entry: &Entry, viewer: NamespaceId) -> bool {
        let (file, start) = (&entry.file, entry.attributes.end);
        if entry.is_exported() && file.initial(start + 1) != b'(' {
            return true;
        }
        let mut reach = self.module_of(entry.namespace);
        if entry.is_exported() {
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

impl NameSearch<'_> {
    fn path(&mut self, from: NamespaceId, path: &[String], space: Space) -> PathMeaning {
        let (index, module) = (self.index, self.index.module_of(from));
        let mut meaning = PathMeaning::Module(module);
        for (at, name) in path.iter().enumerate() {
            let is_last = at + 1 == path.len();
            let space = if is_last { space } else { Space::Types };
            meaning = match (meaning, name.as_str()) {
                (_, "") => PathMeaning::External(Vec::new()),
                (_, "crate") if index.is_whole => PathMeaning::Module(ROOT),
                (_, "crate") => PathMeaning::Unknown,
                (meaning, "self") => meaning,
                (PathMeaning::Module(inner), "super") => {
                    index.parent_module(inner).map_or(PathMeaning::Unknown, PathMeaning::Module)
                }
                _ if at == 0 => self.first_name(from, name, space, !is_last || !self.following.is_empty()),
                (PathMeaning::Module(inner), _) => {
                    let mut found = Findings::of(index, name);
                    self.collect(inner, space, module, &mut found);
                    found.agreed().unwrap_or_else(|| found.out_of_sight())
                }
                (PathMeaning::Item(id), _) => PathMeaning::Member(id, name.clone()),
                (PathMeaning::External(mut outer), _) => {
                    outer.push(name.clone());
                    PathMeaning::External(outer)
                }
                (PathMeaning::Member(..) | PathMeaning::Unknown, _) => PathMeaning::Unknown,
                (PathMeaning::Absent, _) => PathMeaning::Absent,
            };
        }
        match meaning {
            PathMeaning::Module(_) if space == Space::Values => PathMeaning::Absent,
            _ => meaning,
        }
    }

    /// Looks in each block around `from`, then in its module, then in the preludes.
    fn first_name(&mut self, from: NamespaceId, name: &str, space: Space, may_be_crate: bool) -> PathMeaning {
        let (index, mut found, mut namespace) = (self.index, Findings::of(self.index, name), from);
        // `use std::str;` does not hide the type.
        while may_be_crate || !is_primitive(name) {
            self.collect(namespace, space, from, &mut found);
            match (found.agreed(), &index.namespaces[namespace.0]) {
                (Some(meaning), _) => return meaning,
                (None, block) if block.name.is_none() => namespace = block.parent.unwrap_or(ROOT),
                _ => break,
            }
        }
        if let Some(path) = prelude_path(name) {
            return PathMeaning::External(path);
        }
        let is_in_sight = index.is_whole && !found.opaque_globs.contains(&PathMeaning::Unknown);
        let is_all_of_std = |glob: &PathMeaning| matches!(glob, PathMeaning::External(path) if path.len() == 1 && is_std_crate(&path[0]));
        let could_be_crate =
            is_in_sight && !name.starts_with(char::is_uppercase) && !found.opaque_globs.iter().any(is_all_of_std);
        if !may_be_crate || !(could_be_crate || is_std_crate(name)) {
            return found.out_of_sight();
        }
        match index.extern_crate(name) {
            Some(id) => self.entry(id, space),
            None => PathMeaning::External(vec![name.to_owned()]),
        }
    }

    fn entry(&mut self, id: usize, space: Space) -> PathMeaning {
        let entry = &self.index.entries[id];
        match (&entry.kind, space) {
            (EntryKind::Import(_), _) if self.following.contains(&id) => PathMeaning::Absent,
            (EntryKind::Import(path), _) if path.is_empty() || self.following.len() > LONGEST_IMPORT_CHAIN => {
                PathMeaning::Unknown
            }
            (EntryKind::Import(path), _) => {
                self.following.push(id);
                let meaning = self.path(entry.namespace, path, space);
                self.following.pop();
                match &meaning {
                    // `use glob::glob;` imports a function or a macro, and leaves the crate in sight.
                    PathMeaning::External(path) if space == Space::Types && path.len() == 2 && path[0] == path[1] => {
                        PathMeaning::Absent
                    }
                    _ if self.trust == Trust::Proposed && entry.is_conditional() => PathMeaning::Unknown,
                    _ => meaning,
                }
            }
            (EntryKind::Module(namespace), Space::Types) => namespace.map_or(PathMeaning::Unknown, PathMeaning::Module),
            (EntryKind::Data | EntryKind::Alias | EntryKind::Trait, Space::Types) => PathMeaning::Item(id),
            (EntryKind::Data, Space::Values) if entry.file.initial(entry.body) == b';' => PathMeaning::Item(id),
            (EntryKind::Function | EntryKind::Constant | EntryKind::Static | EntryKind::ThreadLocal, Space::Values) => {
                PathMeaning::Item(id)
            }
            (EntryKind::Made, _) => PathMeaning::Unknown,
            _ => PathMeaning::Absent,
        }
    }

    fn collect(&mut self, namespace: NamespaceId, space: Space, viewer: NamespaceId, found: &mut Findings) {
        let (index, before, mut hides_globs) = (self.index, found.meanings.len(), false);
        found.is_visited[namespace.0] = true;
        let entries = &*index.entries;
        for &id in found.namesakes {
            let entry = &entries[id];
            if entry.namespace.0 != namespace.0 || entry.container.is_some() {
                continue;
            }
            let meaning = self.entry(id, space);
            let is_made = entry.kind == EntryKind::Made;
            let is_enabled = meaning != PathMeaning::Absent && !is_made && !entry.is_conditional();
            // A rival would be an error. One of a dependency's is no rival if it is in the other space.
            let is_certain = is_enabled && !matches!(meaning, PathMeaning::External(_) | PathMeaning::Unknown);
            if is_certain {
                found.meanings.truncate(before);
            }
            if meaning != PathMeaning::Absent && if is_made { !hides_globs } else { index.is_visible(entry, viewer) } {
                found.meanings.push(meaning);
            }
            if is_certain {
                return;
            }
            hides_globs |= is_enabled;
        }
        for (id, source) in &index.namespaces[namespace.0].globs {
            let (glob, is_visited) =
                (&entries[*id], matches!(source, PathMeaning::Module(module) if found.is_visited[module.0]));
            if hides_globs
                || is_visited
                || !index.is_visible(glob, viewer)
                || matches!(self.following[..], [.., last] if last == *id)
            {
                continue;
            }
            // A glob passes on only what both its own module and the viewer may see.
            let both = index.common_ancestor(namespace, viewer);
            match source {
                _ if self.trust == Trust::Proposed && glob.is_conditional() => {
                    found.opaque_globs.push(PathMeaning::Unknown)
                }
                PathMeaning::Module(module) => self.collect(*module, space, both, found),
                PathMeaning::Item(data) if index.entries[*data].has_variant(found.name) => {
                    found.meanings.push(PathMeaning::Member(*data, found.name.to_owned()))
                }
                PathMeaning::Item(_) => {}
                PathMeaning::External(_) => found.opaque_globs.push(source.clone()),
                PathMeaning::Member(..) | PathMeaning::Unknown => found.opaque_globs.push(PathMeaning::Unknown),
                PathMeaning::Absent => {}
            }
        }
    }
}

impl<'i> Findings<'i> {
    fn of(index: &'i CrateIndex, name: &'i str) -> Self {
        let (namesakes, is_visited) = (index.named(name), vec![false; index.namespaces.len()].into());
        Findings { name, namesakes, meanings: Vec::new(), opaque_globs: Vec::new(), is_visited }
    }

    fn agreed(&self) -> Option<PathMeaning> {
        let first = self.meanings.first()?;
        Some(if self.meanings.iter().all(|other| other == first) { first.clone() } else { PathMeaning::Unknown })
    }

    /// A name that nothing in sight declares can only come from an opaque glob.
    fn out_of_sight(&self) -> PathMeaning {
        match self.opaque_globs.first() {
            None => PathMeaning::Absent,
            Some(first @ PathMeaning::External(source)) if self.opaque_globs.iter().all(|other| other == first) => {
                PathMeaning::External([&source[..], &[self.name.to_owned()]].concat())
            }
            Some(_) => PathMeaning::Unknown,
        }
    }
}
