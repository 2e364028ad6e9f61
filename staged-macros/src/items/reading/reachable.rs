//! Follows mentions through the crate, until one is impure.
//!
//! The types inside a body are not known. A method counts as reached once its name is called and its type is reached,
//! since no value of a type can turn up in code that never leads to that type.

use super::index::{CrateIndex, EntryKind};
use super::lookup::PathMeaning;
use super::mentions::{ImpureName, Mentioned};
use crate::items::namesakes::self_mode;
use crate::items::Purity;
use crate::stdlib::impurity::{constructor_behind, Impurity};
use crate::stdlib::paths::is_std_crate;
use std::collections::HashSet;

struct Exploration<'i> {
    index: &'i CrateIndex,
    /// In the order in which they were found, so that the nearest cause is the first.
    reached: Vec<usize>,
    is_reached: Vec<bool>,
    called: HashSet<String>,
    /// For each entry, whether it is a member of a reached type or trait, and needs only its name to be called.
    is_waiting: Vec<bool>,
    /// Each with the item that mentions it.
    hazards: Vec<(&'i ImpureName, Option<usize>)>,
    is_resolved: bool,
}

impl CrateIndex {
    pub fn purity(&self, start: &[Mentioned]) -> Purity {
        let mut exploration = Exploration {
            index: self,
            reached: Vec::new(),
            is_reached: vec![false; self.entries.len()],
            called: HashSet::new(),
            is_waiting: vec![false; self.entries.len()],
            hazards: Vec::new(),
            is_resolved: true,
        };
        exploration.follow(start, None);
        let mut done = 0;
        loop {
            if let Some(cause) = exploration.cause() {
                return Purity::Impure(cause);
            } else if done == exploration.reached.len() {
                return if exploration.is_resolved { Purity::Pure } else { Purity::Unresolved };
            }
            for at in std::mem::replace(&mut done, exploration.reached.len())..done {
                let id = exploration.reached[at];
                exploration.follow(self.mentions(id), Some(id));
                exploration.offer_members(id);
            }
        }
    }

    /// Whether a cell, a lock or an atomic is anywhere inside the type `id`.
    pub fn has_cell(&self, id: usize) -> bool {
        self.leads_to_cell(id, &|kind| *kind != EntryKind::Function)
    }

    /// Whether one is written in the alias `id`, or in an alias that it uses.
    pub fn is_alias_of_cell(&self, id: usize) -> bool {
        self.leads_to_cell(id, &|kind| matches!(kind, EntryKind::Alias | EntryKind::Import(_)))
    }

    fn leads_to_cell(&self, id: usize, is_followed: &dyn Fn(&EntryKind) -> bool) -> bool {
        let mut types = vec![id];
        for at in 0.. {
            let Some(id) = types.get(at) else { break };
            for mention in self.mentions(*id) {
                match mention {
                    Mentioned::Hazard(ImpureName { impurity: Impurity::Cell, methods, .. }) if methods.is_empty() => {
                        return true
                    }
                    Mentioned::Item(inner) if !types.contains(inner) && is_followed(&self.entries[*inner].kind) => {
                        types.push(*inner)
                    }
                    _ => {}
                }
            }
        }
        false
    }

    /// `helper`, or `Type::method`.
    pub fn display_name(&self, id: usize) -> String {
        let entry = &self.entries[id];
        let owner = entry.container.map(|container| &self.entries[container].name).filter(|owner| !owner.is_empty());
        owner.map_or(String::new(), |owner| format!("{owner}::")) + &entry.name
    }
}

impl<'i> Exploration<'i> {
    fn reach(&mut self, id: usize) {
        if !std::mem::replace(&mut self.is_reached[id], true) {
            self.reached.push(id);
        }
    }

    fn follow(&mut self, mentions: &'i [Mentioned], by: Option<usize>) {
        for mention in mentions {
            match mention {
                Mentioned::Item(id) => self.reach(*id),
                Mentioned::Method(name) => [Some(name.as_str()), constructor_behind(name)]
                    .into_iter()
                    .flatten()
                    .for_each(|name| self.call(name)),
                Mentioned::Hazard(hazard) => self.hazards.push((hazard, by)),
                Mentioned::Unresolved => self.is_resolved = false,
            }
        }
    }

    /// Some methods need no type of the crate's: a trait's own, a blanket impl's, and a macro's.
    fn call(&mut self, name: &str) {
        let index = self.index;
        if self.called.contains(name) {
            return;
        }
        self.called.insert(name.to_owned());
        for &id in index.named(name) {
            let entry = &index.entries[id];
            let needs_type = index.impl_around(id).is_some_and(
                |header| matches!(header.owner, PathMeaning::Item(owner) if index.entries[owner].kind == EntryKind::Data),
            );
            if self.is_waiting[id] || (!needs_type && (entry.container.is_some() || entry.kind == EntryKind::Made)) {
                self.reach(id);
            }
        }
    }

    fn offer_members(&mut self, id: usize) {
        let (index, own) = (self.index, PathMeaning::Item(id));
        if !matches!(index.entries[id].kind, EntryKind::Data | EntryKind::Trait) {
            return;
        }
        for header in index.impls_naming(&own) {
            // Operators, `format!`, loops and the end of a scope call std's traits without naming a method.
            let is_implicit = matches!(&header.implemented, Some(PathMeaning::External(path)) if path.first().is_some_and(|root| is_std_crate(root)));
            for member in index.members_in(header.id) {
                let entry = &index.entries[member];
                self.is_waiting[member] = true;
                if self.called.contains(&entry.name)
                    // A clone is assumed to be as good as its original.
|| (is_implicit && entry.name != "clone" && (entry.kind == EntryKind::Alias || self_mode(entry).is_some()))
                {
                    self.reach(member);
                }
            }
        }
    }

    fn cause(&self) -> Option<String> {
        let is_live = |hazard: &ImpureName| {
            hazard.methods.is_empty() || hazard.methods.iter().any(|name| self.called.contains(name))
        };
        let (ImpureName { impurity, name, .. }, by) = self.hazards.iter().find(|(hazard, _)| is_live(hazard))?;
        Some(match by.map(|by| self.index.display_name(by)).filter(|by| by != name) {
            Some(by) => format!("`{by}` uses `{name}`, which {}", impurity.predicate()),
            None => format!("`{name}` {}", impurity.predicate()),
        })
    }
}
