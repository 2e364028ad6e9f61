//! Which impls a type has, and which member a name picks among them.

use super::index::{CrateIndex, EntryKind};
use super::lookup::{Meaning, Space, Trust};

/// An impl block, with its header resolved.
pub struct ImplHeader {
    pub id: usize,
    pub owner: Meaning,
    /// Its trait, if it has one.
    pub implemented: Option<Meaning>,
}

const DEEPEST_ALIAS: usize = 16;

impl CrateIndex {
    /// In the order of their entries.
    pub fn impl_headers(&self) -> &[ImplHeader] {
        self.impl_headers.get_or_init(|| {
            let mut headers = Vec::new();
            for (id, entry) in self.entries.iter().enumerate() {
                let EntryKind::Impl(_) = entry.kind else { continue };
                let (owner, implemented) = entry.file.last_names(entry.keyword + 1..entry.body);
                let implemented = implemented.map(|at| self.type_ending_at(id, Some(at)));
                headers.push(ImplHeader { id, owner: self.unaliased(self.type_ending_at(id, owner)), implemented });
            }
            headers
        })
    }

    pub fn impl_around(&self, member: usize) -> Option<&ImplHeader> {
        let (headers, container) = (self.impl_headers(), self.entries[member].container?);
        headers.get(headers.partition_point(|header| header.id < container)).filter(|header| header.id == container)
    }

    fn type_ending_at(&self, id: usize, end: Option<usize>) -> Meaning {
        let entry = &self.entries[id];
        let path = end.map(|end| entry.file.path_ending_at(end)).unwrap_or_default();
        match path.first() {
            Some(first) if !entry.parameters().contains(first) => {
                self.resolve(entry.namespace, &path, Space::Types, Trust::Written)
            }
            _ => Meaning::Unknown,
        }
    }

    /// The type itself, where `meaning` is an alias for it.
    pub fn unaliased(&self, mut meaning: Meaning) -> Meaning {
        for _ in 0..DEEPEST_ALIAS {
            let Meaning::Item(id) = meaning else { break };
            let alias = &self.entries[id];
            let EntryKind::Alias = alias.kind else { break };
            meaning = self.type_ending_at(id, alias.file.last_names(alias.body + 1..alias.end).0);
        }
        meaning
    }

    /// The members of `owner` that `name` could mean. An inherent one hides those of traits.
    pub fn members(&self, owner: &Meaning, name: &str) -> Vec<usize> {
        let (mut inherent, mut of_traits, mut defaults) = (Vec::new(), Vec::new(), Vec::new());
        if matches!(owner, Meaning::Unknown | Meaning::Absent) {
            return inherent;
        }
        for &id in self.named(name) {
            match (self.impl_around(id), self.entries[id].container) {
                (Some(header), _) if header.owner != *owner => {}
                (Some(ImplHeader { implemented: None, .. }), _) => inherent.push(id),
                (Some(_), _) => of_traits.push(id),
                (None, Some(declaring)) if *owner == Meaning::Item(declaring) => inherent.push(id),
                (None, Some(declaring)) => defaults.push((id, Some(Meaning::Item(declaring)))),
                (None, None) => {}
            }
        }
        for (id, declaring) in defaults {
            let is_for_it = |header: &ImplHeader| header.implemented == declaring && header.owner == *owner;
            if self.impl_headers().iter().any(is_for_it)
                && !of_traits.iter().any(|own| self.impl_around(*own).is_some_and(is_for_it))
            {
                of_traits.push(id);
            }
        }
        if inherent.is_empty() {
            of_traits
        } else {
            inherent
        }
    }
}
