//! Reads a written type.

use super::{Arg, Class, ClosureBoundary, ClosureTy, Named, Output, Ty};
use crate::items::sight::SeenType;
use crate::items::Definitions;
use crate::stdlib::types::Quality;
use crate::syntax::tree::{Mutability, Stage};
use crate::util::error::Errors;
use crate::util::visit_mut::VisitMut;
use crate::util::{names, tokens};
use proc_macro2::Ident;
use quote::{quote, ToTokens};
use std::rc::Rc;
use syn::{GenericArgument, PathArguments, Type, TypeParamBound};

/// What the names in a type mean.
#[derive(Clone, Copy)]
pub struct TypeScope<'a> {
    pub definitions: &'a Definitions,
    pub self_type: Option<&'a Type>,
    /// Type parameters such as `F: Fn(Next<T>) -> Next<T>`.
    pub closure_parameters: &'a [(Ident, Ty)],
}

/// The `T` of a written `Next<T>`.
pub fn written_payload(written: &Type) -> Option<&Type> {
    match written {
        Type::Group(group) => written_payload(&group.elem),
        Type::Paren(paren) => written_payload(&paren.elem),
        Type::Path(path) => {
            let last = path.path.segments.last().filter(|last| last.ident == "Next" && path.qself.is_none())?;
            let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
            match arguments.args.first() {
                Some(GenericArgument::Type(payload)) if arguments.args.len() == 1 => Some(payload),
                _ => None,
            }
        }
        _ => None,
    }
}

/// An alias that names itself is rustc's to report.
const DEEPEST_ALIAS: usize = 32;

struct Reader<'a, 'e> {
    scope: TypeScope<'a>,
    errors: &'e mut Errors,
    aliases: usize,
}

impl TypeScope<'_> {
    pub fn read(self, written: &Type, stage: Stage, errors: &mut Errors) -> Ty {
        let mut revealed = written.clone();
        self.definitions.reveal_lifetimes().visit_type_mut(&mut revealed);
        let (written, mut reader) = (&revealed, Reader { scope: self, errors, aliases: 0 });
        match stage {
            Stage::One => reader.ty(written),
            Stage::Two => reader.late_type(written),
        }
    }

    /// For a type whose mistakes are reported where it is declared.
    pub fn read_quietly(self, written: &Type) -> Ty {
        self.read(written, Stage::One, &mut Errors::default())
    }

    pub fn read_path(self, path: syn::Path) -> Ty {
        self.read_quietly(&Type::Path(syn::TypePath { attrs: Vec::new(), qself: None, path }))
    }

    /// The closure type that `bounds` describe, if one is an `Fn` bound with a stage-2 part.
    pub fn closure<'b>(
        self,
        bounds: impl IntoIterator<Item = &'b TypeParamBound>,
        boundary: ClosureBoundary,
        errors: &mut Errors,
    ) -> Option<Ty> {
        Reader { scope: self, errors, aliases: 0 }.closure(bounds, boundary)
    }

    pub fn arguments(self, written: &syn::AngleBracketedGenericArguments) -> Vec<Arg> {
        Reader { scope: self, errors: &mut Errors::default(), aliases: 0 }.arguments(written)
    }
}

impl Reader<'_, '_> {
    fn late_type(&mut self, written: &Type) -> Ty {
        let before = self.errors.count();
        let ty = self.ty(written);
        if ty.is_mixed() && self.errors.count() == before {
            let help = "there are only two stages, and everything here is already at stage 2: remove this `Next`";
            self.errors.report(written, "a stage-2 type cannot contain `Next`", help);
        }
        if ty.is_mixed() {
            Ty::Error
        } else {
            ty.closed()
        }
    }

    fn ty(&mut self, written: &Type) -> Ty {
        if let Some(payload) = written_payload(written) {
            return Ty::next(self.late_type(payload));
        }
        match written {
            Type::Group(syn::TypeGroup { elem, .. }) | Type::Paren(syn::TypeParen { elem, .. }) => self.ty(elem),
            Type::Infer(_) => Ty::Open,
            Type::Never(_) => Ty::Never,
            Type::Reference(reference) => {
                let lifetime = reference.lifetime.clone().filter(|lifetime| lifetime.ident != "_");
                Ty::Ref(lifetime, Mutability::of(reference.mutability), Box::new(self.ty(&reference.elem)))
            }
            Type::Tuple(tuple) => Ty::Tuple(tuple.elems.iter().map(|component| self.ty(component)).collect()),
            Type::Slice(slice) => Ty::Slice(Box::new(self.ty(&slice.elem))),
            Type::Array(array) => Ty::Array(Box::new(self.ty(&array.elem)), array.len.to_token_stream()),
            Type::Path(path) if path.qself.is_none() => self.path(&path.path, written),
            Type::ImplTrait(bounded) => {
                let boundary = ClosureBoundary::Parameter(names::local("B"));
                self.closure(&bounded.bounds, boundary).unwrap_or_else(|| self.opaque(written))
            }
            Type::TraitObject(object) => {
                self.closure(&object.bounds, ClosureBoundary::Dynamic).unwrap_or_else(|| self.opaque(written))
            }
            _ => self.opaque(written),
        }
    }

    fn opaque(&mut self, written: &Type) -> Ty {
        if self.scope.definitions.mentions_mixed(written.to_token_stream()) {
            return self.cannot_contain_next(written);
        }
        Ty::Written(Rc::new(self.without_self(written)))
    }

