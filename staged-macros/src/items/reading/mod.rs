//! The crate around the staged item, read from its source files the first time that something is asked of it.
//!
//! | Step | Module |
//! |---|---|
//! | find the target's root, and keep its index between expansions | `target` |
//! | note where every item is, without parsing any | `lexer`, `file`, `skim`, `made`, `index` |
//! | tell what a path or a method's name means | `lookup`, `impls` |
//! | parse what is asked for, and put it in the staged item's terms | `declarations`, `spelling` |
//! | tell what a call can lead to | `mentions`, `reachable` |

mod declarations;
mod file;
mod impls;
pub mod index;
mod lexer;
pub mod lookup;
mod made;
pub mod mentions;
mod reachable;
mod skim;
mod spelling;
pub mod target;
#[cfg(test)]
pub mod tests;

use super::Purity;
use crate::util::names;
use declarations::Declaration;
use file::SourceFile;
use index::{CrateIndex, Entry, EntryKind, NamespaceId, ROOT};
use lookup::{PathMeaning, Space, Trust};
use mentions::Mentioned;
use proc_macro2::TokenStream;
use std::cell::{OnceCell, RefCell};
use std::sync::Arc;
use target::HostProcess;

#[derive(Default)]
pub struct CrateSource {
    item: TokenStream,
    vantage: OnceCell<Option<Vantage>>,
}

/// The staged item's place in its target.
pub struct Vantage {
    pub index: Arc<CrateIndex>,
    item: usize,
    /// Where the item's functions, and so their boundaries, are declared.
    namespace: NamespaceId,
    /// The names of all the generic parameters in the item.
    parameters: Vec<String>,
    /// For each entry.
    declarations: Vec<OnceCell<Option<Box<Declaration>>>>,
    /// Inference asks about each call many times.
    verdicts: RefCell<Vec<(Vec<Mentioned>, Purity)>>,
}

impl CrateSource {
    pub fn of(item: TokenStream) -> Self {
        CrateSource { item, vantage: OnceCell::new() }
    }

    pub fn vantage(&self) -> Option<&Vantage> {
        let host = HostProcess::current;
        #[cfg(test)]
        let host = || if let HostProcess::Other = host() { tests::HOST.get() } else { host() };
        self.vantage.get_or_init(|| Vantage::of(&self.item, host())).as_ref()
    }
}

impl Vantage {
    /// With no source, the item is all that the index has.
    fn of(item: &TokenStream, host: &HostProcess) -> Option<Self> {
        let alone = skim::skim_alone(SourceFile::of(item.to_string())?);
        let is_outermost = |entry: &Entry| entry.namespace == ROOT && entry.container.is_none();
        let own = alone.entries.iter().position(is_outermost)?;
        let found = host.roots().iter().find_map(|root| Vantage::find(host.index(root), &alone.entries[own], host));
        Some(found.unwrap_or_else(|| Vantage::at(Arc::new(alone), own)))
    }

    /// An item that occurs twice, or that a macro made, could be in any module.
    fn find(index: Arc<CrateIndex>, given: &Entry, host: &HostProcess) -> Option<Self> {
        let only = |end: &dyn Fn(&Entry) -> usize| {
            let essence = |entry: &Entry| entry.file.essence(entry.attributes.end..end(entry));
            let wanted = essence(given);
            let is_item = |entry: &Entry| !entry.attributes.is_empty() && essence(entry) == wanted;
            let mut found = index.named(&given.name).iter().filter(|id| is_item(&index.entries[**id]));
            found.next().filter(|_| found.next().is_none()).copied()
        };
        // While a body is being typed, the file has yet to be saved.
        let item = only(&|entry| entry.end)
            .or_else(|| only(&|entry| entry.body).filter(|_| matches!(host, HostProcess::Editor)))?;
        Some(Vantage::at(index, item))
    }

    fn at(index: Arc<CrateIndex>, item: usize) -> Self {
        let (entry, mut parameters, mut declarations) = (&index.entries[item], Vec::new(), Vec::new());
        for inner in &index.entries {
            if entry.contains(inner)
                && matches!(inner.kind, EntryKind::Function | EntryKind::Impl(_) | EntryKind::Trait)
            {
                parameters.extend(inner.parameters());
            }
            declarations.push(OnceCell::new());
        }
        let namespace = if let EntryKind::Module(Some(inside)) = entry.kind { inside } else { entry.namespace };
        Vantage { index, item, namespace, parameters, declarations, verdicts: RefCell::default() }
    }

    pub fn item(&self) -> &Entry {
        &self.index.entries[self.item]
    }

    /// The entry of one of the item's functions, or else that of the item.
    pub fn own_function(&self, owner: Option<&str>, name: &str) -> usize {
        let entries = &self.index.entries;
        let is_it = |entry: &Entry| {
            let own = entry.container.map(|container| entries[container].name.as_str());
            entry.namespace == self.namespace && own == owner && self.item().contains(entry)
        };
        self.index.named(name).iter().copied().find(|id| is_it(&entries[*id])).unwrap_or(self.item)
    }

    pub fn purity(&self, start: Vec<Mentioned>) -> Purity {
        let mut verdicts = self.verdicts.borrow_mut();
        if let Some((_, verdict)) = verdicts.iter().find(|(asked, _)| *asked == start) {
            return verdict.clone();
        }
        let verdict = self.index.purity(&start);
        verdicts.push((start, verdict.clone()));
        verdict
    }

    /// What `path` means in the item, if it means the same wherever in there it means anything.
    pub fn meaning(&self, path: &[String], space: Space) -> PathMeaning {
        if path.first().is_none_or(|first| self.parameters.contains(first)) {
            return PathMeaning::Unknown;
        }
        let mut agreed = self.index.resolve(self.namespace, path, space, Trust::Written);
        for block in self
            .index
            .blocks_in(self.item)
            .filter(|block| self.index.module_of(*block) == self.index.module_of(self.namespace))
        {
            match self.index.resolve(block, path, space, Trust::Written) {
                inner if agreed == PathMeaning::Absent => agreed = inner,
                inner if inner != agreed && inner != PathMeaning::Absent => return PathMeaning::Unknown,
                _ => {}
            }
        }
        agreed
    }
}

/// The names in `path`, after an empty one if it starts with `::`.
pub fn names_of(path: &syn::Path) -> Vec<String> {
    let names = path.segments.iter().map(|segment| names::plain(&segment.ident));
    path.leading_colon.iter().map(|_| String::new()).chain(names).collect()
}
