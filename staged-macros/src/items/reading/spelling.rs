//! Rewrites a type from anywhere in the crate so that it means the same beside the staged item.
//!
//! Aliases are expanded on the way. A type that cannot be named from there becomes `_`.

use super::index::{EntryKind, NamespaceId, GLOB, ROOT};
use super::lookup::{PathMeaning, Space, Trust};
use super::{names_of, Vantage};
use crate::items::parameter_name;
use crate::util::names;
use crate::util::visit_mut::{self, VisitMut};
use syn::{GenericArgument, GenericParam, PathArguments, Type};

const DEEPEST_PATH: usize = 12;
/// Aliases may name each other, and may double a type at each step.
const MOST_ALIASES: usize = 64;

impl Vantage {
    fn leads_to(&self, path: &[String], space: Space, wanted: &PathMeaning) -> bool {
        !self.parameters.contains(&path[0])
            && self.index.resolve(self.namespace, path, space, Trust::Proposed) == *wanted
    }

    /// A path to `wanted` that is valid here: its name if that is in scope, or else one from the root.
    pub(super) fn path_to(
        &self,
        wanted: &PathMeaning,
        space: Space,
        inner: &mut Vec<PathMeaning>,
    ) -> Option<Vec<String>> {
        let name = match wanted {
            PathMeaning::Module(ROOT) if self.index.is_whole => return Some(vec!["crate".to_owned()]),
            PathMeaning::Module(module) => self.index.namespaces[module.0].name.as_ref()?,
            PathMeaning::Item(id) => &self.index.entries[*id].name,
            PathMeaning::External(path) => path.last()?,
            PathMeaning::Member(..) | PathMeaning::Unknown | PathMeaning::Absent => return None,
        };
        if inner.is_empty() && self.leads_to(std::slice::from_ref(name), space, wanted) {
            return Some(vec![name.clone()]);
        } else if let PathMeaning::External(path) = wanted {
            // Another module may have declared `alloc` or `std` for itself alone.
            let root = match path[0].as_str() {
                root @ ("alloc" | "std") if self.index.extern_crate(root).is_none() => {
                    (!self.index.may_lack_std).then_some("std")?
                }
                root => root,
            };
            return Some([&[String::new(), root.to_owned()], &path[1..]].concat());
        } else if inner.contains(wanted) || inner.len() > DEEPEST_PATH {
            return None;
        }
        inner.push(wanted.clone());
        let renames =
            |id: &usize| matches!(&self.index.entries[*id].kind, EntryKind::Import(path) if path.last() == Some(name));
        let own = self.index.named(name).iter().chain(self.index.named(GLOB)).copied();
        let mut found = None;
        for id in own.chain((0..self.index.entries.len()).filter(renames)) {
            let entry = &self.index.entries[id];
            let last = if entry.name == GLOB { name } else { &entry.name };
            let is_exported = entry.is_exported() || self.index.is_within(self.namespace, entry.namespace);
            if is_exported
                && self.index.resolve(entry.namespace, std::slice::from_ref(last), space, Trust::Proposed) == *wanted
            {
                let mut path =
                    self.path_to(&PathMeaning::Module(entry.namespace), Space::Types, inner).unwrap_or_default();
                path.push(last.clone());
                if self.leads_to(&path, space, wanted) {
                    found = Some(path);
                    break;
                }
            }
        }
        // What cannot be reached stays in the list, so that it is not tried again.
        if found.is_some() {
            inner.retain(|other| other != wanted);
        }
        found
    }
}

pub(super) struct Translator<'s> {
    vantage: &'s Vantage,
    origin: NamespaceId,
    /// The generic parameters in scope. Those of an alias have what they stand for.
    parameters: Vec<(String, Option<GenericArgument>)>,
    aliases: usize,
    /// Whether the innermost type around this point cannot be named.
    is_lost: bool,
}

pub(super) fn unknown_type() -> Type {
    syn::parse_quote!(_)
}

impl<'s> Translator<'s> {
    /// For the types in the entry `id`.
    pub fn of(vantage: &'s Vantage, id: usize) -> Self {
        let names = vantage.index.parameters_in_scope(id).into_iter().chain(["Self".to_owned()]);
        let (origin, parameters) = (vantage.index.entries[id].namespace, names.map(|name| (name, None)).collect());
        Translator { vantage, origin, parameters, aliases: 0, is_lost: false }
    }

    pub fn translate(&mut self, written: &mut Type) {
        self.aliases = 0;
        self.visit_type_mut(written);
    }

