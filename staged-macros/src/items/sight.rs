//! What a function sees of the crate beyond its own item.

use super::options::Options;
use super::reading::index::EntryKind;
use super::reading::lookup::{PathMeaning, Space};
use super::reading::{names_of, Vantage};
use super::ty::{Class, Named, Ty};
use super::{namesakes, type_name, Data, Definitions, PlainFunction, Resolver};
use crate::stdlib::methods::StdMethod;
use crate::stdlib::paths::{is_std_crate, prelude_path};
use crate::syntax::tree::{Kind, Mutability, Node};
use crate::util::{names, tokens};
use proc_macro2::Ident;
use quote::ToTokens;
use syn::WherePredicate;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Sight {
    /// What `infer` and marked code hold depends on seeing no more.
    #[default]
    Item,
    /// Also the lifetimes that the crate's types hide.
    Lifetimes,
    Crate,
}

/// What the crate shows of a type's path.
pub enum SeenType {
    Alias(Box<syn::Type>),
    /// One of the crate's own, whatever std has of that name.
    Declared,
    /// One of std's that is renamed or has its whole path, by the name that std gives it.
    Std(String),
}

impl Definitions {
    /// These definitions, as a function with these options sees them.
    pub fn seen_with(&self, options: &Options) -> &Definitions {
        match options.late {
            Some(_) => self.with_crate(),
            None => self,
        }
    }

    pub fn with_crate(&self) -> &Definitions {
        match self.sight {
            Sight::Crate => self,
            Sight::Item | Sight::Lifetimes => self.with_crate.get_or_init(|| {
                let mut copy = Definitions { sight: Sight::Crate, ..self.clone() };
                copy.data.iter_mut().for_each(Data::forget_types);
                Box::new(copy)
            }),
        }
    }

    pub fn sees_crate(&self) -> bool {
        self.sight == Sight::Crate
    }

    pub(super) fn vantage(&self) -> Option<&Vantage> {
        self.sees_crate().then(|| self.crate_source.vantage())?
    }

    pub(super) fn seen_type(&self, path: &syn::Path) -> Option<SeenType> {
        let vantage = self.vantage()?;
        match vantage.meaning(&names_of(path), Space::Types) {
            PathMeaning::Item(id) if vantage.index.entries[id].kind == EntryKind::Alias => {
                vantage.expansion(id, &path.segments.last()?.arguments).map(Box::new).map(SeenType::Alias)
            }
            PathMeaning::Item(_) => Some(SeenType::Declared),
            PathMeaning::External(mut whole) if whole.len() > 2 && is_std_crate(&whole[0]) => {
                let is_respelled =
                    path.leading_colon.is_some() || path.segments.last()?.ident != whole[whole.len() - 1];
                whole.pop().filter(|_| is_respelled).map(SeenType::Std)
            }
            _ => None,
        }
    }

    /// How many lifetimes the type at `path` has, if its declaration is in sight.
    pub(super) fn lifetimes_of(&self, path: &syn::Path) -> Option<usize> {
        if let Some(data) = Definitions::local_name(path).and_then(|name| self.data(name)) {
            return Some(data.generics.lifetimes().count());
        }
        let vantage = (self.sight != Sight::Item).then(|| self.crate_source.vantage())??;
        vantage.lifetimes_of(&vantage.meaning(&names_of(path), Space::Types))
    }

    /// Whether the crate shows that `ty` leaves out a lifetime, so that no field could have it.
    pub fn hides_lifetime(&self, ty: &Ty) -> bool {
        ty.any(&|part| match part {
            Ty::Named(named) if named.class == Class::Other && !super::traits::has_lifetime(named) => {
                named.path.as_ref().and_then(|path| self.with_crate().lifetimes_of(path)).is_some_and(|count| count > 0)
            }
            _ => false,
        })
    }

    /// What `ty` is in the crate. A `dyn Trait` is its trait.
    pub(super) fn meaning_of(&self, ty: &Ty) -> PathMeaning {
        let path = match ty {
            Ty::Named(named) => match &named.path {
                Some(path) => path,
                None => {
                    return prelude_path(&named.name.to_string()).map_or(PathMeaning::Unknown, PathMeaning::External)
                }
            },
            Ty::Written(written) => match &**written {
                syn::Type::TraitObject(object) => match object.bounds.first() {
                    Some(syn::TypeParamBound::Trait(bound)) => &bound.path,
                    _ => return PathMeaning::Unknown,
                },
                _ => return PathMeaning::Unknown,
            },
            _ => return PathMeaning::Unknown,
        };
        self.vantage().map_or(PathMeaning::Unknown, |vantage| {
            vantage.index.unaliased(vantage.meaning(&names_of(path), Space::Types))
        })
    }

