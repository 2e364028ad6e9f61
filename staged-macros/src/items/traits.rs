//! What can be told of a type from its name and the block's definitions: whether it copies, clones or borrows.

use super::reading::lookup::PathMeaning;
use super::ty::{Arg, Class, Named, Ty};
use super::{type_name, Data, Resolver};
use crate::stdlib::types::{is_trait_without_clone, Quality};
use crate::syntax::tree::Mutability;
use crate::util::tokens;
use quote::ToTokens;
use std::collections::HashSet;
use std::rc::Rc;
use syn::WherePredicate;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    No,
    Unsure,
    Yes,
}

/// Whether a value of this type may contain a reference.
pub fn may_borrow(ty: &Ty) -> bool {
    ty.any(&|ty| match ty {
        Ty::Named(named) => has_lifetime(named),
        other => matches!(other, Ty::Ref(..) | Ty::Iter(_) | Ty::Written(_) | Ty::Unknown | Ty::Open | Ty::Error),
    })
}

pub(super) fn has_lifetime(named: &Named) -> bool {
    named.args.iter().any(|argument| matches!(argument, Arg::Lifetime(_)))
}

/// Whether all that a value of this type borrows is known to outlive the call.
pub fn borrows_only_parameters(ty: &Ty) -> bool {
    !ty.any(&|ty| match ty {
        Ty::Ref(lifetime, ..) => lifetime.is_none(),
        Ty::Named(named) => {
            named.args.iter().any(|argument| matches!(argument, Arg::Lifetime(name) if name.ident == "_"))
        }
        other => matches!(other, Ty::Iter(_) | Ty::Written(_) | Ty::Unknown | Ty::Open | Ty::Error),
    })
}

/// Whether something outside a value of this type can be changed through it.
pub fn is_exclusive(ty: &Ty) -> bool {
    !matches!(ty, Ty::Ref(_, Mutability::Shared, _)) && ty.has_mutable_reference()
}

