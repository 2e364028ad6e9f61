//! What a call leads to in the crate: whether it is pure, and whether its callee is staged.
//!
//! These are for a resolver that sees the crate. To any other, every call is unresolved.

use super::reading::index::EntryKind;
use super::reading::lookup::{PathMeaning, Space};
use super::reading::mentions::{Mentioned, ANY_BODY};
use super::reading::{names_of, Vantage};
use super::ty::{Class, Printer, Ty};
use super::Resolver;
use crate::stdlib::impurity::{constructor_behind, Impurity};
use crate::stdlib::methods::StdMethod;
use crate::stdlib::types::Quality;
use crate::syntax::tree::{Kind, Node};
use crate::util::excerpt::excerpt;
use crate::util::names;
use proc_macro2::Ident;
use quote::{quote, ToTokens};

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Purity {
    Pure,
    /// The nearest cause, as a sentence: "`stamp` uses `Instant::now`, which reads the clock".
    Impure(String),
    /// It leads to something that is neither the crate's nor a dependency's.
    Unresolved,
}

impl Resolver<'_> {
    /// Whether a call, a method call on a `receiver` or a path can reach a changing static, a cell, a lock, I/O, a
    /// clock or a `dyn` method. A path that names a function counts as a call of it. Arguments are not looked at.
    ///
    /// - The rest of std is pure, and so is a dependency.
    /// - A callee that is not a path is impure. Only the caller can tell that a variable is a closure in sight.
    /// - A method of a type parameter is as pure as all of the crate's impls of its bounds.
    /// - A method on a receiver of unknown type is as pure as all of the crate's methods of that name. If a trait of
    ///   the crate's has one, the receiver could be a `dyn`, so the call is unresolved.
    pub fn purity(self, call: &Node, receiver: &Ty) -> Purity {
        self.purity_given(call, receiver, &[])
    }

    /// The same, where the callee may also use whatever it can reach through values of the types `operands`.
    pub fn purity_given(self, call: &Node, receiver: &Ty, operands: &[Ty]) -> Purity {
        let Some(vantage) = self.definitions.vantage() else { return Purity::Unresolved };
        let start = match &call.kind {
            Kind::Method(name, turbofish) => self.method_mentions(vantage, name, turbofish, receiver),
            Kind::Call => self.callee_mentions(vantage, call.callee().unwrapped()),
            Kind::Path(..) => self.callee_mentions(vantage, call),
            _ => Err(Purity::Pure),
        };
        start.map_or_else(
            |verdict| verdict,
            |start| vantage.purity([start, self.type_mentions(vantage, operands)].concat()),
        )
    }

    /// Of an operator or a formatting macro, which calls std's traits on `operands` and on all that is in them.
    pub fn implicit_purity(self, operands: &[Ty]) -> Purity {
        let Some(vantage) = self.definitions.vantage() else { return Purity::Pure };
        vantage.purity([self.type_mentions(vantage, operands), vec![Mentioned::Method(ANY_BODY.to_owned())]].concat())
    }

    /// Of the method `name` of std's trait `implemented`, if the crate implements that for `ty` itself.
    pub fn impl_purity(self, ty: &Ty, implemented: &str, name: &str) -> Purity {
        let Some(vantage) = self.definitions.vantage().filter(|vantage| !vantage.index.named(name).is_empty()) else {
            return Purity::Pure;
        };
        let (index, owner) = (&vantage.index, self.definitions.meaning_of(ty));
        let is_implementation = |id: &usize| {
            let container = index.entries[*id].container.map(|container| &index.entries[container].kind);
            matches!(container, Some(EntryKind::Impl(Some(own))) if own == implemented)
        };
        match owner {
            PathMeaning::Item(_) => vantage.purity(
                index.members(&owner, name).into_iter().filter(is_implementation).map(Mentioned::Item).collect(),
            ),
            _ => Purity::Pure,
        }
    }

    /// Whether the declaration of `ty` has the word `field` in it, so that no `Deref` is needed to find that.
    pub fn declares_field(self, ty: &Ty, field: &Ident) -> bool {
        let (Some(vantage), PathMeaning::Item(id)) = (self.definitions.vantage(), self.definitions.meaning_of(ty))
        else {
            return false;
        };
        let entry = &vantage.index.entries[id];
        entry.file.words(entry.body..entry.end).contains(&names::plain(field))
    }

    /// A type that is out of sight adds nothing.
    fn type_mentions(self, vantage: &Vantage, types: &[Ty]) -> Vec<Mentioned> {
        let printer = Printer { runtime: &quote!(::core), definitions: self.definitions };
        let of_note = types.iter().filter(|ty| !ty.referent().is_vague() && !ty.referent().is_primitive());
        let printed: Vec<_> = of_note.map(|ty| printer.ground(&without_iterators(ty))).collect();
        let mut found = if printed.is_empty() { Vec::new() } else { self.with_bounds(vantage, quote!(#(#printed);*)) };
        found.retain(|mention| *mention != Mentioned::Unresolved);
        found
    }

    /// The callee's name, as `helper` or `Type::method`, if it is a function of the crate, in this item or another.
    pub fn is_crate_function(self, call: &Node, receiver: &Ty) -> Option<String> {
        self.crate_callee(call, receiver).map(|(vantage, id)| vantage.index.display_name(id))
    }

    fn crate_callee(&self, call: &Node, receiver: &Ty) -> Option<(&Vantage, usize)> {
        let (vantage, [id]) = (self.definitions.vantage()?, &self.callees(call, receiver)[..]) else { return None };
        (vantage.index.entries[*id].kind == EntryKind::Function).then_some((vantage, *id))
    }

    fn mentions(self, vantage: &Vantage, rust: &dyn ToTokens) -> Vec<Mentioned> {
        let (name, owner) = (names::plain(self.function.name()), self.function.owner_name().map(names::plain));
        vantage.index.mentions_in(vantage.own_function(owner.as_deref(), &name), rust.to_token_stream().to_string())
    }

    /// What to follow, or else the verdict.
    fn callee_mentions(self, vantage: &Vantage, callee: &Node) -> Result<Vec<Mentioned>, Purity> {
        let Kind::Path(written, _) = &callee.kind else {
            return Err(runs_any_code(&excerpt(callee.to_token_stream())));
        };
        let names = names_of(&written.path);
        let is_capitalized =
            names.last().is_some_and(|last| last.starts_with(char::is_uppercase) && last.contains(char::is_lowercase));
        let is_generic = written.qself.is_some() || self.function.signature.declares(&names[0]);
        let is_std = Quality::Computing.of_name(&names[0]) && !vantage.index.is_whole;
        match self.meaning(&written.path, Space::Values) {
            _ if is_capitalized
                && self
                    .values_at(&written.path)
                    .iter()
                    .all(|id| vantage.index.entries[*id].kind == EntryKind::Data) =>
            {
                Err(Purity::Pure)
            }
            PathMeaning::Member(owner, name) if vantage.index.entries[owner].has_variant(&name) => Err(Purity::Pure),
            PathMeaning::Unknown | PathMeaning::Absent if !is_generic && !is_std => Err(Purity::Unresolved),
            _ if is_generic => Ok(self.with_bounds(vantage, quote!(#written()))),
            _ => Ok(self.mentions(vantage, &quote!(#written()))),
        }
    }

    /// With the bounds of each type parameter in `rust`.
    fn with_bounds(self, vantage: &Vantage, rust: proc_macro2::TokenStream) -> Vec<Mentioned> {
        let words = crate::util::tokens::word_list(rust.clone());
        let predicates = self.function.signature.predicates.iter().filter_map(|predicate| match predicate {
            syn::WherePredicate::Type(bounded)
                if words.contains(&super::type_name(&bounded.bounded_ty)?.to_string()) =>
            {
                Some(&bounded.bounds)
            }
            _ => None,
        });
        self.mentions(vantage, &quote!(#rust #(; #predicates)*))
    }

    fn method_mentions(
        self,
        vantage: &Vantage,
        name: &Ident,
        turbofish: &dyn ToTokens,
        receiver: &Ty,
    ) -> Result<Vec<Mentioned>, Purity> {
        let (index, ty, word) = (&vantage.index, receiver.referent(), names::plain(name));
        let printer = Printer { runtime: &quote!(::core), definitions: self.definitions };
        let is_pointers =
            matches!(word.as_str(), "clone" | "as_ref") && receiver.any(&|part| part.class() == Class::Pointer);
        if matches!(ty, Ty::Written(written) if matches!(**written, syn::Type::TraitObject(_))) && !is_pointers {
            return Err(runs_any_code(&excerpt(printer.ground(ty))));
        }
        // An iterator is known by its item, and has no type to print.
        let types = printer.ground(&without_iterators(ty));
        let mut start = self.with_bounds(vantage, quote!(#types; #turbofish));
        let mut callees = self.methods_on(receiver, name);
        let is_std = !StdMethod::named(name).columns().is_empty();
        let is_opaque = match ty {
            Ty::Named(named) if named.class == Class::Other && self.bounds_on(ty).is_none() => {
                named.path.is_some()
                    && matches!(self.definitions.meaning_of(ty), PathMeaning::Unknown | PathMeaning::Absent)
            }
            _ => ty.is_vague(),
        };
        if is_opaque {
            callees.extend(index.named(&word).iter().filter(|id| index.entries[**id].container.is_some()));
            let is_traits = |id: &usize| {
                index.entries[*id].container.is_some_and(|own| index.entries[own].kind == EntryKind::Trait)
            };
            if let Some(impurity) = Impurity::of_method(&word) {
                return Err(Purity::Impure(format!("`{word}` {}", impurity.predicate())));
            } else if callees.iter().any(is_traits) || !(index.is_whole || is_std) {
                start.push(Mentioned::Unresolved);
            }
        }
        if is_opaque || callees.iter().all(|id| index.impl_around(*id).is_none()) {
            start.push(Mentioned::Method(word.clone()));
        }
        // With no turbofish, what `parse` or `into` makes could be any type.
        let constructor = constructor_behind(&word)
            .filter(|_| callees.is_empty() && word != "take" && turbofish.to_token_stream().is_empty());
        let may_implement = |id: &&usize| {
            index.entries[**id].kind != EntryKind::Function
                || index.impl_around(**id).is_some_and(|header| header.implemented.is_some())
        };
        callees
            .extend(constructor.map_or(&[][..], |constructor| index.named(constructor)).iter().filter(may_implement));
        start.extend(callees.into_iter().map(Mentioned::Item));
        Ok(start)
    }
}

fn runs_any_code(name: &str) -> Purity {
    Purity::Impure(format!("`{name}` {}", Impurity::HiddenCode.predicate()))
}

fn without_iterators(ty: &Ty) -> Ty {
    match ty {
        Ty::Iter(item) => without_iterators(item),
        other => other.map_children(&mut without_iterators),
    }
}