    fn data_meant(&self, meaning: PathMeaning) -> Option<&Data> {
        let (vantage, PathMeaning::Item(id)) = (self.vantage()?, meaning) else { return None };
        let entry = &vantage.index.entries[id];
        let own = self.data.iter().find(|data| data.name == entry.name).filter(|_| vantage.item().contains(entry));
        own.or_else(|| vantage.data(id))
    }

    /// The declaration of the struct or enum `ty`.
    pub fn data_of(&self, ty: &Ty) -> Option<&Data> {
        let Ty::Named(named) = ty else { return None };
        let own = self.data(&named.name).filter(|_| !self.sees_crate() || is_local(named));
        own.or_else(|| self.data_meant(self.meaning_of(ty)))
    }

    /// Whether `ty` is the type that the item's `impl` of `self_type` is for.
    pub(super) fn is_owner(&self, ty: &Ty, self_type: Option<&syn::Type>) -> bool {
        let (Ty::Named(named), Some(self_type)) = (ty, self_type) else { return false };
        let is_namesake = type_name(self_type) == Some(&named.name);
        if !self.sees_crate() {
            return is_namesake;
        }
        let scope = super::ty::TypeScope { definitions: self, self_type: None, closure_parameters: &[] };
        match (self.meaning_of(ty), self.meaning_of(&scope.read_quietly(self_type))) {
            (PathMeaning::Item(found), PathMeaning::Item(owner)) => found == owner,
            (PathMeaning::External(_), _) => false,
            _ => is_namesake,
        }
    }
}

fn is_local(named: &Named) -> bool {
    named.path.as_ref().is_some_and(|path| Definitions::local_name(path).is_some())
}

impl<'a> Resolver<'a> {
    /// What an expression's path means, with `Self` and aliases seen through.
    pub(super) fn meaning(self, path: &syn::Path, space: Space) -> PathMeaning {
        let (Some(vantage), mut names) = (self.definitions.vantage(), names_of(path)) else {
            return PathMeaning::Unknown;
        };
        if let (Some("Self"), Some(syn::Type::Path(own))) =
            (names.first().map(String::as_str), self.function.self_type())
        {
            names.splice(..1, names_of(&own.path));
        }
        match vantage.meaning(&names, space) {
            PathMeaning::Member(owner, name) => match vantage.index.unaliased(PathMeaning::Item(owner)) {
                PathMeaning::Item(owner) => PathMeaning::Member(owner, name),
                PathMeaning::External(path) => PathMeaning::External([path, vec![name]].concat()),
                _ => PathMeaning::Unknown,
            },
            other => vantage.index.unaliased(other),
        }
    }

    /// The crate's struct or variant at `path`, and the variant's number.
    pub(super) fn crate_constructor(self, path: &syn::Path) -> Option<(&'a Data, usize)> {
        // A lower-case name is a function, though a type of that name may be in scope.
        path.segments.last().filter(|last| names::is_capitalized(&last.ident))?;
        match self.meaning(path, Space::Types) {
            PathMeaning::Member(owner, _) | PathMeaning::Item(owner)
                if self.definitions.vantage()?.index.entries[owner].kind != EntryKind::Data =>
            {
                None
            }
            PathMeaning::Member(owner, name) => {
                let data = self.definitions.data_meant(PathMeaning::Item(owner))?;
                Some((data, data.position(&name)?))
            }
            other => Some((self.definitions.data_meant(other).filter(|data| !data.is_enum)?, 0)),
        }
    }

    /// The entries that the path of a function or a constant could mean.
    pub(super) fn values_at(self, path: &syn::Path) -> Vec<usize> {
        match (self.definitions.vantage(), self.meaning(path, Space::Values)) {
            (_, PathMeaning::Item(id)) => vec![id],
            (Some(vantage), PathMeaning::Member(owner, name)) => {
                vantage.index.members(&PathMeaning::Item(owner), &name)
            }
            _ => Vec::new(),
        }
    }

    /// The entries that a call could be to.
    pub(super) fn callees(self, call: &Node, receiver: &Ty) -> Vec<usize> {
        match &call.kind {
            Kind::Method(name, _) => self.methods_on(receiver, name),
            Kind::Call => call.callee().as_path().map_or(Vec::new(), |path| self.values_at(path)),
            _ => Vec::new(),
        }
    }

