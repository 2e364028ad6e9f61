//! Writes a type as each stage sees it.
//!
//! Inside a function, mixed data keeps its layout at both stages, with `()` for the other stage's
//! leaves. Between functions, a tuple is divided: each stage passes only its own components.

use super::{Arg, Class, ClosureBoundary, ClosureTy, Named, Output, Ty};
use crate::items::Definitions;
use crate::syntax::tree::{Mutability, Stage};
use crate::util::names;
use proc_macro2::TokenStream;
use quote::{quote, ToTokens};

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub runtime: &'a TokenStream,
    pub definitions: &'a Definitions,
}

impl Printer<'_> {
    /// A type with no stage-2 part, with `_` for what is not known.
    pub fn ground(self, ty: &Ty) -> TokenStream {
        self.around(ty, &|child| self.ground(child))
    }

    /// The half of a value that exists at `stage`.
    pub fn at_stage(self, ty: &Ty, stage: Stage) -> TokenStream {
        match (ty, stage) {
            (Ty::Open | Ty::Error, _) => quote!(_),
            (Ty::Next(_), Stage::One) => quote!(()),
            (Ty::Next(payload), Stage::Two) => self.ground(payload),
            (_, Stage::One) if !ty.is_mixed() => self.ground(ty),
            (_, Stage::Two) if !ty.is_mixed() => quote!(()),
            (Ty::Closure(closure), _) => self.closure(closure, stage),
            (Ty::Named(named), _) if named.class == Class::Mixed => self.mixed_data(named, stage),
            (Ty::Named(named), Stage::Two) if named.class == Class::Result => {
                let (runtime, success) = (self.runtime, self.at_stage(&ty.argument(0), stage));
                quote!(#runtime::Result<#success, ()>)
            }
            _ => self.around(ty, &|child| self.at_stage(child, stage)),
        }
    }

    /// What a parameter or result of this type passes at `stage`, if anything.
    pub fn divided(self, ty: &Ty, stage: Stage) -> Option<TokenStream> {
        ty.divide(stage, &mut |leaf| self.at_stage(leaf, stage))
    }

    /// What stage 1 returns, given the type that stands for the boundary.
    pub fn early_result(self, output: &Output, boundary: &TokenStream) -> TokenStream {
        let packed = match self.divided(&output.value, Stage::One).filter(|_| output.has_early_value()) {
            Some(value) => quote!((#value, #boundary)),
            None => boundary.clone(),
        };
        match &output.failure {
            Some(wrapper) => self.ground(
                &Ty::Named(wrapper.clone()).with_first_argument(Ty::Written(syn::Type::Verbatim(packed).into())),
            ),
            None => packed,
        }
    }

    fn closure(self, closure: &ClosureTy, stage: Stage) -> TokenStream {
        let (keyword, boundary) = match &closure.boundary {
            ClosureBoundary::Parameter(name) => (quote!(impl), quote!(#name)),
            ClosureBoundary::Dynamic => (quote!(dyn), self.ground(&Ty::primitive("u32"))),
            ClosureBoundary::Own(_) => return quote!(_),
        };
        let Some(bound) = &closure.bound else { return quote!(_) };
        let markers = &closure.markers;
        let keyword = quote!(#keyword #(#markers +)*);
        let params = closure.params.iter().filter_map(|param| self.divided(param, stage));
        if stage == Stage::One {
            let output = self.early_result(&closure.output, &boundary);
            return quote!(#keyword #bound(#(#params),*) -> #output);
        }
        // With `&B` beside it, a parameter's elided lifetime must be named to reach the result.
        let lifetime = names::lifetime("argument");
        if closure.output.value.any(&|ty| matches!(ty, Ty::Ref(None, ..))) {
            let params = closure.params.iter().filter_map(|param| self.divided(&param.with_elided(&lifetime), stage));
            let output = self.divided(&closure.output.value.with_elided(&lifetime), stage).into_iter();
            return quote!(#keyword for<#lifetime> #bound(&#boundary #(, #params)*) #(-> #output)*);
        }
        let output = self.divided(&closure.output.value, stage).into_iter();
        quote!(#keyword #bound(&#boundary #(, #params)*) #(-> #output)*)
    }

    fn mixed_data(self, named: &Named, stage: Stage) -> TokenStream {
        let Some(data) = self.definitions.data(&named.name) else { return quote!(_) };
        let name = data.name_at(stage, named.name.span());
        let kept = data
            .parameters_at(stage)
            .filter_map(|parameter| crate::items::argument_for(&data.generics, &named.args, &parameter));
        let args: Vec<TokenStream> = kept.map(|arg| self.argument(&arg)).collect();
        if args.is_empty() || named.args.is_empty() {
            quote!(#name)
        } else {
            quote!(#name<#(#args),*>)
        }
    }

    pub fn argument(self, arg: &Arg) -> TokenStream {
        match arg {
            Arg::Lifetime(lifetime) => quote!(#lifetime),
            Arg::Type(ty) => self.ground(ty),
            Arg::Other(written) => written.clone(),
        }
    }

    fn around(self, ty: &Ty, child: &dyn Fn(&Ty) -> TokenStream) -> TokenStream {
        let runtime = self.runtime;
        match ty {
            Ty::Ref(lifetime, mutability, to) => {
                let keyword = (*mutability == Mutability::Mutable).then(|| quote!(mut));
                let inside = child(to);
                match &**to {
                    Ty::Closure(closure) if !closure.markers.is_empty() && closure.bound.is_some() => {
                        quote!(&#lifetime #keyword (#inside))
                    }
                    Ty::Written(written) if has_several_bounds(written) => quote!(&#lifetime #keyword (#inside)),
                    _ => quote!(&#lifetime #keyword #inside),
                }
            }
            Ty::Tuple(components) => tuple(components.iter().map(child).collect()),
            Ty::Slice(element) => {
                let element = child(element);
                quote!([#element])
            }
            Ty::Array(element, length) if !length.is_empty() => {
                let element = child(element);
                quote!([#element; #length])
            }
            Ty::Named(named) => {
                let name = &named.name;
                let path = match &named.path {
                    Some(path) => quote!(#path),
                    None if named.class.is_primitive() || named.class == Class::Str => quote!(#name),
                    None => quote!(#runtime::#name),
                };
                let args =
                    named.args.iter().map(|arg| if let Arg::Type(ty) = arg { child(ty) } else { self.argument(arg) });
                if named.args.is_empty() {
                    path
                } else {
                    quote!(#path<#(#args),*>)
                }
            }
            Ty::Written(written) => written.to_token_stream(),
            _ => quote!(_),
        }
    }
}

fn has_several_bounds(written: &syn::Type) -> bool {
    match written {
        syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. })
        | syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. }) => bounds.len() > 1,
        _ => false,
    }
}

fn tuple(components: Vec<TokenStream>) -> TokenStream {
    match components.as_slice() {
        [only] => quote!((#only,)),
        _ => quote!((#(#components),*)),
    }
}

impl Output {
    /// Whether stage 1 returns `(A, B)` rather than the boundary alone.
    pub fn has_early_value(&self) -> bool {
        self.value.has_early_part() && !self.value.is_unit()
    }
}

impl Ty {
    pub fn exists_at(&self, stage: Stage) -> bool {
        match stage {
            Stage::One => self.has_early_part(),
            Stage::Two => self.is_mixed(),
        }
    }

    /// The leaves of a mixed tuple that exist at `stage`, as a tuple wherever there are several.
    fn divide(&self, stage: Stage, leaf: &mut dyn FnMut(&Ty) -> TokenStream) -> Option<TokenStream> {
        match self {
            _ if !self.exists_at(stage) => None,
            Ty::Tuple(components) if self.is_mixed() => {
                let mut kept: Vec<TokenStream> =
                    components.iter().filter_map(|component| component.divide(stage, leaf)).collect();
                if kept.len() == 1 {
                    kept.pop()
                } else {
                    Some(tuple(kept))
                }
            }
            _ => Some(leaf(self)),
        }
    }

    /// The whole tuple, with `leaf` for what exists at `stage` and `()` for the rest.
    fn undivided(&self, stage: Stage, leaf: &mut dyn FnMut(&Ty) -> TokenStream) -> TokenStream {
        match self {
            Ty::Tuple(components) if self.is_mixed() => {
                tuple(components.iter().map(|component| component.undivided(stage, leaf)).collect())
            }
            _ if self.exists_at(stage) => leaf(self),
            Ty::Ref(_, Mutability::Shared, _) if stage == Stage::One => quote!(&()),
            _ => quote!(()),
        }
    }

    /// For a mixed tuple, its whole and its divided form at `stage`, over the same variables. Either can
    /// serve as the pattern that converts to the other.
    pub fn tuple_forms(&self, stage: Stage) -> Option<(TokenStream, Option<TokenStream>)> {
        if !matches!(self, Ty::Tuple(_)) || !self.is_mixed() {
            return None;
        }
        let numbered = || {
            let mut count = 0;
            move |_: &Ty| {
                count += 1;
                names::local(&format!("part_{count}")).into_token_stream()
            }
        };
        Some((self.undivided(stage, &mut numbered()), self.divide(stage, &mut numbered())))
    }

    /// With `lifetime` wherever one is elided.
    pub fn with_elided(&self, lifetime: &syn::Lifetime) -> Ty {
        match self.map_children(&mut |child| child.with_elided(lifetime)) {
            Ty::Ref(None, mutability, to) => Ty::Ref(Some(lifetime.clone()), mutability, to),
            Ty::Named(named) => {
                let args = named.args.iter().map(|arg| match arg {
                    Arg::Lifetime(own) if own.ident == "_" => Arg::Lifetime(lifetime.clone()),
                    other => other.clone(),
                });
                Ty::Named(Named { args: args.collect(), ..(*named).clone() }.into())
            }
            Ty::Written(written) => {
                let mut written = (*written).clone();
                crate::items::name_elided(&mut written, &mut || lifetime.clone());
                Ty::Written(written.into())
            }
            other => other,
        }
    }

    /// Whether the type is known well enough to be written in a field.
    pub fn is_nameable(&self) -> bool {
        !self.any(&|ty| match ty {
            Ty::Array(_, length) => length.is_empty(),
            Ty::Written(written) => crate::util::tokens::word_list(written.to_token_stream())
                .iter()
                .any(|word| word == "impl" || word == "_"),
            other => other.is_vague() || matches!(other, Ty::Integer | Ty::Float | Ty::Iter(_)),
        })
    }
}
