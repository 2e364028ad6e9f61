//! Which impls a type has, and which member a name picks among them.

use super::index::{CrateIndex, EntryKind};
use super::lookup::{PathMeaning, Space, Trust};

/// An impl block, with its header resolved.
pub struct ImplHeader {
    pub id: usize,
    pub owner: PathMeaning,
    /// Its trait, if it has one.
    pub implemented: Option<PathMeaning>,
}

#[derive(Default)]
pub(super) struct Impls {
    headers: Vec<ImplHeader>,
    /// For each entry, headers by their number: an impl's own, or those that name a type or a trait.
    of_entries: Vec<Vec<usize>>,
    /// Those whose type is not the crate's.
    foreign: Vec<usize>,
}

const DEEPEST_ALIAS: usize = 16;

impl CrateIndex {
    fn impls(&self) -> &Impls {
        self.impls.get_or_init(|| {
            let mut impls = Impls { of_entries: vec![Vec::new(); self.entries.len()], ..Impls::default() };
            for (id, entry) in self.entries.iter().enumerate() {
                let EntryKind::Impl(_) = entry.kind else { continue };
                let (owner, implemented) = entry.file.last_names(entry.keyword + 1..entry.body);
                let implemented = implemented.map(|at| self.type_ending_at(id, Some(at)));
                let (owner, number) = (self.unaliased(self.type_ending_at(id, owner)), impls.headers.len());
                impls.of_entries[id].push(number);
                match owner {
                    PathMeaning::Item(owner) => impls.of_entries[owner].push(number),
                    _ => impls.foreign.push(number),
                }
                if let Some(PathMeaning::Item(implemented)) = implemented {
                    impls.of_entries[implemented].push(number);
                }
                impls.headers.push(ImplHeader { id, owner, implemented });
            }
            impls
        })
    }

    /// The impls for a type, or of a trait of the crate's.
    pub fn impls_naming(&self, named: &PathMeaning) -> Vec<&ImplHeader> {
        let (impls, mut found) = (self.impls(), Vec::new());
        let numbers = if let PathMeaning::Item(id) = named { &impls.of_entries[*id] } else { &impls.foreign };
        for header in numbers.iter().map(|number| &impls.headers[*number]) {
            if header.owner == *named || matches!(named, PathMeaning::Item(_)) {
                found.push(header);
            }
        }
        found
    }

    pub fn impl_around(&self, member: usize) -> Option<&ImplHeader> {
        let container = self.entries[member].container?;
        let EntryKind::Impl(_) = self.entries[container].kind else { return None };
        let impls = self.impls();
        Some(&impls.headers[impls.of_entries[container][0]])
    }

    fn type_ending_at(&self, id: usize, end: Option<usize>) -> PathMeaning {
        let entry = &self.entries[id];
        let path = end.map(|end| entry.file.path_ending_at(end)).unwrap_or_default();
        match path.first() {
            Some(first) if !entry.parameters().contains(first) => {
                self.resolve(entry.namespace, &path, Space::Types, Trust::Written)
            }
            _ => PathMeaning::Unknown,
        }
    }

    /// The type itself, where `meaning` is an alias for it.
    pub fn unaliased(&self, mut meaning: PathMeaning) -> PathMeaning {
        for _ in 0..DEEPEST_ALIAS {
            let PathMeaning::Item(id) = meaning else { break };
            let alias = &self.entries[id];
            let EntryKind::Alias = alias.kind else { break };
            meaning = self.type_ending_at(id, alias.file.last_names(alias.body + 1..alias.end).0);
        }
        meaning
    }

    /// The members of `owner` that `name` could mean. An inherent one hides those of traits.
    pub fn members(&self, owner: &PathMeaning, name: &str) -> Vec<usize> {
        let named_in = |container: usize| {
            let mut found = Vec::new();
            for id in self.named(name) {
                if matches!(self.entries[*id].container, Some(own) if own == container) {
                    found.push(*id);
                }
            }
            found
        };
        let (mut inherent, mut of_traits) = match owner {
            PathMeaning::Item(id) => (named_in(*id), Vec::new()),
            PathMeaning::External(_) => (Vec::new(), Vec::new()),
            _ => return Vec::new(),
        };
        for header in self.impls_naming(owner).into_iter().filter(|header| header.owner == *owner) {
            match (&header.implemented, named_in(header.id)) {
                (None, own) => inherent.extend(own),
                (Some(PathMeaning::Item(declaring)), own) if own.is_empty() => of_traits.extend(named_in(*declaring)),
                (Some(_), own) => of_traits.extend(own),
            }
        }
        if inherent.is_empty() {
            of_traits
        } else {
            inherent
        }
    }
}