    /// The crate's methods that `name` could mean on `receiver`.
    pub(super) fn methods_on(self, receiver: &Ty, name: &Ident) -> Vec<usize> {
        let Some(vantage) = self.definitions.vantage() else { return Vec::new() };
        let (index, ty, word) = (&vantage.index, receiver.referent(), names::plain(name));
        if index.named(&word).is_empty() {
            return Vec::new();
        }
        let (owner, is_stds) = (self.definitions.meaning_of(ty), !StdMethod::named(name).columns().is_empty());
        let mut found = index.members(&owner, &word);
        if let (true, Some(bounds)) = (found.is_empty(), self.bounds_on(ty)) {
            // One that std does not have may come from a supertrait.
            let declaring = |id: usize| index.entries[id].container.map(|container| &index.entries[container]);
            let fits = |id: &usize| {
                declaring(*id)
                    .is_some_and(|own| own.kind == EntryKind::Trait && (!is_stds || bounds.contains(&own.name)))
            };
            found.extend(index.named(&word).iter().copied().filter(fits));
        }
        // `clone` and its kin may be those of a reference or a pointer, and std's own methods hide a trait's.
        let yields_to_std = |id: usize| {
            let implemented = index.impl_around(id).and_then(|header| header.implemented.as_ref());
            is_stds
                && (matches!(implemented, Some(PathMeaning::External(_))) || matches!(owner, PathMeaning::External(_)))
        };
        found.retain(|id| namesakes::self_mode(&index.entries[*id]).is_some() && !yields_to_std(*id));
        found
    }

    /// The names in the bounds of a type parameter, an `impl Trait` or a `dyn Trait`.
    pub(super) fn bounds_on(self, ty: &Ty) -> Option<Vec<String>> {
        match ty {
            Ty::Written(written) => Some(tokens::word_list(written.to_token_stream())),
            Ty::Named(named) if self.function.signature.declares(&named.name.to_string()) => {
                let own = self.function.signature.predicates.iter().filter(|predicate| {
                    matches!(predicate, WherePredicate::Type(bounded) if type_name(&bounded.bounded_ty) == Some(&named.name))
                });
                Some(tokens::word_list(own.map(ToTokens::to_token_stream).collect()))
            }
            _ => None,
        }
    }

    /// The signature of the only one of `candidates`, if it is of a kind that is wanted.
    pub(super) fn only_signature(self, candidates: &[usize], kinds: &[EntryKind]) -> Option<&'a PlainFunction> {
        let (vantage, [id]) = (self.definitions.vantage()?, candidates) else { return None };
        kinds.contains(&vantage.index.entries[*id].kind).then(|| vantage.function(*id))?
    }

    /// Whether the crate gives `receiver` a method of this name, though it may not show which.
    pub fn has_crate_method(self, receiver: &Ty, name: &Ident) -> bool {
        !self.methods_on(receiver, name).is_empty()
    }

    /// The type of the crate's constant or static at `path`.
    pub fn crate_constant(self, path: &syn::Path) -> Option<Ty> {
        let constant = self.only_signature(&self.values_at(path), &[EntryKind::Constant, EntryKind::Static])?;
        Some(self.result_of(constant).with_elided(&names::lifetime("static")))
    }

    /// The type `name` in the crate's only impl of std's trait `implemented` for `ty`.
    pub fn associated_type(self, ty: &Ty, implemented: &str, name: &str) -> Option<Ty> {
        let index = &self.definitions.vantage()?.index;
        index.named(name).first()?;
        let mut found = index.members(&self.definitions.meaning_of(ty.referent()), name);
        found.retain(|id| {
            let container = index.entries[*id].container.map(|container| &index.entries[container].kind);
            matches!(container, Some(EntryKind::Impl(Some(own))) if own == implemented)
        });
        let mut found =
            found.iter().filter_map(|id| self.only_signature(&[*id], &[EntryKind::Alias])).collect::<Vec<_>>();
        // `&T` and `T` may each have one.
        if implemented == "IntoIterator" {
            found.retain(|own| match (&own.self_type, ty) {
                (Some(syn::Type::Reference(own)), Ty::Ref(_, given, _)) => Mutability::of(own.mutability) == *given,
                (own, _) => !matches!(own, Some(syn::Type::Reference(_))) && !matches!(ty, Ty::Ref(..)),
            });
        }
        let [only] = found[..] else { return None };
        Some(self.instance(only, Some(ty), &[], &[]))
    }
}
