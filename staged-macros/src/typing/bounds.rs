//! What the bounds of a type parameter or an `impl Trait` tell of the values that it gives.

use super::Typer;
use crate::items::ty::Ty;
use crate::stdlib::types::Quality;
use syn::{GenericArgument, PathArguments, ReturnType, Type, TypeParamBound, WherePredicate};

impl Typer<'_> {
    /// The `T` of a bound `Name<T>`, `Name<Item = T>` or `Name(…) -> T` on `ty`, for a trait that is wanted.
    pub fn bound_type(&self, ty: &Ty, is_wanted: &dyn Fn(&syn::Ident) -> bool) -> Option<Ty> {
        let bounds: Vec<&TypeParamBound> = match ty.referent() {
            Ty::Written(written) => match &**written {
                Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
                | Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => bounds.iter().collect(),
                _ => return None,
            },
            Ty::Named(named) => {
                let own = self.names.function.signature.predicates.iter().filter_map(|predicate| match predicate {
                    WherePredicate::Type(bounded)
                        if crate::items::type_name(&bounded.bounded_ty) == Some(&named.name) =>
                    {
                        Some(&bounded.bounds)
                    }
                    _ => None,
                });
                own.flatten().collect()
            }
            _ => return None,
        };
        let written = bounds.into_iter().find_map(|bound| {
            let TypeParamBound::Trait(bound) = bound else { return None };
            let last = bound.path.segments.last().filter(|last| is_wanted(&last.ident))?;
            match &last.arguments {
                PathArguments::AngleBracketed(written) => match written.args.first()? {
                    GenericArgument::Type(ty) | GenericArgument::AssocType(syn::AssocType { ty, .. }) => Some(ty),
                    _ => None,
                },
                PathArguments::Parenthesized(syn::ParenthesizedGenericArguments {
                    output: ReturnType::Type(_, ty),
                    ..
                }) => Some(&**ty),
                _ => None,
            }
        })?;
        Some(self.names.scope().read_quietly(written)).filter(|found| !found.is_mixed())
    }

    /// `ty` as an iterator, if its bounds make it one.
    pub fn as_iterator(&self, ty: &Ty) -> Ty {
        let item = self.bound_type(ty, &|name| Quality::Iterating.of(name));
        item.or_else(|| self.names.associated_type(ty, "Iterator", "Item")).map_or_else(|| ty.clone(), Ty::iter)
    }

    /// What a `for` loop over `iterable` binds.
    pub fn item_of(&self, iterable: &Ty) -> Ty {
        let declared = self.names.associated_type(iterable, "IntoIterator", "Item");
        declared.unwrap_or_else(|| super::methods::item_of(&self.as_iterator(iterable)))
    }

    pub fn result_of_calling(&self, ty: &Ty) -> Option<Ty> {
        self.bound_type(ty, &|name| Quality::Callable.of(name))
    }
}
