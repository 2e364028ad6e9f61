//! What is in scope at a point of the body: variables, body-level items and jump targets.

use crate::syntax::tree::{Stage, TargetId, VarId};
use crate::util::names;
use proc_macro2::Ident;
use std::collections::HashMap;
use syn::Lifetime;

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(VarId),
    Item,
    /// An import or a type with the name of a staged function, or of its owner.
    Import,
}

pub enum Construct {
    /// A closure or an `async` block, and the stage that it is at.
    Frame(Stage),
    Loop,
    Block,
}

#[derive(Default)]
pub struct Scope {
    meanings: HashMap<String, Vec<(Ident, Meaning)>>,
    declared: Vec<String>,
    targets: Vec<(TargetId, Construct, Option<Lifetime>)>,
}

#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark(self.declared.len(), self.targets.len())
    }

    pub fn rewind(&mut self, Mark(declared, targets): Mark) {
        for name in self.declared.drain(declared..) {
            self.meanings.entry(name).or_default().pop();
        }
        self.targets.truncate(targets);
    }

    pub fn declare(&mut self, name: &Ident, meaning: Meaning) {
        self.declared.push(names::plain(name));
        self.meanings.entry(names::plain(name)).or_default().push((name.clone(), meaning));
    }

    pub fn resolve(&self, name: &Ident) -> Option<Meaning> {
        let candidates = self.meanings.get(&names::plain(name))?;
        let innermost = candidates.last()?;
        if candidates.len() == 1 || matches!(innermost.1, Meaning::Item) {
            return Some(innermost.1);
        }
        let same_macro = candidates.iter().rev().find(|(bound, _)| hygiene(bound) == hygiene(name));
        Some(same_macro.unwrap_or(innermost).1)
    }

    pub fn enter(&mut self, target: TargetId, construct: Construct, label: Option<&syn::Label>) {
        self.targets.push((target, construct, label.map(|label| label.name.clone())));
    }

    /// Where a `return` or `?` at `stage` goes. A stage-2 closure is not there at stage 1.
    pub fn frame(&self, stage: Stage) -> TargetId {
        let exists = |own: Stage| own == Stage::One || stage == Stage::Two;
        let frames = self
            .targets
            .iter()
            .rev()
            .filter(|(_, construct, _)| matches!(construct, Construct::Frame(own) if exists(*own)));
        frames.map(|(target, ..)| *target).next().unwrap_or(TargetId::FUNCTION)
    }

    /// Where a `break` or `continue` goes.
    pub fn jump(&self, wanted: Option<&Lifetime>) -> Option<TargetId> {
        let reachable = self.targets.iter().rev();
        let mut reachable = reachable.take_while(|(_, construct, _)| !matches!(construct, Construct::Frame(_)));
        let found = reachable.find(|(_, construct, label)| match wanted {
            Some(_) => label.as_ref() == wanted,
            None => matches!(construct, Construct::Loop),
        });
        found.map(|(target, ..)| *target)
    }
}

/// Which `macro_rules!` expansion wrote `name`. Stable Rust shows this only in a span's debug form, so it
/// serves just to choose among variables of one name, and without it the innermost wins.
fn hygiene(name: &Ident) -> Option<String> {
    let span = format!("{:?}", name.span());
    span.strip_prefix('#').and_then(|rest| rest.split(' ').next()).map(str::to_owned)
}