impl Resolver<'_> {
    /// Whether the block gives `named` the trait `wanted`, if it declares `named` at all.
    fn declared_to_have(&self, named: &Rc<Named>, wanted: &[&str]) -> Option<bool> {
        let mentions = |rust| tokens::word_list(rust).iter().any(|word| wanted.contains(&word.as_str()));
        let signature = &self.function.signature;
        if signature.declares(&named.name.to_string()) {
            return Some(signature.predicates.iter().any(|predicate| {
                matches!(predicate, WherePredicate::Type(bounded)
                    if type_name(&bounded.bounded_ty) == Some(&named.name) && mentions(bounded.bounds.to_token_stream()))
            }));
        }
        let data = self.definitions.data_of(&Ty::Named(named.clone()))?;
        Some(wanted.iter().any(|name| data.traits.contains(*name)))
    }

    pub fn is_copy(&self, ty: &Ty) -> bool {
        let parts_are = || ty.children().iter().all(|part| self.is_copy(part));
        match ty {
            Ty::Ref(_, mutability, _) => *mutability == Mutability::Shared,
            Ty::Tuple(_) | Ty::Array(..) => parts_are(),
            Ty::Written(written) => matches!(**written, syn::Type::FnPtr(_)),
            _ if ty.is_primitive() => true,
            Ty::Named(named) => match named.class {
                Class::Option | Class::Result | Class::Ordering => parts_are(),
                _ => self.declared_to_have(named, &["Copy"]) == Some(true) && parts_are(),
            },
            _ => false,
        }
    }

    pub fn is_clone(&self, ty: &Ty) -> Answer {
        let parts = || ty.children().iter().map(|part| self.is_clone(part)).min().unwrap_or(Answer::Yes);
        match ty {
            _ if self.is_copy(ty) => Answer::Yes,
            Ty::Ref(..) | Ty::Iter(_) | Ty::Closure(_) => Answer::No,
            Ty::Written(written) if matches!(**written, syn::Type::TraitObject(_)) => Answer::No,
            Ty::Tuple(_) | Ty::Array(..) | Ty::Slice(_) => parts(),
            Ty::Named(named) if named.class == Class::Pointer && Quality::Clonable.of(&named.name) => Answer::Yes,
            // `io::Result<T>` and its kin hide their error type.
            Ty::Named(named) if named.class == Class::Result && named.args.len() < 2 => Answer::Unsure,
            Ty::Named(named) if named.class != Class::Other => parts(),
            Ty::Named(named) => match self.declared_to_have(named, &["Clone", "Copy"]) {
                Some(true) => parts(),
                Some(false) if !self.function.signature.declares(&named.name.to_string()) => Answer::No,
                _ if Quality::Clonable.of(&named.name) => Answer::Yes,
                _ => Answer::Unsure,
            },
            _ => Answer::Unsure,
        }
    }

    /// Whether `ty` is sure to be `Eq + Hash + Clone`, and borrows nothing.
    pub fn is_hashable(&self, ty: &Ty) -> bool {
        let is_std =
            |class: Class| !matches!(class, Class::Float | Class::Map | Class::Set | Class::Mixed | Class::Other);
        // An `eq` that is written by hand may leave out a field.
        let has_own_equality = || self.declares("eq");
        !ty.any(&|part| match part {
            Ty::Named(named) if is_std(named.class) => false,
            Ty::Named(named) => {
                ["Eq", "Hash", "Clone"].iter().any(|name| self.declared_to_have(named, &[name]) != Some(true))
                    || has_lifetime(named)
                    || has_own_equality()
            }
            other => !matches!(other, Ty::Tuple(_) | Ty::Array(..) | Ty::Slice(_)),
        })
    }

    /// Whether `ty` is surely not `Clone`. A type parameter may get that from a supertrait, unless all its bounds are std's.
    pub fn lacks_clone(&self, ty: &Ty) -> bool {
        let Ty::Named(named) = ty else { return false };
        let signature = &self.function.signature;
        let bounds = signature.predicates.iter().flat_map(|predicate| match predicate {
            WherePredicate::Type(bounded) if type_name(&bounded.bounded_ty) == Some(&named.name) => {
                bounded.bounds.iter().collect()
            }
            _ => Vec::new(),
        });
        let is_plain = |bound: &syn::TypeParamBound| match bound {
            syn::TypeParamBound::Trait(own) => {
                own.path.segments.last().is_some_and(|last| is_trait_without_clone(&last.ident))
            }
            _ => true,
        };
        signature.declares(&named.name.to_string()) && bounds.into_iter().all(is_plain)
    }

    /// Whether a call of a `ty` uses it up.
    pub fn is_called_once(&self, ty: &Ty) -> bool {
        self.bounds_on(ty).is_some_and(|words| words.iter().any(|word| word == "FnOnce"))
    }

    /// Whether anything in the crate has this name, a method of one of std's traits included.
    fn declares(&self, name: &str) -> bool {
        self.definitions.vantage().is_some_and(|own| !own.index.named(name).is_empty())
    }

    /// Whether dropping a value of this type may do more than free its memory.
    pub fn may_have_destructor(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Ref(..) | Ty::Iter(_) | Ty::Never | Ty::Integer | Ty::Float => false,
            Ty::Named(named) if named.class == Class::Other && !self.is_copy(ty) => {
                !self.definitions.sees_crate()
                    || self.definitions.data_of(ty).is_none()
                    || has_lifetime(named)
                    || self.declares("drop")
            }
            Ty::Named(_) | Ty::Tuple(_) | Ty::Array(..) | Ty::Slice(_) => {
                ty.children().into_iter().any(|part| self.may_have_destructor(part))
            }
            _ => true,
        }
    }

    /// Whether `ty` is a function pointer, or has one of the `Fn` traits for a bound.
    pub fn is_callable(&self, ty: &Ty) -> bool {
        let bounds = self.bounds_on(ty.referent()).unwrap_or_default();
        ty.as_closure().is_some() || bounds.iter().any(|word| word == "fn" || Quality::Callable.of_name(word))
    }

    /// Whether one of std's cells, locks or atomics is in sight in `ty`.
    pub fn has_cell(&self, ty: &Ty) -> bool {
        ty.any(&|part| match part {
            Ty::Named(named) => match (self.definitions.vantage(), self.definitions.meaning_of(part)) {
                (Some(vantage), PathMeaning::Item(id)) => vantage.index.has_cell(id),
                _ => self.names_cell(named),
            },
            _ => false,
        })
    }

    fn names_cell(&self, named: &Named) -> bool {
        match self.definitions.data(&named.name) {
            Some(data) => *data.has_cell.get_or_init(|| self.declares_cell(data)),
            None => Quality::Cell.of(&named.name),
        }
    }

    fn declares_cell(&self, data: &Data) -> bool {
        let mut pending: Vec<&Ty> = self.definitions.variant_types(data).iter().flatten().collect();
        let mut seen = HashSet::new();
        while let Some(ty) = pending.pop() {
            pending.extend(ty.children());
            let Ty::Named(named) = ty else { continue };
            match self.definitions.data(&named.name) {
                Some(inner) if seen.insert(named.name.to_string()) => {
                    pending.extend(self.definitions.variant_types(inner).iter().flatten())
                }
                None if Quality::Cell.of(&named.name) => return true,
                _ => {}
            }
        }
        false
    }
}
