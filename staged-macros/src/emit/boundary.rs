//! The boundary's types: the struct that users see, and the records inside it.

use super::nodes;
use crate::items::as_argument;
use crate::items::ty::Ty;
use crate::items::Owner;
use crate::plan::bounds;
use crate::plan::generics::{angled, where_clause};
use crate::plan::names::method_hash;
use crate::plan::program::{Program, Unit};
use crate::plan::shape::{RecordId, Variant};
use crate::util::token_key::same_tokens;
use crate::util::{names, tokens};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, ToTokens};
use syn::GenericParam;

pub(super) fn derives(unit: &Unit) -> TokenStream {
    let runtime = &unit.runtime;
    quote! {
        #[derive(#runtime::Clone, #runtime::Debug, #runtime::PartialEq)]
        #[allow(dead_code, non_camel_case_types, non_snake_case)]
    }
}

/// A struct or an enum for each record.
pub fn records(unit: &Unit) -> TokenStream {
    let shape = &unit.shape;
    let parameter = |index: usize| format_ident!("T{index}").into_token_stream();
    let fields = |variant: &Variant| {
        let fields = variant.fields.iter().map(|field| {
            let (name, ty) = (&shape[*field].name, unit.whole_field_type(*field, &parameter));
            quote!(#name: #ty)
        });
        (!variant.fields.is_empty()).then(|| quote!({ #(#fields),* }))
    };
    let definition = |id: RecordId| {
        let (header, derives) = (unit.record_with(id, &parameter), derives(unit));
        let (names, mut bodies): (Vec<_>, Vec<_>) =
            shape[id].stored().map(|variant| (&variant.name, fields(variant))).unzip();
        match (shape[id].is_struct(), bodies.as_mut_slice()) {
            (true, [body]) => {
                let body = body.take().unwrap_or_else(|| quote!(;));
                quote!(#derives struct #header #body)
            }
            _ => quote!(#derives enum #header { #(#names #bodies),* }),
        }
    };
    (0..shape.records.len()).map(RecordId).filter(|id| shape.has_type(*id)).map(definition).collect()
}

/// The type of the `data` field: the root record, or all the nodes.
fn data_type(program: &Program, unit: &Unit) -> TokenStream {
    let runtime = &unit.runtime;
    match unit.group.is_recursive() {
        true => nodes::table_type(program, unit.group, &|node| quote!(#runtime::Box<[#node]>)),
        false => unit.record_type(unit.shape.root),
    }
}

/// What the boundary's parameters need in order to count as used, if it has any.
fn marker_type(unit: &Unit) -> Option<TokenStream> {
    let (runtime, lifetimes) = (&unit.runtime, &unit.generics.lifetimes);
    let types: Vec<TokenStream> = unit
        .generics
        .others
        .iter()
        .filter(|parameter| matches!(parameter, GenericParam::Type(_)))
        .map(as_argument)
        .collect();
    (!types.is_empty() || !lifetimes.is_empty())
        .then(|| quote!(#runtime::PhantomData<fn() -> (#(&#lifetimes (),)* #(*const #types,)*)>))
}

/// A boundary around `data`. `root` is the link of a recursive one.
pub fn construct(unit: &Unit, data: &TokenStream, root: Option<&TokenStream>) -> TokenStream {
    let (runtime, name, root) = (&unit.runtime, unit.function.boundary_name(), root.into_iter());
    let marker = marker_type(unit).map(|_| quote!(marker: #runtime::PhantomData));
    let data = if same_tokens(data, &quote!(data)) { data.clone() } else { quote!(data: #data) };
    quote!(#name { #data, #(root: #root,)* #marker })
}

pub fn visibility(unit: &Unit) -> TokenStream {
    if unit.function.signature.has_entry_points() {
        unit.function.vis.to_token_stream()
    } else {
        TokenStream::new()
    }
}

/// The boundary, its standard traits, and the names that callers find it by.
pub fn definition(program: &Program, unit: &Unit) -> TokenStream {
    let data = data_type(program, unit);
    let (root, marker) = (unit.group.is_recursive().then(|| quote!(root: u32,)), marker_type(unit).into_iter());
    declaration(unit, &quote!(data: #data, #root #(marker: #marker,)*), &standard_traits(unit, &data))
}

/// The same, without fields.
pub(super) fn outline(unit: &Unit) -> TokenStream {
    let (runtime, rest) = (&unit.runtime, declaration(unit, &TokenStream::new(), &TokenStream::new()));
    quote!(#[derive(#runtime::Clone, #runtime::Debug, #runtime::PartialEq)] #rest)
}

fn declaration(unit: &Unit, fields: &TokenStream, traits: &TokenStream) -> TokenStream {
    let (function, name) = (unit.function, unit.function.boundary_name());
    let (parameters, clause) = (angled(&unit.generics.parameters()), where_clause(&unit.generics.predicates(function)));
    let docs = super::attributes::docs(function);
    let summary = format!(" The boundary of `{}`: what its stage 1 leaves for its stage 2.", function.display_name());
    let is_public = matches!(function.vis, syn::Visibility::Public(_)) && function.signature.has_entry_points();
    // A trait on the owner names a method's boundary, which therefore may not be more private than the owner.
    let vis = match function.owner {
        Some(_) if !is_public => quote!(#[doc(hidden)] pub),
        _ => visibility(unit),
    };
    let finder = if function.owner.is_some() { method_key(unit) } else { alias(unit, &docs, &summary) };
    let separator = (!docs.is_empty()).then(|| quote!(#[doc = ""]));
    quote! {
        #[doc = #summary] #separator #(#docs)*
        #[allow(dead_code, unreachable_pub, private_bounds, missing_copy_implementations, unnameable_types)]
        #vis struct #name #parameters #clause { #fields }
        #traits
        #finder
    }
}

/// `for<'any>` delays each bound until the trait is used, so that holding a type without it is no error.
fn standard_traits(unit: &Unit, data: &TokenStream) -> TokenStream {
    let (runtime, ty, any) = (&unit.runtime, unit.boundary_type(), names::lifetime("any_"));
    let header = |name: TokenStream| {
        let header = unit.generics.implement(
            unit.function,
            &quote!(#runtime::#name for #ty),
            &[quote!(for<#any> #data: #runtime::#name)],
        );
        quote!(#[automatically_derived] #[allow(unused_lifetimes, single_use_lifetimes)] #header)
    };
    let (clone, debug, equal) = (header(quote!(Clone)), header(quote!(Debug)), header(quote!(PartialEq)));
    let is_recursive = unit.group.is_recursive();
    let copy =
        construct(unit, &quote!(#runtime::Clone::clone(&self.data)), is_recursive.then(|| quote!(self.root)).as_ref());
    let (name, formatter, other) =
        (unit.function.boundary_name().to_string(), names::local("formatter"), names::local("other"));
    let (root, same_root) = (
        is_recursive.then(|| quote!(.field("root", &self.root))),
        is_recursive.then(|| quote!(self.root == #other.root &&)),
    );
    quote! {
        #clone { fn clone(&self) -> Self { #copy } }
        #debug {
            fn fmt(&self, #formatter: &mut #runtime::fmt::Formatter<'_>) -> #runtime::fmt::Result {
                #formatter.debug_struct(#name).field("data", &self.data) #root .finish()
            }
        }
        #equal { fn eq(&self, #other: &Self) -> bool { #same_root self.data == #other.data } }
    }
}

fn alias(unit: &Unit, docs: &[syn::Attribute], summary: &str) -> TokenStream {
    let function = unit.function;
    if !function.signature.has_entry_points() {
        return TokenStream::new();
    }
    let (name, vis, ty) =
        (function.options.alias.as_ref().unwrap_or(function.name()), &function.vis, unit.boundary_type());
    let (parameters, summary) =
        (angled(&unit.generics.parameters()), docs.is_empty().then(|| quote!(#[doc = #summary])));
    quote!(#(#docs)* #summary #[allow(non_camel_case_types, dead_code, unreachable_pub)] #vis type #name #parameters = #ty;)
}

/// Lets a caller in another item name the boundary, from the owner and the method's name alone.
fn method_key(unit: &Unit) -> TokenStream {
    let (function, runtime) = (unit.function, &unit.runtime);
    let Some(owner) = function.owner.as_ref().filter(|_| function.signature.has_entry_points()) else {
        return TokenStream::new();
    };
    let owners: Vec<TokenStream> = owner.generics.params.iter().map(as_argument).collect();
    let is_own = |argument: &TokenStream| owners.iter().all(|owners| !same_tokens(owners, argument));
    let mut key: Vec<TokenStream> = unit
        .generics
        .lifetimes
        .iter()
        .filter(|lifetime| is_own(&quote!(#lifetime)))
        .map(|lifetime| quote!(&#lifetime ()))
        .collect();
    for parameter in unit.generics.others.iter().filter(|parameter| is_own(&as_argument(parameter))) {
        key.push(match parameter {
            GenericParam::Const(constant) if !same_tokens(&constant.ty, &quote!(usize)) => return TokenStream::new(),
            GenericParam::Const(syn::ConstParam { ident, .. }) => quote!([(); #ident]),
            other => as_argument(other),
        });
    }
    let unheld = owner
        .generics
        .lifetimes()
        .map(|parameter| &parameter.lifetime)
        .filter(|lifetime| !unit.generics.lifetimes.contains(lifetime));
    let parameters: Vec<TokenStream> =
        unheld.map(ToTokens::to_token_stream).chain(unit.generics.parameters()).collect();
    let owner_bounds = bounds::predicates(&function.signature).into_iter();
    let is_declared = |rust: &TokenStream| {
        function
            .signature
            .lifetimes_in(rust.clone())
            .iter()
            .all(|lifetime| parameters.iter().any(|declared| same_tokens(declared, lifetime)))
    };
    let bounds: Vec<TokenStream> = owner_bounds.chain(implied_bounds(unit)).filter(is_declared).collect();
    let (parameters, clause) = (angled(&parameters), where_clause(&bounds));
    let (hash, self_type, ty) = (method_hash(function.name()), &owner.host_type, unit.boundary_type());
    let has_equality = bounds.iter().flat_map(TokenStream::clone).any(|token| tokens::is_punct(Some(&token), '='));
    let rival = has_equality.then(|| rival_key(unit, owner));
    quote! {
        #[doc(hidden)] #[automatically_derived] #[allow(single_use_lifetimes, non_local_definitions)]
        impl #parameters #runtime::Method<#hash, (#(#key,)*)> for #self_type #clause { type Boundary = #ty; }
        #rival
    }
}

/// Rustc picks a lone impl before it looks at its bounds, and crashes if an `Item = T` among them then fails in the type
/// of a field. Given a rival that never applies, it says that there is no such method.
fn rival_key(unit: &Unit, owner: &Owner) -> TokenStream {
    let (runtime, hash, self_type) = (&unit.runtime, method_hash(unit.function.name()), &owner.host_type);
    let (key, any) = (names::local("__StagedKey"), names::lifetime("any_"));
    let parameters = owner.host_generics.params.iter();
    let bounds = owner.host_generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    quote! {
        #[doc(hidden)] #[automatically_derived] #[diagnostic::do_not_recommend]
        #[allow(single_use_lifetimes, unused_lifetimes, non_local_definitions)]
        impl<#(#parameters,)* #key> #runtime::Method<#hash, #key> for #self_type
        where #(#bounds,)* for<#any> Self: #runtime::Impossible { type Boundary = (); }
    }
}

/// `T: 'a` for each stage-1 parameter `&'a T` that the boundary may hold, which a trait impl does not take for granted.
fn implied_bounds(unit: &Unit) -> Vec<TokenStream> {
    let mut bounds = Vec::new();
    for param in unit.function.signature.params.iter().filter(|param| !param.ty.is_mixed()) {
        let Ty::Ref(Some(lifetime), _, referent) = &param.ty else { continue };
        let held = unit.generics.outlived_by(lifetime).into_iter().filter(|own| unit.generics.lifetimes.contains(own));
        let referent = referent.is_nameable().then(|| unit.printer().ground(referent));
        bounds.extend(held.filter_map(|held| referent.as_ref().map(|referent| quote!(#referent: #held))));
    }
    bounds
}