    fn without_self(&self, written: &Type) -> Type {
        let Some(self_type) = self.scope.self_type else { return written.clone() };
        let replaced = tokens::replace_names(written.to_token_stream(), &|name, after| {
            (name == "Self").then(|| {
                if tokens::is_path_separator(after) {
                    quote!(<#self_type>)
                } else {
                    quote!(#self_type)
                }
            })
        });
        syn::parse2(replaced).unwrap_or_else(|_| written.clone())
    }

    fn cannot_contain_next(&mut self, written: &Type) -> Ty {
        let help = "`Next` can be inside tuples, `Option`, `Result`, arrays, slices, `Vec`, `Box`, `Rc`, `Fn` bounds, and the \
                    fields of structs and enums in the same `#[staged] mod`; or put the whole value in a `Next`";
        self.errors.report(written, "this type cannot be split into a stage-1 shape and stage-2 leaves", help);
        Ty::Error
    }

    fn path(&mut self, path: &syn::Path, written: &Type) -> Ty {
        let Some(last) = path.segments.last() else { return Ty::Unknown };
        if let (true, Some(self_type)) = (path.is_ident("Self"), self.scope.self_type) {
            return TypeScope { self_type: None, ..self.scope }.read_quietly(self_type);
        }
        if let Some((_, closure)) = self.scope.closure_parameters.iter().find(|(name, _)| path.is_ident(name)) {
            return closure.clone();
        }
        let args = match &last.arguments {
            _ if path.segments.len() > 1 && path.segments[0].ident == "Self" => return self.opaque(written),
            PathArguments::None => Vec::new(),
            PathArguments::AngleBracketed(arguments) => self.arguments(arguments),
            PathArguments::Parenthesized(_) => return self.opaque(written),
        };
        let local = Definitions::local_name(path);
        if let Some(alias) =
            local.and_then(|name| self.scope.definitions.alias(name)).filter(|_| self.aliases < DEEPEST_ALIAS)
        {
            let expanded =
                Reader { scope: self.scope, errors: &mut Errors::default(), aliases: self.aliases + 1 }.ty(&alias.ty);
            return expanded.substitute(&|name| crate::items::argument_for(&alias.generics, &args, name));
        }
        let own = local.and_then(|name| self.scope.definitions.data(name));
        let (mut name, mut bare) = (last.ident.clone(), Some(path.clone()));
        let seen = self.scope.definitions.seen_type(path).filter(|_| own.is_none() && self.aliases < DEEPEST_ALIAS);
        match &seen {
            Some(SeenType::Alias(expanded)) => {
                return Reader { scope: self.scope, errors: self.errors, aliases: self.aliases + 1 }.ty(expanded);
            }
            Some(SeenType::Std(known)) => {
                name = syn::parse_str(known).unwrap_or(name);
                // Without std, the prelude's containers have another path.
                bare =
                    bare.filter(|path| path.leading_colon.is_none() || !matches!(&**known, "Vec" | "String" | "Box"));
            }
            Some(SeenType::Declared) | None => {}
        }
        let class = match own {
            Some(data) if data.is_mixed => Class::Mixed,
            Some(_) => Class::Other,
            None if matches!(seen, Some(SeenType::Declared)) => Class::Other,
            // Only an alias such as `ParseResult<T>` can have this name and a stage-2 part.
            None if last.ident.to_string().ends_with("Result")
                && matches!(args.iter().find(|arg| !matches!(arg, Arg::Lifetime(_))), Some(Arg::Type(success)) if success.is_mixed()) =>
            {
                Class::Result
            }
            None => Class::of(&name.to_string()),
        };
        bare.iter_mut()
            .filter_map(|path| path.segments.last_mut())
            .for_each(|last| last.arguments = PathArguments::None);
        let ty = Ty::Named(Rc::new(Named { name, class, path: bare, args }));
        let mixed_arguments = usize::from(matches!(class, Class::Option | Class::Result | Class::Vec | Class::Pointer));
        if ty.children().iter().skip(mixed_arguments).any(|argument| argument.is_mixed()) {
            return self.cannot_contain_next(written);
        }
        ty
    }

    fn arguments(&mut self, written: &syn::AngleBracketedGenericArguments) -> Vec<Arg> {
        let read = written.args.iter().map(|argument| match argument {
            GenericArgument::Lifetime(lifetime) => Arg::Lifetime(lifetime.clone()),
            GenericArgument::Type(ty) => Arg::Type(self.ty(ty)),
            other => Arg::Other(other.to_token_stream()),
        });
        read.collect()
    }

    fn closure<'b>(
        &mut self,
        bounds: impl IntoIterator<Item = &'b TypeParamBound>,
        boundary: ClosureBoundary,
    ) -> Option<Ty> {
        let traits: Vec<&syn::Path> = bounds
            .into_iter()
            .filter_map(|bound| if let TypeParamBound::Trait(bound) = bound { Some(&bound.path) } else { None })
            .collect();
        let (path, signature) = traits.iter().find_map(|&path| {
            let PathArguments::Parenthesized(signature) = &path.segments.last()?.arguments else { return None };
            self.scope.definitions.mentions_mixed(signature.to_token_stream()).then_some((path, signature))
        })?;
        let params = signature.inputs.iter().map(|input| self.ty(&input.ty)).collect();
        let output = match &signature.output {
            syn::ReturnType::Default => Ty::UNIT,
            syn::ReturnType::Type(_, output) => self.ty(output),
        };
        let mut bound = path.clone();
        bound.segments.last_mut()?.arguments = PathArguments::None;
        let is_marker = |path: &&syn::Path| path.segments.last().is_some_and(|last| Quality::Marker.of(&last.ident));
        let markers = traits.into_iter().filter(is_marker).cloned().collect();
        Some(Ty::Closure(Rc::new(ClosureTy {
            params,
            output: Output::of(output),
            boundary,
            bound: Some(bound),
            markers,
        })))
    }
}
