//! Everything that has a given name, wherever it is declared.
//!
//! The compiler guesses from names what a method or a macro does. A namesake shows that the guess could be wrong. It
//! need not be what the name resolves to, so it may only ever make the compiler more careful.

use super::reading::index::{Entry, EntryKind};
use super::reading::lookup::{PathMeaning, Space};
use super::reading::{names_of, Vantage};
use super::ty::{Class, Ty};
use super::{type_name, Definitions, Resolver};
use crate::stdlib::methods::Habit;
use crate::stdlib::types::Quality;
use crate::util::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, TokenStream};
use std::collections::HashMap;
use std::rc::Rc;
use syn::Item;

#[derive(Clone)]
pub enum Namesake {
    /// The rules of a `macro_rules!`.
    Macro(TokenStream),
    Method {
        owner: MethodOwner,
        takes: SelfMode,
    },
    /// A free function, in the module of this name.
    Function {
        module: String,
    },
    /// A type alias, and every name in what it stands for.
    Alias(Vec<String>),
    /// The type of this name implements `Iterator` or `IntoIterator`.
    Iterable,
}

#[derive(Clone, PartialEq, Eq)]
pub enum MethodOwner {
    /// The type of this name has it as an inherent method.
    Type(String),
    /// A trait declares it, so any type may have it.
    Trait,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SelfMode {
    Value,
    Shared,
    Mutable,
}

#[derive(Clone, Default)]
pub struct Namesakes(HashMap<String, Vec<Namesake>>);

impl Namesakes {
    /// Of `items` and of all that is nested in them, function bodies included.
    pub fn of(items: &mut [Item], module: String) -> Rc<Self> {
        let mut collector = NamesakeCollector { found: Namesakes::default(), module };
        items.iter_mut().for_each(|item| collector.visit_item_mut(item));
        Rc::new(collector.found)
    }

    pub fn named(&self, name: &str) -> &[Namesake] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, name: &Ident, namesake: Namesake) {
        self.0.entry(name.to_string()).or_default().push(namesake);
    }

    fn add_method(&mut self, signature: &syn::Signature, owner: MethodOwner) {
        let takes = match signature.receiver().map(|receiver| &receiver.kind) {
            None => return,
            Some(syn::ReceiverKind::Reference(_, _, None)) => SelfMode::Shared,
            Some(syn::ReceiverKind::Reference(..)) => SelfMode::Mutable,
            Some(syn::ReceiverKind::Typed(_, written)) => match &**written {
                syn::Type::Reference(reference) if reference.mutability.is_some() => SelfMode::Mutable,
                syn::Type::Reference(_) => SelfMode::Shared,
                _ => SelfMode::Value,
            },
            Some(_) => SelfMode::Value,
        };
        self.add(&signature.ident, Namesake::Method { owner, takes });
    }
}

struct NamesakeCollector {
    found: Namesakes,
    module: String,
}