    /// What the alias `id` stands for, given arguments that are valid at the vantage.
    pub fn expand(&mut self, id: usize, arguments: &PathArguments) -> Option<Type> {
        self.aliases += 1;
        let Some(syn::Item::Type(mut alias)) =
            self.vantage.index.entries[id].parse().filter(|_| self.aliases < MOST_ALIASES)
        else {
            return None;
        };
        let mut given = match arguments {
            PathArguments::AngleBracketed(written) => written.args.iter().cloned().collect(),
            _ => Vec::new(),
        };
        let mut inside =
            Translator { aliases: self.aliases, parameters: Vec::new(), ..Translator::of(self.vantage, id) };
        for parameter in &mut alias.generics.params {
            let has_lifetime = matches!(given.first(), Some(GenericArgument::Lifetime(_)));
            let argument = match parameter {
                GenericParam::Lifetime(_) if !has_lifetime => GenericArgument::Lifetime(names::lifetime("_")),
                _ if !given.is_empty() => given.remove(0),
                GenericParam::Type(syn::TypeParam { default: Some((_, default)), .. }) => {
                    inside.visit_type_mut(default);
                    GenericArgument::Type(default.clone())
                }
                _ => GenericArgument::Type(unknown_type()),
            };
            inside.parameters.push((parameter_name(parameter), Some(argument)));
        }
        inside.visit_type_mut(&mut alias.ty);
        self.aliases = inside.aliases;
        Some(match *alias.ty {
            Type::TraitObject(object) if object.bounds.len() > 1 => syn::parse_quote!((#object)),
            other => other,
        })
    }

    fn parameter(&self, name: &str) -> Option<&Option<GenericArgument>> {
        self.parameters.iter().find(|(own, _)| own == name).map(|(_, argument)| argument)
    }

    /// Gives the type to put in the place of `path`, if that is an alias or a parameter of one.
    fn path(&mut self, path: &mut syn::Path) -> Option<Type> {
        visit_mut::visit_path_mut(self, path);
        let (names, index) = (names_of(path), &self.vantage.index);
        match self.parameter(names.first()?) {
            Some(None) => return None,
            Some(Some(GenericArgument::Type(argument))) if names.len() == 1 => return Some(argument.clone()),
            Some(_) => return Some(unknown_type()),
            None => {}
        }
        // A constant among generic arguments looks like a type.
        let (space, meaning) = match index.resolve(self.origin, &names, Space::Types, Trust::Written) {
            PathMeaning::Absent => (Space::Values, index.resolve(self.origin, &names, Space::Values, Trust::Written)),
            meaning => (Space::Types, meaning),
        };
        let arguments = path.segments.last()?.arguments.clone();
        match meaning {
            PathMeaning::Item(id) if index.entries[id].kind == EntryKind::Alias => {
                return self.expand(id, &arguments).or_else(|| Some(unknown_type()))
            }
            _ if self.origin == self.vantage.namespace && !self.vantage.parameters.contains(&names[0]) => {}
            _ => match self
                .vantage
                .path_to(&meaning, space, &mut Vec::new())
                .and_then(|names| path_of(&names, arguments))
            {
                Some(spelled) => *path = spelled,
                None => self.is_lost = true,
            },
        }
        None
    }
}

pub(super) fn path_of(names: &[String], arguments: PathArguments) -> Option<syn::Path> {
    let mut path: syn::Path = syn::parse2(names.join("::").parse().ok()?).ok()?;
    path.segments.last_mut()?.arguments = arguments;
    Some(path)
}

impl VisitMut for Translator<'_> {
    fn visit_type_mut(&mut self, written: &mut Type) {
        let outer = std::mem::take(&mut self.is_lost);
        match written {
            Type::Path(syn::TypePath { qself: None, path, .. }) => {
                if let Some(replacement) = self.path(path) {
                    *written = replacement;
                }
            }
            Type::Path(_) | Type::Macro(_) | Type::Verbatim(_) => self.is_lost = true,
            _ => visit_mut::visit_type_mut(self, written),
        }
        if std::mem::replace(&mut self.is_lost, outer) {
            *written = unknown_type();
        }
    }

    /// That of a bound, or of a constant in an array's length.
    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        self.is_lost |= self.path(path).is_some();
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        if let Some(Some(GenericArgument::Lifetime(given))) = self.parameter(&lifetime.to_string()) {
            *lifetime = given.clone();
        }
    }
}
