//! The items and imports of a body, which may hide the block's own.

use super::body::{item_names, Lowerer};
use super::scope::Meaning;
use crate::items::namesakes::Namesake;
use proc_macro2::Ident;
use syn::{Item, UseTree};

impl Lowerer<'_> {
    pub(super) fn declare_item(&mut self, item: &Item) {
        match item {
            Item::Fn(_) | Item::Const(_) | Item::Static(_) => {
                item_names(item).iter().for_each(|name| self.scope.declare(name, Meaning::Item));
            }
            Item::Use(import) => self.declare_imports(&import.tree, &[]),
            Item::Macro(_) => {}
            _ => item_names(item).iter().for_each(|name| self.hide(name)),
        }
    }

    fn declare_imports(&mut self, tree: &UseTree, prefix: &[&Ident]) {
        let parent = prefix.last().copied();
        let Some(names) = self.names else { return };
        let is_own = parent.is_some_and(|module| module == "self" || *module == names.definitions.module);
        let is_upward = parent.is_some_and(|module| module == "crate" || module == "super");
        match tree {
            UseTree::Path(path) => self.declare_imports(&path.tree, &[prefix, &[&path.ident]].concat()),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.declare_imports(tree, prefix)),
            UseTree::Rename(rename) => self.hide(&rename.rename),
            UseTree::Name(_) | UseTree::Glob(_) if is_own => {}
            // Such a path may lead back to a function that is in no block.
            UseTree::Name(name)
                if names.definitions.module.is_empty() && is_upward && !self.has_twin(&name.ident, parent) => {}
            UseTree::Name(name) => self.hide(&name.ident),
            UseTree::Glob(_) => {
                for function in names.staged.iter() {
                    let path: Vec<String> =
                        prefix.iter().copied().chain([function.name()]).map(crate::util::names::plain).collect();
                    if function.owner.is_none()
                        && (self.has_twin(function.name(), parent) || names.definitions.is_outer_function(&path))
                    {
                        self.hide(function.name());
                    }
                }
            }
        }
    }

    /// Whether a staged function has a namesake that a path through `parent` may lead to.
    fn has_twin(&self, name: &Ident, parent: Option<&Ident>) -> bool {
        let (Some(names), Some(parent)) = (self.names, parent) else { return false };
        if crate::util::names::is_capitalized(parent) || names.staged.iter().all(|function| function.name() != name) {
            return false;
        }
        let is_upward = parent == "crate" || parent == "super";
        let is_there =
            |namesake: &Namesake| matches!(namesake, Namesake::Function { module } if is_upward || parent == module);
        let count = |namesakes: &[Namesake]| namesakes.iter().filter(|namesake| is_there(namesake)).count();
        // The staged function is a namesake of its own.
        count(&names.namesakes(&name.to_string())) > count(names.own_namesakes(&name.to_string()))
    }

    fn hide(&mut self, name: &Ident) {
        let is_staged = |function: &crate::items::Function| function.owner_name().unwrap_or(function.name()) == name;
        if self.names.is_some_and(|names| names.staged.iter().any(is_staged)) && self.scope.resolve(name).is_none() {
            self.scope.declare(name, Meaning::Import);
        }
    }

    pub(super) fn hides_block_item(&self, path: &syn::Path) -> bool {
        path.segments.first().is_some_and(|first| matches!(self.scope.resolve(&first.ident), Some(Meaning::Import)))
    }
}
