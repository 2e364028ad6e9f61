//! `specialize`: stage 1, with a closure in place of the boundary.

use super::functions::{Audience, Binders, Functions, Method, Prototype};
use crate::items::as_argument;
use crate::plan::generics::Host;
use crate::plan::specialize::ClosureGenerics;
use crate::syntax::tree::Stage;
use crate::util::visit_mut::{self, VisitMut};
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, ToTokens};

/// The helper that gives the closure its signature.
pub const INTO_CLOSURE: &str = "into_closure";

pub fn methods(functions: &Functions) -> Vec<Method> {
    let (unit, host, runtime) = (functions.unit, functions.unit.host(), &functions.unit.runtime);
    let types = functions.late.iter().map(|param| &param.ty);
    let (types, result) = (quote!(#(#types),*), functions.late_result().unwrap_or_default());
    let Some(ClosureGenerics { per_call, captured }) = ClosureGenerics::of(unit, &types, &result) else {
        return Vec::new();
    };
    // They are renamed because stage 1 may declare the same ones.
    let is_per_call = |name: &str| per_call.iter().any(|lifetime| lifetime.to_string() == name);
    let binder = (!per_call.is_empty()).then(|| quote!(for<#(#per_call),*>));
    let bound = tokens::replace_lifetimes(quote!(#binder #runtime::Fn(#types) #result), &|name| {
        is_per_call(name).then(|| format!("{name}_late"))
    });

    let (boundary, arguments, early) =
        (&functions.program.names.boundary, functions.arguments(Stage::Two), functions.arguments(Stage::One));
    let close = names::local(INTO_CLOSURE);
    let helper_signature = quote!((self) -> impl #bound + use<#(#captured),*>);
    let helper = functions.function(
        Host::Boundary,
        Audience::Helper,
        &close,
        Prototype::late(helper_signature),
        &quote!(move |#(#arguments),*| self.stage2(#(#arguments),*)),
    );

    let mut anonymous = NameImplTraits(Vec::new());
    let params: Vec<TokenStream> =
        functions.parameters(Stage::One, Binders::Names).into_iter().map(|param| anonymous.name(param)).collect();
    let named = anonymous.0.iter().map(as_argument);
    let result = functions.early_result(&quote!(impl #bound + use<#(#captured,)* #(#named),*>));
    let stage1 = unit.entry_name("stage1");
    let turbofish = functions.entry_turbofish();
    let body = functions.map_boundary(&quote!(Self::#stage1 #turbofish(#(#early),*)), &|_| quote!(#boundary.#close()));
    let docs = format!("Runs stage 1 of `{}`, and returns its stage 2 as a closure.", unit.function.display_name());
    let entry = functions.function(
        host,
        Audience::Users(docs),
        &unit.entry_name("specialize"),
        Prototype { more_generics: anonymous.0, ..Prototype::early(quote!((#(#params),*) -> #result)) },
        &body,
    );
    vec![entry, helper]
}

/// `use<…>` must list every type parameter, so each `impl Trait` among the parameters gets a name.
struct NameImplTraits(Vec<syn::GenericParam>);

impl NameImplTraits {
    fn name(&mut self, param: TokenStream) -> TokenStream {
        if !tokens::words(param.clone()).contains("impl") {
            return param;
        }
        // Only here is a closure parameter's `impl Fn`, which the printer wrote, needed as syntax.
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
