//! The crate around the staged item, read from its source files the first time that something is asked of it.

mod file;
pub mod index;
mod lexer;
mod skim;
mod target;
#[cfg(test)]
mod tests;

use file::SourceFile;
use index::{CrateIndex, Entry, EntryKind};
use proc_macro2::TokenStream;
use std::cell::OnceCell;
use std::sync::Arc;
use target::Host;

#[derive(Default)]
pub struct Surroundings {
    item: TokenStream,
    site: OnceCell<Option<Site>>,
}

/// The staged item's place in its target.
pub struct Site {
    pub index: Arc<CrateIndex>,
    item: usize,
}

impl Surroundings {
    pub fn of(item: TokenStream) -> Self {
        Surroundings { item, site: OnceCell::new() }
    }

    pub fn site(&self) -> Option<&Site> {
        let host = Host::current();
        let find = || host.roots().iter().find_map(|root| Site::find(host.index(root), &self.item));
        self.site.get_or_init(find).as_ref()
    }
}

impl Site {
    /// An item that occurs twice, or that a macro made, could be in any module.
    fn find(index: Arc<CrateIndex>, item: &TokenStream) -> Option<Self> {
        let given = SourceFile::of(item.to_string())?;
        let essence = given.essence(given.all());
        let is_item = |entry: &Entry| {
            let can_be_staged = matches!(
                entry.kind,
                EntryKind::Function | EntryKind::Impl(_) | EntryKind::Module(_) | EntryKind::Trait
            );
            can_be_staged
                && entry.attributes.start < entry.attributes.end
                && essence.starts_with(&entry.file.essence(entry.attributes.end..entry.keyword + 2))
                && entry.file.essence(entry.range()) == essence
        };
        let mut found = (0..index.entries.len()).filter(|at| is_item(&index.entries[*at]));
        let item = found.next().filter(|_| found.next().is_none())?;
        Some(Site { index, item })
    }

    pub fn item(&self) -> &Entry {
        &self.index.entries[self.item]
    }
}
