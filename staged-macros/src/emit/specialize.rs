//! `specialize`: stage 1, with a closure in place of the boundary.

use super::functions::{Audience, Binders, Functions, Method, Signature};
use crate::items::BOUNDARY_LIFETIME;
use crate::plan::generics::{as_argument, Host};
use crate::syntax::tree::Stage;
use crate::util::visit_mut::{self, VisitMut};
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, ToTokens};
use syn::Lifetime;

/// The helper that gives the closure its signature.
pub const INTO_CLOSURE: &str = "into_closure";

/// Nothing, where Rust cannot write the closure's type.
pub fn methods(functions: &Functions) -> Vec<Method> {
    let (unit, signature) = (functions.unit, &functions.unit.function.signature);
    let (types, result): (Vec<_>, _) =
        (functions.late.iter().map(|param| &param.ty).collect(), functions.late_result());
    if signature.declares(BOUNDARY_LIFETIME) || tokens::words(quote!(#(#types)* #result)).contains("impl") {
        return Vec::new();
    }
    let (host, runtime) = (unit.host(), &unit.runtime);
    let owners: Vec<Lifetime> = unit
        .function
        .owner
        .iter()
        .flat_map(|owner| owner.generics.lifetimes())
        .map(|parameter| parameter.lifetime.clone())
        .collect();
    let predicates = &signature.predicates;
    let is_fixed = |lifetime: &Lifetime| {
        unit.generics.lifetimes.contains(lifetime)
            || owners.contains(lifetime)
            || signature.lifetimes_in(quote!(#(#predicates)*)).contains(lifetime)
    };
    let any: Vec<Lifetime> =
        signature.lifetimes_in(quote!(#(#types)*)).into_iter().filter(|lifetime| !is_fixed(lifetime)).collect();
    let fixed = signature
        .lifetimes_in(quote!(#(#types)* #result))
        .into_iter()
        .filter(|lifetime| !any.contains(lifetime) && !unit.generics.lifetimes.contains(lifetime));
    let captured: Vec<TokenStream> = fixed.map(|lifetime| quote!(#lifetime)).chain(unit.generics.arguments()).collect();
    // They are renamed because stage 1 may declare the same ones.
    let is_any = |name: &str| any.iter().any(|lifetime| lifetime.to_string() == name);
    let binder = (!any.is_empty()).then(|| quote!(for<#(#any),*>));
    let bound = tokens::replace_lifetimes(quote!(#binder #runtime::Fn(#(#types),*) #result), &|name| {
        is_any(name).then(|| format!("{name}_late"))
    });

    let (boundary, arguments, early) =
        (&functions.program.names.boundary, functions.arguments(Stage::Two), functions.arguments(Stage::One));
    let close = names::local(INTO_CLOSURE);
    let helper_signature = quote!((self) -> impl #bound + use<#(#captured),*>);
    let helper = functions.function(
        Host::Boundary,
        Audience::Helper,
        &close,
        Signature::late(helper_signature),
        &quote!(move |#(#arguments),*| self.stage2(#(#arguments),*)),
    );

    let mut anonymous = NameImplTraits(Vec::new());
    let params: Vec<TokenStream> =
        functions.parameters(Stage::One, Binders::Names).into_iter().map(|param| anonymous.name(param)).collect();
    let named = anonymous.0.iter().map(as_argument);
    let result = functions.early_result(&quote!(impl #bound + use<#(#captured,)* #(#named),*>));
    let stage1 = unit.entry_name("stage1");
    let turbofish = (host == Host::Owner).then(|| unit.generics.method_turbofish(unit.function));
    let body = functions.map_boundary(&quote!(Self::#stage1 #turbofish(#(#early),*)), &|_| quote!(#boundary.#close()));
    let docs = format!("Runs stage 1 of `{}`, and returns its stage 2 as a closure.", unit.function.display_name());
    let entry = functions.function(
        host,
        Audience::Users(docs),
        &unit.entry_name("specialize"),
        Signature { more_generics: anonymous.0, ..Signature::early(quote!((#(#params),*) -> #result)) },
        &body,
    );
    vec![entry, helper]
}

/// `use<…>` must list every type parameter, so each `impl Trait` among the parameters gets a name.
struct NameImplTraits(Vec<syn::GenericParam>);

impl NameImplTraits {
    fn name(&mut self, param: TokenStream) -> TokenStream {
        let Ok(mut parsed) = syn::parse2::<syn::FnArg>(param.clone()) else { return param };
        self.visit_fn_arg_mut(&mut parsed);
        parsed.into_token_stream()
    }
}

impl VisitMut for NameImplTraits {
    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        visit_mut::visit_type_mut(self, ty);
        if let syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. }) = ty {
            let name = format_ident!("ImplArgument{}", self.0.len() + 1);
            self.0.push(syn::parse_quote!(#name: #bounds));
            *ty = syn::parse_quote!(#name);
        }
    }
}
