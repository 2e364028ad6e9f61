//! `memo(generalize)`: a call past the limit holds its stage-1 arguments, and runs unsplit at stage 2.

use crate::items::Function;
use crate::syntax::template::hole;
use crate::syntax::tree::{Kind, Node, Tree};
use crate::util::error::Errors;
use crate::util::names;
use proc_macro2::Ident;
use quote::{quote, quote_spanned};

/// The `bool` that the worklist sets for a call past the limit.
pub fn past_limit() -> Ident {
    names::local("past_memo_limit")
}

/// Puts the body under `if past_limit { next!(plain(hold!(early).clone(), prev!(late))) } else { … }`.
pub fn add_fallback(function: &Function, option: &Ident, tree: &mut Tree, errors: &mut Errors) {
    let (runtime, name) = (function.options.runtime(), function.name());
    if function.signature.output.failure.is_some() {
        return errors.report(
            option,
            "a generalized call runs at stage 2, where it is too late to fail stage 1",
            "return `Next<Result<…>>` or `Next<Option<…>>`, and fail inside `next!(…)`; or remove `generalize`",
        );
    }
    let (mut parts, mut arguments): (Vec<Node>, _) = (vec![tree.body.clone()], Vec::new());
    for ((pattern, param), written) in tree.params.iter().zip(&function.signature.params).zip(&function.written.inputs)
    {
        let Some(id) = pattern.as_variable().filter(|_| param.ty.is_late() || !param.ty.is_mixed()) else {
            return errors.report(
                written,
                "`generalize` must hold or pass on each parameter whole",
                "make it a plain name, of a `Next` or a stage-1 type",
            );
        };
        let (variable, value) = (tree.symbols.variable(id).name.clone(), hole(parts.len()));
        parts.push(tree.symbols.node(
            Kind::Variable(id),
            crate::syntax::template::Template::new(quote!(#variable)),
            Vec::new(),
            variable.span(),
        ));
        let span = names::at(variable.span());
        arguments.push(if param.ty.is_late() {
            quote!(prev!(#value))
        } else {
            quote_spanned!(span=> #runtime::Clone::clone(&hold!(#value)))
        });
    }
    let (body, past_limit, owner) = (hole(0), past_limit(), function.owner.as_ref().map(|_| quote!(Self::)));
    let generics = function.written.generics.params.iter().filter(|own| !matches!(own, syn::GenericParam::Lifetime(_)));
    let is_impl = |own: &syn::GenericParam| {
        function.elisions.impl_parameters.iter().any(|name| *name == crate::items::parameter_name(own))
    };
    let generics: Vec<_> = generics.filter(|own| !is_impl(own)).map(crate::items::as_argument).collect();
    let turbofish = (!generics.is_empty()).then(|| quote!(::<#(#generics),*>));
    let rust = quote!(if #past_limit { next!(#owner #name #turbofish(#(#arguments),*)) } else { #body });
    tree.body = function.builder(&mut tree.symbols).splice(rust, &parts, &[]);
}