impl VisitMut for NamesakeCollector {
    fn visit_item_mut(&mut self, item: &mut Item) {
        let (found, outer) = (&mut self.found, self.module.clone());
        match item {
            Item::Macro(syn::ItemMacro { ident: Some(name), mac, .. }) => {
                found.add(name, Namesake::Macro(mac.tokens.clone()))
            }
            Item::Fn(function) => found.add(&function.sig.ident, Namesake::Function { module: outer.clone() }),
            Item::Mod(module) => self.module = module.ident.to_string(),
            Item::Type(syn::ItemType { ident, ty, .. }) => {
                found.add(ident, Namesake::Alias(crate::util::tokens::word_list(quote::quote!(#ty))));
            }
            Item::Trait(definition) => {
                for member in &definition.items {
                    if let syn::TraitItem::Fn(method) = member {
                        found.add_method(&method.sig, MethodOwner::Trait);
                    }
                }
            }
            Item::Impl(block) => match (type_name(&block.self_ty), &block.trait_) {
                (Some(owner), Some((path, _)))
                    if path.segments.last().is_some_and(|last| Quality::Iterating.of(&last.ident)) =>
                {
                    found.add(owner, Namesake::Iterable);
                }
                (Some(owner), None) => {
                    for member in &block.items {
                        if let syn::ImplItem::Fn(method) = member {
                            found.add_method(&method.sig, MethodOwner::Type(owner.to_string()));
                        }
                    }
                }
                _ => {}
            },
            _ => {}
        }
        visit_mut::visit_item_mut(self, item);
        self.module = outer;
    }
}

impl Resolver<'_> {
    /// Whether `name` is one of std's cells, locks or atomics, or may be an alias for a type with one in it.
    /// `path` is where the name is written, if it is.
    pub fn stands_for_cell(&self, name: &Ident, path: Option<&syn::Path>) -> bool {
        if let (Some(vantage), Some(path), false) =
            (self.definitions.crate_source.vantage(), path, Quality::Cell.of(name))
        {
            let mut written = names_of(path);
            written.truncate(written.iter().rposition(|own| name == own).map_or(0, |at| at + 1));
            match vantage.meaning(&written, Space::Types) {
                PathMeaning::Item(id) if vantage.index.entries[id].kind == EntryKind::Data => return false,
                PathMeaning::Item(id) if vantage.index.entries[id].kind == EntryKind::Alias => {
                    return vantage.index.is_alias_of_cell(id)
                }
                _ => {}
            }
        }
        let mut names = vec![name.clone()];
        for at in 0.. {
            let Some(name) = names.get(at).cloned() else { break };
            if Quality::Cell.of(&name) && self.definitions.data(&name).is_none() {
                return true;
            } else if Quality::Root.of(&name) {
                continue;
            }
            for namesake in self.namesakes(&name.to_string()) {
                let Namesake::Alias(words) = namesake else { continue };
                let more: Vec<Ident> = words
                    .iter()
                    .filter_map(|word| syn::parse_str(word).ok())
                    .filter(|word| !names.contains(word))
                    .collect();
                names.extend(more);
            }
        }
        false
    }

    /// Whether a call of `method` on an iterator over a `source` may not be `Iterator`'s.
    pub fn overrides_iterator(&self, method: &Ident, source: &Ty) -> bool {
        let is_std = source.element().is_some() || !matches!(source.referent().class(), Class::Other | Class::Mixed);
        let is_iterable =
            |owner: &str| self.namesakes(owner).iter().any(|namesake| matches!(namesake, Namesake::Iterable));
        self.namesakes(&method.to_string()).iter().any(|namesake| match namesake {
            Namesake::Method { owner: MethodOwner::Type(owner), .. } => !is_std && is_iterable(owner),
            Namesake::Method { owner: MethodOwner::Trait, takes } => {
                *takes == SelfMode::Value && Habit::Advancing.of(method)
            }
            _ => false,
        })
    }

    /// Whether a trait of the crate's with a method `name` may be implemented for a type that is not the crate's.
    pub fn may_extend_std(&self, name: &str) -> bool {
        let vantage = self.definitions.crate_source.vantage();
        let Some(index) = vantage.map(|vantage| &vantage.index).filter(|index| index.is_whole) else { return true };
        let is_data =
            |owner: &PathMeaning| matches!(owner, PathMeaning::Item(id) if index.entries[*id].kind == EntryKind::Data);
        let is_in_macro = |name: &String| {
            let mut macros =
                index.entries.iter().filter(|entry| matches!(entry.kind, EntryKind::Macro | EntryKind::Invocation));
            macros.any(|entry| entry.file.words(entry.range()).contains(name))
        };
        let containers =
            index.named(name.trim_start_matches("r#")).iter().filter_map(|id| index.entries[*id].container);
        containers.filter(|id| index.entries[*id].kind == EntryKind::Trait).any(|id| {
            index.impls_naming(&PathMeaning::Item(id)).iter().any(|header| !is_data(&header.owner))
                || is_in_macro(&index.entries[id].name)
        })
    }

    /// What the staged item itself declares under `name`.
    pub fn own_namesakes(&self, name: &str) -> &[Namesake] {
        self.definitions.namesakes.named(name)
    }

    /// The rules of the macro that `name` means by its place in the item's file. Under `cfg` there may be several.
    pub fn macros_in_scope(&self, name: &str) -> Vec<TokenStream> {
        let Some(vantage) = self.definitions.crate_source.vantage() else { return Vec::new() };
        let (index, item, mut found) = (&vantage.index, vantage.item(), Vec::new());
        let has_attribute = |entry: &Entry, word| entry.file.find(entry.attributes.clone(), word).is_some();
        for entry in index.named(name).iter().map(|id| &index.entries[*id]) {
            let Some(Namesake::Macro(rules)) = vantage.namesake(entry) else { continue };
            let mut around = std::iter::successors(Some(item.namespace), |inner| index.namespaces[inner.0].parent);
            let lets_it_out = |module: &Entry| {
                module.kind == EntryKind::Module(Some(entry.namespace)) && has_attribute(module, "macro_use")
            };
            if !around.any(|namespace| namespace == entry.namespace) {
                if index.entries.iter().any(lets_it_out) {
                    return Vec::new();
                }
            } else if std::sync::Arc::ptr_eq(&entry.file, &item.file) && entry.keyword < item.keyword {
                found.retain(|_| has_attribute(entry, "cfg"));
                found.push(rules);
            }
        }
        found
    }

    /// All that is in sight under `name`, the item's own first.
    pub fn namesakes(&self, name: &str) -> Vec<Namesake> {
        let mut found = self.own_namesakes(name).to_vec();
        if let Some(vantage) = self.definitions.crate_source.vantage() {
            let entries =
                vantage.index.named(name.trim_start_matches("r#")).iter().map(|id| &vantage.index.entries[*id]);
            found.extend(
                entries.filter(|entry| !vantage.item().contains(entry)).filter_map(|entry| vantage.namesake(entry)),
            );
        }
        found
    }
}

impl Definitions {
    /// The whole path of the function of std's that `path` means, through imports and aliases.
    pub fn std_function(&self, path: &[String]) -> Option<Vec<String>> {
        let vantage = self.crate_source.vantage()?;
        let whole = match vantage.meaning(path, Space::Values) {
            PathMeaning::External(whole) => whole,
            PathMeaning::Member(owner, name) => match vantage.index.unaliased(PathMeaning::Item(owner)) {
                PathMeaning::External(owner) => [owner, vec![name]].concat(),
                _ => return None,
            },
            _ => return None,
        };
        crate::stdlib::paths::is_std_crate(whole.first()?).then_some(whole)
    }

    /// Whether `path` is known to mean a function outside the staged item.
    pub fn is_outer_function(&self, path: &[String]) -> bool {
        self.crate_source.vantage().is_some_and(|vantage| match vantage.meaning(path, Space::Values) {
            PathMeaning::Item(id) => {
                let entry = &vantage.index.entries[id];
                entry.kind == EntryKind::Function && !vantage.item().contains(entry)
            }
            _ => false,
        })
    }

    /// The rules of each `macro_rules!` of this name.
    pub fn rules_named(&self, name: &str) -> Vec<TokenStream> {
        let Some(vantage) = self.crate_source.vantage() else { return Vec::new() };
        let entries = vantage.index.named(name).iter().map(|id| &vantage.index.entries[*id]);
        let macros = entries.filter(|entry| entry.kind == EntryKind::Macro);
        macros.filter_map(|entry| entry.file.tokens(entry.file.inside(entry.body))).collect()
    }
}

impl Vantage {
    fn namesake(&self, entry: &Entry) -> Option<Namesake> {
        let (file, container) = (&entry.file, entry.container.map(|id| &self.index.entries[id]));
        Some(match (&entry.kind, container) {
            (EntryKind::Macro, _) => Namesake::Macro(file.tokens(file.inside(entry.body))?),
            (EntryKind::Function, None) => {
                let module = self.index.module_of(entry.namespace);
                Namesake::Function { module: self.index.namespaces[module.0].name.clone()? }
            }
            (EntryKind::Function, Some(container)) => {
                let owner = match container.kind {
                    EntryKind::Impl(None) => MethodOwner::Type(container.name.clone()),
                    EntryKind::Trait => MethodOwner::Trait,
                    _ => return None,
                };
                Namesake::Method { owner, takes: self_mode(entry)? }
            }
            (EntryKind::Alias, None) => Namesake::Alias(file.words(entry.body..entry.end)),
            (EntryKind::Import(path), _) if path.last() != Some(&entry.name) => Namesake::Alias(path.clone()),
            (EntryKind::Impl(Some(implemented)), _) if Quality::Iterating.of_name(implemented) => Namesake::Iterable,
            _ => return None,
        })
    }
}

/// How a function of the crate takes `self`, if it does.
pub(super) fn self_mode(function: &Entry) -> Option<SelfMode> {
    let file = &function.file;
    let word = file.find(function.keyword..function.body, "self").filter(|_| function.kind == EntryKind::Function)?;
    let start = match (file.text(word + 1), file.text(word + 2)) {
        (":", ":") => return None,
        (":", _) => word + 2,
        _ => (function.keyword..word).rfind(|at| matches!(file.text(*at), "(" | "]"))? + 1,
    };
    let after_lifetime = start + 1 + usize::from(file.initial(start + 1) == b'\'');
    Some(match (file.text(start), file.text(after_lifetime)) {
        ("&", "mut") => SelfMode::Mutable,
        ("&", _) => SelfMode::Shared,
        _ => SelfMode::Value,
    })
}
